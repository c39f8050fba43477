#!/usr/bin/env bash
# The speedup S and the efficiency E of each kernel on two cores, as threads and as ranks.
# They are those of the arithmetic. From submit to done, the run on threads is warm; the other two
# are cold, since each is an executor's first.
# shellcheck source=test/bench/kernels.bash
source test/bench/kernels.bash

format='%-36s %10s %10s %10s %8s %8s %7s  %s'

# scale [TARGET]: only work that is bound by arithmetic, not by memory, has a target.
scale() {
	local jobs=()
	for _ in $(rounds); do
		run 1 1
		jobs=("$job")
		run 1 2
		jobs+=("$job")
		run 2 1
		jobs+=("$job")
	done
	must_agree "$(build/peers/difference "${jobs[0]}" "${jobs[1]}")"
	must_agree "$(build/peers/difference "${jobs[0]}" "${jobs[2]}")"
	sql "SELECT format('$format', '$work', round(one.seconds, 3),
			round(one.seconds / threads.seconds, 2), round(one.seconds / threads.seconds / 2, 2),
			round(one.seconds / ranks.seconds, 2), round(one.seconds / ranks.seconds / 2, 2), '${1-}',
			concat_ws(', ', round(one.warm, 2), round(threads.warm, 2), round(ranks.warm, 2)))
		FROM median('1 1') one, median('1 2') threads, median('2 1') ranks"
}

# shellcheck disable=SC2059
printf "\n$format\n" work 'one core s' 'threads S' 'threads E' 'ranks S' 'ranks E' target \
	'submit to done s: one core (cold), threads (warm), ranks (cold)'
if begin_dense_product; then scale 0.85; fi
if begin_sparse_product; then scale 0.85; fi
if begin 'matmul, sparse 30,000 by dense 500' matmul "'a', m('30000 30000 0.001'), 'b', m('30000 500')"; then scale; fi
if begin_elimination; then scale 0.85; fi
for method in jacobi gauss_seidel; do
	if begin_dense_iteration "$method"; then scale; fi
	if begin "$method, sparse 300,000" "$method" \
		"'a', m('300000 300000 0.0001 dominant'), 'b', m('300000 1'), 'eps', 1e-15"; then scale; fi
done
if begin 'sweep, 4,000 with 4,000 sides' sweep "'a', band(4000, '{-1, 1}'), 'b', m('4000 4000')"; then scale; fi
if begin_grid_iteration; then scale; fi
if begin 'grid_fourier, 4,000 x 4,000' grid_fourier "'f', m('4000 4000')"; then scale 0.85; fi
finish
