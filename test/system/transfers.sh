#!/usr/bin/env bash
# Large matrices by each route between the server and the ranks, what the executor keeps of them,
# and what an attempt leaves when it dies.
# shellcheck source=test/system/faults.bash
source test/system/faults.bash

export PGOPTIONS="-c client_min_messages=warning"

# Each is a few megabytes. Products by 2 I, and sums of two numbers, have exact results.
sql "SELECT random_matrix('tall', 12000, 64), random_matrix('pairs', 600000, 2),
		random_matrix('sparse', 20000, 2000, 0.01), random_matrix('thin', 64, 64),
		matrix_from_query('two', 'SELECT i, i, 2 FROM generate_series(1, 64) i', sparse => false),
		matrix_from_query('sparse two', 'SELECT i, i, 2 FROM generate_series(1, 2000) i');
	CREATE FUNCTION digest(name text) RETURNS text RETURN md5(array_send(matrix_array(name)));
	CREATE FUNCTION sparse_digest(name text, factor float8) RETURNS numeric RETURN (
		SELECT sum(hashfloat8(value * factor + \"row\" + \"column\" / 7::float8))
		FROM matrix_entries WHERE matrix = name);
	SELECT store_matrix('twice', ARRAY(
		SELECT array_agg(2 * value ORDER BY \"column\") FROM matrix_entries WHERE matrix = 'tall'
		GROUP BY \"row\" ORDER BY \"row\")),
		store_matrix('sums', ARRAY(
		SELECT sum(value) FROM matrix_entries WHERE matrix = 'pairs' GROUP BY \"row\" ORDER BY \"row\"))" >/dev/null
expected=$(sql "SELECT digest('twice'), digest('sums'), sparse_digest('sparse', 2)")

submit_dense="submit_kernel('matmul', '{\"a\": \"tall\", \"b\": \"two\"}', 'out')"

# check_route NAME RANKS: runs three jobs on the executor at hand.
check_route() {
	local last
	last=$(sql "SELECT $submit_dense, submit_batch('y = a + b', 'pairs', 'out 2') \\gset
		SELECT submit_kernel('matmul', '{\"a\": \"sparse\", \"b\": \"sparse two\"}', 'out 3')")
	check "$1" "done|$2|400000|$expected" "$(outcome "$last" "state, ranks, result -> 'entries'")|$(
		sql "SELECT digest('out'), digest('out 2'), sparse_digest('out 3', 1)")"
}

# The transactions that wrote a matrix's blocks.
writers() {
	sql "SELECT count(DISTINCT version::text) FROM block_list(matrix_id('$1'))"
}

loose="(SELECT count(*) FROM loose_matrices) + (SELECT count(*) FROM (
	SELECT matrix_id FROM matrix_blocks UNION ALL SELECT matrix_id FROM scratch_blocks
	UNION ALL TABLE scratch_ids) b WHERE matrix_id NOT IN (SELECT id FROM matrices))"

start_executor 2 --threads 1
check_route "two ranks move their own blocks" 2
check "over a connection each" 2 "$(writers out)"
check_route "and again, from what they have kept" 2
eventually "$loose = 0"
check "the replaced results are swept away" 0 "$?"
stop_executor

createdb -T template0 elsewhere
sql 'CREATE EXTENSION qdet' -d elsewhere
PGUSER=worker mpirun -np 1 qdet-executor -t 2 : -np 1 qdet-executor -t 1 -d elsewhere : \
	-np 1 qdet-executor -t 1 </dev/null >>"$log" 2>&1 &
executor=$!
check_route "a rank that reaches another database goes through rank 0" 3
check_contains "and says so" "does not show the running job" "$(<"$log")"
stop_executor

sql 'ALTER ROLE worker CONNECTION LIMIT 3'
start_executor 2 --threads 2
check_route "with no connection to spare, all goes through rank 0" 2
check "in one transaction" 1 "$(writers out)"
stop_executor
sql 'ALTER ROLE worker CONNECTION LIMIT -1; REVOKE EXECUTE ON FUNCTION adopt_result FROM worker'
job=$(sql "SELECT $submit_dense")
drain 1
check "a role with the rights of release 1.0 still stores" "done|1|${expected%%|*}" \
	"$(outcome "$job")|$(sql "SELECT digest('out')")"
check_contains "and is told how to get the rest" "grant_executor() for it again" "$(<"$log")"
sql "SELECT grant_executor('worker')" >/dev/null

# An executor that cannot read the blocks can still work from its cache.
start_executor 1 --threads 2 --memory 300MB --keep 10MB
run_blind() {
	sql 'REVOKE EXECUTE ON FUNCTION blocks_between FROM PUBLIC'
	outcome "$(sql "SELECT submit_batch('y = a + b', '$1', 'out')")" state
	sql 'GRANT EXECUTE ON FUNCTION blocks_between TO PUBLIC'
}

# first_sum MATRIX: runs a batch, and gives its first result or its error.
first_sum() {
	outcome "$(sql "SELECT submit_batch('y = a + b', '$1', 'out')")" "coalesce(error, state)"
	sql "SELECT (matrix_array('out'))[1][1]"
}

# store_constant NAME VALUE ROWS
store_constant() {
	sql "SELECT store_matrix('$1', array_fill($2::float8, '{${3:-10000}, 2}'))" >/dev/null
}

store_constant ones 1
check "a matrix that is not kept must be read" failed "$(run_blind ones)"
check "it is read" $'done\n2' "$(first_sum ones)"
check "and then kept" "done" "$(run_blind ones)"
store_constant large 1 650000
first_sum large >/dev/null
check "until a newer one needs the room" $'done\nfailed' "$(run_blind large && run_blind ones)"

first_sum ones >/dev/null
store_constant twos 2
sql "UPDATE matrix_blocks SET block = (SELECT block FROM matrix_blocks WHERE matrix_id = matrix_id('twos'))
	WHERE matrix_id = matrix_id('ones')"
check "blocks that were changed in place are read again" $'done\n4' "$(first_sum ones)"
sql 'ALTER POLICY executor ON matrices USING (false)'
check_contains "a kept matrix that the role may no longer read is refused" "dropped or replaced" "$(first_sum ones)"
sql 'ALTER POLICY executor ON matrices USING ((SELECT is_executor()))'

# The iteration takes the diagonal out of its matrix, and the third job fails before putting it back.
sql "SELECT random_matrix('a', 200, 200, dominant => true), random_matrix('b', 200, 1)" >/dev/null
for iterations in 1000 1000 1 1000; do
	sql "SELECT submit_kernel('jacobi', '{\"a\": \"a\", \"b\": \"b\", \"iterations\": $iterations}', 'x') AS job \\gset
		SELECT state, result FROM wait(:job)"
done >"$scratch/solutions"
check "a kernel that changes its operand leaves no changed one behind" "3 done,1 failed" \
	"$(sort "$scratch/solutions" | uniq -c | cut -d '|' -f 1 | xargs -L 1 | paste -s -d ,)"

sql "SELECT random_matrix('sides', 200, 200), matrix_from_query('band',
	'SELECT i, j, 1 + 3 * (i = j)::int FROM generate_series(1, 200) i, generate_series(1, 200) j WHERE abs(i - j) < 2')" >/dev/null
for kernel in $(all_kernels); do
	case $kernel in
	matmul | gauss_jordan) args='{"a": "a", "b": "sides"}' ;;
	sweep) args='{"a": "band", "b": "sides"}' ;;
	grid_jacobi) args='{"a": "sides", "b": 1, "c": 1, "d": 1, "e": 20, "f": "a", "u0": "a"}' ;;
	grid_fourier) args='{"f": "sides"}' ;;
	*) args='{"a": "a", "b": "b"}' ;;
	esac
	check "$kernel gives the same bits from kept operands" "2 done" "$(for _ in cold warm; do
		sql "SELECT submit_kernel('$kernel', '$args', 'x') AS job \\gset
			SELECT state FROM wait(:job) \\gset
			SELECT :'state', digest('x')"
	done | uniq -c | cut -d '|' -f 1 | xargs)"
	sql "SELECT random_matrix('a', 200, 200, dominant => true), random_matrix('sides', 200, 200)" >/dev/null
