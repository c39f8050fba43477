-- Machine models.

CREATE FUNCTION qdet.simulate(q qdet.determinant, processors int[], g float8 = 0, l float8 = 0)
RETURNS TABLE (processors int, steps bigint, speedup float8, efficiency float8,
               bsp_cost float8, bsp_speedup float8)
    AS 'MODULE_PATHNAME', 'qdet_simulate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000 ROWS 10;
COMMENT ON FUNCTION qdet.simulate IS
    'the time on each number of processors: in PRAM steps, and under BSP with gap g and barrier l';
