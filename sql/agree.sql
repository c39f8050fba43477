\set ECHO none
\i ../../test/regress.psql
SET LOCAL client_min_messages = warning;
SELECT load_library() > 0 AS loaded;
SELECT name AS without_preconditions FROM algorithms WHERE preconditions(name) IS NULL;
SELECT preconditions('cholesky');
SELECT name FROM library WHERE description LIKE '%equal iterations, not at equal accuracy%' ORDER BY 1;

-- Every two rivals of the library agree, at each size from the least.
SELECT x.problem, count(*) AS tests, bool_and(agree IS TRUE) AS all_agree
FROM algorithms x JOIN algorithms y ON x.problem = y.problem AND x.name < y.name, unnest('{1, 2, 4, 5}'::int[]) n,
     agree(x.name, y.name, CASE
         WHEN x.problem = 'matrix product' THEN jsonb_build_object('n', n, 'k', n + 2, 'm', n)
         WHEN x.problem = 'grid equations' THEN jsonb_build_object('K', n, 'J', 4, 'iterations', n)
         WHEN x.problem LIKE '%iteration' THEN jsonb_build_object('n', n + 1, 'iterations', n)
         WHEN x.problem = 'quadratic equation' THEN '{}'
         ELSE jsonb_build_object('n', n) END)
GROUP BY 1 ORDER BY 1;
SELECT * FROM agree('lu', 'cholesky', '{"n": 6}');
SELECT * FROM agree('jacobi', 'gauss_seidel', '{"n": 4, "iterations": 2}');

-- So they do where no preconditions are stated, as in a catalog that release 1.0 loaded.
INSERT INTO algorithms (name, program) SELECT name || ' 1.0', replace(source, 'Requires:', '') FROM library;
SELECT a, agree FROM (VALUES ('lu', 'cholesky', '{"n": 5}'::jsonb), ('dijkstra', 'floyd_warshall', '{"n": 5}'),
                             ('sweep', 'cyclic_reduction', '{"n": 40}'),
                             ('jacobi', 'conjugate_gradients', '{"n": 5, "iterations": 2}')) v (a, b, params),
     agree(a || ' 1.0', b || ' 1.0', params);

-- Users' rivals, each with the verdict that it deserves.
\set ECHO none
CREATE TABLE cases (name text, rival text, params jsonb, expected bool, source text);
INSERT INTO cases VALUES
('renamed', 'dot', '{"n": 5}', true,
 'void f(int n, double *u, double *v, double *s) { *s = 0; while (n--) *s += v[n] * u[n]; }'),
('first term', 'dot', '{"n": 5}', false, 'double f(int n, double *a, double *b) { return a[0] * b[0]; }'),
('first term, renamed', 'dot', '{"n": 5}', false, 'double f(int n, double *u, double *v) { return u[0] * v[0]; }'),
('constant', 'dot', '{"n": 5}', false, 'double f(int n, double *a, double *b) { return 0; }'),
('magnitudes', 'dot', '{"n": 5}', false,
 'double f(int n, double *a, double *b) { double s = 0; while (n--) s += fabs(a[n] * b[n]); return s; }'),
('a millionth off', 'dot', '{"n": 5}', false,
 'double f(int n, double *a, double *b) { double s = 0; while (n--) s += a[n] * b[n]; return s * 1.000001; }'),
('divides by zero', 'dot', '{"n": 5}', false, 'double f(int n, double *a, double *b) { return a[0] / (b[1] - b[1]); }'),
('from one', 'dot', '{"n": 5}', true,
 'double f(int n, double *a, double *b) { double s = 0; for (; n; n--) s += a[n] * b[n]; return s; }'),
('maximum from zero', 'maximum', '{"n": 40}', false,
 'double f(int n, double *a) { double m = 0; while (n--) m = fmax(m, a[n]); return m; }'),
