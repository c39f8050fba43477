\set ECHO none
\i ../../test/regress.psql
\set q 'x = (a + b) * (a + b) - A(10) when A(2) > 0\nx = \'none\'\nY(1) = -B(1,2) + 2.5'
SELECT * FROM profile(:'q');
SELECT * FROM plan(:'q');
SELECT * FROM critical_path(:'q');
SELECT * FROM terms(:'q');
SELECT * FROM inputs(:'q');

-- With no operations, or no lines, there are no rows.
SELECT (SELECT count(*) FROM profile(q)) AS profile, (SELECT count(*) FROM plan(q)) AS plan,
       (SELECT count(*) FROM critical_path(q)) AS path, (SELECT count(*) FROM terms(q)) AS terms,
       (SELECT count(*) FROM inputs(q)) AS inputs
FROM unnest('{x = a, empty}'::determinant[]) AS q;

-- The rows agree with the measures, and each operand stands on an earlier level.
CREATE TABLE sample AS SELECT build(:'jacobi', '{"n": 4, "iterations": 3}') AS q;
SELECT sum(operations) = work(q) AS work, max(operations) = width(q) AS width,
       max(level) = height(q) AS height, max(expanded) = expanded_width(q) AS expanded,
       (SELECT count(*) FROM critical_path(q)) = height(q) AS path
FROM sample, profile(q) GROUP BY q;
WITH step AS (SELECT p.* FROM sample, plan(q) p)
SELECT bool_and(level = 1 + (SELECT coalesce(max(o.level), 0) FROM step o
                             WHERE '@' || o.id = ANY (step.operands))) AS levels
FROM step;
ROLLBACK;
