# What the tests of faults share: jobs that stand still half done, and jobs that take minutes.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

sql "SELECT store_matrix('in', '{{1}, {2}, {3}}'), random_matrix('many', 1000000, 1)" >/dev/null

# close_gate STATEMENT: holds its locks until open_gate, so that a fault meets a job half done.
close_gate() {
	PGAPPNAME=gate sql "BEGIN; $1; SELECT pg_sleep(100)" >/dev/null &
	eventually "EXISTS (SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep')"
}

submit_behind_gate() {
	sql "DELETE FROM matrices WHERE name = 'out'"
	close_gate 'LOCK matrix_blocks'
	job=$(sql "SELECT submit_batch('y = x * x', 'in', 'out')")
}

await_executor_at_gate() {
	eventually "EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'worker' AND wait_event_type = 'Lock')"
}

open_gate() {
	sql "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE application_name = 'gate'" \
		>/dev/null
}

# check_result NAME ATTEMPTS
check_result() {
	check "$1" "done|$2|{{1},{4},{9}}" "$(outcome "$job")|$(sql "SELECT matrix_array('out')")"
}

# Minutes of computing.
submit_long() {
	sql "SELECT submit_batch('y = ' || repeat('sin(', 20000) || 'x' || repeat(')', 20000), 'many', 'never')"
}

check_still_works() {
	check "$1" 'done|{"y": 42}' "$(outcome "$(sql "SELECT submit('y = 2 * x', '{\"x\": 21}')")" 'state, result')"
}
