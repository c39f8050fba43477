\set ECHO none
\i ../../test/regress.psql
SET LOCAL client_min_messages = warning;
CREATE ROLE regress_qdet_reader;
CREATE ROLE "regress_qdet ""Editor""";
INSERT INTO algorithms (name, program) VALUES ('one', :'dot'), ('two', :'dot');
SELECT count(*) FROM algorithms, study(name, '{"n": 2}');

CREATE VIEW attempts AS
SELECT statement, left(error_of(statement), 8) AS outcome FROM unnest(ARRAY[
    $$INSERT INTO algorithms (name) VALUES ('three')$$,
    $$UPDATE algorithms SET description = 'mine'$$,
    $$SELECT study('one', '{"n": 3}')$$,
    $$DELETE FROM determinants WHERE params = '{"n": 3}'$$,
    $$DELETE FROM algorithms WHERE name = 'three'$$,
    $$TRUNCATE determinants$$,
    $$SELECT grant_editor('regress_qdet_reader')$$
]) AS statement;
GRANT SELECT ON attempts TO PUBLIC;

-- A role with no grants reads everything, and writes nothing.
SET LOCAL ROLE regress_qdet_reader;
SELECT (SELECT count(*) FROM algorithm_summary) AS algorithms, (SELECT count(*) FROM resources) AS resources,
       (SELECT count(*) FROM resource_parameters) AS parameters, (SELECT count(*) FROM comparisons) AS comparisons;
SELECT points, height(build(program, '{"n": 5}')) FROM compare('one', 'two'), algorithms WHERE name = 'one';
SELECT params AS already_stored FROM study('one', '{"n": 2}');
SELECT * FROM attempts;
RESET ROLE;

SELECT grant_editor('regress_qdet "Editor"');
SET LOCAL ROLE "regress_qdet ""Editor""";
SELECT * FROM attempts;
RESET ROLE;

SELECT revoke_editor('regress_qdet "Editor"');
SET LOCAL ROLE "regress_qdet ""Editor""";
SELECT * FROM attempts;
RESET ROLE;
SELECT error_of($$SELECT grant_editor('regress_qdet_absent')$$);
ROLLBACK;
