-- Cases that must fail, each with its message. Most faults lie in the last rank's share.
\ir cases.sql

ALTER TABLE cases ADD message text;

-- A case whose error must start with this message.
CREATE FUNCTION fails(message text, kernel text, VARIADIC args text[]) RETURNS void AS $$
    SELECT add_case(kernel, VARIADIC args);
    UPDATE cases SET message = fails.message WHERE message IS NULL;
$$ LANGUAGE sql;

SELECT store_matrix(name, elements::float8[]) FROM (VALUES
    ('b', '{1, 2, 4}'), ('nan b', '{1, 2, NaN}'),
    ('good', '{{4, 1, 0}, {1, 4, 1}, {0, 1, 4}}'), ('nan', '{{4, 1, 0}, {1, 4, 1}, {0, NaN, 4}}'),
    ('infinite', '{{4, 1, 0}, {1, 4, -Infinity}, {0, 1, 4}}'),
    ('singular', '{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}'), ('zeros', '{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}'),
    ('neumann', '{{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}}'), ('hollow', '{{4, 1, 0}, {1, 4, 1}, {0, 1, 0}}'),
    ('hollow top', '{{0, 1, 0}, {1, 4, 1}, {0, 1, 4}}'), ('bad minor', '{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}}'),
    ('weak', '{{1, 3, 0}, {3, 1, 3}, {0, 3, 1}}'), ('huge', '{{1, 0, 0}, {0, 1, 0}, {0, 0, 1e200}}'),
    ('tiny', '{{1, 0, 0}, {0, 1, 0}, {0, 0, 1e-200}}')) given (name, elements);
SELECT m('sparse hollow', 3, 3, '1', 'i = j AND i < 3'), m('sparse nan', 3, 3, '''NaN''', 'i = 3 AND j = 2');

SELECT fails(format('a ("%s") has %s', a, fault), kernel, 'a', a, 'b', 'b')
FROM unnest('{matmul, gauss_jordan, jacobi, gauss_seidel, sweep}'::text[]) kernel, (VALUES
    ('nan', 'NaN at row 3, column 2'), ('sparse nan', 'NaN at row 3, column 2'),
    ('infinite', '-Infinity at row 2, column 3')) faults (a, fault);
SELECT fails('b ("nan b") has NaN at row 3, column 1', kernel, 'a', 'good', 'b', 'nan b')
FROM unnest('{matmul, gauss_jordan, jacobi, gauss_seidel, sweep}'::text[]) kernel;
SELECT fails('x0 ("nan b") has NaN', 'jacobi', 'a', 'good', 'b', 'b', 'x0', 'nan b'),
       fails('f ("nan") has NaN at row 3, column 2', 'grid_fourier', 'f', 'nan');

SELECT fails(format('a ("%s") is singular: row %s has no pivot', a, "row"), 'gauss_jordan', 'a', a, 'b', 'b', 'pivot', pivot)
FROM (VALUES ('singular', 3), ('zeros', 1), ('sparse hollow', 3)) singular (a, "row"),
     unnest('{max, first}'::text[]) pivot;

