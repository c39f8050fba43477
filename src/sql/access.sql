-- Who may write. These run with the caller's rights, so only the extension's owner can use them.

-- The part is 'editor' or 'executor'. A role may be both, so revoking one part keeps the privileges
-- that both need while the role still has the other.
CREATE FUNCTION qdet.set_rights(role name, part text, granted boolean) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    role_id oid := coalesce((SELECT oid FROM pg_roles WHERE rolname = role), 0); -- 0 is PUBLIC
    keeps_other_part boolean := CASE part
        WHEN 'editor' THEN EXISTS (
            SELECT FROM pg_proc p, aclexplode(p.proacl) a
            WHERE p.oid = 'qdet.executor_mark'::regproc AND a.grantee = role_id)
        ELSE EXISTS (
            SELECT FROM pg_class c, aclexplode(c.relacl) a
            WHERE c.oid = 'qdet.matrices'::regclass AND a.grantee = role_id
              AND a.privilege_type = 'DELETE')
        END;
    privilege text;
BEGIN
    FOR privilege IN
        SELECT rights.privilege FROM (VALUES
            ('editor', 'INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants'),
            ('editor', 'INSERT, UPDATE, DELETE ON qdet.traces'),
            ('editor', 'USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq'),
            ('editor', 'UPDATE (name, owner), DELETE ON qdet.matrices'),
            ('editor', 'INSERT (kind, args, inputs, matrices, result_matrix, digest, max_ranks, '
                       'max_threads), UPDATE (state), DELETE ON qdet.jobs'),
            ('editor', 'INSERT ON qdet.job_determinants'),
            ('editor', 'USAGE ON qdet.jobs_id_seq'),
            ('both', 'INSERT (rows, cols, sparse) ON qdet.matrices'),
            ('both', 'USAGE ON qdet.matrices_id_seq'),
            ('both', 'INSERT ON qdet.matrix_upload'),
            ('executor', 'EXECUTE ON FUNCTION qdet.executor_mark, qdet.claim_job, qdet.renew_lease, '
                         'qdet.release_job, qdet.finish_job, qdet.fail_job')
        ) rights (holder, privilege)
        WHERE holder = part OR (holder = 'both' AND (granted OR NOT keeps_other_part))
    LOOP
        EXECUTE format(CASE WHEN granted THEN 'GRANT %s TO %I' ELSE 'REVOKE %s FROM %I' END,
                       privilege, role);
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.set_rights IS 'grants or revokes the privileges of an editor or an executor';

CREATE FUNCTION qdet.grant_editor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'editor', true);
COMMENT ON FUNCTION qdet.grant_editor IS 'lets a role write the catalog, store matrices and submit jobs';

CREATE FUNCTION qdet.revoke_editor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'editor', false);
COMMENT ON FUNCTION qdet.revoke_editor IS 'undoes grant_editor()';

CREATE FUNCTION qdet.grant_executor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'executor', true);
COMMENT ON FUNCTION qdet.grant_executor IS 'lets a role work the queue, and so read every job and matrix';

CREATE FUNCTION qdet.revoke_executor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'executor', false);
COMMENT ON FUNCTION qdet.revoke_executor IS 'undoes grant_executor()';

REVOKE EXECUTE ON FUNCTION qdet.set_rights, qdet.grant_editor, qdet.revoke_editor,
    qdet.grant_executor, qdet.revoke_executor FROM PUBLIC;
