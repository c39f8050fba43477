/* Rows of a stored matrix, which a rank's movers read in pieces, several at once. */
#ifndef QD_ROW_READING_H
#define QD_ROW_READING_H

#include "executor/runtime/job.h"

/* A stored matrix, as every rank knows it. */
typedef struct QdSourceMatrix
{
	QdStoredMatrix stored;
	const char *stamp; /* from qdet.matrix_stamp(), for keys in the cache; NULL if it is not kept */

	/* If set, a value that is not finite fails the reading, and this names the matrix. */
	const char *label;
} QdSourceMatrix;

typedef struct QdRowReading QdRowReading;

/*
 * Looks the master's matrix up for all ranks, and holds supersteps. It fails if the matrix has
 * gone, has been emptied or may not be read, so what a rank keeps under the stamp is safe to use.
 */
QdSourceMatrix *qd_open_matrix(QdJob *job, int64_t id);

/*
 * Starts to read rows, which qd_ask_for_rows then names. With somewhere to put them, they are
 * written there as dense rows, end to end. Without, they come one piece at a time.
 */
QdRowReading *qd_start_reading(QdJob *job, const QdSourceMatrix *source, double *place);

/* Adds the rows from first up to end to those that are read. */
void qd_ask_for_rows(QdRowReading *reading, size_t first, size_t end);

/* For a reading with a place: waits until so many of the rows asked for are there, or all are. */
void qd_await_rows(QdRowReading *reading, size_t count);

/* Waits for the rest, and frees the reading. One without a place gives its pieces to the sink. */
void qd_finish_reading(QdRowReading *reading, QdRowSink sink, void *context);

/* How many of so many rows make a move: a few megabytes, or fewer if a mover would be left idle. */
size_t qd_rows_per_move(size_t rows, size_t entries, bool sparse);

#endif
