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

-- Views suit BI tools.
SELECT relname, attname AS of_our_type
FROM pg_class c JOIN pg_attribute ON attrelid = c.oid JOIN pg_type t ON t.oid = atttypid
WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'v' AND typnamespace = relnamespace;

SET LOCAL search_path = '';
INSERT INTO qdet.algorithms (name, program) VALUES ('dot', :'dot');
SELECT height FROM qdet.study('dot', '{"n": 3}');
SELECT points, delta_d FROM qdet.compare('dot', 'dot');
ROLLBACK;
