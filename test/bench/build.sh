#!/usr/bin/env bash
# Building and storing large determinants with the default settings.
set -euo pipefail

# store NAME PARAMS: each in a new connection, so that the peak of memory is its own.
store() {
	psql -X -q -A -t -v ON_ERROR_STOP=1 -v name="$1" -v params="$2" \
		-v program="$(<"docs/examples/$1.json")" <<-'SQL'
			INSERT INTO algorithms (name) VALUES (:'name' || :'params') RETURNING id \gset
			SELECT clock_timestamp() AS started \gset
			SELECT work(build(:'program', :'params')), clock_timestamp() AS built \gset
			INSERT INTO determinants (algorithm_id, params, determinant)
			VALUES (:id, :'params', build(:'program', :'params'))
			RETURNING pg_column_size(determinant) AS bytes \gset
			SELECT format('%-14s %-32s %10s %8s %10s %9s %9s', :'name', :'params', :work,
				round(extract(epoch FROM timestamptz :'built' - :'started'), 2),
				round(extract(epoch FROM clock_timestamp() - :'built'), 2),
				substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)')::int / 1024,
				round(:bytes / 1048576.0, 1));
		SQL
}

printf '%-14s %-32s %10s %8s %10s %9s %9s\n' flowchart params operations 'build s' '+ store s' \
	'peak MB' 'value MB'
store matmul '{"n": 100, "k": 100, "m": 100}'
store matmul '{"n": 200, "k": 200, "m": 200}'
store gauss_jordan '{"n": 8, "m": 9}'
