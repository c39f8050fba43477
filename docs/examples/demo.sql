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

-- 6. Run one in parallel: an executor takes the job from the queue.
SELECT qdet.submit(qdet.build(:'gauss_jordan', '{"n": 3, "m": 4}'),
                   '{"A": [[2, 1, -1, 8], [-3, -1, 2, -11], [-2, 1, 2, -3]]}') AS job \gset
SELECT state, result, levels, operations, threads FROM qdet.wait(:job, '1 minute');

-- "make psql" opens a prompt to go on from here.
