-- Building a determinant from a program, and what a build tells about the program.

CREATE FUNCTION qdet.build(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_build' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.build IS 'runs a program on symbolic inputs, and returns its determinant';

CREATE FUNCTION qdet.explain(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS TABLE (
    line bigint, source text, operations bigint, on_critical_path bool, critical_levels bigint
) AS 'MODULE_PATHNAME', 'qdet_explain' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.explain IS
    'the operations that each source line or block makes, and its part in the height';

CREATE FUNCTION qdet.realizability(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL,
    OUT realizable bool, OUT reason text
) AS 'MODULE_PATHNAME', 'qdet_realizability' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.realizability IS
    'evidence on whether every level stays finite as the iterations go on without end';

CREATE FUNCTION qdet.canonical_params(params jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_canonical_params' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.canonical_params IS 'params as the catalog keeps them: "8" and 8.0 become 8';
