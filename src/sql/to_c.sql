-- A determinant as C source.

CREATE FUNCTION qdet.to_c(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_to_c' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_c IS 'a standalone C and OpenMP file that computes what evaluate() does';
