\set ECHO none
\i ../../test/regress.psql
\set dot 'double dot(int n, const double *a, const double *b) {\n    double sum = 0;\n    for (int i = 0; i < n; i++)\n        sum += a[i] * b[i];\n    return sum;\n}'

-- n products on one level, and then a chain of n - 1 sums, or a tree of them.
SELECT a->'params' AS params, a->'chosen_params' AS chosen, a->'height' AS height,
       a->'balanced_levels' AS balanced_levels, a#>'{loops,0,verdict}' AS verdict,
       a#>'{lines,0,line}' AS line, a#>'{lines,0,operations}' AS operations
FROM analysis(:'dot') a;

-- A long profile comes in steps.
SELECT a#>'{levels,step}' AS step, jsonb_array_length(a#>'{levels,widest}') AS buckets,
       a#>'{levels,widest,0}' AS first, a#>'{levels,widest,-1}' AS last
FROM analysis(:'dot', '{"n": 1000}') a;

-- An error tells what was chosen.
SELECT analysis($$
double f(int n, const double *a) { double b[4]; b[n + 20] = a[0]; return b[0]; }
double g(double x) { return x * x; }$$, entry => 'f');
SELECT analysis('double g(double x) { return x * x; }', entry => 'h');
SELECT analysis(NULL) IS NULL AS is_null;
