#!/usr/bin/env bash
# The executor as a program: its options, its refusals and its idleness.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

# status_and_output COMMAND...
status_and_output() {
	local output
	output=$("$@" 2>&1 </dev/null)
	echo "$?|$output"
}

check "--version is the extension's" \
	"0|qdet-executor $(sql "SELECT extversion FROM pg_extension WHERE extname = 'qdet'")" \
	"$(status_and_output qdet-executor --version)"
check "--help and the man page have the same options" \
	"$(qdet-executor --help | grep -oP '^  -., \K--[a-z]+')" \
	"$(grep -oP '^\.B. \\-. ", " \K[-a-z\\]+' src/executor/qdet-executor.1 | tr -d '\134')"
for mistake in '--threads 0' '--threads 2x' '--lease -1' '--lease nan' '--memory 12' --nonsense stray; do
	# shellcheck disable=SC2086
	check_contains "$mistake is refused" '2|qdet-executor: ' "$(status_and_output qdet-executor $mistake)"
done

sql 'CREATE ROLE nobody LOGIN'
check_contains "a missing database is told at once" 'database "absent" does not exist' \
	"$(status_and_output qdet-executor -d absent)"
check_contains "so is a missing extension" '1|qdet-executor: database "template1" lacks the extension' \
	"$(status_and_output qdet-executor -d template1)"
check_contains "and a missing grant, on all ranks" "1|qdet-executor: role \"nobody\" may not work" \
	"$(status_and_output mpirun --mca odls_base_sigkill_timeout 0 -np 2 qdet-executor -d user=nobody)"

if (($(nproc) > 1)); then
	for threads in --threads=2 --quiet; do
		check_contains "binding to one core is warned of ($threads)" "warning: rank 0 is bound to 1 of" \
			"$(env -u OMP_NUM_THREADS -u OMPI_MCA_hwloc_base_binding_policy mpirun -np 1 \
				--bind-to hwthread qdet-executor --once "$threads" 2>&1)"
	done
	check "no binding, no warning" "0|" \
		"$(status_and_output mpirun -np 1 qdet-executor --once --threads 2 --quiet)"
else
	skip "the warning of core binding" "one core"
fi

# Bad jobs, each followed by a good one, under settings that would trip a careless client.
sql "ALTER ROLE worker SET statement_timeout = 200;
	ALTER ROLE worker SET search_path = public, pg_catalog;
	ALTER ROLE worker SET default_transaction_isolation = serializable;
	CREATE FUNCTION public.cardinality(float8[]) RETURNS int RETURN 0;
	SELECT store_matrix('in', '{{1}, {2}, {3}}'), store_matrix('gone', '{1}'),
		random_matrix('wide', 1000, 1000)" >/dev/null
start_executor 3 --threads 2 --memory 4MB

# check_fails NAME MESSAGE STATEMENTS
check_fails() {
	local job
	job=$(sql "BEGIN; $3; SELECT submit_batch('y = -x', 'in', 'out'); COMMIT" | tail -n 1)
	check_contains "$1 fails alone" "done|3|{{-1},{-2},{-3}}"$'\n'"failed|1|$2" \
		"$(sql "SELECT state, ranks FROM wait($job, '30 s') \\gset
			SELECT :'state', :ranks, matrix_array('out');
			SELECT state, attempts, error FROM job_status WHERE id = $job - 1")"
}

check_fails "a job of an unknown kind" "this executor does not know" "SELECT enqueue('tea', 1, 1)"
check_fails "a job with no determinant" "job has no determinant" "SELECT enqueue('instance', 1, 1)"
for inputs in '{1}' '{1, NULL}' '{{1, 2}}'; do
	check_fails "a job with the inputs $inputs" "job lacks a value for each of its 2 inputs" \
		"SELECT enqueue('instance', 1, 1, 'y = a + b', '$inputs')"
done
check_fails "a batch of the wrong shape" 'matrix "in" has 1 columns' \
	"SELECT enqueue('batch', 3, 1, 'y = a + b', matrices => jsonb_build_object('instances', matrix_id('in')))"
check_fails "a batch whose matrix has gone" "a matrix was dropped" \
	"SELECT submit_batch('y = x', 'gone', 'out'); SELECT drop_matrix('gone')"
check_fails "a result that cannot be JSON" 'outputs named "y" differ' \
	"SELECT submit(E'y = x\\ny(1) = x', '{\"x\": 1}')"
check_fails "a determinant too big for memory" "job needs" \
	"SELECT submit('y = ' || repeat('sin(', 300000) || 'x' || repeat(')', 300000), '{\"x\": 1}')"
wide_batch="SELECT submit_batch('y = ' || string_agg(format('x(%s)', i), '+'), 'wide', 'out')
	FROM generate_series(1, 1000) i"
check_fails "a batch too wide for the master's memory" "job needs" "$wide_batch"
stop_executor

job=$(sql "$wide_batch; SELECT submit_batch('y = x', 'in', 'out')" | head -n 1)
PGUSER=worker mpirun -np 2 qdet-executor --once : -np 1 qdet-executor --memory 1MB >>"$log" 2>&1
check_contains "an error on one worker fails the job with its message" "on a rank that has 1 MB" \
	"$(outcome "$job" error)"
check "and all ranks go on" "done|3" "$(outcome $((job + 1)) 'state, ranks')"

# Clock ticks, at a hundred a second, that the ranks have used.
cpu_ticks() {
	for rank in $(rank_processes); do
		cat "/proc/$rank/stat"
	done | awk '{ ticks += $14 + $15 } END { print ticks }'
}

job=$(sql "$wide_batch")
OMP_WAIT_POLICY=active GOMP_SPINCOUNT=infinite start_executor 2 --threads 2
check "a batch wakes all threads" "done|2|2" "$(outcome "$job" 'state, ranks, threads')"
sleep 1.5
before=$(cpu_ticks)
sleep 1
check "idle ranks and threads do not spin" 1 "$(($(cpu_ticks) - before < 10))"
stop_executor

for encoding in WIN1251 SQL_ASCII; do
	createdb -T template0 -E "$encoding" "$encoding"
	sql "CREATE EXTENSION qdet; SELECT qdet.grant_executor('worker');
		SELECT qdet.submit('корень = ''нет'' when икс < 0', '{\"икс\": -1}')" -d "$encoding" >/dev/null
	drain 1 -d "$encoding"
	check "names and texts survive in a $encoding database" '{"корень": "нет"}' \
		"$(sql 'SELECT result FROM qdet.job_status' -d "$encoding")"
done
