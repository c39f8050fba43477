-- Holds evaluate, the executor and to_c against the runs that trial.c recorded.
CREATE TABLE files (subject text PRIMARY KEY, source text);

-- "before" has every cell, and "changes" is null if the run was cancelled.
CREATE TABLE trials (run serial PRIMARY KEY, subject text, function text, params jsonb, standard text,
    before jsonb, changes jsonb);

CREATE TABLE builds (build serial PRIMARY KEY, subject text, function text, params jsonb, standard text,
    branches text, q determinant, error text, hint text, inputs text[], outputs text[]);

CREATE VIEW runs AS
SELECT build, run, before, changes, row_number() OVER (PARTITION BY build ORDER BY run)::int AS row_id,
    ARRAY(SELECT (before ->> name)::float8 FROM unnest(inputs) AS name) AS numbers
FROM builds JOIN trials USING (subject, function, params) WHERE q IS NOT NULL;

-- What an engine gave for each of a build's outputs, with NaN for no value.
CREATE TABLE answers (engine text, build int, row_id int, numbers float8[], error text);

CREATE PROCEDURE build_all() LANGUAGE plpgsql AS $$
DECLARE
    b record;
    detail text;
BEGIN
    FOR b IN SELECT *, NULL::determinant AS q, NULL::text AS error, NULL::text AS hint
             FROM (SELECT DISTINCT subject, function, params, standard FROM trials) AS calls
             JOIN files USING (subject), unnest('{select, merge, split}'::text[]) AS branches
    LOOP
        BEGIN
            b.q := build(b.source, b.params, b.branches, b.function);
        EXCEPTION WHEN OTHERS THEN
            GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, b.hint = PG_EXCEPTION_HINT;
            b.error := concat_ws(E'\n', SQLSTATE || ' ' || SQLERRM, nullif(detail, ''));
        END;
        INSERT INTO builds
        VALUES (DEFAULT, b.subject, b.function, b.params, b.standard, b.branches, b.q, b.error, b.hint,
            ARRAY(SELECT name FROM inputs(b.q) ORDER BY position), ARRAY(SELECT output FROM terms(b.q)));
    END LOOP;
    ANALYZE builds, trials;
END
$$;

-- p(2).x as the path {p,1,x} into JSON.
CREATE FUNCTION path_of(name text) RETURNS text[] IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN ARRAY(SELECT CASE WHEN step ~ '^\d' THEN (step::int - 1)::text ELSE step END
                 FROM string_to_table(translate(name, '(,)', '..'), '.') AS step);
END
$$;

-- Makes the arrays and objects on the way, with nulls in an array's gaps.
CREATE FUNCTION put(tree jsonb, path text[], leaf jsonb) RETURNS jsonb IMMUTABLE LANGUAGE plpgsql AS $$
BEGIN
    IF path = '{}' THEN
        RETURN leaf;
    ELSIF path[1] !~ '^\d' THEN
        RETURN coalesce(nullif(tree, 'null'), '{}')
            || jsonb_build_object(path[1], put(tree -> path[1], path[2:], leaf));
    END IF;
    tree := coalesce(nullif(tree, 'null'), '[]');
    tree[path[1]::int] := put(tree -> path[1]::int, path[2:], leaf);
    RETURN tree;
END
$$;

-- The inputs as evaluate takes them, in the form of a format() string.
CREATE FUNCTION template_of(names text[]) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$
DECLARE
    tree jsonb := '{}';
BEGIN
    FOR i IN 1 .. cardinality(names) LOOP
        tree := put(tree, path_of(names[i]), to_jsonb(format('%%%s$s', i)));
    END LOOP;
    RETURN regexp_replace(tree::text, '"(%\d+\$s)"', '\1', 'g');
END
$$;

