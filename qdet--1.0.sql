-- Made by "make" from the files in src/sql. Edit those.

\echo Use "CREATE EXTENSION qdet" to load this file. \quit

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

-- The type qdet.program, and building a determinant from it.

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

CREATE FUNCTION qdet.build(
    program qdet.program, params jsonb = '{}', branches text = NULL, entry text = NULL
) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_build' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.build IS 'runs a program on symbolic inputs, and returns its determinant';

CREATE FUNCTION qdet.canonical_params(params jsonb) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'qdet_canonical_params' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.canonical_params IS 'params as the catalog keeps them: "8" and 8.0 become 8';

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
    branches text CHECK (branches IN ('split', 'merge')),
    entry text
);
COMMENT ON TABLE qdet.algorithms IS 'the algorithms under study';
COMMENT ON SEQUENCE qdet.algorithms_id_seq IS 'ids of algorithms';
COMMENT ON COLUMN qdet.algorithms.problem IS 'what it solves; algorithms for one problem are rivals';
COMMENT ON COLUMN qdet.algorithms.method IS 'the numerical method that it is one form of';
COMMENT ON COLUMN qdet.algorithms.program IS 'null if its determinants come from elsewhere';
COMMENT ON COLUMN qdet.algorithms.branches IS 'passed to build() by study()';
COMMENT ON COLUMN qdet.algorithms.entry IS 'passed to build() by study()';

-- The derived columns follow the determinant, so that a missing one is what an error names.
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

CREATE FUNCTION qdet.study(algorithm text, grid jsonb = '{}') RETURNS SETOF qdet.resources
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    studied_id CONSTANT bigint := qdet.algorithm_id(algorithm);
    points CONSTANT jsonb[] := qdet.grid_points(grid);
    studied qdet.algorithms;
    last_notice timestamptz := clock_timestamp();
BEGIN
    FOR i IN 1 .. cardinality(points) LOOP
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
        INSERT INTO qdet.determinants (algorithm_id, params, determinant)
        SELECT studied_id, point, qdet.build(studied.program, point, studied.branches, studied.entry)
        FROM unnest(points[i:i]) AS point
        ON CONFLICT (algorithm_id, params) DO NOTHING;

        IF clock_timestamp() > last_notice + interval '1 second' THEN
            RAISE NOTICE 'study of "%": % is stored, % of %',
                algorithm, points[i], i, cardinality(points);
            last_notice := clock_timestamp();
        END IF;
    END LOOP;

    RETURN QUERY
    SELECT r.* FROM unnest(points) WITH ORDINALITY AS p (point, i)
    JOIN qdet.resources r ON r.algorithm = study.algorithm AND r.params = p.point
    ORDER BY p.i;
END
$$;
COMMENT ON FUNCTION qdet.study IS 'builds and stores the missing sizes of a grid, and returns them all';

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
    WHEN delta_d = 0 AND delta_p = 0 THEN a || ' and ' || b || ' have the same height and width'
    WHEN delta_d = 0 THEN
        CASE WHEN delta_p < 0 THEN a ELSE b END || ' has the same height and needs fewer processors'
    ELSE
        CASE WHEN delta_d < 0 THEN a ELSE b END || ' has less height and needs ' ||
        CASE WHEN delta_p = 0 THEN 'as many' WHEN (delta_p < 0) = (delta_d < 0) THEN 'fewer'
             ELSE 'more' END || ' processors'
END;
COMMENT ON FUNCTION qdet.verdict IS 'what the two sums say of algorithms a and b, in words';

CREATE FUNCTION qdet.compare(
    a text, b text, balanced bool = false,
    OUT points bigint, OUT delta_d bigint, OUT delta_p bigint, OUT verdict text
) LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    a_id CONSTANT bigint := qdet.algorithm_id(a);
    b_id CONSTANT bigint := qdet.algorithm_id(b);
BEGIN
    SELECT count(*),
           CASE WHEN balanced THEN qdet.delta_d(x.balanced_height, y.balanced_height)
                ELSE qdet.delta_d(x.height, y.height) END,
           CASE WHEN balanced THEN qdet.delta_p(x.balanced_width, y.balanced_width)
                ELSE qdet.delta_p(x.width, y.width) END
    INTO points, delta_d, delta_p
    FROM qdet.determinants x JOIN qdet.determinants y USING (params)
    WHERE x.algorithm_id = a_id AND y.algorithm_id = b_id;

    verdict := qdet.verdict(a, b, delta_d, delta_p);
END
$$;
COMMENT ON FUNCTION qdet.compare IS 'compares two algorithms over the params that both have';

CREATE VIEW qdet.comparisons AS
WITH sizes AS NOT MATERIALIZED (
    SELECT a.name, a.problem, d.params, d.height, d.width, d.balanced_height, d.balanced_width
    FROM qdet.determinants d JOIN qdet.algorithms a ON a.id = d.algorithm_id
), sums AS (
    SELECT x.problem, x.name AS a, y.name AS b, count(*) AS points,
           qdet.delta_d(x.height, y.height), qdet.delta_p(x.width, y.width),
           qdet.delta_d(x.balanced_height, y.balanced_height) AS balanced_delta_d,
           qdet.delta_p(x.balanced_width, y.balanced_width) AS balanced_delta_p
    FROM sizes x
    JOIN sizes y ON y.params = x.params AND coalesce(y.problem, '') = coalesce(x.problem, '')
    WHERE x.name <> y.name
    GROUP BY x.problem, x.name, y.name
)
SELECT problem, a, b, points, delta_d, delta_p, qdet.verdict(a, b, delta_d, delta_p),
       balanced_delta_d, balanced_delta_p,
       qdet.verdict(a, b, balanced_delta_d, balanced_delta_p) AS balanced_verdict
