-- What "make demo" runs after "qdet analyse", from the top of the checkout.
\set quadratic `cat docs/examples/quadratic.json`
\set gauss_jordan `cat docs/examples/gauss_jordan.json`
\pset footer off
\set ECHO all

-- 1. SQL takes a C function too.
SELECT $$double norm(int n, const double *x)
{
    double sum = 0;
    for (int i = 0; i < n; i++) {
        double square = x[i] * x[i];
        sum += square;
    }
    return sqrt(sum);
}$$ AS norm \gset

-- 2. With a size, it gives a determinant.
SELECT qdet.build(:'norm', '{"n": 3}');

-- 3. Height is the parallel time, width the processors. Balancing regroups the sum as a tree.
SELECT height, width, work, balanced_height FROM qdet.measure(qdet.build(:'norm', '{"n": 1024}'));

-- 4. Which line holds it back?
SELECT line, source, operations, critical_levels FROM qdet.explain(:'norm', '{"n": 1024}');

-- 5. A flowchart works too. Decisions on data become guards, and a determinant can be evaluated.
SELECT qdet.build(:'quadratic');
SELECT qdet.evaluate(qdet.build(:'quadratic'), '{"a": 1, "b": -3, "c": 2}');

-- 6. Study the whole library, at sizes that qdet chooses. This takes some seconds.
SELECT count(*) AS algorithms, sum(determinants) AS determinants FROM qdet.study_library();
SELECT algorithm, params, height, width
FROM unnest('{matmul, matmul_doubling}'::text[]) AS name,
     qdet.study(name, '{"n": 8, "k": [4, 16, 64], "m": 8}');

-- 7. Which of the two products is more parallel, and do they give the same result?
SELECT * FROM qdet.compare('matmul_doubling', 'matmul');
SELECT * FROM qdet.agree('matmul_doubling', 'matmul');

-- 8. Run one in parallel: an executor takes the job from the queue.
SELECT qdet.submit(qdet.build(:'gauss_jordan', '{"n": 3, "m": 4}'),
                   '{"A": [[2, 1, -1, 8], [-3, -1, 2, -11], [-2, 1, 2, -3]]}') AS job \gset
SELECT state, result, levels, operations, threads FROM qdet.wait(:job, '1 minute');

-- 9. From sizes to formulas and a winner. The least height is not always the least time.
SELECT name, formula AS height, verified
FROM unnest('{dot, dot_doubling, horner, lu}'::text[]) AS name, qdet.formulas(name) WHERE metric = 'height';
SELECT qdet.best_algorithm('linear system');
SELECT rank, algorithm, params, steps, work FROM qdet.timings('linear system', 16);

-- 10. The whole catalog as one page.
SELECT qdet.report() \g (format=unaligned tuples_only) build/report.html
\set ECHO none
\echo Open the report in a browser: `pwd`/build/report.html
\echo and the first analysis, with its annotated source: `pwd`/build/springs.html

-- "make psql" opens a prompt to go on from here.
