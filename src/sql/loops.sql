-- The verdict on each loop of a program.

CREATE FUNCTION qdet.loops(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS TABLE (
    file text, line bigint, function text, depth int, iterations bigint, share float8,
    verdict text, reason text, pragma text
) AS 'MODULE_PATHNAME', 'qdet_loops' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION qdet.loops IS
    'whether the iterations of each loop can run at once, why, and with which OpenMP pragma';
