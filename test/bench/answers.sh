#!/usr/bin/env bash
# How long fit takes on the paper's formulas and on noise, and simulate beside measure.
set -euo pipefail

psql -X -q -v ON_ERROR_STOP=1 -P footer=off -v matmul="$(<src/library/matmul.c)" <<-'SQL'
	CREATE FUNCTION pg_temp.timed(query text, OUT result text, OUT seconds numeric) LANGUAGE plpgsql AS $$
	DECLARE
	    started timestamptz := clock_timestamp();
	BEGIN
	    EXECUTE query INTO result;
	    seconds := round(extract(epoch FROM clock_timestamp() - started), 2);
	END
	$$;
	\set dozen '{"n": [2, 3, 4, 5, 7, 8, 9, 12, 16, 17, 25, 40]}'
	\set six '{"n": [2, 3, 4, 5, 6, 7]}'
	\set three '{"n": [2, 3, 8], "k": [3, 4, 11], "m": [2, 5]}'
	SELECT t.result AS fit, cardinality(grid_points(grid::jsonb)) AS points, t.seconds
	FROM (VALUES (:'dozen', 'ceil(log(2, n)) + 1'), (:'three', 'n * k * m'), (:'six', '3 * n'),
	             (:'six', 'n * factorial(n)'), (:'six', '2 ^ (n - 1)'), (:'dozen', 'n * (n - 1) / 2'),
	             (:'three', '5 * m + 3 + ceil(log(2, n * k))'),
	             (:'dozen', 'round(100 * n * n * (1 + sin(n) / 50))'),
	             (:'three', 'round(100 * n * k * m * (1 + sin(n * k + m) / 50))')) AS cases (grid, law),
	    pg_temp.timed(format($$
	        SELECT (fit_points(array_agg(p), array_agg((%s)::float8))).formula
	        FROM unnest(grid_points(%L)) AS p, jsonb_to_record(p) AS (n int, k int, m int)$$, law, grid)) t;

	CREATE TEMP TABLE large AS SELECT build(:'matmul', '{"n": 171, "k": 171, "m": 171}') AS q;
	SELECT call, t.seconds
	FROM unnest(ARRAY['measure(q)', 'simulate(q, ''{16}'')', 'simulate(q, ''{4096}'')',
	                  'simulate(q, ''{1000000}'')']) AS call,
	    pg_temp.timed(format('SELECT count(*) FROM large, %s', call)) t;
	SELECT work(q) FROM large;
SQL
