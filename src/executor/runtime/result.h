/*
 * A job's result matrix, which appears only when the job commits. It takes one of two ways:
 *
 *     as a draft    the master adds the rows in order, in the job's own transaction
 *     in parts      every rank with movers adds its own rows, in any order, and the master adds
 *                   those of the others; src/sql/results.sql tells how these commit as one
 */
#ifndef QD_RESULT_H
#define QD_RESULT_H

#include "executor/runtime/job.h"

/* On every rank: starts a result of this shape, whose entries may be an estimate. */
void qd_begin_result(QdJob *job, QdShape shape);

/* Whether a rank adds its own rows, or must send them to the master. */
bool qd_stores_own_rows(const QdJob *job, int rank);

/* Starts to add the rows from "top" on. They must not change until qd_await_result_rows. */
void qd_add_result_rows(QdJob *job, size_t top, const QdMatrix *rows);

/* Waits until the server has all that this rank has added. */
void qd_await_result_rows(QdJob *job);

/* On every rank, after its last rows: leaves the count of entries in job->draft. */
void qd_end_result(QdJob *job);

/* On the master, just before qdet.finish_job(): makes a result in parts a draft. */
void qd_adopt_result(QdJob *job);

/*
 * On the master, between jobs: deletes some blocks of dead attempts and of replaced matrices.
 * Returns false once there are no more.
 */
bool qd_sweep_blocks(QdDatabase *database);

#endif