('maximum of positives', 'maximum', '{"n": 40}', true, '/* Requires: a is positive. */
  double f(int n, double *a) { double m = 0; while (n--) m = fmax(m, a[n]); return m; }'),
('names exchanged', 'horner', '{"n": 5}', true,
 'double f(int n, double a, double *x) { double s = 0; while (n--) s += x[n] * pow(a, n); return s; }'),
('flat, accumulating', 'matmul', '{"n": 2, "k": 3, "m": 4}', true,
 'void f(int n, int k, int m, double *P, double *Q, double *R) { for (int i = 0; i < n; i++)
  for (int j = 0; j < m; j++) for (int p = 0; p < k; p++) R[i * m + j] += P[i * k + p] * Q[p * m + j]; }'),
('B transposed', 'matmul', '{"n": 3, "k": 3, "m": 3}', false,
 'void f(int n, int k, int m, double A[n][k], double B[k][m], double C[n][m]) { for (int i = 0; i < n; i++)
  for (int j = 0; j < m; j++) { C[i][j] = 0; for (int p = 0; p < k; p++) C[i][j] += A[i][p] * B[j][p]; } }'),
('B times A', 'matmul', '{"n": 3, "k": 3, "m": 3}', false,
 'void f(int n, int k, int m, double A[n][k], double B[k][m], double C[n][m]) { for (int i = 0; i < n; i++)
  for (int j = 0; j < m; j++) { C[i][j] = 0; for (int p = 0; p < k; p++) C[i][j] += B[i][p] * A[p][j]; } }'),
('sums in place', 'prefix_sums', '{"n": 6}', true, 'void f(int n, double *v) { for (int i = 1; i < n; i++) v[i] += v[i - 1]; }'),
('one sum short', 'prefix_sums', '{"n": 6}', false,
 'void f(int n, double *a, double *sums) { double s = 0; for (int i = 0; i < n - 1; i++) sums[i] = s += a[i]; }'),
('one short, in place', 'prefix_sums', '{"n": 6}', false,
 'void f(int n, double *v) { for (int i = 1; i < n - 1; i++) v[i] += v[i - 1]; }'),
('one row short', 'matmul', '{"n": 3, "k": 3, "m": 3}', false,
 'void f(int n, int k, int m, double A[n][k], double B[k][m], double C[n][m]) { for (int i = 1; i < n; i++)
  for (int j = 0; j < m; j++) for (int p = 0; p < k; p++) C[i][j] += A[i][p] * B[p][j]; }'),
('one element skipped', 'maximum', '{"n": 900}', false,
 'double f(int n, double *a) { double m = a[1]; while (--n) m = fmax(m, a[n]); return m; }'),
('with a by-product', 'dot', '{"n": 5}', true,
 'double f(int n, double *a, double *b, double *norm) { double s = *norm = 0;
  while (n--) { s += a[n] * b[n]; *norm += a[n] * a[n]; } return s; }'),
('positive size', 'maximum', '{"n": 8}', false, '/* Requires: n is a positive integer, and a may be negative. */
  double f(int n, double *a) { double m = 0; while (n--) m = fmax(m, a[n]); return m; }'),
('last of unsorted', 'maximum', '{"n": 8}', false, '/* Requires: a is unsorted, or is not sorted. */
  double f(int n, double *a) { return a[n - 1]; }'),
('last of sorted', 'maximum', '{"n": 8}', true, '/* Requires: n is not 0 and a is sorted. */
  double f(int n, double *a) { return a[n - 1]; }'),
('doubling its rounds', 'jacobi', '{"n": 3, "iterations": 2}', NULL,
 'void f(int n, int iterations, double A[n][n], double *b, double *x) { for (long t = 1L << iterations; t--;)
  for (int i = 0; i < n; i++) { double s = b[i]; for (int j = 0; j < n; j++) s -= A[i][j] * x[j]; x[i] += s / A[i][i] / 2; } }'),
('elimination in place', 'gauss_jordan_max_pivot', '{"n": 5}', true,
 'int f(int n, double M[n][n], double *r) { for (int k = 0; k < n; k++) for (int i = 0; i < n; i++) if (i != k) {
  double t = M[i][k] / M[k][k]; for (int j = 0; j < n; j++) M[i][j] -= t * M[k][j]; r[i] -= t * r[k]; }
  for (int i = 0; i < n; i++) r[i] /= M[i][i]; return 0; }'),
('diagonal only', 'cholesky', '{"n": 5}', false,
 'int f(int n, double A[n][n], double *b, double *x) { while (n--) x[n] = b[n] / A[n][n]; return 0; }'),
('flat LDL', 'lu', '{"n": 4}', true,
 'void f(int n, double *m, double *r) { for (int k = 0; k < n; k++) for (int i = k + 1; i < n; i++) {
  double t = m[k * n + i] / m[k * n + k]; for (int j = i; j < n; j++) m[i * n + j] -= t * m[k * n + j]; r[i] -= t * r[k]; }
  for (int i = n; i--;) { for (int j = i + 1; j < n; j++) r[i] -= m[i * n + j] * r[j]; r[i] /= m[i * n + i]; } }'),
('augmented', 'lu', '{"n": 3}', NULL,
 'void f(int n, double M[n][n + 1], double *x) { for (int k = 0; k < n; k++) for (int i = 0; i < n; i++) if (i != k) {
  double t = M[i][k] / M[k][k]; for (int j = 0; j <= n; j++) M[i][j] -= t * M[k][j]; }
  for (int i = 0; i < n; i++) x[i] = M[i][n] / M[i][i]; }'),
('Thomas', 'cyclic_reduction', '{"n": 9}', true,
 'void f(int n, double *sub, double *a, double *b, double *d, double *y) { for (int i = 1; i < n; i++) {
  double w = sub[i - 1] / a[i - 1]; a[i] -= w * b[i - 1]; d[i] -= w * d[i - 1]; }
  y[n - 1] = d[n - 1] / a[n - 1]; for (int i = n - 1; i--;) y[i] = (d[i] - b[i] * y[i + 1]) / a[i]; }'),
