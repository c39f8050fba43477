\set ECHO none
\i ../../test/regress.psql
-- A sum of this many terms is one less high as written, and its logarithm when balanced. All but the
-- first are tiny, so that the rivals agree.
CREATE FUNCTION store(algorithm text, n int, terms int) RETURNS void LANGUAGE sql AS $$
    INSERT INTO determinants (algorithm_id, params, determinant)
    SELECT algorithm_id(algorithm), jsonb_build_object('n', n),
           'x = a + ' || string_agg(format('%se-20', i), ' + ') FROM generate_series(2, terms) AS i
$$;
INSERT INTO algorithms (name, problem, method) VALUES
    ('a1', 'p', 'a'), ('a2', 'p', 'a'), ('b', 'p', 'b'), ('apart', 'p', 'c'), ('unstudied', 'p', 'b'),
    ('x', 'disjoint', NULL), ('y', 'disjoint', NULL), ('alone', 'solved once', NULL), ('loose', NULL, NULL);

-- Over all its sizes a1 is higher than a2, and "apart" is the lowest of all. Neither may count.
SELECT count(*) FROM (VALUES
    ('a1', 1, 5), ('a1', 2, 6), ('a1', 3, 100), ('a2', 1, 7), ('a2', 2, 8), ('b', 1, 4), ('b', 2, 9),
    ('apart', 9, 2), ('x', 1, 2), ('y', 2, 2), ('alone', 1, 2)) AS sizes (algorithm, n, terms),
    store(algorithm, n, terms);

SELECT algorithm, method_points, method_height, method_rank, points, total_height, rank, left_out
FROM rankings ORDER BY problem, algorithm;
SELECT best_algorithm('p');

-- Balanced, a1 has 3 + 3 and b has 2 + 4, so the widths decide: 2 + 3 against 2 + 4.
SELECT algorithm, balanced_method_rank, balanced_total_height, balanced_total_width, balanced_rank
FROM rankings WHERE problem = 'p' ORDER BY algorithm;
DELETE FROM algorithms WHERE name IN ('apart', 'unstudied');
SELECT best_algorithm('p', balanced => true);

SELECT best_algorithm('solved once');
SELECT best_algorithm('disjoint');
SELECT store('x', 2, 2);
SELECT best_algorithm('disjoint');
SELECT error_of($$SELECT best_algorithm('absent')$$);

-- A BI tool's role has no grants, and reads every view but the one that executors write to.
CREATE FUNCTION count_rows(view regclass) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    rows bigint;
BEGIN
    EXECUTE format('SELECT count(to_json(v)) FROM %s v', view) INTO rows;
    RETURN rows;
END
$$;
CREATE ROLE regress_qdet_dashboard;
SET LOCAL ROLE regress_qdet_dashboard;
SET LOCAL search_path = '';
SET LOCAL transaction_read_only = on;
SELECT bool_and(public.count_rows(oid) >= 0) AS all_are_read
FROM pg_class WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'v' AND relname <> 'matrix_upload';
SELECT view, public.count_rows(('qdet.' || view)::regclass)
FROM unnest('{algorithm_summary, resources, resource_parameters, comparisons, rankings}'::text[]) AS view;
SELECT qdet.best_algorithm('p'), qdet.plot('{a1, b}', 'height') LIKE '<svg%' AS plots,
       qdet.report() LIKE '<!DOCTYPE html>%' AS reports;
ROLLBACK;
