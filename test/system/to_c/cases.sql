-- Determinants for to_c.sh, rows of inputs for them, and what evaluate makes of those.

CREATE TABLE cases (name text, q determinant, row_count int);

CREATE VIEW operations AS
SELECT row_number() OVER () AS i, pattern
FROM (SELECT unnest('{%s + %s, %s - %s, %s * %s, %s / %s, -(%s), %s < %s, %s <= %s, %s > %s, %s >= %s,
    %s == %s, %s != %s, %s & %s, %s | %s, !(%s), abs(%s), sqrt(%s), sqr(%s), exp(%s), log(%s),
    sin(%s), cos(%s), tan(%s), atan(%s), floor(%s), ceil(%s), "min(%s, %s)", "max(%s, %s)",
    "pow(%s, %s)", "fmod(%s, %s)", "atan2(%s, %s)", "select(%s, %s, %s)",
    %s * %s + %s, "fma(%s, %s, %s)"}'::text[])
    UNION ALL
    SELECT unnest('{cbrt, exp2, expm1, log2, log10, log1p, logb, asin, acos, sinh, cosh, tanh, asinh,
        acosh, atanh, trunc, round, rint, signbit, erf, erfc, tgamma, lgamma, j0, j1, y0,
        y1}'::text[]) || '((%s))'
    UNION ALL
    SELECT unnest('{hypot, ldexp, remainder, copysign, nextafter, fdim, add53, sub53, mul53, add32,
        sub32, mul32, bitand, bitor, bitxor}'::text[]) || '((%s), %s)') AS patterns (pattern);

INSERT INTO cases VALUES
    ('quadratic', build(:'quadratic'), 100),
    ('jacobi', build(:'jacobi', '{"n": 3, "iterations": 12}'), 60),
    ('gauss_jordan', build(:'gauss_jordan', '{"n": 3, "m": 4}'), 60),
    ('matmul', build(:'matmul', '{"n": 17, "k": 17, "m": 17}'), 2),
    ('no lines', 'empty', 1),
    ('no inputs', E'x = 1 / 2\ny = -0\nz = true\nw = sin(1e22)\nv = -Infinity', 1),
    ('hostile names and texts', $text$
        "*/ #error x /*" = '"); abort(); //' when "a*/b??/" > 0
        "*/ #error x /*" = E'two\nlines ??/ %s \\' when "a*/b??/" < 0
        "ends with \" = select("корень" < 1, 'нет корней 7', "int")
        "main" = select("v" > 0, select("int" > 0, 'x\0', "run"), '??)')$text$
        || E'\n"turns\u202E" = ''turns\u202E''', 60);

-- jsonb has no negative zero, so atan2 is there to tell the sign.
INSERT INTO cases
SELECT 'every operation',
    string_agg(format(E'y(%s) = %s\nsign(%1$s) = atan2(%2$s, -1)', i,
        format(pattern, 'a', 'b', 'c')), E'\n')::determinant, 400
FROM operations
UNION ALL
SELECT 'every operation on constants',
    string_agg(format(E'y%s(%s) = %s\nsign%1$s(%2$s) = atan2(%3$s, -1)', i, j,
        format(pattern, a, b, 'c')), E'\n')::determinant, 20
FROM operations, (VALUES (1, '-1', '2'), (2, 'a', '2'), (3, '0', 'a'), (4, '0.7', '-0'),
    (5, 'a', '0.5'), (6, 'a', '-1'), (7, '0', 'abs(a)'), (8, '0', '(a < 1)')) AS operands (j, a, b)
UNION ALL
SELECT 'every operation in a loop',
    string_agg(format('y%s(%s) = ' || pattern, i, j, 'a' || j, 'b' || j, 'c'), E'\n')::determinant, 30
FROM operations, generate_series(1, 16) AS j
UNION ALL
SELECT 'texts in a loop',
    string_agg(format(E'y(%s) = select(a%1$s, b, ''t%1$s'') when c%1$s\ny(%1$s) = ''u''', j),
        E'\n')::determinant, 30
FROM generate_series(1, 20) AS j;

-- The ways to index that the cases use: a, A(1) and A(1,2).
CREATE FUNCTION base_of(name text) RETURNS text
    RETURN trim('"' FROM regexp_replace(name, '\([\d,]+\)$', ''));
CREATE FUNCTION indices_of(name text) RETURNS int[]
    RETURN coalesce(string_to_array(substring(name FROM '\(([\d,]+)\)$'), ',')::int[], '{}');

DO $$ BEGIN PERFORM setseed(0.5); END $$;

CREATE TABLE input_values AS
SELECT c.name AS case_name, r AS row_id, i.position, base_of(i.name) AS base,
    indices_of(i.name) AS indices,
    CASE
        WHEN c.name = 'jacobi' AND i.name ~ '(\d),\1' THEN 3 + 9 * random()
        WHEN c.name = 'jacobi' AND i.name = 'e' THEN 10 ^ (-9 * random())
        WHEN c.name IN ('jacobi', 'matmul') OR random() < 0.4 THEN 4 * random() - 2
        WHEN random() < 0.6 THEN floor(5 * random()) - 2
        ELSE ('{-0, Infinity, -Infinity, NaN, 1e308, 5e-324, 9007199254740991,
            -4294967299}'::float8[])[1 + floor(8 * random())]
    END AS value
FROM cases AS c, generate_series(1, row_count) AS r, inputs(q) AS i;
CREATE INDEX ON input_values (case_name, row_id);

CREATE FUNCTION input_lines(wanted text) RETURNS SETOF text
BEGIN ATOMIC
    SELECT concat_ws(' ', r, (SELECT string_agg(value::text, ' ' ORDER BY position)
        FROM input_values WHERE case_name = wanted AND row_id = r))
    FROM cases, generate_series(1, row_count) AS r WHERE name = wanted ORDER BY r;
END;

CREATE FUNCTION inputs_as_json(wanted text, r int) RETURNS jsonb
BEGIN ATOMIC
    WITH innermost AS (
        SELECT base, cardinality(indices) AS rank, min(position) AS position,
            jsonb_agg(value::text ORDER BY position) AS elements
        FROM input_values WHERE case_name = wanted AND row_id = r
        GROUP BY base, rank, indices[:cardinality(indices) - 1]
    ), arrays AS (
        SELECT base, rank, jsonb_agg(elements ORDER BY position) AS nested
        FROM innermost GROUP BY base, rank
    )
    SELECT coalesce(jsonb_object_agg(base, nested #> ('{0,0}'::text[])[:2 - rank]), '{}') FROM arrays;
END;

-- In the form that driver.c prints.
CREATE FUNCTION expected_lines(wanted text) RETURNS SETOF text
BEGIN ATOMIC
    WITH results AS MATERIALIZED (
        SELECT r, evaluate(q, inputs_as_json(wanted, r)) AS result
        FROM cases, generate_series(1, row_count) AS r WHERE name = wanted
    ), outputs AS MATERIALIZED (
        SELECT ordinality, base_of(output) || ARRAY(SELECT (unnest(indices_of(output)) - 1)::text) AS path
        FROM cases, terms(q) WITH ORDINALITY WHERE name = wanted
    )
    SELECT CASE
        WHEN item = 'null' THEN 'null'
        WHEN jsonb_typeof(item) = 'boolean' THEN encode(float8send(item::bool::int), 'hex')
        WHEN jsonb_typeof(item) = 'number' OR item #>> '{}' ~ '^-?Infinity$'
            THEN encode(float8send((item #>> '{}')::float8), 'hex')
        ELSE 'text ' || encode(convert_to(item #>> '{}', 'UTF8'), 'hex')
    END
    FROM results, outputs, LATERAL (SELECT result #> path) AS found (item)
    ORDER BY r, ordinality;
END;
