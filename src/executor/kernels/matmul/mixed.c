/* The product of a sparse and a dense matrix, in either order. It is dense. */
#include "executor/kernels/matmul/products.h"

/* Sets c to one row of the product: the sum of b's rows, each times its entry in a's row. */
static void
multiply_row(const QdMatrix *a, size_t row, const QdMatrix *b, double *c)
{
	memset(c, 0, b->columns * sizeof(double));
	for (size_t entry = qd_row_start(a, row); entry < qd_row_start(a, row + 1); entry++)
	{
		size_t k = qd_column_of(a, row, entry);
		double factor = a->values[entry];

		if (!b->sparse)
			qd_axpy(c, factor, b->values + k * b->columns, b->columns);
		else
			for (size_t term = b->starts[k]; term < b->starts[k + 1]; term++)
				c[b->indices[term]] += factor * b->values[term];
	}
}

QdMatrix
qd_multiply_mixed(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b)
{
	QdMatrix c = qd_dense_matrix(a->rows, b->columns);

	for (size_t first = 0, end; first < a->rows; first = end)
	{
		end = qd_end_of_batch(run, a, b, first);
#pragma omp parallel for schedule(guided)
		for (size_t row = first; row < end; row++)
			if (b->columns == 1 && !b->sparse)
				c.values[row] = qd_row_dot(a, row, b->values);
			else
				multiply_row(a, row, b, c.values + row * c.columns);
		qd_report_progress((double) end / (double) a->rows);
		qd_poll();
	}
	return c;
}