done

sql "CREATE ROLE ann; CREATE ROLE bob; SELECT grant_editor('ann'), grant_editor('bob')" >/dev/null
long_sum() { echo "('y = x' || repeat(' + $1', 5000))::determinant"; }
check "a kept schedule serves other inputs" $'{"y": 5001}\n{"y": 5002}' "$(for x in 1 2; do
	outcome "$(sql "SET ROLE ann; SELECT submit($(long_sum 1), '{\"x\": $x}')")" result
done)"
check "but not another role that claims its hash" '{"y": 10000}' "$(outcome "$(sql "
	SELECT args FROM jobs ORDER BY id DESC LIMIT 1 \\gset
	SET ROLE bob;
	WITH job AS (INSERT INTO jobs (kind, args, inputs) VALUES ('instance', :'args', '{0}') RETURNING id)
	SELECT id AS job FROM job \\gset
	INSERT INTO job_determinants VALUES (:job, $(long_sum 2));
	SELECT :job" -1 -f -)" result)"
stop_executor

# Two long chains with nothing in common, of which the first job runs both on rank 0.
start_executor 2 --threads 1
chains="(E'y = x' || repeat(' + 1', 50000) || E'\\nz = w' || repeat(' + 2', 50000))::determinant"
check "a graph that only rank 0 has kept reaches the other rank" \
	"$(printf '%s|{"y": 50001, "z": 100002}\n' 1 2 2)" "$(for ranks in 1 2 2; do
		outcome "$(sql "SELECT submit($chains, '{\"x\": 1, \"w\": 2}', $ranks)")" 'ranks, result'
	done)"
