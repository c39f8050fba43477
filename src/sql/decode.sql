-- Files as they were saved.

CREATE FUNCTION qdet.decode(bytes bytea, encoding text = NULL) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_decode' LANGUAGE c STABLE PARALLEL SAFE;
COMMENT ON FUNCTION qdet.decode IS 'reads a file saved as UTF-8, UTF-16 or a named code page';
