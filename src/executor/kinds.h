/*
 * The kinds of job. To add one, write its two functions, add a row to the table in kinds.c, and
 * queue it with qdet.enqueue(). The code in attempt.c does the rest: cancels, errors from any rank,
 * freeing all memory, and committing the result with the state.
 */
#ifndef QD_KINDS_H
#define QD_KINDS_H

#include "executor/runtime/job.h"

typedef struct QdJobKind
{
	const char *name; /* as in jobs.kind */

	/*
	 * On the master alone, while the workers sleep: checks the job, sets job->plan, and returns how
	 * many of the ranks on offer it will use. There is no team yet.
	 */
	int (*plan)(QdJob *job, int ranks);

	/* On each of those ranks. It calls qd_require_memory before it takes much. */
	void (*run)(QdJob *job);
} QdJobKind;

extern const QdJobKind qd_job_kinds[];

/* The kind's position in qd_job_kinds. Fails if there is none of that name. */
int qd_find_job_kind(const char *name);

/* Reads a determinant and one set of inputs, and divides the outputs among the ranks. */
int qd_plan_instance_job(QdJob *job, int ranks);

/* Evaluates it, level by level. */
void qd_run_instance_job(QdJob *job);

/* Reads a determinant, and checks the matrix that has a set of inputs in each row. */
int qd_plan_batch_job(QdJob *job, int ranks);

/* Evaluates it on every row, and stores the matrix of outputs. */
void qd_run_batch_job(QdJob *job);

/* Checks a kernel's arguments, and asks it how many ranks it can use. */
int qd_plan_kernel_job(QdJob *job, int ranks);

/* Runs the kernel. */
void qd_run_kernel_job(QdJob *job);

#endif
