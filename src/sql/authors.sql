-- Authors add algorithms, and change only their own. Triggers hold them to that. Row security would
-- pass over the others' rows in silence, and would take COPY and pg_dump of the catalog from editors.

-- As with executors, a privilege tells who is one.
CREATE FUNCTION qdet.author_mark() RETURNS void LANGUAGE sql IMMUTABLE PARALLEL SAFE BEGIN ATOMIC END;
COMMENT ON FUNCTION qdet.author_mark IS 'does nothing; the roles that may call it are the authors';
REVOKE EXECUTE ON FUNCTION qdet.author_mark FROM PUBLIC;

CREATE FUNCTION qdet.is_only_author() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_function_privilege('qdet.author_mark()'::pg_catalog.regprocedure, 'EXECUTE')
   AND NOT pg_catalog.has_table_privilege('qdet.matrices'::pg_catalog.regclass, 'DELETE');
COMMENT ON FUNCTION qdet.is_only_author IS 'whether grant_author() covers the current role, and grant_editor() does not';

-- With no foreign key, since pg_restore -j loads an extension's tables in any order.
CREATE TABLE qdet.algorithm_authors (
    algorithm_id bigint PRIMARY KEY,
    author name NOT NULL
);
COMMENT ON TABLE qdet.algorithm_authors IS 'the role that added an algorithm, if it did so as an author';
SELECT pg_catalog.pg_extension_config_dump('qdet.algorithm_authors', '');
GRANT SELECT ON qdet.algorithm_authors TO PUBLIC;

CREATE FUNCTION qdet.may_add() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_any_column_privilege('qdet.algorithms'::pg_catalog.regclass, 'INSERT');
COMMENT ON FUNCTION qdet.may_add IS 'whether the current role may add an algorithm';

CREATE FUNCTION qdet.may_change(algorithm_id bigint) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_any_column_privilege('qdet.algorithms'::pg_catalog.regclass, 'UPDATE')
   AND (NOT qdet.is_only_author() OR EXISTS (
       SELECT FROM qdet.algorithm_authors a
       WHERE a.algorithm_id = may_change.algorithm_id AND a.author = current_user));
COMMENT ON FUNCTION qdet.may_change IS 'whether the current role may change an algorithm, its determinants and its traces';

CREATE FUNCTION qdet.keep_authors() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'INSERT' THEN
        -- current_user is this function's owner here.
        INSERT INTO qdet.algorithm_authors
        VALUES (NEW.id, coalesce(nullif(current_setting('role'), 'none'), session_user))
        ON CONFLICT (algorithm_id) DO UPDATE SET author = excluded.author;
    ELSIF TG_OP = 'UPDATE' THEN
        UPDATE qdet.algorithm_authors SET algorithm_id = NEW.id WHERE algorithm_id = OLD.id;
    ELSE
        DELETE FROM qdet.algorithm_authors WHERE TG_OP = 'TRUNCATE' OR algorithm_id = OLD.id;
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.keep_authors IS 'trigger: keeps qdet.algorithm_authors in step with the algorithms';
REVOKE EXECUTE ON FUNCTION qdet.keep_authors FROM PUBLIC;

CREATE TRIGGER record_author AFTER INSERT ON qdet.algorithms FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.keep_authors();
COMMENT ON TRIGGER record_author ON qdet.algorithms IS 'an algorithm belongs to the author who adds it';

CREATE TRIGGER carry_author AFTER UPDATE OF id OR DELETE ON qdet.algorithms FOR EACH ROW
    EXECUTE FUNCTION qdet.keep_authors();
COMMENT ON TRIGGER carry_author ON qdet.algorithms IS 'the record of its author follows an algorithm';

CREATE TRIGGER truncate_authors AFTER TRUNCATE ON qdet.algorithms EXECUTE FUNCTION qdet.keep_authors();
COMMENT ON TRIGGER truncate_authors ON qdet.algorithms IS 'the records of authors go with all algorithms';

CREATE FUNCTION qdet.confine_author() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    touched bigint[];
    foreign_name text;
BEGIN
    IF TG_TABLE_NAME = 'algorithms' THEN
        touched := ARRAY[OLD.id];
    ELSIF TG_TABLE_NAME = 'determinants' THEN
        touched := ARRAY[OLD.algorithm_id, NEW.algorithm_id];
    ELSE
        -- The name must not pass to another meanwhile, and an author can turn off admit_trace's lock.
        PERFORM FROM qdet.algorithms WHERE name = NEW.algorithm FOR KEY SHARE;
        touched := ARRAY[qdet.algorithm_id(OLD.algorithm), qdet.algorithm_id(NEW.algorithm)];
    END IF;

    -- An algorithm that this snapshot cannot see yet is another's too.
    SELECT coalesce(a.name, id::text) INTO foreign_name
    FROM unnest(touched) t (id) LEFT JOIN qdet.algorithms a USING (id)
    WHERE id IS NOT NULL AND NOT qdet.may_change(id);
    IF FOUND THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('algorithm "%s" is not yours to change', foreign_name),
            DETAIL = 'An author may change only the algorithms that it added.',
            HINT = 'Add a copy under another name, or ask an editor.';
    END IF;
    RETURN CASE TG_OP WHEN 'DELETE' THEN OLD ELSE NEW END;
END
$$;
COMMENT ON FUNCTION qdet.confine_author IS 'trigger: refuses an author''s change to what belongs to another''s algorithm';

CREATE TRIGGER confine_author BEFORE UPDATE OR DELETE ON qdet.algorithms FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.confine_author();
COMMENT ON TRIGGER confine_author ON qdet.algorithms IS 'an author changes only its own';

CREATE TRIGGER confine_author BEFORE INSERT OR UPDATE OR DELETE ON qdet.determinants FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.confine_author();
COMMENT ON TRIGGER confine_author ON qdet.determinants IS 'an author changes only its own';

CREATE TRIGGER confine_author BEFORE INSERT OR UPDATE OR DELETE ON qdet.traces FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.confine_author();
COMMENT ON TRIGGER confine_author ON qdet.traces IS 'an author changes only its own';

CREATE FUNCTION qdet.grant_author(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'author', true);
COMMENT ON FUNCTION qdet.grant_author IS 'lets a role add algorithms, and change only its own';

CREATE FUNCTION qdet.revoke_author(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'author', false);
COMMENT ON FUNCTION qdet.revoke_author IS 'undoes grant_author(); the algorithms stay';

REVOKE EXECUTE ON FUNCTION qdet.grant_author, qdet.revoke_author FROM PUBLIC;
