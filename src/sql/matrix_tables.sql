-- Where matrices are kept. Every matrix is stored by these steps, in one transaction:
--
--     SELECT draft_matrix(1000, 50, false);         a row of "matrices" with no name, say id 7
--     INSERT INTO matrix_upload VALUES (7, ...);    for each block in order; add_block checks it
--     SELECT publish_matrix(7, 'A');                name_matrix checks that all 1000 rows are there
--
-- refuse_draft fails the commit if the last step is missing, so no other session sees part of a matrix.

-- The owner is a name rather than a regrole, so that a dump restores where the role is missing.
CREATE TABLE qdet.matrices (
    id bigserial PRIMARY KEY,
    owner name NOT NULL DEFAULT current_user,
    name text,
    rows integer NOT NULL CHECK (rows > 0),
    cols integer NOT NULL CHECK (cols > 0),
    sparse boolean NOT NULL,
    entries bigint NOT NULL DEFAULT 0,
    UNIQUE (owner, name)
);
COMMENT ON TABLE qdet.matrices IS 'the stored matrices; each owner has names of their own';
COMMENT ON SEQUENCE qdet.matrices_id_seq IS 'ids of matrices';
COMMENT ON COLUMN qdet.matrices.id IS 'stands for the contents, which never change';
COMMENT ON COLUMN qdet.matrices.name IS 'null in a draft, which only its own transaction sees';
COMMENT ON COLUMN qdet.matrices.entries IS 'how many values are stored';

CREATE TABLE qdet.matrix_blocks (
    matrix_id bigint NOT NULL,
    first_row integer NOT NULL,
    rows integer NOT NULL,
    entries integer NOT NULL,
    block bytea NOT NULL,
    PRIMARY KEY (matrix_id, first_row)
);
-- Doubles hardly compress, and trying is slow.
ALTER TABLE qdet.matrix_blocks ALTER block SET STORAGE EXTERNAL;
COMMENT ON TABLE qdet.matrix_blocks IS 'the values of the matrices, in runs of whole rows';
COMMENT ON COLUMN qdet.matrix_blocks.first_row IS 'counted from 0';

-- In place of a foreign key: pg_restore -j loads an extension's tables in any order. The blocks of a matrix
-- that a large result replaces are deleted later: see results.sql.
CREATE FUNCTION qdet.delete_blocks() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM qdet.loose_matrices WHERE id = OLD.id) THEN
        DELETE FROM qdet.matrix_blocks WHERE matrix_id = OLD.id;
        DELETE FROM qdet.scratch_blocks WHERE matrix_id = OLD.id;
        DELETE FROM qdet.scratch_ids WHERE matrix_id = OLD.id;
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.delete_blocks IS 'trigger: blocks go with their matrix';
REVOKE EXECUTE ON FUNCTION qdet.delete_blocks FROM PUBLIC;

CREATE TRIGGER delete_blocks AFTER DELETE ON qdet.matrices
    FOR EACH ROW EXECUTE FUNCTION qdet.delete_blocks();
COMMENT ON TRIGGER delete_blocks ON qdet.matrices IS 'blocks go with their matrix';

