-- The statements that the page may ask the server to run. Each gets the request's JSON as $1, and gives
-- one JSON value. One that reads runs in a read-only transaction. One that writes needs a login, and
-- gives no row if it changed nothing.

-- request may_add read
SELECT to_json(may_add());

-- request catalog read
SELECT report_catalog();

-- request highlights read
SELECT report_highlights();

-- request problems read
SELECT to_json(ARRAY(SELECT DISTINCT problem FROM algorithms WHERE problem IS NOT NULL ORDER BY 1));

-- request algorithm read
SELECT (
    SELECT report_algorithm(name) || jsonb_build_object('author', author, 'may_change', may_change(id))
    FROM algorithms LEFT JOIN algorithm_authors ON algorithm_id = id WHERE name = $1 ->> 'name');

-- request plots read
SELECT report_analysis($1 ->> 'name');

-- request formulas read
SELECT report_formulas($1 ->> 'name', CASE WHEN ($1 ->> 'verify')::bool THEN 1 ELSE 0 END);

-- request heights read
-- Fitting is slow, so the other four measures are left out.
SELECT coalesce(json_object_agg(name, (
    SELECT json_object_agg(metric, f)
    FROM (SELECT array_agg(params ORDER BY params) AS params,
                 array_agg(ARRAY[height, NULL, NULL, balanced_height, NULL, NULL]::float8[] ORDER BY params) AS measures
          FROM measurements WHERE algorithm_id = a.id) stored,
         checking_program(name) c, find_formulas(c.program, '{}', c.branches, c.entry, 0, params, measures) f
    WHERE metric IN ('height', 'balanced_height'))), '{}')
FROM algorithms a WHERE $1 -> 'names' ? name;

-- request drawing read
SELECT (
    SELECT CASE
        WHEN $1 -> 'params' IS NULL THEN report_drawing(name)
        WHEN program IS NOT NULL THEN drawing(program, $1 -> 'params', branches, entry)
        ELSE (SELECT drawing(determinant, params) FROM determinants
              WHERE algorithm_id = a.id AND params = canonical_params($1 -> 'params'))
    END
    FROM algorithms a WHERE name = $1 ->> 'name');

-- request determinant_text read
SELECT (
    SELECT to_json(CASE $1 ->> 'format' WHEN 'Q-system' THEN to_qsystem(determinant) ELSE determinant::text END)
    FROM determinants WHERE id = ($1 ->> 'id')::bigint);

-- request ranking read
SELECT report_ranking($1 ->> 'problem', ($1 ->> 'balanced')::bool);

-- request timings read
SELECT report_timings($1 ->> 'problem', ($1 ->> 'balanced')::bool);

-- request timing_plot read
SELECT to_json(plot_timings($1 ->> 'problem', NULL, ($1 ->> 'balanced')::bool));

-- request rival_plots read
SELECT report_rival_plots(ARRAY(SELECT jsonb_array_elements_text($1 -> 'names')), ($1 ->> 'balanced')::bool);

-- request traces read
SELECT to_json(ARRAY(
    SELECT report_trace(t, false) FROM traces t WHERE algorithm = coalesce($1 ->> 'name', algorithm)
    ORDER BY algorithm, params, rank));

-- request trace read
SELECT (
    SELECT report_trace(t, true) FROM traces t
    WHERE algorithm = $1 ->> 'name' AND params::text = $1 ->> 'params' AND rank = ($1 ->> 'rank')::int);

-- request library read
-- No one can guess where the entries of a sparse matrix are.
SELECT json_agg(json_build_object(
    'name', name, 'problem', problem, 'source', source,
    'params', CASE name WHEN 'sparse_matmul' THEN tridiagonal_factors(6) ELSE '{}' END) ORDER BY lower(problem), name)
FROM library;

-- request analysis read
SELECT analysis($1 ->> 'program', coalesce($1 -> 'params', '{}'), $1 ->> 'branches', $1 ->> 'entry')
       - '{lines, levels, balanced_levels}'::text[];

