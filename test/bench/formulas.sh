#!/usr/bin/env bash
# study_library(), beside building and storing the sizes that it chose; then formulas() on each algorithm.
set -euo pipefail

psql -X -q -A -t -v ON_ERROR_STOP=1 <<'SQL'
	\i test/bench/timing.sql
	BEGIN;
	SET LOCAL client_min_messages = warning;
	CALL pg_temp.time(1, 'study_library()', 'SELECT sum(determinants) FROM study_library()');
	CREATE TEMP TABLE chosen AS SELECT algorithm_id, params FROM determinants;
	DELETE FROM determinants;
	CALL pg_temp.time(1, 'storing the same sizes', $$
		WITH stored AS (
			INSERT INTO determinants (algorithm_id, params, determinant)
			SELECT id, params, build(program, params) FROM chosen JOIN algorithms ON id = algorithm_id
			RETURNING 1)
		SELECT count(*) FROM stored$$);
	SELECT pg_temp.ratio('study_library()', 'storing the same sizes', '< 30 s');
	SELECT count(*) || ' determinants' FROM chosen;

	-- These are the algorithms whose params are sizes.
	DO $$
	DECLARE
	    algorithm text;
	BEGIN
	    FOR algorithm IN SELECT name FROM library WHERE name !~ '^(quadratic|sparse)' LOOP
	        CALL pg_temp.time(1, 'formulas', format(
	            'SELECT count(*) FROM formulas(%L) WHERE verified AND metric = ANY (%L)',
	            algorithm, '{height, width, work, balanced_height}'));
	    END LOOP;
	END
	$$;
	SELECT format('formulas(): median %s s, longest %s s; %s of %s verified',
	              round(pg_temp.median('formulas'), 2), round(max(seconds)::numeric, 2),
	              sum(answer::int), 4 * count(*))
	FROM timings WHERE what = 'formulas';
	ROLLBACK;
SQL
