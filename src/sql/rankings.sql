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
        FROM qdet.determinants d WHERE algorithm_id = ANY (algorithm_ids)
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

CREATE FUNCTION qdet.ranking(problem text, balanced bool = false)
RETURNS TABLE (method text, algorithm text, determinants bigint,
               method_points bigint, method_height bigint, method_rank bigint,
               points bigint, total_height bigint, total_width bigint, rank bigint, left_out text)
LANGUAGE sql STABLE STRICT PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    WITH rivals AS (
        SELECT * FROM qdet.algorithm_summary a WHERE a.problem = ranking.problem
    ), within AS (
        SELECT c.*
        FROM (SELECT array_agg(r.id) AS ids FROM rivals r WHERE r.determinants > 0 GROUP BY r.method) m,
             qdet.contest(m.ids, balanced) c
    ), among AS (
        -- Whatever was not beaten within its method goes on.
        SELECT * FROM qdet.contest(ARRAY(
            SELECT id FROM rivals r LEFT JOIN within w USING (id)
            WHERE r.determinants > 0 AND coalesce(w.rank, 1) = 1), balanced)
    )
    SELECT r.method, r.name, r.determinants, w.points, w.height, w.rank,
           a.points, a.height, a.width, a.rank,
           CASE WHEN r.determinants = 0 THEN 'has no determinants'
                WHEN a.rank IS NULL AND coalesce(w.rank, 1) = 1 THEN
                    'has no size in common with all the others'
                WHEN least(w.points, a.points) < r.determinants THEN
                    format('%s of its %s sizes, which the others lack',
                           r.determinants - least(w.points, a.points), r.determinants)
           END
    FROM rivals r LEFT JOIN within w USING (id) LEFT JOIN among a USING (id)
    ORDER BY a.rank, r.method, w.rank, r.name;
END;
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
    FROM qdet.ranking(p.problem, false) w JOIN qdet.ranking(p.problem, true) b USING (algorithm)
) r
UNION ALL
SELECT NULL, method, name, determinants, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'has no problem',
       NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'has no problem'
FROM qdet.algorithm_summary WHERE problem IS NULL;
COMMENT ON VIEW qdet.rankings IS 'a row for each algorithm: ranking() as written, and once balanced';

GRANT SELECT ON qdet.rankings TO PUBLIC;

CREATE FUNCTION qdet.best_algorithm(problem text, balanced bool = false) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    rivals bigint;
    winners text[];
    unranked text;
BEGIN
    SELECT count(*), array_agg(algorithm ORDER BY algorithm COLLATE "C") FILTER (WHERE rank = 1),
           string_agg(format('"%s" %s', algorithm, left_out), '; ' ORDER BY algorithm)
               FILTER (WHERE rank IS NULL AND coalesce(method_rank, 1) = 1)
    INTO rivals, winners, unranked
    FROM qdet.ranking(problem, balanced);

    IF rivals = 0 THEN
        RAISE undefined_object USING MESSAGE = format('no algorithm solves problem "%s"', problem),
            HINT = 'The view qdet.algorithm_summary lists the problems.';
    END IF;
    IF unranked IS NOT NULL THEN
        RAISE NOTICE 'left out: %', unranked USING HINT = 'Study them all on one grid.';
    END IF;
    IF cardinality(winners) > 1 THEN
        RAISE NOTICE 'these are equal in height and width: %', array_to_string(winners, ', ');
    END IF;
    RETURN winners[1];
END
$$;
COMMENT ON FUNCTION qdet.best_algorithm IS
    'the algorithm of least height for a problem: within each method, then among methods';
