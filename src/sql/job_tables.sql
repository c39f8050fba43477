-- Where jobs are kept. An editor may insert only the columns that describe the work, and may change
-- a job only by cancelling it. Executors write through the functions in queue.sql.

CREATE TABLE qdet.jobs (
    id bigserial PRIMARY KEY,
    owner name NOT NULL DEFAULT current_user,

    kind text NOT NULL,
    args jsonb NOT NULL DEFAULT '{}' CHECK (jsonb_typeof(args) = 'object'),
    inputs float8[],
    matrices jsonb NOT NULL DEFAULT '{}' CHECK (jsonb_typeof(matrices) = 'object'),
    result_matrix text,
    digest bytea,
    max_ranks integer CHECK (max_ranks > 0),
    max_threads integer CHECK (max_threads > 0),

    state text NOT NULL DEFAULT 'queued'
        CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    attempts integer NOT NULL DEFAULT 0,
    lost_attempts integer NOT NULL DEFAULT 0,
    executor text,
    token uuid,
    lease interval,
    renewed_at timestamptz,
    progress float8 NOT NULL DEFAULT 0,

    result jsonb,
    error text,
    ranks integer,
    threads integer,
    levels bigint,
    operations bigint,
    compute_seconds float8,
    submitted_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    started_at timestamptz,
    finished_at timestamptz
);
ALTER TABLE qdet.jobs ALTER inputs SET STORAGE EXTERNAL, ALTER result SET STORAGE EXTERNAL;
COMMENT ON TABLE qdet.jobs IS 'the queue: every job that was submitted and not deleted';
COMMENT ON SEQUENCE qdet.jobs_id_seq IS 'ids of jobs';
COMMENT ON COLUMN qdet.jobs.inputs IS 'of one instance, in the order of inputs()';
COMMENT ON COLUMN qdet.jobs.matrices IS 'the ids of the matrices that it reads, by argument';
COMMENT ON COLUMN qdet.jobs.digest IS 'equal for jobs that do the same work, on any ranks and threads';
COMMENT ON COLUMN qdet.jobs.lost_attempts IS 'those that ended with no word, or with a lost connection';
COMMENT ON COLUMN qdet.jobs.executor IS 'the host and process of the latest attempt';
COMMENT ON COLUMN qdet.jobs.token IS 'of the running attempt, which alone may finish the job';
COMMENT ON COLUMN qdet.jobs.lease IS 'how long after renewed_at another executor may take the job';

CREATE INDEX jobs_pending ON qdet.jobs (id) WHERE state IN ('queued', 'running');
COMMENT ON INDEX qdet.jobs_pending IS 'keeps a claim quick however many jobs have finished';

-- A table of its own, because a dumped row must fit in 1 GB. The largest determinant would leave no
-- room there for its job's inputs and result.
CREATE TABLE qdet.job_determinants (
    job_id bigint PRIMARY KEY,
    determinant qdet.determinant NOT NULL
);
COMMENT ON TABLE qdet.job_determinants IS 'the determinant of each job that has one';

-- In place of a foreign key: pg_restore -j loads an extension's tables in any order.
CREATE FUNCTION qdet.delete_job_determinant() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    DELETE FROM qdet.job_determinants WHERE job_id = OLD.id;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.delete_job_determinant IS 'trigger: a determinant goes with its job';
REVOKE EXECUTE ON FUNCTION qdet.delete_job_determinant FROM PUBLIC;

CREATE TRIGGER delete_determinant AFTER DELETE ON qdet.jobs
    FOR EACH ROW EXECUTE FUNCTION qdet.delete_job_determinant();
COMMENT ON TRIGGER delete_determinant ON qdet.jobs IS 'a determinant goes with its job';

SELECT pg_catalog.pg_extension_config_dump('qdet.jobs', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.jobs_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.job_determinants', '');

ALTER TABLE qdet.jobs ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.jobs FOR SELECT
    USING (owner = current_user OR (SELECT qdet.is_executor()));
COMMENT ON POLICY reader ON qdet.jobs IS 'a job is visible to its owner and to executors';

-- The executor reads any matrix that a job names, so this is what keeps matrices private.
CREATE POLICY submitter ON qdet.jobs FOR INSERT
    WITH CHECK (owner = current_user AND NOT EXISTS (
        SELECT FROM jsonb_each_text(matrices) named WHERE NOT EXISTS (
            SELECT FROM qdet.matrices m WHERE m.owner = current_user AND m.id::text = named.value)));
COMMENT ON POLICY submitter ON qdet.jobs IS 'a job is submitted in one''s own name, on one''s own matrices';

CREATE POLICY canceller ON qdet.jobs FOR UPDATE
    USING (owner = current_user AND state IN ('queued', 'running'))
    WITH CHECK (owner = current_user AND state = 'cancelled');
COMMENT ON POLICY canceller ON qdet.jobs IS 'the owner may cancel a job that has not finished';

CREATE POLICY deleter ON qdet.jobs FOR DELETE USING (owner = current_user);
COMMENT ON POLICY deleter ON qdet.jobs IS 'the owner may delete a job';

ALTER TABLE qdet.job_determinants ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.job_determinants FOR SELECT
    USING (EXISTS (SELECT FROM qdet.jobs j WHERE j.id = job_id));
COMMENT ON POLICY reader ON qdet.job_determinants IS 'a determinant is visible with its job';

CREATE POLICY submitter ON qdet.job_determinants FOR INSERT
    WITH CHECK (EXISTS (SELECT FROM qdet.jobs j WHERE j.id = job_id AND j.owner = current_user));
COMMENT ON POLICY submitter ON qdet.job_determinants IS 'only the owner gives a job its determinant';

CREATE FUNCTION qdet.end_attempt() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    NEW.token := NULL;
    NEW.finished_at := CASE WHEN NEW.state <> 'queued' THEN clock_timestamp() END;
    NEW.progress := CASE NEW.state WHEN 'queued' THEN 0 WHEN 'done' THEN 1 ELSE NEW.progress END;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.end_attempt IS 'trigger: voids the token of a job that is no longer running';

CREATE TRIGGER end_attempt BEFORE UPDATE ON qdet.jobs FOR EACH ROW
    WHEN (NEW.state <> OLD.state AND NEW.state <> 'running') EXECUTE FUNCTION qdet.end_attempt();
COMMENT ON TRIGGER end_attempt ON qdet.jobs IS 'voids the token of a job that is no longer running';

CREATE VIEW qdet.job_status WITH (security_invoker) AS
SELECT id, kind, state, attempts, progress, result, error, ranks, threads, compute_seconds,
       extract(epoch FROM finished_at - submitted_at)::float8 AS total_seconds,
       levels, operations, result_matrix, owner::text, executor, submitted_at, started_at, finished_at
FROM qdet.jobs;
COMMENT ON VIEW qdet.job_status IS 'a row for each job, with its progress or its outcome';

GRANT SELECT ON qdet.jobs, qdet.jobs_id_seq, qdet.job_determinants, qdet.job_status TO PUBLIC;
