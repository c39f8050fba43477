\set ECHO none
\i ../../test/regress.psql
SELECT :'dot'::program::text = :'dot' AS kept_as_given;
SELECT build(:'dot', '{"n": 3}');
SELECT build(:'quadratic');
SELECT build(:'dot', '{"n": "3"}') = build(:'dot', '{"n": 3.0}') AS same,
       build(NULL) AS no_program, build(:'dot', NULL) AS no_params,
       canonical_params('{"n": "8", "m": 8.0, "k": [1.0, "2"]}');

-- Numbers are computed and identities dropped, and nothing else.
SELECT build(chart('in a', 'x = (0 + a * 1 - 0) / 1 + 2 * 3; y = a * 0; z = 0 - a', 'out x, y, z, w'));

-- Splitting goes true edge first, with the opposite comparison on the false edge.
SELECT chart('in a, b', 'if a < b ? 3 : 4', 'x = a; y = 1 -> 5', 'x = b; y = a', 'out x, y') AS least \gset
SELECT build(:'least') AS split;
SELECT build(:'least', branches => 'merge') AS merged;

-- An index that differs keeps the arms apart, and empout = 0 cancels a path.
SELECT build(chart('in A[2]', 'k = 1', 'if A(1) < 0 ? 4 : 5', 'k = 2', 'x = A(k)', 'out x'),
             branches => 'merge');
SELECT build(chart('in a', 'if a = 0 ? 3 : 4', 'empout = 0', 'x = 1 / a', 'out x'));

-- With 'select' that index merges too, and picks among the elements to read and to write.
SELECT build(chart('in A[2]', 'k = 1', 'if A(1) < 0 ? 4 : 5', 'k = 2', 'x = A(k); B(k) = 7',
                   'out x, B[2]'), branches => 'select');

-- The else of i < j learns nothing from the same test inside its then: i is 1 there at j = 1.
SELECT evaluate(build(chart('in a, b, A[3]', 'i = 1; j = 1', 'if a > 0 ? 4 : 5', 'i = 3',
                            'if b > 0 ? 6 : 7', 'j = 3', 'if i < j ? 8 : 10', 'if i < j ? 9 : 11',
                            'x = 0 -> 11', 'x = A(i)', 'out x'), branches => 'select'),
                '{"a": 0, "b": 0, "A": [10, 20, 30]}');

-- A notice names its place, and a statement gives it once, whatever the sizes.
SELECT chart('in A[n]', 'i = 1', 'if i <= n ? 4 : 7', 'if A(i) > 0 ? 5 : 6', 'x = x + A(i)',
             'i = i + 1 -> 3', 'out x') AS positives \gset
SELECT n, pairs FROM generate_series(6, 9) AS n,
     measure(build(:'positives', jsonb_build_object('n', n)));
SELECT pairs FROM measure(build(:'positives', '{"n": 8}'));

-- "Go on" adds nothing to a guard, and running out of iterations writes no line.
SELECT build(chart('in a, e, iterations', 'it = 1', 'if it <= iterations ? 4 : 7', 'a = a / 2',
                   'if a < e ? 7 : 6', 'it = it + 1 -> 3', 'out a'), '{"iterations": 3}');

-- It stays where the value at a stop may be undefined, though a later test would have shown that.
SELECT evaluate(build(chart('in a, b, c, iterations', 'it = 1', 'if it <= iterations ? 4 : 10',
                            'x = 1 / a', 'if b > 0 ? 10 : 6', 'if x > 9 ? 10 : 7', 'x = 5',
                            'if c > 0 ? 10 : 9', 'it = it + 1 -> 3', 'out x'), '{"iterations": 1}'),
                '{"a": 0, "b": 1, "c": 1}');

-- A test of two quotients proves both defined where it needs both, and not where one will do.
SELECT build(chart('in a, b, iterations', 'it = 1', 'if it <= iterations ? 4 : 7',
                   'x = it / a; y = it / b', format('if x > 1 %s y > 1 ? 7 : 6', op),
                   'it = it + 1 -> 3', 'out y'), '{"iterations": 2}')
FROM unnest('{&, |}'::text[]) AS op;

-- A flowchart as people type it.
SELECT build(E'\uFEFF// сумма\r{"edges": [{"to": "б", "from": 1}, {"From": "б", "To": 3.0, "Type": "2"},\r\n'
    '{"From": 3, "To": 4}, {"From": 4, "To": 5},], /* any order */ "Title": "x", "VERTICES": ['
    '{"id": 5, "type": "end"}, {"Id": "4", "Type": 5, "Content": "итог", "x": 10},'
    '{"Id": 3, "Type": "2", "Content": "итог := A[1] × A[n + 1] − 1e-6;"},'
    '{"Id": "б", "Type": 4, "Content": "A[n+1]"}, {"Id": 1, "Type": 0},]}', '{"n": 2}');

