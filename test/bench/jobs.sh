#!/usr/bin/env bash
# Jobs through the queue and a real executor: small ones, and one that only moves a matrix.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

# The private server skips fsync, which would flatter the small jobs.
"$QDET_PG_CTL" restart -m fast -o '-c fsync=on'

median='percentile_cont(0.5) WITHIN GROUP (ORDER BY'

start_executor 1 --quiet --keep 0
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

# With no cache, a batch that computes nothing costs what it takes to move its matrix in and out.
sql "SELECT random_matrix('column', 16000000, 1) \\gset
	CREATE TABLE bare (block bytea); ALTER TABLE bare ALTER block SET STORAGE EXTERNAL;
	CREATE TABLE rivals (ours float8, bare float8)"
for _ in 1 2 3 4 5; do
	sql "SELECT submit_batch('y = x', 'column', 'out', 1, 1) AS job \\gset
		SELECT total_seconds AS ours FROM wait(:job) \\gset
		SELECT drop_matrix('out') \\gset
		TRUNCATE bare;
		SELECT clock_timestamp() AS started \\gset
		\\copy (SELECT block FROM matrix_blocks WHERE matrix_id = matrix_id('column')) TO '$scratch/blocks' (FORMAT binary)
		\\copy bare FROM '$scratch/blocks' (FORMAT binary)
		INSERT INTO rivals VALUES (:ours, extract(epoch FROM clock_timestamp() - :'started'))"
done
sql "SELECT format('128 MB through the executor: %s s; by bare COPY %s s; ratio %s, target 0.7',
		round(ours::numeric, 2), round(bare::numeric, 2), round((bare / ours)::numeric, 2))
	FROM (SELECT $median ours) AS ours, $median bare) AS bare FROM rivals) medians"
stop_executor

sql "DELETE FROM jobs; DELETE FROM matrices WHERE name IN ('column', 'out');
	DROP TABLE latencies, bare, rivals; DROP OWNED BY worker; DROP ROLE worker"
"$QDET_PG_CTL" restart -m fast