SELECT pg_catalog.pg_extension_config_dump('qdet.matrices', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.matrices_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.matrix_blocks', 'WHERE matrix_id IN (SELECT id FROM qdet.matrices)');

ALTER TABLE qdet.matrices ENABLE ROW LEVEL SECURITY;
CREATE POLICY owner ON qdet.matrices USING (owner = current_user);
COMMENT ON POLICY owner ON qdet.matrices IS 'a matrix is its owner''s to read, rename and drop';
CREATE POLICY executor ON qdet.matrices FOR SELECT USING ((SELECT qdet.is_executor()));
COMMENT ON POLICY executor ON qdet.matrices IS 'executors read every matrix';

ALTER TABLE qdet.matrix_blocks ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.matrix_blocks FOR SELECT
    USING (EXISTS (SELECT FROM qdet.matrices m WHERE m.id = matrix_id));
COMMENT ON POLICY reader ON qdet.matrix_blocks IS 'a block is visible with its matrix';

GRANT SELECT ON qdet.matrices, qdet.matrices_id_seq, qdet.matrix_blocks TO PUBLIC;

CREATE FUNCTION qdet.matrix_id(name text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    found_id bigint := (SELECT m.id FROM qdet.matrices m
                        WHERE m.owner = current_user AND m.name = matrix_id.name);
BEGIN
    IF found_id IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('matrix "%s" does not exist', name),
            HINT = 'The table qdet.matrices lists your matrices.';
    END IF;
    RETURN found_id;
END
$$;
COMMENT ON FUNCTION qdet.matrix_id IS 'the id of the current role''s matrix with this name, or an error';

-- A block's version changes whenever it is written.
CREATE FUNCTION qdet.block_list(matrix bigint)
RETURNS TABLE (first_row integer, rows integer, entries integer, version xid)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT qdet.is_scratch(matrix) THEN
        RETURN QUERY SELECT b.first_row, b.rows, b.entries, b.xmin FROM qdet.matrix_blocks b
                     WHERE b.matrix_id = matrix;
    ELSE
        PERFORM qdet.require_values(matrix);
        RETURN QUERY SELECT b.first_row, b.rows, b.entries, b.xmin FROM qdet.scratch_blocks b
                     WHERE b.matrix_id = matrix;
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.block_list IS 'a row for each block of a matrix, without its values';

CREATE FUNCTION qdet.insert_block(matrix bigint, first_row integer, rows integer, entries integer, block bytea)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF qdet.is_scratch(matrix) THEN
        INSERT INTO qdet.scratch_blocks VALUES (matrix, first_row, rows, entries, block);
    ELSE
        INSERT INTO qdet.matrix_blocks VALUES (matrix, first_row, rows, entries, block);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.insert_block IS 'puts a checked block into the table that holds its matrix';
REVOKE EXECUTE ON FUNCTION qdet.insert_block FROM PUBLIC;

CREATE FUNCTION qdet.draft_matrix(rows integer, cols integer, sparse boolean) RETURNS bigint
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    draft bigint;
BEGIN
    IF NOT has_table_privilege('qdet.matrix_upload', 'INSERT') THEN
        RAISE insufficient_privilege USING MESSAGE = 'permission denied to store a matrix',
            HINT = format('Have the administrator run qdet.grant_editor(%L).', current_user);
    END IF;
    SET CONSTRAINTS qdet.refuse_draft DEFERRED;
    INSERT INTO qdet.matrices (rows, cols, sparse) VALUES (rows, cols, sparse) RETURNING id INTO draft;
    RETURN draft;
END
$$;
COMMENT ON FUNCTION qdet.draft_matrix IS 'starts a matrix, for matrix_upload and publish_matrix()';

CREATE FUNCTION qdet.refuse_draft() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF EXISTS (SELECT FROM qdet.matrices WHERE id = NEW.id AND name IS NULL) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = 'a draft matrix was not published',
            HINT = 'Call qdet.publish_matrix() in the transaction that made the draft.';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.refuse_draft IS 'trigger: keeps a draft from being committed';

CREATE CONSTRAINT TRIGGER refuse_draft AFTER INSERT ON qdet.matrices INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.name IS NULL) EXECUTE FUNCTION qdet.refuse_draft();
COMMENT ON TRIGGER refuse_draft ON qdet.matrices IS 'keeps a draft from being committed';

CREATE FUNCTION qdet.block_shape(block bytea, OUT rows integer, OUT cols integer, OUT sparse boolean,
                                 OUT entries integer)
    AS 'MODULE_PATHNAME', 'qdet_block_shape' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.block_shape IS 'checks a block of a matrix, and tells what it holds';

-- A view, because COPY refuses a table with row security.
CREATE VIEW qdet.matrix_upload AS SELECT NULL::bigint AS matrix_id, NULL::bytea AS block WHERE false;
COMMENT ON VIEW qdet.matrix_upload IS 'takes the blocks of a draft matrix, in order, by INSERT or COPY';

-- No draft is ever committed, so one that can be seen here is the caller's own.
CREATE FUNCTION qdet.add_block() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_sort = off AS $$
DECLARE
    shape record := qdet.block_shape(NEW.block);
    filled integer := coalesce(
        (SELECT first_row + rows FROM qdet.matrix_blocks
         WHERE matrix_id = NEW.matrix_id ORDER BY first_row DESC LIMIT 1),
        (SELECT first_row + rows FROM qdet.scratch_blocks
         WHERE matrix_id = NEW.matrix_id ORDER BY first_row DESC LIMIT 1), 0);
BEGIN
    PERFORM FROM qdet.matrices m
    WHERE m.id = NEW.matrix_id AND m.name IS NULL
      AND m.cols = shape.cols AND m.sparse = shape.sparse AND m.rows - filled >= shape.rows;
    IF NOT FOUND THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('block does not continue a draft matrix with id %s', NEW.matrix_id),
            HINT = 'Call qdet.draft_matrix() in this transaction, with the shape of the blocks.';
    END IF;
    PERFORM qdet.insert_block(NEW.matrix_id, filled, shape.rows, shape.entries, NEW.block);
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.add_block IS 'trigger: checks a block and adds it to its draft';

CREATE TRIGGER add_block INSTEAD OF INSERT ON qdet.matrix_upload
    FOR EACH ROW EXECUTE FUNCTION qdet.add_block();
COMMENT ON TRIGGER add_block ON qdet.matrix_upload IS 'checks a block and adds it to its draft';

CREATE FUNCTION qdet.name_matrix() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    filled bigint;
BEGIN
    IF NEW.name IS NULL OR length(NEW.name) NOT BETWEEN 1 AND 200 THEN
        RAISE invalid_name USING MESSAGE = 'the name of a matrix must have 1 to 200 characters';
    END IF;
    SELECT coalesce(sum(rows), 0), sum(entries) INTO filled, NEW.entries FROM qdet.block_list(OLD.id);
    IF filled <> NEW.rows THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('matrix "%s" has only %s of its %s rows', NEW.name, filled, NEW.rows);
    END IF;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.name_matrix IS 'trigger: lets only a complete matrix take a name';

CREATE TRIGGER name_matrix BEFORE UPDATE OF name ON qdet.matrices
    FOR EACH ROW EXECUTE FUNCTION qdet.name_matrix();
COMMENT ON TRIGGER name_matrix ON qdet.matrices IS 'lets only a complete matrix take a name';

REVOKE EXECUTE ON FUNCTION qdet.refuse_draft, qdet.add_block, qdet.name_matrix FROM PUBLIC;

-- It has the caller's rights. Editors publish for themselves. Executors cannot update the table, so
-- theirs are published by the queue's functions, which know whose job it is.
CREATE FUNCTION qdet.publish_matrix(draft bigint, name text, owner name = current_user) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    LOOP
        DELETE FROM qdet.matrices m WHERE m.owner = publish_matrix.owner AND m.name = publish_matrix.name;
        BEGIN
            UPDATE qdet.matrices m SET name = publish_matrix.name, owner = publish_matrix.owner
            WHERE m.id = draft AND m.name IS NULL;
            EXIT;
        EXCEPTION WHEN unique_violation THEN
            -- Another transaction took the name meanwhile. The later one wins, if it can see that.
            IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
                RAISE serialization_failure USING HINT = 'Run the transaction again.',
                    MESSAGE = format('matrix "%s" was stored by a concurrent transaction', name);
            END IF;
        END;
    END LOOP;
    IF NOT FOUND THEN
        RAISE undefined_object USING MESSAGE = format('there is no draft matrix with id %s', draft);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.publish_matrix IS 'names a complete draft, in place of any matrix of that name';
