-- Submitting jobs, cancelling them and waiting for them. All of it runs with the caller's rights.

CREATE FUNCTION qdet.input_values(q qdet.determinant, inputs jsonb) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'qdet_input_values' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.input_values IS 'the values of the inputs, in the order of inputs()';

CREATE FUNCTION qdet.input_count(q qdet.determinant) RETURNS integer
    AS 'MODULE_PATHNAME', 'qdet_input_count' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.input_count IS 'how many rows inputs() gives';

CREATE FUNCTION qdet.detoast(q qdet.determinant) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_detoast' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.detoast IS 'the same determinant in memory, so that submit() fetches it once';

-- It adds two notes for the executor to args, which are no part of the work and so of the digest: "scratch", and
-- "determinant", the hash under which the executor keeps that for its owner's next job.
CREATE FUNCTION qdet.enqueue(kind text, ranks integer, threads integer, q qdet.determinant = NULL,
                             inputs float8[] = NULL, args jsonb = '{}', matrices jsonb = '{}',
                             result text = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    hash CONSTANT text := encode(sha256(qdet.determinant_send(q)), 'hex');
    work CONSTANT jsonb := args - 'scratch' - 'determinant';
    notes CONSTANT jsonb := jsonb_strip_nulls(jsonb_build_object(
        'scratch', nullif(result IS NOT NULL AND (qdet.wants_scratch() OR args @> '{"scratch": true}'), false),
        'determinant', hash));
    job bigint;
BEGIN
    IF NOT has_column_privilege('qdet.jobs', 'kind', 'INSERT') THEN
        RAISE insufficient_privilege USING MESSAGE = 'permission denied to submit a job',
            HINT = format('Have the administrator run qdet.grant_editor(%L).', current_user);
    ELSIF ranks < 1 OR threads < 1 THEN
        RAISE invalid_parameter_value USING HINT = 'Leave it out to use all that there are.',
            MESSAGE = format('%s must be at least 1, not %s',
                             CASE WHEN ranks < 1 THEN 'ranks' ELSE 'threads' END,
                             CASE WHEN ranks < 1 THEN ranks ELSE threads END);
    ELSIF length(result) NOT BETWEEN 1 AND 200 THEN
        RAISE invalid_name USING MESSAGE = 'the name of a matrix must have 1 to 200 characters';
    END IF;
    PERFORM qdet.require_values(m.id) FROM qdet.scratch_matrices m
    WHERE m.id::text IN (SELECT value FROM jsonb_each_text(matrices));

    INSERT INTO qdet.jobs (kind, args, inputs, matrices, result_matrix, max_ranks, max_threads, digest)
    VALUES (kind, work || notes, inputs, matrices, result, ranks, threads,
            sha256(textsend(jsonb_build_array(
                kind, work, matrices, hash, encode(sha256(array_send(inputs)), 'hex'))::text)))
    RETURNING id INTO job;
    IF q IS NOT NULL THEN
        INSERT INTO qdet.job_determinants VALUES (job, q);
    END IF;
    NOTIFY qdet_jobs;
    RETURN job;
END
$$;
COMMENT ON FUNCTION qdet.enqueue IS 'adds a job of any kind; the submit functions call it';

CREATE FUNCTION qdet.submit(q qdet.determinant, inputs jsonb, ranks integer = NULL,
                            threads integer = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF q IS NULL OR inputs IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'a job needs a determinant and inputs, not null';
    END IF;
    q := qdet.detoast(q);
    RETURN qdet.enqueue('instance', ranks, threads, q, qdet.input_values(q, inputs));
END
$$;
COMMENT ON FUNCTION qdet.submit IS 'queues one instance, whose result is what evaluate() gives';

CREATE FUNCTION qdet.submit_batch(q qdet.determinant, matrix text, result text, ranks integer = NULL,
                                  threads integer = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    instances CONSTANT bigint := qdet.matrix_id(matrix);
    given CONSTANT integer := (SELECT cols FROM qdet.matrices WHERE id = instances);
    needed CONSTANT integer := qdet.input_count(q);
BEGIN
    IF q IS NULL OR matrix IS NULL OR result IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'a batch needs a determinant and the names of two matrices, not null';
    ELSIF given <> needed THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('matrix "%s" has %s columns, but the determinant has %s inputs',
                             matrix, given, needed),
            HINT = 'Give a row for each instance, with columns in the order of qdet.inputs().';
    END IF;
    RETURN qdet.enqueue('batch', ranks, threads, q, result => result,
                        matrices => jsonb_build_object('instances', instances));
END
$$;
COMMENT ON FUNCTION qdet.submit_batch IS 'queues an instance for each row of a matrix, to make another';

CREATE FUNCTION qdet.job_state(id bigint) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    found_state text := (SELECT j.state FROM qdet.jobs j WHERE j.id = job_state.id);
BEGIN
    IF found_state IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('job %s does not exist', id),
            DETAIL = 'It may be another role''s, or not yet committed.',
            HINT = 'The view qdet.job_status lists your jobs.';
    END IF;
    RETURN found_state;
END
$$;
COMMENT ON FUNCTION qdet.job_state IS 'the state of the job with this id, or an error';

CREATE FUNCTION qdet.cancel(id bigint) RETURNS boolean
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE qdet.jobs j SET state = 'cancelled'
    WHERE j.id = cancel.id AND j.state IN ('queued', 'running');
    IF NOT FOUND AND qdet.job_state(id) IN ('queued', 'running') THEN
        RAISE insufficient_privilege USING MESSAGE = format('job %s belongs to another role', id);
    END IF;
    RETURN FOUND;
END
$$;
COMMENT ON FUNCTION qdet.cancel IS 'stops a queued or running job; false if it had already finished';

CREATE FUNCTION qdet.is_own_transaction(xid) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qdet_is_own_transaction' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qdet.is_own_transaction IS 'whether a row with this xmin is not yet committed';

CREATE FUNCTION qdet.wait(id bigint, timeout interval = NULL) RETURNS qdet.job_status
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    since CONSTANT timestamptz := clock_timestamp();
    waited interval := '0';
    looked_for_executor boolean := false;
    status qdet.job_status;
BEGIN
    WHILE qdet.job_state(id) IN ('queued', 'running') LOOP
        IF (SELECT qdet.is_own_transaction(j.xmin) FROM qdet.jobs j WHERE j.id = wait.id) THEN
            RAISE object_not_in_prerequisite_state USING
                MESSAGE = format('job %s is not yet committed, so no executor can see it', id),
                HINT = 'Commit, or submit in a statement of its own, and then wait. '
                       'In psql: SELECT qdet.submit(...) AS job \gset';
        ELSIF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
            RAISE invalid_transaction_state USING
                MESSAGE = format('this transaction''s snapshot can never show job %s finished', id),
                HINT = 'Wait outside it, or at the isolation level READ COMMITTED.';
        END IF;

        IF waited >= '1 second' AND NOT looked_for_executor THEN
            looked_for_executor := true;
            IF qdet.job_state(id) = 'queued' AND NOT EXISTS (
                SELECT FROM pg_stat_activity
                WHERE datname = current_database() AND application_name = 'qdet-executor'
            ) THEN
                RAISE NOTICE 'job % is queued, and no executor seems to be connected', id
                    USING HINT = format('Start one with: qdet-executor -d %I', current_database());
            END IF;
        END IF;
        EXIT WHEN waited >= timeout;

        -- A small part of the time so far: a short job is seen at once, and a long one costs little.
        PERFORM pg_sleep_for(greatest('1 ms', least(waited / 64, '100 ms', timeout - waited)));
        waited := clock_timestamp() - since;
    END LOOP;

    SELECT * INTO status FROM qdet.job_status s WHERE s.id = wait.id;
    RETURN status;
END
$$;
COMMENT ON FUNCTION qdet.wait IS 'the job''s status, once it has finished or the timeout has passed';
