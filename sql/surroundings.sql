\set ECHO none
\i ../../test/regress.psql
-- Every function and view answers alike whatever the search_path, and as its labels promise.
SET LOCAL client_min_messages = error;
TRUNCATE jobs, job_determinants RESTART IDENTITY;
CREATE ROLE regress_editor;
CREATE ROLE regress_worker;

-- An argument for each parameter: by function and name, by name, or else by type.
CREATE TABLE samples (key text, value text);
INSERT INTO samples VALUES
    ('determinant', 'y = a / 3 + b + 0.30000000000000004 when a < b'),
    ('program', 'double dot(int n, double *a) { return n * a[0] * a[1]; }'),
    ('text', 'dot'), ('bigint', '1'), ('integer', '1'), ('double precision', '1'), ('boolean', 'f'),
    ('xid', '3'), ('json', '{}'), ('jsonb', '{"n": 4}'), ('bytea', 'x'), ('integer[]', '{1, 2}'),
    ('bigint[]', '{1}'), ('text[]', '{dot, dot, dot, dot}'), ('double precision[]', '{1, 4, 9, 16}'),
    ('jsonb[]', '{"{\"n\": 1}", "{\"n\": 2}", "{\"n\": 3}", "{\"n\": 4}"}'),
    ('inputs', '{"a": 1, "b": 2}'), ('metric', 'work'), ('problem', 'sums'), ('source', 'y = x'),
    ('branches', 'split'), ('kernel', 'matmul'), ('args', '{"a": "dot", "b": "dot"}'),
    ('query', 'VALUES (1, 1, 1)'), ('encoding', 'utf8'), ('plot.x', 'n'), ('plot_fits.x', 'n'),
    ('determinant.', 'y = x'), ('program.', :'dot'), ('runs', '{1, 1, 1}'),
    ('plot_times.series', '{dot}'), ('winners', '{dot}'), ('metrics', '{work}'),
    ('stored_measures', array_fill(1, '{4, 6}')::text);

CREATE VIEW arguments AS
SELECT p.oid AS function, place,
       format('%I.%I', typnamespace::regnamespace, typname) AS type,
       (SELECT value FROM samples,
               array_position(ARRAY[concat(proname, '.', proargnames[place]), proargnames[place],
                                    format_type(t.oid, NULL)], key) AS fit
        WHERE fit > 0 ORDER BY fit LIMIT 1)
FROM pg_proc p, unnest(proargtypes) WITH ORDINALITY a (type, place) JOIN pg_type t ON t.oid = a.type;

CREATE FUNCTION call_of(called oid, null_place bigint = NULL) RETURNS text RETURN (
    SELECT format('SELECT ARRAY(SELECT qdet.%I(%s)::pg_catalog.text)', proname, (
        SELECT string_agg(format('%L::%s', CASE WHEN place = null_place THEN NULL ELSE value END, type),
                          ', ' ORDER BY place)
        FROM arguments WHERE function = called))
    FROM pg_proc WHERE oid = called);

CREATE FUNCTION answer(statement text) RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
    result pg_catalog.text;
BEGIN
    EXECUTE statement INTO result;
    RETURN result;
END
$$;

-- A schema that shadows each built-in operator and each function that the extension names, and a
-- temporary table for each type and table.
\set script `cat ../../qdet--*.sql`
CREATE SCHEMA hostile;
GRANT USAGE ON SCHEMA hostile TO PUBLIC;
CREATE TABLE words AS SELECT DISTINCT regexp_split_to_table(:'script', '\W+') AS word;
SET LOCAL check_function_bodies = off;
DO $$
DECLARE
    trap CONSTANT text := 'LANGUAGE plpgsql AS $b$BEGIN RAISE ''diverted''; END$b$';
    statement text;
BEGIN
    FOR statement IN
        SELECT format('CREATE FUNCTION hostile.%I(%s) RETURNS text %s', proname, oidvectortypes(proargtypes), trap)
        FROM pg_proc WHERE pronamespace IN ('pg_catalog'::regnamespace, 'qdet'::regnamespace)
          AND (proname IN (TABLE words) OR oid IN (SELECT oprcode FROM pg_operator))
          AND NOT proargtypes::oid[] && '{internal, cstring, "\"any\""}'::regtype[]::oid[]
        UNION ALL
        SELECT format('CREATE OPERATOR hostile.%s (%s RIGHTARG = %s, FUNCTION = hostile.%I)', oprname,
                      'LEFTARG = ' || nullif(oprleft, 0)::regtype || ',', oprright::regtype, proname)
        FROM pg_operator JOIN pg_proc p ON p.oid = oprcode
    LOOP
        EXECUTE statement;
    END LOOP;
END
$$;
SELECT string_agg(DISTINCT format('CREATE TEMP TABLE %I ()', typname), '; ') AS shadows
FROM pg_type WHERE typname IN (TABLE words) \gset
:shadows;
SET LOCAL search_path = hostile, pg_catalog;
SELECT 1 + 1;
SELECT pg_catalog.pg_typeof(NULL::text) OPERATOR(pg_catalog.=) 'pg_temp.text'::pg_catalog.regtype AS shadowed;

