-- A large result arrives over several connections at once. They cannot share a transaction, so its blocks are
-- committed first, under an id that no matrix has. Nobody can see such a loose matrix, and no dump holds it.
--
--     master     reserve_result(job, token, ...)     commits a row of loose_matrices, say id 7
--     each rank  COPY result_upload                  any blocks of 7, in any order; commits when all are done
--     master     adopt_result(7)                     checks that the blocks fit, and makes 7 a draft
--                finish_job(job, token, ..., 7)      in the same transaction, names it and ends the job
--
-- An attempt that dies rolls its blocks back, or else leaves them loose with a void token, for sweep_blocks().
-- The matrix that a result replaces goes the same way, so that nobody waits while its blocks are deleted.

CREATE TABLE qdet.loose_matrices (
    id bigint PRIMARY KEY,
    rows integer NOT NULL CHECK (rows > 0),
    cols integer NOT NULL CHECK (cols > 0),
    sparse boolean NOT NULL,
    entries bigint NOT NULL DEFAULT 0,
    job_id bigint,
    token uuid
);
COMMENT ON TABLE qdet.loose_matrices IS 'results that are being stored, and matrices whose blocks are yet to be deleted';
COMMENT ON COLUMN qdet.loose_matrices.token IS 'of the attempt that stores it; null for a replaced matrix';

SELECT pg_catalog.pg_extension_config_dump('qdet.loose_matrices', 'WHERE false');

ALTER TABLE qdet.loose_matrices ENABLE ROW LEVEL SECURITY;
CREATE POLICY executor ON qdet.loose_matrices FOR SELECT USING ((SELECT qdet.is_executor()));
COMMENT ON POLICY executor ON qdet.loose_matrices IS 'only executors have a use for them';
GRANT SELECT ON qdet.loose_matrices TO PUBLIC;

-- The commit need not wait for the disk: a crash would end the attempt.
CREATE FUNCTION qdet.reserve_result(job bigint, token uuid, rows integer, cols integer, sparse boolean)
RETURNS bigint LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    reserved bigint;
BEGIN
    PERFORM set_config('synchronous_commit', 'off', true);
    INSERT INTO qdet.loose_matrices (id, rows, cols, sparse, job_id, token)
    SELECT nextval('qdet.matrices_id_seq'), reserve_result.rows, reserve_result.cols, reserve_result.sparse,
           j.id, j.token
    FROM qdet.jobs j WHERE j.id = job AND j.token = reserve_result.token
    RETURNING id INTO reserved;

    INSERT INTO qdet.scratch_ids
    SELECT reserved FROM qdet.jobs j WHERE j.id = job AND j.args @> '{"scratch": true}' AND reserved IS NOT NULL;
    RETURN reserved;
END
$$;
COMMENT ON FUNCTION qdet.reserve_result IS 'for executors: an id for result_upload, or null if the job is no longer theirs';

CREATE VIEW qdet.result_upload AS
SELECT NULL::bigint AS matrix_id, NULL::integer AS first_row, NULL::bytea AS block WHERE false;
COMMENT ON VIEW qdet.result_upload IS 'for executors: takes the blocks of a reserved result, in any order';
GRANT SELECT ON qdet.result_upload TO PUBLIC; -- It is empty, but BI tools read every view.

-- The lock keeps sweep_blocks() away from a matrix that has blocks which it cannot see yet.
CREATE FUNCTION qdet.add_result_block() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    shape record := qdet.block_shape(NEW.block);
BEGIN
    PERFORM FROM qdet.loose_matrices m
    WHERE m.id = NEW.matrix_id AND m.token IS NOT NULL AND m.cols = shape.cols AND m.sparse = shape.sparse
      AND NEW.first_row BETWEEN 0 AND m.rows - shape.rows
    FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('block is no part of a reserved result with id %s', NEW.matrix_id),
            HINT = 'Call qdet.reserve_result() with the shape of the blocks, and commit.';
    END IF;
    PERFORM qdet.insert_block(NEW.matrix_id, NEW.first_row, shape.rows, shape.entries, NEW.block);
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.add_result_block IS 'trigger: checks a block and adds it to its reserved result';

