-- What "qdet trace --save" stores: the measures of a run, which has no determinant.

-- The columns hold what "qdet trace --json" has under their names, but "levels" has its "level_runs".
CREATE TABLE qdet.traces (
    algorithm text NOT NULL,
    params jsonb NOT NULL DEFAULT '{}',
    rank integer NOT NULL DEFAULT 0,
    ranks integer NOT NULL DEFAULT 1,
    height bigint NOT NULL CHECK (height >= 0),
    width bigint NOT NULL CHECK (width >= 0),
    work bigint NOT NULL CHECK (work >= 0),
    balanced_height bigint CHECK (balanced_height >= 0),
    balanced_width bigint CHECK (balanced_width >= 0),
    finished boolean NOT NULL,
    whole boolean NOT NULL,
    command text,
    region text,
    traced_at timestamptz NOT NULL DEFAULT now(),
    notices text[] NOT NULL DEFAULT '{}',
    unseen jsonb NOT NULL DEFAULT '[]',
    levels jsonb NOT NULL DEFAULT '[]',
    functions jsonb NOT NULL DEFAULT '[]',
    lines jsonb NOT NULL DEFAULT '[]',
    loops jsonb NOT NULL DEFAULT '[]',
    PRIMARY KEY (algorithm, params, rank),
    CONSTRAINT rank_is_among_ranks CHECK (rank >= 0 AND rank < ranks),
    CONSTRAINT whole_is_finished CHECK (finished OR NOT whole)
);
COMMENT ON TABLE qdet.traces IS 'a trace for each algorithm, size and process: measured in a run, not built';
COMMENT ON COLUMN qdet.traces.algorithm IS 'the name of a row of qdet.algorithms';
COMMENT ON COLUMN qdet.traces.rank IS 'in MPI; or else the place among the processes that the command ran';
COMMENT ON COLUMN qdet.traces.finished IS 'false if the run was cut short, as by a crash';
COMMENT ON COLUMN qdet.traces.whole IS 'finished, and with nothing that the tracer could not see';
COMMENT ON COLUMN qdet.traces.unseen IS 'the functions that were called, and not built with the wrapper';

SELECT pg_catalog.pg_extension_config_dump('qdet.traces', '');

CREATE VIEW qdet.trace_levels AS
SELECT t.algorithm, t.params, t.rank, t.whole, l.*
FROM qdet.traces t,
     jsonb_to_recordset(t.levels) AS l (first_level bigint, last_level bigint, operations bigint, width bigint);
COMMENT ON VIEW qdet.trace_levels IS
    'a row for each level of a trace, or for each run of levels: its operations, and the most on one level';

CREATE VIEW qdet.trace_functions AS
SELECT t.algorithm, t.params, t.rank, t.whole, f.*, f.operations / nullif(t.work, 0)::float8 AS share,
       f.critical_levels / nullif(t.height, 0)::float8 AS critical_share
FROM qdet.traces t, jsonb_to_recordset(t.functions) AS f (
    function text, file text, line bigint, operations bigint, critical_levels bigint);
COMMENT ON VIEW qdet.trace_functions IS 'the work of each function of a trace, and its share of the critical path';

CREATE VIEW qdet.trace_lines AS
SELECT t.algorithm, t.params, t.rank, t.whole, l.*, l.operations / nullif(t.work, 0)::float8 AS share,
       l.critical_levels / nullif(t.height, 0)::float8 AS critical_share
FROM qdet.traces t, jsonb_to_recordset(t.lines) AS l (
    file text, line bigint, function text, source text, operations bigint, critical_levels bigint);
COMMENT ON VIEW qdet.trace_lines IS 'the work of each source line of a trace, and its share of the critical path';

CREATE VIEW qdet.trace_loops AS
SELECT t.algorithm, t.params, t.rank, t.whole, l.*
FROM qdet.traces t, jsonb_to_recordset(t.loops) AS l (
    file text, line bigint, function text, depth integer, iterations bigint, share float8,
    verdict text, reason text, pragma text, gain float8);
COMMENT ON VIEW qdet.trace_loops IS 'the verdict on each loop of a trace that was made with --loops';

