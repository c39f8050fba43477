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

-- 6. Load the library, and study its algorithms at several sizes.
SELECT qdet.load_library();
SELECT algorithm, params, height, width
FROM unnest('{matmul, matmul_doubling}'::text[]) AS name,
     qdet.study(name, '{"n": 8, "k": [4, 16, 64], "m": 8}');
SELECT params, pairs, balanced_height, width FROM qdet.study('gauss_jordan', '{"n": [2, 3, 4, 5, 6]}');

-- 7. Which of the two products is more parallel?
SELECT * FROM qdet.compare('matmul_doubling', 'matmul');

-- 8. Run one in parallel: an executor takes the job from the queue.
SELECT qdet.submit(qdet.build(:'gauss_jordan', '{"n": 3, "m": 4}'),
                   '{"A": [[2, 1, -1, 8], [-3, -1, 2, -11], [-2, 1, 2, -3]]}') AS job \gset
SELECT state, result, levels, operations, threads FROM qdet.wait(:job, '1 minute');

-- 9. From sizes to formulas, a prediction and a winner.
SELECT count(*) AS determinants
FROM unnest('{dot, dot_doubling, horner, estrin, maximum, sweep, cyclic_reduction, lu}'::text[]) AS name,
     qdet.study(name, '{"n": [2, 3, 4, 5, 6, 7, 8, 9, 12, 16, 17, 25, 40]}');
SELECT name, formula AS height, exact, qdet.predict(name, 'height', '{"n": 1000000}') AS "at n = 1000000"
FROM unnest('{dot, dot_doubling, horner, estrin, lu}'::text[]) AS name, qdet.fit(name, 'height');
SELECT qdet.best_algorithm('polynomial value');

-- 10. The whole catalog as one page.
SELECT qdet.report() \g (format=unaligned tuples_only) build/report.html
\set ECHO none
\echo Open the report in a browser: `pwd`/build/report.html
\echo and the first analysis, with its annotated source: `pwd`/build/springs.html

-- "make psql" opens a prompt to go on from here.
