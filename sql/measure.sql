\set ECHO none
\i ../../test/regress.psql
-- The paper's three expressions have the nesting levels 3, 3 and 4.
SELECT height(q), width(q), work(q), expanded_width(q) FROM unnest(ARRAY[
    'w1 = b1 * (b2 + b3) / b4',
    'w2 = b1 + b2 <= b3 * b4 | !(b5 <= b6)',
    'w3 = (b1 >= b3 & b2 - b4 != 0) & b5 == 0'
]::determinant[]) AS q;

-- A guard costs no level of its own, and only the expanded width counts a shared part twice.
SELECT * FROM measure(E'x = a + b when a + b > 0\nx = c');
SELECT * FROM measure('x = 1');
SELECT * FROM measure('empty');

-- The scalar product: n levels as a loop, and ceil(log2 n) + 1 by doubling, on n processors.
SELECT n, m.height, m.balanced_height, m.balanced_width, m.balanced_work
FROM unnest('{1, 2, 5, 8, 9, 1000}'::int[]) AS n, measure(build(:'dot', jsonb_build_object('n', n))) m;

SELECT balance(q) FROM unnest(ARRAY[
    'x = b1 + b2 + b3 + b4', 'x = a - b - c - d', 'x = sqrt(abs(a)) * b * c * d',
    'x = a / b / c / d', 'x = min(min(min(a, b), c), d) when p & q & r & s'
]::determinant[]) AS q;

-- A guarded sum balances as a sum: 6 levels for 64 terms, above a product and a select.
SELECT height, balanced_height FROM measure(build($$
double dot_of_nonzeros(int n, const double *a, const double *b)
{
    double s = 0;

    for (int i = 0; i < n; i++)
        if (a[i] != 0)
            s += a[i] * b[i];
    return s;
}$$, '{"n": 64}'));
SELECT balance(q) FROM unnest(ARRAY[
    'x = select(c, s - t, s)', 'x = select(c, s, min(t, s))', 'x = select(s < 1, s + t, s)',
    'x = sub53(sub53(sub53(a, b), c), d)'
]::determinant[]) AS q;

-- The measures of a value that is stored out of line.
CREATE TABLE large AS SELECT build(:'dot', '{"n": 20000}') AS q;
SELECT height(q), width(q), work(q), expanded_width(q), height(balance(q)) FROM large;
ROLLBACK;