-- One series must not pass from one way of measuring to another, so an algorithm shows only the best
-- that it has: determinants, or else whole traces, or else partial ones. A run that was cut short
-- never shows. Chains end at a process's edge, so a run of several counts as partial.
CREATE VIEW qdet.measurements AS
WITH runs AS (
    SELECT algorithm, params, bool_and(whole AND ranks = 1) AS whole,
           max(height) AS height, sum(width)::bigint AS width, sum(work)::bigint AS work,
           max(balanced_height) AS balanced_height, sum(balanced_width)::bigint AS balanced_width
    FROM qdet.traces GROUP BY algorithm, params
    HAVING bool_and(finished) AND count(*) = max(ranks)
)
SELECT d.algorithm_id, a.name AS algorithm, a.name AS label, 'built' AS basis, d.params, d.terms, d.pairs,
       d.height, d.width, d.work, d.expanded_width, d.balanced_height, d.balanced_width, d.balanced_work
FROM qdet.determinants d JOIN qdet.algorithms a ON a.id = d.algorithm_id
UNION ALL
SELECT a.id, a.name, a.name || ' (' || basis || ')', basis, r.params, NULL, NULL,
       r.height, r.width, r.work, NULL, r.balanced_height, r.balanced_width, r.work
FROM runs r JOIN qdet.algorithms a ON a.name = r.algorithm,
     LATERAL (SELECT CASE WHEN r.whole THEN 'traced' ELSE 'traced in part' END) b (basis)
WHERE NOT EXISTS (SELECT FROM qdet.determinants d WHERE d.algorithm_id = a.id)
  AND (r.whole OR NOT EXISTS (
      SELECT FROM qdet.traces t WHERE t.algorithm = a.name AND t.whole AND t.ranks = 1));
COMMENT ON VIEW qdet.measurements IS
    'a row for each algorithm and size; the basis is "built", "traced" or "traced in part", the same for all its sizes';

GRANT SELECT ON qdet.traces, qdet.trace_levels, qdet.trace_functions, qdet.trace_lines, qdet.trace_loops,
    qdet.measurements TO PUBLIC;

CREATE FUNCTION qdet.label(algorithm text) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN coalesce((SELECT m.label FROM qdet.measurements m WHERE m.algorithm = label.algorithm LIMIT 1), algorithm);
COMMENT ON FUNCTION qdet.label IS 'the name of an algorithm, marked if its measures come from traces';

CREATE FUNCTION qdet.mention_traces(algorithm text) RETURNS void
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    traced CONSTANT bigint := (
        SELECT count(DISTINCT params) FROM qdet.traces t WHERE t.algorithm = mention_traces.algorithm);
    basis text;
    used bigint;
BEGIN
    IF traced = 0 THEN
        RETURN;
    END IF;
    SELECT min(m.basis), count(*) FILTER (WHERE m.basis <> 'built') INTO basis, used
    FROM qdet.measurements m WHERE m.algorithm = mention_traces.algorithm;

    IF basis = 'traced' THEN
        RAISE NOTICE 'the measures of "%" come from traces', algorithm
            USING DETAIL = 'A trace counts every operation of one run, and shares or drops none.';
    ELSIF basis = 'traced in part' THEN
        RAISE NOTICE 'the measures of "%" come from partial traces', algorithm
            USING HINT = 'The column "notices" of qdet.traces says what they lack.';
    END IF;
    IF traced > used THEN
        RAISE NOTICE 'left out: the traces of "%" at % size%, %', algorithm, traced - used,
            CASE WHEN traced - used > 1 THEN 's' ELSE '' END,
            CASE WHEN basis = 'built' THEN 'since it has determinants' ELSE 'which are partial' END
            USING HINT = 'The table qdet.traces has their measures.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.mention_traces IS 'gives notice if an algorithm''s measures are traced, or leave traces out';

CREATE FUNCTION qdet.plot_levels(runs bigint[], whole boolean) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_plot_levels' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.plot_levels IS 'part of plot_trace(): SVG of rows of last level, operations and width';

