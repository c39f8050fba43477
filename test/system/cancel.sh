#!/usr/bin/env bash
# What would run for hours ends at a timeout or a cancel, and the connection goes on.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

sql '\i test/chart.sql'
unbounded='SET qdet.max_steps = 2147483647; SET qdet.max_paths = 100000000;'
while read -r call; do
	check "$call" $'ERROR:  canceling statement due to statement timeout\n1' \
		"$(psql -X -q -A -t -v VERBOSITY=terse -c "$unbounded SET statement_timeout = '100ms'" \
			-c "SELECT $call" -c 'SELECT 1' 2>&1)"
done <<'CALLS'
build('double f(double x) { for (;;) x = 1; }')
build(chart('x = 1', 'if x > 0 ? 2 : 3', 'out x'))
build(source, '{"n": 40}', 'split') FROM library WHERE name = 'maximum'
explain(source, '{"n": 12}') FROM library WHERE name = 'gauss_jordan'
loops('double f(double x) { for (;;) x = 1; }')
loops('void f(double *x) {' || repeat('_Pragma("omp simd") for (int i = 0; i < 2; i++) *x += 1;', 20000) || '}')
parallelize('void f(int n, double *x) {' || repeat('for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) x[j] += i;', 3000) || '}')
realizability(source, '{"n": 2, "iterations": 10000000}') FROM library WHERE name = 'jacobi'
count(fit_points(grid_points('{"n": [2, 3, 5, 8, 9, 12]}'), ARRAY[3, 1, 4, 1, 5, i])) FROM generate_series(1, 1000000) AS i
simulate(build(source, '{"n": 5000}'), array_fill(7, '{1000000}')) FROM library WHERE name = 'dot'
CALLS

# Sources in which one step of the compiler or the run is long. The timeout outlasts their lexing.
sql "CREATE TABLE sources AS
	SELECT 'nested && over 3 million tokens' AS name, 'double f(double x) { int y = x > 0; y = ' || repeat('y && (', 90)
		|| repeat('y&&', 1500000) || 'y' || repeat(')', 90) || '; for (;;) x = y; }' AS source
	UNION ALL
	SELECT 'calls of a function with 400,000 locals', 'static double g(double x) { if (0) { double '
		|| string_agg('v' || i, ',') || '; } return x; } double f(double x) { for (;;) x = g(x); }'
	FROM generate_series(1, 400000) AS i"
while read -r name; do
	check "$name" $'ERROR:  canceling statement due to statement timeout\n1' \
		"$(psql -X -q -A -t -v VERBOSITY=terse -c "$unbounded SET statement_timeout = '1s'" \
			-c "SELECT build(source) FROM sources WHERE name = '$name'" -c 'SELECT 1' 2>&1)"
done < <(sql 'SELECT name FROM sources')

sql "$unbounded SELECT build('double f(double x) { for (;;) x = 1; }')" >"$scratch/cancelled" &
for _ in {1..300}; do
	[[ $(sql "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query ^@ 'SELECT build'") == t ]] && break
	sleep 0.05
done
wait
check_contains "pg_cancel_backend" "due to user request" "$(<"$scratch/cancelled")"
