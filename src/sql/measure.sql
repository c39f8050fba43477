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
