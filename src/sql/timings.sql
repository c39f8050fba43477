-- Choosing an algorithm for a machine. On p processors nothing ends sooner than max(height, work / p), and
-- a list schedule comes close to that, so two stored measures stand in for a simulation.

CREATE FUNCTION qdet.timed_rivals(problem text, params jsonb, balanced bool)
RETURNS TABLE (algorithm text, size jsonb, height bigint, width bigint, work bigint)
LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10 SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM qdet.require_problem(problem);
    RETURN QUERY
    WITH sizes AS (
        SELECT m.* FROM qdet.measurements m JOIN qdet.algorithms a ON a.id = m.algorithm_id
        WHERE a.problem = timed_rivals.problem AND m.basis <> 'traced in part'
    ), chosen AS (
        -- The largest of the sizes that the most rivals have and differ at: at a prime, an FFT is a DFT.
        SELECT s.params FROM sizes s
        WHERE timed_rivals.params IS NULL OR s.params = qdet.canonical_params(timed_rivals.params)
        GROUP BY s.params
        ORDER BY count(*) DESC, count(DISTINCT (s.height, s.work)) DESC, sum(ln(s.work + 1.0::float8)) DESC, s.params DESC
        LIMIT 1
    )
    SELECT s.algorithm, s.params, CASE WHEN balanced THEN s.balanced_height ELSE s.height END,
           CASE WHEN balanced THEN s.balanced_width ELSE s.width END,
           CASE WHEN balanced THEN s.balanced_work ELSE s.work END
    FROM sizes s JOIN chosen c ON c.params = s.params;

    IF NOT FOUND AND params IS NOT NULL AND problem IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('no algorithm for problem "%s" has %s stored', problem, params),
            HINT = 'qdet.study() stores a size, and the view qdet.resources lists them.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.timed_rivals IS 'part of timings(): the measures of a problem''s rivals at one size';

CREATE FUNCTION qdet.least_time(height bigint, work bigint, processors bigint) RETURNS numeric
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE RETURN greatest(height, work::numeric(40, 20) / processors);
COMMENT ON FUNCTION qdet.least_time IS 'max(height, work / processors), not rounded';

-- A type of its own, since a function's column cannot have the name of its argument.
CREATE TYPE qdet.timing AS (
    rank bigint, algorithm text, params jsonb, steps bigint, most_steps bigint,
    height bigint, width bigint, work bigint, disagrees bool, note text
);
COMMENT ON TYPE qdet.timing IS 'a row of timings()';

CREATE FUNCTION qdet.timings(problem text, processors bigint, params jsonb = NULL, balanced bool = false)
RETURNS SETOF qdet.timing LANGUAGE plpgsql STABLE PARALLEL SAFE ROWS 10 SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF processors < 1 THEN
        RAISE invalid_parameter_value USING MESSAGE = format('processors must be at least 1, not %s', processors);
    END IF;
    PERFORM qdet.require_problem(problem);
    RETURN QUERY
    SELECT CASE WHEN r.size IS NOT NULL THEN
               rank() OVER (ORDER BY qdet.least_time(r.height, r.work, processors), r.work, r.height) END,
           a.name, r.size, ceil(qdet.least_time(r.height, r.work, processors))::bigint,
           CASE WHEN processors >= r.width THEN r.height ELSE r.height + (r.work - r.height) / processors END,
           r.height, r.width, r.work, coalesce(n.disagrees, false),
           nullif(concat_ws('; ', CASE WHEN qdet.label(a.name) = a.name || ' (traced in part)' THEN 'is traced only in part'
                                       WHEN r.size IS NULL THEN
                                      coalesce('has no measures at ' || min(r.size::text) OVER (), 'has no measures') END,
                            n.messages), '')
    FROM qdet.algorithms a
    LEFT JOIN qdet.timed_rivals(timings.problem, params, balanced) r ON r.algorithm = a.name
    LEFT JOIN (SELECT algorithm, bool_or(kind = 'disagrees') AS disagrees, string_agg(message, '; ') AS messages
               FROM qdet.ranking_notes(timings.problem, balanced) WHERE kind <> 'work' GROUP BY algorithm) n
           ON n.algorithm = a.name
    WHERE a.problem = timings.problem AND processors IS NOT NULL
    ORDER BY 1, a.name COLLATE "C";
END
$$;
COMMENT ON FUNCTION qdet.timings IS 'every rival''s time on so many processors and its work, at one size';

CREATE FUNCTION qdet.fastest_algorithm(problem text, processors bigint, params jsonb = NULL, balanced bool = false)
RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    winners text[];
    unranked text;
    note record;
BEGIN
    SELECT array_agg(t.algorithm) FILTER (WHERE t.rank = 1),
           string_agg(format('"%s" %s', t.algorithm, split_part(t.note, '; ', 1)), '; ') FILTER (WHERE t.rank IS NULL)
    INTO winners, unranked
    FROM qdet.timings(problem, processors, params, balanced) t;

    IF unranked IS NOT NULL THEN
        RAISE NOTICE 'left out: %', unranked USING HINT = 'Study them all on one grid.';
    END IF;
    IF cardinality(winners) > 1 THEN
        RAISE NOTICE 'these are equal in height and work: %', array_to_string(winners, ', ');
    END IF;
    FOR note IN SELECT * FROM qdet.ranking_notes(problem, balanced) WHERE kind <> 'work' LOOP
        RAISE NOTICE '%', note.message USING HINT = note.hint;
    END LOOP;
    RETURN winners[1];
END
$$;
COMMENT ON FUNCTION qdet.fastest_algorithm IS 'the rival with the least time on so many processors';

-- One rival overtakes another only where its work / p comes down to the other's height.
CREATE FUNCTION qdet.changes_of_winner(problem text, params jsonb, balanced bool)
RETURNS TABLE (processors bigint, algorithm text, steps bigint)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 2
BEGIN ATOMIC
    WITH rivals AS MATERIALIZED (
        SELECT * FROM qdet.timed_rivals(problem, params, balanced)
    ), counts (p) AS (
        SELECT 1 UNION SELECT x.work / y.height + 1 FROM rivals x, rivals y WHERE y.height > x.height
    ), winners AS (
        SELECT p, w.algorithm, w.time, lag(w.algorithm) OVER (ORDER BY p) AS previous
        FROM counts, LATERAL (
            SELECT r.algorithm, qdet.least_time(r.height, r.work, p) AS time FROM rivals r
            ORDER BY 2, r.work, r.height, r.algorithm COLLATE "C" LIMIT 1) w
    )
    SELECT p, w.algorithm, ceil(w.time)::bigint FROM winners w WHERE w.algorithm IS DISTINCT FROM previous ORDER BY p;
END;
COMMENT ON FUNCTION qdet.changes_of_winner IS 'crossovers() without its notices';

CREATE FUNCTION qdet.crossovers(problem text, params jsonb = NULL, balanced bool = false)
RETURNS TABLE (processors bigint, algorithm text, steps bigint)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 2
BEGIN ATOMIC
    SELECT qdet.mention_dissenters(problem);
    SELECT * FROM qdet.changes_of_winner(problem, params, balanced);
END;
COMMENT ON FUNCTION qdet.crossovers IS 'each count of processors from which another rival is the fastest';
