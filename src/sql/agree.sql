-- Whether rivals compute the same thing. src/core/agreement has the test itself.

CREATE FUNCTION qdet.test_agreement(
    a qdet.determinant, b qdet.determinant, a_name text, b_name text, preconditions text, iterative bool,
    OUT agree bool, OUT reason text
) AS 'MODULE_PATHNAME', 'qdet_test_agreement' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.test_agreement IS 'part of agree(): runs two determinants on the same random inputs';

CREATE FUNCTION qdet.test_convergence(
    a qdet.program, a_params jsonb, a_branches text, a_entry text,
    b qdet.program, b_params jsonb, b_branches text, b_entry text,
    a_name text, b_name text, preconditions text, max_operations bigint, OUT agree bool, OUT reason text
) AS 'MODULE_PATHNAME', 'qdet_test_convergence' LANGUAGE c STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.test_convergence IS 'part of agree(): builds two iterative methods, and tests them likewise';

CREATE FUNCTION qdet.preconditions(algorithm text) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT btrim(coalesce(substring(a.description FROM '(?i)Requires:(.*)'),
                              split_part(substring(a.program::text FROM '(?i)Requires:([^\n"]*)'), '*/', 1)))
        FROM qdet.algorithms a WHERE a.id = qdet.algorithm_id(algorithm));
COMMENT ON FUNCTION qdet.preconditions IS
    'what follows "Requires:" in an algorithm''s description, or else on a line of its program';

CREATE FUNCTION qdet.iteration_parameter(params jsonb) RETURNS text
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT min(key) FROM jsonb_each(CASE WHEN jsonb_typeof(params) = 'object' THEN params END)
        WHERE key ~* '^(max|n|num)?_?(its|iters?|iterations|sweeps)$|^(maxit|itmax)$'
          AND jsonb_typeof(value) = 'number');
COMMENT ON FUNCTION qdet.iteration_parameter IS 'the name of the parameter that counts iterations, if any';

CREATE FUNCTION qdet.determinant_at(algorithm text, params jsonb) RETURNS qdet.determinant
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    sought CONSTANT bigint := qdet.algorithm_id(algorithm);
    q qdet.determinant := (SELECT d.determinant FROM qdet.determinants d
                           WHERE d.algorithm_id = sought AND d.params = determinant_at.params);
BEGIN
    IF q IS NULL THEN
        SELECT qdet.build(program, params, branches, entry) INTO q FROM qdet.algorithms WHERE id = sought;
    END IF;
    IF q IS NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('algorithm "%s" has no program to build %s from', algorithm, params),
            HINT = 'Choose params that it has stored, or set its program.';
    END IF;
    RETURN q;
END
$$;
COMMENT ON FUNCTION qdet.determinant_at IS 'part of agree(): the stored determinant, or else a new one';

-- Two iterative methods need not be alike after a few iterations, so they get a second chance with more.
CREATE FUNCTION qdet.agree_at(a text, b text, a_params jsonb, b_params jsonb, OUT agree bool, OUT reason text)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    enough CONSTANT int := 30;
    a_count CONSTANT text := qdet.iteration_parameter(a_params);
    b_count CONSTANT text := qdet.iteration_parameter(b_params);
    preconditions CONSTANT text := concat_ws('; ', qdet.preconditions(a), qdet.preconditions(b));
    a_graph CONSTANT qdet.determinant := qdet.determinant_at(a, a_params);
    b_graph CONSTANT qdet.determinant := qdet.determinant_at(b, b_params);
BEGIN
    SELECT * INTO agree, reason
    FROM qdet.test_agreement(a_graph, b_graph, a, b, preconditions, coalesce(a_count, b_count) IS NOT NULL);
    IF agree OR (least((a_params -> a_count)::numeric, (b_params -> b_count)::numeric) < enough) IS NOT TRUE THEN
        RETURN;
    END IF;

    -- A program whose work outgrows its iterations is stopped early, since every ranking waits for this.
    SELECT t.agree, format('with %s iterations, %s', enough, t.reason) INTO agree, reason
    FROM qdet.algorithms x, qdet.algorithms y, qdet.test_convergence(
        x.program, jsonb_set(a_params, ARRAY[coalesce(a_count, '')], to_jsonb(enough), false), x.branches, x.entry,
        y.program, jsonb_set(b_params, ARRAY[coalesce(b_count, '')], to_jsonb(enough), false), y.branches, y.entry,
        a, b, preconditions, 200000 + 2 * enough * greatest(qdet.work(a_graph), qdet.work(b_graph))) t
    WHERE x.name = agree_at.a AND y.name = agree_at.b;
END
$$;
COMMENT ON FUNCTION qdet.agree_at IS 'part of agree(): the test at one size';

