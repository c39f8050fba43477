# What the kernels' benchmarks share. RUNS sets the count of runs, and WORK picks rows by a pattern.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash
set -e
shopt -s inherit_errexit

cores=$(nproc)

src/dev/need-packages kernel_peers
make -s -f test/peers/peers.mk build/peers/{csr,difference,graphblas,lapack,triad}

sql '\i test/system/kernels/cases.sql
	CREATE TABLE timings (side text, seconds float8, total float8, turn serial);
	CREATE FUNCTION median(of text, OUT seconds numeric, OUT cold numeric, OUT warm numeric) AS $$
		SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds), min(total) FILTER (WHERE turn = 1),
			percentile_cont(0.5) WITHIN GROUP (ORDER BY total) FILTER (WHERE turn > 1)
		FROM timings WHERE side = of
	$$ LANGUAGE sql' >/dev/null

# use_executor RANKS: several ranks are bound to a core each, as mpirun does by default.
use_executor() {
	local binding=none
	[[ $1 != "${executor_ranks-}" ]] || return 0
	[[ -z ${executor_ranks-} ]] || stop_executor
	executor_ranks=$1
	(($1 == 1)) || binding=core:overload-allowed
	OMPI_MCA_hwloc_base_binding_policy=$binding start_executor "$1" --quiet
	eventually "EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'worker' AND query ~ 'claim_job')"
}

rounds() { seq "${RUNS:-5}"; }

give_up() {
	echo "$*" >&2
	exit 1
}

# begin NAME KERNEL ARGS: the arguments of jsonb_build_object, where m() makes a matrix. False if
# this work is not wanted. Its first job is cold, since it gets a new executor.
begin() {
	[[ $1 =~ ${WORK-} ]] || return 1
	work=$1 kernel=$2
	args=$(sql "TRUNCATE timings RESTART IDENTITY; SELECT jsonb_build_object($3)") || give_up "$args"
	sql CHECKPOINT
	[[ -z ${executor_ranks-} ]] || stop_executor
	executor_ranks=
}

# run RANKS THREADS: records the time under that name, and leaves the job's id in $job.
run() {
	local error
	use_executor "$1"
	job=$(sql "SELECT submit_kernel('$kernel', '$args', 'out $*', $1, $2)")
	error=$(sql "SELECT coalesce(error, CASE WHEN result -> 'residual' > '1e-6' THEN result::text
			WHEN (ranks, threads) <> ($1, $2) THEN format('it got %s ranks of %s threads', ranks, threads) END)
		FROM wait($job);
		INSERT INTO timings SELECT '$*', compute_seconds, total_seconds FROM job_status WHERE id = $job")
	[[ -z $error ]] || give_up "$work: $error"

	# Lest the executor delete the last result beside the next run.
	eventually 'NOT EXISTS (SELECT FROM loose_matrices)'
}

# must_agree DIFFERENCE
must_agree() {
	[[ $(sql "SELECT '$1'::float8 < 1e-9") == t ]] || give_up "$work: the results differ by $1"
}

# peer NAME COMMAND...: the command repeats the last job.
peer() {
	local seconds difference
	read -r _ seconds difference <<<"$("${@:2}" "$job")"
	must_agree "$difference"
	sql "INSERT INTO timings VALUES ('$1', $seconds)"
}

# The first two times are the arithmetic alone, and the last two run from submit to done.
print_ratio_heading() {
	printf '\n%-34s %-26s %8s %8s %7s %7s %8s %8s\n' work peer 'ours s' 'peer s' ratio target 'cold s' 'warm s'
}

# print_ratio PEER TARGET [THREADS]
print_ratio() {
	sql "SELECT format('%-34s %-26s %8s %8s %7s %7s %8s %8s', '$work${3:+, one core}', '$1',
		round(ours.seconds, 3), round(peer.seconds, 3), round(peer.seconds / ours.seconds, 2), '$2',
		round(ours.cold, 2), round(ours.warm, 2))
		FROM median('1 ${3:-$cores}') ours, median('$1') peer"
}

finish() {
	[[ -z ${executor_ranks-} ]] || stop_executor
	sql 'DELETE FROM jobs; DELETE FROM matrices; DROP TABLE cases, timings CASCADE;
		DROP ROUTINE m(text), m(text, int, int, text, text), band, add_case, submit_cases, median;
		DROP OWNED BY worker; DROP ROLE worker' >/dev/null
}

# What both the peers and the scaling are measured on.
begin_dense_product() { begin 'matmul, dense 4,000' matmul "'a', m('4000 4000'), 'b', m('4000 4000 b')"; }
begin_elimination() { begin 'gauss_jordan, 4,000' gauss_jordan "'a', m('4000 4000'), 'b', m('4000 1')"; }

begin_sparse_product() {
	begin 'matmul, sparse 30,000' matmul "'a', m('30000 30000 0.001'), 'b', m('30000 30000 0.001 b')"
}

# begin_dense_iteration KERNEL
begin_dense_iteration() {
	begin "$1, dense 10,000" "$1" "'a', m('10000 10000 dominant'), 'b', m('10000 1'), 'eps', 1e-17"
}

# All six fields are matrices of their own in memory. A dominant e makes it converge.
begin_grid_iteration() {
	begin 'grid_jacobi, 4,000 x 4,000' grid_jacobi "'a', m('4000 4000'), 'b', m('4000 4000 b'),
		'c', m('4000 4000 b'), 'd', m('4000 4000'), 'e', 'e', 'f', m('4000 4000')" &&
		sql "SELECT store_matrix('e', array_fill(6::float8, '{4000, 4000}'))" >/dev/null
}
