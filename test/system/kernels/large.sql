-- Cases for LAPACK: from fewer rows than ranks up to many panels and messages, in uneven sizes.
\ir cases.sql

SELECT add_case('matmul', 'a', m(a), 'b', m(b)) FROM (VALUES
    ('1 1', '1 1'), ('2 1', '1 7'), ('7 2', '2 1'), ('301 811', '811 403'),
    ('2101 1003', '1003 5'),                      -- more than one message
    ('1 100003', '100003 1'), ('5 20011', '20011 3'),  -- the ranks share each sum
    ('601 4999', '4999 7'),                       -- they share rows, and sums are halved
    ('1 1 0.', '1 1 0.'), ('2 5 0.5', '5 2 0.5'), ('701 503 0.02', '503 1201 0.03'),
    ('301 40 0.03', '40 30011 0.0003'),           -- some rows are sorted, some marked, some empty
    ('100 90 0.9', '90 1100 0.9'),
    ('2 9 0.5', '9 4'), ('701 503 0.02', '503 67'), ('701 503 0.02', '503 1'),
    ('2 9', '9 4 0.5'), ('67 503', '503 1201 0.03')) shapes (a, b);
SELECT add_case('matmul', 'a', m('one full row', 200, 503, 'sin(i * j)', 'i = 1'), 'b', m('503 1201 0.03'));

SELECT add_case('gauss_jordan', 'a', m(a), 'b', m(b)) FROM (VALUES
    ('1 1', '1 1'), ('2 2', '2 3'), ('13 13', '13 1'), ('200 200', '200 200'), ('1001 1001', '1001 3'),
    ('2411 2411', '2411 1'), ('301 301 0.1', '301 2 0.5')) shapes (a, b);
SELECT add_case('gauss_jordan', 'a', a, 'b', m('301 2'), 'pivot', pivot)
FROM unnest(ARRAY[m('301 301 dominant'), m('reversed', 301, 301, 'i', 'i + j = 302')]) a,
     unnest('{max, first}'::text[]) pivot;
SELECT add_case('gauss_jordan', 'a', m('rows in other units', 50, 50, 'sin(i * j) * 1e-20::float8 ^ (i % 3)'),
                'b', m('sides in those units', 50, 1, '1e-20::float8 ^ (i % 3)'));
SELECT add_case('gauss_jordan', 'a', m('columns in other units', 50, 50, 'sin(i * j) * 1e-20::float8 ^ (j % 3)'),
                'b', m('50 1'));

SELECT add_case(kernel, 'a', a, 'b', m(n || ' 1'), 'eps', '1e-13')
FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel, (VALUES
    (1, m('1 1 dominant')), (2, m('2 2 dominant')), (2, band(2, '{1}')), (1001, m('1001 1001 dominant')),
    (1201, m('1201 1201 0.05 dominant')), (1001, band(1001, '{-1, 1}')), (700, band(700, '{}')),
    (1001, band(1001, '{-400, -37, 1, 90}'))) systems (n, a);
SELECT add_case(kernel, 'a', m('1201 1201 0.05 dominant'), 'b', m('1201 1 0.5'), 'x0', m('1201 1'), 'eps', '1e-13')
FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel;

SELECT add_case('sweep', 'a', a, 'b', m(b)) FROM (VALUES
    (m('1 1'), '1 1'), (m('2 2 dominant'), '2 5'), (band(1001, '{-1, 1}'), '1001 1'),
    (band(1001, '{-1, 1}'), '1001 37 0.5'), (band(3001, '{-1, 1}'), '3001 1051')) systems (a, b);

SELECT add_case('grid_fourier', 'f', m(shape))
FROM unnest('{1 1, 1 9, 2 5, 9 1, 101 64, 7 1301, 1301 7, 50 50 0.1}'::text[]) shape;

SELECT add_case('grid_jacobi', 'a', m(s || ' a'), 'b', m(s || ' b'), 'c', m(s || ' c'), 'd', m(s || ' 0.5'),
                'e', m('e ' || s, k, j, '5 + sin(i + 2 * j)'), 'f', m(s), 'u0', m(s || ' u'), 'eps', '1e-14')
FROM (VALUES (1, 1), (2, 5), (7, 1), (151, 67)) sizes (k, j), concat(k, ' ', j) s;
SELECT add_case('grid_jacobi', 'a', '1', 'b', '1', 'c', '1', 'd', '1', 'e', '4', 'f', m('20 13'),
                'eps', '1e-14', 'iterations', '100000');