-- A fault may show at any size: one element, an odd count, more than a block. So this takes the smallest
-- sizes that both have stored, and the largest of those that are quick to evaluate.
CREATE FUNCTION qdet.trial_sizes(a text, b text) RETURNS jsonb[]
LANGUAGE sql STABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    WITH shared AS (
        SELECT DISTINCT ON (params - coalesce(counter, ''))
               params, x.work + y.work + x.pairs + y.pairs AS work, counter IS NOT NULL AS is_iterative
        FROM qdet.determinants x JOIN qdet.determinants y USING (params), qdet.iteration_parameter(params) counter
        WHERE x.algorithm_id = (SELECT qdet.algorithm_id(a)) AND y.algorithm_id = (SELECT qdet.algorithm_id(b))
        ORDER BY params - coalesce(counter, ''), x.work + y.work DESC
    ), quick AS (
        SELECT params, is_iterative, row_number() OVER (ORDER BY work, params) AS place, count(*) OVER () AS total
        FROM shared
        WHERE work <= CASE WHEN is_iterative THEN 5000 ELSE 50000 END
           OR work <= CASE WHEN is_iterative THEN 50000 ELSE 1000000 END AND work = (SELECT min(work) FROM shared)
    )
    SELECT array_agg(params ORDER BY place) FROM quick
    WHERE CASE WHEN is_iterative THEN place IN ((total + 1) / 2, total) ELSE place <= 5 OR place > total - 3 END;
END;
COMMENT ON FUNCTION qdet.trial_sizes IS 'part of agree(): the stored sizes at which it tests two algorithms';

CREATE FUNCTION qdet.agree(
    a text, b text, params jsonb = NULL, b_params jsonb = NULL, OUT agree bool, OUT reason text
) LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    sizes jsonb[];
    size jsonb;
    trial record;
    gave_up bool;
BEGIN
    IF qdet.algorithm_id(a) IS NULL OR qdet.algorithm_id(b) IS NULL THEN
        RETURN;
    END IF;
    IF params IS NOT NULL THEN
        SELECT * INTO agree, reason FROM qdet.agree_at(
            a, b, qdet.canonical_params(params), qdet.canonical_params(coalesce(b_params, params)));
        RETURN;
    END IF;

    sizes := qdet.trial_sizes(a, b);
    reason := 'they have no stored size in common that is small enough to test';
    FOREACH size IN ARRAY coalesce(sizes, '{}') LOOP
        trial := qdet.agree_at(a, b, size, size);

        -- A search that found no pairing in its time leaves a doubt, and would be as long at each other size.
        gave_up := trial.agree IS NULL AND trial.reason LIKE '%too many ways to pair%';
        IF trial.agree IS NOT NULL OR agree IS NULL OR gave_up THEN
            agree := trial.agree;
            reason := concat('at ' || nullif(size::text, '{}') || ', ', trial.reason);
        END IF;
        EXIT WHEN NOT agree OR gave_up;
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.agree IS
    'whether two algorithms give the same outputs on random inputs; without params, at stored sizes';

-- Of two that disagree, the one with which fewer of the other rivals agree is blamed, and both on a tie.
-- Each is tested against the first eight, which keeps the tests linear in a large field.
CREATE FUNCTION qdet.dissenters(problem text)
RETURNS TABLE (algorithm text, rival text, agree bool, reason text)
LANGUAGE sql STABLE STRICT PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    WITH rivals AS (
        SELECT name, row_number() OVER (ORDER BY id) AS place FROM qdet.algorithms a
        WHERE a.problem = dissenters.problem AND EXISTS (SELECT FROM qdet.determinants WHERE algorithm_id = a.id)
    ), tests AS MATERIALIZED (
        SELECT x.name AS a, y.name AS b, t.agree, t.reason
        FROM rivals x JOIN rivals y ON x.place < y.place AND x.place <= 8, qdet.agree(x.name, y.name) t
    ), verdicts AS (
        SELECT a, b, t.agree, t.reason FROM tests t UNION ALL SELECT b, a, t.agree, t.reason FROM tests t
    ), support AS (
        SELECT a AS name, avg(v.agree::int) AS share FROM verdicts v GROUP BY a
    )
    SELECT DISTINCT ON (v.a) v.a, v.b, v.agree, v.reason
    FROM verdicts v JOIN support own ON own.name = v.a JOIN support other ON other.name = v.b
    WHERE NOT v.agree AND own.share <= other.share OR own.share IS NULL
    ORDER BY v.a, other.share DESC NULLS LAST, v.b;
END;
COMMENT ON FUNCTION qdet.dissenters IS
    'the algorithms of a problem that disagree with a rival, or that could be tested against none';
