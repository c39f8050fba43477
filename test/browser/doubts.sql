-- Added to catalog.sql: a rival that is wrong, measures that follow no formula, and traces.
SET client_min_messages = warning;

INSERT INTO qdet.algorithms (name, problem, method, program) VALUES
    ('first term', 'scalar product', 'doubtful',
     'void f(int n, const double *A, const double *B, double *S) { *S = A[0] * B[0]; }'),
    ('erratic', NULL, 'doubtful', NULL),
    ('<b>run', 'scalar product', 'doubtful', NULL);
SELECT count(*) FROM qdet.study('first term', '{"n": [2, 3, 500]}');

INSERT INTO qdet.determinants (algorithm_id, params, determinant)
SELECT qdet.algorithm_id('erratic'), jsonb_build_object('n', n), 'y = x' || repeat(' + 1', height)
FROM unnest('{31, 4, 159, 26, 5, 358, 9, 79, 323, 8}'::int[]) WITH ORDINALITY AS h (height, n);

-- A program that cannot be compiled must not stop the report.
UPDATE qdet.algorithms SET program = 'double f(double x) { return x; }', entry = 'missing' WHERE name = 'erratic';

INSERT INTO qdet.traces (algorithm, params, height, width, work, balanced_height, finished, whole, levels, lines, loops)
SELECT '<b>run', jsonb_build_object('n', n), n, n, 2 * n, ceil(log(2, n)) + 1, true, n <= 500,
       jsonb_build_array(jsonb_build_object('first_level', 1, 'last_level', n, 'operations', 2 * n, 'width', n)),
       jsonb_build_array(jsonb_build_object('file', 'src/<i>dot.c', 'line', 4, 'operations', 2 * n,
                                            'critical_levels', n, 'source', 's += a[i] * b[i]; /* <u> */')),
       '[{"file": "src/<i>dot.c", "line": 3, "function": "dot", "share": 1, "verdict": "reduction"}]'
FROM unnest('{3, 500, 900}'::int[]) n;