-- What writes.
SELECT qdet.grant_editor('regress_editor'), qdet.grant_executor('regress_worker');
SET LOCAL ROLE regress_editor;
SELECT qdet.load_library() OPERATOR(pg_catalog.>) 0 AS loaded;
DELETE FROM qdet.algorithms;
INSERT INTO qdet.algorithms (name, problem, program) VALUES ('dot', 'sums', :'dot');
UPDATE qdet.algorithms SET branches = 'split';
SELECT height FROM qdet.study('dot', '{"n": [1, 2, 3, 4, 5]}');
INSERT INTO qdet.traces (algorithm, params, rank, ranks, height, width, work, finished, whole)
VALUES ('dot', '{"n": 4}', 1, 2, 0, 0, 0, true, true);
SELECT qdet.store_matrix('dot', '{3}'), qdet.random_matrix('r', 2, 2);
SELECT qdet.drop_matrix('r'), qdet.import_matrix('r', qdet.export_matrix('dot')),
       qdet.matrix_from_query('r', 'VALUES (1, 1, 2)');
SELECT qdet.submit('y = x', '{"x": 1}'), qdet.submit_batch('y = x', 'dot', 'out'),
       qdet.submit_kernel('matmul', '{"a": "dot", "b": "r"}', 'out'), qdet.submit_scaling(1);
SET LOCAL ROLE regress_worker;
SELECT qdet.renew_lease(id, token, 0.5), qdet.release_job(id, token) FROM qdet.claim_job('me', '1 h');
SELECT qdet.finish_job(id, token, '{}', NULL, 1, 1, 0.5, 1, 1) FROM qdet.claim_job('me', '1 h');
SELECT qdet.fail_job(id, token, 'no') FROM qdet.claim_job('me', '1 h');
SET LOCAL ROLE regress_editor;
SELECT qdet.cancel(3), state FROM qdet.wait(1);
DELETE FROM qdet.jobs WHERE id OPERATOR(pg_catalog.=) 3;
RESET ROLE;

-- What reads. answer() is stable, so a function that wrote would fail in it.
SET LOCAL search_path = public, qdet, pg_temp;
INSERT INTO samples SELECT 'block', block FROM matrix_blocks WHERE matrix_id IN (
    SELECT id FROM matrices WHERE owner = 'regress_editor' AND name = 'dot');
UPDATE samples SET value = (SELECT array_agg(id) FROM algorithms) WHERE key = 'bigint[]';
CREATE TABLE calls AS
SELECT proname AS name, provolatile = 'i' AS is_immutable, proparallel = 's' AS is_parallel,
       call_of(oid) AS statement, NULL AS first_answer
FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace AND provolatile <> 'v' AND prokind = 'f'
  AND NOT proargtypes::oid[] && '{internal, cstring}'::regtype[]::oid[]
  AND has_function_privilege('public', oid, 'EXECUTE')
UNION ALL
SELECT relname, false, true, format('SELECT ARRAY(SELECT v FROM qdet.%I v ORDER BY v::pg_catalog.text)', relname), NULL
FROM pg_class WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'v'
  AND has_table_privilege('public', oid, 'SELECT');
GRANT ALL ON calls TO regress_editor;
SET LOCAL ROLE regress_editor;
SET LOCAL search_path = hostile, pg_catalog;
UPDATE public.calls SET first_answer = public.answer(statement);
SET LOCAL search_path = '';
SELECT count(*) > 70 AS many, array_agg(name) FILTER (WHERE public.answer(statement) <> first_answer) AS differ
FROM public.calls;
SET LOCAL search_path = public, qdet, pg_temp;

-- No setting changes what an immutable function gives.
SET LOCAL client_encoding = 'LATIN1';
SET LOCAL DateStyle = 'German';
SET LOCAL TimeZone = 'Asia/Yekaterinburg';
SET LOCAL standard_conforming_strings = off;
SET LOCAL qdet.max_operations = 1000;
SELECT name AS not_immutable FROM calls WHERE is_immutable AND answer(statement) <> first_answer;

-- A worker gives what the leader does. The one row shows that there was a worker.
INSERT INTO calls VALUES ('pg_backend_pid', false, true, 'SELECT pg_backend_pid()');
UPDATE calls SET first_answer = answer(statement);
SELECT count(set_config(name, 'on', true)) FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT name AS not_parallel_safe FROM calls WHERE is_parallel AND answer(statement) <> first_answer;
RESET ROLE;
RESET standard_conforming_strings;

-- A C function that is not strict copes with each null.
SELECT proname,
       string_agg(substring(error_of(call_of(oid, place)) FROM '^(no error|.{5})'), ', ' ORDER BY place) AS each
FROM pg_proc, generate_series(1, pronargs) place
WHERE pronamespace = 'qdet'::regnamespace AND probin IS NOT NULL AND NOT proisstrict
GROUP BY 1 ORDER BY 1;
ROLLBACK;
