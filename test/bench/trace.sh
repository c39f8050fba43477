#!/usr/bin/env bash
# What tracing costs, beside the same compiler's -O2: the processor time of all that "qdet trace"
# does, and the program's peak memory. WORK="lu heat" picks programs, and LOOPS=no leaves out --loops.
set -euo pipefail

src/dev/need-packages traced_programs
folder=build/bench/trace
here=test/bench/trace
qdet=build/cli/qdet
mkdir -p $folder

# Each program's arguments. The first twelve are the kernels of parallelize.sh.
declare -A arguments=(
	[matmul]='600 0 mmm' [gram]='700 700 mm' [transposed]='4000 0 mvv' [lu]='1000 0 p'
	[cholesky]='1000 0 p' [substitute]='700 0 pm' [heat]='1000 100 mm' [blur]='1500 15 mvm'
	[seidel]='1500 10 mm' [tridiagonal]='2500 0 mmm' [warp]='4000 0 vvm' [nbody]='5000 0 vv'
	[gradients]='500 60' [wave]='1000 100')

# build NAME: makes NAME.native and NAME.traced.
build() {
	local native=clang-19 wrapper=cc
	local sources=("-DKERNEL=$1" "$here/kernel.c" "test/bench/parallelize/kernels/$1.c" -lm)
	[[ ! -f $here/$1.cpp ]] || native=clang++-19 wrapper=c++ sources=("$here/$1.cpp")
	[[ ! -f $here/$1.f90 ]] || native=flang-new-19 wrapper=fc sources=("$here/$1.f90")
	$native -O2 "${sources[@]}" -o "$folder/$1.native"
	$qdet $wrapper -O2 "${sources[@]}" -o "$folder/$1.traced"
}

# cost COMMAND...: seconds and megabytes, where the command runs the program under "weigh".
weigh=(/usr/bin/time -f %M -o "$folder/memory")
cost() {
	local TIMEFORMAT='%3U %3S' times
	times=$({ time "$@" >$folder/log 2>&1; } 2>&1) ||
		{ cat $folder/log >&2 && return 1; }
	awk -v kilobytes="$(<$folder/memory)" '{ print $1 + $2, kilobytes / 1024 }' <<<"$times"
}

# traced_cost NAME ARGUMENTS [OPTION]: the same, and the operations.
traced_cost() {
	local costs
	# shellcheck disable=SC2086
	costs=$(cost $qdet trace ${3-} --json $folder/trace.json -- "${weigh[@]}" "$folder/$1.traced" $2) || return
	jq -e .whole $folder/trace.json >/dev/null || { cat $folder/log >&2 && return 1; }
	echo "$costs $(jq .work $folder/trace.json)"
}

echo 'Time and memory of a trace, as multiples of those at -O2:'
for name in ${WORK:-$(printf '%s\n' "${!arguments[@]}" | sort)}; do
	build "$name"
	# shellcheck disable=SC2086
	native=$(cost "${weigh[@]}" "$folder/$name.native" ${arguments[$name]})
	measuring=$(traced_cost "$name" "${arguments[$name]}")
	following=$([[ ${LOOPS-} == no ]] || traced_cost "$name" "${arguments[$name]}" --loops)
	echo "$name $native $measuring $following"
done | awk '
	BEGIN { printf "%-14s %10s %7s %7s %7s %7s %8s %7s\n", "program", "operations", "-O2, s", "MB", "time", "memory", "--loops", "memory" }
	{
		ratio[1] = $4 / $2; ratio[2] = $5 / $3; ratio[3] = $7 / $2; ratio[4] = $8 / $3
		printf "%-14s %10.1e %7.2f %7.0f %7.1f %7.2f %8.1f %7.2f\n", $1, $6, $2, $3, ratio[1], ratio[2], ratio[3], ratio[4]
		for (i = 1; i <= 4; i++) logs[i] += log(ratio[i])
	}
	END { if (NR) printf "%-41s %7.1f %7.2f %8.1f %7.2f\n", "geometric mean", exp(logs[1] / NR), exp(logs[2] / NR), exp(logs[3] / NR), exp(logs[4] / NR) }'

[[ -z ${WORK-} ]] || exit 0
echo
echo 'Ten times the operations on the same data, in heat:'
printf '%10s %7s %7s %7s %8s %7s\n' operations '-O2, s' time MB --loops MB
for steps in 150 1500; do
	echo "$(cost "${weigh[@]}" $folder/heat.native 1000 $steps mm) $(traced_cost heat "1000 $steps mm")" \
		"$([[ ${LOOPS-} == no ]] || traced_cost heat "1000 $steps mm" --loops)"
done | awk '{ printf "%10.2e %7.2f %7.1f %7.1f %8.1f %7.1f\n", $5, $1, $3 / $1, $4, $6 / $1, $7 }'
