/*
 * The kernels: KERNEL(name, options, operands...). The row for "name" stands for qd_name_kernel,
 * in src/executor/kernels/name.c. The two letters of an operand are its rows and columns, and the
 * same letter must be the same number throughout.
 */
/* clang-format off */
KERNEL(matmul, 0, {"a", "mk", QD_MATRIX_ONLY}, {"b", "kn", QD_MATRIX_ONLY})
KERNEL(gauss_jordan, QD_PIVOTS, {"a", "nn", QD_MATRIX_ONLY}, {"b", "nr", QD_MATRIX_ONLY})
KERNEL(jacobi, QD_ITERATES, {"a", "nn", QD_MATRIX_ONLY}, {"b", "n1", QD_MATRIX_ONLY}, {"x0", "n1", QD_MATRIX_OR_NUMBER_OR_NONE})
KERNEL(gauss_seidel, QD_ITERATES, {"a", "nn", QD_MATRIX_ONLY}, {"b", "n1", QD_MATRIX_ONLY}, {"x0", "n1", QD_MATRIX_OR_NUMBER_OR_NONE})
KERNEL(sweep, 0, {"a", "nn", QD_MATRIX_ONLY}, {"b", "nr", QD_MATRIX_ONLY})
KERNEL(grid_jacobi, QD_ITERATES, {"a", "KJ", QD_MATRIX_OR_NUMBER}, {"b", "KJ", QD_MATRIX_OR_NUMBER}, {"c", "KJ", QD_MATRIX_OR_NUMBER},
	   {"d", "KJ", QD_MATRIX_OR_NUMBER}, {"e", "KJ", QD_MATRIX_OR_NUMBER}, {"f", "KJ", QD_MATRIX_OR_NUMBER}, {"u0", "KJ", QD_MATRIX_OR_NUMBER_OR_NONE})
KERNEL(grid_fourier, 0, {"f", "KJ", QD_MATRIX_ONLY})
