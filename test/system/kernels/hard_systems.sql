-- Systems whose good answers a careless test of the residual would refuse. It follows failures.sql.

-- The planner expects large matrices, and would compile each of these small joins.
SET jit = off;

CREATE TABLE solutions (name text, x text, error float8);

-- A case whose b is a x, so that its answer must be x to within this part of x's largest value.
CREATE FUNCTION solves(kernel text, a text, x text, error float8) RETURNS void AS $$
    SELECT matrix_from_query(a || ' * ' || x, format(
        'SELECT a."row", x."column", sum(a.value * x.value) FROM matrix_entries a JOIN matrix_entries x
         ON x."row" = a."column" WHERE a.matrix = %L AND x.matrix = %L GROUP BY 1, 2', a, x), rows, cols)
    FROM matrices WHERE name = x;
    SELECT add_case(kernel, 'a', a, 'b', a || ' * ' || x);
    INSERT INTO solutions SELECT name, x, error FROM cases WHERE name NOT IN (SELECT name FROM solutions);
$$ LANGUAGE sql;

SELECT m('wave', 60, 1, 'sin(i)'), m('huge wave', 60, 1, '1e200 * sin(i)'), m('zero', 60, 1, '0'),
       m('tiny wave', 60, 1, '1e-12 * sin(i)'),
       m('spikes', 60, 1, 'sin(i)', 'i % 7 = 0'), m('fading', 60, 1, '10 ^ (-3 * (i - 1))'),
       m('rod', 60, 60, 'CASE WHEN i = j THEN 2 ELSE -1 END', 'abs(i - j) <= 1'),
       m('rough', 60, 60, 'sin(i * i + 3 * j)', 'abs(i - j) <= 1'),
       m('firm', 60, 60, 'CASE WHEN i = j THEN 4 ELSE sin(i + 3 * j) END', 'abs(i - j) <= 1'),
       m('rows scaled', 60, 60, '10 ^ (100 * sin(i)) * CASE WHEN i = j THEN 4 ELSE 1 END', 'abs(i - j) <= 1'),
       m('columns scaled', 60, 60, '10 ^ (3 * sin(j)) * CASE WHEN i = j THEN 4 ELSE 1 END', 'abs(i - j) <= 1'),
       m('scattered', 60, 60, 'sin(i * i + 3 * j)', '(j - 7 * i) % 60 IN (0, 11, -49) OR i = j'),
       m('hilbert', 9, 9, '1.0 / (i + j - 1)'), m('ones', 9, 1, '1');

SELECT solves(kernel, a, x, 1e-8)
FROM unnest('{sweep, gauss_jordan}'::text[]) kernel,
     unnest('{rod, rough, rows scaled, columns scaled}'::text[]) a,
     unnest('{wave, huge wave, zero, spikes, fading}'::text[]) x;
SELECT solves('gauss_jordan', 'scattered', 'spikes', 1e-8), solves('gauss_jordan', 'hilbert', 'ones', 1e-3);
SELECT solves(kernel, a, x, 1e-8)
FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel, unnest('{firm, rows scaled}'::text[]) a,
     unnest('{wave, zero, spikes, fading, tiny wave}'::text[]) x;

-- The first step is smaller than eps, and the second is 100.
SELECT store_matrix('lever', '{{1, 1e12}, {0, 1}}'), store_matrix('levered', '{-100, 1e-10}');
SELECT solves(kernel, 'lever', 'levered', 1e-8) FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel;

-- Every other pivot is tiny, so the sweep must refine its answer. The matrix is well conditioned.
SELECT solves('sweep', m('swing ' || pivot, 60, 60, format('CASE WHEN i = j THEN %s ELSE -1 END', pivot), 'abs(i - j) <= 1'), x, 1e-8)
FROM unnest('{1e-6, 1e-9, 1e-11}'::text[]) pivot, unnest('{wave, spikes}'::text[]) x;

-- An error in a pivot would double in each row, but none is made.
SELECT solves('sweep', m('queue', 60, 60, 'CASE j - i WHEN -1 THEN -2 WHEN 1 THEN -1 ELSE least(3, 2 * i - 1) END', 'abs(i - j) <= 1'),
              m('steps', 60, 1, 'i'), 0);

-- x grows to 10^28, so its residual dwarfs b, and yet every digit is right.
SELECT add_case('sweep', 'a', m('growth', 60, 60, 'CASE WHEN i = j THEN 0.1 ELSE -0.3 END', 'i - j IN (0, 1)'), 'b', 'wave');

-- The solution of these is 0, which no iterate is near beside its own terms.
SELECT add_case(kernel, 'a', 'firm', 'b', 'zero', 'x0', 'wave') FROM unnest('{jacobi, gauss_seidel}'::text[]) kernel;
SELECT add_case('grid_fourier', 'f', m('point ' || value, 30, 30, value, 'i = 3 AND j = 4'))
FROM unnest('{1e-300, 1, 1e290}'::text[]) value;

CREATE VIEW misjudged AS SELECT name, state, o.error FROM outcomes o LEFT JOIN solutions s USING (name)
WHERE CASE WHEN state <> 'done' THEN true WHEN x IS NULL THEN false ELSE (
    SELECT max(abs(got - wanted)) > s.error * max(abs(wanted))
    FROM unnest(matrix_array(name), matrix_array(x)) u (got, wanted)) END;
