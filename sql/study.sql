\set ECHO none
\i ../../test/regress.psql
-- A slow machine would report progress.
SET LOCAL client_min_messages = warning;
INSERT INTO algorithms (name, program)
VALUES ('dot', :'dot'), ('jacobi', :'jacobi'), ('quadratic', :'quadratic'), ('imported', NULL);

SELECT * FROM study('dot', '{"n": [4, 2, "4", 2.0]}');
SELECT params, iterations, pairs FROM study('jacobi', '{"n": [2, 3], "iterations": [1, 2]}');
SELECT params, terms, pairs FROM study('quadratic');

-- Only an array at the top of a grid is a list of choices.
SELECT unnest(grid_points('{"A": {"n": 2, "start": [0, 1]}, "f": ["square", null], "p": [[1, 2]]}'));

-- What is stored is not built again.
UPDATE determinants SET determinant = 'kept = 1' WHERE params = '{"n": 2}';
SELECT params, work FROM study('dot', '{"n": [2, 3]}');

UPDATE algorithms SET branches = 'merge' WHERE name = 'quadratic';
SELECT params, terms, pairs FROM study('quadratic');

SELECT error_of(format('SELECT study(%L, %L)', algorithm, grid)) FROM (VALUES
    ('absent', '{}'), ('imported', '{"n": 1}'), ('dot', '[1]'), ('dot', '{"n": []}'),
    ('dot', '{"n": [5, "six"]}'),
    ('dot', (SELECT jsonb_build_object('n', jsonb_agg(i), 'm', jsonb_agg(i))::text
             FROM generate_series(1, 400) AS i))
) AS bad (algorithm, grid);
SELECT name, determinants FROM algorithm_summary ORDER BY name;
ROLLBACK;
