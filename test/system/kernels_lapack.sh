#!/usr/bin/env bash
# Every kernel gives what BLAS and LAPACK give, on any ranks and threads.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

make -s -f test/peers/peers.mk build/peers/lapack || exit
check "the cases are made" "" "$(sql '\i test/system/kernels/large.sql' -o /dev/null)"

# Prints the cases that failed, or whose results or residuals are off.
disagreements() {
	sql "SELECT job FROM outcomes WHERE state = 'done'" | xargs build/peers/lapack >"$scratch/differences"
	sql "CREATE TEMP TABLE lapack (job bigint, seconds float8, difference float8);
		\\copy lapack FROM '$scratch/differences' (DELIMITER ' ')
		SELECT name, state, error, difference, result FROM outcomes LEFT JOIN lapack USING (job)
		WHERE (difference < 1e-9 AND (kernel IN ('matmul') OR (result ->> 'residual')::float8 < 1e-7)) IS NOT TRUE"
}

for team in '1 1' '1 2' '2 1' '3 2'; do
	read -r ranks threads <<<"$team"
	sql 'CALL submit_cases()'
	OMP_WAIT_POLICY=passive drain "$ranks" --threads "$threads"
	check "ranks $ranks, threads $threads: all agree with LAPACK" "" "$(disagreements)"
	check "ranks $ranks, threads $threads: every kernel used them" "$(all_kernels)" \
		"$(sql "SELECT DISTINCT kernel FROM outcomes WHERE ranks = $ranks AND threads = $threads" | sort)"
done
