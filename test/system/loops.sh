#!/usr/bin/env bash
# No loop is falsely called parallel: random nests run in other orders, and on threads, as they do
# serially. QDET_NESTS=20000 makes a long search, and QDET_SEED starts it elsewhere.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages python || exit

here=$PWD/test/system/loops
nests=${QDET_NESTS:-300}
export PYTHONDONTWRITEBYTECODE=1
cd "$scratch" || exit

# member KEY: that member of each loop in the JSON on standard input, in the order of the source.
member() {
	sed -nE 's/^ *\{"file": [^,]*, "line": ([0-9]+), .*"depth": ([0-9]+).*"'"$1"'": "?(\w+).*/\1 \2 \3/p' |
		sort -k 1n -k 2n | cut -d ' ' -f 3 | xargs
}

notices() {
	sed -n '/^  "notices"/,$ s/\\"/"/g; /^  "notices"/,$ p'
}

while IFS='|' read -r verdicts body; do
	echo "void f(int n, double *a, double *b, double m[n][n], const double *x) {${body//for (/$'\n'for (} }" >f.c
	check "${body# }" "${verdicts% }" "$(qdet analyse f.c n=8 --json | member verdict)"
done < <(grep -v '^#' "$here/classics.txt")

for statement in 'a[i + 100] = 2 * a[i]' 'a[i % 100] = -a[i % 100]'; do
	json=$(qdet analyse - n=8 --json <<<"void f(int n, double *a) { for (int i = 0; i < n; i++) $statement; }")
	check "$statement is parallel at n=8, and gets no pragma" "parallel null" \
		"$(member verdict <<<"$json") $(member pragma <<<"$json")"
	check_contains "    since larger sizes break it" "its verdict is sequential" "$json"
done

cat >f.h <<-'EOF'
	#include <omp.h>
	#define TWO (2)
	#define SAME(text) text
	double total, own;
	#pragma omp threadprivate(own)
	static void tally(double v) { total += v; }
EOF
while IFS='|' read -r state notice body; do
	printf '%s\n' 'void f(int n, double *a, double m[n][n], const double *x) { int i, j = 0; double s = 1, t = 2;' \
		"${body//@/$'\n'}" '}' >f.c
	json=$(printf '#include "%s"\n' f.h f.c | qdet analyse - --entry f n=8 --json 2>&1)
	check "${body# }" "${state% }" "$(member openmp <<<"$json" | cut -d ' ' -f 1)"
	notice=${notice# }
	[[ -z $notice ]] || check_contains "    and says: $notice" "${notice% }" "$(notices <<<"$json")"
done < <(grep -v '^#' "$here/openmp.txt")

# count NAME: a line of what brute_force.py has printed.
count() {
	awk -v name="$1" '$1 == name { count = $2 } END { print count + 0 }' counts
}

# at_least NAME LEAST ACTUAL
at_least() {
	check "$1" "at least $2" "$( (($3 >= $2)) && echo "at least $2" || echo "$3")"
}

python3 "$here/brute_force.py" verdicts "${QDET_SEED:-1}" "$nests" >counts
check "each parallel loop and reduction runs in any order, and on threads with its pragma" \
	"faults 0" "$(grep faults counts)"
at_least "nests are analysed" $((nests * 9 / 10)) $((nests - $(count refused)))
at_least "loops are parallel" $((nests / 3)) "$(count parallel)"
at_least "loops are reductions" $((nests / 4)) "$(count reduction)"
at_least "loops have pragmas" $((nests / 2)) "$(count pragma)"
at_least "the same trial catches many of the sequential loops" $(($(count control) * 2 / 5 + 1)) "$(count caught)"

python3 "$here/brute_force.py" rewrites "${QDET_SEED:-1}" $((nests / 4)) >counts
check "each parallelized nest gives the serial results, at other sizes too" "faults 0" "$(grep faults counts)"
at_least "nests are parallelized" $((nests / 16)) "$(count rewrite)"
