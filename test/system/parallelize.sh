#!/usr/bin/env bash
# The command qdet parallelize: its files, its patches and --verify. A compiler is the judge.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash
src/dev/need-packages patch || exit
kernels=$PWD/test/bench/parallelize/kernels
cd "$scratch" && mkdir temporary || exit
export TMPDIR=$scratch/temporary OMP_NUM_THREADS=2 OMP_WAIT_POLICY=passive CFLAGS=-O1

# outcome ARGUMENT...: the exit code and the report, on one line. The result goes to the file out.
outcome() {
	local report
	report=$(qdet parallelize "$@" 2>&1 >out)
	echo "$? $(tr -s ' \n' ' ' <<<"$report")"
}

# check_verified NAME ARGUMENT...
check_verified() {
	local report
	report=$(outcome --verify "${@:2}")
	[[ $report == "0 "*"results are equal bit for bit"* ]] && report=equal
	check "--verify drives $1" equal "$report"
}

# Files and patches.

cat >scale.c <<-'EOF'
	/* Doubles a matrix, café. */
	void scale(int n, double a[n][n])
	{
	    for (int j = 0; j < n; j++)
	        for (int i = 0; i < n; i++)
	            a[i][j] *= 2; /* naïve */
	}
EOF
check_contains "tells what it changed" "0 Entry scale, at scale.c:2 Changed scale.c:4: " "$(outcome scale.c)"
mv out plain.c
check_contains "prints the file with a pragma" "#pragma omp parallel for" "$(<plain.c)"
check "which compiles without warnings" "" \
	"$(for flag in -fopenmp -fno-openmp; do cc -Wall -Wextra $flag -c plain.c 2>&1; done)"
check "the other spelling reads standard input" "$(<plain.c)" "$(qdet parallelise - <scale.c 2>/dev/null)"
check "SQL gives the same" "$(<plain.c)" \
	"$(sql "SET client_min_messages = warning; SELECT parallelize(:'c')" -v c="$(qdet bundle scale.c)" | tail -n +2)"

# Whatever a filter does to the source, it must do to the result.
while IFS=: read -r name filter; do
	bash -c "$filter" <scale.c >variant.c
	bash -c "$filter" <plain.c >expected.c
	qdet parallelize variant.c -o written.c 2>/dev/null
	check "keeps $name" "" "$(cmp expected.c written.c 2>&1)"
	[[ $name == UTF-16* ]] && continue
	qdet parallelize ./variant.c --diff -o variant.patch 2>/dev/null
	cp variant.c before.c
	check "and so does patch" "" "$(patch -s --binary -p1 <variant.patch 2>&1 && cmp expected.c variant.c 2>&1)"
	cp before.c variant.c
	check "and git apply" "" "$(git apply --whitespace=nowarn variant.patch 2>&1 && cmp expected.c variant.c 2>&1)"
done <<-'EOF'
	CRLF:sed 's/$/\r/'
	tabs:sed 's/    /\t/g'
	a last line with no end:head -c -1
	a byte-order mark:printf '\xEF\xBB\xBF'; cat
	Latin-1:iconv -f utf-8 -t latin1
	UTF-16 with CRLF:sed 's/$/\r/' | iconv -f utf-8 -t utf-16
	UTF-16BE:iconv -f utf-8 -t utf-16be
EOF
check_contains "refuses a patch for UTF-16" "1 qdet: \"variant.c\" is in UTF-16" "$(outcome variant.c --diff)"

{ echo '#line 70 "grammar.y"' && cat scale.c; } >marked.c
check "is not misled by a line marker" "$(<plain.c)" "$(qdet parallelize marked.c 2>/dev/null | tail -n +2)"

echo 'void prefix(int n, double *a) { for (int i = 1; i < n; i++) a[i] += a[i - 1]; }' >prefix.c
check_contains "says why it leaves a loop" "0 Entry prefix, at prefix.c:1 Changed nothing Left prefix.c:1: sequential" \
	"$(outcome prefix.c)"
check "and gives the file as it was" "" "$(cmp prefix.c out)"
check "or an empty patch" "" "$(qdet parallelize prefix.c --diff 2>/dev/null)"

mkdir -p "project/my include" new
cat >"project/my include/fill.h" <<-'EOF'
	static void fill(int n, double *a, double x)
	{
	    for (int i = 0; i < n; i++)
	        a[i] = x * i;
	}
EOF
cat >project/main.c <<-'EOF'
	#include "fill.h"
	void scale(int n, double a[n][n]);
	void both(int n, double a[n][n], double *b, double x) { fill(n * n, b, x); scale(n, a); }
EOF
cp scale.c project
project=(project/main.c project/scale.c -I "project/my include" --entry both)
check_contains "one output cannot hold several files" \
	"1 qdet: the changes are in project/my include/fill.h, project/scale.c hint: Use --diff" "$(outcome "${project[@]}")"
