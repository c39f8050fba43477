-- The graph that the report and the client draw level by level. src/core/report/page/site.js describes it.

CREATE FUNCTION qdet.drawing(q qdet.determinant, params jsonb) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_determinant_drawing' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.drawing(qdet.determinant, jsonb) IS
    'part of report(): the nodes of a small graph, as written and balanced';

CREATE FUNCTION qdet.drawing(program qdet.program, params jsonb, branches text, entry text) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_program_drawing' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.drawing(qdet.program, jsonb, text, text) IS
    'part of report(): the same, with the source line of each operation';

CREATE FUNCTION qdet.small_drawing(program qdet.program, params jsonb, branches text, entry text) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_small_drawing' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.small_drawing IS
    'part of report(): drawing() with the sizes among the params made small, or null if that fails';