('paths in place', 'dijkstra', '{"n": 5}', true,
 'void f(int n, double G[n][n]) { for (int k = 0; k < n; k++) for (int i = 0; i < n; i++)
  for (int j = 0; j < n; j++) G[i][j] = fmin(G[i][j], G[i][k] + G[k][j]); }'),
('two edges at most', 'floyd_warshall', '{"n": 8}', false,
 'void f(int n, double W[n][n], double D[n][n]) { for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) {
  D[i][j] = W[i][j]; for (int k = 0; k < n; k++) D[i][j] = fmin(D[i][j], W[i][k] + W[k][j]); } }'),
('two scalars', 'quadratic', '{}', true,
 'void f(double p, double q, double r, double *x1, double *x2) { double d = sqrt(q * q - 4 * p * r);
  *x2 = (d - q) / (2 * p); *x1 = (-d - q) / (2 * p); }'),
('complex', 'fft', '{"n": 4}', true,
 'void f(int n, double _Complex *z, double _Complex *Z) { for (int k = 0; k < n; k++) { Z[k] = 0;
  for (int j = 0; j < n; j++) Z[k] += z[j] * (cos(2 * M_PI * j * k / n) - I * sin(2 * M_PI * j * k / n)); } }'),
('real part only', 'fft', '{"n": 4}', false,
 'void f(int n, double *re, double *im, double *Re) { for (int k = 0; k < n; k++) { Re[k] = 0;
  for (int j = 0; j < n; j++) Re[k] += re[j] * cos(2 * M_PI * j * k / n) + im[j] * sin(2 * M_PI * j * k / n); } }'),
('relaxation', 'jacobi', '{"n": 4, "iterations": 2}', true,
 'void f(int n, int iterations, double M[n][n], double *r, double *u) { while (iterations--) for (int i = 0; i < n; i++) {
  double s = r[i]; for (int j = 0; j < n; j++) s -= M[i][j] * u[j]; u[i] += 1.1 * s / M[i][i]; } }'),
('lower half', 'jacobi', '{"n": 4, "iterations": 2}', false,
 'void f(int n, int iterations, double A[n][n], double *b, double *x) { while (iterations--) for (int i = 0; i < n; i++) {
  double s = b[i]; for (int j = 0; j <= i; j++) s -= A[i][j] * x[j]; x[i] += s / A[i][i]; } }');
INSERT INTO algorithms (name, program) SELECT name, E'#include <math.h>\n#include <complex.h>\n' || source FROM cases;
\set ECHO all
SELECT name, forth.agree, forth.agree IS NOT DISTINCT FROM expected AND back.agree IS NOT DISTINCT FROM expected AS is_right,
       regexp_replace(forth.reason, '= -?[\d.e-]+', '= N', 'g') AS reason
