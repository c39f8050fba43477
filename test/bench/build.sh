#!/usr/bin/env bash
# Building, balancing, reading and storing determinants, with the default settings.
set -euo pipefail

src/dev/need-packages graph_peers

run() {
	psql -X -q -A -t -v ON_ERROR_STOP=1 -v c="$(<src/library/matmul.c)" \
		-v chart="$(<docs/examples/matmul.json)" "$@"
}

run <<'SQL'
	\i test/bench/timing.sql
	CREATE TEMP TABLE sources AS SELECT :'c'::text AS c, :'chart'::text AS chart;
	CREATE FUNCTION pg_temp.size(n int) RETURNS jsonb RETURN jsonb_build_object('n', n, 'k', n, 'm', n);
	CREATE FUNCTION pg_temp.shape(q determinant) RETURNS text LANGUAGE plpgsql
	AS $$ BEGIN RETURN height(q) || '/' || width(q); END $$;
	CREATE TEMP TABLE stored AS SELECT build(c, pg_temp.size(100)) AS q FROM sources;
	CREATE TEMP TABLE written (qsystem text);
	ALTER TABLE written ALTER qsystem SET STORAGE EXTERNAL;
	INSERT INTO written SELECT to_qsystem(build(c, pg_temp.size(40))) FROM sources;

	\copy timings FROM PROGRAM 'for run in 1 2 3; do echo NetworkX $(/usr/bin/python3 test/bench/graph_peers.py networkx 100); done' (DELIMITER ' ')
	CALL pg_temp.time(15,
		'build from C, n = 100', 'SELECT pg_temp.shape(build(c, pg_temp.size(100))) FROM sources',
		'build from a flowchart, n = 100', 'SELECT pg_temp.shape(build(chart, pg_temp.size(100))) FROM sources',
		'balance', 'SELECT height(balance(q)) FROM stored',
		'measure', 'SELECT (measure(q)).balanced_height FROM stored');
	SELECT pg_temp.ratio('build from C, n = 100', 'NetworkX', '100');
	SELECT pg_temp.ratio('build from a flowchart, n = 100', 'NetworkX', '100');
	SELECT pg_temp.ratio(work, 'build from C, n = 100', '1', false) FROM unnest('{balance, measure}'::text[]) work;

	CALL pg_temp.time(7,
		'n = 93, for each operation', 'SELECT work(build(c, pg_temp.size(93))) FROM sources',
		'build from C, n = 200', 'SELECT work(build(c, pg_temp.size(200))) FROM sources');
	SELECT pg_temp.ratio('build from C, n = 200', 'n = 93, for each operation', '0.77', false,
		200.0 * 200 * 399 / (93 * 93 * 185));

	\o build/product.txt
	SELECT qsystem FROM written;
	\o
	\copy timings FROM PROGRAM 'for run in 1 2 3 4 5 6 7; do echo json.loads $(/usr/bin/python3 test/bench/graph_peers.py json <build/product.txt); done' (DELIMITER ' ')
	CALL pg_temp.time(15, 'read Q-system text, n = 40', 'SELECT (work(qsystem::determinant) / 79)::text FROM written');
	SELECT pg_temp.ratio('read Q-system text, n = 40', 'json.loads', '1.5');
SQL

# store NAME FILE PARAMS: each in a new connection, so that the peak of memory is its own.
store() {
	run -v name="$1" -v program="$(<"$2")" -v params="$3" <<-'SQL'
		\set peak 'substring(pg_read_file(''/proc/self/status'') FROM ''VmHWM:\\s*(\\d+)'')::numeric * 1024'
		INSERT INTO algorithms (name) VALUES (:'name') RETURNING id \gset
		SELECT clock_timestamp() AS started \gset
		SELECT work(build(:'program', :'params')), clock_timestamp() AS built \gset
		SELECT :peak AS built_peak \gset
		INSERT INTO determinants (algorithm_id, params, determinant)
		VALUES (:id, :'params', build(:'program', :'params'))
		RETURNING pg_column_size(determinant) AS bytes \gset
		SELECT format('%-22s %10s %8s %10s %8s %10s %9s', :'name', :work,
			round(extract(epoch FROM timestamptz :'built' - :'started'), 2),
			round(extract(epoch FROM clock_timestamp() - :'built'), 2), round(:peak / 1e6),
			round(:built_peak::numeric / :work, 1), round(:bytes::numeric / :work, 1));
		DELETE FROM algorithms WHERE id = :id;
	SQL
}

printf '\n%-22s %10s %8s %10s %8s %10s %9s\n' determinant operations 'build s' '+ store s' \
	'peak MB' 'memory/op' 'disk/op'
store 'matmul, n = 200' src/library/matmul.c '{"n": 200, "k": 200, "m": 200}'
store 'gauss_jordan, n = 8' docs/examples/gauss_jordan.json '{"n": 8, "m": 9}'
