-- The built-in algorithms. "make" fills in the sources, whose first comment describes them.

CREATE VIEW qdet.library AS
SELECT name, replace(head[1], E'\n * ', ' ') AS description, head[2] AS problem, head[3] AS method,
       source
FROM (VALUES
-- src/library
) AS files (name, source),
    regexp_match(source, '^/\*\n \* (.*?)\n \*\n \* Problem: (.*?)\n \* Method: (.*?)\n') AS head;
COMMENT ON VIEW qdet.library IS 'the built-in algorithms, whether loaded or not';

GRANT SELECT ON qdet.library TO PUBLIC;

CREATE FUNCTION qdet.load_library() RETURNS bigint
LANGUAGE sql
BEGIN ATOMIC
    WITH added AS (
        INSERT INTO qdet.algorithms (name, description, problem, method, program)
        SELECT name, description, problem, method, source FROM qdet.library l
        WHERE NOT EXISTS (SELECT FROM qdet.algorithms a WHERE a.name = l.name)
        ON CONFLICT (name) DO NOTHING
        RETURNING id
    )
    SELECT count(*) FROM added;
END;
COMMENT ON FUNCTION qdet.load_library IS 'adds the built-in algorithms that are missing, and counts them';

CREATE FUNCTION qdet.tridiagonal_factors(n int) RETURNS jsonb
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT jsonb_build_object('n', n, 'a_start', ARRAY[starts], 'a_column', ARRAY[columns],
                                      'b_start', ARRAY[starts], 'b_column', ARRAY[columns])
    FROM (SELECT ARRAY(SELECT least(greatest(3 * i - 1, 0), 3 * n - 2) FROM generate_series(0, n) i) AS starts,
                 ARRAY(SELECT j FROM generate_series(0, n - 1) i, generate_series(i - 1, i + 1) j
                       WHERE j >= 0 AND j < n ORDER BY i, j) AS columns) pattern;
END;
COMMENT ON FUNCTION qdet.tridiagonal_factors IS 'part of study_library(): a grid of one point for sparse_matmul';

-- The builds' notices would run to pages, and say nothing of the user's own programs.
CREATE FUNCTION qdet.study_library() RETURNS TABLE (algorithm text, determinants bigint, note text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
    PERFORM qdet.load_library();
    FOR algorithm IN SELECT name FROM qdet.library ORDER BY name LOOP
        note := NULL;

        -- The catalog's algorithm of this name may have been changed, and that must not stop the rest.
        BEGIN
            IF algorithm = 'sparse_matmul' THEN
                note := 'with tridiagonal factors';
                PERFORM FROM generate_series(2, 12) n, qdet.study(algorithm, qdet.tridiagonal_factors(n));
            ELSE
                PERFORM FROM qdet.study(algorithm);
            END IF;
        EXCEPTION WHEN data_exception OR object_not_in_prerequisite_state OR program_limit_exceeded
                       OR feature_not_supported OR datatype_mismatch THEN
            note := 'not studied: ' || SQLERRM;
            RAISE WARNING '"%" is %', algorithm, note;
        END;
        SELECT s.determinants INTO determinants FROM qdet.algorithm_summary s WHERE s.name = algorithm;
        RETURN NEXT;
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.study_library IS 'loads the built-in algorithms, and studies each at sizes of its own choice';
