\set ECHO none
\i ../../test/regress.psql
SET LOCAL client_min_messages = warning;
INSERT INTO algorithms (name, description) VALUES ('horner', 'my own');
SELECT load_library() = (SELECT count(*) - 1 FROM library) AS the_rest, load_library() AS again;
SELECT problem, string_agg(name, ', ' ORDER BY name) FROM algorithms GROUP BY 1 ORDER BY 1;
SELECT name AS undescribed FROM library WHERE (description || problem || method ~ E'^[^\n]+$') IS NOT TRUE;

-- The paper's final theorem. The scalar product has height ceil(log2 n) + 1 and width n.
SELECT count(*), bool_and(height = ceil(log(2, n)) + 1 AND width = n) AS holds
FROM generate_series(1, 40) AS n, study('dot_doubling', jsonb_build_object('n', n));

-- Gauss-Jordan has height 3n, n terms of n! pairs, and an expanded width of at least 3(n+1)!/2.
SELECT n, balanced_height = 3 * n AS height, terms = n AND pairs = n * factorial(n) AS pairs,
       expanded_width >= 1.5 * factorial(n + 1) AS width
FROM generate_series(2, 7) AS n, study('gauss_jordan', jsonb_build_object('n', n));

-- Grid Jacobi has height 5L + 3 + ceil(log2 KJ). test/system/expected.sh has its widths.
SELECT count(*), bool_and(balanced_height = 5 * iterations + 3
                          + ceil(log(2, (params ->> 'K')::numeric * (params ->> 'J')::numeric))) AS holds
FROM study('grid_jacobi_periodic', '{"K": [1, 3, 4], "J": [1, 2, 5], "iterations": [1, 2, 6]}');
SELECT balanced_width FROM study('grid_jacobi_periodic', '{"K": 1, "J": 5, "iterations": 5}');

-- Merging keeps the work linear where splitting has 2^(n-1) paths.
SELECT m.pairs, m.work, m.balanced_height, (measure(build(program, '{"n": 10}', 'split'))).pairs AS split
FROM algorithms, measure(build(program, '{"n": 1000000}')) m WHERE name = 'maximum';
SELECT work = 2 * 30 * 29 * 28 AS cubic, height FROM study('floyd_warshall', '{"n": 30}');

-- Strassen multiplies 7^3 times at n = 8, and the FFT has 3 log2 n - 2 levels.
SELECT count(*) FROM algorithms, plan(build(program, '{"n": 8, "k": 8, "m": 8}')) WHERE name = 'strassen' AND op = '*';
SELECT height FROM study('fft', '{"n": 64}');

-- Rivals give the same answers, to within rounding.
CREATE FUNCTION numbers(outputs jsonb) RETURNS float8[] LANGUAGE sql
RETURN ARRAY(SELECT jsonb_path_query(outputs, 'strict $.** ? (@.type() == "number")')::float8);
WITH inputs (params, given, rivals) AS (VALUES
    ('{"n": 3}'::jsonb, '{"A": [[4, 1, 2], [1, 5, 0], [2, 0, 6]], "b": [12, 11, 20]}'::jsonb,
     '{gauss_jordan, gauss_jordan_max_pivot, lu, cholesky}'::text[]),
    ('{"n": 3, "iterations": 40}', '{"A": [[4, 1, 2], [1, 5, 0], [2, 0, 6]], "b": [12, 11, 20], "x": [0, 0, 0], "eps": 1e-9}',
     '{jacobi, gauss_seidel, conjugate_gradients}'),
    ('{"n": 6}', '{"a": [0, 1, 1, 1, 2, 1], "b": [4, 5, 4, 4, 6, 3], "c": [1, 2, 1, 1, 1, 0], "f": [6, 17, 18, 24, 44, 23]}',
     '{sweep, cyclic_reduction}'),
    ('{"n": 6}', '{"re": [1, 2, 0, 0, 0, 0], "im": [0, 0, 0, 1, 0, 0]}', '{dft, fft}'),
    ('{"n": 4}', '{"W": [[0, 9, 1, 9], [1, 0, 9, 9], [9, 9, 0, 1], [9, 1, 9, 0]]}', '{dijkstra, floyd_warshall}'),
    ('{"n": 2, "k": 2, "m": 2}', '{"A": [[1, 2], [3, 4]], "B": [[5, 6], [7, 8]]}', '{matmul, matmul_doubling, strassen}'),
    ('{"n": 5}', '{"a": [1, 2, 3, 4, 5], "x": 10}', '{estrin, horner}'),
    ('{"n": 5}', '{"a": [1, 2, 3, 4, 5]}', '{prefix_sums, prefix_sums_parallel}'),
    ('{}', '{"a": 1, "b": -3, "c": 2}', '{quadratic, quadratic_unary}'),
    ('{"K": 2, "J": 2}', '{"f": [[-1, 3], [7, 11]]}', '{grid_fourier}'),
    ('{"K": 2, "J": 2, "iterations": 40}', '{"a": [[1, 1], [1, 1]], "b": [[1, 1], [1, 1]], "c": [[1, 1], [1, 1]],
      "d": [[1, 1], [1, 1]], "e": [[4, 4], [4, 4]], "f": [[-1, 3], [7, 11]], "u": [[0, 0], [0, 0]], "eps": 1e-9}',
     '{grid_jacobi, red_black_gauss_seidel}')
)
SELECT string_agg(name, ', ' ORDER BY name) AS rivals, answer
FROM inputs, library, LATERAL (
    SELECT array_agg(trim_scale(round(x::numeric, 6))) FROM unnest(numbers(evaluate(build(source, params), given))) AS x
    WHERE name = ANY (rivals)) AS rounded (answer)
WHERE name = ANY (rivals) GROUP BY answer ORDER BY 1;
ROLLBACK;
