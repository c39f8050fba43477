\set ECHO none
\i ../../test/regress.psql
-- test/system/report.sh opens the page in a browser.
INSERT INTO algorithms (name, program) VALUES ('a', :'dot'), ('b', :'dot');
SELECT count(*) FROM study('a', '{"n": [2, 3, 50]}');
SELECT count(*) FROM study('b', '{"n": 4}');
CREATE VIEW texts AS
SELECT d.id, name, params, octet_length(determinant::text) AS bytes
FROM determinants d JOIN algorithms a ON a.id = algorithm_id;
SELECT name, params, bytes FROM texts WHERE bytes < 100 ORDER BY id;

-- Each algorithm's smallest determinant gets in before any one's second.
SELECT max_each, max_total,
       ARRAY(SELECT name || (params ->> 'n') FROM report_downloads(max_each, max_total)
             JOIN texts USING (id) ORDER BY id) AS carried
FROM (VALUES (10000, 10000), (50, 10000), (10000, 100), (0, 0)) AS limits (max_each, max_total);

-- Users' text cannot end the element that holds it.
UPDATE algorithms SET description = '</template><script>';
SELECT regexp_count(page, '</template>') AS ends, regexp_count(page, '<script') AS scripts
FROM report() AS page;
ROLLBACK;
