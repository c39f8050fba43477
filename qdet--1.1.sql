-- Made by "make" from the files in src/sql and src/library. Edit those.

\echo Use "CREATE EXTENSION qdet" to load this file. \quit

-- CREATE EXTENSION uses an existing schema "qdet", whoever made it. Its owner could replace our tables
-- and functions, and a function planted there could be called in place of one of ours. So the schema
-- must be closed to all but superusers.
SET LOCAL search_path = pg_catalog, pg_temp;
DO $$
DECLARE
    stranger name := (
        SELECT coalesce(rolname, 'PUBLIC') FROM (
            SELECT nspowner FROM pg_namespace WHERE nspname = 'qdet'
            UNION SELECT grantee FROM pg_namespace, aclexplode(nspacl)
                  WHERE nspname = 'qdet' AND privilege_type = 'CREATE'
            UNION SELECT proowner FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace
        ) holders (id) LEFT JOIN pg_roles ON oid = id
        WHERE rolsuper IS NOT TRUE ORDER BY 1 LIMIT 1);
BEGIN
    IF stranger IS NOT NULL THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('schema "qdet" is open to "%s", which is not a superuser', stranger),
            DETAIL = 'That role owns the schema or a function in it, or may create objects there.',
            HINT = 'Rename or drop the schema, and create the extension again.';
    END IF;
END
$$;

COMMENT ON SCHEMA qdet IS 'Q-determinants: how parallel an algorithm is';
GRANT USAGE ON SCHEMA qdet TO PUBLIC;

-- The type qdet.determinant.

CREATE TYPE qdet.determinant;

CREATE FUNCTION qdet.determinant_in(cstring) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_determinant_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_in IS 'I/O: reads native or Q-system text';

CREATE FUNCTION qdet.determinant_out(qdet.determinant) RETURNS cstring
    AS 'MODULE_PATHNAME', 'qdet_determinant_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_out IS 'I/O: writes native text';

CREATE FUNCTION qdet.determinant_recv(internal) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_determinant_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_recv IS 'I/O: reads and checks the stored form';

CREATE FUNCTION qdet.determinant_send(qdet.determinant) RETURNS bytea
    AS 'MODULE_PATHNAME', 'qdet_determinant_send' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_send IS 'I/O: writes the stored form';

-- Not compressed: the form is already compact, pglz is slow, and height() reads only a slice.
CREATE TYPE qdet.determinant (
    INPUT = qdet.determinant_in,
    OUTPUT = qdet.determinant_out,
    RECEIVE = qdet.determinant_recv,
    SEND = qdet.determinant_send,
    STORAGE = external
);
COMMENT ON TYPE qdet.determinant IS 'one expression graph for all the outputs of an algorithm';

CREATE FUNCTION qdet.determinant(text) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_determinant_from_text' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant IS 'converts native or Q-system text to a determinant';

CREATE CAST (text AS qdet.determinant) WITH FUNCTION qdet.determinant(text) AS IMPLICIT;
COMMENT ON CAST (text AS qdet.determinant) IS 'reads native or Q-system text';