stop_executor

# The last lock of an attempt is on the result's name, when its blocks have all been committed.
sql "SELECT store_matrix('out', '{7}')" >/dev/null
for gate in "LOCK scratch_blocks IN SHARE MODE" "SELECT FROM matrices WHERE name = 'out' FOR UPDATE"; do
	close_gate "$gate"
	job=$(sql "SET qdet.scratch = on; SELECT $submit_dense")
	start_executor 1 --threads 2
	await_executor_at_gate
	kill -KILL "$executor"
	wait "$executor" 2>/dev/null
	check "an attempt that is killed at \"${gate:0:19}\" shows nothing, even in a dump" "{{7}}|0" \
		"$(sql "SELECT matrix_array('out')")|$(pg_dump | sed -n '/^COPY qdet.\(scratch\|loose\)/,/^\\\./p' | grep -c '^[0-9]')"
	open_gate
	sql "SELECT cancel($job)" >/dev/null
	eventually "NOT EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'worker')"
	drain 1
	check "and the next executor leaves nothing of it" "{{7}}|0" "$(sql "SELECT matrix_array('out'), $loose")"
done

start_executor 1 --threads 2
close_gate "LOCK matrix_blocks IN SHARE MODE"
job=$(sql "SELECT $submit_dense")
await_executor_at_gate
sql "SELECT cancel($job)" >/dev/null
check_still_works "a cancel reaches movers that wait for the server"
job=$(sql "SELECT $submit_dense")
eventually "count(*) = 4 FROM pg_stat_activity WHERE usename = 'worker' AND wait_event_type = 'Lock'"
sql "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'worker' AND wait_event_type = 'Lock'" >/dev/null
open_gate
check "a mover's lost connection costs an attempt" "done|2|${expected%%|*}" "$(outcome "$job")|$(sql "SELECT digest('out')")"

# The same ids, for other values.
for value in 3 4; do
	sql 'TRUNCATE jobs, matrices RESTART IDENTITY CASCADE'
	store_constant again "$value"
	check "after TRUNCATE, id 1 is read anew" $'done\n'$((2 * value)) "$(first_sum again)"
	[[ $value == 4 ]] || pg_dump --data-only -n qdet -e qdet >"$scratch/dump.sql"
done
sql 'TRUNCATE jobs, matrices RESTART IDENTITY CASCADE'
psql -X -q -o /dev/null -f "$scratch/dump.sql"
check "and after a restore" $'done\n6' "$(first_sum again)"
stop_executor
