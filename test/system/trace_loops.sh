#!/usr/bin/env bash
# The verdicts of a trace are those of the textbook, of qdet analyse and of brute force.
# QDET_TRACED_NESTS=2000 makes a long search, with all the library, and QDET_SEED starts it elsewhere.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

src/dev/need-packages trace python || exit
PATH=$PWD/build/cli:$PATH
top=$PWD
here=$top/test/system/trace_loops
cd "$scratch" || exit

# agrees NAME SOURCE: traces ./program, and holds its loops against the marks in the source.
agrees() {
	rm -f loops.json
	qdet trace --loops --json loops.json -- ./program </dev/null >output 2>summary
	check "$1" "$(grep -cE '(//|!) (parallel|reduction|wavefront|sequential|unknown)' "$2") agree" \
		"$(python3 "$here/marked.py" loops.json "$2")"
}

# of EXPRESSION: that Python expression of the last trace t, whose loops are l by their lines.
of() {
	python3 -c "import json; t = json.load(open('loops.json')); l = {r['line']: r for r in t['loops']}
print($1)"
}

# same_measures NAME: a trace of ./program without --loops has the measures of the last.
same_measures() {
	local measures="[t[key] for key in ('height', 'width', 'work', 'balanced_height')]" with_loops
	with_loops=$(of "$measures")
	qdet trace --json loops.json -- ./program </dev/null >plain 2>summary
	check "$1: --loops changes neither measures nor output" "$(of "$measures") $(<plain)" "$with_loops $(<output)"
}

cc -c "$here/unseen.c"
qdet cc -O2 "$here/traps.c" "$here/elsewhere.c" unseen.o -lm -o program
agrees "traps in C" "$here/traps.c"
check "a recursion is not followed below a loop that is sequential" False \
	"$(of "any('nested' in r['reason'] for r in t['loops'] if r['function'] == 'search')")"
check "Horner's rule in two statements is no running sum" "[False]" \
	"$(of "['prefix' in r['reason'] for r in t['loops'] if r['function'] == 'horner']")"
same_measures C
qdet c++ "$here/traps.cpp" -o program
agrees "traps in C++, and no loop of the STL" "$here/traps.cpp"
same_measures C++
qdet fc -O2 "$here/traps.f90" -o program
agrees "traps in Fortran, and no loop of array syntax" "$here/traps.f90"
same_measures Fortran

python3 "$here/random_nests.py" "${QDET_SEED:-1}" "${QDET_TRACED_NESTS:-16}"
for compiler in cc:c c++:cpp fc:f90; do
	qdet "${compiler%:*}" "nests.${compiler#*:}" -lm -o program
	agrees "random nests by qdet ${compiler%:*}" "nests.${compiler#*:}"
done

# Those that differ write where the data say, and on this input no two iterations meet.
sources=("$top"/src/library/{cholesky,cyclic_reduction,dijkstra,fft,gauss_seidel,grid_jacobi,maximum,strassen}.c)
expected='dijkstra.c agree'
if [[ ${QDET_TRACED_NESTS-} ]]; then
	mapfile -t sources < <(grep -l 'for (' "$top"/src/library/*.c | grep -v sparse_matmul)
	expected='dijkstra.c gauss_jordan.c gauss_jordan_max_pivot.c agree'
fi
check "the library's loops are as qdet analyse has them" "$expected" "$(python3 "$here/library.py" "${sources[@]}" |
	sed -E 's/:[0-9]+ is parallel, not sequential.*//; s/^[0-9]{2,} //' | xargs)"

cat >parts.c <<'END'
#include <stdlib.h>
double a[100], b[100], w[4], *nowhere;
void kernel(int n)
{
    for (int i = 0; i < n; i++) {
        w[i % 4] = b[i];
        a[i] = w[i % 4] * 2;
    }
}
int main(int count, char **words)
{
    double older = 0, old = 1;
    for (int i = 0; i < 100; i++)
        for (int j = 0; j < 3; j++)
            b[i] = b[i] / 2;
    for (int i = 0; i < 100; i++) {
        double next = b[i];
        a[i] = older;
        older = old;
        old = next;
    }
    kernel(100);
    for (int i = 0; i < 100; i++)
        *(count > 1 && i == 50 ? nowhere : &a[i]) = i;
}
END
qdet cc parts.c -o program
qdet trace --loops --json loops.json -- ./program 2>summary
check "shares, gains and iterations, with the greatest gain first" \
	"[(13, 1, 100, 0.75, 0.7425), (5, 1, 100, 0.25, 0.2475), (14, 2, 300, 0.75, 0)]" \
	"$(of "[(r['line'], r['depth'], r['iterations'], r['share'], r['gain']) for r in t['loops'][:3]]")"
check "the lines of copies between registers" "[('old', 20, 19), ('older', 19, 18)]" \
	"$(of "sorted((d['variable'], d['source']['line'], d['sink']['line']) for d in l[16]['dependences'])")"
check_contains "a trace speaks for its input" "Verdicts hold for the input of this run" "$(<summary)"
qdet trace --loops --region kernel --json loops.json -- ./program 2>summary
check "a region has only its own loops, and what it leaves counts as used" "[(5, 'sequential', 1)]" \
	"$(of "[(r['line'], r['verdict'], r['share']) for r in t['loops']]")"
(qdet trace --loops --json loops.json -- ./program crash || true) 2>summary
check_contains "a loop that a crash cuts short says so" "The trace ends inside it" "$(of "l[23]['reason']")"
