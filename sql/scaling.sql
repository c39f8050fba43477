\set VERBOSITY terse
\pset format unaligned
\pset tuples_only on
SET search_path = '';
TRUNCATE qdet.jobs, qdet.job_determinants RESTART IDENTITY;

-- Each count of ranks with each of threads, once, and one core with them. All do the same work.
SELECT count(*) FROM qdet.submit_scaling(qdet.submit('y = a * a', '{"a": 3}', 1, 1), '{2, 4, 4}', '{1, 2}');
SELECT id, max_ranks, max_threads, inputs, trim(determinant::text, E'\n')
FROM qdet.jobs JOIN qdet.job_determinants ON job_id = id ORDER BY id;
SELECT count(DISTINCT digest) FROM qdet.jobs;

-- One core takes 8 seconds at the median. Other work, and jobs that are not done, do not count.
SELECT qdet.submit('y = a * a', '{"a": 4}');
UPDATE qdet.jobs SET state = 'done', ranks = coalesce(max_ranks, 2), threads = coalesce(max_threads, 1),
                     compute_seconds = ('{7, 9, 5, 4, 2, 0, 1}'::float8[])[id];
UPDATE qdet.jobs SET state = 'failed' WHERE id = 5;
SELECT job, cores, speedup, efficiency FROM qdet.scaling WHERE job > 2 ORDER BY job;

SELECT qdet.store_matrix('A', '{{2}}');
SELECT qdet.submit_scaling(qdet.submit_kernel('matmul', '{"a": "A", "b": "A"}', 'A'), '{2}');
SELECT qdet.submit_scaling(1, '{0}');
SELECT qdet.submit_scaling(1, NULL);
SELECT qdet.submit_scaling(1000);
SELECT count(*) FROM qdet.jobs;

DELETE FROM qdet.matrices;
