#!/usr/bin/env bash
# Each kernel beside its peer, by turns, on all cores.
# shellcheck source=test/bench/kernels.bash
source test/bench/kernels.bash

scipy() { build/peers/csr "$1" | /usr/bin/python3 test/peers/sparse_product.py "$1"; }

# beside_lapack ROUTINE TARGET
beside_lapack() {
	for _ in $(rounds); do
		run 1 "$cores"
		peer "$1" build/peers/lapack
	done
	print_ratio "$@"
}

# beside_triad BYTES: the peer's time is what the triad takes to move that much for each iteration.
beside_triad() {
	for _ in $(rounds); do
		run 1 "$cores"
		sql "INSERT INTO timings SELECT 'STREAM triad', (result -> 'iterations')::float8 * $1
			/ $(build/peers/triad) FROM job_status WHERE id = $job"
	done
	print_ratio 'STREAM triad' 0.85
}

print_ratio_heading
if begin_dense_product; then beside_lapack dgemm 0.95; fi
if begin_sparse_product; then
	for _ in $(rounds); do
		run 1 "$cores"
		peer GraphBLAS build/peers/graphblas
		run 1 1
		peer SciPy scipy
	done
	print_ratio GraphBLAS 1.00
	print_ratio SciPy 2.00
	print_ratio SciPy '' 1
fi
if begin_elimination; then beside_lapack dgesv 0.60; fi
if begin_dense_iteration jacobi; then beside_triad $((8 * 10000 * 10000)); fi

# An iteration reads six fields and u, and writes u.
if begin_grid_iteration; then beside_triad $((8 * 8 * 4000 * 4000)); fi

# Each of these matrices is over 1 GB. It takes minutes, so it runs once.
if begin 'matmul, dense 12,000' matmul "'a', m('12000 12000'), 'b', m('12000 12000 b')"; then
	RUNS=1 beside_lapack dgemm ''
fi
finish