CREATE FUNCTION qdet.to_qsystem(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_to_qsystem' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_qsystem IS 'the determinant as Q-system text, with nothing shared';

CREATE FUNCTION qdet.determinant_eq(qdet.determinant, qdet.determinant) RETURNS bool
    AS 'MODULE_PATHNAME', 'qdet_determinant_eq' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_eq IS 'implementation of = operator';

CREATE FUNCTION qdet.determinant_ne(qdet.determinant, qdet.determinant) RETURNS bool
    AS 'MODULE_PATHNAME', 'qdet_determinant_ne' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_ne IS 'implementation of <> operator';

CREATE FUNCTION qdet.determinant_hash(qdet.determinant) RETURNS int
    AS 'MODULE_PATHNAME', 'qdet_determinant_hash' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_hash IS 'hash support';

CREATE OPERATOR qdet.= (
    LEFTARG = qdet.determinant, RIGHTARG = qdet.determinant, FUNCTION = qdet.determinant_eq,
    COMMUTATOR = OPERATOR(qdet.=), NEGATOR = OPERATOR(qdet.<>),
    RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR qdet.= (qdet.determinant, qdet.determinant) IS 'the same lines in the same order';

CREATE OPERATOR qdet.<> (
    LEFTARG = qdet.determinant, RIGHTARG = qdet.determinant, FUNCTION = qdet.determinant_ne,
    COMMUTATOR = OPERATOR(qdet.<>), NEGATOR = OPERATOR(qdet.=),
    RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR qdet.<> (qdet.determinant, qdet.determinant) IS 'not the same lines in order';

CREATE OPERATOR CLASS qdet.determinant_ops DEFAULT FOR TYPE qdet.determinant USING hash AS
    OPERATOR 1 qdet.=,
    FUNCTION 1 qdet.determinant_hash(qdet.determinant);
COMMENT ON OPERATOR CLASS qdet.determinant_ops USING hash IS 'hash joins, grouping and indexes';
COMMENT ON OPERATOR FAMILY qdet.determinant_ops USING hash IS 'hash joins, grouping and indexes';

-- The type qdet.program.

CREATE TYPE qdet.program;

CREATE FUNCTION qdet.program_in(cstring) RETURNS qdet.program
    AS 'MODULE_PATHNAME', 'qdet_program_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_in IS 'I/O: checks the source';

CREATE FUNCTION qdet.program_out(qdet.program) RETURNS cstring
    AS 'textout' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_out IS 'I/O: writes the source as it was given';

CREATE FUNCTION qdet.program_recv(internal) RETURNS qdet.program
    AS 'MODULE_PATHNAME', 'qdet_program_recv' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_recv IS 'I/O: checks the source, sent as text is';

CREATE FUNCTION qdet.program_send(qdet.program) RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_send IS 'I/O: sends the source as text is sent';

CREATE TYPE qdet.program (
    INPUT = qdet.program_in,
    OUTPUT = qdet.program_out,
    RECEIVE = qdet.program_recv,
    SEND = qdet.program_send,
    STORAGE = extended
);
COMMENT ON TYPE qdet.program IS 'the source of an algorithm, checked on input';

CREATE FUNCTION qdet.program(text) RETURNS qdet.program
    AS 'MODULE_PATHNAME', 'qdet_program_from_text' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program IS 'converts text to a program';

CREATE CAST (text AS qdet.program) WITH FUNCTION qdet.program(text) AS IMPLICIT;
COMMENT ON CAST (text AS qdet.program) IS 'checks the source';

CREATE CAST (qdet.program AS text) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (qdet.program AS text) IS 'the source as it was given';

-- Building a determinant from a program, and what a build tells about the program.

CREATE FUNCTION qdet.build(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_build' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.build IS 'runs a program on symbolic inputs, and returns its determinant';

CREATE FUNCTION qdet.explain(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS TABLE (
    line bigint, source text, operations bigint, on_critical_path bool, critical_levels bigint
) AS 'MODULE_PATHNAME', 'qdet_explain' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.explain IS
    'the operations that each source line or block makes, and its part in the height';

CREATE FUNCTION qdet.realizability(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL,
    OUT realizable bool, OUT reason text
) AS 'MODULE_PATHNAME', 'qdet_realizability' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.realizability IS
    'evidence on whether every level stays finite as the iterations go on without end';

CREATE FUNCTION qdet.canonical_params(params jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_canonical_params' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.canonical_params IS 'params as the catalog keeps them: "8" and 8.0 become 8';

-- The verdict on each loop of a program.

CREATE FUNCTION qdet.loops(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS TABLE (
    file text, line bigint, function text, depth int, iterations bigint, share float8,
    verdict text, reason text, pragma text
) AS 'MODULE_PATHNAME', 'qdet_loops' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION qdet.loops IS
    'whether the iterations of each loop can run at once, why, and with which OpenMP pragma';

-- All that is known of one program, in one call. ANALYSE itself is a reserved word.

CREATE FUNCTION qdet.analysis(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_analysis' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.analysis IS
    'the measures, critical path and loops of a program, at sizes that it chooses where none are given';

-- Measures and balancing.

CREATE FUNCTION qdet.height(q qdet.determinant) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qdet_height' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.height IS 'D, the parallel time: the highest level of any operation';

CREATE FUNCTION qdet.width(q qdet.determinant) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qdet_width' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.width IS 'P, the processors needed: the most operations on one level';

CREATE FUNCTION qdet.work(q qdet.determinant) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qdet_work' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.work IS 'the number of distinct operations';

CREATE FUNCTION qdet.expanded_width(q qdet.determinant) RETURNS float8
    AS 'MODULE_PATHNAME', 'qdet_expanded_width' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.expanded_width IS 'the width with every guard and value counted as a tree';

CREATE FUNCTION qdet.balance(q qdet.determinant) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_balance' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.balance IS 'regroups every chain by doubling, to the least height';

CREATE FUNCTION qdet.measure(
    q qdet.determinant,
    OUT terms bigint, OUT pairs bigint,
    OUT height bigint, OUT width bigint, OUT work bigint, OUT expanded_width float8,
    OUT balanced_height bigint, OUT balanced_width bigint, OUT balanced_work bigint
) AS 'MODULE_PATHNAME', 'qdet_measure' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.measure IS 'all the measures, as written and once balanced';

-- A determinant as rows.

CREATE FUNCTION qdet.profile(q qdet.determinant)
RETURNS TABLE (level bigint, operations bigint, expanded float8)
    AS 'MODULE_PATHNAME', 'qdet_profile' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.profile IS 'the number of operations on each level';

CREATE FUNCTION qdet.plan(q qdet.determinant)
RETURNS TABLE (level bigint, id bigint, op text, operands text[])
    AS 'MODULE_PATHNAME', 'qdet_plan' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.plan IS 'every operation, level by level; the operand @7 is the row with id 7';

CREATE FUNCTION qdet.critical_path(q qdet.determinant)
RETURNS TABLE (level bigint, id bigint, op text, operands text[])
    AS 'MODULE_PATHNAME', 'qdet_critical_path' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.critical_path IS 'the rows of plan() along one longest path';

CREATE FUNCTION qdet.terms(q qdet.determinant)
RETURNS TABLE (output text, kind text, length bigint, height bigint)
    AS 'MODULE_PATHNAME', 'qdet_terms' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.terms IS 'the Q-term of each output: its kind, lines and height';

CREATE FUNCTION qdet.inputs(q qdet.determinant)
RETURNS TABLE ("position" int, name text)
    AS 'MODULE_PATHNAME', 'qdet_inputs' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.inputs IS 'the inputs, by name and then by index';

-- Evaluation inside the server.

CREATE FUNCTION qdet.evaluate(q qdet.determinant, inputs jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_evaluate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.evaluate IS 'the outputs for these inputs; null where there is no value';

-- A determinant as C source.

CREATE FUNCTION qdet.to_c(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_to_c' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_c IS 'a standalone C and OpenMP file that computes what evaluate() does';

-- Writing the parallel program.

CREATE FUNCTION qdet.parallelize(
    program qdet.program, params jsonb = '{}', entry text = NULL, exact bool = false
) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_parallelize' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.parallelize IS
    'the C source with its loops reordered and shared out among the threads of OpenMP';

-- Files as they were saved.

CREATE FUNCTION qdet.decode(bytes bytea, encoding text = NULL) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_decode' LANGUAGE c STABLE PARALLEL SAFE;
COMMENT ON FUNCTION qdet.decode IS 'reads a file saved as UTF-8, UTF-16 or a named code page';

-- The catalog: its tables, their triggers, and the views that read them.

CREATE TABLE qdet.algorithms (
    id bigserial PRIMARY KEY,
    name text NOT NULL UNIQUE,
    description text,
    problem text,
    method text,
    program qdet.program,
    branches text CHECK (branches IN ('split', 'merge', 'select')),
    entry text
);
COMMENT ON TABLE qdet.algorithms IS 'the algorithms under study';
COMMENT ON SEQUENCE qdet.algorithms_id_seq IS 'ids of algorithms';
COMMENT ON COLUMN qdet.algorithms.problem IS 'what it solves; algorithms for one problem are rivals';
COMMENT ON COLUMN qdet.algorithms.method IS 'the numerical method that it is one form of';
COMMENT ON COLUMN qdet.algorithms.program IS 'null if its determinants come from elsewhere';
COMMENT ON COLUMN qdet.algorithms.branches IS 'passed to build() by study()';
COMMENT ON COLUMN qdet.algorithms.entry IS 'passed to build() by study()';

-- NOT NULL is checked column by column. "determinant" comes before the columns that are derived from
-- it, so that a row without one gets an error that names it.
CREATE TABLE qdet.determinants (
    id bigserial PRIMARY KEY,
    algorithm_id bigint NOT NULL REFERENCES qdet.algorithms ON UPDATE CASCADE ON DELETE CASCADE,
    params jsonb NOT NULL DEFAULT '{}',
    determinant qdet.determinant NOT NULL,
    iterations bigint NOT NULL,
    terms bigint NOT NULL,
    pairs bigint NOT NULL,
    height bigint NOT NULL,
    width bigint NOT NULL,
    work bigint NOT NULL,
    expanded_width float8 NOT NULL,
    balanced_height bigint NOT NULL,
    balanced_width bigint NOT NULL,
    balanced_work bigint NOT NULL,
    UNIQUE (algorithm_id, params)
) WITH (toast_tuple_target = 256);
COMMENT ON TABLE qdet.determinants IS
    'a determinant for each algorithm and size; a trigger sets the columns after "determinant"';
COMMENT ON SEQUENCE qdet.determinants_id_seq IS 'ids of determinants';

SELECT pg_catalog.pg_extension_config_dump('qdet.algorithms', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.algorithms_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.determinants', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.determinants_id_seq', '');

CREATE FUNCTION qdet.measure_row() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qdet_measure_row' LANGUAGE c;
COMMENT ON FUNCTION qdet.measure_row IS 'trigger: sets the derived columns of a determinant';

CREATE TRIGGER measure_row BEFORE INSERT OR UPDATE ON qdet.determinants
    FOR EACH ROW EXECUTE FUNCTION qdet.measure_row();
COMMENT ON TRIGGER measure_row ON qdet.determinants IS 'sets the derived columns on every write';

-- pg_restore -j loads an extension's tables in any order, with their foreign keys in force, so a
-- determinant can arrive before its algorithm. It then waits for as long as another worker of the same
-- restore (same database, user and application) is active or was in the last ten seconds, and is not
-- itself waiting. After that, the foreign key decides.
CREATE FUNCTION qdet.await_algorithm() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    WHILE NOT EXISTS (SELECT FROM qdet.algorithms WHERE id = NEW.algorithm_id) AND EXISTS (
        SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
          AND application_name = current_setting('application_name')
          AND wait_event IS DISTINCT FROM 'PgSleep' AND wait_event_type IS DISTINCT FROM 'Lock'
          AND (state = 'active' OR state_change > clock_timestamp() - interval '10 seconds')
    ) LOOP
        PERFORM pg_sleep(0.05), pg_stat_clear_snapshot();
    END LOOP;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.await_algorithm IS
    'trigger: in a parallel restore, waits while another worker may yet load the algorithm';

-- Only in a restore, which always turns check_function_bodies off.
CREATE TRIGGER await_algorithm BEFORE INSERT ON qdet.determinants FOR EACH ROW
    WHEN (pg_catalog.current_setting('check_function_bodies') = 'off')
    EXECUTE FUNCTION qdet.await_algorithm();
COMMENT ON TRIGGER await_algorithm ON qdet.determinants IS 'orders a parallel restore';

CREATE FUNCTION qdet.drop_stale_determinants() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    affected bigint;
BEGIN
    -- Determinants that no program made, or that none can make again, are not ours to delete.
    IF OLD.program IS NULL OR NEW.program IS NULL THEN
        SELECT count(*) INTO affected FROM qdet.determinants WHERE algorithm_id = NEW.id;
        IF affected > 0 AND (OLD.program IS NULL) <> (NEW.program IS NULL) THEN
            RAISE NOTICE 'algorithm "%" % program, and keeps its stored determinants (%)', NEW.name,
                CASE WHEN NEW.program IS NULL THEN 'has lost its' ELSE 'now has a' END, affected
                USING HINT = 'Delete them from qdet.determinants if they no longer describe it.';
        END IF;
        RETURN NULL;
    END IF;

    DELETE FROM qdet.determinants WHERE algorithm_id = NEW.id;
    GET DIAGNOSTICS affected = ROW_COUNT;
    IF affected > 0 THEN
        RAISE NOTICE 'algorithm "%" has changed, so its stored determinants (%) are deleted',
            NEW.name, affected USING HINT = 'qdet.study() builds them anew.';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.drop_stale_determinants IS 'trigger: deletes what an old program built';

CREATE TRIGGER drop_stale_determinants AFTER UPDATE ON qdet.algorithms FOR EACH ROW
    WHEN ((OLD.program::text, OLD.branches, OLD.entry)
          IS DISTINCT FROM (NEW.program::text, NEW.branches, NEW.entry))
    EXECUTE FUNCTION qdet.drop_stale_determinants();
COMMENT ON TRIGGER drop_stale_determinants ON qdet.algorithms IS 'deletes what an old program built';

CREATE FUNCTION qdet.algorithm_id(algorithm text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    found_id bigint := (SELECT id FROM qdet.algorithms WHERE name = algorithm);
BEGIN
    IF found_id IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('algorithm "%s" does not exist', algorithm),
            HINT = 'The view qdet.algorithm_summary lists the algorithms.';
    END IF;
    RETURN found_id;
END
$$;
COMMENT ON FUNCTION qdet.algorithm_id IS 'the id of the algorithm with this name, or an error';

CREATE VIEW qdet.algorithm_summary AS
SELECT a.id, a.name, a.description, a.problem, a.method,
       (SELECT count(*) FROM qdet.determinants d WHERE d.algorithm_id = a.id) AS determinants,
       a.program IS NOT NULL AS has_program
FROM qdet.algorithms a;
COMMENT ON VIEW qdet.algorithm_summary IS 'a row for each algorithm, with its count of determinants';

CREATE VIEW qdet.resources AS
SELECT a.name AS algorithm, d.params, d.iterations, d.terms, d.pairs, d.height, d.width, d.work,
       d.expanded_width, d.balanced_height, d.balanced_width, d.balanced_work
FROM qdet.determinants d JOIN qdet.algorithms a ON a.id = d.algorithm_id;
COMMENT ON VIEW qdet.resources IS 'a row for each stored determinant, with its measures';

CREATE VIEW qdet.resource_parameters AS
SELECT r.algorithm, r.params, p.key AS parameter,
       CASE WHEN jsonb_typeof(p.value) = 'number' THEN p.value::numeric END AS value,
       r.iterations, r.terms, r.pairs, r.height, r.width, r.work,
       r.expanded_width, r.balanced_height, r.balanced_width, r.balanced_work
FROM qdet.resources r, jsonb_each(r.params) p;
COMMENT ON VIEW qdet.resource_parameters IS 'the rows of resources, once for each parameter';

GRANT SELECT ON qdet.algorithms, qdet.algorithms_id_seq, qdet.determinants, qdet.determinants_id_seq,
    qdet.algorithm_summary, qdet.resources, qdet.resource_parameters TO PUBLIC;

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

-- Building an algorithm at many sizes.

CREATE FUNCTION qdet.grid_points(grid jsonb) RETURNS jsonb[]
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    max_points CONSTANT int := 100000;
    grid_hint CONSTANT text := 'A grid reads ''{"n": [2, 4, 8], "iterations": 3}''.';
    points jsonb[] := ARRAY['{}'::jsonb];
    parameter text;
    choices jsonb;
BEGIN
    IF jsonb_typeof(grid) <> 'object' THEN
        RAISE invalid_parameter_value USING MESSAGE = 'grid must be a JSON object', HINT = grid_hint;
    END IF;

    FOR parameter, choices IN SELECT * FROM jsonb_each(qdet.canonical_params(grid)) LOOP
        IF jsonb_typeof(choices) <> 'array' THEN
            choices := jsonb_build_array(choices);
        ELSIF choices = '[]' THEN
            RAISE invalid_parameter_value USING HINT = grid_hint,
                MESSAGE = format('grid gives no value for parameter "%s"', parameter);
        END IF;
        IF cardinality(points)::bigint * jsonb_array_length(choices) > max_points THEN
            RAISE program_limit_exceeded USING HINT = 'Study it in parts, or at fewer sizes.',
                MESSAGE = format('grid has more than %s points', max_points);
        END IF;
        points := ARRAY(
            SELECT point || jsonb_build_object(parameter, choice)
            FROM unnest(points) WITH ORDINALITY AS p (point, i),
                 jsonb_array_elements(choices) WITH ORDINALITY AS c (choice, j)
            GROUP BY point, choice
            ORDER BY min(i), min(j));
    END LOOP;
    RETURN points;
END
$$;
COMMENT ON FUNCTION qdet.grid_points IS 'every combination of the values in a grid, as params';

CREATE FUNCTION qdet.choose_sizes(
    program qdet.program, params jsonb, branches text, entry text, share float8
) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_choose_sizes' LANGUAGE c STABLE PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION qdet.choose_sizes IS 'part of study(): an array of the params, completed in many ways; empty if nothing is missing';

CREATE FUNCTION qdet.study(algorithm text, grid jsonb = '{}') RETURNS SETOF qdet.resources
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    studied_id CONSTANT bigint := qdet.algorithm_id(algorithm);
    points jsonb[] := qdet.grid_points(grid);
    share CONSTANT float8 := greatest(1.0 / cardinality(points), 0.01);
    i int := 0;
    last_chosen int := 0;
    chosen jsonb[];
    studied qdet.algorithms;
    built qdet.determinant;
    last_notice timestamptz := clock_timestamp();
BEGIN
    WHILE i < cardinality(points) LOOP
        i := i + 1;

        -- The lock keeps the program as it is, and makes a second study wait and not build twice.
        IF studied.id IS NULL AND NOT EXISTS (
            SELECT FROM qdet.determinants WHERE algorithm_id = studied_id AND params = points[i]
        ) THEN
            SELECT * INTO STRICT studied FROM qdet.algorithms WHERE id = studied_id FOR NO KEY UPDATE;
        END IF;
        CONTINUE WHEN EXISTS (
            SELECT FROM qdet.determinants WHERE algorithm_id = studied_id AND params = points[i]);

        IF studied.program IS NULL THEN
            RAISE object_not_in_prerequisite_state USING
                MESSAGE = format('algorithm "%s" has no program to build %s from', algorithm, points[i]),
                HINT = 'Set its program, or insert into qdet.determinants yourself.';
        END IF;

        -- Only a build can tell that a point lacks params. Its completions then take its place.
        BEGIN
            SELECT qdet.build(studied.program, point, studied.branches, studied.entry) INTO built
            FROM unnest(points[i:i]) AS point;
        EXCEPTION WHEN invalid_parameter_value THEN
            chosen := ARRAY(
                SELECT qdet.canonical_params(value::jsonb)
                FROM json_array_elements(
                    qdet.choose_sizes(studied.program, points[i], studied.branches, studied.entry, share))
                WHERE i > last_chosen ORDER BY 1);
            IF chosen = '{}' THEN
                RAISE;
            END IF;
            points := points[:i - 1] || chosen || points[i + 1:];
            i := i - 1;
            last_chosen := i + cardinality(chosen);
            CONTINUE;
        END;
        INSERT INTO qdet.determinants (algorithm_id, params, determinant) VALUES (studied_id, points[i], built)
        ON CONFLICT (algorithm_id, params) DO NOTHING;

        IF clock_timestamp() > last_notice + interval '1 second' THEN
            RAISE NOTICE 'study of "%": % is stored, % of %',
                algorithm, points[i], i, cardinality(points);
            last_notice := clock_timestamp();
        END IF;
    END LOOP;
    IF grid = '{}' THEN
        points := points || qdet.study_like_rivals(algorithm);
    END IF;

    RETURN QUERY
    SELECT r.* FROM unnest(points) WITH ORDINALITY AS p (point, i)
    JOIN qdet.resources r ON r.algorithm = study.algorithm AND r.params = p.point
    ORDER BY p.i;
END
$$;
COMMENT ON FUNCTION qdet.study IS
    'builds and stores the missing sizes of a grid, choosing the params that it leaves out, and returns them all';

-- The built-in algorithms. "make" fills in the sources, whose first comment describes them.

CREATE VIEW qdet.library AS
SELECT name, replace(head[1], E'\n * ', ' ') AS description, head[2] AS problem, head[3] AS method,
       source
FROM (VALUES
('alternating_series', $c$/*
 * Sums -1 + 1/2 - 1/3 + ... until the next term is below eps. No term waits for another, so
 * infinitely many tests are ready at once, and the Q-effective implementation is not realizable.
 * Requires: eps is above 1 / (iterations + 1), or it gives no value.
 *
 * Problem: sum of a series
 * Method: term by term
 */
#include <math.h>

double
alternating_series(int iterations, double eps)
{
	double sum = 0;

	for (int k = 1; k <= iterations; k++)
	{
		sum += (k % 2 == 0 ? 1.0 : -1.0) / k;
		if (1.0 / (k + 1) < eps)
			return sum;
	}
	return NAN;
}
$c$)
,('cholesky', $c$/*
 * Solves A x = b for a symmetric positive definite A by Cholesky factorisation, and then forward
 * and back substitution.
 * Requires: A is symmetric and positive definite. Only its lower triangle is read.
 *
 * Problem: linear system
 * Method: triangular factors
 */
#include <math.h>

void
cholesky(int n, const double A[n][n], const double b[n], double x[n])
{
	double L[n][n];

	for (int i = 0; i < n; i++)
		for (int j = 0; j <= i; j++)
		{
			double rest = A[i][j];

			for (int k = 0; k < j; k++)
				rest -= L[i][k] * L[j][k];
			L[i][j] = i == j ? sqrt(rest) : rest / L[j][j];
		}
	for (int i = 0; i < n; i++)
	{
		x[i] = b[i];
		for (int j = 0; j < i; j++)
			x[i] -= L[i][j] * x[j];
		x[i] /= L[i][i];
	}
	for (int i = n - 1; i >= 0; i--)
	{
		for (int j = n - 1; j > i; j--)
			x[i] -= L[j][i] * x[j];
		x[i] /= L[i][i];
	}
}
$c$)
,('conjugate_gradients', $c$/*
 * Solves A x = b for a symmetric positive definite A by conjugate gradients, from the x given,
 * until the length of the residual is below eps.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: A is symmetric and positive definite, and x is not yet the solution.
 *
 * Problem: linear system by iteration
 * Method: conjugate gradients
 */
#include <math.h>
#include <stdbool.h>

static double
dot(int n, const double a[n], const double b[n])
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}

bool
conjugate_gradients(int n, int iterations, const double A[n][n], const double b[n], double x[n],
					double eps)
{
	double residual[n];
	double direction[n];
	double image[n];

	for (int i = 0; i < n; i++)
		direction[i] = residual[i] = b[i] - dot(n, A[i], x);

	double square = dot(n, residual, residual);

	for (int step = 0; step < iterations; step++)
	{
		for (int i = 0; i < n; i++)
			image[i] = dot(n, A[i], direction);

		double length = square / dot(n, direction, image);
		double old_square = square;

		for (int i = 0; i < n; i++)
		{
			x[i] += length * direction[i];
			residual[i] -= length * image[i];
		}
		square = dot(n, residual, residual);
		if (sqrt(square) < eps)
			return true;
		for (int i = 0; i < n; i++)
			direction[i] = residual[i] + square / old_square * direction[i];
	}
	return false;
}
$c$)
,('cyclic_reduction', $c$/*
 * Solves a[i] x[i-1] + b[i] x[i] + c[i] x[i+1] = f[i] by cyclic reduction: each round removes
 * every second unknown that is left, all at once.
 * Requires: the matrix is diagonally dominant, since it does not pivot.
 *
 * Problem: tridiagonal system
 * Method: cyclic reduction
 */
#include <string.h>

void
cyclic_reduction(int n, const double a[n], const double b[n], const double c[n], const double f[n],
				 double x[n])
{
	double lower[n];
	double middle[n];
	double upper[n];
	int gap = 1;

	memcpy(lower, a, sizeof(lower));
	memcpy(middle, b, sizeof(middle));
	memcpy(upper, c, sizeof(upper));
	memcpy(x, f, n * sizeof(double));
	for (; 2 * gap <= n; gap *= 2)
		for (int i = 2 * gap - 1; i < n; i += 2 * gap)
		{
			double above = lower[i] / middle[i - gap];

			middle[i] -= above * upper[i - gap];
			x[i] -= above * x[i - gap];
			lower[i] = above * -lower[i - gap];
			if (i + gap < n)
			{
				double below = upper[i] / middle[i + gap];

				middle[i] -= below * lower[i + gap];
				x[i] -= below * x[i + gap];
				upper[i] = below * -upper[i + gap];
			}
		}
	for (; gap > 0; gap /= 2)
		for (int i = gap - 1; i < n; i += 2 * gap)
		{
			if (i - gap >= 0)
				x[i] -= lower[i] * x[i - gap];
			if (i + gap < n)
				x[i] -= upper[i] * x[i + gap];
			x[i] /= middle[i];
		}
}
$c$)
,('dft', $c$/*
 * The discrete Fourier transform of n complex numbers, by its definition.
 * Requires: nothing.
 *
 * Problem: Fourier transform
 * Method: by definition
 */
#include <math.h>

static const double pi = 3.141592653589793;

void
dft(int n, const double re[n], const double im[n], double Re[n], double Im[n])
{
	for (int k = 0; k < n; k++)
	{
		Re[k] = Im[k] = 0;
		for (int j = 0; j < n; j++)
		{
			int turn = j * k % n;
			double cosine = cos(2 * pi * turn / n);
			double sine = sin(2 * pi * turn / n);

			Re[k] += turn == 0 ? re[j] : cosine * re[j] + sine * im[j];
			Im[k] += turn == 0 ? im[j] : cosine * im[j] - sine * re[j];
		}
	}
}
$c$)
,('dijkstra', $c$/*
 * The shortest paths between all pairs of n vertices, by Dijkstra's algorithm from each. W holds
 * the lengths of the edges. The nearest vertex depends on the data and so cannot be an index:
 * its row is picked by comparisons.
 * Requires: no edge has a negative length.
 *
 * Problem: shortest paths
 * Method: Dijkstra
 */
#include <math.h>

static void
from_source(int n, const double W[n][n], int source, double distance[n])
{
	double penalty[n]; /* infinite for a vertex that is settled */

	for (int v = 0; v < n; v++)
	{
		distance[v] = v == source ? 0 : W[source][v];
		penalty[v] = 0;
	}
	for (int round = 2; round < n; round++)
	{
		double least = INFINITY;
		double nearest = source;

		for (int v = 0; v < n; v++)
			if (v != source && distance[v] + penalty[v] < least)
			{
				least = distance[v] + penalty[v];
				nearest = v;
			}
		for (int v = 0; v < n; v++)
		{
			double edge = INFINITY;

			if (v == source)
				continue;
			for (int u = 0; u < n; u++)
				if (u != source && u != v && nearest == u)
					edge = W[u][v];
			if (nearest == v)
				penalty[v] = INFINITY;
			distance[v] = fmin(distance[v], least + edge);
		}
	}
}

void
dijkstra(int n, const double W[n][n], double D[n][n])
{
	for (int source = 0; source < n; source++)
		from_source(n, W, source, D[source]);
}
$c$)
,('dot', $c$/*
 * The scalar product of two vectors, summed in a loop.
 * Requires: nothing.
 *
 * Problem: scalar product
 * Method: by definition
 */

double
dot(int n, const double a[n], const double b[n])
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}
$c$)
,('dot_doubling', $c$/*
 * The scalar product by the doubling scheme: each round adds the terms in pairs.
 * Requires: n is at least 1.
 *
 * Problem: scalar product
 * Method: by definition
 */

double
dot_doubling(int n, const double a[n], const double b[n])
{
	double terms[n];

	for (int i = 0; i < n; i++)
		terms[i] = a[i] * b[i];
	for (int gap = 1; gap < n; gap *= 2)
		for (int i = 0; i + gap < n; i += 2 * gap)
			terms[i] += terms[i + gap];
	return terms[0];
}
$c$)
,('estrin', $c$/*
 * The value of a polynomial with the n coefficients a[0] + a[1] x + ..., by Estrin's scheme:
 * each round joins the terms in pairs, and squares x.
 * Requires: n is at least 1.
 *
 * Problem: polynomial value
 * Method: Estrin
 */
#include <string.h>

double
estrin(int n, const double a[n], double x)
{
	double terms[n];

	memcpy(terms, a, sizeof(terms));
	for (int gap = 1; gap < n; gap *= 2, x *= x)
		for (int i = 0; i + gap < n; i += 2 * gap)
			terms[i] += terms[i + gap] * x;
	return terms[0];
}
$c$)
,('fft', $c$/*
 * The fast Fourier transform of n complex numbers. It halves n for as long as n is even, so it
 * is fastest on a power of two.
 * Requires: nothing.
 *
 * Problem: Fourier transform
 * Method: Cooley-Tukey
 */
#include <math.h>

static const double pi = 3.141592653589793;

/* Multiplies by exp(-2 pi i turn / n). */
static void
rotate(int turn, int n, double *re, double *im)
{
	double cosine = cos(2 * pi * turn / n);
	double sine = sin(2 * pi * turn / n);
	double old_re = *re;

	if (turn == 0)
		return;
	*re = cosine * old_re + sine * *im;
	*im = cosine * *im - sine * old_re;
}

static void
by_definition(int n, int stride, const double *re, const double *im, double *Re, double *Im)
{
	for (int k = 0; k < n; k++)
	{
		Re[k] = re[0];
		Im[k] = im[0];
		for (long j = 1; j < n; j++)
		{
			double term_re = re[j * stride];
			double term_im = im[j * stride];

			rotate((int) (j * k % n), n, &term_re, &term_im);
			Re[k] += term_re;
			Im[k] += term_im;
		}
	}
}

static void
transform(int n, int stride, const double *re, const double *im, double *Re, double *Im)
{
	int half = n / 2;

	if (n < 2 || n % 2 != 0)
	{
		by_definition(n, stride, re, im, Re, Im);
		return;
	}
	transform(half, 2 * stride, re, im, Re, Im);
	transform(half, 2 * stride, re + stride, im + stride, Re + half, Im + half);
	for (int k = 0; k < half; k++)
	{
		double odd_re = Re[half + k];
		double odd_im = Im[half + k];

		rotate(k, n, &odd_re, &odd_im);
		Re[half + k] = Re[k] - odd_re;
		Im[half + k] = Im[k] - odd_im;
		Re[k] += odd_re;
		Im[k] += odd_im;
	}
}

void
fft(int n, const double re[n], const double im[n], double Re[n], double Im[n])
{
	transform(n, 1, re, im, Re, Im);
}
$c$)
,('floyd_warshall', $c$/*
 * The shortest paths between all pairs of n vertices, by letting one more vertex be passed
 * through in each round. W holds the lengths of the edges.
 * Requires: no cycle has a negative length.
 *
 * Problem: shortest paths
 * Method: Floyd-Warshall
 */

void
floyd_warshall(int n, const double W[n][n], double D[n][n])
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j < n; j++)
			D[i][j] = i == j ? 0 : W[i][j];
	for (int k = 0; k < n; k++)
		for (int i = 0; i < n; i++)
			for (int j = 0; j < n; j++)
				if (i != k && j != k && i != j && D[i][k] + D[k][j] < D[i][j])
					D[i][j] = D[i][k] + D[k][j];
}
$c$)
,('gauss_jordan', $c$/*
 * Solves A x = b by Gauss-Jordan elimination. Each row leads with its first element that is not
 * zero, so the determinant has a pair for each of the n! orders of the columns.
 * Requires: A is not singular. A small leading element loses accuracy.
 *
 * Problem: linear system
 * Method: Gauss-Jordan
 */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static int
leading_column(int n, const double row[n], const bool is_used[n])
{
	for (int j = 0; j < n; j++)
		if (!is_used[j] && row[j] != 0)
			return j;
	abort(); /* the matrix is singular */
}

void
gauss_jordan(int n, const double A[n][n], const double b[n], double x[n])
{
	double M[n][n + 1];
	int lead[n];
	bool is_used[n];

	for (int i = 0; i < n; i++)
	{
		memcpy(M[i], A[i], sizeof(A[i]));
		M[i][n] = b[i];
		is_used[i] = false;
	}
	for (int k = 0; k < n; k++)
	{
		lead[k] = leading_column(n, M[k], is_used);
		is_used[lead[k]] = true;

		double pivot = M[k][lead[k]];

		for (int j = 0; j <= n; j++)
			M[k][j] /= pivot;
		for (int i = 0; i < n; i++)
		{
			double factor = M[i][lead[k]];

			for (int j = 0; i != k && j <= n; j++)
				M[i][j] -= M[k][j] * factor;
		}
	}
	for (int k = 0; k < n; k++)
		x[lead[k]] = M[k][n];
}
$c$)
,('gauss_jordan_max_pivot', $c$/*
 * Solves A x = b by Gauss-Jordan elimination. Each row leads with its largest element, which is
 * more accurate than taking the first and adds the search to the height.
 * Requires: A is not singular.
 *
 * Problem: linear system
 * Method: Gauss-Jordan
 */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Finding the value first, and then its place, makes one path for each column. */
static int
leading_column(int n, const double row[n], const bool is_used[n])
{
	double largest = 0;

	for (int j = 0; j < n; j++)
		if (!is_used[j])
			largest = fmax(largest, fabs(row[j]));
	for (int j = 0; j < n; j++)
		if (!is_used[j] && fabs(row[j]) == largest && largest != 0)
			return j;
	abort(); /* the matrix is singular */
}

void
gauss_jordan_max_pivot(int n, const double A[n][n], const double b[n], double x[n])
{
	double M[n][n + 1];
	int lead[n];
	bool is_used[n];

	for (int i = 0; i < n; i++)
	{
		memcpy(M[i], A[i], sizeof(A[i]));
		M[i][n] = b[i];
		is_used[i] = false;
	}
	for (int k = 0; k < n; k++)
	{
		lead[k] = leading_column(n, M[k], is_used);
		is_used[lead[k]] = true;

		double pivot = M[k][lead[k]];

		for (int j = 0; j <= n; j++)
			M[k][j] /= pivot;
		for (int i = 0; i < n; i++)
		{
			double factor = M[i][lead[k]];

			for (int j = 0; i != k && j <= n; j++)
				M[i][j] -= M[k][j] * factor;
		}
	}
	for (int k = 0; k < n; k++)
		x[lead[k]] = M[k][n];
}
$c$)
,('gauss_seidel', $c$/*
 * Solves A x = b by the Gauss-Seidel method, from the x given: each equation uses the new values
 * of the unknowns before it. It stops when no unknown changes by eps or more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: A is strictly diagonally dominant, which makes it converge.
 *
 * Problem: linear system by iteration
 * Method: Gauss-Seidel
 */
#include <math.h>
#include <stdbool.h>

bool
gauss_seidel(int n, int iterations, const double A[n][n], const double b[n], double x[n],
			 double eps)
{
	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		for (int i = 0; i < n; i++)
		{
			double old = x[i];
			double rest = b[i];

			for (int j = 0; j < n; j++)
				if (j != i)
					rest -= A[i][j] * x[j];
			x[i] = rest / A[i][i];
			converged &= fabs(x[i] - old) < eps;
		}
		if (converged)
			return true;
	}
	return false;
}
$c$)
,('grid_fourier', $c$/*
 * Solves Poisson's equation on a K by J grid with a zero boundary, 4 u - its four neighbours =
 * f, by a sine transform of each row and a sweep along each column.
 * Requires: nothing.
 *
 * Problem: Poisson equation
 * Method: Fourier
 */
#include <math.h>

static const double pi = 3.141592653589793;

/* Scaled so that it is its own inverse. */
static void
sine_transform(int J, const double from[J], double to[J])
{
	for (int m = 0; m < J; m++)
	{
		to[m] = 0;
		for (int j = 0; j < J; j++)
			to[m] += sqrt(2.0 / (J + 1)) * sin(pi * (m + 1) * (j + 1) / (J + 1)) * from[j];
	}
}

void
grid_fourier(int K, int J, const double f[K][J], double u[K][J])
{
	double modes[K][J];
	double ratio[K];

	for (int k = 0; k < K; k++)
		sine_transform(J, f[k], modes[k]);
	for (int m = 0; m < J; m++)
	{
		double diagonal = 4 - 2 * cos(pi * (m + 1) / (J + 1));

		for (int k = 0; k < K; k++)
		{
			ratio[k] = 1 / (diagonal - (k > 0 ? ratio[k - 1] : 0));
			modes[k][m] = (modes[k][m] + (k > 0 ? modes[k - 1][m] : 0)) * ratio[k];
		}
		for (int k = K - 2; k >= 0; k--)
			modes[k][m] += ratio[k] * modes[k + 1][m];
	}
	for (int k = 0; k < K; k++)
		sine_transform(J, modes[k], u[k]);
}
$c$)
,('grid_jacobi', $c$/*
 * The Jacobi method for five-point equations on a K by J grid with a zero boundary, from the u
 * given, until no value changes by eps or more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: e is dominant, |e| > |a| + |b| + |c| + |d|, which makes it converge.
 *
 * Problem: grid equations
 * Method: Jacobi
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

bool
grid_jacobi(int K, int J, int iterations, const double a[K][J], const double b[K][J],
			const double c[K][J], const double d[K][J], const double e[K][J], const double f[K][J],
			double u[K][J], double eps)
{
	double old[K][J];

	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		memcpy(old, u, sizeof(old));
		for (int k = 0; k < K; k++)
			for (int j = 0; j < J; j++)
			{
				double sum = f[k][j];

				sum += a[k][j] * (k > 0 ? old[k - 1][j] : 0);
				sum += b[k][j] * (j > 0 ? old[k][j - 1] : 0);
				sum += c[k][j] * (k < K - 1 ? old[k + 1][j] : 0);
				sum += d[k][j] * (j < J - 1 ? old[k][j + 1] : 0);
				u[k][j] = sum / e[k][j];
				converged &= fabs(u[k][j] - old[k][j]) < eps;
			}
		if (converged)
			return true;
	}
	return false;
}
$c$)
,('grid_jacobi_periodic', $c$/*
 * The Jacobi method for five-point equations on a K by J grid whose opposite edges meet, so that
 * every point has four neighbours. It starts from the u given, and stops when no value changes
 * by eps or more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: e is dominant, |e| > |a| + |b| + |c| + |d|, which makes it converge.
 *
 * Problem: periodic grid equations
 * Method: Jacobi
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

bool
grid_jacobi_periodic(int K, int J, int iterations, const double a[K][J], const double b[K][J],
					 const double c[K][J], const double d[K][J], const double e[K][J],
					 const double f[K][J], double u[K][J], double eps)
{
	double old[K][J];

	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		memcpy(old, u, sizeof(old));
		for (int k = 0; k < K; k++)
			for (int j = 0; j < J; j++)
			{
				double sum = f[k][j];

				sum += a[k][j] * old[(k + K - 1) % K][j];
				sum += b[k][j] * old[k][(j + J - 1) % J];
				sum += c[k][j] * old[(k + 1) % K][j];
				sum += d[k][j] * old[k][(j + 1) % J];
				u[k][j] = sum / e[k][j];
				converged &= fabs(u[k][j] - old[k][j]) < eps;
			}
		if (converged)
			return true;
	}
	return false;
}
$c$)
,('horner', $c$/*
 * The value of a polynomial with the n coefficients a[0] + a[1] x + ..., by Horner's rule.
 * Requires: n is at least 1.
 *
 * Problem: polynomial value
 * Method: Horner
 */

double
horner(int n, const double a[n], double x)
{
	double value = a[n - 1];

	for (int i = n - 2; i >= 0; i--)
		value = value * x + a[i];
	return value;
}
$c$)
,('jacobi', $c$/*
 * Solves A x = b by the Jacobi method, from the x given, until no unknown changes by eps or
 * more.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: A is strictly diagonally dominant, which makes it converge.
 *
 * Problem: linear system by iteration
 * Method: Jacobi
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

bool
jacobi(int n, int iterations, const double A[n][n], const double b[n], double x[n], double eps)
{
	double old[n];

	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		memcpy(old, x, sizeof(old));
		for (int i = 0; i < n; i++)
		{
			double rest = b[i];

			for (int j = 0; j < n; j++)
				if (j != i)
					rest -= A[i][j] * old[j];
			x[i] = rest / A[i][i];
			converged &= fabs(x[i] - old[i]) < eps;
		}
		if (converged)
			return true;
	}
	return false;
}
$c$)
,('lu', $c$/*
 * Solves A x = b by LU factorisation without pivoting, and then forward and back substitution.
 * Requires: no leading principal minor of A is zero. A small pivot loses accuracy.
 *
 * Problem: linear system
 * Method: triangular factors
 */
#include <string.h>

void
lu(int n, const double A[n][n], const double b[n], double x[n])
{
	double LU[n][n];

	memcpy(LU, A, sizeof(LU));
	for (int k = 0; k < n; k++)
		for (int i = k + 1; i < n; i++)
		{
			LU[i][k] /= LU[k][k];
			for (int j = k + 1; j < n; j++)
				LU[i][j] -= LU[i][k] * LU[k][j];
		}
	for (int i = 0; i < n; i++)
	{
		x[i] = b[i];
		for (int j = 0; j < i; j++)
			x[i] -= LU[i][j] * x[j];
	}
	for (int i = n - 1; i >= 0; i--)
	{
		for (int j = n - 1; j > i; j--)
			x[i] -= LU[i][j] * x[j];
		x[i] /= LU[i][i];
	}
}
$c$)
,('matmul', $c$/*
 * The product of two dense matrices, each element summed in a loop.
 * Requires: nothing.
 *
 * Problem: matrix product
 * Method: row by column
 */

void
matmul(int n, int k, int m, const double A[n][k], const double B[k][m], double C[n][m])
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j < m; j++)
		{
			double sum = 0;

			for (int p = 0; p < k; p++)
				sum += A[i][p] * B[p][j];
			C[i][j] = sum;
		}
}
$c$)
,('matmul_doubling', $c$/*
 * The product of two dense matrices, each element summed by the doubling scheme.
 * Requires: k is at least 1.
 *
 * Problem: matrix product
 * Method: row by column
 */

void
matmul_doubling(int n, int k, int m, const double A[n][k], const double B[k][m], double C[n][m])
{
	double terms[k];

	for (int i = 0; i < n; i++)
		for (int j = 0; j < m; j++)
		{
			for (int p = 0; p < k; p++)
				terms[p] = A[i][p] * B[p][j];
			for (int gap = 1; gap < k; gap *= 2)
				for (int p = 0; p + gap < k; p += 2 * gap)
					terms[p] += terms[p + gap];
			C[i][j] = terms[0];
		}
}
$c$)
,('maximum', $c$/*
 * The largest of n numbers, by comparing each with the largest so far.
 * Requires: n is at least 1.
 *
 * Problem: maximum
 * Method: by comparisons
 */

double
maximum(int n, const double a[n])
{
	double largest = a[0];

	for (int i = 1; i < n; i++)
		if (a[i] > largest)
			largest = a[i];
	return largest;
}
$c$)
,('prefix_sums', $c$/*
 * All the partial sums of n numbers, each from the one before.
 * Requires: nothing.
 *
 * Problem: prefix sums
 * Method: serial
 */

void
prefix_sums(int n, const double a[n], double sums[n])
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sums[i] = sum += a[i];
}
$c$)
,('prefix_sums_parallel', $c$/*
 * All the partial sums of n numbers by Sklansky's scan: each round adds the total of a block to
 * every sum of the next block.
 * Requires: nothing.
 *
 * Problem: prefix sums
 * Method: scan
 */
#include <string.h>

void
prefix_sums_parallel(int n, const double a[n], double sums[n])
{
	memcpy(sums, a, n * sizeof(double));
	for (int block = 1; block < n; block *= 2)
		for (int i = 0; i < n; i++)
			if (i & block)
				sums[i] += sums[i / block * block - 1];
}
$c$)
,('quadratic', $c$/*
 * The real roots of a x^2 + b x + c = 0, with no unary minus. There is no value where it has
 * none.
 * Requires: a is not zero, and the roots are real.
 *
 * Problem: quadratic equation
 * Method: discriminant
 */
#include <math.h>
#include <stdlib.h>

void
quadratic(double a, double b, double c, double x[2])
{
	double discriminant = b * b - 4 * (a * c);

	if (discriminant < 0)
		abort();
	x[0] = (sqrt(discriminant) - b) / (2 * a);
	x[1] = (0 - b - sqrt(discriminant)) / (2 * a);
}
$c$)
,('quadratic_unary', $c$/*
 * The real roots of a x^2 + b x + c = 0, with the unary minus. There is no value where it has
 * none.
 * Requires: a is not zero, and the roots are real.
 *
 * Problem: quadratic equation
 * Method: discriminant
 */
#include <math.h>
#include <stdlib.h>

void
quadratic_unary(double a, double b, double c, double x[2])
{
	double discriminant = b * b - 4 * (a * c);

	if (discriminant < 0)
		abort();
	x[0] = (-b + sqrt(discriminant)) / (2 * a);
	x[1] = (-b - sqrt(discriminant)) / (2 * a);
}
$c$)
,('red_black_gauss_seidel', $c$/*
 * The Gauss-Seidel method for five-point equations on a K by J grid with a zero boundary,
 * coloured like a chessboard: the points of one colour do not depend on each other.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: e is dominant, |e| > |a| + |b| + |c| + |d|, which makes it converge.
 *
 * Problem: grid equations
 * Method: Gauss-Seidel
 */
#include <math.h>
#include <stdbool.h>

bool
red_black_gauss_seidel(int K, int J, int iterations, const double a[K][J], const double b[K][J],
					   const double c[K][J], const double d[K][J], const double e[K][J],
					   const double f[K][J], double u[K][J], double eps)
{
	for (int step = 0; step < iterations; step++)
	{
		bool converged = true;

		for (int colour = 0; colour < 2; colour++)
			for (int k = 0; k < K; k++)
				for (int j = (k + colour) % 2; j < J; j += 2)
				{
					double old = u[k][j];
					double sum = f[k][j];

					sum += a[k][j] * (k > 0 ? u[k - 1][j] : 0);
					sum += b[k][j] * (j > 0 ? u[k][j - 1] : 0);
					sum += c[k][j] * (k < K - 1 ? u[k + 1][j] : 0);
					sum += d[k][j] * (j < J - 1 ? u[k][j + 1] : 0);
					u[k][j] = sum / e[k][j];
					converged &= fabs(u[k][j] - old) < eps;
				}
		if (converged)
			return true;
	}
	return false;
}
$c$)
,('sparse_matmul', $c$/*
 * The product of two sparse n by n matrices in compressed rows (CSR), with indices from 0. Their
 * patterns are parameters. Only the elements of C that can be other than zero are outputs.
 * Requires: each start array has n + 1 rising entries, and every column is below n.
 *
 * Problem: sparse matrix product
 * Method: row by row
 */
#include <stdbool.h>
#include <string.h>

void
sparse_matmul(int n, const int a_start[], const int a_column[], const double a[],
			  const int b_start[], const int b_column[], const double b[], double C[n][n])
{
	for (int i = 0; i < n; i++)
	{
		bool is_started[n];

		memset(is_started, 0, sizeof(is_started));
		for (int p = a_start[i]; p < a_start[i + 1]; p++)
			for (int q = b_start[a_column[p]]; q < b_start[a_column[p] + 1]; q++)
			{
				int j = b_column[q];

				C[i][j] = (is_started[j] ? C[i][j] : 0) + a[p] * b[q];
				is_started[j] = true;
			}
	}
}
$c$)
,('strassen', $c$/*
 * Strassen's product: seven products of half the size in place of eight, for as long as all
 * three sizes are even.
 * Requires: nothing. Its rounding error is bounded by the largest elements, not element by
 * element.
 *
 * Problem: matrix product
 * Method: Strassen
 */
#include <string.h>

/* What each quarter of A and B adds to the factors of the seven products, and they to C. */
static const int of_a[7][4] = {{1, 0, 0, 1}, {0, 0, 1, 1},  {1, 0, 0, 0}, {0, 0, 0, 1},
							   {1, 1, 0, 0}, {-1, 0, 1, 0}, {0, 1, 0, -1}};
static const int of_b[7][4] = {{1, 0, 0, 1}, {1, 0, 0, 0}, {0, 1, 0, -1}, {-1, 0, 1, 0},
							   {0, 0, 0, 1}, {1, 1, 0, 0}, {0, 0, 1, 1}};
static const int to_c[7][4] = {{1, 0, 0, 1},  {0, 0, 1, -1}, {0, 1, 0, 1}, {1, 0, 1, 0},
							   {-1, 1, 0, 0}, {0, 0, 0, 1},  {1, 0, 0, 0}};

static void
combine(int rows, int columns, double whole[2 * rows][2 * columns], const int signs[4],
		double sum[rows][columns])
{
	memset(sum, 0, rows * sizeof(sum[0]));
	for (int sign = 1; sign >= -1; sign -= 2)
		for (int q = 0; q < 4; q++)
			for (int i = 0; signs[q] == sign && i < rows; i++)
				for (int j = 0; j < columns; j++)
				{
					double part = whole[q / 2 * rows + i][q % 2 * columns + j];

					sum[i][j] = sign > 0 ? sum[i][j] + part : sum[i][j] - part;
				}
}

static void
spread(int rows, int columns, double part[rows][columns], const int signs[4],
	   double whole[2 * rows][2 * columns])
{
	for (int q = 0; q < 4; q++)
		for (int i = 0; signs[q] != 0 && i < rows; i++)
			for (int j = 0; j < columns; j++)
			{
				double *sum = &whole[q / 2 * rows + i][q % 2 * columns + j];

				*sum = signs[q] > 0 ? *sum + part[i][j] : *sum - part[i][j];
			}
}

void
strassen(int n, int k, int m, double A[n][k], double B[k][m], double C[n][m])
{
	memset(C, 0, n * sizeof(C[0]));
	if (n % 2 != 0 || k % 2 != 0 || m % 2 != 0)
	{
		for (int i = 0; i < n; i++)
			for (int j = 0; j < m; j++)
				for (int p = 0; p < k; p++)
					C[i][j] += A[i][p] * B[p][j];
		return;
	}

	double left[n / 2][k / 2];
	double right[k / 2][m / 2];
	double product[n / 2][m / 2];

	for (int i = 0; i < 7; i++)
	{
		combine(n / 2, k / 2, A, of_a[i], left);
		combine(k / 2, m / 2, B, of_b[i], right);
		strassen(n / 2, k / 2, m / 2, left, right, product);
		spread(n / 2, m / 2, product, to_c[i], C);
	}
}
$c$)
,('sweep', $c$/*
 * Solves a[i] x[i-1] + b[i] x[i] + c[i] x[i+1] = f[i] by the sweep (the Thomas algorithm): one
 * pass down, and one back.
 * Requires: the matrix is diagonally dominant, since it does not pivot.
 *
 * Problem: tridiagonal system
 * Method: sweep
 */

void
sweep(int n, const double a[n], const double b[n], const double c[n], const double f[n],
	  double x[n])
{
	double ratio[n];
	double pivot = b[0];

	x[0] = f[0] / pivot;
	for (int i = 1; i < n; i++)
	{
		ratio[i] = c[i - 1] / pivot;
		pivot = b[i] - a[i] * ratio[i];
		x[i] = (f[i] - a[i] * x[i - 1]) / pivot;
	}
	for (int i = n - 1; i > 0; i--)
		x[i - 1] -= ratio[i] * x[i];
}
$c$)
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

-- Comparing algorithms by the sums of their differences in height and width.

CREATE FUNCTION qdet.delta_step(bigint, bigint, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qdet_delta_step' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION qdet.delta_step IS 'aggregate transition function';

CREATE FUNCTION qdet.delta_d_step(bigint, qdet.determinant, qdet.determinant) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qdet_delta_d_step' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION qdet.delta_d_step IS 'aggregate transition function';

CREATE FUNCTION qdet.delta_p_step(bigint, qdet.determinant, qdet.determinant) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qdet_delta_p_step' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION qdet.delta_p_step IS 'aggregate transition function';

CREATE AGGREGATE qdet.delta_d(a qdet.determinant, b qdet.determinant)
    (SFUNC = qdet.delta_d_step, STYPE = bigint, COMBINEFUNC = int8pl, PARALLEL = SAFE);
COMMENT ON AGGREGATE qdet.delta_d(qdet.determinant, qdet.determinant) IS
    'the sum of height(a) - height(b)';

CREATE AGGREGATE qdet.delta_p(a qdet.determinant, b qdet.determinant)
    (SFUNC = qdet.delta_p_step, STYPE = bigint, COMBINEFUNC = int8pl, PARALLEL = SAFE);
COMMENT ON AGGREGATE qdet.delta_p(qdet.determinant, qdet.determinant) IS
    'the sum of width(a) - width(b)';

CREATE AGGREGATE qdet.delta_d(a bigint, b bigint)
    (SFUNC = qdet.delta_step, STYPE = bigint, COMBINEFUNC = int8pl, PARALLEL = SAFE);
COMMENT ON AGGREGATE qdet.delta_d(bigint, bigint) IS 'the sum of a - b, for heights';

CREATE AGGREGATE qdet.delta_p(a bigint, b bigint)
    (SFUNC = qdet.delta_step, STYPE = bigint, COMBINEFUNC = int8pl, PARALLEL = SAFE);
COMMENT ON AGGREGATE qdet.delta_p(bigint, bigint) IS 'the sum of a - b, for widths';

CREATE FUNCTION qdet.verdict(a text, b text, delta_d bigint, delta_p bigint) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN delta_d IS NULL THEN a || ' and ' || b || ' have no params in common to compare on'
    WHEN delta_d = 0 AND delta_p IS NULL THEN a || ' and ' || b || ' have the same height'
    WHEN delta_p IS NULL THEN CASE WHEN delta_d < 0 THEN a ELSE b END || ' has less height'
    WHEN delta_d = 0 AND delta_p = 0 THEN a || ' and ' || b || ' have the same height and width'
    WHEN delta_d = 0 THEN
        CASE WHEN delta_p < 0 THEN a ELSE b END || ' has the same height and needs fewer processors'
    ELSE
        CASE WHEN delta_d < 0 THEN a ELSE b END || ' has less height and needs ' ||
        CASE WHEN delta_p = 0 THEN 'as many' WHEN (delta_p < 0) = (delta_d < 0) THEN 'fewer'
             ELSE 'more' END || ' processors'
END;
COMMENT ON FUNCTION qdet.verdict IS 'what the two sums say of algorithms a and b, in words';

CREATE FUNCTION qdet.excess_work(winner text, winner_work numeric, rival text, rival_work numeric) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN CASE WHEN rival_work > 0 AND winner_work >= 3 * rival_work THEN
    format('"%s" wins on height, but does %s times the work of "%s"',
           winner, round(winner_work / rival_work, (winner_work < 10 * rival_work)::int), rival) END;
COMMENT ON FUNCTION qdet.excess_work IS 'a warning if a winner does three times a rival''s work or more';

CREATE FUNCTION qdet.compare(
    a text, b text, balanced bool = false,
    OUT points bigint, OUT delta_d bigint, OUT delta_p bigint, OUT verdict text
) LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    a_id CONSTANT bigint := qdet.algorithm_id(a);
    b_id CONSTANT bigint := qdet.algorithm_id(b);
    a_problem CONSTANT text := (SELECT problem FROM qdet.algorithms WHERE id = a_id);
    b_problem CONSTANT text := (SELECT problem FROM qdet.algorithms WHERE id = b_id);
    a_work numeric;
    b_work numeric;
    are_built bool;
    test record;
    excess text;
BEGIN
    SELECT count(*),
           CASE WHEN balanced THEN qdet.delta_d(x.balanced_height, y.balanced_height)
                ELSE qdet.delta_d(x.height, y.height) END,
           CASE WHEN balanced THEN qdet.delta_p(x.balanced_width, y.balanced_width)
                ELSE qdet.delta_p(x.width, y.width) END,
           sum(CASE WHEN balanced THEN x.balanced_work ELSE x.work END),
           sum(CASE WHEN balanced THEN y.balanced_work ELSE y.work END),
           bool_and(x.basis = 'built' AND y.basis = 'built')
    INTO points, delta_d, delta_p, a_work, b_work, are_built
    FROM qdet.measurements x JOIN qdet.measurements y USING (params)
    WHERE x.algorithm_id = a_id AND y.algorithm_id = b_id;

    verdict := qdet.verdict(qdet.label(a), qdet.label(b), delta_d, delta_p);
    PERFORM qdet.mention_traces(a), qdet.mention_traces(nullif(b, a));

    IF a_problem <> b_problem THEN
        RAISE NOTICE '"%" and "%" solve different problems: % and %', a, b, a_problem, b_problem;
    ELSIF are_built AND a <> b THEN
        test := qdet.agree(a, b);
        IF NOT test.agree THEN
            RAISE NOTICE '"%" disagrees with "%": %', a, b, test.reason;
        ELSIF test.agree IS NULL THEN
            RAISE NOTICE '"%" could not be checked against "%": %', a, b, test.reason;
        END IF;
    END IF;

    excess := CASE WHEN delta_d < 0 THEN qdet.excess_work(a, a_work, b, b_work)
                   WHEN delta_d > 0 THEN qdet.excess_work(b, b_work, a, a_work) END;
    IF excess IS NOT NULL THEN
        RAISE NOTICE '%', excess USING HINT = 'qdet.timings() ranks by the time on so many processors.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.compare IS 'compares two algorithms over the params that both have';

CREATE FUNCTION qdet.mention_dissenters(problem text) RETURNS bool
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dissenter record;
BEGIN
    FOR dissenter IN SELECT * FROM qdet.dissenters(problem) WHERE NOT agree LOOP
        RAISE NOTICE '"%" disagrees with "%": %', dissenter.algorithm, dissenter.rival, dissenter.reason;
    END LOOP;
    RETURN FOUND;
END
$$;
COMMENT ON FUNCTION qdet.mention_dissenters IS
    'gives a notice of each algorithm that disagrees with a rival, and tells whether there is any';

CREATE VIEW qdet.comparisons AS
SELECT p.problem, a, b, points, delta_d, delta_p, qdet.verdict(a_label, b_label, delta_d, delta_p),
       balanced_delta_d, balanced_delta_p,
       qdet.verdict(a_label, b_label, balanced_delta_d, balanced_delta_p) AS balanced_verdict
FROM (SELECT DISTINCT problem FROM qdet.algorithms) p, qdet.mention_dissenters(p.problem), LATERAL (
    WITH sizes AS (
        SELECT m.algorithm, m.label, m.params, m.height, m.width, m.balanced_height, m.balanced_width
        FROM qdet.measurements m JOIN qdet.algorithms a ON a.id = m.algorithm_id
        WHERE a.problem IS NOT DISTINCT FROM p.problem
    )
    SELECT x.algorithm AS a, y.algorithm AS b, x.label AS a_label, y.label AS b_label, count(*) AS points,
           qdet.delta_d(x.height, y.height), qdet.delta_p(x.width, y.width),
           qdet.delta_d(x.balanced_height, y.balanced_height) AS balanced_delta_d,
           qdet.delta_p(x.balanced_width, y.balanced_width) AS balanced_delta_p
    FROM sizes x JOIN sizes y USING (params)
    WHERE x.algorithm <> y.algorithm
    GROUP BY x.algorithm, y.algorithm, x.label, y.label
) sums;
COMMENT ON VIEW qdet.comparisons IS
    'compare() for each two algorithms of one problem with params in common, in both orders';

GRANT SELECT ON qdet.comparisons TO PUBLIC;

-- How row policies know an executor: it is a role that may call executor_mark(). Unlike a row in a table
-- of executors, a privilege passes to a role's members, is dumped with the other grants, and is removed
-- by DROP OWNED.

CREATE FUNCTION qdet.executor_mark() RETURNS void LANGUAGE sql IMMUTABLE PARALLEL SAFE BEGIN ATOMIC END;
COMMENT ON FUNCTION qdet.executor_mark IS 'does nothing; the roles that may call it are the executors';
REVOKE EXECUTE ON FUNCTION qdet.executor_mark FROM PUBLIC;

CREATE FUNCTION qdet.is_executor() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_function_privilege('qdet.executor_mark()'::pg_catalog.regprocedure, 'EXECUTE');
COMMENT ON FUNCTION qdet.is_executor IS 'whether grant_executor() covers the current role';

-- Where matrices are kept. Every matrix is stored by these steps, in one transaction:
--
--     SELECT draft_matrix(1000, 50, false);         a row of "matrices" with no name, say id 7
--     INSERT INTO matrix_upload VALUES (7, ...);    for each block in order; add_block checks it
--     SELECT publish_matrix(7, 'A');                name_matrix checks that all 1000 rows are there
--
-- refuse_draft fails the commit if the last step is missing, so no other session sees part of a matrix.

-- The owner is a name rather than a regrole, so that a dump restores where the role is missing.
CREATE TABLE qdet.matrices (
    id bigserial PRIMARY KEY,
    owner name NOT NULL DEFAULT current_user,
    name text,
    rows integer NOT NULL CHECK (rows > 0),
    cols integer NOT NULL CHECK (cols > 0),
    sparse boolean NOT NULL,
    entries bigint NOT NULL DEFAULT 0,
    UNIQUE (owner, name)
);
COMMENT ON TABLE qdet.matrices IS 'the stored matrices; each owner has names of their own';
COMMENT ON SEQUENCE qdet.matrices_id_seq IS 'ids of matrices';
COMMENT ON COLUMN qdet.matrices.id IS 'stands for the contents, which never change';
COMMENT ON COLUMN qdet.matrices.name IS 'null in a draft, which only its own transaction sees';
COMMENT ON COLUMN qdet.matrices.entries IS 'how many values are stored';

CREATE TABLE qdet.matrix_blocks (
    matrix_id bigint NOT NULL,
    first_row integer NOT NULL,
    rows integer NOT NULL,
    entries integer NOT NULL,
    block bytea NOT NULL,
    PRIMARY KEY (matrix_id, first_row)
);
-- Doubles hardly compress, and trying is slow.
ALTER TABLE qdet.matrix_blocks ALTER block SET STORAGE EXTERNAL;
COMMENT ON TABLE qdet.matrix_blocks IS 'the values of the matrices, in runs of whole rows';
COMMENT ON COLUMN qdet.matrix_blocks.first_row IS 'counted from 0';

-- In place of a foreign key: pg_restore -j loads an extension's tables in any order. The blocks of a matrix
-- that a large result replaces are deleted later: see results.sql.
CREATE FUNCTION qdet.delete_blocks() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM qdet.loose_matrices WHERE id = OLD.id) THEN
        DELETE FROM qdet.matrix_blocks WHERE matrix_id = OLD.id;
        DELETE FROM qdet.scratch_blocks WHERE matrix_id = OLD.id;
        DELETE FROM qdet.scratch_ids WHERE matrix_id = OLD.id;
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.delete_blocks IS 'trigger: blocks go with their matrix';
REVOKE EXECUTE ON FUNCTION qdet.delete_blocks FROM PUBLIC;

CREATE TRIGGER delete_blocks AFTER DELETE ON qdet.matrices
    FOR EACH ROW EXECUTE FUNCTION qdet.delete_blocks();
COMMENT ON TRIGGER delete_blocks ON qdet.matrices IS 'blocks go with their matrix';

SELECT pg_catalog.pg_extension_config_dump('qdet.matrices', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.matrices_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.matrix_blocks', 'WHERE matrix_id IN (SELECT id FROM qdet.matrices)');

ALTER TABLE qdet.matrices ENABLE ROW LEVEL SECURITY;
CREATE POLICY owner ON qdet.matrices USING (owner = current_user);
COMMENT ON POLICY owner ON qdet.matrices IS 'a matrix is its owner''s to read, rename and drop';
CREATE POLICY executor ON qdet.matrices FOR SELECT USING ((SELECT qdet.is_executor()));
COMMENT ON POLICY executor ON qdet.matrices IS 'executors read every matrix';

ALTER TABLE qdet.matrix_blocks ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.matrix_blocks FOR SELECT
    USING (EXISTS (SELECT FROM qdet.matrices m WHERE m.id = matrix_id));
COMMENT ON POLICY reader ON qdet.matrix_blocks IS 'a block is visible with its matrix';

GRANT SELECT ON qdet.matrices, qdet.matrices_id_seq, qdet.matrix_blocks TO PUBLIC;

CREATE FUNCTION qdet.matrix_id(name text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    found_id bigint := (SELECT m.id FROM qdet.matrices m
                        WHERE m.owner = current_user AND m.name = matrix_id.name);
BEGIN
    IF found_id IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('matrix "%s" does not exist', name),
            HINT = 'The table qdet.matrices lists your matrices.';
    END IF;
    RETURN found_id;
END
$$;
COMMENT ON FUNCTION qdet.matrix_id IS 'the id of the current role''s matrix with this name, or an error';

-- A block's version changes whenever it is written.
CREATE FUNCTION qdet.block_list(matrix bigint)
RETURNS TABLE (first_row integer, rows integer, entries integer, version xid)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT qdet.is_scratch(matrix) THEN
        RETURN QUERY SELECT b.first_row, b.rows, b.entries, b.xmin FROM qdet.matrix_blocks b
                     WHERE b.matrix_id = matrix;
    ELSE
        PERFORM qdet.require_values(matrix);
        RETURN QUERY SELECT b.first_row, b.rows, b.entries, b.xmin FROM qdet.scratch_blocks b
                     WHERE b.matrix_id = matrix;
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.block_list IS 'a row for each block of a matrix, without its values';

CREATE FUNCTION qdet.insert_block(matrix bigint, first_row integer, rows integer, entries integer, block bytea)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF qdet.is_scratch(matrix) THEN
        INSERT INTO qdet.scratch_blocks VALUES (matrix, first_row, rows, entries, block);
    ELSE
        INSERT INTO qdet.matrix_blocks VALUES (matrix, first_row, rows, entries, block);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.insert_block IS 'puts a checked block into the table that holds its matrix';
REVOKE EXECUTE ON FUNCTION qdet.insert_block FROM PUBLIC;

CREATE FUNCTION qdet.draft_matrix(rows integer, cols integer, sparse boolean) RETURNS bigint
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    draft bigint;
BEGIN
    IF NOT has_table_privilege('qdet.matrix_upload', 'INSERT') THEN
        RAISE insufficient_privilege USING MESSAGE = 'permission denied to store a matrix',
            HINT = format('Have the administrator run qdet.grant_editor(%L).', current_user);
    END IF;
    SET CONSTRAINTS qdet.refuse_draft DEFERRED;
    INSERT INTO qdet.matrices (rows, cols, sparse) VALUES (rows, cols, sparse) RETURNING id INTO draft;
    RETURN draft;
END
$$;
COMMENT ON FUNCTION qdet.draft_matrix IS 'starts a matrix, for matrix_upload and publish_matrix()';

CREATE FUNCTION qdet.refuse_draft() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF EXISTS (SELECT FROM qdet.matrices WHERE id = NEW.id AND name IS NULL) THEN
        RAISE object_not_in_prerequisite_state USING MESSAGE = 'a draft matrix was not published',
            HINT = 'Call qdet.publish_matrix() in the transaction that made the draft.';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.refuse_draft IS 'trigger: keeps a draft from being committed';

CREATE CONSTRAINT TRIGGER refuse_draft AFTER INSERT ON qdet.matrices INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.name IS NULL) EXECUTE FUNCTION qdet.refuse_draft();
COMMENT ON TRIGGER refuse_draft ON qdet.matrices IS 'keeps a draft from being committed';

CREATE FUNCTION qdet.block_shape(block bytea, OUT rows integer, OUT cols integer, OUT sparse boolean,
                                 OUT entries integer)
    AS 'MODULE_PATHNAME', 'qdet_block_shape' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.block_shape IS 'checks a block of a matrix, and tells what it holds';

-- A view, because COPY refuses a table with row security.
CREATE VIEW qdet.matrix_upload AS SELECT NULL::bigint AS matrix_id, NULL::bytea AS block WHERE false;
COMMENT ON VIEW qdet.matrix_upload IS 'takes the blocks of a draft matrix, in order, by INSERT or COPY';

-- No draft is ever committed, so one that can be seen here is the caller's own.
CREATE FUNCTION qdet.add_block() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_sort = off AS $$
DECLARE
    shape record := qdet.block_shape(NEW.block);
    filled integer := coalesce(
        (SELECT first_row + rows FROM qdet.matrix_blocks
         WHERE matrix_id = NEW.matrix_id ORDER BY first_row DESC LIMIT 1),
        (SELECT first_row + rows FROM qdet.scratch_blocks
         WHERE matrix_id = NEW.matrix_id ORDER BY first_row DESC LIMIT 1), 0);
BEGIN
    PERFORM FROM qdet.matrices m
    WHERE m.id = NEW.matrix_id AND m.name IS NULL
      AND m.cols = shape.cols AND m.sparse = shape.sparse AND m.rows - filled >= shape.rows;
    IF NOT FOUND THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('block does not continue a draft matrix with id %s', NEW.matrix_id),
            HINT = 'Call qdet.draft_matrix() in this transaction, with the shape of the blocks.';
    END IF;
    PERFORM qdet.insert_block(NEW.matrix_id, filled, shape.rows, shape.entries, NEW.block);
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.add_block IS 'trigger: checks a block and adds it to its draft';

CREATE TRIGGER add_block INSTEAD OF INSERT ON qdet.matrix_upload
    FOR EACH ROW EXECUTE FUNCTION qdet.add_block();
COMMENT ON TRIGGER add_block ON qdet.matrix_upload IS 'checks a block and adds it to its draft';

CREATE FUNCTION qdet.name_matrix() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    filled bigint;
BEGIN
    IF NEW.name IS NULL OR length(NEW.name) NOT BETWEEN 1 AND 200 THEN
        RAISE invalid_name USING MESSAGE = 'the name of a matrix must have 1 to 200 characters';
    END IF;
    SELECT coalesce(sum(rows), 0), sum(entries) INTO filled, NEW.entries FROM qdet.block_list(OLD.id);
    IF filled <> NEW.rows THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('matrix "%s" has only %s of its %s rows', NEW.name, filled, NEW.rows);
    END IF;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.name_matrix IS 'trigger: lets only a complete matrix take a name';

CREATE TRIGGER name_matrix BEFORE UPDATE OF name ON qdet.matrices
    FOR EACH ROW EXECUTE FUNCTION qdet.name_matrix();
COMMENT ON TRIGGER name_matrix ON qdet.matrices IS 'lets only a complete matrix take a name';

REVOKE EXECUTE ON FUNCTION qdet.refuse_draft, qdet.add_block, qdet.name_matrix FROM PUBLIC;

-- It has the caller's rights. Editors publish for themselves. Executors cannot update the table, so
-- theirs are published by the queue's functions, which know whose job it is.
CREATE FUNCTION qdet.publish_matrix(draft bigint, name text, owner name = current_user) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    LOOP
        DELETE FROM qdet.matrices m WHERE m.owner = publish_matrix.owner AND m.name = publish_matrix.name;
        BEGIN
            UPDATE qdet.matrices m SET name = publish_matrix.name, owner = publish_matrix.owner
            WHERE m.id = draft AND m.name IS NULL;
            EXIT;
        EXCEPTION WHEN unique_violation THEN
            -- Another transaction took the name meanwhile. The later one wins, if it can see that.
            IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
                RAISE serialization_failure USING HINT = 'Run the transaction again.',
                    MESSAGE = format('matrix "%s" was stored by a concurrent transaction', name);
            END IF;
        END;
    END LOOP;
    IF NOT FOUND THEN
        RAISE undefined_object USING MESSAGE = format('there is no draft matrix with id %s', draft);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.publish_matrix IS 'names a complete draft, in place of any matrix of that name';

-- Scratch matrices: those stored while qdet.scratch is on. Their blocks are in an unlogged table, so they
-- skip the write-ahead log, a crash empties them, and a standby lacks them. Their rows of "matrices" and of
-- scratch_ids are logged, which is how a reader can be told so.
--
-- A standby refuses even to plan a query that names an unlogged table. So scratch_blocks is read only
-- by PL/pgSQL, in statements that no other matrix reaches.

CREATE TABLE qdet.scratch_ids (matrix_id bigint PRIMARY KEY);
COMMENT ON TABLE qdet.scratch_ids IS 'the matrices whose blocks are in scratch_blocks';

CREATE UNLOGGED TABLE qdet.scratch_blocks (
    matrix_id bigint NOT NULL,
    first_row integer NOT NULL,
    rows integer NOT NULL,
    entries integer NOT NULL,
    block bytea NOT NULL,
    PRIMARY KEY (matrix_id, first_row)
);
ALTER TABLE qdet.scratch_blocks ALTER block SET STORAGE EXTERNAL;
COMMENT ON TABLE qdet.scratch_blocks IS 'as matrix_blocks, for scratch matrices; a crash empties it';

SELECT pg_catalog.pg_extension_config_dump('qdet.scratch_ids', 'WHERE matrix_id IN (SELECT id FROM qdet.matrices)');
SELECT pg_catalog.pg_extension_config_dump('qdet.scratch_blocks', 'WHERE matrix_id IN (SELECT id FROM qdet.matrices)');

ALTER TABLE qdet.scratch_ids ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.scratch_ids FOR SELECT
    USING (EXISTS (SELECT FROM qdet.matrices m WHERE m.id = matrix_id));
COMMENT ON POLICY reader ON qdet.scratch_ids IS 'an id is visible with its matrix';

ALTER TABLE qdet.scratch_blocks ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.scratch_blocks FOR SELECT
    USING (EXISTS (SELECT FROM qdet.matrices m WHERE m.id = matrix_id));
COMMENT ON POLICY reader ON qdet.scratch_blocks IS 'a block is visible with its matrix';

-- Until the library is loaded, the setting is unknown, or empty after a RESET.
CREATE FUNCTION qdet.wants_scratch() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce(nullif(current_setting('qdet.scratch', true), '')::boolean, false);
COMMENT ON FUNCTION qdet.wants_scratch IS 'whether the setting qdet.scratch is on';

CREATE FUNCTION qdet.mark_scratch() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO qdet.scratch_ids VALUES (NEW.id);
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.mark_scratch IS 'trigger: makes a draft a scratch matrix';
REVOKE EXECUTE ON FUNCTION qdet.mark_scratch FROM PUBLIC;

CREATE TRIGGER mark_scratch AFTER INSERT ON qdet.matrices
    FOR EACH ROW WHEN (NEW.name IS NULL AND qdet.wants_scratch()) EXECUTE FUNCTION qdet.mark_scratch();
COMMENT ON TRIGGER mark_scratch ON qdet.matrices IS 'makes a draft a scratch matrix, if qdet.scratch is on';

CREATE FUNCTION qdet.is_scratch(matrix bigint) RETURNS boolean
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN EXISTS (SELECT FROM qdet.scratch_ids WHERE matrix_id = matrix);
END
$$;
COMMENT ON FUNCTION qdet.is_scratch IS 'whether the matrix with this id is a scratch matrix';

-- A matrix has a block at least, and a crash takes them all.
CREATE FUNCTION qdet.is_emptied(matrix bigint) RETURNS boolean
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT qdet.is_scratch(matrix) THEN
        RETURN false;
    ELSIF pg_is_in_recovery() THEN
        RETURN true;
    END IF;
    RETURN NOT EXISTS (SELECT FROM qdet.scratch_blocks WHERE matrix_id = matrix AND first_row = 0);
END
$$;
COMMENT ON FUNCTION qdet.is_emptied IS 'whether this is a scratch matrix whose values this server lacks';

CREATE FUNCTION qdet.require_values(matrix bigint) RETURNS void
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    emptied text := (SELECT name FROM qdet.matrices WHERE id = matrix AND qdet.is_emptied(matrix));
BEGIN
    IF emptied IS NOT NULL AND pg_is_in_recovery() THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('scratch matrix "%s" cannot be read on a standby', emptied),
            HINT = format('Read it on the primary, or run qdet.keep_matrix(%L) there.', emptied);
    ELSIF emptied IS NOT NULL THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('scratch matrix "%s" was emptied by a crash', emptied),
            DETAIL = 'A failover or a restore without unlogged data has the same effect.',
            HINT = 'Store it again, or drop it. The view qdet.scratch_matrices lists those that were emptied.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.require_values IS 'fails for a scratch matrix whose values this server lacks';

CREATE FUNCTION qdet.scratch_blocks_between(matrix bigint, first_row integer, end_row integer)
RETURNS TABLE (top_row integer, block bytea)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE ROWS 1 SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF qdet.is_scratch(matrix) THEN
        PERFORM qdet.require_values(matrix);
        RETURN QUERY
        SELECT b.first_row, b.block FROM qdet.scratch_blocks b
        WHERE b.matrix_id = matrix AND b.first_row < end_row
          AND b.first_row >= (SELECT max(f.first_row) FROM qdet.scratch_blocks f
                              WHERE f.matrix_id = matrix AND f.first_row <= scratch_blocks_between.first_row);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.scratch_blocks_between IS 'the part of blocks_between() that reads scratch matrices';

CREATE VIEW qdet.scratch_matrices WITH (security_invoker) AS
SELECT m.id, m.owner::text, m.name, qdet.is_emptied(m.id) AS emptied
FROM qdet.matrices m JOIN qdet.scratch_ids s ON s.matrix_id = m.id;
COMMENT ON VIEW qdet.scratch_matrices IS 'the scratch matrices, and whether this server lacks their values';

GRANT SELECT ON qdet.scratch_ids, qdet.scratch_blocks, qdet.scratch_matrices TO PUBLIC;

CREATE FUNCTION qdet.keep_matrix(name text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp SET qdet.scratch = off AS $$
DECLARE
    kept qdet.matrices := (SELECT m FROM qdet.matrices m WHERE m.id = (SELECT qdet.matrix_id(keep_matrix.name)));
    draft bigint;
BEGIN
    IF qdet.is_scratch(kept.id) THEN
        draft := qdet.draft_matrix(kept.rows, kept.cols, kept.sparse);
        INSERT INTO qdet.matrix_upload SELECT draft, block FROM qdet.blocks_between(kept.id, 0, kept.rows);
        PERFORM qdet.publish_matrix(draft, name);
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.keep_matrix IS 'replaces a scratch matrix with a copy that survives a crash';

-- Storing and reading matrices. Storing under a name that is taken replaces that matrix.

CREATE FUNCTION qdet.store_matrix(name text, elements float8[]) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_store_matrix' LANGUAGE c;
COMMENT ON FUNCTION qdet.store_matrix IS 'stores an array as a dense matrix; a vector is one column';

CREATE FUNCTION qdet.import_matrix(name text, matrix_market text) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_import_matrix' LANGUAGE c;
COMMENT ON FUNCTION qdet.import_matrix IS 'stores a matrix from the text of a Matrix Market file';

CREATE FUNCTION qdet.random_matrix(name text, rows bigint, cols bigint, density float8 = 1,
                                   seed bigint = 0, dominant boolean = false) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_random_matrix' LANGUAGE c;
COMMENT ON FUNCTION qdet.random_matrix IS 'stores a matrix of random values, sparse if density is below 1';

CREATE FUNCTION qdet.matrix_from_query(name text, query text, rows bigint = NULL, cols bigint = NULL,
                                       sparse boolean = NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qdet_matrix_from_query' LANGUAGE c;
COMMENT ON FUNCTION qdet.matrix_from_query IS 'stores a matrix from the (row, column, value) rows of a query';

CREATE FUNCTION qdet.matrix_array(name text) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'qdet_matrix_array' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.matrix_array IS 'a stored matrix as an array of two dimensions';

CREATE FUNCTION qdet.export_matrix(name text) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_export_matrix' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.export_matrix IS 'a stored matrix as the text of a Matrix Market file';

CREATE FUNCTION qdet.drop_matrix(name text) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dropped bigint := qdet.matrix_id(name);
BEGIN
    DELETE FROM qdet.matrices WHERE id = dropped;
END
$$;
COMMENT ON FUNCTION qdet.drop_matrix IS 'deletes one of the current role''s matrices';

-- The lower bound lets the index start at the block that holds first_row. The function is inlined.
CREATE FUNCTION qdet.blocks_between(matrix bigint, first_row integer, end_row integer)
RETURNS TABLE (top_row integer, block bytea) LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT b.first_row, b.block FROM qdet.matrix_blocks b
    WHERE b.matrix_id = matrix AND b.first_row < end_row
      AND b.first_row >= (SELECT max(f.first_row) FROM qdet.matrix_blocks f
                          WHERE f.matrix_id = matrix AND f.first_row <= blocks_between.first_row)
    UNION ALL
    SELECT s.top_row, s.block FROM qdet.scratch_blocks_between(matrix, first_row, end_row) s
    ORDER BY 1;
END;
COMMENT ON FUNCTION qdet.blocks_between IS 'the blocks that hold a run of rows, counted from 0, in order';

-- An id alone will not do: a restore or a TRUNCATE can give it to other values. But those are written by another
-- transaction, and a transaction's number comes again only after a crash or a failover, which end the session.
CREATE FUNCTION qdet.matrix_stamp(matrix bigint) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL RESTRICTED SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN (SELECT concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), pg_backend_pid(), m.id, m.xmin,
                             b.blocks, b.versions)
            FROM qdet.matrices m,
                 (SELECT count(*), sum(version::text::bigint) FROM qdet.block_list(matrix)) b (blocks, versions)
            WHERE m.id = matrix);
END
$$;
COMMENT ON FUNCTION qdet.matrix_stamp IS 'a text that stays only while the values do; null if the matrix cannot be read';

CREATE FUNCTION qdet.block_entries(block bytea)
RETURNS TABLE ("row" integer, "column" integer, value float8)
    AS 'MODULE_PATHNAME', 'qdet_block_entries' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE ROWS 20000;
COMMENT ON FUNCTION qdet.block_entries IS 'the entries of one block of a matrix';

CREATE VIEW qdet.matrix_entries WITH (security_invoker) AS
SELECT m.name AS matrix, b.top_row + e."row" AS "row", e."column", e.value, m.owner::text
FROM qdet.matrices m, qdet.blocks_between(m.id, 0, m.rows) b, qdet.block_entries(b.block) e;
COMMENT ON VIEW qdet.matrix_entries IS 'a row for each stored value of each visible matrix';
GRANT SELECT ON qdet.matrix_entries TO PUBLIC;

-- Where jobs are kept. An editor may insert only the columns that describe the work, and may change
-- a job only by cancelling it. Executors write through the functions in queue.sql.

CREATE TABLE qdet.jobs (
    id bigserial PRIMARY KEY,
    owner name NOT NULL DEFAULT current_user,

    kind text NOT NULL,
    args jsonb NOT NULL DEFAULT '{}' CHECK (jsonb_typeof(args) = 'object'),
    inputs float8[],
    matrices jsonb NOT NULL DEFAULT '{}' CHECK (jsonb_typeof(matrices) = 'object'),
    result_matrix text,
    digest bytea,
    max_ranks integer CHECK (max_ranks > 0),
    max_threads integer CHECK (max_threads > 0),

    state text NOT NULL DEFAULT 'queued'
        CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    attempts integer NOT NULL DEFAULT 0,
    lost_attempts integer NOT NULL DEFAULT 0,
    executor text,
    token uuid,
    lease interval,
    renewed_at timestamptz,
    progress float8 NOT NULL DEFAULT 0,

    result jsonb,
    error text,
    ranks integer,
    threads integer,
    levels bigint,
    operations bigint,
    compute_seconds float8,
    submitted_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    started_at timestamptz,
    finished_at timestamptz
);
ALTER TABLE qdet.jobs ALTER inputs SET STORAGE EXTERNAL, ALTER result SET STORAGE EXTERNAL;
COMMENT ON TABLE qdet.jobs IS 'the queue: every job that was submitted and not deleted';
COMMENT ON SEQUENCE qdet.jobs_id_seq IS 'ids of jobs';
COMMENT ON COLUMN qdet.jobs.inputs IS 'of one instance, in the order of inputs()';
COMMENT ON COLUMN qdet.jobs.matrices IS 'the ids of the matrices that it reads, by argument';
COMMENT ON COLUMN qdet.jobs.digest IS 'equal for jobs that do the same work, on any ranks and threads';
COMMENT ON COLUMN qdet.jobs.lost_attempts IS 'those that ended with no word, or with a lost connection';
COMMENT ON COLUMN qdet.jobs.executor IS 'the host and process of the latest attempt';
COMMENT ON COLUMN qdet.jobs.token IS 'of the running attempt, which alone may finish the job';
COMMENT ON COLUMN qdet.jobs.lease IS 'how long after renewed_at another executor may take the job';

CREATE INDEX jobs_pending ON qdet.jobs (id) WHERE state IN ('queued', 'running');
COMMENT ON INDEX qdet.jobs_pending IS 'keeps a claim quick however many jobs have finished';

-- A table of its own, because a dumped row must fit in 1 GB. The largest determinant would leave no
-- room there for its job's inputs and result.
CREATE TABLE qdet.job_determinants (
    job_id bigint PRIMARY KEY,
    determinant qdet.determinant NOT NULL
);
COMMENT ON TABLE qdet.job_determinants IS 'the determinant of each job that has one';

-- In place of a foreign key: pg_restore -j loads an extension's tables in any order.
CREATE FUNCTION qdet.delete_job_determinant() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    DELETE FROM qdet.job_determinants WHERE job_id = OLD.id;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.delete_job_determinant IS 'trigger: a determinant goes with its job';
REVOKE EXECUTE ON FUNCTION qdet.delete_job_determinant FROM PUBLIC;

CREATE TRIGGER delete_determinant AFTER DELETE ON qdet.jobs
    FOR EACH ROW EXECUTE FUNCTION qdet.delete_job_determinant();
COMMENT ON TRIGGER delete_determinant ON qdet.jobs IS 'a determinant goes with its job';

SELECT pg_catalog.pg_extension_config_dump('qdet.jobs', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.jobs_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.job_determinants', '');

ALTER TABLE qdet.jobs ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.jobs FOR SELECT
    USING (owner = current_user OR (SELECT qdet.is_executor()));
COMMENT ON POLICY reader ON qdet.jobs IS 'a job is visible to its owner and to executors';

-- The executor reads any matrix that a job names, so this is what keeps matrices private.
CREATE POLICY submitter ON qdet.jobs FOR INSERT
    WITH CHECK (owner = current_user AND NOT EXISTS (
        SELECT FROM jsonb_each_text(matrices) named WHERE NOT EXISTS (
            SELECT FROM qdet.matrices m WHERE m.owner = current_user AND m.id::text = named.value)));
COMMENT ON POLICY submitter ON qdet.jobs IS 'a job is submitted in one''s own name, on one''s own matrices';

CREATE POLICY canceller ON qdet.jobs FOR UPDATE
    USING (owner = current_user AND state IN ('queued', 'running'))
    WITH CHECK (owner = current_user AND state = 'cancelled');
COMMENT ON POLICY canceller ON qdet.jobs IS 'the owner may cancel a job that has not finished';

CREATE POLICY deleter ON qdet.jobs FOR DELETE USING (owner = current_user);
COMMENT ON POLICY deleter ON qdet.jobs IS 'the owner may delete a job';

ALTER TABLE qdet.job_determinants ENABLE ROW LEVEL SECURITY;
CREATE POLICY reader ON qdet.job_determinants FOR SELECT
    USING (EXISTS (SELECT FROM qdet.jobs j WHERE j.id = job_id));
COMMENT ON POLICY reader ON qdet.job_determinants IS 'a determinant is visible with its job';

CREATE POLICY submitter ON qdet.job_determinants FOR INSERT
    WITH CHECK (EXISTS (SELECT FROM qdet.jobs j WHERE j.id = job_id AND j.owner = current_user));
COMMENT ON POLICY submitter ON qdet.job_determinants IS 'only the owner gives a job its determinant';

CREATE FUNCTION qdet.end_attempt() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    NEW.token := NULL;
    NEW.finished_at := CASE WHEN NEW.state <> 'queued' THEN clock_timestamp() END;
    NEW.progress := CASE NEW.state WHEN 'queued' THEN 0 WHEN 'done' THEN 1 ELSE NEW.progress END;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.end_attempt IS 'trigger: voids the token of a job that is no longer running';

CREATE TRIGGER end_attempt BEFORE UPDATE ON qdet.jobs FOR EACH ROW
    WHEN (NEW.state <> OLD.state AND NEW.state <> 'running') EXECUTE FUNCTION qdet.end_attempt();
COMMENT ON TRIGGER end_attempt ON qdet.jobs IS 'voids the token of a job that is no longer running';

CREATE VIEW qdet.job_status WITH (security_invoker) AS
SELECT id, kind, state, attempts, progress, result, error, ranks, threads, compute_seconds,
       extract(epoch FROM finished_at - submitted_at)::float8 AS total_seconds,
       levels, operations, result_matrix, owner::text, executor, submitted_at, started_at, finished_at
FROM qdet.jobs;
COMMENT ON VIEW qdet.job_status IS 'a row for each job, with its progress or its outcome';

GRANT SELECT ON qdet.jobs, qdet.jobs_id_seq, qdet.job_determinants, qdet.job_status TO PUBLIC;

-- Submitting jobs, cancelling them and waiting for them. All of it runs with the caller's rights.

CREATE FUNCTION qdet.input_values(q qdet.determinant, inputs jsonb) RETURNS float8[]
    AS 'MODULE_PATHNAME', 'qdet_input_values' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.input_values IS 'the values of the inputs, in the order of inputs()';

CREATE FUNCTION qdet.input_count(q qdet.determinant) RETURNS integer
    AS 'MODULE_PATHNAME', 'qdet_input_count' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.input_count IS 'how many rows inputs() gives';

CREATE FUNCTION qdet.detoast(q qdet.determinant) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_detoast' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.detoast IS 'the same determinant in memory, so that submit() fetches it once';

-- It adds two notes for the executor to args, which are no part of the work and so of the digest: "scratch", and
-- "determinant", the hash under which the executor keeps that for its owner's next job.
CREATE FUNCTION qdet.enqueue(kind text, ranks integer, threads integer, q qdet.determinant = NULL,
                             inputs float8[] = NULL, args jsonb = '{}', matrices jsonb = '{}',
                             result text = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    hash CONSTANT text := encode(sha256(qdet.determinant_send(q)), 'hex');
    work CONSTANT jsonb := args - 'scratch' - 'determinant';
    notes CONSTANT jsonb := jsonb_strip_nulls(jsonb_build_object(
        'scratch', nullif(result IS NOT NULL AND (qdet.wants_scratch() OR args @> '{"scratch": true}'), false),
        'determinant', hash));
    job bigint;
BEGIN
    IF NOT has_column_privilege('qdet.jobs', 'kind', 'INSERT') THEN
        RAISE insufficient_privilege USING MESSAGE = 'permission denied to submit a job',
            HINT = format('Have the administrator run qdet.grant_editor(%L).', current_user);
    ELSIF ranks < 1 OR threads < 1 THEN
        RAISE invalid_parameter_value USING HINT = 'Leave it out to use all that there are.',
            MESSAGE = format('%s must be at least 1, not %s',
                             CASE WHEN ranks < 1 THEN 'ranks' ELSE 'threads' END,
                             CASE WHEN ranks < 1 THEN ranks ELSE threads END);
    ELSIF length(result) NOT BETWEEN 1 AND 200 THEN
        RAISE invalid_name USING MESSAGE = 'the name of a matrix must have 1 to 200 characters';
    END IF;
    PERFORM qdet.require_values(m.id) FROM qdet.scratch_matrices m
    WHERE m.id::text IN (SELECT value FROM jsonb_each_text(matrices));

    INSERT INTO qdet.jobs (kind, args, inputs, matrices, result_matrix, max_ranks, max_threads, digest)
    VALUES (kind, work || notes, inputs, matrices, result, ranks, threads,
            sha256(textsend(jsonb_build_array(
                kind, work, matrices, hash, encode(sha256(array_send(inputs)), 'hex'))::text)))
    RETURNING id INTO job;
    IF q IS NOT NULL THEN
        INSERT INTO qdet.job_determinants VALUES (job, q);
    END IF;
    NOTIFY qdet_jobs;
    RETURN job;
END
$$;
COMMENT ON FUNCTION qdet.enqueue IS 'adds a job of any kind; the submit functions call it';

CREATE FUNCTION qdet.submit(q qdet.determinant, inputs jsonb, ranks integer = NULL,
                            threads integer = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF q IS NULL OR inputs IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'a job needs a determinant and inputs, not null';
    END IF;
    q := qdet.detoast(q);
    RETURN qdet.enqueue('instance', ranks, threads, q, qdet.input_values(q, inputs));
END
$$;
COMMENT ON FUNCTION qdet.submit IS 'queues one instance, whose result is what evaluate() gives';

CREATE FUNCTION qdet.submit_batch(q qdet.determinant, matrix text, result text, ranks integer = NULL,
                                  threads integer = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    instances CONSTANT bigint := qdet.matrix_id(matrix);
    given CONSTANT integer := (SELECT cols FROM qdet.matrices WHERE id = instances);
    needed CONSTANT integer := qdet.input_count(q);
BEGIN
    IF q IS NULL OR matrix IS NULL OR result IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'a batch needs a determinant and the names of two matrices, not null';
    ELSIF given <> needed THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('matrix "%s" has %s columns, but the determinant has %s inputs',
                             matrix, given, needed),
            HINT = 'Give a row for each instance, with columns in the order of qdet.inputs().';
    END IF;
    RETURN qdet.enqueue('batch', ranks, threads, q, result => result,
                        matrices => jsonb_build_object('instances', instances));
END
$$;
COMMENT ON FUNCTION qdet.submit_batch IS 'queues an instance for each row of a matrix, to make another';

CREATE FUNCTION qdet.job_state(id bigint) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    found_state text := (SELECT j.state FROM qdet.jobs j WHERE j.id = job_state.id);
BEGIN
    IF found_state IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('job %s does not exist', id),
            DETAIL = 'It may be another role''s, or not yet committed.',
            HINT = 'The view qdet.job_status lists your jobs.';
    END IF;
    RETURN found_state;
END
$$;
COMMENT ON FUNCTION qdet.job_state IS 'the state of the job with this id, or an error';

CREATE FUNCTION qdet.cancel(id bigint) RETURNS boolean
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE qdet.jobs j SET state = 'cancelled'
    WHERE j.id = cancel.id AND j.state IN ('queued', 'running');
    IF NOT FOUND AND qdet.job_state(id) IN ('queued', 'running') THEN
        RAISE insufficient_privilege USING MESSAGE = format('job %s belongs to another role', id);
    END IF;
    RETURN FOUND;
END
$$;
COMMENT ON FUNCTION qdet.cancel IS 'stops a queued or running job; false if it had already finished';

CREATE FUNCTION qdet.is_own_transaction(xid) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qdet_is_own_transaction' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qdet.is_own_transaction IS 'whether a row with this xmin is not yet committed';

CREATE FUNCTION qdet.wait(id bigint, timeout interval = NULL) RETURNS qdet.job_status
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    since CONSTANT timestamptz := clock_timestamp();
    waited interval := '0';
    looked_for_executor boolean := false;
    status qdet.job_status;
BEGIN
    WHILE qdet.job_state(id) IN ('queued', 'running') LOOP
        IF (SELECT qdet.is_own_transaction(j.xmin) FROM qdet.jobs j WHERE j.id = wait.id) THEN
            RAISE object_not_in_prerequisite_state USING
                MESSAGE = format('job %s is not yet committed, so no executor can see it', id),
                HINT = 'Commit, or submit in a statement of its own, and then wait. '
                       'In psql: SELECT qdet.submit(...) AS job \gset';
        ELSIF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
            RAISE invalid_transaction_state USING
                MESSAGE = format('this transaction''s snapshot can never show job %s finished', id),
                HINT = 'Wait outside it, or at the isolation level READ COMMITTED.';
        END IF;

        IF waited >= '1 second' AND NOT looked_for_executor THEN
            looked_for_executor := true;
            IF qdet.job_state(id) = 'queued' AND NOT EXISTS (
                SELECT FROM pg_stat_activity
                WHERE datname = current_database() AND application_name = 'qdet-executor'
            ) THEN
                RAISE NOTICE 'job % is queued, and no executor seems to be connected', id
                    USING HINT = format('Start one with: qdet-executor -d %I', current_database());
            END IF;
        END IF;
        EXIT WHEN waited >= timeout;

        -- A small part of the time so far: a short job is seen at once, and a long one costs little.
        PERFORM pg_sleep_for(greatest('1 ms', least(waited / 64, '100 ms', timeout - waited)));
        waited := clock_timestamp() - since;
    END LOOP;

    SELECT * INTO status FROM qdet.job_status s WHERE s.id = wait.id;
    RETURN status;
END
$$;
COMMENT ON FUNCTION qdet.wait IS 'the job''s status, once it has finished or the timeout has passed';

-- What a restore needs of the extension.

-- A restore turns row_security off, so that a policy is an error and cannot hide rows in silence. But it
-- refreshes a materialized view with its owner's rights, to whom the policies apply. Any view of an
-- editor's on jobs or matrices would fail, whether it reads them itself or through views and functions.
CREATE FUNCTION qdet.refresh_with_policies() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- Every restore turns this off.
    IF NOT current_setting('check_function_bodies')::boolean THEN
        SET LOCAL row_security = on;
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.refresh_with_policies IS
    'event trigger: a restore fills a materialized view with the rows that its owner may see';

CREATE EVENT TRIGGER qdet_refresh_with_policies ON ddl_command_start
    WHEN TAG IN ('REFRESH MATERIALIZED VIEW') EXECUTE FUNCTION qdet.refresh_with_policies();
ALTER EVENT TRIGGER qdet_refresh_with_policies ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER qdet_refresh_with_policies IS
    'a restore fills a materialized view with the rows that its owner may see';

-- A restore commits table by table, in any order, and may have disabled the triggers. So a job can
-- arrive before its determinant and matrices, which would seem to have been dropped; and its result
-- could take an id that the dump has yet to bring. Two things give a restore away: its sessions, and,
-- between them, sequences that it has not set yet. A job that is younger than the session is not its.
CREATE FUNCTION qdet.awaited_restore(job bigint, submitted_at timestamptz, kind text, matrices jsonb,
                                     result_matrix text) RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dump_statement CONSTANT text :=
        '(^|\n)(COPY qdet\.\S+ \([^)]*\) FROM stdin;|ALTER TABLE qdet\.\S+ (EN|DIS)ABLE TRIGGER ALL'
        '|INSERT INTO qdet\.\S+ (VALUES \([0-9]|\(\w*id,)|SELECT pg_catalog\.setval\(''qdet\.)';
BEGIN
    IF EXISTS (
        SELECT FROM pg_stat_get_activity(NULL) s
        WHERE s.backend_start > submitted_at
          AND CASE WHEN s.application_name = 'pg_restore' THEN true
                   WHEN s.state <> 'idle' OR s.state_change > clock_timestamp() - interval '10 seconds'
                   THEN s.query ~ dump_statement END
          AND s.datid = (SELECT oid FROM pg_database WHERE datname = current_database())
          AND has_table_privilege(s.usesysid, 'qdet.matrix_blocks', 'INSERT')
    ) THEN
        RETURN 'a restore is under way';
    ELSIF result_matrix IS NOT NULL AND (SELECT max(id) FROM qdet.matrices)
                                        >= (SELECT last_value + is_called::int FROM qdet.matrices_id_seq) THEN
        RETURN 'a restore has not yet set the sequence qdet.matrices_id_seq';
    ELSIF job < (SELECT last_value + is_called::int FROM qdet.jobs_id_seq) THEN
        RETURN NULL;
    ELSIF kind <> 'kernel' AND NOT EXISTS (SELECT FROM qdet.job_determinants WHERE job_id = job) OR EXISTS (
        SELECT FROM jsonb_each_text(matrices) named WHERE NOT EXISTS (
            SELECT FROM qdet.matrices m
            WHERE m.id::text = named.value AND m.rows = CASE WHEN NOT qdet.is_emptied(m.id) THEN
                (SELECT sum(b.rows) FROM qdet.block_list(m.id) b) END)
    ) THEN
        RETURN 'a restore has not yet loaded what they read, nor set the sequence qdet.jobs_id_seq';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.awaited_restore IS 'why a job from a restore must not run yet, or null';
REVOKE EXECUTE ON FUNCTION qdet.awaited_restore FROM PUBLIC;

-- The executors' side of the queue. These have the rights of the extension's owner, and only
-- grant_executor() lets a role call them.
--
-- An executor holds a job on a lease, which it must keep renewing. Each attempt at the job has a
-- fencing token, which every later call must show. With a lease of 30 s:
--
--      0 s   A: claim_job               queued -> running, with token a
--      5 s   A: renew_lease(a)          true, and the lease now ends at 35 s. Then A hangs.
--     36 s   B: claim_job               counts A's attempt as lost, and takes the job with token b
--     40 s   A: finish_job(a, ...)      false, and nothing is stored: the token is no longer a
--     50 s   B: finish_job(b, ...)      running -> done, in one commit with the result
--
-- A cancel clears the token too (see end_attempt), which is how renew_lease tells the executor of it.

-- It sets two timeouts to the lease, until the commit. lock_timeout keeps a user's open transaction from
-- stalling this executor, and the other keeps a stalled executor from holding the job's lock for ever.
CREATE FUNCTION qdet.lock_attempt(id bigint, token uuid) RETURNS boolean
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM set_config(timeout, ceil(1000 * extract(epoch FROM j.lease))::text, true)
    FROM qdet.jobs j, unnest('{lock_timeout, idle_in_transaction_session_timeout}'::text[]) timeout
    WHERE j.id = lock_attempt.id AND j.token = lock_attempt.token;

    PERFORM FROM qdet.jobs j WHERE j.id = lock_attempt.id AND j.token = lock_attempt.token
    FOR NO KEY UPDATE;
    RETURN FOUND;
END
$$;
COMMENT ON FUNCTION qdet.lock_attempt IS 'locks a job if this token is still its own';

-- "loss" is why the attempt was lost, or null if its executor was told to stop. A job that kills its
-- executor must not be retried for ever. When one rank dies, mpirun sends the others SIGTERM, which
-- looks like an orderly stop, so attempts of that kind are limited too.
CREATE FUNCTION qdet.release_job(id bigint, token uuid, loss text = NULL) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    max_lost_attempts CONSTANT integer := 3;
    max_attempts CONSTANT integer := 20;
BEGIN
    IF qdet.lock_attempt(id, token) IS NOT TRUE THEN
        RETURN false;
    END IF;

    UPDATE qdet.jobs j SET state = 'queued', lost_attempts = lost_attempts + (loss IS NOT NULL)::int
    WHERE j.id = release_job.id;
    UPDATE qdet.jobs j
    SET state = 'failed',
        error = format('job was given up after %s attempts; the last ended because %s', attempts,
                       coalesce(loss, 'its executor was stopped'))
    WHERE j.id = release_job.id AND (lost_attempts >= max_lost_attempts OR attempts >= max_attempts);
    NOTIFY qdet_jobs;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.release_job IS 'for executors: hands a job back, with the cause if it was lost';

-- The planner settings keep it on the index jobs_pending, whatever the table's statistics say. Like
-- renew_lease, it never waits long for a lock, so an executor can take silence for a lost server.
CREATE FUNCTION qdet.claim_job(executor text, lease interval)
RETURNS TABLE (id bigint, token uuid, kind text, max_ranks integer, max_threads integer)
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_bitmapscan = off SET lock_timeout = '2s' AS $$
DECLARE
    job record;
    awaited text;
BEGIN
    LOOP
        -- No lease could be renewed while the server was down.
        SELECT j.id, j.state, j.token, j.executor INTO job FROM qdet.jobs j
        WHERE j.state IN ('queued', 'running')
          AND (j.state = 'queued'
               OR greatest(j.renewed_at, pg_postmaster_start_time()) + j.lease < clock_timestamp())
          AND qdet.awaited_restore(j.id, j.submitted_at, j.kind, j.matrices, j.result_matrix) IS NULL
        ORDER BY j.id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED;
        EXIT WHEN NOT FOUND OR job.state = 'queued' OR NOT qdet.release_job(
            job.id, job.token, format('executor %s fell silent for longer than its lease', job.executor));
    END LOOP;

    IF job.id IS NULL THEN
        SELECT qdet.awaited_restore(j.id, j.submitted_at, j.kind, j.matrices, j.result_matrix) INTO awaited
        FROM qdet.jobs j WHERE j.state = 'queued' ORDER BY j.id LIMIT 1;
        IF awaited IS NOT NULL THEN
            RAISE WARNING 'jobs are held back, since %', awaited;
        END IF;
    END IF;

    RETURN QUERY
    UPDATE qdet.jobs j
    SET state = 'running', attempts = attempts + 1, token = gen_random_uuid(),
        executor = claim_job.executor, lease = claim_job.lease, renewed_at = clock_timestamp(),
        started_at = clock_timestamp(), error = NULL
    WHERE j.id = job.id
    RETURNING j.id, j.token, j.kind, j.max_ranks, j.max_threads;
END
$$;
COMMENT ON FUNCTION qdet.claim_job IS 'for executors: takes the oldest job that is queued or abandoned';

-- Called ten times a second, to notice a cancel. It writes only when the lease or the progress needs
-- it. It skips a locked row and does not wait, since no other executor can claim that row either.
CREATE FUNCTION qdet.renew_lease(id bigint, token uuid, progress float8) RETURNS boolean
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '2s' AS $$
BEGIN
    UPDATE qdet.jobs SET renewed_at = clock_timestamp(), progress = renew_lease.progress
    WHERE jobs.id = (
        SELECT j.id FROM qdet.jobs j
        WHERE j.id = renew_lease.id AND j.token = renew_lease.token
          AND (j.renewed_at + least(j.lease / 8, '1 second') < clock_timestamp()
               OR abs(j.progress - renew_lease.progress) >= 0.01)
        FOR NO KEY UPDATE SKIP LOCKED);
    RETURN EXISTS (SELECT FROM qdet.jobs j WHERE j.id = renew_lease.id AND j.token = renew_lease.token);
END
$$;
COMMENT ON FUNCTION qdet.renew_lease IS 'for executors: a heartbeat; false if the job is no longer theirs';

CREATE FUNCTION qdet.finish_job(id bigint, token uuid, result jsonb, draft bigint, ranks integer,
                                threads integer, compute_seconds float8, levels bigint,
                                operations bigint) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    job record;
BEGIN
    IF qdet.lock_attempt(id, token) IS NOT TRUE THEN
        RETURN false;
    END IF;

    UPDATE qdet.jobs j
    SET state = 'done', result = finish_job.result, ranks = finish_job.ranks,
        threads = finish_job.threads, compute_seconds = finish_job.compute_seconds,
        levels = finish_job.levels, operations = finish_job.operations
    WHERE j.id = finish_job.id
    RETURNING j.owner, j.result_matrix INTO job;
    IF draft IS NOT NULL THEN
        PERFORM qdet.publish_matrix(draft, job.result_matrix, job.owner);
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.finish_job IS 'for executors: stores a result, and gives its draft matrix to the owner';

CREATE FUNCTION qdet.fail_job(id bigint, token uuid, error text) RETURNS boolean
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT qdet.lock_attempt(id, token) THEN
        RETURN false;
    END IF;
    UPDATE qdet.jobs j SET state = 'failed', error = fail_job.error WHERE j.id = fail_job.id;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.fail_job IS 'for executors: ends a job that no further attempt would mend';

REVOKE EXECUTE ON FUNCTION qdet.lock_attempt, qdet.release_job, qdet.claim_job, qdet.renew_lease,
    qdet.finish_job, qdet.fail_job FROM PUBLIC;

-- A large result arrives over several connections at once. They cannot share a transaction, so its blocks are
-- committed first, under an id that no matrix has. Nobody can see such a loose matrix, and no dump holds it.
--
--     master     reserve_result(job, token, ...)     commits a row of loose_matrices, say id 7
--     each rank  COPY result_upload                  any blocks of 7, in any order; commits when all are done
--     master     adopt_result(7)                     checks that the blocks fit, and makes 7 a draft
--                finish_job(job, token, ..., 7)      in the same transaction, names it and ends the job
--
-- An attempt that dies rolls its blocks back, or else leaves them loose with a void token, for sweep_blocks().
-- The matrix that a result replaces goes the same way, so that nobody waits while its blocks are deleted.

CREATE TABLE qdet.loose_matrices (
    id bigint PRIMARY KEY,
    rows integer NOT NULL CHECK (rows > 0),
    cols integer NOT NULL CHECK (cols > 0),
    sparse boolean NOT NULL,
    entries bigint NOT NULL DEFAULT 0,
    job_id bigint,
    token uuid
);
COMMENT ON TABLE qdet.loose_matrices IS 'results that are being stored, and matrices whose blocks are yet to be deleted';
COMMENT ON COLUMN qdet.loose_matrices.token IS 'of the attempt that stores it; null for a replaced matrix';

SELECT pg_catalog.pg_extension_config_dump('qdet.loose_matrices', 'WHERE false');

ALTER TABLE qdet.loose_matrices ENABLE ROW LEVEL SECURITY;
CREATE POLICY executor ON qdet.loose_matrices FOR SELECT USING ((SELECT qdet.is_executor()));
COMMENT ON POLICY executor ON qdet.loose_matrices IS 'only executors have a use for them';
GRANT SELECT ON qdet.loose_matrices TO PUBLIC;

-- The commit need not wait for the disk: a crash would end the attempt.
CREATE FUNCTION qdet.reserve_result(job bigint, token uuid, rows integer, cols integer, sparse boolean)
RETURNS bigint LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    reserved bigint;
BEGIN
    PERFORM set_config('synchronous_commit', 'off', true);
    INSERT INTO qdet.loose_matrices (id, rows, cols, sparse, job_id, token)
    SELECT nextval('qdet.matrices_id_seq'), reserve_result.rows, reserve_result.cols, reserve_result.sparse,
           j.id, j.token
    FROM qdet.jobs j WHERE j.id = job AND j.token = reserve_result.token
    RETURNING id INTO reserved;

    INSERT INTO qdet.scratch_ids
    SELECT reserved FROM qdet.jobs j WHERE j.id = job AND j.args @> '{"scratch": true}' AND reserved IS NOT NULL;
    RETURN reserved;
END
$$;
COMMENT ON FUNCTION qdet.reserve_result IS 'for executors: an id for result_upload, or null if the job is no longer theirs';

CREATE VIEW qdet.result_upload AS
SELECT NULL::bigint AS matrix_id, NULL::integer AS first_row, NULL::bytea AS block WHERE false;
COMMENT ON VIEW qdet.result_upload IS 'for executors: takes the blocks of a reserved result, in any order';
GRANT SELECT ON qdet.result_upload TO PUBLIC; -- It is empty, but BI tools read every view.

-- The lock keeps sweep_blocks() away from a matrix that has blocks which it cannot see yet.
CREATE FUNCTION qdet.add_result_block() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    shape record := qdet.block_shape(NEW.block);
BEGIN
    PERFORM FROM qdet.loose_matrices m
    WHERE m.id = NEW.matrix_id AND m.token IS NOT NULL AND m.cols = shape.cols AND m.sparse = shape.sparse
      AND NEW.first_row BETWEEN 0 AND m.rows - shape.rows
    FOR KEY SHARE;
    IF NOT FOUND THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('block is no part of a reserved result with id %s', NEW.matrix_id),
            HINT = 'Call qdet.reserve_result() with the shape of the blocks, and commit.';
    END IF;
    PERFORM qdet.insert_block(NEW.matrix_id, NEW.first_row, shape.rows, shape.entries, NEW.block);
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.add_result_block IS 'trigger: checks a block and adds it to its reserved result';

CREATE TRIGGER add_result_block INSTEAD OF INSERT ON qdet.result_upload
    FOR EACH ROW EXECUTE FUNCTION qdet.add_result_block();
COMMENT ON TRIGGER add_result_block ON qdet.result_upload IS 'checks a block and adds it to its reserved result';

-- Executors that are never idle would sweep too little, hence the ceiling on what is left for later.
CREATE FUNCTION qdet.adopt_result(matrix bigint) RETURNS boolean
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET qdet.scratch = off AS $$
DECLARE
    most_loose_entries CONSTANT bigint := 2 ^ 28;
    result qdet.loose_matrices := (SELECT m FROM qdet.loose_matrices m WHERE m.id = matrix);
BEGIN
    IF qdet.lock_attempt(result.job_id, result.token) IS NOT TRUE THEN
        RETURN false;
    END IF;
    DELETE FROM qdet.loose_matrices WHERE id = matrix;
    IF EXISTS (SELECT FROM (SELECT first_row, sum(rows) OVER (ORDER BY first_row) - rows AS rows_above
                            FROM qdet.block_list(matrix)) b WHERE first_row <> rows_above) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('blocks of the result with id %s overlap or leave a gap', matrix);
    END IF;
    INSERT INTO qdet.matrices (id, rows, cols, sparse) VALUES (matrix, result.rows, result.cols, result.sparse);

    IF (SELECT coalesce(sum(entries), 0) FROM qdet.loose_matrices) < most_loose_entries THEN
        WITH replaced AS (
            DELETE FROM qdet.matrices m USING qdet.jobs j
            WHERE j.id = result.job_id AND m.owner = j.owner AND m.name = j.result_matrix
            RETURNING m.id, m.rows, m.cols, m.sparse, m.entries)
        INSERT INTO qdet.loose_matrices SELECT * FROM replaced;
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.adopt_result IS 'for executors: makes a reserved result a draft, if the job is still theirs';

-- It deletes a few megabytes at a time, so that the next job need not wait long for the executor.
CREATE FUNCTION qdet.sweep_blocks() RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '100 ms' AS $$
DECLARE
    dead bigint;
    end_row integer;
BEGIN
    SELECT m.id INTO dead FROM qdet.loose_matrices m
    WHERE NOT EXISTS (SELECT FROM qdet.jobs j WHERE j.id = m.job_id AND j.token = m.token)
    LIMIT 1 FOR UPDATE SKIP LOCKED;
    IF NOT FOUND THEN
        RETURN false;
    ELSIF EXISTS (SELECT FROM qdet.matrices WHERE id = dead) THEN
        -- A restore has given the id to a matrix.
        DELETE FROM qdet.loose_matrices WHERE id = dead;
        RETURN true;
    END IF;

    PERFORM set_config('synchronous_commit', 'off', true);
    end_row := coalesce(
        (SELECT first_row FROM qdet.matrix_blocks WHERE matrix_id = dead ORDER BY 1 OFFSET 8 LIMIT 1),
        (SELECT first_row FROM qdet.scratch_blocks WHERE matrix_id = dead ORDER BY 1 OFFSET 8 LIMIT 1));
    DELETE FROM qdet.matrix_blocks WHERE matrix_id = dead AND first_row < coalesce(end_row, 2147483647);
    DELETE FROM qdet.scratch_blocks WHERE matrix_id = dead AND first_row < coalesce(end_row, 2147483647);
    IF end_row IS NULL THEN
        DELETE FROM qdet.scratch_ids WHERE matrix_id = dead;
        DELETE FROM qdet.loose_matrices WHERE id = dead;
    END IF;
    RETURN true;
END
$$;
COMMENT ON FUNCTION qdet.sweep_blocks IS 'for executors: deletes some blocks that no matrix will have; false if there are none';

REVOKE EXECUTE ON FUNCTION qdet.reserve_result, qdet.add_result_block, qdet.adopt_result, qdet.sweep_blocks
    FROM PUBLIC;

-- TRUNCATE fires no row trigger, and its CASCADE follows only foreign keys, which these tables lack.
-- What it left behind would collide with new rows once RESTART IDENTITY hands out the old ids again.

CREATE FUNCTION qdet.truncate_dependents() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dependent regclass;
BEGIN
    FOREACH dependent IN ARRAY TG_ARGV LOOP
        -- One that the same statement names is empty by now, and in use.
        IF pg_relation_size(dependent) > 0 THEN
            EXECUTE format('TRUNCATE %s', dependent);
        END IF;
    END LOOP;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.truncate_dependents IS 'trigger: truncates the tables that its arguments name';

CREATE TRIGGER truncate_dependents AFTER TRUNCATE ON qdet.jobs
    EXECUTE FUNCTION qdet.truncate_dependents('qdet.job_determinants');
COMMENT ON TRIGGER truncate_dependents ON qdet.jobs IS 'determinants go with their jobs';

CREATE TRIGGER truncate_dependents AFTER TRUNCATE ON qdet.matrices
    EXECUTE FUNCTION qdet.truncate_dependents(
        'qdet.matrix_blocks', 'qdet.scratch_blocks', 'qdet.scratch_ids', 'qdet.loose_matrices');
COMMENT ON TRIGGER truncate_dependents ON qdet.matrices IS 'blocks go with their matrices';

-- A job names its matrices by id, and the next to get that id may even be another role's.
CREATE FUNCTION qdet.forget_matrices() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE qdet.jobs SET state = 'failed',
        error = E'a matrix was dropped or replaced after the job was submitted\nHINT: Submit the job again.'
    WHERE matrices <> '{}' AND state IN ('queued', 'running');
    UPDATE qdet.jobs SET matrices = (SELECT jsonb_object_agg(key, NULL::bigint) FROM jsonb_each(matrices))
    WHERE matrices <> '{}';
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.forget_matrices IS 'trigger: no job keeps the id of a truncated matrix';

CREATE TRIGGER forget_matrices AFTER TRUNCATE ON qdet.matrices EXECUTE FUNCTION qdet.forget_matrices();
COMMENT ON TRIGGER forget_matrices ON qdet.matrices IS 'no job keeps the id of a truncated matrix';

-- For a TRUNCATE of one of the lower tables alone. An empty scratch_blocks is as a crash leaves it.
CREATE FUNCTION qdet.drop_strays() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dropped bigint;
BEGIN
    DELETE FROM qdet.matrices
    WHERE NOT EXISTS (SELECT FROM qdet.matrix_blocks WHERE matrix_id = id) AND NOT qdet.is_scratch(id);
    GET DIAGNOSTICS dropped = ROW_COUNT;
    IF dropped > 0 THEN
        RAISE NOTICE 'the matrices that have lost their values (%) are dropped', dropped;
    END IF;

    WITH kept AS (SELECT id FROM qdet.matrices UNION ALL SELECT id FROM qdet.loose_matrices),
         blocks AS (DELETE FROM qdet.matrix_blocks WHERE NOT EXISTS (SELECT FROM kept WHERE id = matrix_id))
    DELETE FROM qdet.scratch_ids WHERE NOT EXISTS (SELECT FROM kept WHERE id = matrix_id);
    DELETE FROM qdet.scratch_blocks b
    WHERE NOT EXISTS (SELECT FROM qdet.scratch_ids s WHERE s.matrix_id = b.matrix_id);
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.drop_strays IS 'trigger: leaves no matrix without blocks, and no block without a matrix';

CREATE TRIGGER drop_strays AFTER TRUNCATE ON qdet.matrix_blocks EXECUTE FUNCTION qdet.drop_strays();
COMMENT ON TRIGGER drop_strays ON qdet.matrix_blocks IS 'a matrix does not outlast its blocks';
CREATE TRIGGER drop_strays AFTER TRUNCATE ON qdet.scratch_ids EXECUTE FUNCTION qdet.drop_strays();
COMMENT ON TRIGGER drop_strays ON qdet.scratch_ids IS 'a scratch matrix does not outlast its mark';
CREATE TRIGGER drop_strays AFTER TRUNCATE ON qdet.loose_matrices EXECUTE FUNCTION qdet.drop_strays();
COMMENT ON TRIGGER drop_strays ON qdet.loose_matrices IS 'blocks do not outlast their loose matrix';

REVOKE EXECUTE ON FUNCTION qdet.truncate_dependents, qdet.forget_matrices, qdet.drop_strays FROM PUBLIC;

-- A foreign key would hold a TRUNCATE to this under session_replication_role too.
ALTER TABLE qdet.jobs ENABLE ALWAYS TRIGGER truncate_dependents;
ALTER TABLE qdet.matrices ENABLE ALWAYS TRIGGER truncate_dependents, ENABLE ALWAYS TRIGGER forget_matrices;

-- Kernels: the programs for problems too large to be a graph.

CREATE FUNCTION qdet.kernel_matrices(kernel text, args jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_kernel_matrices' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.kernel_matrices IS 'checks the arguments of a kernel, and gives the ids of its matrices';

CREATE FUNCTION qdet.submit_kernel(kernel text, args jsonb, result text, ranks integer = NULL,
                                   threads integer = NULL) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF kernel IS NULL OR args IS NULL OR result IS NULL THEN
        RAISE null_value_not_allowed USING
            MESSAGE = 'a kernel needs its name, its arguments and a name for its result, not null';
    END IF;
    RETURN qdet.enqueue('kernel', ranks, threads, result => result,
                        args => jsonb_build_object('kernel', lower(kernel COLLATE "C"), 'args', args),
                        matrices => qdet.kernel_matrices(kernel, args));
END
$$;
COMMENT ON FUNCTION qdet.submit_kernel IS 'queues a kernel on stored matrices, to make another';

-- The same work on more and more cores.

CREATE FUNCTION qdet.submit_scaling(job bigint, ranks integer[] = '{1}', threads integer[] = '{1}')
RETURNS SETOF bigint LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    model qdet.jobs;
    q qdet.determinant := (SELECT determinant FROM qdet.job_determinants WHERE job_id = job);
    cores record;
BEGIN
    IF job IS NULL OR ranks IS NULL OR threads IS NULL THEN
        RAISE null_value_not_allowed USING MESSAGE = 'scaling needs a job and two arrays, not null';
    END IF;
    PERFORM qdet.job_state(job);
    SELECT * INTO model FROM qdet.jobs WHERE id = job;
    IF EXISTS (SELECT FROM jsonb_each_text(model.matrices) named
               WHERE NOT EXISTS (SELECT FROM qdet.matrices m
                                 WHERE m.id::text = named.value AND m.name <> model.result_matrix)) THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = format('job %s cannot be repeated, since a matrix that it reads does not last', job),
            HINT = 'Submit it anew, with a result that does not replace an input.';
    END IF;

    -- Speedup is measured from one core, so that run is always among them.
    FOR cores IN SELECT r, t FROM unnest(ranks) r, unnest(threads) t UNION SELECT 1, 1 ORDER BY 1, 2 LOOP
        RETURN NEXT qdet.enqueue(model.kind, cores.r, cores.t, q, model.inputs, model.args,
                                 model.matrices, model.result_matrix);
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.submit_scaling IS 'queues a job''s work again, on each count of ranks with each of threads';

CREATE VIEW qdet.scaling WITH (security_invoker) AS
SELECT j.id AS job, j.kind, j.args ->> 'kernel' AS kernel, encode(j.digest, 'hex') AS digest,
       j.ranks, j.threads, j.ranks * j.threads AS cores, j.compute_seconds,
       one_core.seconds / nullif(j.compute_seconds, 0) AS speedup,
       one_core.seconds / nullif(j.compute_seconds, 0) / (j.ranks * j.threads) AS efficiency
FROM qdet.jobs j
LEFT JOIN (SELECT owner, digest, percentile_cont(0.5) WITHIN GROUP (ORDER BY compute_seconds) AS seconds
           FROM qdet.jobs WHERE state = 'done' AND ranks = 1 AND threads = 1
           GROUP BY owner, digest) one_core USING (owner, digest)
WHERE j.state = 'done';
COMMENT ON VIEW qdet.scaling IS 'each finished job against the median time of the same work on one core';
COMMENT ON COLUMN qdet.scaling.digest IS 'equal for jobs that did the same work';
COMMENT ON COLUMN qdet.scaling.speedup IS 'null until the same work has run on one core';
GRANT SELECT ON qdet.scaling TO PUBLIC;

-- Formulas for the measures.

CREATE FUNCTION qdet.fit_points(
    params jsonb[], vals float8[],
    OUT formula text, OUT latex text, OUT exact bool, OUT max_relative_error float8, OUT note text
) AS 'MODULE_PATHNAME', 'qdet_fit_points' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.fit_points IS 'fit() for any values, one for each params';

CREATE FUNCTION qdet.predict_points(params jsonb[], vals float8[], at jsonb) RETURNS float8
    AS 'MODULE_PATHNAME', 'qdet_predict_points' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.predict_points IS 'predict() for any values, one for each params';

CREATE FUNCTION qdet.fit_and_check(
    params jsonb[], vals float8[], metric text, program qdet.program, branches text, entry text,
    OUT formula text, OUT latex text, OUT exact bool, OUT max_relative_error float8, OUT note text
) AS 'MODULE_PATHNAME', 'qdet_fit_points' LANGUAGE c STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.fit_and_check IS 'part of fit(): fit_points(), with a few builds to refute it';

CREATE FUNCTION qdet.predict_and_check(
    params jsonb[], vals float8[], at jsonb, metric text, program qdet.program, branches text, entry text
) RETURNS float8
    AS 'MODULE_PATHNAME', 'qdet_predict_points' LANGUAGE c STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.predict_and_check IS 'part of predict(): predict_points(), with the same check';

-- A trace counts otherwise than a build does, so no build can check a traced measure.
CREATE FUNCTION qdet.checking_program(algorithm text, OUT program qdet.program, OUT branches text, OUT entry text)
LANGUAGE sql STABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT program, branches, entry FROM qdet.algorithms WHERE name = algorithm AND qdet.label(name) = name;
END;
COMMENT ON FUNCTION qdet.checking_program IS 'what can build more of an algorithm''s measures; nulls if nothing can';

CREATE FUNCTION qdet.points(algorithm text, metric text, OUT params jsonb[], OUT vals float8[])
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    metrics CONSTANT text[] := '{terms, pairs, height, width, work, expanded_width,
                                 balanced_height, balanced_width, balanced_work}';
    place CONSTANT int := array_position(metrics, lower(metric));
    wanted_id CONSTANT bigint := qdet.algorithm_id(algorithm);
BEGIN
    IF place IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format('there is no metric "%s"', metric),
            HINT = format('The metrics are: %s.', array_to_string(metrics, ', '));
    END IF;
    SELECT coalesce(array_agg(m.params ORDER BY m.params), '{}'),
           coalesce(array_agg(value ORDER BY m.params), '{}')
    INTO params, vals
    FROM qdet.measurements m,
         LATERAL (SELECT (ARRAY[terms, pairs, height, width, work, expanded_width,
                                balanced_height, balanced_width, balanced_work])[place]) v (value)
    WHERE algorithm_id = wanted_id AND value IS NOT NULL;
END
$$;
COMMENT ON FUNCTION qdet.points IS 'the stored params of an algorithm, and one measure at each';

CREATE FUNCTION qdet.fit(
    algorithm text, metric text,
    OUT formula text, OUT latex text, OUT exact bool, OUT max_relative_error float8, OUT note text
) LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    SELECT f.* INTO formula, latex, exact, max_relative_error, note
    FROM qdet.points(algorithm, metric) p, qdet.checking_program(algorithm) c,
         qdet.fit_and_check(p.params, p.vals, metric, c.program, c.branches, c.entry) f;
    PERFORM qdet.mention_traces(algorithm);
    IF qdet.label(algorithm) <> algorithm AND (qdet.points(algorithm, metric)).vals = '{}' THEN
        note := 'a trace does not measure this';
    ELSIF starts_with(note, 'too few points') THEN
        RAISE NOTICE '% of "%": %', metric, algorithm, note USING HINT = CASE qdet.label(algorithm)
            WHEN algorithm THEN 'qdet.study() adds sizes.' ELSE '"qdet trace --save" adds sizes.' END;
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.fit IS 'the formula of a measure, found from the stored sizes';

CREATE FUNCTION qdet.predict(algorithm text, metric text, params jsonb) RETURNS float8
LANGUAGE sql STABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT qdet.mention_traces(algorithm);
    SELECT qdet.predict_and_check(p.params, p.vals, predict.params, metric, c.program, c.branches, c.entry)
    FROM qdet.points(algorithm, metric) p, qdet.checking_program(algorithm) c;
END;
COMMENT ON FUNCTION qdet.predict IS 'the value of the formula that fit() finds, at any params';

-- Formulas that are checked by building sizes which their fit has not seen.

CREATE FUNCTION qdet.program_formulas(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL, effort float8 = 1
) RETURNS TABLE (metric text, formula text, latex text, verified bool, note text)
    AS 'MODULE_PATHNAME', 'qdet_formulas' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 6;
COMMENT ON FUNCTION qdet.program_formulas IS 'formulas() for a program that is not in the catalog';

CREATE FUNCTION qdet.find_formulas(
    program qdet.program, params jsonb, branches text, entry text, effort float8,
    stored_params jsonb[], stored_measures float8[]
) RETURNS TABLE (metric text, formula text, latex text, verified bool, note text)
    AS 'MODULE_PATHNAME', 'qdet_formulas' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 6;
COMMENT ON FUNCTION qdet.find_formulas IS 'part of formulas(): the search, given what the catalog has';

CREATE FUNCTION qdet.formulas(algorithm text, params jsonb = '{}', effort float8 = 1)
RETURNS TABLE (metric text, formula text, latex text, verified bool, note text)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp ROWS 6 AS $$
DECLARE
    wanted_id CONSTANT bigint := qdet.algorithm_id(algorithm);
    given CONSTANT jsonb := qdet.canonical_params(params);
    -- Numbers are for the formula to tell apart. The other params pick a variant of the algorithm.
    variant CONSTANT jsonb := (SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(given)
                               WHERE jsonb_typeof(value) NOT IN ('number', 'object'));
BEGIN
    IF effort > 0 THEN
        PERFORM qdet.mention_traces(algorithm);
    END IF;

    -- The smallest stored params have what no one could choose, such as the name of a function.
    RETURN QUERY
    SELECT f.metric, f.formula, f.latex, f.verified,
           CASE WHEN qdet.label(algorithm) <> algorithm AND (qdet.points(algorithm, f.metric)).vals = '{}'
                THEN 'a trace does not measure this' ELSE f.note END
    FROM qdet.checking_program(algorithm) c,
         (SELECT array_agg(m.params ORDER BY m.params) AS params,
                 array_agg(ARRAY[height, width, work, balanced_height, balanced_width, balanced_work]::float8[]
                           ORDER BY m.params) AS measures,
                 (array_agg(m.params ORDER BY work = 0, work, m.params))[1] AS smallest
          FROM qdet.measurements m WHERE algorithm_id = wanted_id AND m.params @> variant) stored,
         qdet.find_formulas(c.program, coalesce(smallest, '{}') || given, c.branches, c.entry, effort,
                            stored.params, measures) f;
END
$$;
COMMENT ON FUNCTION qdet.formulas IS 'the formula of each measure, checked by building sizes beyond the fitted ones';

-- Machine models.

CREATE FUNCTION qdet.simulate(q qdet.determinant, processors int[], g float8 = 0, l float8 = 0)
RETURNS TABLE (processors int, steps bigint, speedup float8, efficiency float8,
               bsp_cost float8, bsp_speedup float8)
    AS 'MODULE_PATHNAME', 'qdet_simulate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION qdet.simulate IS
    'the time on each number of processors: in PRAM steps, and under BSP with gap g and barrier l';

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

-- The graph that the report and the client draw level by level. src/core/report/page/site.js describes it.

CREATE FUNCTION qdet.drawing(q qdet.determinant, params jsonb) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_determinant_drawing' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.drawing(qdet.determinant, jsonb) IS
    'part of report(): the nodes of a small graph, as written and balanced';

CREATE FUNCTION qdet.drawing(program qdet.program, params jsonb, branches text, entry text) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_program_drawing' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.drawing(qdet.program, jsonb, text, text) IS
    'part of report(): the same, with the source line of each operation';

CREATE FUNCTION qdet.small_drawing(program qdet.program, params jsonb, branches text, entry text) RETURNS json
    AS 'MODULE_PATHNAME', 'qdet_small_drawing' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.small_drawing IS
    'part of report(): drawing() with the sizes among the params made small, or null if that fails';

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

-- Who may write. These run with the caller's rights, so only the extension's owner can use them.

-- The part is 'editor', 'author' or 'executor'; 'both' stands for the first and the last. Parts share
-- privileges, so after revoking one, those that the role still has are granted again.
CREATE FUNCTION qdet.set_rights(role name, part text, granted boolean) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    role_id oid := coalesce((SELECT oid FROM pg_roles WHERE rolname = role), 0); -- 0 is PUBLIC
    other_parts text[] := ARRAY(
        SELECT marks.part FROM (
            SELECT 'editor', relacl, 'DELETE' FROM pg_class WHERE oid = 'qdet.matrices'::regclass
            UNION ALL SELECT 'author', proacl, 'EXECUTE' FROM pg_proc WHERE oid = 'qdet.author_mark'::regproc
            UNION ALL SELECT 'executor', proacl, 'EXECUTE' FROM pg_proc WHERE oid = 'qdet.executor_mark'::regproc
        ) marks (part, acl, mark), aclexplode(acl)
        WHERE grantee = role_id AND privilege_type = mark AND marks.part <> set_rights.part);
    grants boolean;
    privilege text;
BEGIN
    FOR grants, privilege IN
        SELECT step.grants, rights.privilege FROM (VALUES
            ('editor', 'INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants'),
            ('editor', 'INSERT, UPDATE, DELETE ON qdet.traces'),
            ('editor', 'USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq'),
            ('editor', 'UPDATE (name, owner), DELETE ON qdet.matrices'),
            ('editor', 'INSERT (kind, args, inputs, matrices, result_matrix, digest, max_ranks, '
                       'max_threads), UPDATE (state), DELETE ON qdet.jobs'),
            ('editor', 'INSERT ON qdet.job_determinants'),
            ('editor', 'USAGE ON qdet.jobs_id_seq'),
            ('author', 'INSERT (name, description, problem, method, program, branches, entry), '
                       'UPDATE (name, description, problem, method, program, branches, entry), '
                       'DELETE ON qdet.algorithms'),
            ('author', 'INSERT (algorithm_id, params, determinant), '
                       'UPDATE (algorithm_id, params, determinant), DELETE ON qdet.determinants'),
            ('author', 'INSERT, UPDATE, DELETE ON qdet.traces'),
            ('author', 'USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq'),
            ('author', 'EXECUTE ON FUNCTION qdet.author_mark'),
            ('both', 'INSERT (rows, cols, sparse) ON qdet.matrices'),
            ('both', 'USAGE ON qdet.matrices_id_seq'),
            ('both', 'INSERT ON qdet.matrix_upload'),
            ('executor', 'INSERT ON qdet.result_upload'),
            ('executor', 'EXECUTE ON FUNCTION qdet.reserve_result, qdet.adopt_result, qdet.sweep_blocks'),
            ('executor', 'EXECUTE ON FUNCTION qdet.executor_mark, qdet.claim_job, qdet.renew_lease, '
                         'qdet.release_job, qdet.finish_job, qdet.fail_job')
        ) rights (holder, privilege),
        (SELECT granted, ARRAY[part] UNION ALL SELECT true, other_parts WHERE NOT granted) step (grants, holders)
        WHERE holder = ANY (holders) OR (holder = 'both' AND holders && '{editor, executor}')
        ORDER BY step.grants
    LOOP
        EXECUTE format(CASE WHEN grants THEN 'GRANT %s TO %I' ELSE 'REVOKE %s FROM %I' END,
                       privilege, role);
    END LOOP;
END
$$;
COMMENT ON FUNCTION qdet.set_rights IS 'grants or revokes the privileges of an editor, an author or an executor';

CREATE FUNCTION qdet.grant_editor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'editor', true);
COMMENT ON FUNCTION qdet.grant_editor IS 'lets a role write the catalog, store matrices and submit jobs';

CREATE FUNCTION qdet.revoke_editor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'editor', false);
COMMENT ON FUNCTION qdet.revoke_editor IS 'undoes grant_editor()';

CREATE FUNCTION qdet.grant_executor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'executor', true);
COMMENT ON FUNCTION qdet.grant_executor IS 'lets a role work the queue, and so read every job and matrix';

CREATE FUNCTION qdet.revoke_executor(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'executor', false);
COMMENT ON FUNCTION qdet.revoke_executor IS 'undoes grant_executor()';

REVOKE EXECUTE ON FUNCTION qdet.set_rights, qdet.grant_editor, qdet.revoke_editor,
    qdet.grant_executor, qdet.revoke_executor FROM PUBLIC;

-- Authors add algorithms, and change only their own. Triggers hold them to that. Row security would
-- pass over the others' rows in silence, and would take COPY and pg_dump of the catalog from editors.

-- As with executors, a privilege tells who is one.
CREATE FUNCTION qdet.author_mark() RETURNS void LANGUAGE sql IMMUTABLE PARALLEL SAFE BEGIN ATOMIC END;
COMMENT ON FUNCTION qdet.author_mark IS 'does nothing; the roles that may call it are the authors';
REVOKE EXECUTE ON FUNCTION qdet.author_mark FROM PUBLIC;

CREATE FUNCTION qdet.is_only_author() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_function_privilege('qdet.author_mark()'::pg_catalog.regprocedure, 'EXECUTE')
   AND NOT pg_catalog.has_table_privilege('qdet.matrices'::pg_catalog.regclass, 'DELETE');
COMMENT ON FUNCTION qdet.is_only_author IS 'whether grant_author() covers the current role, and grant_editor() does not';

-- With no foreign key, since pg_restore -j loads an extension's tables in any order.
CREATE TABLE qdet.algorithm_authors (
    algorithm_id bigint PRIMARY KEY,
    author name NOT NULL
);
COMMENT ON TABLE qdet.algorithm_authors IS 'the role that added an algorithm, if it did so as an author';
SELECT pg_catalog.pg_extension_config_dump('qdet.algorithm_authors', '');
GRANT SELECT ON qdet.algorithm_authors TO PUBLIC;

CREATE FUNCTION qdet.may_add() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_any_column_privilege('qdet.algorithms'::pg_catalog.regclass, 'INSERT');
COMMENT ON FUNCTION qdet.may_add IS 'whether the current role may add an algorithm';

CREATE FUNCTION qdet.may_change(algorithm_id bigint) RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_any_column_privilege('qdet.algorithms'::pg_catalog.regclass, 'UPDATE')
   AND (NOT qdet.is_only_author() OR EXISTS (
       SELECT FROM qdet.algorithm_authors a
       WHERE a.algorithm_id = may_change.algorithm_id AND a.author = current_user));
COMMENT ON FUNCTION qdet.may_change IS 'whether the current role may change an algorithm, its determinants and its traces';

CREATE FUNCTION qdet.keep_authors() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'INSERT' THEN
        -- current_user is this function's owner here.
        INSERT INTO qdet.algorithm_authors
        VALUES (NEW.id, coalesce(nullif(current_setting('role'), 'none'), session_user))
        ON CONFLICT (algorithm_id) DO UPDATE SET author = excluded.author;
    ELSIF TG_OP = 'UPDATE' THEN
        UPDATE qdet.algorithm_authors SET algorithm_id = NEW.id WHERE algorithm_id = OLD.id;
    ELSE
        DELETE FROM qdet.algorithm_authors WHERE TG_OP = 'TRUNCATE' OR algorithm_id = OLD.id;
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.keep_authors IS 'trigger: keeps qdet.algorithm_authors in step with the algorithms';
REVOKE EXECUTE ON FUNCTION qdet.keep_authors FROM PUBLIC;

CREATE TRIGGER record_author AFTER INSERT ON qdet.algorithms FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.keep_authors();
COMMENT ON TRIGGER record_author ON qdet.algorithms IS 'an algorithm belongs to the author who adds it';

CREATE TRIGGER carry_author AFTER UPDATE OF id OR DELETE ON qdet.algorithms FOR EACH ROW
    EXECUTE FUNCTION qdet.keep_authors();
COMMENT ON TRIGGER carry_author ON qdet.algorithms IS 'the record of its author follows an algorithm';

CREATE TRIGGER truncate_authors AFTER TRUNCATE ON qdet.algorithms EXECUTE FUNCTION qdet.keep_authors();
COMMENT ON TRIGGER truncate_authors ON qdet.algorithms IS 'the records of authors go with all algorithms';

CREATE FUNCTION qdet.confine_author() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    touched bigint[];
    foreign_name text;
BEGIN
    IF TG_TABLE_NAME = 'algorithms' THEN
        touched := ARRAY[OLD.id];
    ELSIF TG_TABLE_NAME = 'determinants' THEN
        touched := ARRAY[OLD.algorithm_id, NEW.algorithm_id];
    ELSE
        -- The name must not pass to another meanwhile, and an author can turn off admit_trace's lock.
        PERFORM FROM qdet.algorithms WHERE name = NEW.algorithm FOR KEY SHARE;
        touched := ARRAY[qdet.algorithm_id(OLD.algorithm), qdet.algorithm_id(NEW.algorithm)];
    END IF;

    -- An algorithm that this snapshot cannot see yet is another's too.
    SELECT coalesce(a.name, id::text) INTO foreign_name
    FROM unnest(touched) t (id) LEFT JOIN qdet.algorithms a USING (id)
    WHERE id IS NOT NULL AND NOT qdet.may_change(id);
    IF FOUND THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('algorithm "%s" is not yours to change', foreign_name),
            DETAIL = 'An author may change only the algorithms that it added.',
            HINT = 'Add a copy under another name, or ask an editor.';
    END IF;
    RETURN CASE TG_OP WHEN 'DELETE' THEN OLD ELSE NEW END;
END
$$;
COMMENT ON FUNCTION qdet.confine_author IS 'trigger: refuses an author''s change to what belongs to another''s algorithm';

CREATE TRIGGER confine_author BEFORE UPDATE OR DELETE ON qdet.algorithms FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.confine_author();
COMMENT ON TRIGGER confine_author ON qdet.algorithms IS 'an author changes only its own';

CREATE TRIGGER confine_author BEFORE INSERT OR UPDATE OR DELETE ON qdet.determinants FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.confine_author();
COMMENT ON TRIGGER confine_author ON qdet.determinants IS 'an author changes only its own';

CREATE TRIGGER confine_author BEFORE INSERT OR UPDATE OR DELETE ON qdet.traces FOR EACH ROW
    WHEN (qdet.is_only_author()) EXECUTE FUNCTION qdet.confine_author();
COMMENT ON TRIGGER confine_author ON qdet.traces IS 'an author changes only its own';

CREATE FUNCTION qdet.grant_author(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'author', true);
COMMENT ON FUNCTION qdet.grant_author IS 'lets a role add algorithms, and change only its own';

CREATE FUNCTION qdet.revoke_author(role name) RETURNS void
LANGUAGE sql STRICT RETURN qdet.set_rights(role, 'author', false);
COMMENT ON FUNCTION qdet.revoke_author IS 'undoes grant_author(); the algorithms stay';

REVOKE EXECUTE ON FUNCTION qdet.grant_author, qdet.revoke_author FROM PUBLIC;
