-- Choosing an algorithm for a problem: first within each method, then among the methods.

-- Sums are comparable only over the same sizes. So each params gets its "holders", the algorithms that
-- have it stored, and the largest set of holders is the "field" that competes. If A and B have
-- n = 2, 4, 8 and C has n = 4, 8, 16, then the field is {A, B, C}, and it is ranked on n = 4 and 8.
CREATE FUNCTION qdet.contest(algorithm_ids bigint[], balanced bool)
RETURNS TABLE (id bigint, points bigint, height bigint, width bigint, rank bigint)
LANGUAGE sql STABLE STRICT PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    WITH sizes AS (
        SELECT algorithm_id,
               CASE WHEN balanced THEN d.balanced_height ELSE d.height END AS height,
               CASE WHEN balanced THEN d.balanced_width ELSE d.width END AS width,
               array_agg(algorithm_id) OVER (PARTITION BY params ORDER BY algorithm_id
                   ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS holders
        FROM qdet.measurements d WHERE algorithm_id = ANY (algorithm_ids)
    ), field AS (
        -- The most algorithms that have a size in common. One alone beats nobody.
        SELECT holders FROM sizes
        WHERE cardinality(holders) > 1 OR cardinality(algorithm_ids) = 1
        GROUP BY holders ORDER BY cardinality(holders) DESC, count(*) DESC, holders LIMIT 1
    )
    SELECT algorithm_id, count(*), sum(s.height)::bigint, sum(s.width)::bigint,
           rank() OVER (ORDER BY sum(s.height), sum(s.width))
    FROM sizes s JOIN field USING (holders)
    GROUP BY algorithm_id;
END;
COMMENT ON FUNCTION qdet.contest IS 'one round of ranking(): by height, then width, on common sizes';

CREATE FUNCTION qdet.standings(problem text, balanced bool)
RETURNS TABLE (method text, algorithm text, determinants bigint,
               method_points bigint, method_height bigint, method_rank bigint,
               points bigint, total_height bigint, total_width bigint, rank bigint, left_out text)
LANGUAGE sql STABLE STRICT PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    WITH rivals AS (
        SELECT a.*, m.sizes, m.basis FROM qdet.algorithm_summary a, LATERAL (
            SELECT count(*) FILTER (WHERE basis <> 'traced in part') AS sizes, min(basis) AS basis
            FROM qdet.measurements WHERE algorithm_id = a.id) m
        WHERE a.problem = standings.problem
    ), within AS (
        SELECT c.*
        FROM (SELECT array_agg(r.id) AS ids FROM rivals r WHERE r.sizes > 0 GROUP BY r.method) m,
             qdet.contest(m.ids, balanced) c
    ), among AS (
        -- Whatever was not beaten within its method goes on.
        SELECT * FROM qdet.contest(ARRAY(
            SELECT id FROM rivals r LEFT JOIN within w USING (id)
            WHERE r.sizes > 0 AND coalesce(w.rank, 1) = 1), balanced)
    )
    SELECT r.method, r.name, r.determinants, w.points, w.height, w.rank,
           a.points, a.height, a.width, a.rank,
           CASE WHEN r.basis = 'traced in part' THEN 'is traced only in part'
                WHEN r.sizes = 0 THEN 'has no determinants'
                WHEN a.rank IS NULL AND coalesce(w.rank, 1) = 1 THEN
                    'has no size in common with all the others'
                WHEN least(w.points, a.points) < r.sizes THEN
                    format('%s of its %s sizes, which the others lack',
                           r.sizes - least(w.points, a.points), r.sizes)
           END
    FROM rivals r LEFT JOIN within w USING (id) LEFT JOIN among a USING (id)
    ORDER BY a.rank, r.method, w.rank, r.name;
END;
COMMENT ON FUNCTION qdet.standings IS 'ranking() without its notices';

CREATE FUNCTION qdet.ranking(problem text, balanced bool = false)
RETURNS TABLE (method text, algorithm text, determinants bigint,
               method_points bigint, method_height bigint, method_rank bigint,
               points bigint, total_height bigint, total_width bigint, rank bigint, left_out text)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE ROWS 10 SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM qdet.mention_dissenters(problem);
    PERFORM qdet.mention_traces(a.name) FROM qdet.algorithms a WHERE a.problem = ranking.problem;
    RETURN QUERY SELECT * FROM qdet.standings(problem, balanced);
END
$$;
COMMENT ON FUNCTION qdet.ranking IS
    'the algorithms of a problem, ranked within their methods, and the winners among themselves';

CREATE VIEW qdet.rankings AS
SELECT p.problem, r.*
FROM (SELECT DISTINCT problem FROM qdet.algorithms) p, LATERAL (
    SELECT w.*, b.method_points AS balanced_method_points,
           b.method_height AS balanced_method_height, b.method_rank AS balanced_method_rank,
           b.points AS balanced_points, b.total_height AS balanced_total_height,
           b.total_width AS balanced_total_width, b.rank AS balanced_rank,
           b.left_out AS balanced_left_out
    FROM qdet.ranking(p.problem, false) w JOIN qdet.standings(p.problem, true) b USING (algorithm)
) r
UNION ALL
SELECT NULL, method, name, determinants, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'has no problem',
       NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'has no problem'
FROM qdet.algorithm_summary WHERE problem IS NULL;
COMMENT ON VIEW qdet.rankings IS 'a row for each algorithm: ranking() as written, and once balanced';

GRANT SELECT ON qdet.rankings TO PUBLIC;

CREATE FUNCTION qdet.ranking_notes(problem text, balanced bool = false)
RETURNS TABLE (algorithm text, kind text, message text, hint text)
LANGUAGE sql STABLE STRICT PARALLEL SAFE ROWS 2
BEGIN ATOMIC
    WITH dissenters AS MATERIALIZED (
        SELECT * FROM qdet.dissenters(problem)
    ), standings AS MATERIALIZED (
        SELECT * FROM qdet.standings(problem, balanced) s WHERE s.rank IS NOT NULL OR s.method_rank > 1
    ), sizes AS MATERIALIZED (
        SELECT m.algorithm, m.basis, m.params, s.rank, s.method,
               CASE WHEN balanced THEN m.balanced_work ELSE m.work END AS work
        FROM standings s JOIN qdet.measurements m USING (algorithm)
    ), excess AS (
        -- A rival that is wrong sets no standard of work.
        SELECT DISTINCT ON (x.algorithm)
               x.algorithm, qdet.excess_work(x.algorithm, sum(x.work), y.algorithm, sum(y.work)) AS message
        FROM sizes x JOIN sizes y USING (params)
        WHERE x.rank = 1 AND y.rank IS DISTINCT FROM 1
          AND y.algorithm NOT IN (SELECT d.algorithm FROM dissenters d WHERE NOT d.agree)
        GROUP BY x.algorithm, y.algorithm HAVING sum(y.work) > 0
        ORDER BY x.algorithm, sum(x.work) / sum(y.work) DESC, y.algorithm
    )
    SELECT d.algorithm, 'disagrees', format('"%s" disagrees with "%s": %s', d.algorithm, d.rival, d.reason),
           'If it is right only on some inputs, say which after "Requires:" in its description.'
    FROM dissenters d WHERE NOT d.agree
    UNION ALL
    SELECT d.algorithm, 'unchecked', format('"%s" could not be checked against "%s": %s', d.algorithm, d.rival, d.reason),
           'qdet.agree() tests them at the params that you give it.'
    FROM dissenters d JOIN standings USING (algorithm) WHERE d.agree IS NULL
    UNION ALL
    SELECT DISTINCT s.algorithm, 'traced',
           format('the measures of "%s" come from traces, so its results are not checked', s.algorithm),
           'A trace counts every operation of one run, and shares or drops none.'
    FROM sizes s WHERE s.basis <> 'built'
    UNION ALL
    SELECT e.algorithm, 'work', e.message, 'qdet.fastest_algorithm() ranks by the time on so many processors.'
    FROM excess e WHERE e.message IS NOT NULL
    UNION ALL
    SELECT NULL, 'iterations', 'iterative methods are compared at equal iterations, not at equal accuracy',
           'One that converges in fewer iterations may be faster than its rank says.'
    FROM (SELECT DISTINCT ON (s.algorithm) s.method, s.params FROM sizes s ORDER BY s.algorithm) s
    WHERE qdet.iteration_parameter(s.params) IS NOT NULL HAVING count(*) > 1;
END;
COMMENT ON FUNCTION qdet.ranking_notes IS 'what the ranking of a problem does not show: wrong results, more work';

CREATE VIEW qdet.ranking_warnings AS
SELECT p.problem, n.* FROM (SELECT DISTINCT problem FROM qdet.algorithms) p, qdet.ranking_notes(p.problem) n;
COMMENT ON VIEW qdet.ranking_warnings IS 'ranking_notes() of every problem, for tools that show no notices';

GRANT SELECT ON qdet.ranking_warnings TO PUBLIC;

-- A program that never reads its n builds without it, and would then have no size in common with its rivals.
CREATE FUNCTION qdet.study_like_rivals(algorithm text) RETURNS jsonb[]
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    studied qdet.algorithms := (SELECT a FROM qdet.algorithms a WHERE a.name = algorithm);
    point jsonb;
    added jsonb[] := '{}';
BEGIN
    FOR point IN
        SELECT DISTINCT theirs.params
        FROM qdet.algorithms rival JOIN qdet.determinants theirs ON theirs.algorithm_id = rival.id
        JOIN qdet.determinants own ON own.algorithm_id = studied.id AND theirs.params @> own.params
        WHERE rival.problem = studied.problem AND studied.program IS NOT NULL AND NOT EXISTS (
            SELECT FROM qdet.determinants x JOIN qdet.determinants y USING (params)
            WHERE x.algorithm_id = studied.id AND y.algorithm_id = rival.id)
        ORDER BY 1 LIMIT 200
    LOOP
        BEGIN
            INSERT INTO qdet.determinants (algorithm_id, params, determinant)
            VALUES (studied.id, point, qdet.build(studied.program, point, studied.branches, studied.entry))
            ON CONFLICT DO NOTHING;
            added := added || point;
        EXCEPTION WHEN OTHERS THEN
            NULL; -- it has no such parameter, or fails at that size
        END;
    END LOOP;
    RETURN added;
END
$$;
COMMENT ON FUNCTION qdet.study_like_rivals IS 'part of study(): stores the sizes of rivals whose params it does not read';

CREATE FUNCTION qdet.require_problem(problem text) RETURNS void
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM qdet.algorithms a WHERE a.problem = require_problem.problem) THEN
        RAISE undefined_object USING MESSAGE = format('no algorithm solves problem "%s"', problem),
            HINT = 'The view qdet.algorithm_summary lists the problems.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.require_problem IS 'raises an error unless some algorithm solves this problem';

CREATE FUNCTION qdet.best_algorithm(problem text, balanced bool = false) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    winners text[];
    unranked text;
    note record;
BEGIN
    PERFORM qdet.require_problem(problem);
    SELECT array_agg(algorithm ORDER BY algorithm COLLATE "C") FILTER (WHERE rank = 1),
           string_agg(format('"%s" %s', algorithm, left_out), '; ' ORDER BY algorithm)
               FILTER (WHERE rank IS NULL AND coalesce(method_rank, 1) = 1)
    INTO winners, unranked
    FROM qdet.standings(problem, balanced);

    IF unranked IS NOT NULL THEN
        RAISE NOTICE 'left out: %', unranked USING HINT = 'Study them all on one grid.';
    END IF;
    IF cardinality(winners) > 1 THEN
        RAISE NOTICE 'these are equal in height and width: %', array_to_string(winners, ', ');
    END IF;
    FOR note IN SELECT * FROM qdet.ranking_notes(problem, balanced) LOOP
        RAISE NOTICE '%', note.message USING HINT = note.hint;
    END LOOP;
    RETURN winners[1];
END
$$;
COMMENT ON FUNCTION qdet.best_algorithm IS
    'the algorithm of least height for a problem: within each method, then among methods';
