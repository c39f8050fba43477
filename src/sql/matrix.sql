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

-- The lower bound lets the index start at the block that holds first_row. The function is inlined.
CREATE FUNCTION qdet.blocks_between(matrix bigint, first_row integer, end_row integer)
RETURNS TABLE (top_row integer, block bytea) LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT b.first_row, b.block FROM qdet.matrix_blocks b
    WHERE b.matrix_id = matrix AND b.first_row < end_row
      AND b.first_row >= (SELECT max(f.first_row) FROM qdet.matrix_blocks f
                          WHERE f.matrix_id = matrix AND f.first_row <= blocks_between.first_row)
    UNION ALL
    SELECT s.top_row, s.block FROM qdet.scratch_blocks_between(matrix, first_row, end_row) s
    ORDER BY 1;
END;
COMMENT ON FUNCTION qdet.blocks_between IS 'the blocks that hold a run of rows, counted from 0, in order';

-- An id alone will not do: a restore or a TRUNCATE can give it to other values. But those are written by another
-- transaction, and a transaction's number comes again only after a crash or a failover, which end the session.
CREATE FUNCTION qdet.matrix_stamp(matrix bigint) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL RESTRICTED SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (SELECT concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), pg_backend_pid(), m.id, m.xmin,
                             b.blocks, b.versions)
            FROM qdet.matrices m,
                 (SELECT count(*), sum(version::text::bigint) FROM qdet.block_list(matrix)) b (blocks, versions)
            WHERE m.id = matrix);
END
$$;
COMMENT ON FUNCTION qdet.matrix_stamp IS 'a text that stays only while the values do; null if the matrix cannot be read';

CREATE FUNCTION qdet.block_entries(block bytea)
RETURNS TABLE ("row" integer, "column" integer, value float8)
    AS 'MODULE_PATHNAME', 'qdet_block_entries' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20000;
COMMENT ON FUNCTION qdet.block_entries IS 'the entries of one block of a matrix';

CREATE VIEW qdet.matrix_entries WITH (security_invoker) AS
SELECT m.name AS matrix, b.top_row + e."row" AS "row", e."column", e.value, m.owner::text
FROM qdet.matrices m, qdet.blocks_between(m.id, 0, m.rows) b, qdet.block_entries(b.block) e;
COMMENT ON VIEW qdet.matrix_entries IS 'a row for each stored value of each visible matrix';
GRANT SELECT ON qdet.matrix_entries TO PUBLIC;
