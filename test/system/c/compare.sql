-- Holds determinants against the runs that oracle.c recorded.
CREATE TABLE runs (function text, params jsonb, before jsonb, after jsonb);

CREATE FUNCTION cells(arguments jsonb) RETURNS TABLE (place text, value float8) LANGUAGE sql AS $$
    WITH RECURSIVE part (place, value) AS (
        SELECT * FROM jsonb_each(arguments)
        UNION ALL
        SELECT format('%s[%s]', place, i - 1), element
        FROM part, jsonb_array_elements(value) WITH ORDINALITY AS e (element, i)
        WHERE jsonb_typeof(value) = 'array'
    )
    SELECT place, (value #>> '{}')::float8 FROM part WHERE jsonb_typeof(value) <> 'array'
$$;

-- Null if they agree to the bit: on every output, and on everything that the run changed.
CREATE FUNCTION disagreement(run runs, source text, branches text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    outputs jsonb;
BEGIN
    outputs := qdet.evaluate(qdet.build(source, run.params, branches, run.function), run.before);
    RETURN (SELECT format('%s %s: %s is %s, not %s', run.function, run.params, place, ours.value, after.value)
            FROM cells(outputs) ours
            FULL JOIN cells(run.after) after USING (place)
            LEFT JOIN cells(run.before) before USING (place)
            WHERE CASE WHEN run.after IS NULL THEN ours.value IS NOT NULL
                       ELSE coalesce(ours.value, before.value) IS DISTINCT FROM after.value END
            LIMIT 1);
EXCEPTION WHEN OTHERS THEN
    RETURN format('%s %s: %s', run.function, run.params, SQLERRM);
END
$$;
