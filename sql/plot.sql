\set ECHO none
\i ../../test/regress.psql
-- test/system/pictures.sh gives these to Graphviz and to an XML parser.
CREATE FUNCTION labels(svg text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT m[1] FROM regexp_matches(svg, '<text (?:x|transform)=[^>]*>([^<]*)', 'g') AS m
$$;
CREATE FUNCTION edges(dot text) RETURNS SETOF text LANGUAGE sql AS $$
    WITH block AS (SELECT m[1] AS id, m[2] AS text FROM regexp_matches(dot, '\n  (b\d+) \[label="([^"]*)"', 'g') AS m)
    SELECT concat(a.text, ' -', e[3], '-> ', b.text)
    FROM regexp_matches(dot, '(b\d+) -> (b\d+)(?: \[label=" ([^"]*)")?', 'g') WITH ORDINALITY AS m (e, i)
    JOIN block a ON a.id = e[1] JOIN block b ON b.id = e[2] ORDER BY i
$$;
SET LOCAL client_min_messages = warning;
INSERT INTO algorithms (name, program) VALUES ('plain', :'matmul'), ('doubling', :'matmul_doubling');
SELECT count(*) FROM algorithms, study(name, '{"n": [2, 3], "k": [2, 3, 4, 5, 8, 9, 100], "m": 2}');

SELECT labels(plot('{plain, doubling}', 'height'));
SELECT labels(plot('{plain}', 'width', x => 'n'));
SELECT labels(plot_profile(balance(build(:'dot', '{"n": 8}'))));
SELECT error_of($$SELECT plot('{}', 'height')$$);
SELECT error_of($$SELECT plot('{plain, absent}', 'height')$$);
SELECT error_of($$SELECT plot('{plain}', 'depth')$$);
SELECT error_of($$SELECT plot('{plain}', 'height', 'j')$$);
SELECT error_of($$SELECT plot_points(array_agg(i::text), array_agg(i), array_agg(i))
                  FROM generate_series(1, 41) AS i$$);

-- Each of C's statements.
\set ECHO none
SELECT $$
static double unused(double x) { goto end; }
static double half(double x) { do x /= 2; while (x > 1); return x; }
double f(int n, double x)
{
    for (int i = 0; i < n; i++)
        if (i == 1) continue;
        else if (i == 2) break;
        else x++;
    switch (n) { case 1 ? 2 : 3: x--; case 4: x = half(x); break; }
    for (;;) { while (x < 0) abort(); if (n) break; }
    return x;
}$$ AS source \gset
\set ECHO all
SELECT edges(to_dot(:'source'));
SELECT edges(to_dot(:'source', entry => 'half'));
SELECT error_of(format('SELECT to_dot(%L, %L)', :'source', 'unused'));

-- Text is told apart by its look.
SELECT split_part(to_dot(source), ' ', 2) AS drawn
FROM unnest(ARRAY[:'dot', 'x = ''{''', 'S(1,2)= ;{"op":"+","fO":"a","sO":"b"}', 'empty',
                  'const int k=1; double f(double x) { return k * x; }']) AS source;
ROLLBACK;
