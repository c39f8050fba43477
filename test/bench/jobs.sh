#!/usr/bin/env bash
# Jobs through the queue and a real executor: small ones, one large instance, and batches.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

# The private server skips fsync, which would flatter the small jobs.
"$QDET_PG_CTL" restart -m fast -o '-c fsync=on'

median='percentile_cont(0.5) WITHIN GROUP (ORDER BY'

sql "\\set matmul \`cat docs/examples/matmul.json\`
	\\set jacobi \`cat docs/examples/jacobi.json\`
	CREATE TABLE q AS SELECT build(:'matmul', '{\"n\": 100, \"k\": 100, \"m\": 100}') AS product,
		build(:'jacobi', '{\"n\": 8, \"iterations\": 20}') AS jacobi,
		build(:'jacobi', '{\"n\": 8, \"iterations\": 400}') AS long_jacobi;
	SELECT random_matrix('A', 100, 100), random_matrix('systems', 250000, input_count(jacobi)),
		random_matrix('column', 16000000, 1) FROM q" >/dev/null

start_executor 1 --quiet
sql "CREATE TABLE latencies (seconds float8);
	DO \$\$ DECLARE job bigint; BEGIN FOR i IN 1 .. 300 LOOP
		job := submit('y = x * x', jsonb_build_object('x', i));
		COMMIT;
		INSERT INTO latencies SELECT total_seconds FROM wait(job) WHERE result -> 'y' = to_jsonb(i * i);
		COMMIT;
	END LOOP; END \$\$;
	SELECT format('small jobs, one at a time: median %s ms from submit to done',
		round(1000 * $median seconds)::numeric, 2)) FROM latencies HAVING count(*) = 300"
sql 'DELETE FROM jobs'
outcome "$(sql "SELECT max(submit('y = x * x', jsonb_build_object('x', i))) FROM generate_series(1, 2000) i")" \
	>/dev/null
sql "SELECT format('small jobs, one executor: %s a second', round(count(*) /
	extract(epoch FROM max(finished_at) - min(started_at)))) FROM jobs WHERE state = 'done'"
stop_executor

# measure NAME SUBMIT: three runs on each team, where %s in SUBMIT stands for ranks and threads.
measure() {
	local team
	sql 'DELETE FROM jobs; CREATE TABLE digests (digest text)'
	for team in '1, 1' '1, 2' '2, 1'; do
		for _ in 1 2 3; do
			sql "SELECT ${2/\%s/$team} AS job FROM q \\gset
				INSERT INTO digests SELECT md5(coalesce(array_send(matrix_array(result_matrix)),
					textsend(result::text))) FROM wait(:job)"
		done
	done
	if [[ $(sql 'SELECT count(digest), count(DISTINCT digest) FROM digests') != '9|1' ]]; then
		echo "$1: the results differ" >&2
		exit 1
	fi
	sql "DROP TABLE digests;
		SELECT format('%-26s %5s %7s %10s %8s %10s', '$1', ranks, threads, round(compute::numeric, 4),
			round(total::numeric, 3), round((first_value(compute) OVER (ORDER BY ranks, threads)
				/ compute / ranks / threads)::numeric, 2))
		FROM (SELECT ranks, threads, $median compute_seconds) AS compute, $median total_seconds) AS total
			FROM job_status GROUP BY 1, 2) medians ORDER BY ranks, threads"
}

start_executor 2 --threads 2 --quiet
printf '\n%-26s %5s %7s %10s %8s %10s\n' job ranks threads 'compute s' 'total s' efficiency
measure 'instance, product n = 100' \
	"submit(product, jsonb_build_object('A', matrix_array('A'), 'B', matrix_array('A')), %s)"
measure 'batch, Jacobi 8 x 20' "submit_batch(jacobi, 'systems', 'out', %s)"
measure 'batch, Jacobi 8 x 400' "submit_batch(long_jacobi, 'systems', 'out', %s)"

# A batch that computes nothing costs what it takes to move its matrix in and out.
sql "CREATE TABLE bare (block bytea); ALTER TABLE bare ALTER block SET STORAGE EXTERNAL;
	CREATE TABLE rivals (ours float8, bare float8)"
for _ in 1 2 3; do
	sql "SELECT submit_batch('y = x', 'column', 'out', 1, 1) AS job \\gset
		SELECT total_seconds AS ours FROM wait(:job) \\gset
		TRUNCATE bare;
		SELECT clock_timestamp() AS started \\gset
		\\copy (SELECT block FROM matrix_blocks WHERE matrix_id = matrix_id('column')) TO '$scratch/blocks' (FORMAT binary)
		\\copy bare FROM '$scratch/blocks' (FORMAT binary)
		INSERT INTO rivals VALUES (:ours, extract(epoch FROM clock_timestamp() - :'started'))"
done
sql "SELECT format(E'\\n128 MB through the executor: %s s; by bare COPY %s s; ratio %s, target 0.7',
		round(ours::numeric, 2), round(bare::numeric, 2), round((bare / ours)::numeric, 2))
	FROM (SELECT $median ours) AS ours, $median bare) AS bare FROM rivals) medians"
stop_executor

sql "DELETE FROM jobs; DELETE FROM matrices WHERE name IN ('A', 'systems', 'column', 'out');
	DROP TABLE q, latencies, bare, rivals; DROP OWNED BY worker; DROP ROLE worker"
"$QDET_PG_CTL" restart -m fast
