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
