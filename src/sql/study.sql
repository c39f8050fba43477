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
