\set ECHO none
\i ../../test/regress.psql
SET LOCAL client_min_messages = warning;
SELECT load_library() > 0 AS loaded;
INSERT INTO algorithms (name, program) VALUES
('butterflies', $$
    int f(int n, double *x) {
        if (n & (n - 1)) return -1;
        for (int h = 1; h < n; h *= 2)
            for (int i = 0; i < n; i++)
                if (!(i & h)) { double a = x[i], b = x[i + h]; x[i] = a + b; x[i + h] = a - b; }
        return 0;
    }$$),
('shapes', $$
    struct vector { int size; double *at; };
    int add(struct vector *x, struct vector *y, int offset) {
        if (x->size != y->size) return -1;
        for (int i = offset; i < x->size; i++) y->at[i] += x->at[i];
        return 0;
    }$$),
('cutoff', $$
    static double pairs(int n, double *x) { return n == 1 ? *x : pairs(n / 2, x) + pairs(n - n / 2, x + n / 2); }
    double sum(int n, double *x) {
        double s = 0;
        if (n > 300) return pairs(n, x);
        for (int i = 0; i < n; i++) s += x[i];
        return s;
    }$$),
('buffer', $$
    double f(int n, double *x) {
        double t[50], s = 0;
        for (int i = 0; i < n; i++) t[i] = x[i] * x[i];
        for (int i = 0; i < n; i++) s += t[i];
        return s;
    }$$),
('signs', $$
    static double go(int n, double *x, double s) { return n ? go(n - 1, x, s + x[n]) + go(n - 1, x, s - x[n]) : s * s; }
    double f(int n, double *x, double s) { return go(n, x, s); }$$),
('wavefront', $$
    void f(int n, int m, double a[n][m]) {
        for (int i = 1; i < n; i++) for (int j = 1; j < m; j++) a[i][j] = a[i - 1][j] / a[i][j - 1];
    }$$);
INSERT INTO algorithms (name, program)
SELECT 'far cutoff', replace(program::text, '300', '3000000')::program FROM algorithms WHERE name = 'cutoff';

-- Bounds, cases, sizes that the program refuses or ties, exponentials, and what cannot be verified.
SELECT name, metric, formula, verified, substring(note FROM '; (.*)') AS caveat
FROM (VALUES ('floyd_warshall', 'height'), ('fft', 'width'), ('gauss_jordan', 'width'),
             ('quadratic', 'work'), ('sparse_matmul', 'work'), ('butterflies', 'work'), ('shapes', 'work'),
             ('cutoff', 'height'), ('far cutoff', 'height'), ('buffer', 'work'), ('signs', 'work'),
             ('wavefront', 'width')) AS cases (name, wanted),
     formulas(name, effort => 0.2)
WHERE metric = wanted;

-- Each of these goes otherwise at sizes that are out of reach, and none says so by a plain constant.
\set squares 'for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) x[i] *= x[j];'
SELECT trap, formula, verified, substring(note FROM '; (.*)') AS caveat
FROM (VALUES ('quotient', 'work', 'if (n / 30 > 40) *x /= 3;'),
             ('loop test', 'work', 'for (int k = n; k > 5000; k /= 2) *x /= 3;'),
             ('block', 'work', 'for (int b = 0; b < n; b += block) for (int i = b; i < n && i < b + block; i++) x[b] /= 3;'),
             ('both sizes', 'work', 'for (int i = 0; i < m; i++) y[i] *= y[i]; if (n / 9 > 9 && m / 9 > 9) *x /= 3;'),
             ('guards', 'work', 'if (n < 0 || block < 1) *x /= 3; for (int i = 0; i < n; i++) if (i >= n) *x /= 3;')
     ) AS traps (trap, wanted, code),
     program_formulas(format('void f(int n, %s int block, double *x, double *y) { %s %s }',
                             CASE WHEN trap = 'both sizes' THEN 'int m,' END, :'squares', code)::program,
                      '{"block": 4000}', effort => 0.05)
WHERE metric = wanted;
SELECT metric, formula, verified, substring(note FROM '; (.*)') AS caveat
FROM program_formulas($$
    void f(int n, double *x, double *y) {
        for (int i = 0; i < 500; i++) *y /= 3;
        for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) x[i] /= 3;
    }$$, effort => 0.05) LIMIT 3;

