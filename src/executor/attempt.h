/* One attempt at a claimed job, from its plan to its commit. */
#ifndef QD_ATTEMPT_H
#define QD_ATTEMPT_H

#include "executor/runtime/commands.h"
#include "executor/runtime/job.h"

/* A job that qdet.claim_job() has given to this executor. */
typedef struct QdClaim
{
	QdLease lease;
	char kind[64];
	int ranks;   /* the most that it may use */
	int threads; /* the most that it may use on each rank, or 0 for no limit */
} QdClaim;

/*
 * Runs the job and commits its result, or returns false with the cause. The job must be zeroed but
 * for its database. Afterwards its memory is gone, and only its numbers may be read.
 */
bool qd_run_job_as_master(QdJob *job, const QdClaim *claim, QdCaughtError *failure);

/* Does this rank's part of a job. If it fails, the master has the cause and reports it. */
void qd_run_job_as_worker(const QdWorkerCommand *command);

#endif
