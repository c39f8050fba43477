/*
 * What every kernel is made of. A kernel runs on each rank of its team:
 *
 *     QdLayout layout = qd_even_rows(run, rows);
 *     QdMatrix a = qd_load(run, A, &layout);
 *
 *     qd_start_computing(run->job);
 *     ... compute, with qd_superstep before it communicates (see executor/team.h) ...
 *     qd_stop_computing(run->job);
 *     qd_store(run, &result, &layout);
 *
 * It fails with qd_fail, on any rank but outside parallel regions, and need free nothing.
 */
#ifndef QD_KERNEL_H
#define QD_KERNEL_H

#include "executor/job.h"
#include "core/kernel/call.h"

typedef struct QdRun
{
	QdJob *job;
	const QdTeam *team;
	const QdKernelCall *call;
	const QdOperand *operands;
	size_t iterations; /* these two go into the job's result, if the kernel sets them */
	double residual;
} QdRun;

typedef struct QdKernel
{
	void (*run)(QdRun *run);

	/* How many ranks it has work for. If NULL, one for each row of its first operand. */
	size_t (*useful_ranks)(const QdOperand *operands);
} QdKernel;

/* A matrix is cut into runs of rows, or of columns, which are dealt to the ranks in turn. */
typedef struct QdLayout
{
	size_t runs;
	size_t *starts; /* of each run, and the end of the last */
	bool by_columns;
} QdLayout;

/* One run for each rank. */
QdLayout qd_even_rows(const QdRun *run, size_t rows);
QdLayout qd_even_columns(const QdRun *run, size_t columns);

/* The same with equal work, which the master reckons by reading the operand through once. */
typedef double (*QdRowWork)(const QdMatrix *piece, size_t row, const void *context);
QdLayout qd_rows_by_work(const QdRun *run, int operand, QdRowWork work, const void *context);

/* Runs of one length, but for the last. */
QdLayout qd_cyclic_rows(size_t rows, size_t length);

/* In such a layout, where in the whole this row of the rank's share belongs. */
size_t qd_cyclic_row(const QdRun *run, const QdLayout *layout, size_t row);

static inline int
qd_owner(const QdRun *run, size_t run_number)
{
	return (int) (run_number % (size_t) run->team->ranks);
}

/* How many rows, or columns, this rank holds. */
size_t qd_held(const QdRun *run, const QdLayout *layout);

/*
 * This rank's share of an operand, its runs end to end; with no layout, all of it. The first keeps
 * a sparse matrix sparse, and so cannot cut it by columns. Both refuse NaN and infinity.
 */
QdMatrix qd_load(const QdRun *run, int operand, const QdLayout *layout);
QdMatrix qd_load_dense(const QdRun *run, int operand, const QdLayout *layout);

/* On the master: passes the whole of a stored operand through the sink. */
void qd_scan(const QdRun *run, int operand, QdRowSink sink, void *context);

/* Makes the job's result of every rank's share; with no layout, of the master's matrix. */
void qd_store(const QdRun *run, const QdMatrix *share, const QdLayout *layout);

/* A superstep that gives every rank the greatest, or the sum, of each of their values. */
void qd_combine(const QdRun *run, double *values, size_t count, MPI_Op operation);

/* The kind of job. */
int qd_plan_kernel_job(QdJob *job, int ranks);
void qd_run_kernel_job(QdJob *job);

#endif
