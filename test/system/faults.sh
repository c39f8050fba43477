#!/usr/bin/env bash
# The queue neither loses nor doubles a job, whatever befalls an executor or the server.
# shellcheck source=test/system/faults.bash
source test/system/faults.bash

# Four executors, a thousand jobs. The trigger keeps each change of state.
sql "CREATE TABLE changes (job bigint, state text);
	CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
		'BEGIN INSERT INTO public.changes VALUES (NEW.id, NEW.state); RETURN NULL; END';
	CREATE TRIGGER note AFTER UPDATE OF state ON jobs FOR EACH ROW EXECUTE FUNCTION note()"
executors=()
for _ in 1 2 3 4; do
	start_executor 1 --threads 1
	executors+=("$executor")
done
eventually "count(*) = 4 FROM pg_stat_activity WHERE usename = 'worker' AND query ~ 'claim_job'"
sql "SELECT submit('y = x * x', jsonb_build_object('x', i)) FROM generate_series(1, 1000) i" >/dev/null
eventually "bool_and(state = 'done') FROM jobs"
check "four executors drain 1,000 jobs" "1000|4" \
	"$(sql "SELECT count(*), count(DISTINCT executor) FROM jobs
		WHERE (result -> 'y')::bigint = id * id AND attempts = 1")"
check "each was claimed once and finished once" $'done|1000|1000\nrunning|1000|1000' \
	"$(sql 'SELECT state, count(*), count(DISTINCT job) FROM changes GROUP BY 1 ORDER BY 1')"
for executor in "${executors[@]}"; do
	stop_executor
done
sql 'DROP TRIGGER note ON jobs'

for rank in 0 1; do
	submit_behind_gate
	OMPI_MCA_odls_base_sigkill_timeout=0 start_executor 2 --lease 0.5
	await_executor_at_gate
	read -r -a ranks <<<"$(rank_processes)"
	kill -KILL "${ranks[rank]}"
	wait "$executor"
	open_gate
	drain 2
	check_result "rank $rank is killed, and the next executor finishes the job" 2
done

submit_behind_gate
start_executor 1 --lease 0.5
paused=$executor
await_executor_at_gate
kill -STOP "$paused"
open_gate
drain 1
check_result "a paused executor's job is taken over" 2
before=$(sql "SELECT j, matrix_id('out') FROM jobs j WHERE id = $job")
kill -CONT "$paused"
executor=$paused
check_still_works "the resumed executor goes on to other jobs"
check "and has changed nothing" "$before" "$(sql "SELECT j, matrix_id('out') FROM jobs j WHERE id = $job")"
stop_executor

submit_behind_gate
start_executor 2 --lease 600
await_executor_at_gate
"$QDET_PG_CTL" restart -m immediate
check_result "the server crashes in the middle of a job, which the same executor finishes" 2
eventually "EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'worker' AND query ~ 'claim_job')"
"$QDET_PG_CTL" restart -m fast
check_still_works "an idle executor outlives a restart"
sql "INSERT INTO jobs (kind) VALUES ('unannounced')"
check "a job that comes with no notification is found" "failed|1" "$(outcome "(SELECT max(id) FROM jobs)")"

submit_behind_gate
await_executor_at_gate
sql "SELECT cancel($job)" >/dev/null
check_still_works "cancel reaches a job that waits for the server"
open_gate

submit_behind_gate
await_executor_at_gate
kill -TERM "$executor"
wait "$executor"
check "SIGTERM to mpirun hands the job back" "queued|0" \
	"$(sql "SELECT state, lost_attempts FROM jobs WHERE id = $job")"
open_gate
drain 1
check_result "and the next executor finishes it" 2

job=$(sql "SELECT submit('y = x', '{\"x\": 1}')")
close_gate 'LOCK job_determinants'
start_executor 1 --once
await_executor_at_gate
"$QDET_PG_CTL" restart -m immediate
check "a crash between a job's transactions does not cost the attempt" 'done|1|{"y": 1}' \
	"$(outcome "$job" 'state, attempts, result')"
wait "$executor"

job=$(sql "SELECT submit('y = x', '{\"x\": 1}')")
close_gate 'LOCK job_determinants'
start_executor 1
await_executor_at_gate
sql "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE wait_event_type = 'Lock'" >/dev/null
await_executor_at_gate
sql "SELECT cancel($job)" >/dev/null
eventually "NOT EXISTS (SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock')"
check "cancel reaches a job that has reconnected and waits for the server" "0|cancelled|1" "$?|$(outcome "$job")"
open_gate
stop_executor

close_gate "SELECT drop_matrix('out')"
job=$(sql "SELECT submit_batch('y = x', 'in', 'out')")
drain 1 --lease 0.2
check_contains "a lock on the result's name does not hold up the queue" "lock timeout" "$(outcome "$job" error)"
open_gate
check "nor harm the matrix of that name" "{{1},{4},{9}}" "$(sql "SELECT matrix_array('out')")"

# A second executor stands by to take the job, should a heartbeat be missed.
job=$(submit_long)
start_executor 2 --lease 1.5 --threads 1
busy=$executor
eventually "state = 'running' FROM jobs WHERE id = $job"
start_executor 1
eventually "progress > 0 AND renewed_at > started_at + 1.7 * lease FROM jobs WHERE id = $job"
stop_executor
check "heartbeats and progress go on during a long computation" "running|1|t" \
	"$(sql "SELECT state, attempts, progress BETWEEN 1e-9 AND 0.9 FROM job_status WHERE id = $job")"
drain 1
check "--once does not wait for another's live job" running "$(sql "SELECT job_state($job)")"
sql "SELECT cancel($job)" >/dev/null
executor=$busy
check_still_works "cancel reaches a job that computes on two ranks"
check "and nothing of it is stored" "cancelled|0" \
	"$(outcome "$job" "state, (SELECT count(*) FROM matrices WHERE name = 'never')")"

job=$(submit_long)
eventually "progress > 0 FROM jobs WHERE id = $job"
read -r -a ranks <<<"$(rank_processes)"
kill -TERM "${ranks[1]}"
wait "$executor"
check "SIGTERM to one worker hands the job back and ends all ranks" "0|queued" \
	"$?|$(sql "SELECT job_state($job)")"

start_executor 1 --lease 600
eventually "state = 'running' FROM jobs WHERE id = $job"
stop_executor
check "SIGTERM to a lone executor hands the job back" "0|queued|2" \
	"$?|$(sql "SELECT state, attempts FROM jobs WHERE id = $job")"

for attempt in 3 4 5; do
	start_executor 1 --lease 0.2 --once
	eventually "attempts >= $attempt FROM jobs WHERE id = $job"
	kill -KILL "$executor"
	wait "$executor" 2>/dev/null
done
drain 1
check_contains "a job that keeps killing its executor is given up" \
	"failed|job was given up after 5 attempts; the last ended because executor" \
	"$(outcome "$job" 'state, error')"

# An archive, from which the linker takes only what the team needs.
find build/executor -name '*.o' ! -name main.o -exec ar qcs "$scratch/executor.a" {} +
"${MPICC:-mpicc}" -fopenmp -Isrc -o "$scratch/failing_rank" test/system/faults/failing_rank.c "$scratch/executor.a" -lm
check "a worker's error reaches ranks that are far from a superstep" "the last rank's error" \
	"$(timeout 30 mpirun -np 3 "$scratch/failing_rank" </dev/null)"