CREATE FUNCTION qdet.plot_trace(algorithm text, params jsonb = NULL, rank integer = 0) RETURNS text
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    chosen record;
BEGIN
    PERFORM qdet.algorithm_id(algorithm);
    SELECT t.params, t.whole AND t.ranks = 1 AS whole INTO chosen FROM qdet.traces t
    WHERE t.algorithm = plot_trace.algorithm AND t.rank = plot_trace.rank
      AND t.params = coalesce(qdet.canonical_params(plot_trace.params), t.params)
    ORDER BY t.whole DESC, t.finished DESC, t.work DESC, t.params LIMIT 1;
    IF NOT FOUND THEN
        RAISE undefined_object USING MESSAGE = format('algorithm "%s" has no such trace', algorithm),
            HINT = '"qdet trace --save" stores one, and the table qdet.traces lists them.';
    END IF;
    RETURN qdet.plot_levels(ARRAY(
        SELECT ARRAY[last_level, operations, width] FROM qdet.trace_levels l
        WHERE (l.algorithm, l.params, l.rank) = (plot_trace.algorithm, chosen.params, plot_trace.rank)
        ORDER BY last_level), chosen.whole);
END
$$;
COMMENT ON FUNCTION qdet.plot_trace IS 'SVG of the operations on each level of a trace; by default, of the largest';

-- The next two triggers stand in for a foreign key: pg_restore -j loads an extension's tables in any
-- order. A restore always turns check_function_bodies off.
CREATE FUNCTION qdet.admit_trace() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF jsonb_typeof(NEW.params) <> 'object' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'params must be a JSON object';
    END IF;
    NEW.params := qdet.canonical_params(NEW.params);
    IF current_setting('check_function_bodies') = 'on' THEN
        PERFORM FROM qdet.algorithms WHERE name = NEW.algorithm FOR KEY SHARE;
        PERFORM qdet.algorithm_id(NEW.algorithm);
    END IF;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.admit_trace IS 'trigger: makes the params canonical, and requires the algorithm';

CREATE TRIGGER admit_trace BEFORE INSERT OR UPDATE ON qdet.traces
    FOR EACH ROW EXECUTE FUNCTION qdet.admit_trace();
COMMENT ON TRIGGER admit_trace ON qdet.traces IS 'makes the params canonical, and requires the algorithm';

CREATE FUNCTION qdet.carry_traces() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'UPDATE' THEN
        UPDATE qdet.traces SET algorithm = NEW.name WHERE algorithm = OLD.name AND algorithm <> NEW.name;
    ELSE
        DELETE FROM qdet.traces WHERE TG_OP = 'TRUNCATE' OR algorithm = OLD.name;
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.carry_traces IS 'trigger: traces are renamed and deleted with their algorithm';
REVOKE EXECUTE ON FUNCTION qdet.carry_traces FROM PUBLIC;

CREATE TRIGGER carry_traces AFTER UPDATE OF name OR DELETE ON qdet.algorithms
    FOR EACH ROW EXECUTE FUNCTION qdet.carry_traces();
COMMENT ON TRIGGER carry_traces ON qdet.algorithms IS 'traces are renamed and deleted with their algorithm';

CREATE TRIGGER truncate_traces AFTER TRUNCATE ON qdet.algorithms EXECUTE FUNCTION qdet.carry_traces();
COMMENT ON TRIGGER truncate_traces ON qdet.algorithms IS 'traces are deleted with all algorithms';

-- One row that a view cannot read would break that view for everybody.
CREATE FUNCTION qdet.try_trace_views() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    view text;
BEGIN
    FOREACH view IN ARRAY '{trace_levels, trace_functions, trace_lines, trace_loops, measurements}'::text[] LOOP
        EXECUTE format('SELECT count(v::text) FROM qdet.%I v WHERE algorithm = $1 AND params = $2 %s', view,
                       CASE WHEN view <> 'measurements' THEN 'AND rank = $3' END)
            USING NEW.algorithm, NEW.params, NEW.rank;
    END LOOP;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.try_trace_views IS 'trigger: refuses a trace that the views cannot read';

CREATE TRIGGER try_views AFTER INSERT OR UPDATE ON qdet.traces
    FOR EACH ROW EXECUTE FUNCTION qdet.try_trace_views();
COMMENT ON TRIGGER try_views ON qdet.traces IS 'refuses a trace that the views cannot read';
