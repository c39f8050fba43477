-- What the pages of the report and of "qdet serve" ask. src/core/report/page/site.js describes each answer.

CREATE FUNCTION qdet.report_summaries()
RETURNS TABLE (name text, description text, problem text, method text, basis text, determinants bigint, traces bigint)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT a.name, a.description, a.problem, a.method, m.basis, a.determinants,
           (SELECT count(*) FROM qdet.traces t WHERE t.algorithm = a.name)
    FROM qdet.algorithm_summary a
    LEFT JOIN (SELECT DISTINCT algorithm_id, basis FROM qdet.measurements) m ON m.algorithm_id = a.id;
END;
COMMENT ON FUNCTION qdet.report_summaries IS 'part of report(): a row for each algorithm';

CREATE FUNCTION qdet.report_catalog() RETURNS json
LANGUAGE sql STABLE PARALLEL SAFE
RETURN json_build_object(
    'algorithms', ARRAY(SELECT row_to_json(a) FROM qdet.report_summaries() a ORDER BY lower(problem), problem, lower(method), name),
    'verdicts', (
        SELECT json_object_agg(concat(d, ',', p), qdet.verdict('{a}', '{b}', d, p))
        FROM unnest('{-1, 0, 1, NULL}'::bigint[]) d, generate_series(-1, 1) p));
COMMENT ON FUNCTION qdet.report_catalog IS 'part of report(): the list of algorithms, and the wording of verdicts';

-- With no effort, the formulas rest on the stored sizes alone, and nothing is built.
CREATE FUNCTION qdet.report_formulas(algorithm text, effort float8) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT coalesce(json_object_agg(metric, to_jsonb(f) - '{metric, latex}'::text[]), '{}')
        FROM qdet.formulas(algorithm, '{}', effort) f);
COMMENT ON FUNCTION qdet.report_formulas IS 'part of report(): the formula of each measure';

CREATE FUNCTION qdet.report_highlights() RETURNS json
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    WITH problems AS (
        SELECT problem FROM qdet.report_summaries()
        WHERE problem IS NOT NULL AND basis IS NOT NULL GROUP BY problem HAVING count(*) > 1
    )
    SELECT coalesce(json_agg(json_build_object(
        'name', name,
        'wins', name IN (SELECT s.algorithm FROM problems, qdet.standings(problem, false) s WHERE s.rank = 1),
        'disagrees', name IN (SELECT d.algorithm FROM problems, qdet.dissenters(problem) d WHERE NOT d.agree))), '[]')
    FROM qdet.algorithms;
END;
COMMENT ON FUNCTION qdet.report_highlights IS 'part of report(): which algorithms win their problem, and which disagree';

CREATE FUNCTION qdet.report_algorithm(algorithm text) RETURNS jsonb
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (
    SELECT to_jsonb(s) || jsonb_build_object(
        'source', a.program::text, 'branches', a.branches, 'entry', a.entry,
        'sizes', ARRAY(
            SELECT to_jsonb(m) - '{algorithm_id, algorithm, label, basis, expanded_width}'::text[] ||
                   jsonb_build_object('id', d.id, 'params', params::text)
            FROM qdet.measurements m LEFT JOIN qdet.determinants d USING (algorithm_id, params)
            WHERE algorithm_id = a.id ORDER BY params))
    FROM qdet.algorithms a JOIN qdet.report_summaries() s USING (name) WHERE name = report_algorithm.algorithm);
COMMENT ON FUNCTION qdet.report_algorithm IS 'part of report(): an algorithm with its source and its sizes';

CREATE FUNCTION qdet.report_analysis(algorithm text) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN json_build_object(
    'formulas', qdet.report_formulas(algorithm, 0),
    'plots', ARRAY(
        SELECT qdet.plot_fits(
            array_fill('as written' || mark, ARRAY[cardinality(w.vals)]) ||
                array_fill('balanced' || mark, ARRAY[cardinality(b.vals)]),
            w.params || b.params, w.vals || b.vals, metric)
        FROM substr(qdet.label(algorithm), length(algorithm) + 1) AS mark,
             unnest('{height, width, work}'::text[]) WITH ORDINALITY AS m (metric, place),
             qdet.points(algorithm, metric) w, qdet.points(algorithm, 'balanced_' || metric) b
        WHERE cardinality(w.vals) > 1
        ORDER BY place),
    'profile', (
        SELECT json_build_object('params', params::text, 'plot', qdet.plot_profile(determinant))
        FROM (SELECT params, determinant FROM qdet.determinants
              WHERE algorithm_id = qdet.algorithm_id(algorithm) AND work <= 1000000
              ORDER BY work DESC, id LIMIT 1) largest));
