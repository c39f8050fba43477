\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
SET search_path = '';
TRUNCATE qdet.jobs, qdet.job_determinants RESTART IDENTITY;
SELECT qdet.store_matrix('A', '{{4, 1}, {2, 3}}'), qdet.store_matrix('b', '{1, 2}'),
       qdet.store_matrix('wide', '{{1, 2, 3}}');

-- Names and keys may be in any case, a null is as good as none, and a number may be in quotes.
SELECT qdet.submit_kernel('MatMul', '{"A": "A", "b": "b"}', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "b", "x0": null, "eps": "1e-3"}', 'out', 2, 3);
SELECT qdet.submit_kernel('grid_jacobi', '{"a": 1, "b": 1, "c": 1, "d": 1, "e": 4, "f": 1, "u0": "wide"}', 'out');
SELECT j.id, kind, args ->> 'kernel', max_ranks, max_threads, string_agg(key || '=' || m.name, ' ' ORDER BY key)
FROM qdet.jobs j, jsonb_each_text(j.matrices) JOIN qdet.matrices m ON m.id::text = value GROUP BY 1 ORDER BY 1;

-- Shapes.
SELECT qdet.submit_kernel('matmul', '{"a": "A", "b": "wide"}', 'out');
SELECT qdet.submit_kernel('gauss_jordan', '{"a": "wide", "b": "b"}', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "A"}', 'out');
SELECT qdet.submit_kernel('grid_jacobi', '{"a": 1, "b": 1, "c": 1, "d": 1, "e": "A", "f": "b"}', 'out');
SELECT qdet.submit_kernel('grid_jacobi', '{"a": 1, "b": 1, "c": 1, "d": 1, "e": 4, "f": 1}', 'out');

-- Names and options.
SELECT qdet.submit_kernel('lu', '{}', 'out');
\set VERBOSITY terse
SELECT qdet.submit_kernel('matmul', '{"a": "A"}', 'out');
SELECT qdet.submit_kernel('matmul', '{"a": "A", "b": "absent"}', 'out');
SELECT qdet.submit_kernel('matmul', '{"a": "A", "b": [1, 2]}', 'out');
SELECT qdet.submit_kernel('matmul', '{"a": "A", "b": 2}', 'out');
SELECT qdet.submit_kernel('matmul', '{"a": "A", "A": "A", "b": "b"}', 'out');
SELECT qdet.submit_kernel('matmul', '{"a": "A", "b": "b", "eps": 1}', 'out');
SELECT qdet.submit_kernel('matmul', '["A", "b"]', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "b", "epsilon": 1}', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "b", "eps": 0}', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "b", "eps": "0,1"}', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "b", "eps": 1e999}', 'out');
SELECT qdet.submit_kernel('jacobi', '{"a": "A", "b": "b", "iterations": 2.5}', 'out');
SELECT qdet.submit_kernel('gauss_jordan', '{"a": "A", "b": "b", "pivot": "last"}', 'out');
SELECT qdet.submit_kernel('matmul', jsonb_build_object('a', repeat('x', 100000)), 'out');
SELECT qdet.submit_kernel('matmul', NULL, 'out');
SELECT qdet.submit_kernel('matmul', '{"a": "A", "b": "b"}', '');
SELECT count(*) FROM qdet.jobs;

DELETE FROM qdet.matrices;
