\set ECHO none
\i ../../test/regress.psql
-- The loops of called functions count too, and what would gain most comes first.
SELECT file, line, function, depth, iterations, share > 0.5 AS most, verdict, pragma FROM loops($$
static double dot(int n, const double *a, const double *b) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += a[j] * b[j];
    return sum;
}
void f(int n, double a[n][n], const double *x, double *y) {
    for (int i = 1; i < n; i++) a[0][i] += a[0][i - 1];
    for (int i = 0; i < n; i++) y[i] = 2 * dot(n, a[i], x);
    for (int i = n; i < n; i++) y[i] = 0;
}$$, '{"n": 8}');

-- A reason names the dependence, or says what the verdict rests on. Line markers name the file.
SELECT file, line, verdict, reason FROM loops($$
#line 20 "shift.c"
void f(int n, double *a, const int *p) {
    for (int i = 0; i < n; i++) {
        double next = a[i + 2];
        a[i] = 2 * next;
    }
    for (int i = 0; i < n; i++) a[p[i]] *= a[n];
}$$, '{"n": 4, "p": [2, 0, 3, 1]}');

-- The arguments are those of build.
SELECT function, verdict FROM loops($$
void count(int n, const double *x, double *h) { for (int i = 0; i < n; i++) h[x[i] > 0] += x[i]; }
void other(double *x) { *x *= 2; }$$, '{"n": 4}', 'select', 'count');
SELECT count(*) FROM loops('double f(double x) { return -x; }');
SELECT count(*) FROM loops(NULL);
SELECT count(*) FROM loops('void f(int n, double *x) { while (n--) x[n] *= 2; }');

-- A flowchart has blocks for lines, and no pragma.
SELECT file, line, function, depth, iterations, verdict, pragma FROM loops(:'dot', '{"n": 8}');

-- What is found in OpenMP is a notice, and stands in the reason.
SELECT line, pragma, substring(reason FROM 'OpenMP: .*') AS found FROM loops($$
double f(int n, double *a) {
    double sum = 0, t;
#pragma omp parallel for reduction(+:sum)
    for (int i = 0; i < n; i++) {
        t = a[i] * 2;
        sum += t * t;
    }
#pragma omp parallel for
    for (int i = 0; i < n; i++) a[i] /= sum;
#pragma omp task
    a[0] = 1;
    return sum;
}$$, '{"n": 16}') ORDER BY line;

-- The limits hold.
SET qdet.max_steps = 1000;
SELECT count(*) FROM loops('void f(int n, double *x) { while (n--) x[n] *= 2; }', '{"n": 1000}');
RESET qdet.max_steps;
SET qdet.max_operations = 100;
SELECT count(*) FROM loops('void f(int n, double *x) { while (n--) x[n] *= 2; }', '{"n": 1000}');
