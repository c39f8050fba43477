#!/usr/bin/env bash
# Compiles what to_c writes, runs it, and compares its bits with those of evaluate.
source test/system/checks.bash

sql "$(<test/system/to_c/cases.sql)" -v quadratic="$(<docs/examples/quadratic.json)" \
	-v jacobi="$(<docs/examples/jacobi.json)" -v matmul="$(<docs/examples/matmul.json)" \
	-v gauss_jordan="$(<docs/examples/gauss_jordan.json)"
cc -c test/system/to_c/driver.c -o "$scratch/driver.o"

# With fused multiply-adds to hand, the source itself has to turn them down.
tuned=(-O3 -fopenmp)
if cc -march=native -E -x c /dev/null >/dev/null 2>&1; then
	tuned+=(-march=native)
fi

# check_case NAME COMPILER_OPTION...
check_case() {
	local name=$1 shape expected
	sql "SELECT to_c(q) FROM cases WHERE name = :'name'" -v name="$name" >"$scratch/case.c"
	read -r -a shape < <(sql "SELECT (SELECT count(*) FROM inputs(q)), (SELECT count(*) FROM terms(q))
		FROM cases WHERE name = :'name'" -v name="$name" -F ' ')
	expected=$(sql "SELECT expected_lines(:'name')" -v name="$name")
	rm -f "$scratch/case"
	check "$name, with ${*:2}" "$expected" "$(
		cc -Wall -Wextra -Wpedantic "${@:2}" "$scratch/case.c" "$scratch/driver.o" -lm \
			-o "$scratch/case" 2>&1
		sql "SELECT input_lines(:'name')" -v name="$name" |
			OMP_NUM_THREADS=2 "$scratch/case" "${shape[@]}" 2>&1
	)"
}

mapfile -t names < <(sql "SELECT name FROM cases")
check "the cases are loaded" 11 "${#names[@]}"
for name in "${names[@]}"; do
	check_case "$name" "${tuned[@]}"
done
check_case "hostile names and texts" -std=c99 -O0
check_case "every operation" -std=c11 -O2

check_contains "a wide level is shared among threads" $'#pragma omp parallel for\n#endif\n\t\tfor' \
	"$(sql "SELECT to_c(q) FROM cases WHERE name = 'matmul'")"
check_contains "fields are named as in native text" "in[0] is s.a(2).b(1,2)" \
	"$(sql "SELECT to_c('y = s.a(2).b(1,2)')")"
check "the size follows the work, not the expanded tree" t "$(sql "
	SELECT length(to_c(('@0 = x + x' || string_agg(format(E'\n@%s = @%s + @%2\$s', i, i - 1), '')
		|| E'\ny = @1000')::determinant)) < 100000
	FROM generate_series(1, 1000) AS i")"
