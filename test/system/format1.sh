#!/usr/bin/env bash
# What version 1.0 stored opens in this version: as a dump, and as the bytes that tables hold.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

check "the dump restores" "" "$(psql -X -q -o /dev/null -f test/data/format1/dump.sql 2>&1)"
sql "CREATE CAST (bytea AS determinant) WITHOUT FUNCTION;
	CREATE TABLE stored (id bigint, bytes bytea);
	CREATE TABLE received (id bigint, q determinant);
	\\copy stored FROM 'test/data/format1/determinants.tsv'"
psql -X -c 'COPY stored TO STDOUT (FORMAT binary)' | psql -X -q -c 'COPY received FROM STDIN (FORMAT binary)'

check "stored and received bytes are the dump's determinants" "3|3" "$(sql "
	SELECT count(*) FILTER (WHERE bytes::determinant = determinant), count(*) FILTER (WHERE q = determinant)
	FROM determinants JOIN stored USING (id) JOIN received USING (id)")"
check "Gauss-Jordan solves, at height 3n" '9|{"x": [1, 2, 3]}' "$(sql "
	SELECT height(bytes::determinant), evaluate(bytes::determinant, '{\"A\": [[0, 2, 0], [4, 0, 0], [1, 1, 1]], \"b\": [4, 4, 6]}')
	FROM stored WHERE id = 1")"
check "every operation keeps its meaning" "[1.25, 7, 20, 1, 8]|it's text" "$(sql "
	SELECT r -> 'ops', r ->> 'имя и ''x''' FROM stored, evaluate(bytes::determinant,
		jsonb_build_object('a', 2, 'b', 3, 'c', 4, 'M', array_fill(8, '{2, 300}'))) r WHERE id = 3")"
check "the programs still build the same" t "$(sql "
	SELECT bool_and(build(program, params) = determinant) FROM algorithms a JOIN determinants ON algorithm_id = a.id")"
check "the matrices read" "{{1,-3,2},{1,2,1}}|(1,300,0.1) (2,1,-7)" "$(sql "
	SELECT matrix_array('dense'), string_agg((\"row\", \"column\", value)::text, ' ' ORDER BY \"row\")
	FROM matrix_entries WHERE matrix = 'sparse'")"
drain 1
check "the queued jobs run" '{{2,1},{-1,-1}}|{"y": 0.25}' \
	"$(sql "SELECT matrix_array('roots'), result FROM job_status WHERE kind = 'instance'")"
