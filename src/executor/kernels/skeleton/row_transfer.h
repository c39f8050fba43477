/*
 * Moves rows of a matrix, dense or sparse, from one rank to another. Making room for them may fail,
 * so a transfer takes two supersteps:
 *
 *     qd_superstep;  the receiver is told qd_size_of_rows, and calls qd_reserve_rows
 *     qd_superstep;  qd_send_rows and qd_receive_rows
 */
#ifndef QD_ROW_TRANSFER_H
#define QD_ROW_TRANSFER_H

#include "core/matrix/matrix.h"
#include "executor/runtime/team.h"

typedef struct QdRowsSize
{
	size_t rows;
	size_t entries;
} QdRowsSize;

/* What the receiver must know of these rows beforehand. */
QdRowsSize qd_size_of_rows(const QdMatrix *rows);

/* How many rows of this length to move at once: about 8 MB, and at least one. */
size_t qd_rows_per_message(size_t entries_in_row);

/* Makes room in the buffer for so much more. */
void qd_reserve_rows(QdGrowingMatrix *buffer, QdRowsSize size);

/* Sends the rows. It raises no error. */
void qd_send_rows(const QdTeam *team, int to, const QdMatrix *rows);

/* Appends the sender's rows to a buffer of their width and form. It raises no error. */
void qd_receive_rows(const QdTeam *team, int from, QdGrowingMatrix *buffer, QdRowsSize size);

#endif
