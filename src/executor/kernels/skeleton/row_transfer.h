/* What loading and storing share: runs of rows on their way between two ranks. */
#ifndef QD_ROW_TRANSFER_H
#define QD_ROW_TRANSFER_H

#include "executor/kernels/skeleton/kernel.h"

/* The size of such a run. It goes ahead, since making room may fail and so needs a superstep. */
typedef struct QdRowsSize
{
	size_t rows;
	size_t entries;
} QdRowsSize;

QdRowsSize qd_size_of_rows(const QdMatrix *rows);
size_t qd_rows_per_message(size_t entries_in_row);

void qd_reserve_rows(QdGrowingMatrix *box, QdRowsSize parcel);
void qd_send_rows(const QdTeam *team, int to, const QdMatrix *rows);
void qd_receive_rows(const QdTeam *team, int from, QdGrowingMatrix *box, QdRowsSize parcel);

/* A value that is not finite. */
typedef struct QdFault
{
	size_t row;
	size_t column;
	double value;
} QdFault;

bool qd_find_fault(const QdMatrix *matrix, QdFault *fault);

#endif
