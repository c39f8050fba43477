-- Storing and reading matrices. Storing under a name that is taken replaces that matrix.

CREATE FUNCTION qdet.store_matrix(name text, elements float8[]) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_store_matrix' LANGUAGE c;
COMMENT ON FUNCTION qdet.store_matrix IS 'stores an array as a dense matrix; a vector is one column';

CREATE FUNCTION qdet.import_matrix(name text, matrix_market text) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_import_matrix' LANGUAGE c;
COMMENT ON FUNCTION qdet.import_matrix IS 'stores a matrix from the text of a Matrix Market file';

CREATE FUNCTION qdet.random_matrix(name text, rows bigint, cols bigint, density float8 = 1,
                                   seed bigint = 0, dominant boolean = false) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_random_matrix' LANGUAGE c;
COMMENT ON FUNCTION qdet.random_matrix IS 'stores a matrix of random values, sparse if density is below 1';

CREATE FUNCTION qdet.matrix_from_query(name text, query text, rows bigint = NULL, cols bigint = NULL,
                                       sparse boolean = NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_matrix_from_query' LANGUAGE c;
COMMENT ON FUNCTION qdet.matrix_from_query IS 'stores a matrix from the (row, column, value) rows of a query';

CREATE FUNCTION qdet.matrix_array(name text) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'qdet_matrix_array' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.matrix_array IS 'a stored matrix as an array of two dimensions';

CREATE FUNCTION qdet.export_matrix(name text) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_export_matrix' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.export_matrix IS 'a stored matrix as the text of a Matrix Market file';

CREATE FUNCTION qdet.drop_matrix(name text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dropped bigint := qdet.matrix_id(name);
BEGIN
    DELETE FROM qdet.matrices WHERE id = dropped;
END
$$;
COMMENT ON FUNCTION qdet.drop_matrix IS 'deletes one of the current role''s matrices';

CREATE FUNCTION qdet.block_entries(block bytea)
RETURNS TABLE ("row" integer, "column" integer, value float8)
    AS 'MODULE_PATHNAME', 'qdet_block_entries' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20000;
COMMENT ON FUNCTION qdet.block_entries IS 'the entries of one block of a matrix';

CREATE VIEW qdet.matrix_entries WITH (security_invoker) AS
SELECT m.name AS matrix, b.first_row + e."row" AS "row", e."column", e.value, m.owner::text
FROM qdet.matrices m JOIN qdet.matrix_blocks b ON b.matrix_id = m.id, qdet.block_entries(b.block) e;
COMMENT ON VIEW qdet.matrix_entries IS 'a row for each stored value of each visible matrix';
GRANT SELECT ON qdet.matrix_entries TO PUBLIC;
