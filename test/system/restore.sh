#!/usr/bin/env bash
# TRUNCATE leaves nothing in the way of new rows. A restore succeeds beside a running executor, and
# under editors' materialized views.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

export PGOPTIONS='-c search_path=public,qdet'
sql "CREATE ROLE ann; CREATE ROLE bob; SELECT grant_editor('ann'), grant_editor('bob');
	GRANT CREATE ON SCHEMA public TO ann" >/dev/null

fill="SET ROLE ann; SELECT store_matrix('in', '{{1}, {2}}'), submit('y = x + 1', '{\"x\": 1}');
	SET qdet.scratch = on; SELECT store_matrix('row', '{{1, 3}}'); RESET qdet.scratch;
	SELECT submit_batch('y = x * x', 'in', 'squares'), submit_kernel('matmul', '{\"a\": \"in\", \"b\": \"row\"}', 'product');
	RESET ROLE"
strays="SELECT (SELECT count(*) FROM job_determinants WHERE job_id NOT IN (SELECT id FROM jobs))
	+ (SELECT count(*) FROM (SELECT matrix_id FROM matrix_blocks UNION SELECT matrix_id FROM scratch_blocks
	                         UNION TABLE scratch_ids) b WHERE matrix_id NOT IN (SELECT id FROM matrices))
	+ (SELECT count(*) FROM matrices WHERE NOT is_scratch(id) AND NOT EXISTS (SELECT FROM block_list(id)))"
empty='TRUNCATE jobs, matrices RESTART IDENTITY CASCADE'
every_table=$(sql "SELECT string_agg(relname, ', ') FROM pg_class WHERE relnamespace = 'qdet'::regnamespace AND relkind = 'r'")

for statement in "$empty" "TRUNCATE $every_table RESTART IDENTITY" 'TRUNCATE ONLY jobs RESTART IDENTITY' \
	'TRUNCATE matrices RESTART IDENTITY' 'TRUNCATE matrix_blocks, matrices, job_determinants, jobs RESTART IDENTITY' \
	'TRUNCATE matrix_blocks' 'TRUNCATE scratch_ids' 'TRUNCATE loose_matrices' \
	"SET session_replication_role = replica; $empty; RESET session_replication_role"; do
	check "${statement:0:72}: nothing is left behind or in the way" 0 "$(sql "SET client_min_messages = warning;
		\\o /dev/null
		$empty; $fill; $statement; \\o
		$strays; \\o /dev/null
		$fill")"
done

sql "$empty; $fill; TRUNCATE matrices RESTART IDENTITY; SET ROLE bob; SELECT store_matrix('secret', '{{7}, {8}}')" >/dev/null
drain 1
check "a job does not read the matrix that inherits an id" "done failed failed|secret" \
	"$(sql "SELECT string_agg(state, ' ' ORDER BY id), (SELECT string_agg(name, ' ') FROM matrices) FROM jobs")"

createdb old
check "the update deletes what a TRUNCATE left under 1.0" "1|{{1},{2}}" "$(sql "\\o /dev/null
	CREATE EXTENSION qdet VERSION '1.0'; SELECT store_matrix('in', '{7}'), submit('y = x', '{\"x\": 7}'); $empty;
	ALTER EXTENSION qdet UPDATE; SELECT store_matrix('in', '{1, 2}'); \\o
	SELECT submit('y = x', '{\"x\": 1}'), matrix_array('in')" -d old)"

# A data-only restore into a database whose executor polls all the while.
sql "$empty; $fill" >/dev/null
pg_dump -a -F custom -f "$scratch/data"
pg_dump -a --inserts -f "$scratch/inserts"
createdb target
sql "CREATE EXTENSION qdet; SELECT grant_executor('worker'), grant_editor('ann')" -d target >/dev/null
start_executor 1 -d target

# Returns once the executor has looked at the queue as it is now.
await_claim() {
	local now
	now=$(sql 'SELECT now(); NOTIFY qdet_jobs' -d target)
	eventually "EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'worker' AND query_start > '$now' AND state = 'idle')"
}

