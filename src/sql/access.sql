-- Who may write. These run with the caller's rights, so only the extension's owner can use them.

CREATE FUNCTION qdet.grant_editor(role name) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('GRANT INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants TO %I', role);
    EXECUTE format('GRANT USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq TO %I', role);
END
$$;
COMMENT ON FUNCTION qdet.grant_editor IS 'lets a role write the catalog';

CREATE FUNCTION qdet.revoke_editor(role name) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('REVOKE INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants FROM %I', role);
    EXECUTE format('REVOKE USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq FROM %I', role);
END
$$;
COMMENT ON FUNCTION qdet.revoke_editor IS 'undoes grant_editor()';

REVOKE EXECUTE ON FUNCTION qdet.grant_editor, qdet.revoke_editor FROM PUBLIC;
