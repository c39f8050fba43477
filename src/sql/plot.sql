-- Pictures. The SVG ones depend on the client's encoding, and so are not immutable.

CREATE FUNCTION qdet.plot_points(
    series text[], x float8[], y float8[],
    title text = '', x_label text = 'x', y_label text = 'y', reference text = ''
) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_plot_points' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.plot_points IS
    'SVG of any points, joined in order within each series; the series named by reference is dashed';

CREATE FUNCTION qdet.plot_fits(series text[], params jsonb[], vals float8[], label text, x text = NULL)
RETURNS text AS 'MODULE_PATHNAME', 'qdet_plot_fits' LANGUAGE c STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.plot_fits IS 'plot() for any values, one for each series and params';

CREATE FUNCTION qdet.plot(algorithms text[], metric text, x text = NULL) RETURNS text
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF cardinality(array_remove(ARRAY(SELECT unnest(algorithms)), NULL)) = 0
        AND algorithms IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = 'there are no algorithms to plot',
            HINT = 'Name them as in ARRAY[''plain'', ''doubling''].';
    END IF;
    RETURN (
        SELECT qdet.plot_fits(array_agg(label ORDER BY place, i), array_agg(point ORDER BY place, i),
                              array_agg(value ORDER BY place, i), replace(metric, '_', ' '), x)
        FROM (SELECT name, qdet.label(name), min(place) AS place
              FROM unnest(algorithms) WITH ORDINALITY AS a (name, place)
              WHERE name IS NOT NULL GROUP BY name) a
        CROSS JOIN qdet.points(name, metric) p
        LEFT JOIN unnest(p.params, p.vals) WITH ORDINALITY AS u (point, value, i) ON true);
END
$$;
COMMENT ON FUNCTION qdet.plot IS 'SVG of a measure against a parameter: points and fitted curves';

CREATE FUNCTION qdet.plot_times(
    series text[], heights bigint[], works bigint[], winners text[], since bigint[], title text
) RETURNS text AS 'MODULE_PATHNAME', 'qdet_plot_times' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.plot_times IS 'part of plot_timings(): the drawing';

CREATE FUNCTION qdet.plot_timings(problem text, params jsonb = NULL, balanced bool = false) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    WITH rivals AS (
        SELECT t.algorithm, t.params, t.height, t.work,
               qdet.label(t.algorithm) || CASE WHEN t.disagrees THEN ' (disagrees)' ELSE '' END AS label
        FROM qdet.timings(problem, 1, params, balanced) t WHERE t.rank IS NOT NULL
    ), winners AS (
        SELECT array_agg(label ORDER BY c.processors) AS labels, array_agg(c.processors ORDER BY c.processors) AS since
        FROM qdet.changes_of_winner(problem, params, balanced) c JOIN rivals USING (algorithm)
    ), drawn AS (
        SELECT * FROM rivals r, winners ORDER BY r.label = ANY (labels) DESC, r.work, r.algorithm LIMIT 12
    )
    SELECT qdet.plot_times(array_agg(label), array_agg(height), array_agg(work), labels, since,
                           concat('Time', ' at ' || nullif(translate(replace(d.params::text, ':', ' ='), '{}"', ''), ''),
                                  CASE WHEN balanced THEN ', balanced' END))
    FROM (SELECT * FROM drawn ORDER BY algorithm) d GROUP BY labels, since, d.params;
END;
COMMENT ON FUNCTION qdet.plot_timings IS 'SVG of each rival''s time against processors, and where the winner changes';

CREATE FUNCTION qdet.plot_profile(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_plot_profile' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.plot_profile IS 'SVG of the number of operations on each level';

CREATE FUNCTION qdet.plot_scaling(job bigint) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    state CONSTANT text := qdet.job_state(job);
    model qdet.scaling := (SELECT s FROM qdet.scaling s WHERE s.job = plot_scaling.job);
    picture text;
BEGIN
    IF state <> 'done' THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = format('job %s is %s, not done', job, state),
            HINT = 'qdet.wait() waits for a job, and shows its error if it fails.';
    END IF;

    WITH runs AS (
        SELECT ranks, threads, cores, percentile_cont(0.5) WITHIN GROUP (ORDER BY speedup) AS speedup
        FROM qdet.scaling WHERE digest = model.digest AND speedup IS NOT NULL
        GROUP BY ranks, threads, cores
    ), layout AS (
        -- A line for each value of whichever varies less.
        SELECT count(DISTINCT ranks) <= count(DISTINCT threads) AS by_ranks FROM runs
    ), points AS (
        SELECT fixed AS place, cores, speedup,
               format(CASE WHEN by_ranks THEN 'threads on %s rank%s' ELSE 'ranks of %s thread%s' END,
                      fixed, CASE WHEN fixed > 1 THEN 's' END) AS series
        FROM runs, layout, LATERAL (SELECT CASE WHEN by_ranks THEN ranks ELSE threads END) AS f (fixed)
        UNION
        SELECT NULL, cores, cores, 'ideal' FROM runs
    )
    SELECT qdet.plot_points(array_agg(series), array_agg(cores), array_agg(speedup),
                            format('Speedup of job %s, %s', job, coalesce(model.kernel, model.kind)),
                            'cores (ranks times threads)', 'speedup', 'ideal')
    INTO picture FROM (SELECT * FROM points ORDER BY place, cores) p;

    IF picture IS NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('the work of job %s has not been timed on one core', job),
            HINT = format('qdet.submit_scaling(%s) queues that run.', job);
    END IF;
    RETURN picture;
END
$$;
COMMENT ON FUNCTION qdet.plot_scaling IS 'SVG of speedup against cores, over all runs of a job''s work';

CREATE FUNCTION qdet.to_dot(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_determinant_to_dot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_dot(qdet.determinant) IS
    'the graph for Graphviz, ranked by level, with a critical path marked';

CREATE FUNCTION qdet.to_dot(program qdet.program) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_program_to_dot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_dot(qdet.program) IS 'the program as a flowchart for Graphviz';

CREATE FUNCTION qdet.to_dot(program qdet.program, entry text) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_program_to_dot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_dot(qdet.program, text) IS 'the same for a named C function';

-- Text converts to both types, so without this a call on a literal would be ambiguous. The text is a
-- program if it has a brace, unless it starts with "name =", as Q-system text does.
CREATE FUNCTION qdet.to_dot(source text) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN CASE WHEN strpos(source, '{') > 0 AND source !~ '^\s*[^\s#{/]+\s*='
            THEN qdet.to_dot(source::qdet.program) ELSE qdet.to_dot(source::qdet.determinant) END;
COMMENT ON FUNCTION qdet.to_dot(text) IS 'to_dot() of a program or a determinant, whichever the text is';
