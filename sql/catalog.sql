\set ECHO none
\i ../../test/regress.psql
-- The nine methods of the paper's server application.
-- 1. Record an algorithm.
INSERT INTO algorithms (name, problem, program) VALUES ('dot', 'scalar product', :'dot');
INSERT INTO algorithms (name, problem) VALUES ('imported', 'scalar product');
-- 2. Update it.
UPDATE algorithms SET description = 'a plain loop', method = 'by definition' WHERE name = 'dot';
-- 6. Load determinants, which are measured on the way in.
INSERT INTO determinants (algorithm_id, params, determinant) VALUES
    (algorithm_id('dot'), '{"n": 4}', build(:'dot', '{"n": 4}')),
    (algorithm_id('imported'), '{"n": "4"}', 'S = (A(1) * B(1) + A(2) * B(2)) + (A(3) * B(3) + A(4) * B(4))'),
    (algorithm_id('imported'), '{"n": 1.0, "iterations": 5}', 'S= ;{"op":"*","fO":"A(1)","sO":"B(1)"}');
-- 3. List the algorithms.
SELECT name, description, problem, method, determinants FROM algorithm_summary ORDER BY name;
-- 4. Compare two.
SELECT * FROM compare('imported', 'dot');
-- 7. List the determinants.
SELECT * FROM resources ORDER BY algorithm, params;
SELECT algorithm, parameter, value, height FROM resource_parameters ORDER BY 1, 2, 3;
-- 8. Download one.
SELECT to_qsystem(determinant) FROM determinants WHERE iterations = 5;
-- 9. Remove one.
DELETE FROM determinants WHERE iterations = 5;
SELECT algorithm, params FROM resources ORDER BY 1;
-- 5. Remove an algorithm with its determinants.
DELETE FROM algorithms WHERE name = 'imported';
SELECT count(*) FROM determinants;

-- The derived columns cannot be forged, and follow the determinant and the params.
INSERT INTO determinants (algorithm_id, determinant, height, balanced_work, iterations)
VALUES (algorithm_id('dot'), 'x = a + b', 99, 99, 99) RETURNING params, height, balanced_work, iterations;
UPDATE determinants SET height = 99, width = NULL, expanded_width = -1, iterations = 99
WHERE params = '{}' RETURNING height, width, expanded_width, iterations;
UPDATE determinants SET determinant = 'x = a + b + c + d', params = '{"iterations": "2"}', height = 99
WHERE params = '{}' RETURNING params, height, balanced_height, iterations;

SELECT left(error_of(format('INSERT INTO determinants (algorithm_id, params, determinant) VALUES (%s, %L, %L)',
                            algorithm_id('dot'), params, q)), 5) AS sqlstate
FROM (VALUES ('{"n": "4.0"}', 'x = 1'), ('[]', 'x = 1'), ('{"iterations": "many"}', 'x = 1'),
             (NULL, 'x = 1'), ('{}', NULL)) AS bad (params, q);
SELECT error_of($$SELECT algorithm_id('Dot')$$);

-- Only a change to what builds them deletes the determinants, and never in silence.
UPDATE algorithms SET program = :'dot', description = 'the same program';
SELECT count(*) FROM determinants;
UPDATE algorithms SET program = :'matmul';
SELECT count(*) FROM study('dot', '{"n": 1, "k": 1, "m": 1}');
UPDATE algorithms SET branches = 'merge';
SELECT count(*) FROM study('dot', '{"n": 1, "k": 1, "m": 1}');
UPDATE algorithms SET program = NULL;
SELECT count(*) FROM determinants;

-- The trigger on tables that it was not made for.
CREATE TABLE other (determinant text);
CREATE TRIGGER wrong_table BEFORE INSERT ON other FOR EACH ROW EXECUTE FUNCTION measure_row();
CREATE TRIGGER wrong_time AFTER DELETE ON other EXECUTE FUNCTION measure_row();
SELECT error_of($$INSERT INTO other VALUES ('x = 1')$$), error_of('DELETE FROM other');
ROLLBACK;
