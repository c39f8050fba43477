\set ECHO none
\i ../../test/regress.psql
CREATE ROLE regress_ann;
CREATE ROLE regress_bob;
CREATE ROLE regress_class ROLE regress_bob;
CREATE ROLE regress_editor;
CREATE ROLE regress_visitor;
SELECT grant_author('regress_ann'), grant_author('regress_class'), grant_editor('regress_editor');
INSERT INTO algorithms (name, program) VALUES ('given', :'dot');

-- An author adds, studies and changes.
SET ROLE regress_ann;
INSERT INTO algorithms (name, program) VALUES ('anns', :'dot');
SELECT height FROM study('anns', '{"n": [2, 3]}');
INSERT INTO traces (algorithm, height, width, work, finished, whole) VALUES ('anns', 1, 1, 1, true, true);
UPDATE algorithms SET description = 'mine' WHERE name = 'anns';
DELETE FROM determinants WHERE params = '{"n": 3}';

-- One who is an author through a group owns in its own name, and touches nothing else.
SET ROLE regress_bob;
INSERT INTO algorithms (name) VALUES ('bobs');
INSERT INTO determinants (algorithm_id, determinant) VALUES (algorithm_id('bobs'), 'y = x + 1');
SELECT name, author, may_change(id) FROM algorithms LEFT JOIN algorithm_authors ON algorithm_id = id ORDER BY id;
SELECT split_part(error_of(statement), E'\n', 1) FROM unnest(ARRAY[
    $$UPDATE algorithms SET description = 'no' WHERE name = 'anns'$$,
    $$DELETE FROM algorithms WHERE name = 'given'$$,
    $$INSERT INTO algorithms (name) VALUES ('anns') ON CONFLICT (name) DO UPDATE SET program = NULL$$,
    $$SELECT study('anns', '{"n": 5}')$$,
    $$UPDATE determinants SET determinant = 'y = x' WHERE algorithm_id = algorithm_id('anns')$$,
    $$UPDATE determinants SET algorithm_id = algorithm_id('given') WHERE algorithm_id = algorithm_id('bobs')$$,
    $$UPDATE determinants SET algorithm_id = algorithm_id('bobs') WHERE algorithm_id = algorithm_id('anns')$$,
    $$DELETE FROM determinants$$,
    $$UPDATE traces SET algorithm = 'bobs'$$,
    $$DELETE FROM traces$$,
    $$INSERT INTO traces (algorithm, height, width, work, finished, whole) VALUES ('given', 1, 1, 1, true, true)$$,
    $$INSERT INTO algorithms (id, name) VALUES (1000, 'ahead')$$,
    $$UPDATE algorithm_authors SET author = 'regress_bob'$$,
    $$TRUNCATE algorithms CASCADE$$,
    $$SELECT store_matrix('a', '{1}')$$,
    $$SELECT grant_author('regress_visitor')$$]) statement;

-- A new trace locks its algorithm's name, even if its author poses as a restore.
SAVEPOINT posing;
SET LOCAL check_function_bodies = off;
INSERT INTO algorithms (name) VALUES ('fleeting');
INSERT INTO traces (algorithm, height, width, work, finished, whole) VALUES ('fleeting', 1, 1, 1, true, true);
SELECT xmax <> 0 AS is_locked FROM algorithms WHERE name = 'fleeting';
ROLLBACK TO posing;

-- Renaming and deleting one's own carry the rest along.
SET ROLE regress_ann;
UPDATE algorithms SET name = 'renamed' WHERE name = 'anns';
SELECT algorithm FROM traces;
DELETE FROM algorithms WHERE name = 'renamed';
SELECT (SELECT count(*) FROM determinants) AS determinants, (SELECT count(*) FROM traces) AS traces,
       (SELECT count(*) FROM algorithm_authors) AS authors;

SET ROLE regress_visitor;
SELECT may_add(), may_change(algorithm_id('bobs'));

-- An editor changes all, and an algorithm keeps its author.
SET ROLE regress_editor;
UPDATE algorithms SET id = -id, description = 'marked';
SELECT name, author, may_change(id) FROM algorithms LEFT JOIN algorithm_authors ON algorithm_id = id ORDER BY name;

-- A role that is both keeps either part when it loses the other.
RESET ROLE;
CREATE VIEW rights AS SELECT may_add(), may_change(algorithm_id('given')) AS may_change_all,
    has_table_privilege('determinants', 'DELETE') AS may_delete;
GRANT SELECT ON rights TO PUBLIC;
SELECT grant_editor('regress_ann'), revoke_author('regress_ann');
SET ROLE regress_ann;
TABLE rights;
RESET ROLE;
SELECT grant_author('regress_ann'), revoke_editor('regress_ann');
SET ROLE regress_ann;
TABLE rights;
RESET ROLE;
SELECT revoke_author('regress_ann');
DROP ROLE regress_ann;

TRUNCATE algorithms CASCADE;
SELECT count(*) FROM algorithm_authors;

-- Any role may lower its limit of memory, and none can raise it that way.
SET qdet.max_memory = '2MB';
SET ROLE regress_visitor;
SET qdet.session_max_memory = '1MB';
SELECT error_of(format('SELECT build(%L, ''{"n": 100000}'')', :'dot'));
SET qdet.session_max_memory = '1GB';
SELECT error_of(format('SELECT build(%L, ''{"n": 100000}'')', :'dot'));
