-- The report: the whole catalog as one HTML page. src/core/report/page.js describes its data.

CREATE FUNCTION qdet.report_page(data json) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_report_page' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.report_page IS 'part of report(): the page around its data';

CREATE FUNCTION qdet.report_downloads(max_each int, max_total int)
RETURNS TABLE (id bigint, content text)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    room bigint := max_total;
    size bigint;
BEGIN
    -- Every algorithm's smallest comes before any one's second. An operation or a line takes at
    -- least two bytes, so what cannot fit is never read.
    FOR id, size IN
        SELECT d.id, 2 * (work + pairs) FROM qdet.determinants d WHERE 2 * (work + pairs) <= max_each
        ORDER BY row_number() OVER (PARTITION BY algorithm_id ORDER BY work, d.id), work, d.id
    LOOP
        CONTINUE WHEN size > room;
        SELECT determinant::text INTO content FROM qdet.determinants d WHERE d.id = report_downloads.id;
        IF octet_length(content) <= least(max_each, room) THEN
            room := room - octet_length(content);
            RETURN NEXT;
        END IF;
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.report_downloads IS 'part of report(): the determinants that it carries';

CREATE FUNCTION qdet.report_analysis(algorithm text) RETURNS json
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN json_build_object(
    'formulas', (
        SELECT json_object_agg(metric, row_to_json(f))
        FROM unnest('{height, width, work, balanced_height, balanced_width, balanced_work}'::text[])
                 AS metric,
             qdet.points(algorithm, metric) p, qdet.fit_points(p.params, p.vals) f),
    'plots', ARRAY(
        SELECT qdet.plot_fits(
            array_fill('as written'::text, ARRAY[cardinality(w.vals)]) ||
                array_fill('balanced'::text, ARRAY[cardinality(b.vals)]),
            w.params || b.params, w.vals || b.vals, metric)
        FROM unnest('{height, width, work}'::text[]) WITH ORDINALITY AS m (metric, place),
             qdet.points(algorithm, metric) w, qdet.points(algorithm, 'balanced_' || metric) b
        WHERE cardinality(w.vals) > 1
        ORDER BY place),
    'profile', (
        SELECT json_build_object('params', params::text, 'plot', qdet.plot_profile(determinant))
        FROM (SELECT params, determinant FROM qdet.determinants
              WHERE algorithm_id = qdet.algorithm_id(algorithm) AND work <= 1000000
              ORDER BY work DESC, id LIMIT 1) largest));
COMMENT ON FUNCTION qdet.report_analysis IS 'part of report(): the formulas and plots of an algorithm';

CREATE FUNCTION qdet.report(max_download int = 100000, max_total int = 5000000) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE SET jit = off
BEGIN ATOMIC
    WITH sizes AS (
        SELECT algorithm_id, json_agg(json_build_object(
            'id', id, 'params', params::text, 'text', content, 'terms', terms, 'pairs', pairs,
            'height', height, 'width', width, 'work', work, 'balanced_height', balanced_height,
            'balanced_width', balanced_width, 'balanced_work', balanced_work) ORDER BY params) AS list
        FROM qdet.determinants LEFT JOIN qdet.report_downloads(max_download, max_total) USING (id)
        GROUP BY algorithm_id
    ), algorithms AS (
        SELECT a.name, a.description, a.problem, a.method, a.program::text AS source,
               coalesce(s.list, '[]') AS sizes, row_to_json(r) AS ranking,
               qdet.report_analysis(a.name) AS analysis
        FROM qdet.algorithms a
        JOIN qdet.rankings r ON r.algorithm = a.name
        LEFT JOIN sizes s ON s.algorithm_id = a.id
    ), problems AS (
        SELECT problem, (array_agg(name ORDER BY determinants DESC, name))[1:12] AS rivals
        FROM qdet.algorithm_summary WHERE problem IS NOT NULL AND determinants > 0
        GROUP BY problem
    )
    SELECT qdet.report_page(json_build_object(
        'database', current_database(),
        'made', to_char(now(), 'YYYY-MM-DD HH24:MI TZ'),
        'max_download', max_download,
        'max_total', max_total,
        'algorithms', ARRAY(SELECT row_to_json(a) FROM algorithms a ORDER BY problem, method, name),
        'problems', ARRAY(
            SELECT json_build_object('name', problem, 'plots', ARRAY[
                qdet.plot(rivals, 'height'), qdet.plot(rivals, 'balanced_height'),
                qdet.plot(rivals, 'width'), qdet.plot(rivals, 'balanced_width')])
            FROM problems),
        'verdicts', (
            SELECT json_object_agg(concat(d, ',', p), qdet.verdict('{a}', '{b}', d, p))
            FROM unnest('{-1, 0, 1, NULL}'::bigint[]) d, generate_series(-1, 1) p)));
END;
COMMENT ON FUNCTION qdet.report IS 'the catalog as one HTML page that needs no network';
