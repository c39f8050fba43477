\set VERBOSITY terse
\pset format unaligned
\pset tuples_only on
SET search_path = '';

-- Arrays; a vector is one column; every bit comes back.
SELECT qdet.store_matrix('A', '{{1,2,3},{4,5,6}}'), qdet.store_matrix('v', '{0.1,-0,NaN,-Infinity,5e-324}');
SELECT qdet.matrix_array('A'), qdet.matrix_array('v');
SELECT qdet.export_matrix('A');
SELECT qdet.import_matrix('w', qdet.export_matrix('v'));
SELECT qdet.matrix_array('w');
SELECT "row", "column", value FROM qdet.matrix_entries WHERE matrix = 'A' AND value > 4;

-- A name is replaced by a good matrix, and kept from a bad one.
SELECT qdet.store_matrix('A', '{{7}}');
SELECT qdet.store_matrix('A', '{}');
SELECT qdet.store_matrix('A', '{{{1}}}');
SELECT qdet.store_matrix('A', '{1,NULL}');
SELECT qdet.store_matrix('A', NULL);
SELECT qdet.store_matrix('', '{1}');
SELECT qdet.import_matrix('A', E'%%MatrixMarket matrix array real general\n1 1\n1,5');
SELECT qdet.matrix_array('A');
SELECT qdet.drop_matrix('A');
SELECT qdet.drop_matrix('A');
SELECT qdet.matrix_array('A');

-- Queries: in any order, repeats added, dense when full.
SELECT qdet.matrix_from_query('Q', 'VALUES (3, 1, 5), (1, 2, 1), (1, 2, 0.5);');
SELECT qdet.export_matrix('Q');
SELECT qdet.matrix_from_query('Q', 'VALUES (2, 1, 5) -- one entry', 3, 2, sparse => false);
SELECT qdet.matrix_array('Q');
SELECT qdet.matrix_from_query('Q', $$SELECT "column", "row", value FROM qdet.matrix_entries WHERE matrix = 'Q'$$);
SELECT qdet.matrix_array('Q'), sparse FROM qdet.matrices WHERE name = 'Q';
SELECT qdet.matrix_from_query('Q', 'SELECT 1, 1, 1 WHERE false', 1, 2);
SELECT qdet.matrix_array('Q');
SELECT qdet.matrix_from_query('Q', 'SELECT 1, 1, 1 WHERE false');
SELECT qdet.matrix_from_query('Q', 'VALUES (0, 1, 1)');
SELECT qdet.matrix_from_query('Q', 'VALUES (1, 3, 1)', 2, 2);
SELECT qdet.matrix_from_query('Q', 'VALUES (1, 1, NULL)');
SELECT qdet.matrix_from_query('Q', 'SELECT 1, 1');

-- Random matrices, over many blocks.
SELECT qdet.random_matrix('D', 400, 300), qdet.random_matrix('same', 400, 300),
       qdet.random_matrix('other', 400, 300, seed => 1), qdet.random_matrix('S', 3000, 3000, 0.01),
       qdet.random_matrix('dominant', 500, 500, 0.02, dominant => true);
SELECT qdet.matrix_array('D') = qdet.matrix_array('same'), qdet.matrix_array('D') = qdet.matrix_array('other');
SELECT name, sparse, m.entries, count(*) > 1 FROM qdet.matrices m JOIN qdet.matrix_blocks ON matrix_id = id
WHERE name IN ('D', 'S') GROUP BY 1, 2, 3 ORDER BY 1;
SELECT count(DISTINCT "row"), min("column"), max("column"), abs(avg("column") - 1500.5) < 15,
       abs(avg(value)) < 0.01, max(abs(value)) < 1 FROM qdet.matrix_entries WHERE matrix = 'S';
SELECT count(*) FROM (SELECT FROM qdet.matrix_entries WHERE matrix = 'dominant' GROUP BY "row"
                      HAVING sum(CASE WHEN "row" = "column" THEN value ELSE -abs(value) END) > 0) dominated;
SELECT qdet.matrix_from_query('copy', $$SELECT "row", "column", value FROM qdet.matrix_entries WHERE matrix = 'S'$$);
SELECT qdet.export_matrix('copy') = qdet.export_matrix('S');

-- Limits are refused before any work.
SELECT qdet.random_matrix('big', 0, 5);
SELECT qdet.random_matrix('big', 5, 5, 30);
SELECT qdet.random_matrix('big', 3000000000, 1);
SELECT qdet.random_matrix('big', 1, 20000000);
SELECT qdet.random_matrix('big', 1000000, 1000000);
SELECT qdet.random_matrix('wide', 100, 2000000000, 1e-9);
SELECT qdet.matrix_array('wide');

-- Drafts.
SELECT qdet.draft_matrix(1, 1, false) > 0;
SELECT qdet.publish_matrix(qdet.draft_matrix(1, 1, false), 'empty');
INSERT INTO qdet.matrix_upload VALUES (0, 'junk');

-- Roles.
CREATE ROLE regress_ann;
CREATE ROLE regress_bob;
CREATE ROLE regress_worker;
CREATE ROLE regress_reader;
SELECT qdet.grant_editor('regress_ann'), qdet.grant_editor('regress_bob'), qdet.grant_executor('regress_worker');
SET ROLE regress_ann;
SELECT qdet.store_matrix('mine', '{1}'), qdet.store_matrix('secret', '{2}'), qdet.is_executor();
SET ROLE regress_bob;
SELECT qdet.store_matrix('mine', '{3}');
SELECT matrix, value, (SELECT count(*) FROM qdet.matrix_blocks) FROM qdet.matrix_entries;
SELECT qdet.matrix_array('secret');
DELETE FROM qdet.matrices WHERE owner = 'regress_ann' RETURNING name;
UPDATE qdet.matrices SET owner = 'regress_ann', name = 'forged';
UPDATE qdet.matrices SET name = NULL;
UPDATE qdet.matrices SET rows = 2;
UPDATE qdet.matrices SET name = 'renamed' RETURNING name;
SELECT qdet.grant_executor('regress_bob');
SET ROLE regress_reader;
SELECT count(*) FROM qdet.matrix_entries;
SELECT qdet.store_matrix('mine', '{4}');
SET ROLE regress_worker;
SELECT owner, matrix, value FROM qdet.matrix_entries WHERE owner LIKE 'regress%' ORDER BY 3;
SELECT qdet.store_matrix('mine', '{5}');
DELETE FROM qdet.matrices;
\set VERBOSITY sqlstate
INSERT INTO qdet.matrix_upload SELECT matrix_id, block FROM qdet.matrix_blocks LIMIT 1;
\set VERBOSITY terse
RESET ROLE;

-- Revoking one part leaves the other whole.
SELECT qdet.grant_executor('regress_ann'), qdet.revoke_executor('regress_ann'), qdet.revoke_editor('regress_bob');
SET ROLE regress_ann;
SELECT qdet.store_matrix('mine', '{6}'), qdet.is_executor();
SET ROLE regress_bob;
SELECT qdet.store_matrix('mine', '{7}');
RESET ROLE;
SELECT qdet.revoke_editor('regress_ann'), qdet.revoke_executor('regress_worker');
DROP ROLE regress_ann, regress_bob, regress_worker, regress_reader;

DELETE FROM qdet.matrix_blocks WHERE matrix_id = qdet.matrix_id('D') AND first_row > 0;
SELECT qdet.matrix_array('D');
DELETE FROM qdet.matrices;
SELECT count(*) FROM qdet.matrix_blocks;