qdet parallelize "${project[@]}" n=40 -o new 2>/dev/null
check "a folder can" "fill.h scale.c" "$(cd new && echo *)"
check_verified "several files" "${project[@]}" n=40 --diff
check "and so can a patch" "" \
	"$(patch -s -p1 <out 2>&1 && cmp new/scale.c project/scale.c && cmp new/fill.h project/*/fill.h)"

check_contains "-o spares another source" "2 qdet: -o would overwrite \"prefix.c\"" \
	"$(outcome scale.c prefix.c --entry scale -o prefix.c)"
cp scale.c own.c && qdet parallelize own.c -o own.c 2>/dev/null
check "but may be the file itself" "" "$(cmp own.c plain.c)"
echo 'x = a + b' >sum.txt
check_contains "takes only C" "1 qdet: \"sum.txt\" is not C" "$(outcome sum.txt)"
echo 'void f(int n, double *a) { for (int i = 0; i < n; i++) a[i] = g(i); }' >undefined.c
check_contains "an error has its place" "1 undefined.c:1:63: " "$(outcome undefined.c)"

# --verify.

cat >kinds.c <<-'EOF'
	#include <stdio.h>
	#include <stdlib.h>
	#define N 1500
	struct shift { float by; int times; };
	struct grid { int rows, columns; float *cells; };
	static double field[N][N], gain;
	void absent(void);

	void rows(int n, int m, double **a) { for (int i = 0; i < n; i++) for (int j = 0; j < m; j++) a[i][j] *= 3; }
	void grid(struct grid *g, struct shift s)
	{
	    for (int i = 0; i < g->rows * g->columns; i++) g->cells[i] += s.by;
	}
	static void fixed(void) { for (int i = 0; i < N; i++) for (int j = 0; j < N; j++) field[i][j] *= gain; }
	void sparse(int n, const int *start, const int *column, const double *value, const double *x, double *y)
	{
	    for (int i = 0; i < n; i++) for (int k = start[i]; k < start[i + 1]; k++) y[i] += value[k] * x[column[k]];
	}
	double sum(int n, const double *a) { double s = 0; for (int i = 0; i < n; i++) s += a[i] * a[i]; return s; }
	void opaque(int n, void *p) { double *a = p; for (int i = 0; i < n; i++) a[i] *= 2; }
	void unused(void) { absent(); }
	int main(void)
	{
	    for (int i = 0; i < N; i++) for (int j = 0; j < N; j++) field[i][j] = i * 0.5 + j;
	    printf("%g\n", field[N - 1][N - 1]);
	    exit(0);
	}
EOF
check_verified "a factorization" "$kernels/cholesky.c" n=150 --exact
check_verified "rows behind pointers" kinds.c --entry rows n=300 m=500
check_verified "structs" kinds.c --entry grid g.rows=300 g.columns=500
check_verified "a static function on globals" kinds.c --entry fixed
check_contains "whose sizes analyse offers to make small" "Try it with 1500 taken as 9" \
	"$(qdet analyse kinds.c --entry fixed --max-operations 1000 2>&1)"
check_verified "given indices" kinds.c --entry sparse n=3 start=0,2,3,5 column=0,2,1,0,2
check_verified "main" kinds.c --entry main
check_contains "a regrouped sum is equal but for rounding" "equal but for rounding" \
	"$(outcome --verify kinds.c --entry sum n=1000000)"
check_contains "--exact leaves it" "Changed nothing" "$(outcome kinds.c --entry sum --exact)"
check_contains "it says what it cannot drive" 'Not run: the type of "p" does not tell what it points to.' \
	"$(outcome --verify kinds.c --entry opaque)"
check_contains "and still writes the result" "#pragma omp" "$(<out)"

report=$(outcome --verify scale.c)
check "it grows the sizes, and times both" yes \
	"$([[ $report =~ At\ n=[0-9]{3,}\ .*on\ 2\ threads:\ [0-9.]+\ times ]] && echo yes || echo "$report")"

# A compiler that spoils the parallel version.
cat >spoil <<-'EOF'
	#!/bin/bash
	for word; do [[ $word == */parallel0.c ]] && sed -i "$SPOIL" "$word"; done
	exec cc "$@"
EOF
chmod +x spoil
check_contains "it finds one wrong bit" "numbers differ" \
	"$(CC=./spoil SPOIL='s/\*= 2/*= 2.0000000000000004/' outcome --verify scale.c n=50)"
check "and then writes nothing" "" "$(<out)"
check_contains "it finds a crash" "only the parallel version fails: Segmentation fault" \
	"$(CC=./spoil SPOIL='s/a\[i\]\[j\] /a[i + 9999][j] /' outcome --verify scale.c n=50)"
check_contains "it shows the compiler's errors" "could not compile the parallel version (exit status 1). scale.c:" \
	"$(CC=./spoil SPOIL='s/\*= 2/*= ?/' outcome --verify scale.c)"
check_contains "no shell reads CC" "Not run: cc;true could not compile" "$(CC='cc;true' outcome --verify scale.c)"
check "no temporary file is left" "" "$(ls -A temporary)"
