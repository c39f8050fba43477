/* The forms of the matrix product. */
#ifndef QD_PRODUCTS_H
#define QD_PRODUCTS_H

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/kernel.h"

enum
{
	A,
	B
};

/* Whether a dense product has so few sums, and so long, that the ranks share each of them. */
bool qd_has_long_sums(const QdKernelOperand *operands);

void qd_multiply_dense(QdKernelRun *run);

/* These take a rank's rows of a, and the whole of b. */
QdMatrix qd_multiply_sparse(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b);
QdMatrix qd_multiply_mixed(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b);

/* The multiplications in a row of the product. It is a QdRowWork, whose context is b. */
double qd_row_products(const QdMatrix *a, size_t row, const void *context);

/* Where the batch of rows from first ends: enough for the threads, and soon over for a cancel. */
size_t qd_end_of_batch(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b, size_t first);

#endif