-- Each size alone makes this work grow in proportion, yet it is not Θ(n·m).
SELECT formula FROM program_formulas($$
    void f(int n, int m, double *x) {
        for (int k = 0; k < n && k < m; k += 7)
            for (int i = 0; i < n * m + (n ^ m) % 5; i++) x[i] /= 3;
        for (int i = 0; i < 4 * n * m; i++) x[i] /= 3;
    }$$, effort => 0.2) WHERE metric = 'work';

-- A formula holds at thousands of iterations too: at n = 1, the work is 13 for each.
SELECT work(build(program, '{"n": 1, "iterations": 6000}')) FROM algorithms WHERE name = 'conjugate_gradients';

-- A study chooses what its grid leaves out, and rivals get sizes in common.
SELECT count(*) > 20 AS many, bool_and(work = 2 * (params ->> 'n')::int - 2) AS right FROM study('horner');
SELECT count(*) = (SELECT count(*) FROM study('horner')) AS shared
FROM study('estrin') a JOIN study('horner') b USING (params);
SELECT params -> 'iterations' AS iterations, count(*) > 10 AS many
FROM study('jacobi', '{"iterations": [1, 3]}') GROUP BY 1 ORDER BY 1;
SELECT string_agg(params ->> 'n', ' ') FROM study('butterflies');
SELECT bool_and(params -> 'x' = params -> 'y') AS tied FROM study('shapes');
SELECT error_of($$SELECT study('sparse_matmul')$$);

-- fit and predict on grids that once misled them. The true values are 124 and 61,490.
SELECT count(*) FROM study('floyd_warshall', '{"n": [2, 3, 4, 5, 7, 8, 9, 12, 16, 17, 25, 40]}');
SELECT count(*) FROM unnest('{fft, dot}'::text[]) AS name, study(name, '{"n": [2, 4, 8, 16, 32, 64]}');
RESET client_min_messages;
SELECT formula, exact, note FROM fit('floyd_warshall', 'height');
SELECT predict('floyd_warshall', 'height', '{"n": 62}');
SELECT formula, exact, note FROM fit('fft', 'width');
SELECT predict('fft', 'width', '{"n": 127}');
SELECT formula, exact, note FROM fit('dot', 'width');
SELECT predict('dot', 'width', '{"n": 128}'), predict('dot', 'width', '{"n": 127}');
SELECT predict('horner', 'work', '{"n": 99999}'), predict('horner', 'work', '{"n": 1}');
SELECT count(*) FROM study('far cutoff', '{"n": [2, 3, 4, 5, 7, 8, 9, 12]}');
SELECT formula, exact, note FROM fit('far cutoff', 'height');
SELECT predict('far cutoff', 'height', '{"n": 11}');
SELECT predict('far cutoff', 'height', '{"n": 4000000}');

-- With no program, or no effort, only the stored sizes speak.
SELECT formula, verified, note FROM formulas('floyd_warshall', effort => 0) WHERE metric = 'height';
SELECT count(*) FROM study('prefix_sums', '{"n": [300, 500, 700, 1100, 1900, 2300]}');
SELECT formula, note FROM formulas('prefix_sums', effort => 0) WHERE metric = 'height';
UPDATE algorithms SET program = NULL WHERE name = 'fft';
SELECT formula, verified, note FROM formulas('fft') WHERE metric = 'width';
SELECT error_of(format('SELECT formulas(%L, %L, %L)', algorithm, params, effort))
FROM (VALUES ('absent', '{}', '1'), ('dot', '[]', '1'), ('dot', '{"m": 3}', '1'),
             ('dot', '{}', '-1'), ('dot', '{}', 'NaN')) v (algorithm, params, effort);

-- A reader may search, also in a program of its own. The sizes that it gives vary too.
CREATE ROLE regress_visitor;
GRANT USAGE ON SCHEMA public TO regress_visitor;
SET LOCAL ROLE regress_visitor;
SET LOCAL transaction_read_only = on;
SELECT metric, formula, latex, verified FROM formulas('maximum', effort => 0.1);
SET LOCAL client_encoding = LATIN1;
SELECT metric, formula FROM program_formulas(:'dot', '{"n": 1000000000}', effort => 0.1) WHERE verified;
ROLLBACK;
