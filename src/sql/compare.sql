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
