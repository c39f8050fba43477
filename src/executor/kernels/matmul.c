/*
 * The matrix product. If either factor is sparse, the ranks share a's rows and each holds all of b.
 */
#include "executor/kernels/matmul/products.h"

#define PRODUCTS_A_BATCH 2e7 /* for each thread */

double
qd_row_products(const QdMatrix *a, size_t row, const void *context)
{
	const QdMatrix *b = context;
	size_t products = 0;

	if (!a->sparse)
		return (double) (qd_entry_count(b) + b->rows + b->columns);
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

static void
run_matmul(QdKernelRun *run)
{
	QdShape left = run->operands[A].shape;
	QdShape right = run->operands[B].shape;
	bool sparse = left.sparse && right.sparse;

	qd_check_shape((int64_t) left.rows, (int64_t) right.columns, sparse);
	if (!sparse)
		qd_require_memory(8 * (double) left.rows * (double) right.columns / run->team->ranks);
	if (!left.sparse && !right.sparse)
	{
		qd_multiply_dense(run);
		return;
	}

	QdMatrix b = qd_load_operand(run, B, NULL);
	QdDistribution layout = qd_weighted_row_blocks(run, A, qd_row_products, &b);
	QdMatrix a = qd_load_operand(run, A, &layout);

	qd_start_computing(run->job);

	QdMatrix c = sparse ? qd_multiply_sparse(run, &a, &b) : qd_multiply_mixed(run, &a, &b);

	qd_stop_computing(run->job);
	qd_store_result(run, &c, &layout);
}

static size_t
useful_ranks(const QdKernelOperand *operands)
{
	return qd_has_long_sums(operands) ? operands[B].shape.rows : operands[A].shape.rows;
}

const QdKernel qd_matmul_kernel = {run_matmul, useful_ranks};
