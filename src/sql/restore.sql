-- What a restore needs of the extension.

-- A restore turns row_security off, so that a policy is an error and cannot hide rows in silence. But it
-- refreshes a materialized view with its owner's rights, to whom the policies apply. Any view of an
-- editor's on jobs or matrices would fail, whether it reads them itself or through views and functions.
CREATE FUNCTION qdet.refresh_with_policies() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- Every restore turns this off.
    IF NOT current_setting('check_function_bodies')::boolean THEN
        SET LOCAL row_security = on;
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.refresh_with_policies IS
    'event trigger: a restore fills a materialized view with the rows that its owner may see';

CREATE EVENT TRIGGER qdet_refresh_with_policies ON ddl_command_start
    WHEN TAG IN ('REFRESH MATERIALIZED VIEW') EXECUTE FUNCTION qdet.refresh_with_policies();
ALTER EVENT TRIGGER qdet_refresh_with_policies ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER qdet_refresh_with_policies IS
    'a restore fills a materialized view with the rows that its owner may see';

-- A restore commits table by table, in any order, and may have disabled the triggers. So a job can
-- arrive before its determinant and matrices, which would seem to have been dropped; and its result
-- could take an id that the dump has yet to bring. Two things give a restore away: its sessions, and,
-- between them, sequences that it has not set yet. A job that is younger than the session is not its.
CREATE FUNCTION qdet.awaited_restore(job bigint, submitted_at timestamptz, kind text, matrices jsonb,
                                     result_matrix text) RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dump_statement CONSTANT text :=
        '(^|\n)(COPY qdet\.\S+ \([^)]*\) FROM stdin;|ALTER TABLE qdet\.\S+ (EN|DIS)ABLE TRIGGER ALL'
        '|INSERT INTO qdet\.\S+ (VALUES \([0-9]|\(\w*id,)|SELECT pg_catalog\.setval\(''qdet\.)';
BEGIN
    IF EXISTS (
        SELECT FROM pg_stat_get_activity(NULL) s
        WHERE s.backend_start > submitted_at
          AND CASE WHEN s.application_name = 'pg_restore' THEN true
                   WHEN s.state <> 'idle' OR s.state_change > clock_timestamp() - interval '10 seconds'
                   THEN s.query ~ dump_statement END
          AND s.datid = (SELECT oid FROM pg_database WHERE datname = current_database())
          AND has_table_privilege(s.usesysid, 'qdet.matrix_blocks', 'INSERT')
    ) THEN
        RETURN 'a restore is under way';
    ELSIF result_matrix IS NOT NULL AND (SELECT max(id) FROM qdet.matrices)
                                        >= (SELECT last_value + is_called::int FROM qdet.matrices_id_seq) THEN
        RETURN 'a restore has not yet set the sequence qdet.matrices_id_seq';
    ELSIF job < (SELECT last_value + is_called::int FROM qdet.jobs_id_seq) THEN
        RETURN NULL;
    ELSIF kind <> 'kernel' AND NOT EXISTS (SELECT FROM qdet.job_determinants WHERE job_id = job) OR EXISTS (
        SELECT FROM jsonb_each_text(matrices) named WHERE NOT EXISTS (
            SELECT FROM qdet.matrices m
            WHERE m.id::text = named.value AND m.rows = CASE WHEN NOT qdet.is_emptied(m.id) THEN
                (SELECT sum(b.rows) FROM qdet.block_list(m.id) b) END)
    ) THEN
        RETURN 'a restore has not yet loaded what they read, nor set the sequence qdet.jobs_id_seq';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.awaited_restore IS 'why a job from a restore must not run yet, or null';
REVOKE EXECUTE ON FUNCTION qdet.awaited_restore FROM PUBLIC;
