\set ECHO none
\i ../../test/regress.psql
-- Eight products, then 4, 2 and 1 sums. On two processors one value crosses, before the last sum:
-- 8 + 2 * 1 + 10 * 1. On eight, one crosses into each sum: 4 + 2 * 3 + 10 * 3.
SELECT processors, steps, round(speedup::numeric, 3) AS speedup,
       round(efficiency::numeric, 3) AS efficiency, bsp_cost, round(bsp_speedup::numeric, 3) AS bsp
FROM simulate(balance(build(:'dot', '{"n": 8}')), '{1, 2, 8, 1000000}', g => 2, l => 10);

-- As a loop, the sums overlap the products: 64 steps on two processors, where levels take 32 + 63.
SELECT steps, bsp_cost FROM simulate(build(:'dot', '{"n": 64}'), '{2}');

SELECT bool_and(steps BETWEEN greatest(height, work::float8 / processors)
                          AND height + (work - height) / processors) AS within_bounds, count(*)
FROM build(:'jacobi', '{"n": 12, "iterations": 4}') AS q, measure(q),
     simulate(q, ARRAY(SELECT generate_series(1, 200)));

SELECT * FROM simulate('x = a', '{1, 2147483647}');
SELECT count(*) FROM simulate('x = a + b', '{}');
SELECT error_of($$SELECT simulate('x = a', '{4, 0}')$$);
SELECT error_of($$SELECT simulate('x = a', '{NULL}')$$);
SELECT error_of($$SELECT simulate('x = a', '{1}', g => -1)$$);
SELECT error_of($$SELECT simulate('x = a', '{1}', l => 'NaN')$$);
ROLLBACK;
