\set ECHO none
\i ../../test/regress.psql
CREATE VIEW members AS
SELECT classid, objid, pg_describe_object(classid, objid, 0) AS name FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'qdet');
SELECT count(*) > 40 AS has_members FROM members;

-- Everything has a comment, but for the array and row types that the server makes itself.
SELECT name AS uncommented FROM members
WHERE obj_description(objid, classid::regclass::name) IS NULL
  AND NOT EXISTS (SELECT FROM pg_type t WHERE classid = 'pg_type'::regclass AND t.oid = objid
                  AND (typrelid <> 0 OR typcategory = 'A'));
SELECT obj_description('qdet'::regnamespace, 'pg_namespace') IS NOT NULL AS commented;

-- Every table and sequence is dumped.
SELECT relname AS not_dumped FROM pg_class, pg_extension
WHERE extname = 'qdet' AND relnamespace = extnamespace AND relkind IN ('r', 'S')
  AND pg_class.oid <> ALL (extconfig);

-- No function looks its names up in the caller's search_path.
SELECT proname AS unpinned FROM pg_proc JOIN pg_language l ON l.oid = prolang
WHERE pronamespace = 'qdet'::regnamespace AND lanname IN ('sql', 'plpgsql')
  AND prosqlbody IS NULL AND coalesce(proconfig::text, '') NOT LIKE '%search_path=%';

-- What has its owner's rights is closed to the public, and puts temporary objects last.
SELECT proname AS definer, has_function_privilege('public', oid, 'EXECUTE') AS public, proconfig[1]
FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace AND prosecdef ORDER BY 1;

-- The public may only read, and no view reads past a row policy.
SELECT DISTINCT privilege_type AS public_privilege FROM pg_class, aclexplode(relacl)
WHERE relnamespace = 'qdet'::regnamespace AND grantee = 0;
SELECT DISTINCT v.relname AS over_private_rows, v.reloptions
FROM pg_class v JOIN pg_rewrite r ON ev_class = v.oid
JOIN pg_depend ON classid = 'pg_rewrite'::regclass AND objid = r.oid
JOIN pg_class t ON refclassid = 'pg_class'::regclass AND refobjid = t.oid
WHERE v.relnamespace = 'qdet'::regnamespace AND t.relrowsecurity ORDER BY 1;

-- Views suit BI tools.
SELECT relname, attname AS of_our_type
FROM pg_class c JOIN pg_attribute ON attrelid = c.oid JOIN pg_type t ON t.oid = atttypid
WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'v' AND typnamespace = relnamespace;

-- The extension does not go into a schema that another role has had a hand in.
DROP EXTENSION qdet;
CREATE ROLE regress_stranger;
ALTER SCHEMA qdet OWNER TO regress_stranger;
SELECT error_of('CREATE EXTENSION qdet');
ALTER SCHEMA qdet OWNER TO CURRENT_USER;
GRANT CREATE ON SCHEMA qdet TO PUBLIC;
SELECT error_of('CREATE EXTENSION qdet');
SET LOCAL ROLE regress_stranger;
CREATE FUNCTION qdet.format(text, name) RETURNS text RETURN 'planted';
RESET ROLE;
REVOKE CREATE ON SCHEMA qdet FROM PUBLIC;
SELECT error_of('CREATE EXTENSION qdet');
DROP FUNCTION qdet.format;
SELECT error_of('CREATE EXTENSION qdet'), current_setting('search_path');
ROLLBACK;
