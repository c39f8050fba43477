\set ECHO none
\i ../../test/regress.psql
-- Native text: shared parts get labels, and nothing is simplified.
SELECT E'x = (a + b) * (a + b) when c > 0\ny[1,2] = 0 + a * 1 - (b - -3) + -(3)'::determinant;
SELECT E'"two words" = \'it\'\'s\' when !(a < b) | true\n"when"(2) = "abs"(1) + abs(1)'::determinant;
SELECT 'empty'::determinant, to_qsystem('empty')::determinant = 'empty' AS reads_back;

-- Q-system text, in and out.
\set qsystem 'S= ;{"op":"+","fO":{"op":"*","fO":"A(1)","sO":"B(1)"},"sO":{"op":"abs","od":"c"}}\nmax={"op":"<","fO":"A(1)","sO":"A(2)"};A(2)\nr= ;{"v":"none"}\n'
SELECT :'qsystem'::determinant, to_qsystem(:'qsystem') = :'qsystem' AS unchanged;

-- As people type and save it. Any that differs from the clean text is listed.
SELECT typed FROM unnest(ARRAY[
    E'\uFEFFx = A(1,2) * b - 0.5 when c <= d\r\n\r\ny = c != d\r\n',
    E'x = A(1,2) * b - 0.5 when c <= d # first\ry = c != d\r',
    E'\n\tx\u00A0:= A[1, 2] × b − 5e-1 when c ≤ d;\ny = c ≠ d;',
    'x = A(1,2)·b - .5 when c <= d; y = c <> d',
    E'x={"op":"≤","fO":"c","sO":"d"};{"OP":"-","so":0.5,"Fo":{"op":"×","fO":"A[1,2]","sO":"b"}};\r\n'
    'y=;{"op":"<>","fO":"c","sO":"d"}',
    E'x={"op":"<=","fO":"c","sO":"d",};{"op":"-","fO":{"op":"*","fO":"A(1,2)","sO":"b",},"sO":"0.5"}\r'
    'y= ;{"id":7,"op":"!=","fO":"c","note":{"by":["}", null]},"sO":"d","level":"1"}'
]) AS typed
WHERE typed::determinant <> E'x = A(1,2) * b - 0.5 when c <= d\ny = c != d';

-- Equality is of the lines in order, however they were made.
CREATE TABLE samples (id serial, q determinant);
INSERT INTO samples (q) VALUES ('S = A(1) * B(1)'), (E'@9 = A(1)\n@u = a + a\nS = (@9 * B(1))'),
    (build(:'dot', '{"n": 1}')), ('S = B(1) * A(1)'), ('x = 1; y = 2'), ('y = 2; x = 1'),
    ('x = 0'), ('x = -0');
SELECT min(id), count(*) AS equal FROM samples GROUP BY q ORDER BY 1;
SELECT count(*) FILTER (WHERE a.q = b.q) AS equal, count(*) FILTER (WHERE a.q <> b.q) AS unequal
FROM samples a, samples b;
CREATE INDEX ON samples USING hash (q);
SET LOCAL enable_seqscan = off;
SET LOCAL enable_bitmapscan = off;
DO $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT json) SELECT id FROM samples WHERE q = ''S = A(1) * B(1)''' INTO plan;
    RAISE NOTICE 'the search uses %', plan #>> '{0, Plan, Index Name}';
END
$$;
SELECT id FROM samples WHERE q = 'S = A(1) * B(1)' ORDER BY id;

-- Bad text.
SELECT error_of(format('SELECT %L::determinant', bad)) FROM unnest(ARRAY[
    '', E'x = a\ny = a +', 'x = (a', 'x = 0,5', 'x = a ^ 2', 'x = a < b < c', 'x = @1',
    E'@1 = a\n@1 = b', 'x = a when b and c', 'x = a ? b : c', 'double f(double x) { return x; }', 'x = min(a)', 'x = A(0)', 'x = A(1,1,1,1,1,1,1)', 'x = 1e999',
    'x = ''open', 'x = ''text'' + 1', 'x = 1 when ''text''', '"" = 1', 'сумма = а $ б',
    'x= ;{"op":"+","fO":"a"}', 'x= ;{"op":"?","od":"a"}', 'x= ;{"od":"a"}',
    'x= ;{"op":"-","od":"a","od":"b"}', 'x= ;{"op":"-","od":"a b"}', 'x= ;{"v":"\q"}',
    E'x= ;a\ny= ;{"op":"-","od":"a"', 'x= ;{"op":"-","od":"a","note":[1'
]) AS bad;

-- x = x + x, 100 times, is small as a graph and vast as a tree.
SELECT string_agg(format('@%s = @%s + @%2$s', i, i - 1), E'\n' ORDER BY i) AS doublings
FROM generate_series(1, 100) AS i \gset
SELECT error_of(format('SELECT to_qsystem(%L)', E'@0 = a\n' || :'doublings' || E'\nx = @100'));
ROLLBACK;
