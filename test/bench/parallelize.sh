#!/usr/bin/env bash
# What "qdet parallelize" makes of a dozen plain kernels, beside Polly and gcc's own parallelizer.
# RUNS=5 changes the number of runs, and WORK="lu heat" picks kernels. The programs that qdet wrote
# stay in build/bench/parallelize.
set -euo pipefail

src/dev/need-packages polly
folder=build/bench/parallelize
kernels=test/bench/parallelize/kernels
flags=(-O3 -march=native -fPIC)
export OMP_NUM_THREADS=2
mkdir -p $folder
gcc -O2 -o $folder/race test/bench/parallelize/race.c -ldl -lm

# library NAME SOURCE COMPILER [FLAG]...: all get GNU's OpenMP runtime, which Polly calls too.
library() {
	"$3" "${flags[@]}" "${@:4}" -c -o "$folder/$1.o" "$2"
	gcc -shared -fopenmp -o "$folder/$1.so" "$folder/$1.o" -lm
}

# race KERNEL: its name, the milliseconds that qdet took to write it, and the four times.
race() {
	local source=$kernels/$1.c start written times
	start=$(date +%s%3N)
	build/cli/qdet parallelize "$source" -o "$folder/$1.c" >"$folder/$1.log" 2>&1 ||
		{ cat "$folder/$1.log" >&2 && exit 1; }
	written=$(($(date +%s%3N) - start))
	library plain "$source" gcc
	library qdet "$folder/$1.c" gcc -fopenmp
	library polly "$source" clang-19 -mllvm -polly -mllvm -polly-parallel
	library parloops "$source" gcc -ftree-parallelize-loops=2
	times=$($folder/race "$1" "${RUNS:-3}" $folder/{plain,qdet,polly,parloops}.so) || exit
	echo "$1 $written $times"
}

echo 'Times as fast as gcc -O3 -march=native, on two cores:'
for kernel in ${WORK:-$(basename -s .c $kernels/*.c)}; do
	race "$kernel"
done | awk '
	BEGIN { printf "%-14s %8s %8s %8s %9s %11s\n", "kernel", "gcc, s", "qdet", "Polly", "parloops", "writing, s" }
	{
		printf "%-14s %8.3f %8.2f %8.2f %9.2f %11.2f\n", $1, $3, $3 / $4, $3 / $5, $3 / $6, $2 / 1000
		for (i = 4; i <= 6; i++) logs[i] += log($3 / $i)
	}
	END { if (NR) printf "%-23s %8.2f %8.2f %9.2f\n", "geometric mean", exp(logs[4] / NR), exp(logs[5] / NR), exp(logs[6] / NR) }'
