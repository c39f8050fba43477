-- Scratch matrices: those stored while qdet.scratch is on. Their blocks are in an unlogged table, so they
-- skip the write-ahead log, a crash empties them, and a standby lacks them. Their rows of "matrices" and of
-- scratch_ids are logged, which is how a reader can be told so.
--
-- A standby refuses even to plan a query that names an unlogged table. So scratch_blocks is read only
-- by PL/pgSQL, in statements that no other matrix reaches.

CREATE TABLE qdet.scratch_ids (matrix_id bigint PRIMARY KEY);
COMMENT ON TABLE qdet.scratch_ids IS 'the matrices whose blocks are in scratch_blocks';

CREATE UNLOGGED TABLE qdet.scratch_blocks (
    matrix_id bigint NOT NULL,
    first_row integer NOT NULL,
    rows integer NOT NULL,
    entries integer NOT NULL,
    block bytea NOT NULL,
    PRIMARY KEY (matrix_id, first_row)
);
ALTER TABLE qdet.scratch_blocks ALTER block SET STORAGE EXTERNAL;
COMMENT ON TABLE qdet.scratch_blocks IS 'as matrix_blocks, for scratch matrices; a crash empties it';

SELECT pg_catalog.pg_extension_config_dump('qdet.scratch_ids', 'WHERE matrix_id IN (SELECT id FROM qdet.matrices)');
SELECT pg_catalog.pg_extension_config_dump('qdet.scratch_blocks', 'WHERE matrix_id IN (SELECT id FROM qdet.matrices)');

ALTER TABLE qdet.scratch_ids ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.scratch_ids FOR SELECT
    USING (EXISTS (SELECT FROM qdet.matrices m WHERE m.id = matrix_id));
COMMENT ON POLICY reader ON qdet.scratch_ids IS 'an id is visible with its matrix';

ALTER TABLE qdet.scratch_blocks ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.scratch_blocks FOR SELECT
    USING (EXISTS (SELECT FROM qdet.matrices m WHERE m.id = matrix_id));
COMMENT ON POLICY reader ON qdet.scratch_blocks IS 'a block is visible with its matrix';

-- Until the library is loaded, the setting is unknown, or empty after a RESET.
CREATE FUNCTION qdet.wants_scratch() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce(nullif(current_setting('qdet.scratch', true), '')::boolean, false);
COMMENT ON FUNCTION qdet.wants_scratch IS 'whether the setting qdet.scratch is on';

CREATE FUNCTION qdet.mark_scratch() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO qdet.scratch_ids VALUES (NEW.id);
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.mark_scratch IS 'trigger: makes a draft a scratch matrix';
REVOKE EXECUTE ON FUNCTION qdet.mark_scratch FROM PUBLIC;

CREATE TRIGGER mark_scratch AFTER INSERT ON qdet.matrices
    FOR EACH ROW WHEN (NEW.name IS NULL AND qdet.wants_scratch()) EXECUTE FUNCTION qdet.mark_scratch();
COMMENT ON TRIGGER mark_scratch ON qdet.matrices IS 'makes a draft a scratch matrix, if qdet.scratch is on';

CREATE FUNCTION qdet.is_scratch(matrix bigint) RETURNS boolean
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN EXISTS (SELECT FROM qdet.scratch_ids WHERE matrix_id = matrix);
END
$$;
COMMENT ON FUNCTION qdet.is_scratch IS 'whether the matrix with this id is a scratch matrix';

-- A matrix has a block at least, and a crash takes them all.
CREATE FUNCTION qdet.is_emptied(matrix bigint) RETURNS boolean
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT qdet.is_scratch(matrix) THEN
        RETURN false;
    ELSIF pg_is_in_recovery() THEN
        RETURN true;
    END IF;
    RETURN NOT EXISTS (SELECT FROM qdet.scratch_blocks WHERE matrix_id = matrix AND first_row = 0);
END
$$;
COMMENT ON FUNCTION qdet.is_emptied IS 'whether this is a scratch matrix whose values this server lacks';

CREATE FUNCTION qdet.require_values(matrix bigint) RETURNS void
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    emptied text := (SELECT name FROM qdet.matrices WHERE id = matrix AND qdet.is_emptied(matrix));
BEGIN
    IF emptied IS NOT NULL AND pg_is_in_recovery() THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('scratch matrix "%s" cannot be read on a standby', emptied),
            HINT = format('Read it on the primary, or run qdet.keep_matrix(%L) there.', emptied);
    ELSIF emptied IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('scratch matrix "%s" was emptied by a crash', emptied),
            DETAIL = 'A failover or a restore without unlogged data has the same effect.',
            HINT = 'Store it again, or drop it. The view qdet.scratch_matrices lists those that were emptied.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.require_values IS 'fails for a scratch matrix whose values this server lacks';

CREATE FUNCTION qdet.scratch_blocks_between(matrix bigint, first_row integer, end_row integer)
RETURNS TABLE (top_row integer, block bytea)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE ROWS 1 SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF qdet.is_scratch(matrix) THEN
        PERFORM qdet.require_values(matrix);
        RETURN QUERY
        SELECT b.first_row, b.block FROM qdet.scratch_blocks b
        WHERE b.matrix_id = matrix AND b.first_row < end_row
          AND b.first_row >= (SELECT max(f.first_row) FROM qdet.scratch_blocks f
                              WHERE f.matrix_id = matrix AND f.first_row <= scratch_blocks_between.first_row);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.scratch_blocks_between IS 'the part of blocks_between() that reads scratch matrices';

CREATE VIEW qdet.scratch_matrices WITH (security_invoker) AS
SELECT m.id, m.owner::text, m.name, qdet.is_emptied(m.id) AS emptied
FROM qdet.matrices m JOIN qdet.scratch_ids s ON s.matrix_id = m.id;
COMMENT ON VIEW qdet.scratch_matrices IS 'the scratch matrices, and whether this server lacks their values';

GRANT SELECT ON qdet.scratch_ids, qdet.scratch_blocks, qdet.scratch_matrices TO PUBLIC;

CREATE FUNCTION qdet.keep_matrix(name text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp SET qdet.scratch = off AS $$
DECLARE
    kept qdet.matrices := (SELECT m FROM qdet.matrices m WHERE m.id = (SELECT qdet.matrix_id(keep_matrix.name)));
    draft bigint;
BEGIN
    IF qdet.is_scratch(kept.id) THEN
        draft := qdet.draft_matrix(kept.rows, kept.cols, kept.sparse);
        INSERT INTO qdet.matrix_upload SELECT draft, block FROM qdet.blocks_between(kept.id, 0, kept.rows);
        PERFORM qdet.publish_matrix(draft, name);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.keep_matrix IS 'replaces a scratch matrix with a copy that survives a crash';
