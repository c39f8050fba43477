-- Who may write. These run with the caller's rights, so only the extension's owner can use them.

-- The part is 'editor', 'author' or 'executor'; 'both' stands for the first and the last. Parts share
-- privileges, so after revoking one, those that the role still has are granted again.
CREATE FUNCTION qdet.set_rights(role name, part text, granted boolean) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    role_id oid := coalesce((SELECT oid FROM pg_roles WHERE rolname = role), 0); -- 0 is PUBLIC
    other_parts text[] := ARRAY(
        SELECT marks.part FROM (
            SELECT 'editor', relacl, 'DELETE' FROM pg_class WHERE oid = 'qdet.matrices'::regclass
            UNION ALL SELECT 'author', proacl, 'EXECUTE' FROM pg_proc WHERE oid = 'qdet.author_mark'::regproc
            UNION ALL SELECT 'executor', proacl, 'EXECUTE' FROM pg_proc WHERE oid = 'qdet.executor_mark'::regproc
        ) marks (part, acl, mark), aclexplode(acl)
        WHERE grantee = role_id AND privilege_type = mark AND marks.part <> set_rights.part);
    grants boolean;
    privilege text;
BEGIN
    FOR grants, privilege IN
        SELECT step.grants, rights.privilege FROM (VALUES
            ('editor', 'INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants'),
            ('editor', 'INSERT, UPDATE, DELETE ON qdet.traces'),
            ('editor', 'USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq'),
            ('editor', 'UPDATE (name, owner), DELETE ON qdet.matrices'),
            ('editor', 'INSERT (kind, args, inputs, matrices, result_matrix, digest, max_ranks, '
                       'max_threads), UPDATE (state), DELETE ON qdet.jobs'),
            ('editor', 'INSERT ON qdet.job_determinants'),
            ('editor', 'USAGE ON qdet.jobs_id_seq'),
            ('author', 'INSERT (name, description, problem, method, program, branches, entry), '
                       'UPDATE (name, description, problem, method, program, branches, entry), '
                       'DELETE ON qdet.algorithms'),
            ('author', 'INSERT (algorithm_id, params, determinant), '
                       'UPDATE (algorithm_id, params, determinant), DELETE ON qdet.determinants'),
            ('author', 'INSERT, UPDATE, DELETE ON qdet.traces'),
            ('author', 'USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq'),
            ('author', 'EXECUTE ON FUNCTION qdet.author_mark'),
            ('both', 'INSERT (rows, cols, sparse) ON qdet.matrices'),
            ('both', 'USAGE ON qdet.matrices_id_seq'),
            ('both', 'INSERT ON qdet.matrix_upload'),
            ('executor', 'INSERT ON qdet.result_upload'),
            ('executor', 'EXECUTE ON FUNCTION qdet.reserve_result, qdet.adopt_result, qdet.sweep_blocks'),
            ('executor', 'EXECUTE ON FUNCTION qdet.executor_mark, qdet.claim_job, qdet.renew_lease, '
                         'qdet.release_job, qdet.finish_job, qdet.fail_job')
        ) rights (holder, privilege),
        (SELECT granted, ARRAY[part] UNION ALL SELECT true, other_parts WHERE NOT granted) step (grants, holders)
        WHERE holder = ANY (holders) OR (holder = 'both' AND holders && '{editor, executor}')
        ORDER BY step.grants
    LOOP
        EXECUTE format(CASE WHEN grants THEN 'GRANT %s TO %I' ELSE 'REVOKE %s FROM %I' END,
                       privilege, role);
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.set_rights IS 'grants or revokes the privileges of an editor, an author or an executor';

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
