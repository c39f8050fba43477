/*
 * The kernels, a row each: KERNEL(name, options, operands...). The server checks a submission
 * against the row, and the executor runs qd_NAME_kernel, which src/executor/kernels/NAME.c defines.
 *
 * The options are 0, or QD_ITERATES and QD_PIVOTS joined by |. An operand is one of
 *
 *     MATRIX(key, rows, columns)      the name of a stored matrix
 *     FIELD(key, rows, columns)       that, or one number for all its places
 *     OPTIONAL(key, rows, columns)    a field that is 0 if left out
 *
 * Its rows and columns are each a letter or '1', and one letter is one number throughout the row.
 * A scalar is FIELD(key, '1', '1'). Do not put one first: unless the kernel has .useful_ranks, it
 * gets no more ranks than its first operand has rows.
 */
/* clang-format off */
KERNEL(matmul, 0, MATRIX("a", 'm', 'k'), MATRIX("b", 'k', 'n'))
KERNEL(gauss_jordan, QD_PIVOTS, MATRIX("a", 'n', 'n'), MATRIX("b", 'n', 'r'))
KERNEL(jacobi, QD_ITERATES, MATRIX("a", 'n', 'n'), MATRIX("b", 'n', '1'), OPTIONAL("x0", 'n', '1'))
KERNEL(gauss_seidel, QD_ITERATES,
	   MATRIX("a", 'n', 'n'), MATRIX("b", 'n', '1'), OPTIONAL("x0", 'n', '1'))
KERNEL(sweep, 0, MATRIX("a", 'n', 'n'), MATRIX("b", 'n', 'r'))
KERNEL(grid_jacobi, QD_ITERATES,
	   FIELD("a", 'K', 'J'), FIELD("b", 'K', 'J'), FIELD("c", 'K', 'J'), FIELD("d", 'K', 'J'),
	   FIELD("e", 'K', 'J'), FIELD("f", 'K', 'J'), OPTIONAL("u0", 'K', 'J'))
KERNEL(grid_fourier, 0, MATRIX("f", 'K', 'J'))
