\set VERBOSITY terse
\pset format unaligned
\pset tuples_only on
TRUNCATE qdet.jobs, qdet.job_determinants RESTART IDENTITY;
CREATE ROLE regress_ann;
CREATE ROLE regress_bob;
CREATE ROLE regress_worker;
CREATE ROLE regress_nobody;
SELECT qdet.grant_editor('regress_ann'), qdet.grant_editor('regress_bob'),
       qdet.grant_executor('regress_worker');

-- Objects that would divert any name that is looked up carelessly.
CREATE SCHEMA hostile;
GRANT USAGE ON SCHEMA hostile TO PUBLIC;
CREATE FUNCTION hostile.clock_timestamp() RETURNS timestamptz LANGUAGE sql AS 'SELECT to_timestamp(1 / 0)';
CREATE FUNCTION hostile.gen_random_uuid() RETURNS uuid LANGUAGE sql AS 'SELECT (1 / 0)::text::uuid';
CREATE FUNCTION hostile.equal(uuid, uuid) RETURNS bool RETURN true;
CREATE OPERATOR hostile.= (LEFTARG = uuid, RIGHTARG = uuid, FUNCTION = hostile.equal);
CREATE TEMP TABLE jobs ();
SET search_path = pg_temp, hostile, pg_catalog;

SET ROLE regress_ann;
SELECT qdet.store_matrix('secret', '{1}');
SELECT qdet.matrix_id('secret') AS secret \gset
SELECT qdet.submit_batch('y = x', 'secret', 'out'), qdet.submit('y = x', '{"x": 2}');

-- A role with no grant sees nothing and can do nothing.
SET ROLE regress_nobody;
SELECT (SELECT count(*) FROM qdet.jobs), (SELECT count(*) FROM qdet.job_status),
       (SELECT count(*) FROM qdet.job_determinants);
SELECT qdet.submit('y = 1', '{}');
SELECT qdet.cancel(1);
SELECT qdet.wait(1, '0');
SELECT qdet.claim_job('me', '1 s');

-- An editor can neither see, stop nor forge another's job, nor use another's matrix.
SET ROLE regress_bob;
SELECT (SELECT count(*) FROM qdet.jobs), (SELECT count(*) FROM qdet.job_status),
       (SELECT count(*) FROM qdet.job_determinants);
SELECT qdet.cancel(1);
SELECT qdet.wait(1, '0');
UPDATE qdet.jobs SET state = 'cancelled';
DELETE FROM qdet.jobs;
TRUNCATE qdet.jobs CASCADE;
INSERT INTO qdet.jobs (kind, owner) VALUES ('instance', 'regress_ann');
INSERT INTO qdet.job_determinants VALUES (1, 'y = 1');
CREATE TEMP TABLE decoy AS SELECT 1::bigint AS id;
CREATE TRIGGER t AFTER DELETE ON decoy FOR EACH ROW EXECUTE FUNCTION qdet.delete_job_determinant();
CREATE TRIGGER t AFTER DELETE ON decoy FOR EACH ROW EXECUTE FUNCTION qdet.delete_blocks();
DROP TABLE decoy;
SELECT qdet.submit_batch('y = x', 'secret', 'copy');
SELECT qdet.enqueue('batch', 1, 1, 'y = x', matrices => jsonb_build_object('instances', :secret));
SELECT qdet.enqueue('batch', 1, 1, 'y = x', matrices => jsonb_build_object('instances', :secret + 1));
SELECT qdet.enqueue('batch', 1, 1, 'y = x', matrices => jsonb_build_object('instances', ' ' || :secret));

-- Nor may the owner do an executor's part.
SET ROLE regress_ann;
SELECT id, state FROM qdet.job_status ORDER BY id;
INSERT INTO qdet.jobs (kind, state) VALUES ('instance', 'done');
UPDATE qdet.jobs SET state = 'done';
UPDATE qdet.jobs SET result = '{}';
UPDATE qdet.job_status SET result = '{}';
UPDATE qdet.jobs SET matrices = '{}';
UPDATE qdet.job_determinants SET determinant = 'y = 1';
\set forged '''00000000-0000-0000-0000-000000000000'''
SELECT qdet.claim_job('me', '1 s');
SELECT qdet.lock_attempt(1, :forged);
SELECT qdet.renew_lease(1, :forged, 0);
SELECT qdet.release_job(1, :forged);
SELECT qdet.finish_job(1, :forged, '{}', NULL, 1, 1, 0, 1, 1);
SELECT qdet.fail_job(1, :forged, 'no');

