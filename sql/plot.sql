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

-- Both axes are of one kind, so 6n - 5 is drawn straight. A zero keeps them linear.
SELECT x, y, array_agg(label) FILTER (WHERE label LIKE '%(log scale)') AS logarithmic
FROM unnest('{"{7, 55, 115}", "{7, 8, 9}", "{0, 50, 900}"}'::text[]) y, unnest('{"{2, 10, 20}", "{2, 10, 200}"}'::text[]) x,
     labels(plot_points('{a, a, a}', x::float8[], y::float8[])) label GROUP BY x, y ORDER BY x, y;
SELECT y, count(*) FILTER (WHERE label LIKE '%(log scale)') AS logarithmic
FROM unnest('{"{1, 7, 55}", "{1, 8, 1000}"}'::text[]) y, labels(plot_points('{a, a, a}', '{1, 2, 10}', y::float8[])) label
GROUP BY y ORDER BY y;
SELECT labels(plot_profile(balance(build(:'dot', '{"n": 8}'))));
SELECT error_of($$SELECT plot('{}', 'height')$$);
SELECT error_of($$SELECT plot('{plain, absent}', 'height')$$);
SELECT error_of($$SELECT plot('{plain}', 'depth')$$);
SELECT error_of($$SELECT plot('{plain}', 'height', 'j')$$);
SELECT error_of($$SELECT plot_points(array_agg(i::text), array_agg(i), array_agg(i))
                  FROM generate_series(1, 41) AS i$$);

-- One core takes 8 seconds, so the speedups are 1, 2 and 1.6, and the median of 2 and 4.
DELETE FROM jobs;
SELECT submit('y = a * a', '{"a": 3}', 2, 2) AS job \gset
CREATE FUNCTION finish(seconds float8[]) RETURNS void LANGUAGE sql AS $$
    UPDATE jobs SET state = 'done', ranks = max_ranks, threads = max_threads, compute_seconds = seconds[i]
    FROM (SELECT id, row_number() OVER (ORDER BY id) AS i FROM jobs WHERE state = 'queued') queued
    WHERE jobs.id = queued.id
$$;
SELECT regexp_replace(error_of('SELECT plot_scaling(' || :job || ')'), '\m' || :job || '\M', 'N', 'g');
SELECT finish('{4}');
SELECT regexp_replace(error_of('SELECT plot_scaling(' || :job || ')'), '\m' || :job || '\M', 'N', 'g');
SELECT count(*) FROM submit_scaling(:job, '{1, 2}', '{1, 2}');
SELECT finish('{8, 4, 5, 2}');
SELECT replace(labels(plot_scaling(:job)), 'job ' || :job, 'job N');
SELECT (regexp_matches(plot_scaling(:job), '<title>(\d[^<]*)', 'g'))[1] AS point;
SELECT error_of('SELECT plot_scaling(-1)');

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

-- A label is a block if a goto names it. Pragmas and the declarations of K&R are left out.
SELECT edges(to_dot($$double f(n, x) int n; double x; {
again: x /= 2;
unnamed: if (x > 1) goto again;
#pragma qdet output(x)
    x = ({ if (n) goto out; x * 2; });
    ({ x--; });
out: return x; }$$));

-- Text is told apart by its look.
SELECT split_part(to_dot(source), ' ', 2) AS drawn
FROM unnest(ARRAY[:'dot', 'x = ''{''', 'S(1,2)= ;{"op":"+","fO":"a","sO":"b"}', 'empty',
                  'const int k=1; double f(double x) { return k * x; }']) AS source;
ROLLBACK;