CREATE FUNCTION numbers_in(result jsonb, names text[]) RETURNS float8[] LANGUAGE sql
RETURN ARRAY(SELECT CASE jsonb_typeof(result #> path) WHEN 'boolean' THEN (result #> path)::bool::int
                    ELSE coalesce(result #>> path, 'NaN')::float8 END
             FROM unnest(names) AS name, path_of(name) AS path);

CREATE TABLE submitted (engine text, build int, job bigint);

-- The executor gets what mode 'select' has built: all runs as a batch, and the first as an instance.
CREATE PROCEDURE evaluate_and_submit() LANGUAGE plpgsql AS $$
DECLARE
    b builds;
    template text;
BEGIN
    FOR b IN SELECT * FROM builds WHERE q IS NOT NULL LOOP
        template := template_of(b.inputs);
        INSERT INTO answers
        SELECT 'evaluate', build, row_id,
            numbers_in(evaluate(b.q, format(template, VARIADIC numbers)::jsonb), b.outputs)
        FROM runs WHERE build = b.build;
        CONTINUE WHEN b.branches <> 'select' OR b.inputs = '{}' OR b.outputs = '{}';
        PERFORM store_matrix('in ' || b.build, array_agg(numbers ORDER BY row_id))
        FROM runs WHERE build = b.build;
        INSERT INTO submitted
        SELECT 'a batch', b.build, submit_batch(b.q, 'in ' || b.build, 'out ' || b.build)
        UNION ALL
        SELECT 'an instance', b.build, submit(b.q, format(template, VARIADIC numbers)::jsonb)
        FROM runs WHERE build = b.build AND row_id = 1;
    END LOOP;
END
$$;

-- An input that the program does not have is a complaint, and the other builds go on.
CREATE PROCEDURE refuse_strange_inputs() LANGUAGE sql AS $$
    UPDATE builds SET q = NULL, error = 'there is no such input as ' || name
    FROM (SELECT build, min(name) FROM runs JOIN builds USING (build), unnest(inputs) AS name
          WHERE NOT before ? name GROUP BY build) AS strange (build, name)
    WHERE builds.build = strange.build
$$;

CREATE PROCEDURE collect_jobs() LANGUAGE sql AS $$
    INSERT INTO answers
    SELECT engine, build, 1, numbers_in(result, outputs), CASE WHEN state <> 'done' THEN concat(state, ' ', j.error) END
    FROM submitted JOIN job_status j ON id = job JOIN builds USING (build)
    WHERE engine = 'an instance' OR state <> 'done'
    UNION ALL
    SELECT engine, build, i, ARRAY(SELECT unnest(numbers[i:i])), NULL
    FROM submitted JOIN job_status ON id = job, matrix_array(result_matrix) AS numbers,
        generate_subscripts(numbers, 1) AS i
    WHERE engine = 'a batch' AND state = 'done'
$$;

-- The lines that to_c/driver.c printed for each build: for each run, one for each output.
CREATE TABLE printed (position serial, build int, line text);

CREATE FUNCTION from_bits(line text) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$
DECLARE
    bits bit(64) := ('x' || line)::bit(64);
    exponent int := substring(bits FROM 2 FOR 11)::int;
    fraction bigint := substring(bits FROM 13)::bigint;
BEGIN
    RETURN (1 - 2 * get_bit(bits, 0)) * CASE exponent
        WHEN 2047 THEN 'Infinity'
        WHEN 0 THEN fraction * 5e-324::float8
        ELSE (1 + fraction / 2::float8 ^ 52) * 2::float8 ^ (exponent - 1023) END;
END
$$;

CREATE PROCEDURE collect_printed() LANGUAGE sql AS $$
    INSERT INTO answers
    SELECT 'to_c', build, (i - 1) / cardinality(outputs) + 1 AS row_id,
        array_agg(CASE WHEN line ~ '^[0-9a-f]{16}$' THEN from_bits(line) ELSE 'NaN' END ORDER BY i),
        min(line) FILTER (WHERE line !~ '^([0-9a-f]{16}|null)$')
    FROM (SELECT *, row_number() OVER (PARTITION BY build ORDER BY position) AS i FROM printed) AS lines
    JOIN builds USING (build) GROUP BY build, row_id
$$;

-- Every output, and every cell that the run changed. "ours" is null where that is no output.
CREATE VIEW comparisons AS
SELECT build, engine, run, place, ours, theirs, CASE
    WHEN ours IS NULL OR theirs IS NULL THEN false
    WHEN standard = 'close' AND ours <> theirs THEN abs(ours - theirs) < 1e-12 * (1 + abs(theirs))
    ELSE ours = theirs OR (standard = 'exact or nothing' AND ours = 'NaN') END AS agrees
FROM answers JOIN builds USING (build) JOIN (SELECT build, run, row_id, before, changes FROM runs) AS r USING (build, row_id),
LATERAL (SELECT * FROM unnest(outputs, numbers)
         UNION ALL
         SELECT key, NULL FROM jsonb_object_keys(changes) AS key WHERE key <> ALL (outputs)) AS o (place, ours),
LATERAL (SELECT CASE WHEN changes IS NULL THEN 'NaN' ELSE coalesce(changes ->> place, before ->> place) END::float8)
    AS t (theirs);

-- Only 'select' has to build everything. The other modes may send the user on to the next.
CREATE VIEW complaints AS
SELECT build, concat_ws(E'\n', error, 'HINT: ' || hint) AS complaint FROM builds
WHERE error IS NOT NULL AND NOT (standard = 'exact or nothing' AND error ^@ '0A000')
    AND NOT coalesce(branches <> 'select' AND hint ~ '''(merge|select)''' AND hint !~ quote_literal(branches), false)
UNION ALL
SELECT build, engine || ': ' || error FROM answers WHERE error IS NOT NULL
UNION ALL
(SELECT DISTINCT ON (build) build,
    format(E'%s: %s is %s, not %s\nwith %s', engine, place, coalesce(ours::text, 'no output'),
        coalesce(theirs::text, 'a cell of the program'),
        (SELECT string_agg(name || ' = ' || (before ->> name), ', ')
         FROM builds b, trials t, unnest(inputs) AS name WHERE b.build = c.build AND t.run = c.run))
 FROM (SELECT DISTINCT ON (build) * FROM comparisons WHERE NOT agrees
       ORDER BY build, engine <> 'evaluate', run, place) AS c);

-- For each function that fails: what differed in each mode, and its text.
CREATE VIEW reports AS
SELECT subject, function,
    string_agg(format('%s, params %s, %L: %s', function, params, branches, complaint), E'\n' ORDER BY build)
    || coalesce((SELECT substring(source FROM '(\n[^\n]*?\n' || function || '\(.*?\n}\n\n)')
                 FROM files WHERE files.subject = builds.subject), '') AS report
FROM complaints JOIN builds USING (build) GROUP BY subject, function;
