#!/usr/bin/env bash
# Kernels as jobs: their failures and reports, their shares of memory, cancels, and scaling.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

check "the cases are made" "" "$(sql '\i test/system/kernels/failures.sql' -o /dev/null)"
for ranks in 1 3; do
	sql 'CALL submit_cases()'
	drain "$ranks" --threads 1 --memory 64MB
	check "ranks $ranks: each fault has its message" "" "$(sql 'TABLE surprises')"
	check "ranks $ranks: and stores nothing" 0 \
		"$(sql 'SELECT count(*) FROM matrices WHERE name IS NULL OR name IN (SELECT name FROM cases)')"
done

check "the hard systems are made" "" "$(sql 'TRUNCATE cases; \i test/system/kernels/hard_systems.sql' -o /dev/null)"
sql 'CALL submit_cases()'
drain 2 --threads 1
check "no good answer to a hard system is refused" "" "$(sql 'TABLE misjudged')"

# run KERNEL ARGS COLUMNS [RANKS]: the result is the matrix "out".
run() {
	sql "SET client_min_messages = warning; SELECT submit_kernel('$1', '$2', 'out', ${4:-NULL}) AS job \\gset
		SELECT FROM wait(:job, '30 s') \\gset
		SELECT $3 FROM job_status WHERE id = :job"
}

start_executor 3 --threads 1 --memory 64MB

# From 0, Jacobi on this system goes to (1, 1), (1/2, 1/2), (3/4, 3/4), (5/8, 5/8); Gauss-Seidel to
# (1, 1/2), (3/4, 5/8), (11/16, 21/32).
sql "SELECT store_matrix('halves', '{{2, 1}, {1, 2}}'), store_matrix('twos', '{2, 2}'),
	store_matrix('small corner', '{{1e-10, 1}, {1, 1}}'), store_matrix('tenths', '{0.7, 0.1}')" >/dev/null
report="result -> 'iterations', result -> 'residual', matrix_array('out')"
check "jacobi reports its iterations and residual" '4|0.125|{{0.625},{0.625}}' \
	"$(run jacobi '{"a": "halves", "b": "twos", "eps": 0.25, "iterations": 4}' "$report")"
check "gauss_seidel does" '3|0.03125|{{0.6875},{0.65625}}' \
	"$(run gauss_seidel '{"a": "halves", "b": "twos", "eps": 0.25}' "$report")"
check "grid_jacobi does" '4|0.125|{{0.625},{0.625}}' \
	"$(run grid_jacobi '{"a": -1, "b": 0, "c": -1, "d": 0, "e": 2, "f": "twos", "eps": 0.25}' "$report")"
check "an eps that any step meets gives one step" '1|1|{{1},{1}}' \
	"$(run jacobi '{"a": "halves", "b": "twos", "eps": 1e300, "iterations": 1}' "$report")"
sql "SELECT store_matrix('faint twos', '{2e-12, 2e-12}')" >/dev/null
check "unknowns below eps are iterated on, and at the last iteration a residual under 1% will do" '8|0.6641' \
	"$(run grid_jacobi '{"a": -1, "b": 0, "c": -1, "d": 0, "e": 2, "f": "faint twos", "iterations": 8}' \
		"result -> 'iterations', round(1e12 * (matrix_array('out'))[1][1]::numeric, 4)")"
check "a failure leaves the matrix of that name as it was" 'failed|{{2},{2}}' \
	"$(sql "SELECT store_matrix('out', '{2, 2}') \\gset" && run sweep '{"a": "neumann", "b": "b"}' "state, matrix_array('out')")"
for rule in 'first t' 'max f'; do
	check "the pivot rule ${rule% *} is followed, and the residual shows its loss" "${rule#* }" \
		"$(run gauss_jordan "{\"a\": \"small corner\", \"b\": \"tenths\", \"pivot\": \"${rule% *}\"}" \
			"result -> 'residual' > '1e-12'")"
done

sql "SELECT m('3200 3200 dominant'), m('3200 1'), m('1700 1700 0.01 dominant'), m('1700 1200 0.1'),
	m('1800 1800 0.1'), m('30 30')" >/dev/null
while read -r kernel args; do
	check "$kernel: three ranks hold what one cannot" $'failed\ndone' \
		"$(run "$kernel" "$args" state 1 && run "$kernel" "$args" state 3)"
done <<'CASES'
matmul {"a": "3200 3200 dominant", "b": "3200 1"}
gauss_seidel {"a": "3200 3200 dominant", "b": "3200 1"}
gauss_jordan {"a": "1700 1700 0.01 dominant", "b": "1700 1200 0.1"}
grid_fourier {"f": "1800 1800 0.1"}
CASES

# This one neither converges nor diverges.
endless=$(sql "SELECT submit_kernel('jacobi', '{\"a\": \"neumann\", \"b\": \"b\", \"iterations\": 1e15}', 'never')")
eventually "progress > 0 FROM job_status WHERE id = $endless"
sql "SELECT cancel($endless)" >/dev/null
check "a long run shows progress, and a cancel frees its ranks for the next job" 'done|3' \
	"$(run grid_fourier '{"f": "30 30"}' 'state, ranks')"
check "it stores nothing" 'cancelled|0' \
	"$(outcome "$endless" "state, (SELECT count(*) FROM matrices WHERE name = 'never')")"
stop_executor

sql "DELETE FROM jobs; SELECT submit_scaling(submit_kernel('matmul', '{\"a\": \"30 30\", \"b\": \"30 30\"}',
	'out', 3, 1), ranks => '{1, 2}', threads => '{2}')" >/dev/null
drain 3 --threads 2
check "one call repeats a job on each team, and the view gives S and E" \
	$'matmul|1|1|t|t\nmatmul|1|2|t|t\nmatmul|2|2|t|t\nmatmul|3|1|t|t' \
	"$(sql "SELECT kernel, ranks, threads, speedup = first_value(compute_seconds)
		OVER (ORDER BY ranks, threads) / compute_seconds, efficiency = speedup / (ranks * threads)
		FROM scaling ORDER BY ranks, threads")"
