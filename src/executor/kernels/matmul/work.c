/* How much work the rows of a product with a sparse factor are. */
#include "executor/kernels/matmul/products.h"

#define PRODUCTS_A_BATCH 2e7 /* for each thread */

double
qd_row_products(const QdMatrix *a, size_t row, const void *context)
{
	const QdMatrix *b = context;
	size_t products = 0;

	if (!b->sparse)
		return (double) (a->starts[row + 1] - a->starts[row] + 1) * (double) b->columns;
	for (size_t entry = a->starts[row]; entry < a->starts[row + 1]; entry++)
		products += b->starts[a->indices[entry] + 1] - b->starts[a->indices[entry]];
	return (double) products;
}

size_t
qd_end_of_batch(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b, size_t first)
{
	double in_row_of_b = (double) qd_entry_count(b) / (double) b->rows + 1;
	double in_row_of_a = (double) qd_entry_count(a) / (double) a->rows + 1;
	size_t rows = (size_t) (PRODUCTS_A_BATCH / (in_row_of_a * in_row_of_b)) + 1;

	return QD_MIN(a->rows, first + rows * (size_t) run->team->threads);
}
