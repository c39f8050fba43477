/* What loading and storing share: runs of rows on their way between two ranks. */
#ifndef QD_MAIL_H
#define QD_MAIL_H

#include "executor/kernels/skeleton/kernel.h"

/* The size of such a run. It goes ahead, since making room may fail and so needs a superstep. */
typedef struct QdParcel
{
	size_t rows;
	size_t entries;
} QdParcel;

QdParcel qd_parcel_of(const QdMatrix *rows);
size_t qd_rows_in_parcel(size_t entries_in_row);

void qd_expect_parcel(QdGrowingMatrix *box, QdParcel parcel);
void qd_send_parcel(const QdTeam *team, int to, const QdMatrix *rows);
void qd_receive_parcel(const QdTeam *team, int from, QdGrowingMatrix *box, QdParcel parcel);

/* A value that is not finite. */
typedef struct QdFault
{
	size_t row;
	size_t column;
	double value;
} QdFault;

bool qd_find_fault(const QdMatrix *matrix, QdFault *fault);

#endif
