/*
 * The lease: an executor's hold on a job, which lapses unless it is renewed.
 *
 * qdet.claim_job() gives each attempt a new token, and only that token can renew or end it (see
 * src/sql/queue.sql). So an executor that was taken for dead can do no harm when it wakes. With a
 * lease of 30 seconds:
 *
 *      0 s   A claims job 7, with token a
 *     10 s   A renews for the last time, and its host is paused
 *     40 s   the lease lapses, and B claims job 7 with token b
 *     55 s   A wakes. Its renewal is refused, so it stops; so would its result be
 *
 * A heartbeat thread with a connection of its own does the renewing, so that no computation or
 * COPY, however long, lets the lease lapse. A user's cancel voids the token too, and reaches the
 * executor as a refused renewal. At SIGTERM the same thread hands the job back, since mpirun
 * follows that with SIGKILL within a second.
 *
 * An executor with no heartbeat would compute in vain, and be deaf to a cancel. So it claims no job
 * without that connection, and gives up a job if it cannot get the connection back.
 */
#ifndef QD_LEASE_H
#define QD_LEASE_H

#include "executor/runtime/database.h"

/* Both as SQL text. */
typedef struct QdLease
{
	char job_id[24];
	char token[40];
} QdLease;

/* Starts the thread, with no connection yet. */
void qd_start_heartbeat(const char *conninfo, double lease_seconds);

/* Between jobs: whether the thread's connection is up, as far as can be told without asking. */
bool qd_heartbeat_is_connected(void);

/* Between jobs: connects it anew, or returns false and writes the reason. */
bool qd_connect_heartbeat(char *error, size_t size);

/* Between jobs: closes it. */
void qd_disconnect_heartbeat(void);

/* Ends the thread and waits for it. */
void qd_end_heartbeat(void);

/*
 * Has the thread renew this lease. If that is refused, it calls qd_request_stop and cancels the
 * query that is running on the job's connection.
 */
void qd_hold_lease(const QdLease *lease);

/* Tells the thread which connection that is. A job may reconnect, so call it for each new one. */
void qd_set_job_connection(PGconn *connection);

/* After a request to stop: replaces the failure with the reason for that. */
void qd_explain_stop(QdCaughtError *failure);

/* Stops renewing, and withdraws any request to stop. It tells the server nothing. */
void qd_drop_lease(void);

/* From any thread: the part of the job that is done, from 0 to 1. Only the master's is stored. */
void qd_report_progress(double fraction);

#endif
