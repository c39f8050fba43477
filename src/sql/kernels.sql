-- Kernels: the programs for problems too large to be a graph.

CREATE FUNCTION qdet.kernel_matrices(kernel text, args jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_kernel_matrices' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.kernel_matrices IS 'checks the arguments of a kernel, and gives the ids of its matrices';

CREATE FUNCTION qdet.submit_kernel(kernel text, args jsonb, result text, ranks integer = NULL,
                                   threads integer = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF kernel IS NULL OR args IS NULL OR result IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'a kernel needs its name, its arguments and a name for its result, not null';
    END IF;
    RETURN qdet.enqueue('kernel', ranks, threads, result => result,
                        args => jsonb_build_object('kernel', lower(kernel COLLATE "C"), 'args', args),
                        matrices => qdet.kernel_matrices(kernel, args));
END
$$;
COMMENT ON FUNCTION qdet.submit_kernel IS 'queues a kernel on stored matrices, to make another';
