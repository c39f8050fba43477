/*
 * The hold on a claimed job. A thread with a connection of its own renews it, so that no
 * computation or COPY, however long, lets it lapse. That thread also brings the news of a cancel,
 * and hands the job back at SIGTERM, which mpirun follows with SIGKILL within a second.
 */
#ifndef QD_LEASE_H
#define QD_LEASE_H

#include "executor/runtime/database.h"

/* Both as SQL text. Only the holder of the attempt's token can change the job. */
typedef struct QdLease
{
	char job[24];
	char token[40];
} QdLease;

void qd_start_heartbeat(const char *conninfo, double lease_seconds);
void qd_end_heartbeat(void);

/* If the job is lost or cancelled, the query that runs on its connection is cancelled too. */
void qd_hold_lease(const QdLease *lease, PGconn *job_connection);
void qd_drop_lease(void);

/* From any thread: the part of the job that is done, from 0 to 1. Only the master's counts. */
void qd_report_progress(double fraction);

#endif
