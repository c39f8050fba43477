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
