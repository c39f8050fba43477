-- The executors' side of the queue. These have the rights of the extension's owner, and only
-- grant_executor() lets a role call them.
--
-- An executor holds a job on a lease, which it must keep renewing. Each attempt at the job has a
-- fencing token, which every later call must show. With a lease of 30 s:
--
--      0 s   A: claim_job               queued -> running, with token a
--      5 s   A: renew_lease(a)          true, and the lease now ends at 35 s. Then A hangs.
--     36 s   B: claim_job               counts A's attempt as lost, and takes the job with token b
--     40 s   A: finish_job(a, ...)      false, and nothing is stored: the token is no longer a
--     50 s   B: finish_job(b, ...)      running -> done, in one commit with the result
--
-- A cancel clears the token too (see end_attempt), which is how renew_lease tells the executor of it.

-- It sets two timeouts to the lease, until the commit. lock_timeout keeps a user's open transaction from
-- stalling this executor, and the other keeps a stalled executor from holding the job's lock for ever.
CREATE FUNCTION qdet.lock_attempt(id bigint, token uuid) RETURNS boolean
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM set_config(timeout, ceil(1000 * extract(epoch FROM j.lease))::text, true)
    FROM qdet.jobs j, unnest('{lock_timeout, idle_in_transaction_session_timeout}'::text[]) timeout
    WHERE j.id = lock_attempt.id AND j.token = lock_attempt.token;

    PERFORM FROM qdet.jobs j WHERE j.id = lock_attempt.id AND j.token = lock_attempt.token
    FOR NO KEY UPDATE;
    RETURN FOUND;
END
$$;
COMMENT ON FUNCTION qdet.lock_attempt IS 'locks a job if this token is still its own';

-- "loss" is why the attempt was lost, or null if its executor was told to stop. A job that kills its
-- executor must not be retried for ever. When one rank dies, mpirun sends the others SIGTERM, which
-- looks like an orderly stop, so attempts of that kind are limited too.
CREATE FUNCTION qdet.release_job(id bigint, token uuid, loss text = NULL) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    max_lost_attempts CONSTANT integer := 3;
    max_attempts CONSTANT integer := 20;
BEGIN
    IF qdet.lock_attempt(id, token) IS NOT TRUE THEN
        RETURN false;
    END IF;

    UPDATE qdet.jobs j SET state = 'queued', lost_attempts = lost_attempts + (loss IS NOT NULL)::int
    WHERE j.id = release_job.id;
    UPDATE qdet.jobs j
    SET state = 'failed',
        error = format('job was given up after %s attempts; the last ended because %s', attempts,
                       coalesce(loss, 'its executor was stopped'))
    WHERE j.id = release_job.id AND (lost_attempts >= max_lost_attempts OR attempts >= max_attempts);
    NOTIFY qdet_jobs;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.release_job IS 'for executors: hands a job back, with the cause if it was lost';

-- The planner settings keep it on the index jobs_pending, whatever the table's statistics say. Like
-- renew_lease, it never waits long for a lock, so an executor can take silence for a lost server.
CREATE FUNCTION qdet.claim_job(executor text, lease interval)
RETURNS TABLE (id bigint, token uuid, kind text, max_ranks integer, max_threads integer)
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_bitmapscan = off SET lock_timeout = '2s' AS $$
DECLARE
    job record;
    awaited text;
BEGIN
    LOOP
        -- No lease could be renewed while the server was down.
        SELECT j.id, j.state, j.token, j.executor INTO job FROM qdet.jobs j
        WHERE j.state IN ('queued', 'running')
          AND (j.state = 'queued'
               OR greatest(j.renewed_at, pg_postmaster_start_time()) + j.lease < clock_timestamp())
          AND qdet.awaited_restore(j.id, j.submitted_at, j.kind, j.matrices, j.result_matrix) IS NULL
        ORDER BY j.id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED;
        EXIT WHEN NOT FOUND OR job.state = 'queued' OR NOT qdet.release_job(
            job.id, job.token, format('executor %s fell silent for longer than its lease', job.executor));
    END LOOP;

    IF job.id IS NULL THEN
        SELECT qdet.awaited_restore(j.id, j.submitted_at, j.kind, j.matrices, j.result_matrix) INTO awaited
        FROM qdet.jobs j WHERE j.state = 'queued' ORDER BY j.id LIMIT 1;
        IF awaited IS NOT NULL THEN
            RAISE WARNING 'jobs are held back, since %', awaited;
        END IF;
    END IF;

    RETURN QUERY
    UPDATE qdet.jobs j
    SET state = 'running', attempts = attempts + 1, token = gen_random_uuid(),
        executor = claim_job.executor, lease = claim_job.lease, renewed_at = clock_timestamp(),
        started_at = clock_timestamp(), error = NULL
    WHERE j.id = job.id
    RETURNING j.id, j.token, j.kind, j.max_ranks, j.max_threads;
END
$$;
COMMENT ON FUNCTION qdet.claim_job IS 'for executors: takes the oldest job that is queued or abandoned';

-- Called ten times a second, to notice a cancel. It writes only when the lease or the progress needs
-- it. It skips a locked row and does not wait, since no other executor can claim that row either.
CREATE FUNCTION qdet.renew_lease(id bigint, token uuid, progress float8) RETURNS boolean
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '2s' AS $$
BEGIN
    UPDATE qdet.jobs SET renewed_at = clock_timestamp(), progress = renew_lease.progress
    WHERE jobs.id = (
        SELECT j.id FROM qdet.jobs j
        WHERE j.id = renew_lease.id AND j.token = renew_lease.token
          AND (j.renewed_at + least(j.lease / 8, '1 second') < clock_timestamp()
               OR abs(j.progress - renew_lease.progress) >= 0.01)
        FOR NO KEY UPDATE SKIP LOCKED);
    RETURN EXISTS (SELECT FROM qdet.jobs j WHERE j.id = renew_lease.id AND j.token = renew_lease.token);
END
$$;
COMMENT ON FUNCTION qdet.renew_lease IS 'for executors: a heartbeat; false if the job is no longer theirs';

CREATE FUNCTION qdet.finish_job(id bigint, token uuid, result jsonb, draft bigint, ranks integer,
                                threads integer, compute_seconds float8, levels bigint,
                                operations bigint) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    job record;
BEGIN
    IF qdet.lock_attempt(id, token) IS NOT TRUE THEN
        RETURN false;
    END IF;

    UPDATE qdet.jobs j
    SET state = 'done', result = finish_job.result, ranks = finish_job.ranks,
        threads = finish_job.threads, compute_seconds = finish_job.compute_seconds,
        levels = finish_job.levels, operations = finish_job.operations
    WHERE j.id = finish_job.id
    RETURNING j.owner, j.result_matrix INTO job;
    IF draft IS NOT NULL THEN
        PERFORM qdet.publish_matrix(draft, job.result_matrix, job.owner);
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.finish_job IS 'for executors: stores a result, and gives its draft matrix to the owner';

CREATE FUNCTION qdet.fail_job(id bigint, token uuid, error text) RETURNS boolean
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT qdet.lock_attempt(id, token) THEN
        RETURN false;
    END IF;
    UPDATE qdet.jobs j SET state = 'failed', error = fail_job.error WHERE j.id = fail_job.id;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.fail_job IS 'for executors: ends a job that no further attempt would mend';

REVOKE EXECUTE ON FUNCTION qdet.lock_attempt, qdet.release_job, qdet.claim_job, qdet.renew_lease,
    qdet.finish_job, qdet.fail_job FROM PUBLIC;
