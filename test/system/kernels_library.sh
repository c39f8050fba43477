#!/usr/bin/env bash
# Every kernel gives what evaluate gives for its algorithm in the library, on 1, 2 and 3 ranks.
# shellcheck source=test/system/executor.bash
source test/system/executor.bash

check "the cases are made" "" "$(sql '\i test/system/kernels/library.sql' -o /dev/null)"
check "they cover every kernel" "$(all_kernels)" "$(sql 'SELECT DISTINCT kernel FROM cases' | sort)"

for ranks in 1 2 3; do
	sql 'CALL submit_cases()'
	drain "$ranks" --threads 1
	check "ranks $ranks: all agree with evaluate" "" "$(sql 'TABLE disagreements')"
done
check "a kernel takes no more ranks than it has rows, and a small sweep takes one" \
	$'jacobi|1|1\njacobi|2|2\njacobi|5|3\nsweep|1|1\nsweep|2|1\nsweep|5|1' \
	"$(sql "SELECT DISTINCT kernel, result -> 'rows', ranks FROM outcomes
		WHERE kernel IN ('jacobi', 'sweep') AND result -> 'rows' <= '5' ORDER BY 1, 2")"
