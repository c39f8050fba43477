-- All that is known of one program, in one call. ANALYSE itself is a reserved word.

CREATE FUNCTION qdet.analysis(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_analysis' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.analysis IS
    'the measures, critical path and loops of a program, at sizes that it chooses where none are given';
