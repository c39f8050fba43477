\set ECHO none
\i ../../test/regress.psql
-- The paper's three expressions at b(i) = i are 5/4, true and false.
SELECT evaluate('w1 = b(1) * (b(2) + b(3)) / b(4)
                 w2 = b(1) + b(2) <= b(3) * b(4) | !(b(5) <= b(6))
                 w3 = (b(1) >= b(3) & b(2) - b(4) != 0) & b(5) == 0', '{"b": [1, 2, 3, 4, 5, 6]}');

SELECT evaluate(build(:'quadratic'), jsonb_build_object('a', a, 'b', b, 'c', c))
FROM (VALUES (1, -3, 2), (1, 2, 1), (1, 0, 1), (0, 1, 1)) AS equation (a, b, c);
SELECT evaluate(build(:'matmul', '{"n": 2, "k": 2, "m": 2}'),
                '{"A": [[1, 2], [3, 4]], "B": [[5, 6], [7, 8]]}');

-- A diagonal system is solved in one iteration, which takes a second to confirm.
SELECT evaluate(build(:'jacobi', jsonb_build_object('n', 2, 'iterations', iterations)),
                '{"A": [[2, 0], [0, 4]], "B": [1, 1], "X0": [0, 0], "e": 1e-9}')
FROM generate_series(1, 2) AS iterations;

-- Each operation, and what is undefined.
SELECT value, evaluate('x = ' || value, '{"a": 2, "z": 0, "u": null, "t": true, "i": "Infinity"}') -> 'x' AS x
FROM unnest(ARRAY[
    'abs(-a) + sqr(a) + sqrt(9)', 'exp(z) + log(1) + sin(z) + cos(z) + tan(z) + atan(z)',
    'floor(-2.5) * ceil(2.5)', 'min(a, z) - max(a, z)', 'pow(a, 10) + fmod(-7, a)', 'atan2(z, -1)',
    '0.1 + 0.2', '-i', 'i - i', 'a / z', 'sqrt(-a)', 'log(z)', 'pow(z, -1)', 'fmod(a, z)', 'min(u, a)',
    'u == u', 'false & u', 'u & false', 't | u', 'u | t', 't & u', '!u',
    'select(t, a, u)', 'select(u, a, a)', 'select(z, 1, ''text'')'
]) AS value;

-- The first line that is true and defined wins, and no other input is asked for.
SELECT evaluate(E'x = absent when a < 0\nx = 1 when 1 / z > 0\nx = a / z\nx = a\nx = absent',
                '{"a": 2, "z": 0}');
SELECT evaluate('X(2,2) = 1; X(1,1) = X(1)', '{"X": [7]}') AS gaps, evaluate('empty', '{}') AS empty;

SELECT error_of(format('SELECT evaluate(%L, %L)', q, inputs)) FROM (VALUES
    ('x = a', '[1]'), ('x = a', '{}'), ('x = A(3)', '{"A": [1, 2]}'), ('x = A(2)', '{"A": 1}'),
    ('x = a', '{"a": [1, 2]}'), ('x = a', '{"a": "0,5"}'), ('x = a', '{"a": 1e400}'),
    ('x = 1; x(1) = 2', '{}'), ('X(100000,100000) = 1', '{}')
) AS bad (q, inputs);

-- Fields are members of objects, both ways. A name in quotes is one key, dots and all.
SELECT evaluate('p(3).x = s.a(2).b(1,2); p(1).y(2) = z.re; p(1).x = "z.re"; head.next.v = 4; pa = 5',
                '{"s": {"a": [null, {"b": [[0, 1]]}]}, "z": {"re": 2}, "z.re": 3}');

-- An array of one stands for its element, and the reverse. A null has undefined fields.
SELECT value, evaluate('x = ' || value, '{"o": {"v": 1}, "A": [{"v": 2}], "n": 3, "N": [4], "u": null}') -> 'x' AS x
FROM unnest('{o.v, o(1).v, o.v(1), A.v, A(1).v, n(1), "n(1,1)", N, u.v}'::text[]) AS value;

SELECT error_of(format('SELECT evaluate(%L, %L)', q, inputs)) FROM (VALUES
    ('x = p(2).v', '{"p": [{"v": 1}, {}]}'), ('x = p(2).v', '{"p": {"v": 1}}'), ('x = p.v', '{"p": 1}'),
    ('x = p', '{"p": {"v": 1}}'), ('p(1).a = 1; p(1).a.b = 2', '{}'), ('p(1).a = 1; p.b = 2', '{}')
) AS bad (q, inputs);
ROLLBACK;