-- An executor sees all jobs, and writes only through its functions.
SET ROLE regress_worker;
SELECT (SELECT count(*) FROM qdet.job_status), (SELECT count(*) FROM qdet.job_determinants);
SELECT qdet.submit('y = 1', '{}');
SELECT qdet.cancel(1);
UPDATE qdet.jobs SET result = '{}';
DELETE FROM qdet.jobs;

-- A live lease holds a job, and a lapsed one does not.
SELECT token AS first FROM qdet.claim_job('one', '50 ms') \gset
SELECT pg_sleep(0.06);
SELECT token AS second FROM qdet.claim_job('two', '1 hour') \gset
SELECT token AS other FROM qdet.claim_job('three', '1 hour') \gset
SELECT count(*) FROM qdet.claim_job('four', '1 hour');
SELECT id, state, attempts, lost_attempts, executor FROM qdet.jobs ORDER BY id;

-- Only the running attempt's token does anything.
SELECT qdet.renew_lease(1, token, 0.9), qdet.release_job(1, token), qdet.fail_job(1, token, 'no'),
       qdet.finish_job(1, token, '{}', NULL, 1, 1, 0, 1, 1)
FROM unnest(ARRAY[:'first', :'other', :forged, NULL]::uuid[]) token;
SELECT qdet.renew_lease(1, :'second', 0.5);
SELECT state, progress, result FROM qdet.job_status WHERE id = 1;

-- The result and the state go together, and a stored matrix cannot be passed off as the result.
\set VERBOSITY sqlstate
SELECT qdet.finish_job(1, :'second', '{}', :secret, 1, 1, 0, 1, 1);
\set VERBOSITY terse
BEGIN;
SELECT qdet.draft_matrix(1, 1, false) AS draft \gset
INSERT INTO qdet.matrix_upload SELECT :draft, block FROM qdet.matrix_blocks WHERE matrix_id = :secret;
SELECT qdet.finish_job(1, :'second', '{"rows": 1}', :draft, 2, 3, 0.5, 4, 5);
COMMIT;
SELECT qdet.finish_job(1, :'second', '{}', NULL, 1, 1, 0, 1, 1);
SET ROLE regress_ann;
SELECT state, progress, result, ranks, threads, compute_seconds, levels, operations,
       qdet.matrix_array(result_matrix)
FROM qdet.wait(1);

-- A cancel voids the token, and a finished job stays finished.
SELECT qdet.cancel(1), qdet.cancel(2);
UPDATE qdet.jobs SET state = 'queued';
SET ROLE regress_worker;
SELECT qdet.renew_lease(2, :'other', 0), qdet.finish_job(2, :'other', '{}', NULL, 1, 1, 0, 1, 1);
SELECT id, state FROM qdet.job_status ORDER BY id;

-- Attempts are bounded, whether lost or handed back.
RESET ROLE;
SELECT qdet.submit('y = 1', '{}') AS lost, qdet.submit('y = 2', '{}') AS stopped \gset
SELECT count(qdet.release_job(id, token, CASE id WHEN :lost THEN 'of a fault' END))
FROM generate_series(1, 30) i, qdet.claim_job('number ' || i, '1 hour');
SELECT state, attempts, error FROM qdet.job_status WHERE id >= :lost ORDER BY id;

-- Being an executor too gives an editor no say over others' jobs.
SELECT qdet.submit('y = 1', '{}') AS job \gset
SELECT qdet.grant_executor('regress_bob');
SET ROLE regress_bob;
SELECT qdet.cancel(:job);
DELETE FROM qdet.jobs;
INSERT INTO qdet.job_determinants VALUES (:job, 'y = 1');
SELECT qdet.enqueue('batch', 1, 1, 'y = x', matrices => jsonb_build_object('instances', :secret));

-- The owner may delete jobs.
SET ROLE regress_ann;
DELETE FROM qdet.jobs;
RESET ROLE;
SELECT (SELECT count(*) FROM qdet.jobs), (SELECT count(*) FROM qdet.job_determinants);

-- The revokes leave no privilege behind, or the roles could not be dropped.
SELECT qdet.revoke_editor('regress_ann'), qdet.revoke_editor('regress_bob'),
       qdet.revoke_executor('regress_bob'), qdet.revoke_executor('regress_worker');
DROP ROLE regress_ann, regress_bob, regress_worker, regress_nobody;
SET client_min_messages = warning;
DROP SCHEMA hostile CASCADE;
DELETE FROM qdet.matrices WHERE owner = 'regress_ann';
TRUNCATE qdet.jobs, qdet.job_determinants RESTART IDENTITY;
