-- TRUNCATE fires no row trigger, and its CASCADE follows only foreign keys, which these tables lack.
-- What it left behind would collide with new rows once RESTART IDENTITY hands out the old ids again.

CREATE FUNCTION qdet.truncate_dependents() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dependent regclass;
BEGIN
    FOREACH dependent IN ARRAY TG_ARGV LOOP
        -- One that the same statement names is empty by now, and in use.
        IF pg_relation_size(dependent) > 0 THEN
            EXECUTE format('TRUNCATE %s', dependent);
        END IF;
    END LOOP;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.truncate_dependents IS 'trigger: truncates the tables that its arguments name';

CREATE TRIGGER truncate_dependents AFTER TRUNCATE ON qdet.jobs
    EXECUTE FUNCTION qdet.truncate_dependents('qdet.job_determinants');
COMMENT ON TRIGGER truncate_dependents ON qdet.jobs IS 'determinants go with their jobs';

CREATE TRIGGER truncate_dependents AFTER TRUNCATE ON qdet.matrices
    EXECUTE FUNCTION qdet.truncate_dependents(
        'qdet.matrix_blocks', 'qdet.scratch_blocks', 'qdet.scratch_ids', 'qdet.loose_matrices');
COMMENT ON TRIGGER truncate_dependents ON qdet.matrices IS 'blocks go with their matrices';

-- A job names its matrices by id, and the next to get that id may even be another role's.
CREATE FUNCTION qdet.forget_matrices() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE qdet.jobs SET state = 'failed',
        error = E'a matrix was dropped or replaced after the job was submitted\nHINT: Submit the job again.'
    WHERE matrices <> '{}' AND state IN ('queued', 'running');
    UPDATE qdet.jobs SET matrices = (SELECT jsonb_object_agg(key, NULL::bigint) FROM jsonb_each(matrices))
    WHERE matrices <> '{}';
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.forget_matrices IS 'trigger: no job keeps the id of a truncated matrix';

CREATE TRIGGER forget_matrices AFTER TRUNCATE ON qdet.matrices EXECUTE FUNCTION qdet.forget_matrices();
COMMENT ON TRIGGER forget_matrices ON qdet.matrices IS 'no job keeps the id of a truncated matrix';

-- For a TRUNCATE of one of the lower tables alone. An empty scratch_blocks is as a crash leaves it.
CREATE FUNCTION qdet.drop_strays() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dropped bigint;
BEGIN
    DELETE FROM qdet.matrices
    WHERE NOT EXISTS (SELECT FROM qdet.matrix_blocks WHERE matrix_id = id) AND NOT qdet.is_scratch(id);
    GET DIAGNOSTICS dropped = ROW_COUNT;
    IF dropped > 0 THEN
        RAISE NOTICE 'the matrices that have lost their values (%) are dropped', dropped;
    END IF;

    WITH kept AS (SELECT id FROM qdet.matrices UNION ALL SELECT id FROM qdet.loose_matrices),
         blocks AS (DELETE FROM qdet.matrix_blocks WHERE NOT EXISTS (SELECT FROM kept WHERE id = matrix_id))
    DELETE FROM qdet.scratch_ids WHERE NOT EXISTS (SELECT FROM kept WHERE id = matrix_id);
    DELETE FROM qdet.scratch_blocks b
    WHERE NOT EXISTS (SELECT FROM qdet.scratch_ids s WHERE s.matrix_id = b.matrix_id);
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.drop_strays IS 'trigger: leaves no matrix without blocks, and no block without a matrix';

CREATE TRIGGER drop_strays AFTER TRUNCATE ON qdet.matrix_blocks EXECUTE FUNCTION qdet.drop_strays();
COMMENT ON TRIGGER drop_strays ON qdet.matrix_blocks IS 'a matrix does not outlast its blocks';
CREATE TRIGGER drop_strays AFTER TRUNCATE ON qdet.scratch_ids EXECUTE FUNCTION qdet.drop_strays();
COMMENT ON TRIGGER drop_strays ON qdet.scratch_ids IS 'a scratch matrix does not outlast its mark';
CREATE TRIGGER drop_strays AFTER TRUNCATE ON qdet.loose_matrices EXECUTE FUNCTION qdet.drop_strays();
COMMENT ON TRIGGER drop_strays ON qdet.loose_matrices IS 'blocks do not outlast their loose matrix';

REVOKE EXECUTE ON FUNCTION qdet.truncate_dependents, qdet.forget_matrices, qdet.drop_strays FROM PUBLIC;

-- A foreign key would hold a TRUNCATE to this under session_replication_role too.
ALTER TABLE qdet.jobs ENABLE ALWAYS TRIGGER truncate_dependents;
ALTER TABLE qdet.matrices ENABLE ALWAYS TRIGGER truncate_dependents, ENABLE ALWAYS TRIGGER forget_matrices;