CREATE TRIGGER add_result_block INSTEAD OF INSERT ON qdet.result_upload
    FOR EACH ROW EXECUTE FUNCTION qdet.add_result_block();
COMMENT ON TRIGGER add_result_block ON qdet.result_upload IS 'checks a block and adds it to its reserved result';

-- Executors that are never idle would sweep too little, hence the ceiling on what is left for later.
CREATE FUNCTION qdet.adopt_result(matrix bigint) RETURNS boolean
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET qdet.scratch = off AS $$
DECLARE
    most_loose_entries CONSTANT bigint := 2 ^ 28;
    result qdet.loose_matrices := (SELECT m FROM qdet.loose_matrices m WHERE m.id = matrix);
BEGIN
    IF qdet.lock_attempt(result.job_id, result.token) IS NOT TRUE THEN
        RETURN false;
    END IF;
    DELETE FROM qdet.loose_matrices WHERE id = matrix;
    IF EXISTS (SELECT FROM (SELECT first_row, sum(rows) OVER (ORDER BY first_row) - rows AS rows_above
                            FROM qdet.block_list(matrix)) b WHERE first_row <> rows_above) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('blocks of the result with id %s overlap or leave a gap', matrix);
    END IF;
    INSERT INTO qdet.matrices (id, rows, cols, sparse) VALUES (matrix, result.rows, result.cols, result.sparse);

    IF (SELECT coalesce(sum(entries), 0) FROM qdet.loose_matrices) < most_loose_entries THEN
        WITH replaced AS (
            DELETE FROM qdet.matrices m USING qdet.jobs j
            WHERE j.id = result.job_id AND m.owner = j.owner AND m.name = j.result_matrix
            RETURNING m.id, m.rows, m.cols, m.sparse, m.entries)
        INSERT INTO qdet.loose_matrices SELECT * FROM replaced;
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.adopt_result IS 'for executors: makes a reserved result a draft, if the job is still theirs';

-- It deletes a few megabytes at a time, so that the next job need not wait long for the executor.
CREATE FUNCTION qdet.sweep_blocks() RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '100 ms' AS $$
DECLARE
    dead bigint;
    end_row integer;
BEGIN
    SELECT m.id INTO dead FROM qdet.loose_matrices m
    WHERE NOT EXISTS (SELECT FROM qdet.jobs j WHERE j.id = m.job_id AND j.token = m.token)
    LIMIT 1 FOR UPDATE SKIP LOCKED;
    IF NOT FOUND THEN
        RETURN false;
    ELSIF EXISTS (SELECT FROM qdet.matrices WHERE id = dead) THEN
        -- A restore has given the id to a matrix.
        DELETE FROM qdet.loose_matrices WHERE id = dead;
        RETURN true;
    END IF;

    PERFORM set_config('synchronous_commit', 'off', true);
    end_row := coalesce(
        (SELECT first_row FROM qdet.matrix_blocks WHERE matrix_id = dead ORDER BY 1 OFFSET 8 LIMIT 1),
        (SELECT first_row FROM qdet.scratch_blocks WHERE matrix_id = dead ORDER BY 1 OFFSET 8 LIMIT 1));
    DELETE FROM qdet.matrix_blocks WHERE matrix_id = dead AND first_row < coalesce(end_row, 2147483647);
    DELETE FROM qdet.scratch_blocks WHERE matrix_id = dead AND first_row < coalesce(end_row, 2147483647);
    IF end_row IS NULL THEN
        DELETE FROM qdet.scratch_ids WHERE matrix_id = dead;
        DELETE FROM qdet.loose_matrices WHERE id = dead;
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.sweep_blocks IS 'for executors: deletes some blocks that no matrix will have; false if there are none';

REVOKE EXECUTE ON FUNCTION qdet.reserve_result, qdet.add_result_block, qdet.adopt_result, qdet.sweep_blocks
    FROM PUBLIC;
