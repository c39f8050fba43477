#!/usr/bin/env bash
# The executor says so and carries on when its connections are refused, cancelled or silent.
# shellcheck source=test/system/faults.bash
source test/system/faults.bash
src/dev/need-packages python

# logged NAME TEXT: waits for it to appear in the executors' log.
logged() {
	local deadline=$((SECONDS + 30))
	until grep -qF "$2" "$log" || ((SECONDS > deadline)); do sleep 0.05; done
	check_contains "$1" "$2" "$(tail "$log")"
}

# await_connections COUNT
await_connections() {
	eventually "count(*) = $1 FROM pg_stat_activity WHERE usename = 'worker'"
}

# A limit on connections.
sql 'ALTER ROLE worker CONNECTION LIMIT 1'
job=$(submit_long)
drain 1
check "with one connection to be had, it exits and claims nothing" "1|queued|0" \
	"$?|$(sql "SELECT state, attempts FROM jobs WHERE id = $job")"
logged "and says why" 'needs a second connection, for heartbeats'

sql 'ALTER ROLE worker CONNECTION LIMIT 2'
start_executor 1 --lease 2 --threads 1
first=$executor
start_executor 1 --lease 2 --threads 1
wait -n -p loser "$first" "$executor"
check "of two executors under a limit of two, one exits" 1 $?
((loser == first)) || executor=$first
eventually "state = 'running' FROM jobs WHERE id = $job"
sql "SELECT cancel($job)" >/dev/null
logged "the other hears a cancel" "job $job was stopped: it was cancelled"
check "and was alone at the job" "cancelled|1" "$(outcome "$job")"

job=$(submit_long)
eventually "progress > 0 FROM jobs WHERE id = $job"
sql "ALTER ROLE worker CONNECTION LIMIT 1;
	SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'worker' AND query ~ 'renew_lease'" >/dev/null
logged "a heartbeat that cannot come back is logged" "cannot renew the lease of job $job"
logged "and the executor waits for one" "waiting for a second connection"
check "having handed its job back" "queued|1|1" \
	"$(sql "SELECT state, attempts, lost_attempts FROM jobs WHERE id = $job")"
sql 'ALTER ROLE worker CONNECTION LIMIT -1'
eventually "state = 'running' FROM jobs WHERE id = $job"
sql "DELETE FROM jobs WHERE id = $job"
logged "the log tells a deleted job from a cancelled one" "job $job was stopped: it was deleted"
stop_executor

# An operator's cancel, first of the COPY that reads a matrix and then of the one that writes.
start_executor 1
for mode in 'ACCESS EXCLUSIVE' SHARE; do
	sql "SELECT store_matrix('in', '{{1}, {2}, {3}}')" >/dev/null
	close_gate "LOCK matrix_blocks IN $mode MODE"
	job=$(sql "SELECT submit_batch('y = x * x', 'in', 'out')")
	await_executor_at_gate
	sql "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event_type = 'Lock'" >/dev/null
	eventually "attempts = 2 OR state = 'failed' FROM jobs WHERE id = $job"
	open_gate
	check_result "pg_cancel_backend at a lock in $mode mode costs only the attempt" 2
done
stop_executor

if (($(sql 'SHOW server_version_num') >= 170000)); then
	sql "ALTER ROLE worker SET transaction_timeout = '200 ms'"
	submit_behind_gate
	start_executor 1
	eventually "bool_or(now() - xact_start > '400 ms') FROM pg_stat_activity WHERE usename = 'worker'"
	open_gate
	check_result "transaction_timeout does not cut a job short" 1
	stop_executor
else
	skip "transaction_timeout" "it came with PostgreSQL 17"
fi

# start_proxy [LAUNCHER]...: sets $proxy, and $route to the connection string that leads through it.
start_proxy() {
	local port
	[[ -p $scratch/port ]] || mkfifo "$scratch/port"
	"$@" python3 test/system/faults/proxy.py "$PGHOST/.s.PGSQL.$PGPORT" >"$scratch/port" &
	proxy=$!
	read -r port <"$scratch/port"
	route="host=127.0.0.1 port=$port user=worker"
	: >"$log"
}

start_proxy
start_executor 1 --lease 10 -d "$route"
logged "it connects through a proxy" ready
kill -USR1 "$proxy"
logged "an idle executor notices that the proxy has fallen silent" "the server does not answer"
check_still_works "and connects again"

submit_behind_gate
await_executor_at_gate
kill -USR1 "$proxy"
open_gate
logged "so does a busy one" "cannot renew the lease of job $job: the server does not answer"
check "which finishes its job" "done|{{1},{4},{9}}" "$(outcome "$job" state)|$(sql "SELECT matrix_array('out')")"
stop_executor
kill "$proxy"

# In a network of its own, which has only a loopback interface. Only the job's connection loses its
# packets, and it has a query to send, so neither the heartbeat nor keepalives can tell.
if unshare --net true 2>/dev/null && src/dev/need-packages network && unshare --net nft add table inet test; then
	start_proxy unshare --net sh -c 'ip link set lo up && exec "$@"' sh
	inside=(nsenter --net="/proc/$proxy/ns/net")
	job=$(sql "SELECT submit('y = -x', '{\"x\": 1}')")
	close_gate 'LOCK job_determinants'
	"${inside[@]}" qdet-executor --lease 10 -d "$route" 2>>"$log" &
	executor=$!
	await_executor_at_gate

	# The job's connection is the first that the executor opens.
	port=$("${inside[@]}" ss -Htnp | sed -nE "s/^\S+ +\S+ +\S+ +\S+:([0-9]+) .*pid=$executor,fd=([0-9]+).*/\2 \1/p" |
		sort -n | awk 'NR == 1 { print $2 }')
	"${inside[@]}" nft "add table inet test; add chain inet test input { type filter hook input priority 0; };
		add rule inet test input tcp sport $port drop"
	open_gate
	logged "dropped packets are noticed" "timed out"
	check "and the job is finished over a new connection" 'done|{"y": -1}' "$(outcome "$job" 'state, result')"
	stop_executor
else
	skip "dropped packets" "they need a network namespace, and nftables"
fi

"${MPICC:-mpicc}" -shared -fPIC -o "$scratch/no_threads.so" test/system/faults/no_threads.c
LD_PRELOAD=$scratch/no_threads.so drain 1
check "an MPI without threads is refused" 1 $?
logged "with the level that it lacks" MPI_THREAD_FUNNELED
