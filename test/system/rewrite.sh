#!/usr/bin/env bash
# Each rewrite and each clause of "qdet parallelize" is made where it should be, and gives the bits
# that the serial function gives, on three threads and at sizes from 0 to past every tile.
# shellcheck source=test/system/checks.bash
source test/system/checks.bash

here=$PWD/test/system/rewrite
cd "$scratch" || exit

awk '/^== / { name = $2; print substr($0, 4) >"list"; next } name { print >(name ".c") }' \
	"$here/cases.txt"

while IFS='|' read -r call phrases; do
	read -r name options <<<"$call"
	# shellcheck disable=SC2086
	qdet parallelize "$name.c" --entry "$name" $options -o "$name.out" 2>"$name.log"
	said=$(cat "$name.log" "$name.out" | tr -s ' \t\n' ' ')
	while read -r -d '|' phrase; do
		if [[ $phrase == unchanged ]]; then
			check "$name is unchanged" "$(<"$name.c")" "$(<"$name.out")"
		else
			check_contains "$name: $phrase" "$phrase" "$said"
		fi
	done <<<"$phrases|"
	cat "$name.c" >>serial.c
	cat "$name.out" >>parallel.c
	echo "CASE($name)" >>cases.h
done <list

# build PROGRAM SOURCE COMPILER [FLAG]...
build() {
	"${@:3}" -O2 -ffp-contract=off -I. -include "$2" "$here/driver.c" -o "$1" -lm 2>&1
}

build serial serial.c gcc
./serial >expected
check 'the serial functions give finite numbers' 0 "$(grep -c 'not finite' expected)"
for compiler in gcc clang; do
	if ! command -v $compiler >/dev/null; then
		skip "$compiler" 'it is not installed'
		continue
	fi
	for flag in -fno-openmp -fopenmp; do
		if ! $compiler $flag -x c -o /dev/null - <<<'int main(void) { return 0; }' 2>/dev/null; then
			skip "$compiler $flag" 'its runtime is not installed'
			continue
		fi
		rm -f parallel
		check "$compiler $flag has no warning" '' "$(build parallel parallel.c $compiler $flag -Wall -Wextra)"
		check '    and gives the same bits' '' \
			"$(OMP_NUM_THREADS=3 OMP_WAIT_POLICY=passive ./parallel 2>&1 | diff expected -)"
	done
done

sed 's/$/\r/' product.c >windows.c
check 'new lines end as the old ones do' 0 \
	"$(qdet parallelize windows.c 2>/dev/null | grep -cv $'\r$')"
check_contains 'its own output is left alone' 'Changed nothing' \
	"$(cp stencil.out again.c && qdet parallelize again.c 2>&1 >/dev/null | tr -s ' ')"

sed -n '/^{/,/^}/p' transpose.c | sed '1d; $d' >body.h
printf '%s\n' "$(head -2 transpose.c)" '#include "body.h"' '}' >template.c
check_contains 'a body that other functions may include is left' 'included inside its function' \
	"$(qdet parallelize template.c 2>&1 | tr -s ' \n' ' ')"
