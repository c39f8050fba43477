\set ECHO none
\i ../../test/regress.psql
INSERT INTO algorithms (name, problem, program)
VALUES ('built', 'dot', :'dot'), ('whole', 'dot', NULL), ('gaps', 'dot', NULL), ('ranks', 'dot', NULL);
SELECT count(*) FROM study('built', '{"n": [2, 4]}');

-- A dot product of n has height n, width n and work 2n - 1.
CREATE PROCEDURE store(name text, n bigint, finished bool, whole bool, rank int = 0, ranks int = 1)
BEGIN ATOMIC
    INSERT INTO traces (algorithm, params, rank, ranks, height, width, work, finished, whole)
    VALUES (name, jsonb_build_object('n', n::text), rank, ranks, n, n, 2 * n - 1, finished, whole);
END;
CALL store('built', 8, true, true);
CALL store('whole', 2, true, true);
CALL store('whole', 5000000000, true, true);
CALL store('whole', 4, true, false);
CALL store('gaps', 2, true, false);
CALL store('gaps', 4, false, false);
CALL store('ranks', 2, true, true, 0, 2);
CALL store('ranks', 2, true, true, 1, 2);
CALL store('ranks', 4, true, true, 1, 2);

-- Each algorithm has one basis, and says what that leaves out.
SELECT label, basis, params, height, width, work FROM measurements ORDER BY algorithm_id, params;
SELECT label(name), mention_traces(name) FROM algorithms ORDER BY id;

-- The aggregates work in 64 bits.
SELECT delta_d(height, 0), delta_p(width, 0) FROM measurements WHERE algorithm = 'whole';

SELECT metric, p.* FROM unnest('{work, terms}'::text[]) metric, points('whole', metric) p;

SELECT note FROM fit('whole', 'balanced_width')
UNION ALL SELECT note FROM formulas('whole') WHERE metric = 'balanced_width';

UPDATE traces SET
    levels = '[{"first_level": 1, "last_level": 4294967297, "operations": 9000000000, "width": 5000000000}]',
    functions = '[{"function": "dot", "file": "dot.c", "operations": 9999999999, "critical_levels": 2500000000}]',
    lines = '[{"file": "dot.c", "line": 4, "function": "dot", "operations": 9999999999, "critical_levels": 2500000000}]',
    loops = '[{"file": "dot.c", "line": 3, "iterations": 5000000000, "verdict": "reduction", "more": []}]'
WHERE params = '{"n": 5000000000}';
SELECT * FROM trace_levels;
SELECT * FROM trace_functions;
SELECT * FROM trace_lines;
SELECT * FROM trace_loops;
SELECT substring(plot_trace('whole') FROM 'Traced[^<]*') AS title;
SELECT substring(plot_trace('gaps', '{"n": "4"}') FROM 'Traced[^<]*') AS title;

-- What would break a view, or has no algorithm, is refused.
SELECT left(error_of(statement), 70) AS refused FROM unnest(ARRAY[
    $$UPDATE traces SET loops = '{}'$$,
    $$UPDATE traces SET lines = '[{"line": "four"}]'$$,
    $$UPDATE traces SET work = 9223372036854775807 WHERE algorithm = 'ranks'$$,
    $$UPDATE traces SET params = '[]'$$,
    $$SELECT plot_trace('whole', '{"n": 3}')$$,
    $$SELECT plot_levels('{2, 1, 1, 2, 1}', true)$$,
    $$CALL store('whole', 3, false, true)$$,
    $$CALL store('absent', 3, true, true)$$
]) AS statement;

-- Traces follow their algorithm.
UPDATE algorithms SET name = 'renamed' WHERE name = 'whole';
DELETE FROM algorithms WHERE name = 'gaps';
SELECT algorithm, count(*) FROM traces GROUP BY algorithm ORDER BY algorithm;
SET LOCAL client_min_messages = warning;
TRUNCATE algorithms CASCADE;
SELECT count(*) FROM traces;
ROLLBACK;