FROM sums;
COMMENT ON VIEW qdet.comparisons IS
    'compare() for each two algorithms of one problem with params in common, in both orders';

GRANT SELECT ON qdet.comparisons TO PUBLIC;

-- Formulas for the measures.

CREATE FUNCTION qdet.fit_points(
    params jsonb[], vals float8[],
    OUT formula text, OUT latex text, OUT exact bool, OUT max_relative_error float8, OUT note text
) AS 'MODULE_PATHNAME', 'qdet_fit_points' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.fit_points IS 'fit() for any values, one for each params';

CREATE FUNCTION qdet.predict_points(params jsonb[], vals float8[], at jsonb) RETURNS float8
    AS 'MODULE_PATHNAME', 'qdet_predict_points' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION qdet.predict_points IS 'predict() for any values, one for each params';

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
    SELECT coalesce(array_agg(d.params ORDER BY d.params), '{}'),
           coalesce(array_agg((ARRAY[terms, pairs, height, width, work, expanded_width,
                                     balanced_height, balanced_width, balanced_work])[place]
                              ORDER BY d.params), '{}')
    INTO params, vals
    FROM qdet.determinants d WHERE algorithm_id = wanted_id;
END
$$;
COMMENT ON FUNCTION qdet.points IS 'the stored params of an algorithm, and one measure at each';

CREATE FUNCTION qdet.fit(
    algorithm text, metric text,
    OUT formula text, OUT latex text, OUT exact bool, OUT max_relative_error float8, OUT note text
) LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    SELECT f.* INTO formula, latex, exact, max_relative_error, note
    FROM qdet.points(algorithm, metric) p, qdet.fit_points(p.params, p.vals) f;
    IF starts_with(note, 'too few points') THEN
        RAISE NOTICE '% of "%": %', metric, algorithm, note USING HINT = 'qdet.study() adds sizes.';
    END IF;
END
$$;
COMMENT ON FUNCTION qdet.fit IS 'the formula of a measure, found from the stored sizes';

CREATE FUNCTION qdet.predict(algorithm text, metric text, params jsonb) RETURNS float8
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT qdet.predict_points(p.params, p.vals, predict.params)
        FROM qdet.points(algorithm, metric) p);
COMMENT ON FUNCTION qdet.predict IS 'the value of the formula that fit() finds, at any params';

-- Machine models.

CREATE FUNCTION qdet.simulate(q qdet.determinant, processors int[], g float8 = 0, l float8 = 0)
RETURNS TABLE (processors int, steps bigint, speedup float8, efficiency float8,
               bsp_cost float8, bsp_speedup float8)
    AS 'MODULE_PATHNAME', 'qdet_simulate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION qdet.simulate IS
    'the time on each number of processors: in PRAM steps, and under BSP with gap g and barrier l';

-- Choosing an algorithm for a problem: first within each method, then among the methods.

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
        SELECT qdet.plot_fits(array_agg(name ORDER BY place, i), array_agg(point ORDER BY place, i),
                              array_agg(value ORDER BY place, i), replace(metric, '_', ' '), x)
        FROM (SELECT name, min(place) AS place
              FROM unnest(algorithms) WITH ORDINALITY AS a (name, place)
              WHERE name IS NOT NULL GROUP BY name) a
        CROSS JOIN qdet.points(name, metric) p
        LEFT JOIN unnest(p.params, p.vals) WITH ORDINALITY AS u (point, value, i) ON true);
END
$$;
COMMENT ON FUNCTION qdet.plot IS 'SVG of a measure against a parameter: points and fitted curves';

CREATE FUNCTION qdet.plot_profile(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_plot_profile' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.plot_profile IS 'SVG of the number of operations on each level';

CREATE FUNCTION qdet.to_dot(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_determinant_to_dot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_dot(qdet.determinant) IS
    'the graph for Graphviz, ranked by level, with a critical path marked';

CREATE FUNCTION qdet.to_dot(program qdet.program) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_program_to_dot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_dot(qdet.program) IS 'the control flow for Graphviz';

-- Text converts to both types, so a call on a literal would else be ambiguous. A program has a
-- brace, and does not start as "name =" does.
CREATE FUNCTION qdet.to_dot(source text) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN CASE WHEN strpos(source, '{') > 0 AND source !~ '^\s*[^\s#{/]+\s*='
            THEN qdet.to_dot(source::qdet.program) ELSE qdet.to_dot(source::qdet.determinant) END;
COMMENT ON FUNCTION qdet.to_dot(text) IS 'to_dot() of a program or a determinant, whichever the text is';

-- The report: the whole catalog as one HTML page. src/report/page.js describes its data.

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

-- Who may write. These run with the caller's rights, so only the extension's owner can use them.

CREATE FUNCTION qdet.grant_editor(role name) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('GRANT INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants TO %I', role);
    EXECUTE format('GRANT USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq TO %I', role);
END
$$;
COMMENT ON FUNCTION qdet.grant_editor IS 'lets a role write the catalog';

CREATE FUNCTION qdet.revoke_editor(role name) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('REVOKE INSERT, UPDATE, DELETE ON qdet.algorithms, qdet.determinants FROM %I', role);
    EXECUTE format('REVOKE USAGE ON qdet.algorithms_id_seq, qdet.determinants_id_seq FROM %I', role);
END
$$;
COMMENT ON FUNCTION qdet.revoke_editor IS 'undoes grant_editor()';

REVOKE EXECUTE ON FUNCTION qdet.grant_editor, qdet.revoke_editor FROM PUBLIC;
