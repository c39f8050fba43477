\set VERBOSITY terse
\pset format unaligned
\pset tuples_only on
SET search_path = '';
TRUNCATE qdet.jobs, qdet.job_determinants RESTART IDENTITY;

-- Inputs are read at submit, in the order of inputs().
SELECT qdet.submit('y = A(2,1) * b + A(1,2)', '{"b": "-Infinity", "A": [[0, null], [0.1, 0]]}');
SELECT qdet.submit('y = 2', '{}', ranks => 3, threads => 4);
SELECT id, kind, state, inputs, max_ranks, max_threads FROM qdet.jobs ORDER BY id;

-- What is refused leaves no job.
SELECT qdet.submit('y = a + b', '{"a": 1}');
SELECT qdet.submit('y = A(3)', '{"A": [1, 2]}');
SELECT qdet.submit('y = A(2)', '{"A": 1}');
SELECT qdet.submit('y = a', '{"a": [1, 2]}');
SELECT qdet.submit('y = a', '{"a": "one"}');
SELECT qdet.submit('y = a', '[1]');
SELECT qdet.submit('y = a', NULL);
SELECT qdet.submit(NULL, '{}');
SELECT qdet.submit('y = 2', '{}', ranks => 0);
SELECT qdet.submit('y = 2', '{}', threads => -1);
SELECT qdet.store_matrix('instances', '{{1, 2}, {3, 4}}');
SELECT qdet.submit_batch('y = a', 'instances', 'out');
SELECT qdet.submit_batch('y = a + b', 'absent', 'out');
SELECT qdet.submit_batch('y = a + b', 'instances', '');
SELECT qdet.submit_batch('y = a + b', 'instances', NULL);
SELECT count(*) FROM qdet.jobs;

-- As with evaluate(), an output's old value may be left out, and so may an input that goes unread.
SELECT qdet.input_values('x = select(c, a, x)', '{"a": 1, "c": 0}');
SELECT qdet.input_values(q, '{"a": 1, "c": -1}'), qdet.evaluate(q, '{"a": 1, "c": -1}')
FROM CAST(E'y = a when c < 0\ny = b when c >= 0' AS qdet.determinant) q;
SELECT qdet.submit(E'y = a when c < 0\ny = b when c >= 0', '{"a": 1, "c": 1}');

-- The digest follows the work, and neither the ranks, the threads nor the result's name.
SELECT qdet.submit('y = a', '{"a": 1}'), qdet.submit('y = a', '{"a": 1.0, "unused": 2}', 2, 2),
       qdet.submit('y = a', '{"a": 2}'), qdet.submit('y = -a', '{"a": 1}'),
       qdet.submit_batch('y = a + b', 'instances', 'out'),
       qdet.submit_batch('y = a + b', 'instances', 'other', 1, 1);
SELECT qdet.store_matrix('instances', '{{5, 6}}');
SELECT qdet.submit_batch('y = a + b', 'instances', 'out');
SELECT array_agg(id ORDER BY id) FROM qdet.jobs GROUP BY digest HAVING count(*) > 1 ORDER BY 1;

-- Cancel and wait.
SELECT qdet.cancel(1), qdet.cancel(1), qdet.cancel(NULL);
SELECT state, total_seconds > 0 FROM qdet.wait(1);
SELECT state, total_seconds FROM qdet.wait(2, '10 ms');
SELECT qdet.cancel(404);
SELECT qdet.wait(404);
SELECT qdet.wait(NULL) IS NULL;

-- A wait that could never end says so.
SELECT qdet.wait(qdet.submit('y = 2', '{}'));
BEGIN;
SAVEPOINT s;
SELECT qdet.submit('y = 2', '{}') AS job \gset
RELEASE s;
SELECT qdet.wait(:job, '1 hour');
ROLLBACK;
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT state FROM qdet.wait(1);
SELECT qdet.wait(2);
ROLLBACK;

-- With no executor, it gives a notice, and obeys statement_timeout.
SELECT state FROM qdet.wait(2, '1 s');
SET statement_timeout = '300 ms';
SELECT qdet.wait(2);
RESET statement_timeout;

TRUNCATE qdet.jobs, qdet.job_determinants RESTART IDENTITY;
SELECT qdet.drop_matrix('instances');
