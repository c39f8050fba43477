/*
 * The matrix product, which has three forms in the folder matmul: dense, sparse and mixed. If
 * either factor is sparse, each rank holds all of b and a block of a's rows with an equal share of
 * the multiplications, and no messages are needed.
 */
#include "executor/kernels/matmul/products.h"

/* Computes a b. A result that cannot be stored or held is refused before anything is loaded. */
static void
run_matmul(QdKernelRun *run)
{
	QdShape left = qd_kernel_operand(run->call, "a")->shape;
	QdShape right = qd_kernel_operand(run->call, "b")->shape;
	bool sparse = left.sparse && right.sparse;

	qd_check_shape((int64_t) left.rows, (int64_t) right.columns, sparse);
	if (!sparse)
		qd_require_memory(sizeof(double) * (double) left.rows * (double) right.columns /
						  run->team->ranks);
	if (!left.sparse && !right.sparse)
	{
		qd_multiply_dense(run);
		return;
	}

	QdMatrix b = qd_borrow_operand(run, "b", NULL);
	QdDistribution distribution = qd_weighted_row_blocks(run, "a", qd_row_products, &b);
	QdMatrix a = qd_borrow_operand(run, "a", &distribution);

	qd_start_computing(run->job);

	QdMatrix c = sparse ? qd_multiply_sparse(run, &a, &b) : qd_multiply_mixed(run, &a, &b);

	qd_stop_computing(run->job);
	qd_store_result(run, &c, &distribution);
}

/* One rank for each row of the factor whose rows the ranks divide. */
static size_t
useful_ranks(const QdKernelCall *call)
{
	return qd_has_long_sums(call) ? qd_kernel_operand(call, "b")->shape.rows
								  : qd_kernel_operand(call, "a")->shape.rows;
}

const QdKernel qd_matmul_kernel = {.run = run_matmul, .useful_ranks = useful_ranks};
