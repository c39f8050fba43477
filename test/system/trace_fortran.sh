#!/usr/bin/env bash
# What flang leaves to its runtime library neither hides work from a trace nor cuts its chains.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

src/dev/need-packages trace python || exit
PATH=$PWD/build/cli:$PATH
sources=$PWD/test/system/trace_fortran
cd "$scratch" || exit
qdet fc "$sources/moves.f90" -o moves && qdet fc "$sources/sums.f90" -o sums || exit

# traced EXPRESSION COMMAND...: what the command prints, and then that Python expression of its trace t.
traced() {
	qdet trace --json trace.json -- "${@:2}" 2>/dev/null
	python3 -c "import json; t = json.load(open('trace.json')); print($1)"
}

for name in assignment arguments allocate components constructor forall transpose reshape spread shift pack \
	transfer read random; do
	{ read -r probed && read -r top; } < <(
		traced "t['whole'], t['height'], t['level_runs'][-1]['operations']" ./moves $name)
	check "levels travel: $name" "True 100 $probed" "$top"
done

measures="t['whole'], t['height'], t['work'], t['balanced_height'], t['levels']"
for name in sum sum_dim product maxval maxloc norm2 dot_product matmul complex; do
	check "as by loops: $name" "$(traced "$measures" ./sums $name loops)" "$(traced "$measures" ./sums $name)"
done

cat >bessel.f90 <<'END'
real(8) :: x
read (*, *) x
print *, bessel_jn(0, 3, x)
end
END
qdet fc bessel.f90 -o bessel
check "a routine with no model is named" "False ['_FortranABesselJn_8']" \
	"$(traced "t['whole'], [u['name'] for u in t['unseen']]" ./bessel <<<1 | tail -n 1)"
