-- What "make demo" runs, from the top of the checkout.
\set dot `cat docs/examples/dot.json`
\set matmul `cat docs/examples/matmul.json`
\set matmul_doubling `cat docs/examples/matmul_doubling.json`
\set quadratic `cat docs/examples/quadratic.json`
\set gauss_jordan `cat docs/examples/gauss_jordan.json`
\pset footer off
\set ECHO all

-- 1. A flowchart and a size give a determinant: here the scalar product, written as a loop.
SELECT qdet.build(:'dot', '{"n": 4}');

-- 2. Height is the parallel time, width the processors. Balancing regroups the sum as a tree.
SELECT height, width, work, balanced_height FROM qdet.measure(qdet.build(:'dot', '{"n": 1024}'));

-- 3. Decisions on data become guards, and a determinant can be evaluated.
SELECT qdet.build(:'quadratic');
SELECT qdet.evaluate(qdet.build(:'quadratic'), '{"a": 1, "b": -3, "c": 2}');

-- 4. Store algorithms, and study them at several sizes.
INSERT INTO qdet.algorithms (name, problem, program) VALUES
    ('matmul', 'matrix product', :'matmul'),
    ('matmul_doubling', 'matrix product', :'matmul_doubling'),
    ('gauss_jordan', 'linear system', :'gauss_jordan');
SELECT algorithm, params, height, width
FROM unnest('{matmul, matmul_doubling}'::text[]) AS name,
     qdet.study(name, '{"n": 8, "k": [4, 16, 64], "m": 8}');
SELECT params, pairs, balanced_height, width
FROM generate_series(2, 6) AS n, qdet.study('gauss_jordan', jsonb_build_object('n', n, 'm', n + 1));

-- 5. Which of the two products is more parallel?
SELECT * FROM qdet.compare('matmul_doubling', 'matmul');

-- From sizes to formulas, a prediction and a winner, on the built-in algorithms.
SELECT qdet.load_library();
SELECT count(*) AS determinants
FROM unnest('{dot, dot_doubling, horner, estrin, maximum, sweep, cyclic_reduction, lu}'::text[]) AS name,
     qdet.study(name, '{"n": [2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 17, 25, 40]}');
SELECT name, formula AS height, exact, qdet.predict(name, 'height', '{"n": 1000000}') AS "at n = 1000000"
FROM unnest('{dot, dot_doubling, horner, estrin, lu}'::text[]) AS name, qdet.fit(name, 'height');
SELECT qdet.best_algorithm('polynomial value');

-- The whole catalog as one page.
SELECT qdet.report() \g (format=unaligned tuples_only) build/report.html
\set ECHO none
\echo Open the report in a browser: `pwd`/build/report.html

-- "make psql" opens a prompt to go on from here.
