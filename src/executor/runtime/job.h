/* A running job, as the code of its kind sees it. */
#ifndef QD_JOB_H
#define QD_JOB_H

#include <jansson.h>

#include "executor/runtime/lease.h"
#include "executor/runtime/stored_matrix.h"
#include "executor/runtime/team.h"

typedef struct QdJob
{
	/* On every rank. */
	QdTeam team;
	json_t *args;           /* the column jobs.args, with every number as a real */
	double compute_seconds; /* so far */
	double computing_since; /* the time of the last qd_start_computing */

	/* On the master only. */
	QdDatabase *database;
	QdLease lease;
	void *plan;           /* what the kind's plan function leaves for its run function */
	QdBuffer result;      /* JSON for the column jobs.result, which the kind writes */
	uint64_t levels;      /* for the column of this name; 0 leaves it null */
	uint64_t operations;  /* likewise */
	QdStoredMatrix draft; /* the result matrix; its id is 0 before qd_begin_result */
} QdJob;

/* A superstep that starts the clock of compute_seconds. A job may start and stop it many times. */
void qd_start_computing(QdJob *job);

/* A superstep that stops that clock, and so counts the time of the slowest rank. */
void qd_stop_computing(QdJob *job);

/* On the master: reads the column jobs.args. */
char *qd_job_args_text(QdJob *job);

/* On the master: the matrix that jobs.matrices gives for the key. Fails if there is none. */
QdStoredMatrix qd_job_matrix(QdJob *job, const char *key);

/* On the master: starts the result matrix, in a transaction that commits only with the job. */
void qd_begin_result(QdJob *job, size_t rows, size_t columns, bool sparse);

/* On the master: adds the next rows to the result matrix. */
void qd_add_result_rows(QdJob *job, const QdMatrix *rows);

#endif