-- The last row is a combination of all the others, so rounding leaves it far from zero.
SELECT fails(format('a ("%s") is singular', a), 'gauss_jordan', 'a', a, 'b', m(n || ' 1'), 'pivot', pivot)
FROM unnest('{5, 50, 300}'::int[]) n, m(concat(n, ' ', n)) whole, concat('dependent ', n) a,
     matrix_from_query(a, format('SELECT "row", "column", value FROM matrix_entries WHERE matrix = %1$L AND "row" > 1
         UNION ALL SELECT 1, "column", value * sin("row") * 0.1 ^ (8 * "row" / %2$s)
         FROM matrix_entries WHERE matrix = %1$L AND "row" > 1', whole, n)),
     unnest('{max, first}'::text[]) pivot;

SELECT fails(message, kernel, 'a', a, 'b', 'b', 'iterations', iterations)
FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel, (VALUES
    ('hollow', '9', 'a ("hollow") has a zero on its diagonal, in row 3'),
    ('sparse hollow', '9', 'a ("sparse hollow") has a zero on its diagonal, in row 3'),
    ('weak', '9', 'iteration diverges'), ('weak', '1e15', 'iteration diverges'),
    ('good', '1', 'no convergence in 1 iteration'), ('good', '3', 'no convergence in 3 iterations'),
    ('neumann', '1000', 'no convergence in 1000 iterations')) faults (a, iterations, message);

SELECT fails(message, 'grid_jacobi', 'a', '1', 'b', '1', 'c', '1', 'd', '1', 'e', e, 'f', 'good', 'iterations', '9')
FROM (VALUES ('hollow', 'the diagonal e ("hollow") has a zero at row 1, column 3'),
             ('0', 'the diagonal e has a zero'), ('1', 'iteration diverges'),
             ('4', 'no convergence in 9 iterations')) faults (e, message);

SELECT fails(format('a ("%s") %s', a, fault), 'sweep', 'a', a, 'b', 'b') FROM (VALUES
    ('singular', 'is not tridiagonal: it has a value at row 1, column 3'),
    ('neumann', 'is singular: row 3 has no pivot'), ('hollow top', 'has a zero on its diagonal, in row 1'),
    ('bad minor', 'gives the sweep a zero pivot in row 2')) faults (a, fault);

-- Answers that only their residual shows to be wrong, however the rows and columns are scaled.
SELECT store_matrix(name, elements::float8[]) FROM (VALUES
    ('corner', '{{1e-20, 1}, {1, 1}}'), ('one two', '{1, 2}'), ('corner, wide', '{{1, 1}, {1e20, 1}}'),
    ('corner, low', '{{1e-20, 1}, {1e-30, 1e-30}}'), ('low', '{1, 2e-30}'),
    ('corner, high', '{{1e10, 1e30}, {1, 1}}'), ('high', '{1e30, 2}'),
    ('corner, beside', '{{1, 0, 0}, {0, 1e-20, 1}, {0, 1, 1}}'), ('beside', '{1e20, 1, 2}'),
    ('corner, late', '{{1e10, 1}, {1e30, 1}}'), ('small b', '{1e-12, 2e-12, 4e-12}')) given (name, elements);
SELECT fails(format('rounding has spoilt the solution: equation %s is off by', equation), kernel, 'a', a, 'b', b)
FROM (VALUES ('sweep', 'corner', 'one two', 2), ('sweep', 'corner, wide', 'one two', 2),
             ('sweep', 'corner, low', 'low', 2), ('sweep', 'corner, high', 'high', 2),
             ('sweep', 'corner, beside', 'beside', 3), ('gauss_jordan', 'corner, late', 'one two', 2)
     ) spoilt (kernel, a, b, equation);

-- The first step of each is smaller than eps.
SELECT fails(message, kernel, 'a', a, 'b', 'small b', 'iterations', iterations)
FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel, (VALUES
    ('good', '1', 'no convergence in 1 iteration: the change has fallen below eps, but the residual'),
    ('neumann', '1000', 'no convergence in 1000 iterations: the change has fallen below eps'),
    ('weak', '9', 'iteration diverges'), ('weak', '1e15', 'iteration diverges')) early (a, iterations, message);
SELECT fails('no convergence in 9 iterations: the change has fallen below eps', 'grid_jacobi', 'a', '1', 'b', '1',
             'c', '1', 'd', '1', 'e', '4', 'f', m('faint', 20, 20, '1e-10'), 'iterations', '9');

SELECT store_matrix('nearly', '{{0.3, 0.7}, {0.9, 2.100000000000021}}'), store_matrix('tenths', '{0.7, 0.1}');
SELECT fails('a ("nearly") is singular', kernel, 'a', 'nearly', 'b', 'tenths') FROM unnest('{sweep, gauss_jordan}'::text[]) kernel;

-- Each row adds up to 0, and the last pivot gathers the rounding errors of all.
SELECT fails(format('a ("%s") is singular: row %s has no pivot', a, n), 'sweep', 'a', a, 'b', m(n || ' 1'))
FROM unnest('{3, 10, 100, 5000}'::int[]) n, generate_series(1, 3) seed, concat('rod ', n, ' ', seed) a,
     matrix_from_query(a, format('SELECT i + di, i + dj, (1.01 + sin(i * %s)) ^ 3 * CASE WHEN di = dj THEN 1 ELSE -1 END
         FROM generate_series(1, %s - 1) i, generate_series(0, 1) di, generate_series(0, 1) dj', seed, n));

SELECT fails('result overflows', kernel, 'a', a, 'b', 'huge')
FROM (VALUES ('matmul', 'huge'), ('gauss_jordan', 'tiny'), ('sweep', 'tiny')) overflows (kernel, a);

SELECT fails('job needs', 'matmul', 'a', m('9000 1'), 'b', m('1 9000')),
       fails('job needs', 'matmul', 'a', m('9000 2 0.9'), 'b', m('2 9000 0.9')),
       fails('job needs', 'gauss_jordan', 'a', band(9000, '{}'), 'b', m('9000 1'));

CREATE VIEW surprises AS SELECT name, message, state, error FROM cases JOIN job_status ON id = job
WHERE NOT (state = 'failed' AND attempts = 1 AND starts_with(error, message));
