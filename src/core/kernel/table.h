/*
 * The kernels: KERNEL(name, options, operands...). The row for "name" stands for qd_name_kernel,
 * in src/executor/kernels/name.c. The two letters of an operand are its rows and columns, and the
 * same letter must be the same number throughout.
 */
/* clang-format off */
KERNEL(matmul, 0, {"a", "mk", QD_MATRIX}, {"b", "kn", QD_MATRIX})
KERNEL(gauss_jordan, QD_PIVOTS, {"a", "nn", QD_MATRIX}, {"b", "nr", QD_MATRIX})
KERNEL(jacobi, QD_ITERATES, {"a", "nn", QD_MATRIX}, {"b", "n1", QD_MATRIX}, {"x0", "n1", QD_OPTIONAL})
KERNEL(gauss_seidel, QD_ITERATES, {"a", "nn", QD_MATRIX}, {"b", "n1", QD_MATRIX}, {"x0", "n1", QD_OPTIONAL})
KERNEL(sweep, 0, {"a", "nn", QD_MATRIX}, {"b", "nr", QD_MATRIX})
KERNEL(grid_jacobi, QD_ITERATES, {"a", "KJ", QD_FIELD}, {"b", "KJ", QD_FIELD}, {"c", "KJ", QD_FIELD},
	   {"d", "KJ", QD_FIELD}, {"e", "KJ", QD_FIELD}, {"f", "KJ", QD_FIELD}, {"u0", "KJ", QD_OPTIONAL})
KERNEL(grid_fourier, 0, {"f", "KJ", QD_MATRIX})
