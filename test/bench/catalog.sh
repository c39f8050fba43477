#!/usr/bin/env bash
# The views and compare() over 10,000 determinants, beside the same with 100 times less work in each.
set -euo pipefail

psql -X -q -A -t -v ON_ERROR_STOP=1 <<'SQL'
	\i test/bench/timing.sql
	CREATE PROCEDURE pg_temp.fill(size int) LANGUAGE sql AS $$
		INSERT INTO algorithms (name, problem, method)
		SELECT 'rival ' || i, 'problem ' || i % 5, 'method ' || i % 2 FROM generate_series(1, 10) AS i;
		WITH built AS MATERIALIZED (
			SELECT build(source, jsonb_build_object('n', size)) AS q FROM library WHERE name = 'dot')
		INSERT INTO determinants (algorithm_id, params, determinant)
		SELECT id, jsonb_build_object('n', n), q FROM algorithms, generate_series(1, 1000) AS n, built
		WHERE name LIKE 'rival %';
	$$;
	\set query 'SELECT (SELECT sum(height) FROM resources), (SELECT sum(value) FROM resource_parameters),'
	\set query :query ' (SELECT sum(determinants) FROM algorithm_summary), (SELECT sum(delta_d) FROM comparisons),'
	\set query :query ' (SELECT count(*) FROM rankings), compare(''rival 1'', ''rival 6'')'

	CALL pg_temp.fill(20);
	VACUUM (FULL, ANALYZE) determinants;
	CALL pg_temp.time(21, '40 operations each', :'query');
	DELETE FROM algorithms WHERE name LIKE 'rival %';
	CALL pg_temp.fill(2000);
	VACUUM (FULL, ANALYZE) determinants;
	CALL pg_temp.time(21, 'views, 4,000 operations each', :'query');
	DELETE FROM algorithms WHERE name LIKE 'rival %';
	SELECT pg_temp.ratio('views, 4,000 operations each', '40 operations each', '1', false);
SQL