# Passes a script on, and waits for the executor after each table or row of jobs and matrices.
slowly() {
	local line table=
	while IFS= read -r line; do
		printf '%s\n' "$line"
		[[ $line =~ ^COPY\ qdet\.(job|matri|scratch) ]] && table=yes
		if [[ $line == 'INSERT INTO qdet.'[jms]* || ($line == '\.' && -n $table) ]]; then
			table=
			sleep 0.05
			await_claim >&2
		fi
	done
}

check_restored() {
	PGDATABASE=target eventually "bool_and(state IN ('done', 'failed')) FROM jobs"
	check "$1" 'done 1,done 1,done 1|{{1},{4}}|{{1,3},{2,6}}' "$(sql "SET ROLE ann;
		SELECT string_agg(state || ' ' || attempts, ','), matrix_array('squares'), matrix_array('product') FROM jobs" -d target)"
}

for table in jobs scratch_ids matrices job_determinants matrix_blocks scratch_blocks; do
	pg_restore -a -t "$table" -d target "$scratch/data"
	await_claim
done
pg_restore -a -t jobs_id_seq -t matrices_id_seq -d target "$scratch/data"
check_restored "jobs that are restored first, by a session of their own, wait for the rest"
check_contains "and the executor says why" "jobs are held back, since a restore" "$(<"$log")"

sql "$empty" -d target
for table in jobs scratch_ids matrices job_determinants matrix_blocks matrices_id_seq scratch_blocks jobs_id_seq; do
	pg_restore -a -t "$table" -d target "$scratch/data"
	await_claim
done
check_restored "a scratch matrix whose blocks are yet to come is waited for, not taken as emptied"

# These leave the sequences ahead of the dump, so only the session gives the restore away.
sql 'TRUNCATE jobs, matrices' -d target
pg_restore -a --disable-triggers -f - "$scratch/data" | slowly | psql -X -q -o /dev/null -d target
check_restored "they wait for psql, with the triggers disabled"
sql 'TRUNCATE jobs, matrices' -d target
slowly <"$scratch/inserts" | psql -X -q -o /dev/null -d target
check_restored "and for a dump of INSERTs"

stop_executor
sql "SET ROLE ann; SELECT submit_batch('y = x', 'in', 'never'), drop_matrix('in')" -d target >/dev/null
drain 1 -d target
check_contains "a job whose matrix was dropped does not wait" "a matrix was dropped" \
	"$(sql 'SELECT error FROM jobs ORDER BY id DESC LIMIT 1' -d target)"

# An editor's materialized view on each table and view that a policy guards, and on functions.
drain 1
sql "SET ROLE bob; SELECT store_matrix('secret', '{7}'), submit('y = x', '{\"x\": 7}'); SET ROLE ann;
	SELECT format('CREATE MATERIALIZED VIEW on_%s AS SELECT t::text FROM qdet.%1\$I t', relname) FROM pg_class
	WHERE relnamespace = 'qdet'::regnamespace AND (relrowsecurity OR 'security_invoker=true' = ANY (reloptions)) \\gexec
	CREATE MATERIALIZED VIEW on_functions AS
	SELECT (matrix_array('squares'), export_matrix('row'), matrix_id('in'), job_state(1), (wait(1)).result)::text t" \
	-o /dev/null
views=$(sql "SELECT string_agg(format('SELECT %L, t FROM %1\$I', matviewname), ' UNION ALL ') || ' ORDER BY 1, 2' FROM pg_matviews")
check_contains "the views show the editor's own rows" "on_matrix_entries|(squares,2,1,4,ann)" "$(sql "$views")"

pg_dump -F custom -f "$scratch/all"
for way in psql parallel single; do
	createdb "$way"
	errors=$(case $way in
		psql) pg_restore -f - "$scratch/all" | psql -X -q -o /dev/null -d psql ;;
		parallel) pg_restore -j 4 -d parallel "$scratch/all" ;;
		single) pg_restore -1 -d single "$scratch/all" ;;
		esac 2>&1)
	check "$way: they are restored with the same rows" "$(sql "$views")" "$errors$(sql "$views" -d "$way")"
done
check_contains "outside a restore, row_security = off keeps its meaning" "would be affected by row-level security" \
	"$(sql 'SET row_security = off; REFRESH MATERIALIZED VIEW on_job_status')"
