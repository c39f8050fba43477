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
