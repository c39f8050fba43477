\set ECHO none
\i ../../test/regress.psql
SET LOCAL client_min_messages = warning;
INSERT INTO algorithms (name, problem, program) VALUES
    ('matmul', 'product', :'matmul'), ('doubling', 'product', :'matmul_doubling'), ('dot', NULL, :'dot');
SELECT count(*) FROM study('matmul', '{"n": 2, "k": [2, 4, 8, 16], "m": 3}');
SELECT count(*) FROM study('doubling', '{"n": 2, "k": [4, 8, 16, 32], "m": 3}');
SELECT count(*) FROM study('dot', '{"n": 2}');

-- The heights are k and log2 k + 1: (3 - 4) + (4 - 8) + (5 - 16) = -16, at the same width.
SELECT * FROM compare('doubling', 'matmul');
SELECT * FROM compare('matmul', 'doubling');
SELECT * FROM compare('matmul', 'doubling', balanced => true);
SELECT * FROM compare('matmul', 'dot');
SELECT error_of($$SELECT compare('matmul', 'absent')$$);
SELECT problem, a, b, points, delta_d, delta_p, balanced_delta_d FROM comparisons ORDER BY a;
SELECT d, p, verdict('a', 'b', d, p) FROM generate_series(-1, 1) AS d, generate_series(-1, 1) AS p;

-- The aggregates skip a pair with a null, and give null for no pairs.
CREATE TABLE pairs (id int, a determinant, b determinant);
INSERT INTO pairs VALUES (1, NULL, 'x = a'), (2, 'x = a + b + c + d', 'x = (a + b) + (c + d)'),
    (3, 'x = a * b', NULL), (4, 'x = -(-(-a))', 'x = a');
SELECT delta_d(a, b), delta_p(a, b), delta_d(height(a), height(b)), delta_p(width(a), width(b)) FROM pairs;
SELECT delta_d(a, b), delta_p(height(a), height(b)) FROM pairs WHERE false;
SELECT id, delta_d(a, b) OVER (ORDER BY id) AS running,
       delta_p(a, b) OVER (ORDER BY id ROWS 1 PRECEDING) AS moving FROM pairs;
SELECT error_of('SELECT delta_d(9223372036854775807, -1)');

-- Workers that see no pair must not spoil the sum.
CREATE TABLE many WITH (parallel_workers = 2) AS SELECT pairs.* FROM pairs, generate_series(1, 2000);
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL max_parallel_workers_per_gather = 2;
EXPLAIN (COSTS OFF) SELECT delta_d(a, b), delta_p(a, b) FROM many;
SELECT delta_d(a, b), delta_p(a, b), delta_d(a, b) FILTER (WHERE id = 1) AS none FROM many;
ROLLBACK;
