#!/usr/bin/env bash
# Jobs in each state, and the grants on the queue, survive every form of dump.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

as_ann() {
	sql "SET ROLE ann; SET search_path = qdet; $1" "${@:2}"
}

sql "CREATE ROLE ann; SELECT grant_editor('ann')" >/dev/null
as_ann "SELECT store_matrix('in', '{{1}, {2}}'), submit('y = x / 3', '{\"x\": 1}'),
	submit_batch('y = x * x', 'in', 'squares'), enqueue('tea', 1, 1)" >/dev/null
drain 1
as_ann "SELECT cancel(submit('y = x', '{\"x\": 4}')); SELECT submit('y = x', '{\"x\": 5}');
	SELECT submit(E'y = a\\nz = b', '{\"a\": \"-Infinity\", \"b\": 0.30000000000000004}');
	SELECT submit_batch('y = -x', 'in', 'negatives')" >/dev/null
sql "SELECT claim_job('a dead executor', '1 ms')" >/dev/null
check "there is a job in each state" done,done,failed,cancelled,running,queued,queued \
	"$(sql "SELECT string_agg(state, ',' ORDER BY id) FROM jobs")"

contents='SELECT j, d FROM qdet.jobs j LEFT JOIN qdet.job_determinants d ON job_id = id'
all=$(sql "$contents ORDER BY id")
finished=$(sql "$contents WHERE id <= 4 ORDER BY id")

for format in plain custom directory; do
	createdb "$format"
	if [[ $format == plain ]]; then
		errors=$(pg_dump | psql -X -q -o /dev/null -d "$format" 2>&1)
	else
		errors=$(pg_dump -F "$format" -f "$scratch/$format" 2>&1 &&
			pg_restore -j "$([[ $format == custom ]] && echo 1 || echo 4)" -d "$format" "$scratch/$format" 2>&1)
	fi
	check "$format: it restores, with equal rows" "$all" "$errors$(sql "$contents ORDER BY id" -d "$format")"
	check "$format: an editor can submit" 8 "$(as_ann "SELECT submit('y = x', '{\"x\": 8}')" -d "$format")"
	drain 1 -d "$format"
	check "$format: no finished job runs again" "$finished" \
		"$(sql "$contents WHERE id <= 4 ORDER BY id" -d "$format")"
	check "$format: the others finish" \
		'{"y": 5}|{"y": "-Infinity", "z": 0.30000000000000004}|{"y": 8}|{{-1},{-2}}' \
		"$(as_ann "SELECT string_agg(result::text, '|' ORDER BY id), matrix_array('negatives')
			FROM job_status WHERE id IN (5, 6, 8)" -d "$format")"
done
