-- What the kernels' tests share: a table of cases, and ways to make their matrices.

CREATE TABLE cases (name text PRIMARY KEY, kernel text, args jsonb, job bigint);

-- The shape is "ROWS COLUMNS", then perhaps a density, "dominant" or "seed N". It is also the name.
CREATE FUNCTION m(shape text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    words text[] := string_to_array(shape, ' ');
BEGIN
    IF NOT EXISTS (SELECT FROM matrices WHERE name = shape) THEN
        PERFORM random_matrix(shape, words[1]::int, words[2]::int,
                              coalesce(substring(shape FROM '0\.\d*')::float8, 1),
                              hashtext(shape), shape ~ 'dominant');
    END IF;
    RETURN shape;
END
$$;

-- A matrix with the value of an expression in i and j wherever a condition holds.
CREATE FUNCTION m(name text, n int, k int, value text, present text = 'true') RETURNS text AS $$
    SELECT matrix_from_query(name, format(
        'SELECT i, j, (%s)::float8 FROM generate_series(1, %s) i, generate_series(1, %s) j WHERE %s',
        value, n, k, present), n, k);
    SELECT name;
$$ LANGUAGE sql;

-- Values in the diagonals at these distances from the main one, which outweighs them.
CREATE FUNCTION band(n int, distances int[]) RETURNS text AS $$
    SELECT matrix_from_query(format('band %s %s', n, distances), format(
        'SELECT i, i + d, CASE d WHEN 0 THEN %s + cos(i) ELSE sin(i * 7 + d) END
         FROM generate_series(1, %s) i, unnest(%L::int[] || 0) d WHERE i + d BETWEEN 1 AND %2$s',
        cardinality(distances) + 2, n, distances), n, n, true);
    SELECT format('band %s %s', n, distances);
$$ LANGUAGE sql;

-- The arguments are keys and values by turns: add_case('matmul', 'a', m('2 3'), 'b', m('3 1')).
CREATE FUNCTION add_case(kernel text, VARIADIC args text[]) RETURNS void AS $$
    INSERT INTO cases VALUES (left(kernel || array_to_string('{""}' || args, ' '), 200), kernel, (
        SELECT jsonb_object_agg(key, CASE WHEN value ~ '^[-.e\d]+$' THEN value::jsonb
                                          ELSE to_jsonb(value) END)
        FROM jsonb_each_text(jsonb_object(args))));
$$ LANGUAGE sql;

CREATE PROCEDURE submit_cases() AS $$
    DELETE FROM matrices WHERE name IN (SELECT name FROM cases);
    UPDATE cases SET job = submit_kernel(kernel, args, name);
$$ LANGUAGE sql;

CREATE VIEW outcomes AS SELECT c.*, state, error, result, ranks, threads FROM cases c JOIN job_status ON id = job;
