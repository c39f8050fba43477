-- The report: the whole catalog as one HTML page. src/core/report/page/report.js describes its data.

CREATE FUNCTION qdet.report_page(data json) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_report_page' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.report_page IS 'part of report(): the page around its data';

CREATE FUNCTION qdet.report_packed(data json) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_report_packed' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.report_packed IS 'part of report(): its data, compressed';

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

CREATE FUNCTION qdet.report(max_download int = 100000, max_total int = 5000000) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE SET jit = off SET client_min_messages = warning
BEGIN ATOMIC
    WITH problems AS (
        SELECT problem,
               (array_agg(name ORDER BY determinants DESC, name) FILTER (WHERE basis IS NOT NULL))[1:12] AS rivals
        FROM qdet.report_summaries() WHERE problem IS NOT NULL GROUP BY problem
    )
    SELECT qdet.report_page(json_build_object(
        'database', current_database(),
        'made', to_char(now(), 'YYYY-MM-DD HH24:MI TZ'),
        'max_download', max_download,
        'max_total', max_total,
        'catalog', qdet.report_catalog(),
        'packed', qdet.report_packed(json_build_object(
            'texts', (SELECT json_object_agg(id, content) FROM qdet.report_downloads(max_download, max_total)),
            'highlights', qdet.report_highlights(),
            'algorithms', ARRAY(
                SELECT json_build_object('algorithm', qdet.report_algorithm(name), 'analysis', qdet.report_analysis(name),
                                         'drawing', qdet.report_drawing(name))
                FROM qdet.algorithms),
            'problems', ARRAY(
                SELECT json_build_object(
                    'problem', problem, 'balanced', balanced,
                    'ranking', qdet.report_ranking(problem, balanced),
                    'timings', qdet.report_timings(problem, balanced),
                    'timing_plot', qdet.plot_timings(problem, NULL, balanced),
                    'plots', qdet.report_rival_plots(coalesce(rivals, '{}'), balanced))
                FROM problems, unnest('{false, true}'::bool[]) balanced),
            'traces', ARRAY(SELECT qdet.report_trace(t, true) FROM qdet.traces t ORDER BY algorithm, params, rank)))));
END;
COMMENT ON FUNCTION qdet.report IS 'the catalog as one HTML page that needs no network';
