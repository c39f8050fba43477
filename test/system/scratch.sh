#!/usr/bin/env bash
# Scratch matrices skip the write-ahead log, and say so where that has cost them their values.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

# logged_megabytes STATEMENTS
logged_megabytes() {
	sql "SELECT pg_current_wal_insert_lsn() AS before \\gset
		$1 \\gset
		SELECT floor((pg_current_wal_insert_lsn() - :'before') / 1e6)"
}

sql "CREATE ROLE ann; SELECT grant_editor('ann')" >/dev/null
start_executor 1 --threads 2
check "an ordinary matrix is logged" 8 "$(logged_megabytes "SELECT random_matrix('lasting', 1000000, 1)")"
check "a scratch matrix is not" 0 "$(logged_megabytes "SET qdet.scratch = on; SELECT random_matrix('big', 1000000, 1)")"
check "nor is a scratch result" 0 "$(logged_megabytes "SET qdet.scratch = on;
	SELECT submit_batch('y = x', 'big', 'big result') AS job \\gset
	SELECT state FROM wait(:job)")"
sql "SET qdet.scratch = on; SELECT store_matrix('small', '{1, 2}'), store_matrix('kept', '{3}');
	SELECT keep_matrix('kept'), submit_batch('y = -x', 'small', 'small result');
	RESET qdet.scratch; SELECT submit_batch('y = -x', 'small', 'lasting result') AS job \\gset
	SELECT wait(:job)" >/dev/null
listing="SELECT string_agg(name || ' ' || emptied, ', ' ORDER BY name) FROM scratch_matrices"
check "the setting at the submit decides" "big false, big result false, small false, small result false" "$(sql "$listing")"
check "it is no part of the work" 2 "$(sql 'SELECT count(DISTINCT digest) FROM jobs')"
reading="SELECT matrix_array('big result') = matrix_array('lasting'), matrix_array('small result'),
	(SELECT sum(value) FROM matrix_entries WHERE matrix = 'small')"
check "they read as any other" "t|{{-1},{-2}}|3" "$(sql "$reading")"
check "but only for their owner" "0|0|0" "$(sql "SET ROLE ann; SELECT (SELECT count(*) FROM scratch_blocks),
	(SELECT count(*) FROM scratch_matrices), count(*) FROM blocks_between($(sql "SELECT matrix_id('small')"), 0, 2)")"

"$QDET_PG_CTL" restart -m fast
check "they outlast a clean restart" "t|{{-1},{-2}}|3" "$(sql "$reading")"
sql "SELECT drop_matrix('lasting'), drop_matrix('big result')" >/dev/null
export PGOPTIONS='-c search_path=public,qdet'
createdb whole
createdb partial
pg_dump -F custom -Z 0 | pg_restore -d whole
pg_dump --no-unlogged-table-data | psql -X -q -o /dev/null -d partial
check "a dump has them" "big false, small false, small result false|{{1},{2}}" \
	"$(sql "SELECT ($listing), matrix_array('small')" -d whole)"
check "unless it leaves out unlogged data" "big true, small true, small result true" "$(sql "$listing" -d partial)"

# Cached, and then queued, before the crash.
outcome "$(sql "SELECT submit_batch('y = x', 'big', 'out')")" >/dev/null
kill -STOP "$executor"
job=$(sql "SELECT submit_batch('y = x', 'big', 'never')")
"$QDET_PG_CTL" restart -m immediate
kill -CONT "$executor"
check "a crash empties them" "big true, small true, small result true" "$(sql "$listing")"
check_contains "a job that was queued says so" 'failed|scratch matrix "big" was emptied by a crash' \
	"$(outcome "$job" 'state, error')"
for reader in "matrix_array('small')" "export_matrix('small')" "keep_matrix('small')" \
	"count(*) FROM matrix_entries WHERE matrix = 'small'" "submit_batch('y = x', 'small', 'out')" \
	"submit_kernel('matmul', '{\"a\": \"small\", \"b\": \"kept\"}', 'out')"; do
	check_contains "so does ${reader%%(*}" 'scratch matrix "small" was emptied by a crash' "$(sql "SELECT $reader")"
done
others="SELECT matrix_array('kept'), sum(value) FROM matrix_entries WHERE matrix = 'lasting result'"
check "the others are whole" "{{3}}|-3" "$(sql "$others")"
check "an emptied one can be dropped or stored again" "small result true|{{5}}" "$(sql "
	SELECT drop_matrix('big'), store_matrix('small', '{5}') \\gset
	SELECT ($listing), matrix_array('small')")"
stop_executor

# The same server, as a standby that has no primary.
sql "SET qdet.scratch = on; SELECT store_matrix('small', '{6}'), drop_matrix('out')" >/dev/null
touch "$(sql 'SHOW data_directory')/standby.signal"
"$QDET_PG_CTL" restart -m fast
check "a standby reads the others" "t|{{3}}|-3" "$(sql 'SELECT pg_is_in_recovery()')|$(sql "$others")"
check_contains "and says why it lacks a scratch one" 'scratch matrix "small" cannot be read on a standby' \
	"$(sql "SELECT matrix_array('small')")"
check "it lists them" "small true, small result true" "$(sql "$listing")"
check "and it can be dumped" 0 "$(pg_dump >/dev/null && echo 0)"
