/*
 * The skeleton of a kernel. A kernel is one function, which every rank of the team runs. It chooses
 * a distribution, loads its share of each operand, computes, and stores its share of the result.
 * This one doubles a matrix:
 *
 *     size_t rows = qd_kernel_operand(run->call, "a")->shape.rows;
 *     QdDistribution distribution = qd_row_blocks(run->team, rows);
 *     QdMatrix a = qd_load_operand(run, "a", &distribution);
 *
 *     qd_start_computing(run->job);
 *     for (size_t i = 0; i < qd_entry_count(&a); i++)
 *         a.values[i] *= 2;
 *     qd_stop_computing(run->job);
 *     qd_store_result(run, &a, &distribution);
 *
 * With 5 rows on 2 ranks, the master gets rows 0 to 2, and rank 1 gets 3 and 4, as rows 0 and 1 of
 * its "a". Each moves its own if the matrix is large and it can reach the server; otherwise they
 * pass through the master.
 *
 * The functions here hold supersteps, so every rank must call them, in the same order. A kernel
 * that communicates by itself calls qd_superstep first (see executor/runtime/team.h). It may fail
 * with qd_fail on any rank, outside parallel regions, and need free nothing.
 *
 * docs/contributing.md has the steps to add one.
 */
#ifndef QD_KERNEL_H
#define QD_KERNEL_H

#include "core/kernel/call.h"
#include "executor/kernels/skeleton/distribution.h"
#include "executor/runtime/cache.h"
#include "executor/runtime/reading.h"

/* One rank's view of a running kernel. */
typedef struct QdKernelRun
{
	QdJob *job;
	const QdTeam *team;
	const QdKernelCall *call;

	/* With has_residual, the job's result reports the other two. See residual.h. */
	bool has_residual;
	double residual;
	size_t iterations; /* 1, unless qd_iterate has run */

	size_t offered_rows; /* of its share of the result */
} QdKernelRun;

/* What src/executor/kernels/NAME.c defines, as qd_NAME_kernel. */
typedef struct QdKernel
{
	void (*run)(QdKernelRun *run);

	/* The most ranks that it has work for. If NULL, one for each row of its first operand. */
	size_t (*useful_ranks)(const QdKernelCall *call);
} QdKernel;

/*
 * Returns this rank's share of an operand, its blocks end to end; with no distribution, all of it.
 * A sparse matrix stays sparse, and so cannot be distributed by columns. NaN and infinity fail.
 */
QdMatrix qd_load_operand(const QdKernelRun *run, const char *key,
						 const QdDistribution *distribution);

/* The same, with a sparse matrix made dense. */
QdMatrix qd_load_dense_operand(const QdKernelRun *run, const char *key,
							   const QdDistribution *distribution);

/*
 * These two are the same for a kernel that neither changes nor frees the share. The rank then keeps
 * it, and a later job need not read it.
 */
QdMatrix qd_borrow_operand(const QdKernelRun *run, const char *key,
						   const QdDistribution *distribution);
QdMatrix qd_borrow_dense_operand(const QdKernelRun *run, const char *key,
								 const QdDistribution *distribution);

/* A borrowed share whose rows may still be arriving. */
typedef struct QdArrivingShare
{
	QdMatrix matrix;
	QdRowReading *reading; /* NULL once all are there */
	QdArena *arena;        /* to keep them in, or NULL */
	const char *key;
} QdArrivingShare;

/* qd_borrow_dense_operand, without waiting for the rows. */
QdArrivingShare qd_start_borrowing(const QdKernelRun *run, const char *key,
								   const QdDistribution *distribution);

/* With no superstep: waits for so many of the share's rows. The last call must be for all. */
void qd_await_share(QdArrivingShare *share, size_t rows);

/* On the master alone, with no superstep: passes the whole of a stored operand through the sink. */
void qd_scan_operand(const QdKernelRun *run, const char *key, QdRowSink sink, void *context);

/* The work that a row of this piece of a sparse matrix stands for, in any unit. */
typedef double (*QdRowWork)(const QdMatrix *piece, size_t row, const void *context);

/*
 * One block of the operand's rows for each rank, with about equal work; a block may be empty. For a
 * sparse operand, that costs the master one more pass over it.
 */
QdDistribution qd_weighted_row_blocks(const QdKernelRun *run, const char *key, QdRowWork work,
									  const void *context);

/*
 * Makes the job's result matrix of every rank's share. With no distribution it is the master's
 * matrix, and the others pass one that is finite too. NaN and infinity fail. Call it once.
 */
void qd_store_result(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution);

/*
 * To store while it computes, a kernel calls this first, with a share whose values are yet to be
 * set. The distribution must be of rows. Returns whether this rank can then offer rows.
 */
bool qd_open_result(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution);

/* With no superstep: starts to store the share's rows up to this one, if this rank can. */
void qd_offer_rows(QdKernelRun *run, const QdMatrix *share, const QdDistribution *distribution,
				   size_t end);

#endif
