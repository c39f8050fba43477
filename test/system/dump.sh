#!/usr/bin/env bash
# Every table, and the grants, survive every form of dump and binary COPY. The catalog survives a
# crash, and two writers at once.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

# No dump holds loose matrices.
tables=$(sql "SELECT oid::regclass FROM pg_class WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'r'
	AND relname <> 'loose_matrices' ORDER BY oid")

# contents [PSQL OPTION]...: a line for each table, with its count of rows and their digest.
contents() {
	for table in $tables; do
		echo "SELECT '$table', count(*), md5(string_agg(t::text, '' ORDER BY t::text)) FROM qdet.$table t;"
	done | psql -X -q -A -t "$@" 2>&1
}

# Sorted, since a restore grants in another order.
grants="SET search_path = ''; SELECT array_agg(object || ' ' || item ORDER BY object, item::text) FROM (
	SELECT relname::text, relacl FROM pg_class WHERE relnamespace = 'qdet'::regnamespace
	UNION ALL SELECT attrelid::regclass || '.' || attname, attacl FROM pg_attribute
	UNION ALL SELECT proname, proacl FROM pg_proc WHERE pronamespace = 'qdet'::regnamespace
) acls (object, acl), unnest(acl) item"

# as_role ROLE STATEMENTS [PSQL OPTION]...
as_role() {
	sql "SET ROLE $1; SET search_path = qdet; $2" "${@:3}"
}

sql "CREATE ROLE ann; CREATE ROLE bob; SELECT grant_editor('ann'), grant_editor('bob'), load_library();
	SELECT study('gauss_jordan', '{\"n\": [2, 5]}'), study('jacobi', '{\"n\": 3, \"iterations\": [1, 2]}'),
		study('dot_doubling', '{\"n\": 32768}');
	UPDATE algorithms SET branches = 'split', entry = 'maximum' WHERE name = 'maximum';
	INSERT INTO algorithms (name, program) VALUES ('схема', :'chart'), (E'\"no\"\\t\\\\ program', NULL);
	SELECT study('схема');
	INSERT INTO determinants (algorithm_id, params, determinant)
	SELECT max(id), '{}', E'\"a b\"(2) = E''x\\\\n\\\\\\\\'' when -0 < 0.1\\nя = NaN + 1e-320' FROM algorithms" \
	-v chart="$(<docs/examples/quadratic.json)" -o /dev/null
sql "INSERT INTO traces (algorithm, params, height, width, work, finished, whole, notices, levels)
	SELECT 'схема', jsonb_build_object('n', n), 1, n << 32, n << 32, true, n > 1, '{\"я \\\"\"}',
		jsonb_build_array(jsonb_build_object('first_level', 1, 'last_level', 1, 'operations', n << 32))
	FROM generate_series(1::bigint, 2) n"
sql "CREATE ROLE student; SELECT grant_author('student'); SET ROLE student;
	INSERT INTO algorithms (name) VALUES ('homework')" -o /dev/null
check "the catalog is filled" 7 "$(sql 'SELECT count(*) FROM determinants')"

as_role bob "SELECT store_matrix('in', '{{NaN, -0, 5e-324}}'), random_matrix('dense', 300, 300);
	SET qdet.scratch = on; SELECT random_matrix('разреженная \"', 3000, 3000, 0.01)" -o /dev/null
as_role ann "SELECT store_matrix('in', '{{1}, {2}}'), submit('y = x / 3', '{\"x\": 1}'),
	submit_batch('y = x * x', 'in', 'squares'), enqueue('tea', 1, 1)" -o /dev/null
drain 1
as_role ann "SELECT cancel(submit('y = x', '{\"x\": 4}')); SELECT submit('y = x', '{\"x\": 5}');
	SELECT submit(E'y = a\\nz = b', '{\"a\": \"-Infinity\", \"b\": 0.30000000000000004}');
	SELECT submit_batch('y = -x', 'in', 'negatives')" -o /dev/null
sql "SELECT claim_job('a dead executor', '1 ms')" -o /dev/null
check "there is a job in each state" done,done,failed,cancelled,running,queued,queued \
	"$(sql "SELECT string_agg(state, ',' ORDER BY id) FROM jobs")"

all=$(contents)
check "every table is filled" "$tables" "$(grep -oP '^\w+(?=\|[1-9])' <<<"$all")"
own_rows="SELECT (SELECT count(*) FROM jobs), count(*), md5(string_agg(export_matrix(name), '' ORDER BY name))
	FROM matrices"
bobs_rows=$(as_role bob "$own_rows")
check_contains "an editor sees no other's jobs or matrices" "0|3|" "$bobs_rows"
finished_jobs='SELECT j, d FROM qdet.jobs j LEFT JOIN qdet.job_determinants d ON job_id = id
	WHERE id <= 4 ORDER BY id'

# No setting may stand between a dump and its restore.
copy_database() {
	local -x PGOPTIONS='-c qdet.max_operations=1 -c qdet.max_steps=1 -c qdet.max_memory=1MB
		-c qdet.max_matrix_size=1MB -c extra_float_digits=-10'

	createdb "$1"
	case $1 in
	plain) pg_dump | psql -X -q -o /dev/null -d plain ;;
	custom) pg_dump -F custom | pg_restore -d custom ;;
	directory) pg_dump -F directory -j 4 -f "$scratch/dump" && pg_restore -j 4 -d directory "$scratch/dump" ;;
	esac
}

