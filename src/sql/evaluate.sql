-- Evaluation inside the server.

CREATE FUNCTION qdet.evaluate(q qdet.determinant, inputs jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_evaluate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.evaluate IS 'the outputs for these inputs; null where there is no value';
