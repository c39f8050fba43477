\set ECHO none
\i ../../test/regress.psql
-- Each loop's fate is a notice.
SELECT parallelize('void f(int n, double *a) { for (int i = 1; i < n; i++) a[i] *= a[i - 1] + 1; }');
SET client_min_messages = warning;

-- The source comes back with its own text.
SELECT regexp_replace(line, ' if\(.*', '') AS line FROM string_to_table(parallelize($$
void f(int n, double *a, double *b) {
    for (int i = 0; i < n; i++) b[i] = a[i] * a[i];  /* squares */
    for (int i = 1; i < n; i++) a[i] += a[i - 1];
}$$), E'\n') AS line WHERE line ~ 'for \(|pragma';

-- A sum is regrouped unless it must be exact.
\set sum 'double sum(int n, double *a) { double s = 0; for (int i = 0; i < n; i++) s += a[i]; return s; }'
SELECT parallelize(:'sum') ~ 'reduction\(\+: ?s\)' AS regrouped, parallelize(:'sum', exact => true) = :'sum' AS kept;
SELECT parallelize(:'sum' || ' void g(void) {}', '{"n": 14}', 'sum') ~ ' 14,' AS checked_at_the_given_size;
SELECT parallelize(NULL) IS NULL AND parallelize(:'sum', NULL) IS NULL AS is_null;

-- Sizes that fail are caught and passed over: here, all above 6.
SELECT parallelize('void f(int n, double a[6]) { for (int i = 0; i < n; i++) a[i] *= 2; }') IS NOT NULL AS ran;

-- An error at every size reaches the user, and so does the next call's.
SELECT parallelize('void f(int n, double *a) { for (int i = 0; i < n; i++) a[i] = g(i); }');
SELECT parallelize(:'sum', '{"m": 3}');
SELECT parallelize(:'dot');

-- All tries together are held to the limits.
SET qdet.max_steps = 3;
SELECT parallelize(:'sum');
RESET qdet.max_steps;
SET qdet.max_memory = '1MB';
SELECT parallelize('void f(double *a) { static double b[1 << 20]; b[(1 << 20) - 1] = *a; *a = b[0] + 1; }');
RESET qdet.max_memory;

-- A timeout passes through the tries, and leaves no handler behind.
SET statement_timeout = '20ms';
SELECT parallelize('void f(int n, double *x) {' || repeat('for (int i = 0; i < n * n; i++) x[i] += i;', 500) || '}');
RESET statement_timeout;
SELECT build('double f(double x) { return y; }');
