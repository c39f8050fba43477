-- Small cases, each with what its algorithm in the library gives.
\ir cases.sql

SET client_min_messages = warning;
SELECT load_library();
ALTER TABLE cases ADD expected jsonb;

-- Evaluates an algorithm of the library. The inputs are names and values by turns.
CREATE FUNCTION run(algorithm text, params jsonb, VARIADIC inputs jsonb[]) RETURNS jsonb AS $$
    SELECT evaluate(build(program, params), (
        SELECT jsonb_object_agg(inputs[i] #>> '{}', inputs[i + 1])
        FROM generate_series(1, cardinality(inputs), 2) i))
    FROM algorithms WHERE name = algorithm
$$ LANGUAGE sql;

-- Volatile, unlike matrix_array, so that it sees a matrix that its own statement made.
CREATE FUNCTION grid(matrix text) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
    RETURN to_jsonb(matrix_array(matrix));
END
$$;

CREATE FUNCTION vector(matrix text) RETURNS jsonb RETURN jsonb_path_query_array(grid(matrix), '$[*][*]');

CREATE FUNCTION diagonal(matrix text, distance int) RETURNS jsonb
RETURN (SELECT jsonb_agg(coalesce(line -> nullif(i::int - 1 + distance, -1), '0') ORDER BY i)
        FROM jsonb_array_elements(grid(matrix)) WITH ORDINALITY lines (line, i));

-- The three arrays of compressed rows.
CREATE FUNCTION csr(name text, OUT starts jsonb, OUT columns jsonb, OUT entries jsonb) AS $$
    SELECT (SELECT jsonb_agg((SELECT count(*) FROM matrix_entries WHERE matrix = csr.name AND "row" <= i) ORDER BY i)
            FROM generate_series(0, (SELECT rows FROM matrices WHERE matrices.name = csr.name)) i),
           jsonb_agg("column" - 1 ORDER BY "row", "column"), jsonb_agg(value ORDER BY "row", "column")
    FROM matrix_entries WHERE matrix = csr.name
$$ LANGUAGE sql;

-- A case with its right result, as a JSON array of rows or of values.
CREATE FUNCTION add_case(expected jsonb, kernel text, VARIADIC args text[]) RETURNS void AS $$
    SELECT add_case(kernel, VARIADIC args);
    UPDATE cases SET expected = add_case.expected WHERE expected IS NULL;
$$ LANGUAGE sql;

CREATE TABLE sizes AS SELECT n, concat(n, ' ', n) AS square, m(n || ' 1') AS b, m(n || ' 1 x') AS x0
FROM unnest('{1, 2, 5, 7}'::int[]) n;

SELECT add_case(run('matmul', jsonb_build_object('n', n, 'k', k, 'm', l), '"A"', grid(a), '"B"', grid(b)) -> 'C',
                'matmul', 'a', a, 'b', b)
FROM (VALUES (1, 4, 1), (2, 1, 5), (7, 5, 4)) shapes (n, k, l), unnest('{"", " 0.6"}'::text[]) left_density,
     unnest('{"", " 0.7"}'::text[]) right_density,
     m(concat(n, ' ', k, left_density)) a, m(concat(k, ' ', l, right_density)) b;

SELECT add_case(run('sparse_matmul', jsonb_build_object('n', n, 'a_start', l.starts, 'a_column', l.columns,
                                                        'b_start', r.starts, 'b_column', r.columns),
                    '"a"', l.entries, '"b"', r.entries) -> 'C', 'matmul', 'a', a, 'b', c)
FROM sizes, m(square || ' 0.2 dominant') a, m(square || ' 0.3 dominant') c, csr(a) l, csr(c) r;

SELECT add_case(run(algorithm, jsonb_build_object('n', n), '"A"', grid(a), '"b"', vector(b)) -> 'x',
                'gauss_jordan', 'a', a, 'b', b, 'pivot', pivot)
FROM sizes, unnest(ARRAY[m(square), m('zeros first ' || n, n, n, 'sin(i * j)', format('i + j > %s', n))]) a,
     (VALUES ('first', 'gauss_jordan'), ('max', 'gauss_jordan_max_pivot')) rules (pivot, algorithm)
WHERE n <= 5;

-- With so large an eps, a step more or less, or another order of the unknowns, is plain to see.
SELECT add_case(run(kernel, jsonb_build_object('n', n, 'iterations', 20), '"A"', grid(a), '"b"', vector(b),
                    '"x"', vector(x0), '"eps"', eps::jsonb) -> 'x',
                kernel, 'a', a, 'b', b, 'x0', x0, 'eps', eps)
FROM sizes, unnest(ARRAY[m(square || ' dominant'), m(square || ' 0.5 dominant')]) a,
     unnest('{jacobi, gauss_seidel}'::text[]) kernel, unnest('{0.001, 9}'::text[]) eps;

SELECT add_case(run('sweep', jsonb_build_object('n', n), '"a"', diagonal(a, -1), '"b"', diagonal(a, 0),
                    '"c"', diagonal(a, 1), '"f"', vector(b)) -> 'x', 'sweep', 'a', a, 'b', b)
FROM sizes, band(n, '{-1, 1}') a;

CREATE TABLE grids AS SELECT concat(k, ' ', j) AS s, jsonb_build_object('K', k, 'J', j) AS params,
       m(concat('e ', k, ' ', j), k, j, '4 + sin(i + 2 * j)') AS e
FROM (VALUES (1, 1), (2, 3), (7, 4)) shapes (k, j);

SELECT add_case(run('grid_jacobi', params || '{"iterations": 30}', '"a"', grid(a), '"b"', grid(b), '"c"', grid(c),
                    '"d"', grid(d), '"e"', grid(e), '"f"', grid(f), '"u"', grid(u0), '"eps"', '0.001') -> 'u',
                'grid_jacobi', 'a', a, 'b', b, 'c', c, 'd', d, 'e', e, 'f', f, 'u0', u0, 'eps', '0.001')
FROM grids, m(s || ' a') a, m(s || ' b') b, m(s || ' c') c, m(s || ' d') d, m(s || ' f') f, m(s || ' u') u0;

SELECT add_case(run('grid_fourier', params, '"f"', grid(f)) -> 'u', 'grid_fourier', 'f', f)
FROM grids, m(s || ' f') f;

-- The library leaves out of a sparse product what can only be zero.
CREATE VIEW disagreements AS
SELECT name, state, error FROM cases JOIN job_status ON id = job,
     LATERAL (SELECT translate(replace(expected::text, 'null', '0'), '[]', '{}')::float8[] AS numbers) library
WHERE CASE WHEN state = 'done' THEN (
    SELECT bool_and(coalesce(abs(ours - theirs) < 1e-12, false))
    FROM unnest(matrix_array(name), numbers) pairs (ours, theirs)) END IS NOT TRUE;
