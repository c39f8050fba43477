#!/usr/bin/env bash
# What a user waits for: from before the submit until wait() returns, on all cores.
#
# A cold job is a new executor's first, and a warm one repeats it. With BASELINE, a built checkout of
# release 1.0, the same jobs run there by turns. RUNS sets the count of runs, WORK picks rows by a
# pattern, and FSYNC=on has the servers wait for the disk.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash
set -e
shopt -s inherit_errexit

sides=(ours)
if [[ -n ${BASELINE-} ]]; then
	# shellcheck disable=SC2016
	coproc "$BASELINE/src/dev/with-server" bash -c 'echo "$PGHOST $QDET_PG_CTL"; read -r _ || :'
	read -r baseline_host baseline_ctl <&"${COPROC[0]}"
	trap 'echo >&"${COPROC[1]}"; wait "$COPROC_PID"; end_children' EXIT
	sides+=(baseline)
fi

ours() { "$@"; }
baseline() {
	PGHOST=$baseline_host QDET_PG_CTL=$baseline_ctl PATH=$BASELINE/build/executor:$PATH "$@"
}

restart() { "$QDET_PG_CTL" restart -m fast -o "-c fsync=$1"; }

# must STATEMENTS: sql, which stops the benchmark at an error.
must() {
	local output
	output=$(sql "$@") || { echo "$output" >&2 && exit 1; }
	[[ -z $output ]] || echo "$output"
}

# time_job SIDE MODE: runs $submit, and records its times and a digest of its result.
time_job() {
	local setting='' times
	[[ $2 != *scratch ]] || setting='SET qdet.scratch = on;'
	times=$("$1" must "$setting SELECT qdet.work('y = x') \\gset
		SELECT clock_timestamp() AS started \\gset
		SELECT $submit AS job \\gset
		SELECT extract(epoch FROM clock_timestamp() - :'started') AS waited, compute_seconds,
			md5(result::text) AS digest FROM wait(:job) \\gset
		SELECT format('%s, %s, %L, %s', :waited, :compute_seconds, :'digest', (
			SELECT coalesce(sum(abs(value)), 0) FROM matrices m, blocks_between(m.id, m.rows - 1, m.rows) b,
				block_entries(b.block) WHERE m.name = 'out' AND top_row + \"row\" = m.rows));
		DELETE FROM matrices WHERE name = 'out'; DELETE FROM jobs; VACUUM; CHECKPOINT")
	must "INSERT INTO waits VALUES ('$2', $times)"
}

# time_modes SIDE MODE...: on one new executor.
time_modes() {
	local mode
	"$1" start_executor 1 --quiet
	"$1" eventually "EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'worker' AND query ~ 'claim_job')"
	for mode in "${@:2}"; do
		time_job "$1" "$mode"
	done
	stop_executor
}

time_evaluate() {
	must "SELECT qdet.work('y = x') \\gset
		SELECT clock_timestamp() AS started \\gset
		SELECT evaluate(q, inputs) AS result FROM given \\gset
		INSERT INTO waits SELECT 'evaluate', extract(epoch FROM statement_timestamp() - :'started')"
}

# measure NAME PEER TARGET SCRATCH_TARGET SETUP SUBMIT: the ratio is the peer's time over the job's.
measure() {
	local side submit=$6
	[[ $1 =~ ${WORK-} ]] || return 0
	for side in "${sides[@]}"; do
		"$side" must "$5; CHECKPOINT" >/dev/null
	done
	must 'TRUNCATE waits'
	for _ in $(seq "${RUNS:-3}"); do
		[[ -z ${BASELINE-} ]] || time_modes baseline 'release 1.0'
		time_modes ours cold warm
		[[ $2 != evaluate ]] || time_evaluate
		[[ $2 == evaluate ]] || time_modes ours 'cold, scratch' 'warm, scratch'
	done
	must "DO \$\$ BEGIN ASSERT (SELECT count(DISTINCT digest) = 1 AND max(sum) <= min(sum) * (1 + 1e-9) FROM waits),
			'the results differ'; END \$\$;
		WITH medians AS (
			SELECT mode, percentile_cont(0.5) WITHIN GROUP (ORDER BY waited)::numeric AS waited,
				percentile_cont(0.5) WITHIN GROUP (ORDER BY arithmetic)::numeric AS arithmetic
			FROM waits GROUP BY mode),
		peer AS (SELECT CASE '$2' WHEN 'arithmetic' THEN min(arithmetic)
			ELSE min(waited) FILTER (WHERE mode = '$2') END AS seconds FROM medians)
		SELECT format('$format', '$1', mode, round(arithmetic, 3), round(waited, 3), '$2',
			round(seconds / waited, 2), CASE WHEN mode ~ 'scratch' THEN '$4' WHEN mode ~ 'cold|warm' THEN '$3' END)
		FROM medians, peer ORDER BY mode ~ 'cold|warm', mode ~ 'scratch', mode"
	for side in "${sides[@]}"; do
		"$side" must 'DELETE FROM matrices; DROP TABLE IF EXISTS given; VACUUM' >/dev/null
	done
}

[[ -z ${BASELINE-} ]] || baseline must "CREATE ROLE worker LOGIN; SELECT grant_executor('worker')" >/dev/null
for side in "${sides[@]}"; do
	[[ ${FSYNC-} != on ]] || "$side" restart on
done
must 'CREATE TABLE waits (mode text, waited float8, arithmetic float8, digest text, sum float8)'

format='%-24s %-14s %12s %9s  %-12s %6s %10s'
product="submit_kernel('matmul', '{\"a\": \"a\", \"b\": \"b\"}', 'out')"

# shellcheck disable=SC2059
printf "\n$format\n" work run 'arithmetic s' 'waited s' peer ratio target
measure 'dense product, 4,000' arithmetic 0.74 0.74 \
	"SELECT random_matrix('a', 4000, 4000), random_matrix('b', 4000, 4000, seed => 1)" "$product"
measure 'sparse product, 30,000' 'release 1.0' 2 3 \
	"SELECT random_matrix('a', 30000, 30000, 0.001), random_matrix('b', 30000, 30000, 0.001, 1)" "$product"
measure 'batch, gauss_jordan' 'release 1.0' 2 3 \
	"SELECT random_matrix('in', 1000000, 20);
	CREATE TABLE given AS SELECT build(source::program, '{\"n\": 4}') AS q FROM library WHERE name = 'gauss_jordan'" \
	"(SELECT submit_batch(q, 'in', 'out') FROM given)"
measure 'instance, product of 70' evaluate '0.33 or 1' '' \
	"SELECT random_matrix('a', 70, 70), random_matrix('b', 70, 70, seed => 1);
	CREATE TABLE given AS SELECT build(source::program, '{\"n\": 70, \"k\": 70, \"m\": 70}') AS q,
		jsonb_build_object('A', matrix_array('a'), 'B', matrix_array('b')) AS inputs FROM library WHERE name = 'matmul'" \
	'(SELECT submit(q, inputs) FROM given)'

must 'DROP TABLE waits; DROP OWNED BY worker; DROP ROLE worker'
[[ ${FSYNC-} != on ]] || restart off