COMMENT ON FUNCTION qdet.report_analysis IS 'part of report(): the formulas and plots of an algorithm';

-- Without a program, it draws the largest stored graph that is seen at a glance, or else the smallest.
CREATE FUNCTION qdet.report_drawing(algorithm text) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (
    SELECT coalesce(
        qdet.small_drawing(a.program, (
            SELECT params FROM qdet.determinants WHERE algorithm_id = a.id ORDER BY work DESC, id LIMIT 1
        ), a.branches, a.entry), (
            SELECT qdet.drawing(determinant, params) FROM (
                SELECT determinant, params FROM qdet.determinants
                WHERE algorithm_id = a.id AND 4 * work + 3 * pairs <= 2000
                ORDER BY greatest(height, width) > 12, abs(work - 60), id LIMIT 1) chosen))
    FROM qdet.algorithms a WHERE a.name = algorithm);
COMMENT ON FUNCTION qdet.report_drawing IS 'part of report(): the graph of an algorithm at a small size';

CREATE FUNCTION qdet.report_ranking(problem text, balanced bool) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN json_build_object(
    'ranks', ARRAY(SELECT row_to_json(s) FROM qdet.standings(problem, balanced) s),
    'notes', ARRAY(SELECT row_to_json(n) FROM qdet.ranking_notes(problem, balanced) n));
COMMENT ON FUNCTION qdet.report_ranking IS 'part of report(): the ranking of a problem, with its warnings';

-- The page scales these to any count of processors, since each call tests the rivals against each other.
CREATE FUNCTION qdet.report_timings(problem text, balanced bool) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN array_to_json(ARRAY(SELECT t FROM qdet.timings(problem, 1, NULL, balanced) t));
COMMENT ON FUNCTION qdet.report_timings IS 'part of report(): the times of a problem''s rivals on one processor';

CREATE FUNCTION qdet.report_rival_plots(algorithms text[], balanced bool) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN array_to_json(ARRAY(
    SELECT qdet.plot(algorithms, CASE WHEN balanced THEN 'balanced_' ELSE '' END || metric)
    FROM unnest('{height, width, work}'::text[]) AS metric WHERE cardinality(algorithms) > 0));
COMMENT ON FUNCTION qdet.report_rival_plots IS 'part of report(): the height, width and work of some algorithms';

CREATE FUNCTION qdet.report_trace(t qdet.traces, in_full bool) RETURNS jsonb
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN jsonb_build_object(
    'algorithm', t.algorithm, 'params', t.params::text, 'rank', t.rank, 'ranks', t.ranks,
    'height', t.height, 'width', t.width, 'work', t.work, 'balanced_height', t.balanced_height,
    'finished', t.finished, 'whole', t.whole, 'traced_at', to_char(t.traced_at, 'YYYY-MM-DD HH24:MI')
) || CASE WHEN NOT in_full THEN '{}' ELSE jsonb_build_object(
    'command', t.command, 'region', t.region, 'notices', t.notices,
    'plot', qdet.plot_trace(t.algorithm, t.params, t.rank),
    'loops', ARRAY(
        SELECT to_jsonb(l) FROM qdet.trace_loops l
        WHERE (l.algorithm, l.params, l.rank) = (t.algorithm, t.params, t.rank)
        ORDER BY gain DESC NULLS LAST, share DESC NULLS LAST LIMIT 50),
    'lines', ARRAY(
        SELECT to_jsonb(l) FROM qdet.trace_lines l
        WHERE (l.algorithm, l.params, l.rank) = (t.algorithm, t.params, t.rank)
        ORDER BY greatest(operations::float8 / nullif(t.work, 0), critical_share) DESC NULLS LAST LIMIT 50)
) END;
COMMENT ON FUNCTION qdet.report_trace IS 'part of report(): a trace, in full with its 50 busiest loops and lines';