-- Bad JSON and bad connections.
SELECT error_of(format('SELECT %L::program', bad)) FROM unnest(ARRAY[
    E'{"Vertices": [\n  {"Id": 1 "Type": 0}]}', '{"Vertices": []}', '{"Vertices": [], "Edges": []}',
    replace(:'dot', '"Id": 3,', '"Id": 2,'), replace(:'dot', '"Id": 3,', ''),
    replace(:'dot', '"Id": 3, "Type": 4', '"Id": 3, "Type": 9'),
    replace(:'dot', ', "Content": "i=1"', ''), replace(:'dot', '"To": 10', '"To": 11'),
    replace(:'dot', '"To": 9, "Type": 0', '"To": 9, "Type": 1'),
    replace(:'dot', '"To": 9, "Type": 0', '"To": 9, "Type": 2'),
    replace(:'dot', '{"From": 5, "To": 9, "Type": 0},', ''),
    replace(:'dot', '{"From": 6, "To": 7, "Type": 2},', ''),
    replace(:'dot', '"From": 6', '"From": 7'), replace(:'dot', '"From": 6', '"From": 10'),
    replace(:'dot', '"Id": 4, "Type": 2', '"Id": 4, "Type": 0'), chart('in a'),
    '{' || repeat(' ', 9000000)
]) AS bad;

-- Bad blocks.
SELECT error_of(format('SELECT build(%L)', chart('in a, A[2]', bad, 'out x'))) FROM unnest(ARRAY[
    'x = a +', 'x + 1', 'x = 0,5', 'x = f(a)', 'x = A(1, 1)', 'x = A', 'x = y', 'T(1) = 1; x = T(2)',
    'x = A(3)', 'x = A(1.5)', 'x = A(a)', 't = ''text''; x = t + 1', 'if 1 / 0 > 1 ? 3 : 3',
    'if a > 0, a < 1 ? 3 : 3', 'in B[0]', 'in 7'
]) AS bad;

-- Bad arguments.
SELECT error_of(format('SELECT build(%L, %s)', :'jacobi', bad)) FROM unnest(ARRAY[
    $$'{"n": 2}'$$, $$'{"n": 2, "iterations": 1, "N": 2}'$$, $$'{"n": 2.5, "iterations": 1}'$$,
    $$'{"n": null, "iterations": 1}'$$, $$'{"n": 2, "iterations": 0}'$$,
    $$'{"n": 100000, "iterations": 1}'$$, $$'[2]'$$, $$'{"n": 2, "iterations": 1}', 'both'$$,
    $$'{"n": 2, "iterations": 1}', entry => 'main'$$
]) AS bad;
SELECT error_of(format('SELECT build(%L, %L)', :'dot', repeat('{"n": ', 101) || '1' || repeat('}', 101)));

-- Each limit lets through what just fits, and names its setting.
SET LOCAL qdet.max_operations = 7;
SELECT work(build(:'dot', '{"n": 4}')), error_of(format($$SELECT build(%L, '{"n": 5}')$$, :'dot'));
SELECT error_of(format('SELECT build(%L)', chart('out X[8]')));
SELECT error_of(format('SELECT build(%L)', chart('in a', 'if a > 0 ? 3 : 3', 'out X[4]')));
RESET qdet.max_operations;
SET LOCAL qdet.max_paths = 3;
SELECT pairs FROM measure(build(:'quadratic'));
SELECT error_of(format('SELECT build(%L)', chart('in a', 'a = a / 2', 'if a > 1 ? 2 : 4', 'out a')));
SET LOCAL qdet.max_paths = 2;
SELECT error_of(format('SELECT build(%L)', :'quadratic'));
RESET qdet.max_paths;
SET LOCAL qdet.max_steps = 1000;
SELECT error_of(format('SELECT build(%L)', chart('x = 1', 'if x > 0 ? 2 : 3', 'out x')));
RESET qdet.max_steps;
SET LOCAL qdet.max_memory = '1MB';
SELECT work(build(:'dot', '{"n": 4}')), error_of(format($$SELECT build(%L, '{"n": 100000}')$$, :'dot'));
CREATE ROLE regress_qdet_reader;
SET LOCAL ROLE regress_qdet_reader;
SELECT error_of($$SET qdet.max_memory = '1TB'$$);
ROLLBACK;
