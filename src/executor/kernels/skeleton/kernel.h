/*
 * What every kernel is made of. A kernel runs on each rank of its team:
 *
 *     QdDistribution layout = qd_row_blocks(run, rows);
 *     QdMatrix a = qd_load_operand(run, A, &layout);
 *
 *     qd_start_computing(run->job);
 *     ... compute, with qd_superstep before it communicates (see executor/runtime/team.h) ...
 *     qd_stop_computing(run->job);
 *     qd_store_result(run, &result, &layout);
 *
 * It fails with qd_fail, on any rank but outside parallel regions, and need free nothing.
 */
#ifndef QD_KERNEL_H
#define QD_KERNEL_H

#include "executor/runtime/job.h"
#include "core/kernel/call.h"

typedef struct QdKernelRun
{
	QdJob *job;
	const QdTeam *team;
	const QdKernelCall *call;
	const QdKernelOperand *operands;
	size_t iterations; /* these two go into the job's result, if the kernel sets them */
	double residual;
} QdKernelRun;

typedef struct QdKernel
{
	void (*run)(QdKernelRun *run);

	/* How many ranks it has work for. If NULL, one for each row of its first operand. */
	size_t (*useful_ranks)(const QdKernelOperand *operands);
} QdKernel;

/* A matrix is cut into runs of rows, or of columns, which are dealt to the ranks in turn. */
typedef struct QdDistribution
{
	size_t runs;
	size_t *starts; /* of each run, and the end of the last */
	bool by_columns;
} QdDistribution;

/* One run for each rank. */
QdDistribution qd_row_blocks(const QdKernelRun *run, size_t rows);
QdDistribution qd_column_blocks(const QdKernelRun *run, size_t columns);

/* The same with equal work, which the master reckons by reading the operand through once. */
typedef double (*QdRowWork)(const QdMatrix *piece, size_t row, const void *context);
QdDistribution qd_weighted_row_blocks(const QdKernelRun *run, int operand, QdRowWork work,
									  const void *context);

/* Runs of one length, but for the last. */
QdDistribution qd_cyclic_row_blocks(size_t rows, size_t length);

/* In such a layout, where in the whole this row of the rank's share belongs. */
size_t qd_global_row(const QdKernelRun *run, const QdDistribution *layout, size_t row);

static inline int
qd_block_owner(const QdKernelRun *run, size_t run_number)
{
	return (int) (run_number % (size_t) run->team->ranks);
}

/* How many rows, or columns, this rank holds. */
size_t qd_local_count(const QdKernelRun *run, const QdDistribution *layout);

/*
 * This rank's share of an operand, its runs end to end; with no layout, all of it. The first keeps
 * a sparse matrix sparse, and so cannot cut it by columns. Both refuse NaN and infinity.
 */
QdMatrix qd_load_operand(const QdKernelRun *run, int operand, const QdDistribution *layout);
QdMatrix qd_load_dense_operand(const QdKernelRun *run, int operand, const QdDistribution *layout);

/* On the master: passes the whole of a stored operand through the sink. */
void qd_scan_operand(const QdKernelRun *run, int operand, QdRowSink sink, void *context);

/* Makes the job's result of every rank's share; with no layout, of the master's matrix. */
void qd_store_result(const QdKernelRun *run, const QdMatrix *share, const QdDistribution *layout);

/* A superstep that gives every rank the greatest, or the sum, of each of their values. */
void qd_allreduce(const QdKernelRun *run, double *values, size_t count, MPI_Op operation);

#endif