for format in plain custom directory; do
	errors=$(copy_database "$format" 2>&1)
	check "$format: it restores, with equal rows" "$all" "$errors$(contents -d "$format")"
	check "$format: the grants are equal" "$(sql "$grants")" "$(sql "$grants" -d "$format")"
	check "$format: an editor reads the same" "$bobs_rows" "$(as_role bob "$own_rows" -d "$format")"
	check "$format: an editor stores a matrix, and an executor sees it" 4 "$(as_role bob "
		SELECT store_matrix('new', '{1}') \\gset
		SET ROLE worker; SELECT count(*) FROM matrices WHERE owner = 'bob'" -d "$format")"
	check "$format: an editor can go on" 3 "$(as_role ann "
		INSERT INTO algorithms (name, program) SELECT 'new', source FROM library WHERE name = 'dot';
		SELECT height FROM study('new', '{\"n\": 3}')" -d "$format")"
	check_contains "$format: an author changes its own, and no other" $'homework\nERROR:  algorithm "dot" is not yours' \
		"$(as_role student "DELETE FROM algorithms WHERE name = 'homework' RETURNING name;
			DELETE FROM algorithms WHERE name = 'dot'" -d "$format")"
	check "$format: an editor can submit" 8 "$(as_role ann "SELECT submit('y = x', '{\"x\": 8}')" -d "$format")"
	drain 1 -d "$format"
	check "$format: no finished job runs again" "$(sql "$finished_jobs")" "$(sql "$finished_jobs" -d "$format")"
	check "$format: the others finish" \
		'{"y": 5}|{"y": "-Infinity", "z": 0.30000000000000004}|{"y": 8}|{{-1},{-2}}' \
		"$(as_role ann "SELECT string_agg(result::text, '|' ORDER BY id), matrix_array('negatives')
			FROM job_status WHERE id IN (5, 6, 8)" -d "$format")"
done

# The order that pg_restore -j may choose: the determinants while their algorithms are on the way.
createdb reordered
sql 'CREATE EXTENSION qdet' -d reordered
await_restore() {
	for _ in {1..300}; do
		[[ $(sql "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'restore' AND $1") == 1 ]] && return
		sleep 0.05
	done
}
{
	await_restore "wait_event = 'PgSleep'"
	pg_restore -a -t algorithms -f - "$scratch/dump"
} | PGAPPNAME=restore psql -X -q -o /dev/null -d reordered -c 'SELECT' -f - &
await_restore "state = 'idle'"
errors=$(PGAPPNAME=restore pg_restore -a -t determinants -d reordered "$scratch/dump" 2>&1)
wait
check "determinants wait for their algorithms" "7" "$errors$(sql 'SELECT count(*) FROM qdet.resources' -d reordered)"
createdb traces_first
sql 'CREATE EXTENSION qdet' -d traces_first
errors=$(for table in traces algorithms; do pg_restore -a -t $table -d traces_first "$scratch/dump"; done 2>&1)
check "traces may come before their algorithms" "схема (traced)" \
	"$errors$(sql 'SELECT label FROM qdet.measurements' -d traces_first)"
check_contains "a determinant with no algorithm is still refused" "violates foreign key" "$(sql "SET check_function_bodies = off;
	INSERT INTO determinants (algorithm_id, determinant) VALUES (0, 'x = 1')")"

createdb copied
sql 'CREATE EXTENSION qdet' -d copied
for table in $tables; do
	psql -X -c "COPY qdet.$table TO STDOUT (FORMAT binary)" |
		psql -X -q -d copied -c "COPY qdet.$table FROM STDIN (FORMAT binary)"
done
check "binary COPY" "$all" "$(contents -d copied)"
check_contains "binary input is validated" "determinant" "$(
	sql 'CREATE TABLE received (q determinant)'
	psql -X -c "COPY (SELECT overlay(determinant_send('x = a + b') PLACING '\\x07' FROM 13)) TO STDOUT (FORMAT binary)" |
		psql -X -c 'COPY received FROM STDIN (FORMAT binary)' 2>&1 | grep '^ERROR'
)"

study="SELECT count(*) FROM study('matmul', '{\"n\": 30, \"k\": [10, 20, 30], \"m\": 30}')"
sql "$study" >"$scratch/first" &
second=$(sql "$study")
wait
check "two studies at once store each size once" "3 3 3" \
	"$(<"$scratch/first") $second $(sql "SELECT count(*) FROM resources WHERE algorithm = 'matmul'")"

# A crash does empty scratch matrices.
sql 'TRUNCATE scratch_blocks'
all=$(contents)
sql "SELECT study('dot', (SELECT jsonb_build_object('n', jsonb_agg(n)) FROM generate_series(1, 100000) n))" \
	>"$scratch/study" &
for _ in {1..300}; do
	grep -q NOTICE "$scratch/study" && break
	sleep 0.1
done
"$QDET_PG_CTL" stop -m immediate
wait
"$QDET_PG_CTL" start
check_contains "a long study reports its progress" "is stored" "$(<"$scratch/study")"
check "a crash in a study leaves the catalog as it was" "$all" "$(contents)"
check "the study can be run again" 2 "$(sql "SELECT count(*) FROM study('dot', '{\"n\": [1, 2]}')")"
