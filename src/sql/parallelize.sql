-- Writing the parallel program.

CREATE FUNCTION qdet.parallelize(
    program qdet.program, params jsonb = '{}', entry text = NULL, exact bool = false
) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_parallelize' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.parallelize IS
    'the C source with its loops reordered and shared out among the threads of OpenMP';
