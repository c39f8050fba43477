\set ECHO none
\i ../../test/regress.psql
SET LOCAL client_min_messages = warning;
SELECT load_library() > 0 AS loaded;
SELECT count(*) FROM study('dot', '{"n": [2, 3, 4, 5, 7, 8, 9, 12, 16, 17, 25, 40]}');
SELECT count(*) FROM study('matmul', '{"n": [2, 3, 5], "k": [2, 4, 7], "m": [3, 4]}');
SELECT count(*) FROM study('gauss_jordan', '{"n": [2, 3, 4, 5, 6]}');
SELECT count(*) FROM study('grid_jacobi_periodic', '{"K": [3, 4, 8], "J": [3, 5, 7], "iterations": [3, 5]}');
SELECT count(*) FROM study('lu', '{"n": [2, 3, 4, 5, 6, 7, 8, 9]}');
SELECT count(*) FROM study('horner', '{"n": [4, 8]}');
SELECT count(*) FROM study('jacobi', '{"n": [2, 3, 4, 5, 6, 7], "iterations": 3}');
RESET client_min_messages;

-- The paper's theorems, from real determinants.
SELECT * FROM fit('dot', 'balanced_height');
SELECT formula, exact, note FROM fit('matmul', 'width');
SELECT formula, exact FROM fit('gauss_jordan', 'balanced_height');
SELECT formula, exact FROM fit('gauss_jordan', 'pairs');
SELECT formula, exact, note FROM fit('grid_jacobi_periodic', 'balanced_height');

-- 2^19 < 10^6 <= 2^20; 12 * 12!; 5 * 100 + 3 + 20.
SELECT predict('dot', 'balanced_height', '{"n": 1000000}'), predict('gauss_jordan', 'pairs', '{"n": 12}'),
       predict('grid_jacobi_periodic', 'balanced_height', '{"K": 1024, "J": 1024, "iterations": 100}');

-- A prediction is what a build at ten times the range then gives.
SELECT metric, predict('lu', metric, '{"n": 90}') = (measures ->> metric)::float8 AS holds
FROM algorithms,
     to_jsonb(measure(build(program, '{"n": 90}'))) AS measures,
     unnest('{terms, height, width, work, balanced_height}'::text[]) AS metric
WHERE name = 'lu';

-- An approximation states its real error.
SELECT exact, max_relative_error > 0 AS errs,
       abs(max_relative_error - (SELECT max(abs(predict(algorithm, 'work', params) / work - 1))
                                 FROM resources WHERE algorithm = 'gauss_jordan')) < 1e-12 AS as_stated
FROM fit('gauss_jordan', 'work');

-- Too few points.
SELECT * FROM fit('horner', 'height');
SELECT * FROM fit('estrin', 'height');
SELECT error_of($$SELECT predict('horner', 'height', '{"n": 5}')$$);

SELECT error_of($$SELECT fit('absent', 'height')$$);
SELECT error_of($$SELECT fit('dot', 'depth')$$);
SELECT error_of(format('SELECT predict(%L, %L, %L)', algorithm, metric, params))
FROM (VALUES ('dot', 'height', '{}'), ('dot', 'height', '{"n": "many"}'), ('dot', 'height', '[1]'),
             ('dot', 'balanced_height', '{"n": 0}'),
             ('jacobi', 'height', '{"n": 9, "iterations": 4}')) AS calls (algorithm, metric, params);

-- Values of one's own.
CREATE TABLE squares AS
SELECT array_agg(jsonb_build_object('n', n, 'm', n + 1)) AS params, array_agg(n * n::float8) AS vals
FROM generate_series(1, 8) AS n;
SELECT formula, exact, note FROM squares, fit_points(params, vals);
SELECT predict_points(params, vals, '{"n": 20, "m": 21}') FROM squares;
SELECT predict_points(params, vals, '{"n": 20, "m": 5}') FROM squares;
SELECT formula, exact, note
FROM squares, fit_points(params || '{"{}", NULL}'::jsonb[], vals || '{NaN, 1}'::float8[]);
SELECT error_of($$SELECT fit_points('{"{}"}', '{1, 2}')$$);

-- On 1, 2 and 3, a logarithm must not stand in for m - 1. Here that gives 3 * 100 * 99 + 100.
SELECT predict_points(array_agg(jsonb_build_object('n', n, 'm', m)), array_agg(3 * n * (m - 1) + n::float8),
                      '{"n": 100, "m": 100}')
FROM unnest('{2, 3, 4, 6, 9}'::int[]) AS n, generate_series(1, 3) AS m;
SET LOCAL client_min_messages = notice;
SELECT predict_points(array_agg(jsonb_build_object('n', 1 << k)), array_agg(k::float8), '{"n": 1000}')
FROM generate_series(1, 8) AS k;

-- Params that hold objects, strings and nulls. A chain of k additions has height k, and here k is
-- A.rows for "once" and twice that for "twice".
INSERT INTO algorithms (name) VALUES ('chain'), ('chains');
INSERT INTO determinants (algorithm_id, params, determinant)
SELECT algorithm_id(name), point, 'y = x' || repeat(' + x', (point #>> '{A, rows}')::int * times)
FROM (VALUES ('chain', 'once', 1), ('chains', 'once', 1), ('chains', 'twice', 2)) v (name, f, times),
     generate_series(1, 6) AS k,
     unnest(grid_points(jsonb_build_object(
         'A', jsonb_build_object('rows', k, 'start', ARRAY[0, k]), 'f', f, 'work', NULL))) AS point;
SELECT parameter, value FROM resource_parameters WHERE algorithm = 'chain' AND height = 2;
SELECT formula, latex, exact, note FROM fit('chain', 'height');
SELECT exact, note FROM fit('chains', 'height');
SELECT predict('chain', 'height', '{"A": {"rows": 50}}'), predict('chain', 'height', '{"A.rows": 60}'),
       predict('chains', 'height', '{"A": {"rows": 50, "start": [0]}, "f": "once", "work": null}'),
       predict('chains', 'height', '{"A": {"rows": 50}, "f": "twice"}');
SELECT error_of(format('SELECT predict(%L, %L, %L)', 'chain', 'height', params))
FROM unnest('{"{\"A\": {}}", "{\"A.rows\": 9, \"f\": \"twice\"}", "{\"A.rows\": 9, \"work\": [1]}"}'::jsonb[]) params;
SELECT points, delta_d FROM compare('chain', 'chains');
SELECT plot('{chain, chains}', 'height') LIKE '%height against A.rows%' AS plots,
       report_analysis('chains') #>> '{formulas, height, verified}' AS reported;
SELECT note FROM fit_points(ARRAY[(repeat('{"a": ', 2000) || 1 || repeat('}', 2000))::jsonb], '{1}');

-- A client that could not show the typeset form gets ASCII.
SET LOCAL client_encoding = LATIN1;
SELECT formula FROM fit('dot', 'balanced_height');
SET LOCAL search_path = '';
SELECT qdet.predict('dot', 'work', '{"n": 100}'), formula FROM qdet.fit('dot', 'work');
ROLLBACK;
