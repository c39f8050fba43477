/* The forms of the matrix product. */
#ifndef QD_PRODUCTS_H
#define QD_PRODUCTS_H

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/kernel.h"

/* Whether a dense product has so few sums, and so long, that the ranks share each of them. */
bool qd_has_long_sums(const QdKernelCall *call);

/* The whole kernel for two dense factors, from loading to storing. */
void qd_multiply_dense(QdKernelRun *run);

/* The product of two sparse matrices: this rank's rows of a, and the whole of b. */
QdMatrix qd_multiply_sparse(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b);

/* The same where only one is sparse. */
QdMatrix qd_multiply_mixed(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b);

/* The multiplications that a row of a sparse a takes. It is a QdRowWork, whose context is b. */
double qd_row_products(const QdMatrix *a, size_t row, const void *context);

/* Where a batch of rows from "first" ends: enough for all threads, and done soon for a cancel. */
size_t qd_end_of_batch(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b, size_t first);

#endif
