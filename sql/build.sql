\set ECHO none
\i ../../test/regress.psql
-- Integers are parameters; floating elements are inputs when read first, and outputs when written.
SELECT build('double f(int n, double a, const double B[][2], double *x, double **M)
              { for (int i = 0; i < n; i++) x[i] += a * B[i][1]; M[1][0] = 7 / 2; return x[0]; }', '{"n": 2}');
SELECT build('void f(bool twice, int pick[2][2], double *x) { x[pick[1][0]] = twice ? 2 * x[0] : x[0]; }',
             '{"twice": true, "pick": [[0, 0], [2, 0]]}');

-- Arms merge by default, unless an integer that is still needed differs.
\set least 'double f(double a, double b) { if (b < a) a = b; if (a > 0) b = 1; return a * b; }'
SELECT build(:'least') AS merged, (measure(build(:'least', branches => 'split'))).pairs AS split_pairs;
SELECT build('double f(double *a) { int k = 0; if (a[1] > a[0]) k = 1; assert(a[k] != 0); return 1 / a[k]; }');

-- A position that is only handed back is not needed, since those integers are no outputs.
SELECT build('int f(double *a, int *at) { int k = 0; *at = 0; if (a[1] > a[0]) { a[0] = a[1]; k = *at = 1; } return k; }');

-- However the bound is tested, each iteration has one line, and running out has none.
SET LOCAL client_min_messages = warning;
SELECT loop FROM unnest(ARRAY[
    'while (iterations--) { x /= 2; if (x < e) break; }',
    'for (; i < iterations; i++) { x /= 2; if (x < e) break; } if (i == iterations) abort();',
    'do { x /= 2; i++; } while (x >= e && i < iterations);',
    'do x /= 2; while (x >= e && ++i < iterations);',
    'for (;;) { x /= 2; if (x < e || ++i >= iterations) break; }',
    'for (;;) { x /= 2; if (x < e) break; if (++i == iterations) break; }'
]) AS loop
WHERE build('double f(int iterations, double x, double e) { int i = 0; ' || loop || ' return x; }', '{"iterations": 2}')
      <> 'result = x / 2 when x / 2 < e; result = x / 2 / 2 when x / 2 / 2 < e';
RESET client_min_messages;

-- An output that one arm leaves alone keeps its old value, which need not be given.
\set root 'void f(double a, double *x) { if (a >= 0) *x = sqrt(a); }'
SELECT build(:'root'), evaluate(build(:'root'), '{"a": -1}') AS unset,
       evaluate(build(:'root'), '{"a": -1, "x": [5]}') AS kept;

-- The entry is the last function that is neither static nor main. The others may hold anything.
\set several 'double one(double x) { return x + 1; } double two(double x) { return x + 2; } '
\set several :several 'static double three(double x) { return x + 3; } int main() { goto end; end: scanf("%d"); }'
SELECT build(:'several'), build(:'several', entry => 'three'), build('static double f(double x) { return -x; }');
SELECT error_of(format('SELECT build(%L, entry => %L)', :'several', entry)) FROM unnest('{four, main}'::text[]) entry;
SELECT build('double f(double x) { return -x; } void show(struct point p) { }', entry => 'f');

-- As people save it.
SELECT build(E'\uFEFF// сумма\r\n#define\tДВА \\\r\n 2\r\ndouble\u00A0f(double число)\r{\r\treturn ДВА * число; }');

-- What is outside the subset is refused by name, and so is what C leaves undefined.
SELECT error_of(format(E'SELECT build(%L, ''{"n": 2}'')', E'double f(int n, double x[n])\n{\n' || bad || E'\n}'))
FROM unnest(ARRAY[
    'goto end;', 'struct { int a : 3; } s = {1}; return s.a;', 'va_list rest; return va_arg(rest, double);',
    '__asm__("nop"); return 1;', 'return (long) x;', 'double g(double); return g(x[0]);',
    'return x[0] +;', 'return y;', 'return x[0]', 'return x(0);', 'return *(long *) x;', 'return 0,5 0;',
    'return x[n];', 'return x[-1];', 'double t[2][2] = {0}; return t[0][n];', 'return x[(int) x[0]];',
    'double s; return s;', 'double t[2]; t[0] = 1; return t[1];', 'if (x[0] > 0) return 1;',
    'double *p = malloc(8); free(p); return *p;', 'return 1 / (n - 2);', 'return INT_MAX + n;',
    'return x[0] ^ 2;', 'return ((char *) x)[1];', 'return (int) x[0] << 32;',
    'return f(n, x);', '/* open', '#if 1', '#error stop'
]) AS bad;
SELECT error_of(format('SELECT build(%L, %L)', source, params)) FROM (VALUES
    ('void f(int *p, double *x) { x[p[2]] = 1; }', '{"p": [0, 1]}'),
    ('void f(int *p, double *x) { x[p[0]] = 1; }', '{}'),
    ('void f(int *p, double *x) { x[p[0]] = 1; }', '{"p": {"n": 1}}'),
    ('void f(int *p, double *x) { x[p[0]] = 1; }', '{"p": [[1], [1, 2]]}'),
    ('void f(unsigned n, double *x) { x[n] = 1; }', '{"n": -1}'),
    ('void f(double x) { x++; }', '{}'), ('int main() { return 0; }', '{}'), ('', '{}')
) AS bad (source, params);

-- Size alone is refused early.
SELECT split_part(error_of(format('SELECT %L::program', bad)), E'\n', 1) FROM unnest(ARRAY[
    'double f(double x) { return ' || repeat('(', 100000) || 'x' || repeat(')', 100000) || '; }',
    'double f(double x) ' || repeat('{', 100000) || repeat('}', 100000),
    (SELECT string_agg(format(E'#define M%s M%s M%2$s\n', i, i - 1), '') FROM generate_series(1, 60) AS i)
        || 'double f(double x) { M60 }'
]) AS bad;

-- explain: the sum holds the height back, and the scaling does not.
SELECT * FROM explain('double f(int n, double *x, double a)
{
    double sum = 0;
    for (int i = 0; i < n; i++) {
        double square = x[i] * x[i];
        sum += square;
    }
    a = 2 * a;
    return sum / a;
}', '{"n": 8}');
SELECT * FROM explain(:'dot', '{"n": 4}');

-- realizability
SET LOCAL client_min_messages = warning;
SELECT name, r.* FROM library JOIN (VALUES
    ('alternating_series', '{"iterations": 3}'::jsonb), ('jacobi', '{"n": 3}'), ('dot', '{"n": 3}')
) AS asked (name, params) USING (name), realizability(source, params) r ORDER BY name;
SELECT realizable FROM realizability(:'jacobi', '{"n": 2, "iterations": 2}');
ROLLBACK;
