\set ECHO none
\i ../../test/regress.psql
SELECT load_library() > 0 AS loaded;
INSERT INTO algorithms (name, problem, method, program) VALUES
    ('first term', 'scalar product', 'guess', 'double f(int n, double *u, double *v) { return u[0] * v[0]; }');
DELETE FROM algorithms WHERE name IN ('gauss_jordan_max_pivot', 'conjugate_gradients');
SET LOCAL client_min_messages = warning;
SELECT count(*) FROM unnest('{gauss_jordan, lu, dot, dot_doubling, first term, horner}'::text[]) name,
                     study(name, '{"n": [1, 3, 6]}');
SELECT count(*) FROM study('cholesky', '{"n": [3, 6, 20]}');
SELECT count(*) FROM unnest('{jacobi, gauss_seidel}'::text[]) name, study(name, '{"n": 3, "iterations": 2}');
SELECT count(*) FROM unnest('{dft, fft}'::text[]) name, study(name, '{"n": [8, 11]}');
SET LOCAL client_min_messages = notice;

-- All that follows is open to a visitor who can only read.
CREATE ROLE regress_qdet_visitor;
SET LOCAL ROLE regress_qdet_visitor;
SET LOCAL transaction_read_only = on;

-- The paper's rule stands, with a notice of the work. The simulated time lies within the bounds.
SELECT best_algorithm('linear system');
SELECT verdict FROM compare('lu', 'gauss_jordan');
SELECT * FROM timings('linear system', 16);
SELECT count(*), bool_and(s.steps BETWEEN t.steps AND t.most_steps) AS is_within
FROM unnest('{1, 2, 5, 16, 100, 10000}'::int[]) p, timings('linear system', p) t
JOIN determinants d ON d.algorithm_id = algorithm_id(t.algorithm) AND d.params = t.params, simulate(determinant, ARRAY[p]) s;
SELECT fastest_algorithm('linear system', 16), fastest_algorithm('linear system', 100000);
SELECT fastest_algorithm('linear system', 16, '{"n": 20}');
SELECT algorithm, steps FROM timings('linear system', 100000, balanced => true) WHERE rank = 1;

-- At a prime the two transforms are one, so that size says nothing.
SELECT algorithm, params FROM timings('Fourier transform', 4) WHERE rank = 1;

-- The crossovers are where fastest_algorithm changes its mind, and the plot marks them.
SELECT * FROM crossovers('linear system');
SELECT bool_and(fastest_algorithm('linear system', processors) = algorithm
                AND fastest_algorithm('linear system', processors - 1) <> algorithm) AS are_changes
FROM crossovers('linear system') WHERE processors > 1;
SELECT (regexp_matches(plot_timings('linear system'), '<text (?:x|transform)=[^>]*>([^<]*)', 'g'))[1] AS label;

-- A rival that is wrong is flagged wherever it is ranked, and those that outvote it are not.
SELECT best_algorithm('scalar product');
SELECT fastest_algorithm('scalar product', 4);
SELECT algorithm, rank, disagrees FROM timings('scalar product', 4);
SELECT verdict FROM compare('first term', 'dot');
SELECT algorithm, rank FROM rankings WHERE problem = 'scalar product' AND rank = 1;
SELECT count(*) FROM comparisons WHERE problem = 'scalar product';
SELECT algorithm FROM crossovers('scalar product');
SELECT plot_timings('scalar product') LIKE '%first term (disagrees)%' AS is_marked;
SELECT problem, algorithm, kind FROM ranking_warnings ORDER BY 1, 2;

SELECT verdict FROM compare('dot', 'dot_doubling');
SELECT verdict FROM compare('dot', 'horner');
SELECT best_algorithm('linear system by iteration');

SELECT * FROM timings('maximum', 4);
SELECT fastest_algorithm('maximum', 4), plot_timings('maximum'), fastest_algorithm(NULL, 4);
SELECT error_of($$SELECT fastest_algorithm('absent', 4)$$);
SELECT error_of($$SELECT timings('linear system', 0)$$);
SELECT error_of($$SELECT timings('linear system', 4, '{"n": 99}')$$);

-- Traces are ranked too, and marked. A partial one is left out.
ROLLBACK;
\set ECHO none
\i ../../test/regress.psql
INSERT INTO algorithms (name, problem) VALUES ('wide', 'p'), ('lean', 'p'), ('partial', 'p');
INSERT INTO traces (algorithm, params, height, width, work, balanced_height, finished, whole) VALUES
    ('wide', '{"n": 1}', 10, 2e9, 1e10, 10, true, true), ('lean', '{"n": 1}', 1000, 1e6, 1e8, 1000, true, true),
    ('partial', '{"n": 1}', 1, 1, 1, 1, true, false);
SELECT * FROM compare('wide', 'lean', balanced => true);
SELECT verdict FROM comparisons WHERE a = 'lean' AND b = 'wide';
SELECT best_algorithm('p');
SELECT algorithm, steps, note FROM timings('p', 1000);
SELECT * FROM crossovers('p');
SELECT plot('{wide}', 'work') LIKE '%wide (traced)%' AS is_marked;
ROLLBACK;