FROM cases, agree(rival, name, params) forth, agree(name, rival, params) back;

-- Rounding is told from a fault by the problem's condition: both solve a Hilbert system, one backwards.
\set ECHO none
INSERT INTO algorithms (name, program) SELECT name, format(
    'void f(int n, double *b, double *x) { double H[n][n], r[n];
     for (int i = 0; i < n; i++) { r[%1$s] = b[i]; for (int j = 0; j < n; j++) H[%1$s][j] = b[0] / (i + j + 1); }
     for (int k = 0; k < n; k++) for (int i = 0; i < n; i++) if (i != k) {
         double t = H[i][k] / H[k][k]; for (int j = 0; j < n; j++) H[i][j] -= t * H[k][j]; r[i] -= t * r[k]; }
     for (int i = 0; i < n; i++) x[i] = r[i] / H[i][i]; }', row)
FROM (VALUES ('hilbert', 'i'), ('backwards', 'n - 1 - i')) v (name, row);
\set ECHO all
SELECT n, agree IS NOT FALSE AS is_not_blamed FROM unnest('{4, 9, 14}'::int[]) n, agree('hilbert', 'backwards', jsonb_build_object('n', n));

-- Sizes of other names, stored sizes, and bad calls.
INSERT INTO algorithms (name, program) VALUES ('no program', NULL),
    ('length', 'double f(int len, double *a, double *b) { double s = 0; while (len--) s += a[len] * b[len]; return s; }');
SELECT agree FROM agree('dot', 'length', '{"n": 3}', '{"len": 3}');
SELECT * FROM agree('dot', 'first term');
SELECT count(*) FROM unnest('{dot, first term}'::text[]) name, study(name, '{"n": [1, 2]}');
SELECT agree, left(reason, 12) FROM agree('dot', 'first term');
SELECT * FROM agree('dot', NULL);

-- A program that never reads its size still meets its rivals.
UPDATE algorithms SET problem = 'scalar product' WHERE name = 'first term, renamed';
SELECT count(*) FROM study('first term, renamed');
SELECT algorithm, kind FROM ranking_notes('scalar product');
UPDATE algorithms SET problem = NULL WHERE name = 'first term, renamed';

-- These differ only while the first term still counts, and have 8! pairings.
INSERT INTO algorithms (name, program) SELECT 'from ' || s, format(
    'double f(int n, double *a%1$s, double *b, double *c, double *d, double *e, double *g, double *h, double *k) {
     double s = %1$s; while (n--) s = s / 2 + a%1$s[n] + b[n] + c[n] + d[n] + e[n] + g[n] + h[n] + k[n]; return s; }', s)
FROM generate_series(1, 2) s;
SELECT count(*) FROM unnest('{from 1, from 2}'::text[]) name, study(name, '{"n": [1, 100]}');
SELECT agree, split_part(reason, ';', 1) FROM agree('from 1', 'from 2');

-- What stops a test fails no ranking, and a worker can give every ranking.
SELECT count(*) FROM unnest('{jacobi, gauss_seidel}'::text[]) name, study(name, '{"n": 3, "iterations": 2}');
SELECT count(*) FROM unnest('{dot, dot_doubling}'::text[]) name, study(name, '{"n": 6000}');
SET LOCAL qdet.max_memory = '1MB';
SELECT * FROM agree('dot', 'dot_doubling');
SELECT algorithm FROM rankings WHERE problem = 'scalar product' AND rank = 1;
RESET qdet.max_memory;
CREATE FUNCTION in_worker() RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
BEGIN
    RETURN (compare('jacobi', 'gauss_seidel')).points || ' ' || best_algorithm('linear system by iteration');
END $$;
SELECT count(set_config(name, 'on', true)) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT in_worker();
SELECT count(set_config(name, 'off', true)) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT error_of($$SELECT agree('dot', 'absent', '{"n": 2}')$$);
SELECT error_of($$SELECT agree('dot', 'no program', '{"n": 2}')$$);
SELECT error_of($$SELECT agree('dot', 'length', '{"n": 2}')$$);
ROLLBACK;
