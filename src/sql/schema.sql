\echo Use "CREATE EXTENSION qdet" to load this file. \quit

-- CREATE EXTENSION uses an existing schema "qdet", whoever made it. Its owner could replace our tables
-- and functions, and a function planted there could be called in place of one of ours. So the schema
-- must be closed to all but superusers.
SET LOCAL search_path = pg_catalog, pg_temp;
DO $$
DECLARE
    stranger name := (
        SELECT coalesce(rolname, 'PUBLIC') FROM (
            SELECT nspowner FROM pg_namespace WHERE nspname = 'qdet'
            UNION SELECT grantee FROM pg_namespace, aclexplode(nspacl)
                  WHERE nspname = 'qdet' AND privilege_type = 'CREATE'
            UNION SELECT proowner FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace
        ) holders (id) LEFT JOIN pg_roles ON oid = id
        WHERE rolsuper IS NOT TRUE ORDER BY 1 LIMIT 1);
BEGIN
    IF stranger IS NOT NULL THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('schema "qdet" is open to "%s", which is not a superuser', stranger),
            DETAIL = 'That role owns the schema or a function in it, or may create objects there.',
            HINT = 'Rename or drop the schema, and create the extension again.';
    END IF;
END
$$;

COMMENT ON SCHEMA qdet IS 'Q-determinants: how parallel an algorithm is';
GRANT USAGE ON SCHEMA qdet TO PUBLIC;
