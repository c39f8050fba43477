# What analyse and bundle print.
# shellcheck disable=SC2154

check "the summary" "Entry    norm, at norm.c:3
         Others, for --entry: cube, square.
Params   n=8
Inputs   x(1..8)
Outputs  result

Measures         as written    balanced
  height                  8           4   levels: the time in parallel
  width                   8           8   processors for the widest level
  work                   15          15   operations in all
  work / height         1.9         3.8   the greatest possible speedup

Formulas
  height           n  (verified)
  width            n  (verified)
  work             2n − 1  (verified)
  balanced height  ⌈log₂ n⌉ + 1  (verified)

Critical path  levels
  square.h:2        1   static double square(double x) { return x * x; }
  norm.c:7          7   sum += square(x[i]);

Loops            work
  norm.c:6       100%   reduction    #pragma omp parallel for reduction(+:sum)
  Verdicts hold for all data at these params, if arguments do not overlap." "$(qdet analyse norm.c -I include n=8 2>&1)"
check_contains "a formula in JSON" '"work": {"formula": "2n − 1", "verified": true' \
	"$(qdet analyse norm.c -I include n=8 --json)"
check_contains "--effort 0 skips the formulas" '"formulas": {},' \
	"$(qdet analyse norm.c -I include n=8 --json --effort 0)"
check_contains "a wrong effort" "--effort takes a number from 0 to 1000" "$(qdet analyse norm.c --effort much 2>&1)"

check "JSON" 'norm {"n": 8} select 8 8 15 4 8 []' "$(fields \
	'entry params branches height width work balanced_height balanced_width notices' norm.c -Iinclude n=8)"
check "JSON names the original files and lines" "include/square.h:2:8:1 norm.c:7:7:7" "$(sql "
	SELECT concat_ws(':', file, line, operations, critical_levels) FROM jsonb_to_recordset(:'path')
	AS (file text, line int, operations int, critical_levels int)" \
	-v path="$(fields critical_path norm.c -Iinclude n=8)" | xargs)"

check "SQL takes the bundle, and explains it by the original lines" "2|8 7|7" "$(sql "
	SELECT line, operations FROM qdet.explain(:'bundle', '{\"n\": 8}') WHERE operations > 0" \
	-v bundle="$(qdet bundle norm.c -I include)" | xargs)"
check "a bundle and a preprocessor's output measure as the files do" "norm 3 8 15 norm 3 8 15" "$({
	qdet bundle norm.c -Iinclude | fields 'entry line height work' - n=8
	cc -E -Iinclude norm.c | fields 'entry line height work' - n=8
} | xargs)"

echo 'y[i] += y[i] * y[i];' >body.inc
printf '%s\n' 'void twice(int i, double *y) {' '#include "body.inc"' '#include "body.inc"' '}' >twice.c
check "a line that is included twice stands once" 1 "$(qdet analyse twice.c | grep -c '^  body.inc:1  *4 ')"

check "a flowchart measures as in SQL" "$(sql "SELECT concat_ws(' ', 'split', height, width, work)
	FROM qdet.measure(qdet.build(:'chart', '{\"n\": 5}'))" -v chart="$(<dot.json)")" \
	"$(fields 'branches height width work' dot.json n=5)"
check "a flowchart in UTF-16 is the same" "$(fields work dot.json n=5)" \
	"$(iconv -t utf-16 dot.json | fields work - n=5)"
check "determinants are told from C" "2 2 1 1 0 1" "$(
	for text in '# a sum\n@1 = a + b\nx = @1 * @1' 'p(2).x = a * b - c' '"a b" = a + b' \
		'S= ;{"op":"+","fO":"a","sO":"b"}' empty '#define A \\\n  x = 1\ndouble g = 2, f(double); double f(double x) { return -x; }'; do
		printf '%b\n' "$text" | fields height -
	done | xargs
)"
check "names are summarised by array and field" \
	'["3 of L(1..2,1..2)", "p(1..2).x", "s.a(3).b(1..2)"] ["y(2..3)", "z"]' \
	"$(printf '%s\n' 'y(3) = L(1,1) + L(2,1) + L(2,2)' 'z = p(1).x * p(2).x' 'y(2) = s.a(3).b(1) - s.a(3).b(2)' |
		fields 'inputs outputs' -)"
check "a control character in the source does not reach the terminal" 0 \
	"$(printf 'double f(double x) { return -x; /* \033[2J */ }' | qdet analyse - | grep -c $'\033')"

# follow_hint SOURCE: the work as it is, and then with the option that its notice names.
follow_hint() {
	local option
	read -ra option < <(fields notices - <<<"$1" | grep -oE -- '--(data|output) [a-z,]+')
	echo "$(fields work - <<<"$1") $(fields work - "${option[@]}" <<<"$1")"
}
check "a hint names --data, and it works" "0 8" "$(follow_hint '
	void f(double *y) { double u[8]; for (int i = 0; i < 8; i++) u[i] = i + 2; for (int i = 0; i < 8; i++) y[i] = u[i] * 3; }')"
check "a hint names --output, and it works" "1 4" "$(follow_hint '
	double f(double x) { double s = x * x + x / 5; printf("%g", s); return -x; }')"
