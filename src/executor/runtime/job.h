/* A running job, as the code of its kind sees it. */
#ifndef QD_JOB_H
#define QD_JOB_H

#include <jansson.h>

#include "executor/runtime/movers.h"
#include "executor/runtime/stored_matrix.h"
#include "executor/runtime/team.h"

/* What the database lets this executor do. Each includes the one before. */
typedef enum QdFeatures
{
	QD_RELEASE_1_0,     /* the extension has not been updated */
	QD_STAMPS,          /* stamps and scratch matrices, but the role has only the rights of 1.0 */
	QD_RESULTS_IN_PARTS /* all of src/sql/results.sql */
} QdFeatures;

typedef struct QdJob
{
	/* On every rank. */
	QdTeam team;
	QdLease lease;
	QdFeatures features;
	json_t *args;           /* the column jobs.args, with every number as a real */
	bool *is_connected;     /* for each rank, whether it has movers; see qd_connect_ranks */
	double compute_seconds; /* so far */
	double computing_since; /* the time of the last qd_start_computing */
	bool overlaps;          /* set it before that, if movers work during the arithmetic */

	/* The result matrix: see result.h. Its id is 0 before qd_begin_result. */
	QdStoredMatrix draft;
	bool is_in_parts;
	QD_VECTOR(QdMove *) writes;

	/* On the master only. */
	QdDatabase *database;
	const char *owner;
	void *plan;          /* what the kind's plan function leaves for its run function */
	QdBuffer result;     /* JSON for the column jobs.result, which the kind writes */
	uint64_t levels;     /* for the column of this name; 0 leaves it null */
	uint64_t operations; /* likewise */
} QdJob;

/* A superstep that starts the clock of compute_seconds. A job may start and stop it many times. */
void qd_start_computing(QdJob *job);

/*
 * A superstep that stops that clock, and so counts the time of the slowest rank. Where the job
 * overlaps, movers take turns with its threads, so it counts the processor time of the busiest.
 */
void qd_stop_computing(QdJob *job);

/* On the master: sets the job's owner and features, and returns the column jobs.args. */
char *qd_read_job(QdJob *job);

/* On the master: the matrix that jobs.matrices gives for the key. Fails if there is none. */
QdStoredMatrix qd_job_matrix(QdJob *job, const char *key);

/* Returns each rank's flag, on every rank. It holds a superstep. */
bool *qd_gather_flags(const QdTeam *team, bool own);

/*
 * Before so many bytes are moved, on every rank: enlists movers if that pays, as far as the server
 * has connections to spare, and sets is_connected. Returns false if no rank has any.
 */
bool qd_connect_ranks(QdJob *job, double bytes);

#endif