-- request program_drawing read
SELECT drawing($1 ->> 'program', $1 -> 'params', $1 ->> 'branches', $1 ->> 'entry');

-- request small_program_drawing read
SELECT small_drawing($1 ->> 'program', $1 -> 'params', $1 ->> 'branches', $1 ->> 'entry');

-- request program_profile read
SELECT json_build_array(plot_profile(q), plot_profile(balance(q)))
FROM build($1 ->> 'program', $1 -> 'params', $1 ->> 'branches', $1 ->> 'entry') q;

-- request program_formulas read
SELECT json_object_agg(metric, row_to_json(f))
FROM program_formulas($1 ->> 'program', $1 -> 'params', $1 ->> 'branches', $1 ->> 'entry') f;

-- request parallelize read
SELECT to_json(parallelize($1 ->> 'program', $1 -> 'params', $1 ->> 'entry', ($1 ->> 'exact')::bool));

-- request jobs read
SELECT to_json(ARRAY(
    SELECT json_build_object(
        'id', id, 'kind', coalesce(args ->> 'kernel', kind), 'state', state, 'progress', progress,
        'error', left(error, 200), 'ranks', ranks, 'threads', threads, 'compute_seconds', compute_seconds,
        'submitted', to_char(submitted_at, 'YYYY-MM-DD HH24:MI:SS'),
        'may_cancel', owner = current_user AND state IN ('queued', 'running'))
    FROM jobs ORDER BY id DESC LIMIT 200));

-- request job read
SELECT (
    SELECT to_jsonb(s) || jsonb_build_object(
        'kind', (SELECT coalesce(args ->> 'kernel', kind) FROM jobs WHERE id = s.id),
        'result', CASE WHEN length(text) > 20000 THEN left(text, 20000) || E'\n...' ELSE text END,
        'submitted', to_char(submitted_at, 'YYYY-MM-DD HH24:MI:SS'),
        'may_cancel', owner = current_user AND state IN ('queued', 'running'),
        'has_scaling', EXISTS (
            SELECT FROM scaling own JOIN scaling other USING (digest)
            WHERE own.job = s.id AND other.cores > 1 AND other.speedup IS NOT NULL))
    FROM job_status s, jsonb_pretty(result) AS text WHERE id = ($1 ->> 'id')::bigint);

-- request job_scaling read
SELECT to_json(plot_scaling(($1 ->> 'id')::bigint));

-- request cancel_job write
SELECT to_json(cancel(($1 ->> 'id')::bigint));

-- request add_algorithm write
INSERT INTO algorithms (name, description, problem, method, program, branches, entry)
VALUES ($1 ->> 'name', $1 ->> 'description', $1 ->> 'problem', $1 ->> 'method', $1 ->> 'source',
        $1 ->> 'branches', $1 ->> 'entry')
RETURNING to_json(name);

-- request edit_algorithm write
UPDATE algorithms
SET name = $1 ->> 'name', description = $1 ->> 'description', problem = $1 ->> 'problem',
    method = $1 ->> 'method', program = $1 ->> 'source', branches = $1 ->> 'branches', entry = $1 ->> 'entry'
WHERE id = algorithm_id($1 ->> 'old_name')
RETURNING to_json(name);

-- request delete_algorithm write
DELETE FROM algorithms WHERE id = algorithm_id($1 ->> 'name') RETURNING to_json(name);

-- request build_determinants write
SELECT to_json(count(*)) FROM study($1 ->> 'name', $1 -> 'grid');

-- request upload_determinant write
INSERT INTO determinants (algorithm_id, params, determinant)
VALUES (algorithm_id($1 ->> 'name'), $1 -> 'params', $1 ->> 'text')
RETURNING to_json(id);

-- request delete_determinant write
DELETE FROM determinants WHERE id = ($1 ->> 'id')::bigint RETURNING to_json(id);
