-- Written by hand. docs/contributing.md has the rules, and test/system/update.sh holds them.

\echo Use "ALTER EXTENSION qdet UPDATE" to load this file. \quit

SET LOCAL search_path = pg_catalog, pg_temp;

ALTER TABLE qdet.algorithms
    DROP CONSTRAINT algorithms_branches_check,
    ADD CONSTRAINT algorithms_branches_check CHECK (branches IN ('split', 'merge', 'select'));

CREATE FUNCTION qdet.loops(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS TABLE (
    file text, line bigint, function text, depth int, iterations bigint, share float8,
    verdict text, reason text, pragma text
) AS 'MODULE_PATHNAME', 'qdet_loops' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION qdet.loops IS
    'whether the iterations of each loop can run at once, why, and with which OpenMP pragma';

CREATE FUNCTION qdet.parallelize(
    program qdet.program, params jsonb = '{}', entry text = NULL, exact bool = false
) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_parallelize' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.parallelize IS
    'the C source with its loops reordered and shared out among the threads of OpenMP';
