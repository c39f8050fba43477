/*
 * A job, as its kind sees it. To add a kind, write its two functions, add a row to the table in
 * kinds.c, and queue it with qdet.enqueue(). The skeleton in job.c does the rest: the lease,
 * cancels, errors from any rank, freeing all memory, and committing the result with the state.
 */
#ifndef QD_JOB_H
#define QD_JOB_H

#include <jansson.h>

#include "executor/lease.h"
#include "executor/team.h"
#include "executor/transfer.h"

typedef struct QdJob
{
	/* On every rank. */
	QdTeam team;
	json_t *args; /* the column jobs.args, with every number as a real */
	double compute_seconds;
	double computing_since;

	/* On the master only. */
	QdDatabase *database;
	QdLease lease;
	void *plan;      /* what the kind's first function leaves for its second */
	QdBuffer result; /* JSON, which the kind writes */
	uint64_t levels; /* these two are recorded unless they are 0 */
	uint64_t operations;
	QdStoredMatrix draft;
} QdJob;

typedef struct QdJobKind
{
	const char *name; /* as in jobs.kind */

	/*
	 * On the master alone, while the others sleep: checks the job, and returns how many of the
	 * ranks on offer it will use. The team is not yet formed.
	 */
	int (*plan)(QdJob *job, int ranks);

	/* On each of those ranks. It calls qd_require_memory before it takes much. */
	void (*run)(QdJob *job);
} QdJobKind;

extern const QdJobKind qd_job_kinds[];
extern const int qd_job_kind_count;

/* Supersteps, both. The time between them, over any number of pairs, is the compute time. */
void qd_start_computing(QdJob *job);
void qd_stop_computing(QdJob *job);

/* On the master: whether jobs.matrices has this key, and the matrix that it names. */
QdStoredMatrix qd_job_matrix(QdJob *job, const char *argument);

/*
 * On the master: starts the result matrix, and adds its next rows. It shows only if the job ends.
 */
void qd_begin_result(QdJob *job, size_t rows, size_t columns, bool sparse);
void qd_add_result_rows(QdJob *job, const QdMatrix *rows);

/* The rest is for the executor's main loops. */

typedef struct QdClaim
{
	QdLease lease;
	char kind[64];
	int ranks;   /* on offer */
	int threads; /* asked for, or 0 */
} QdClaim;

/* On the master: runs the job and, if all goes well, commits it. The job tells what was done. */
bool qd_lead_job(QdJob *job, const QdClaim *claim, QdFailure *failure);

void qd_follow_job(const QdOrder *order);

#endif
