-- The same work on more and more cores.

CREATE FUNCTION qdet.submit_scaling(job bigint, ranks integer[] = '{1}', threads integer[] = '{1}')
RETURNS SETOF bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    model qdet.jobs;
    q qdet.determinant := (SELECT determinant FROM qdet.job_determinants WHERE job_id = job);
    cores record;
BEGIN
    IF job IS NULL OR ranks IS NULL OR threads IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'scaling needs a job and two arrays, not null';
    END IF;
    PERFORM qdet.job_state(job);
    SELECT * INTO model FROM qdet.jobs WHERE id = job;
    IF EXISTS (SELECT FROM jsonb_each_text(model.matrices) named
               WHERE NOT EXISTS (SELECT FROM qdet.matrices m
                                 WHERE m.id::text = named.value AND m.name <> model.result_matrix)) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('job %s cannot be repeated, since a matrix that it reads does not last', job),
            HINT = 'Submit it anew, with a result that does not replace an input.';
    END IF;

    -- Speedup is measured from one core, so that run is always among them.
    FOR cores IN SELECT r, t FROM unnest(ranks) r, unnest(threads) t UNION SELECT 1, 1 ORDER BY 1, 2 LOOP
        RETURN NEXT qdet.enqueue(model.kind, cores.r, cores.t, q, model.inputs, model.args,
                                 model.matrices, model.result_matrix);
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.submit_scaling IS 'queues a job''s work again, on each count of ranks with each of threads';

CREATE VIEW qdet.scaling WITH (security_invoker) AS
SELECT j.id AS job, j.kind, j.args ->> 'kernel' AS kernel, encode(j.digest, 'hex') AS digest,
       j.ranks, j.threads, j.ranks * j.threads AS cores, j.compute_seconds,
       one_core.seconds / nullif(j.compute_seconds, 0) AS speedup,
       one_core.seconds / nullif(j.compute_seconds, 0) / (j.ranks * j.threads) AS efficiency
FROM qdet.jobs j
LEFT JOIN (SELECT owner, digest, percentile_cont(0.5) WITHIN GROUP (ORDER BY compute_seconds) AS seconds
           FROM qdet.jobs WHERE state = 'done' AND ranks = 1 AND threads = 1
           GROUP BY owner, digest) one_core USING (owner, digest)
WHERE j.state = 'done';
COMMENT ON VIEW qdet.scaling IS 'each finished job against the median time of the same work on one core';
COMMENT ON COLUMN qdet.scaling.digest IS 'equal for jobs that did the same work';
COMMENT ON COLUMN qdet.scaling.speedup IS 'null until the same work has run on one core';
GRANT SELECT ON qdet.scaling TO PUBLIC;
