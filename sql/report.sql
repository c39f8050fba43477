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

-- The nodes of a drawing, with the source line of each operation. Balancing keeps only a chain's end.
CREATE FUNCTION operations(drawing json, form text) RETURNS TABLE (level text, op text, line text, regrouped text)
LANGUAGE sql AS $$
    SELECT node ->> 'level', node ->> 'name', drawing -> 'lines' -> (node ->> 'line')::int ->> 'line', node ->> 'regrouped'
    FROM json_array_elements(drawing -> form -> 'nodes') node WHERE node -> 'operands' IS NOT NULL ORDER BY 1, 3, 2
$$;
SELECT form, o.* FROM unnest('{written, balanced}'::text[]) form, operations(drawing(
'double f(double a, double b, double c, double d) {
    double s = a + b;
    s += c;
    s += d;
    return sqrt(s);
}', '{}', NULL, NULL), form) o;

-- So it is when a guarded sum is first moved out of its selects.
SELECT op, line, count(*) FROM operations(drawing(
'double f(double a[4], double s) {
    for (int i = 0; i < 4; i++)
        if (a[i] > 0) s += a[i];
    return sqrt(s);
}', '{}', NULL, NULL), 'balanced') GROUP BY 1, 2 ORDER BY 2, 1;

-- Sizes are made small, but not so small that a line has nothing to do.
SELECT name, params, small_drawing(source, params::jsonb, NULL, NULL) -> 'params' AS drawn
FROM (VALUES ('dot', '{"n": 1000}'), ('dot', '{"n": 3}'), ('matmul', '{"n": 50, "k": 50, "m": 50}')) v (name, params)
JOIN library USING (name) ORDER BY name, v.params;
SELECT small_drawing('void f(int n, double *u) {
    for (int i = 0; i < n; i++) u[i] *= 2;
    for (int i = 3; i < n; i++) for (int j = 0; j < 20; j++) u[i] += u[0];
}', '{"n": 100}', NULL, NULL) -> 'params' AS params;
SELECT small_drawing('double f(double x) { for (;;) {} }', '{}', NULL, NULL) IS NULL AS has_none;
SELECT drawing(:'dot', '{"n": 1000}', NULL, NULL);

-- An algorithm without a program is drawn from what is stored.
UPDATE algorithms SET program = NULL WHERE name = 'b';
SELECT * FROM operations(report_drawing('b'), 'balanced');

-- Users' text cannot end the element that holds it.
UPDATE algorithms SET description = '</template><script>';
SELECT regexp_count(page, '</template>') AS ends, regexp_count(page, '<script') AS scripts
FROM report() AS page;
ROLLBACK;
