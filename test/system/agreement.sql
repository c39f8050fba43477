-- Determinants with random inputs, and what evaluate() gives for them.
SET client_min_messages = warning;
SELECT setseed(0.25);

CREATE TABLE cases (name text PRIMARY KEY, q determinant);

\set dot `cat docs/examples/dot.json`
\set gauss_jordan `cat docs/examples/gauss_jordan.json`
\set jacobi `cat docs/examples/jacobi.json`
\set matmul `cat docs/examples/matmul.json`
\set quadratic `cat docs/examples/quadratic.json`
INSERT INTO cases VALUES
    ('dot.json', balance(build(:'dot', '{"n": 100}'))),
    ('gauss_jordan.json', build(:'gauss_jordan', '{"n": 4, "m": 5}')),
    ('jacobi.json', build(:'jacobi', '{"n": 3, "iterations": 6}')),
    ('matmul.json', build(:'matmul', '{"n": 23, "k": 40, "m": 22}')),
    ('quadratic.json', build(:'quadratic'));

-- The whole library, each at those of these sizes that its function takes.
INSERT INTO cases
SELECT name, build(source::program, coalesce(jsonb_object_agg(key, value) FILTER (WHERE key > ''), '{}'))
FROM library LEFT JOIN jsonb_each('{
    "n": 4, "k": 4, "m": 4, "K": 4, "J": 4, "iterations": 5,
    "a_start": [0, 2, 2, 3, 5], "a_column": [0, 3, 1, 1, 2],
    "b_start": [0, 1, 3, 4, 5], "b_column": [2, 0, 1, 1, 2]}')
    ON substring(source FROM '\n' || name || '(\([^)]*\))') ~ ('int ' || key || '\M')
GROUP BY name, source;

-- Enough independent work to be shared among ranks, with every kind of result.
INSERT INTO cases
SELECT 'all kinds', string_agg(format(
    E'y(%1$s) = ''text %2$s'' when x(%1$s) < -1\ny(%1$s) = x(%1$s) < 0 when x(%1$s) < 0.5\n'
    'y(%1$s) = exp(1000 * x(%1$s)) when x(%1$s) < 1\ny(%1$s) = %3$s sqrt(x(%1$s) - 1.5) %4$s',
    i, i % 5, repeat('sin(', 60), repeat(')', 60) || ' when true'), E'\n')::determinant
FROM generate_series(1, 600) i;

INSERT INTO cases VALUES ('math.h and integers', $$
    y(1) = fma(x(1), x(2), x(3)) + hypot(tanh(x(1)), lgamma(x(2))); y(2) = signbit(x(3))
    y(3) = bitxor(mul32(round(1e9 * x(1)), 65599), sub53(trunc(1e6 * x(2)), 7))$$);

-- A(2,3) as the path {A,1,2} into JSON.
CREATE FUNCTION path_of(name text) RETURNS text[] LANGUAGE sql
RETURN split_part(name, '(', 1) || ARRAY(
    SELECT (i::int - 1)::text FROM string_to_table(substring(name FROM '\((.*)\)'), ',') i);

-- Nests [[path, position], ...] from this depth on, as a format() string.
CREATE FUNCTION nest(entries jsonb, depth int) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    IF entries IS NULL THEN
        RETURN 'null';
    ELSIF jsonb_array_length(entries -> 0 -> 0) = depth THEN
        RETURN '%' || (entries -> 0 ->> 1) || '$s';
    END IF;
    RETURN (
        WITH parts AS (SELECT (e -> 0 ->> depth)::int AS i, jsonb_agg(e) AS part
                       FROM jsonb_array_elements(entries) e GROUP BY 1)
        SELECT '[' || string_agg(nest(part, depth + 1), ',' ORDER BY i) || ']'
        FROM generate_series(0, (SELECT max(i) FROM parts)) i LEFT JOIN parts USING (i));
END
$$;

CREATE TABLE instances AS
WITH templates AS MATERIALIZED (
    SELECT name, q, (
        SELECT '{' || string_agg(format('"%s": %s', base, nest(entries, 1)), ',') || '}'
        FROM (SELECT path[1] AS base, jsonb_agg(jsonb_build_array(path, position)) AS entries
              FROM inputs(q) i, path_of(i.name) path GROUP BY 1) arrays) AS template
    FROM cases),
rows AS MATERIALIZED (
    -- Some zeros, so that pivots are passed over and divisions are undefined. Every other row has a
    -- heavy diagonal, so that iterative methods converge.
    SELECT t.*, i, ARRAY(
        SELECT CASE WHEN i % 2 = 1 AND input.name ~ '^(A\((\d+),\2\)|e\(.*)$' THEN 20 + random()
                    WHEN input.name IN ('e', 'eps') THEN random() / 4
                    WHEN random() < 0.05 * (i % 3) THEN 0
                    ELSE 4 * random() - 2 END
        FROM inputs(q) input ORDER BY input.position) AS numbers
    FROM templates t, generate_series(1, 11) i)
SELECT name, i, numbers, inputs, evaluate(q, inputs) AS outputs
FROM rows, LATERAL (SELECT format(template, VARIADIC numbers::text[])::jsonb) AS f (inputs);

SELECT store_matrix(name, array_agg(numbers ORDER BY i)) FROM instances GROUP BY name;

CREATE TABLE batches AS
WITH paths AS MATERIALIZED (
    SELECT name, path_of(t.output) AS path, t.ordinality FROM cases, terms(q) WITH ORDINALITY t)
SELECT name, array_agg(numbers ORDER BY i) AS outputs
FROM (SELECT name, i, array_agg(
             CASE WHEN jsonb_typeof(value) = 'boolean' THEN value::bool::int
                  WHEN jsonb_typeof(value) = 'number' OR value #>> '{}' ~ '^-?Infinity$'
                  THEN (value #>> '{}')::float8
                  ELSE 'NaN' END ORDER BY ordinality) AS numbers
      FROM instances JOIN paths USING (name), LATERAL (SELECT outputs #> path) AS v (value)
      GROUP BY name, i) rows
GROUP BY name;

CREATE TABLE submitted (name text, i int, job bigint);

CREATE PROCEDURE submit_cases() LANGUAGE sql AS $$
    DELETE FROM submitted;
    DELETE FROM matrices WHERE name LIKE 'out %';
    INSERT INTO submitted
    SELECT name, i, submit(q, inputs) FROM cases JOIN instances USING (name) WHERE i <= 3
    UNION ALL
    SELECT name, NULL, submit_batch(q, name, 'out ' || name) FROM cases;
$$;

CREATE VIEW disagreements AS
SELECT s.name, j.kind, j.state, j.error
FROM submitted s JOIN job_status j ON j.id = s.job
LEFT JOIN instances i USING (name, i) JOIN batches b USING (name)
WHERE CASE WHEN j.state <> 'done' THEN true
           WHEN j.kind = 'batch' THEN matrix_array(j.result_matrix) IS DISTINCT FROM b.outputs
           ELSE j.result IS DISTINCT FROM i.outputs END;
