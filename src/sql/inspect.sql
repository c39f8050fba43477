-- A determinant as rows.

CREATE FUNCTION qdet.profile(q qdet.determinant)
RETURNS TABLE (level bigint, operations bigint, expanded float8)
    AS 'MODULE_PATHNAME', 'qdet_profile' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.profile IS 'the number of operations on each level';

CREATE FUNCTION qdet.plan(q qdet.determinant)
RETURNS TABLE (level bigint, id bigint, op text, operands text[])
    AS 'MODULE_PATHNAME', 'qdet_plan' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.plan IS 'every operation, level by level; the operand @7 is the row with id 7';

CREATE FUNCTION qdet.critical_path(q qdet.determinant)
RETURNS TABLE (level bigint, id bigint, op text, operands text[])
    AS 'MODULE_PATHNAME', 'qdet_critical_path' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.critical_path IS 'the rows of plan() along one longest path';

CREATE FUNCTION qdet.terms(q qdet.determinant)
RETURNS TABLE (output text, kind text, length bigint, height bigint)
    AS 'MODULE_PATHNAME', 'qdet_terms' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.terms IS 'the Q-term of each output: its kind, lines and height';

CREATE FUNCTION qdet.inputs(q qdet.determinant)
RETURNS TABLE ("position" int, name text)
    AS 'MODULE_PATHNAME', 'qdet_inputs' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.inputs IS 'the inputs, by name and then by index';
