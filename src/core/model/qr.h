/* Least squares by a QR factorisation that grows a column at a time. */
#ifndef QD_QR_H
#define QD_QR_H

#include "core/model/formula.h"

typedef struct QdQr
{
	size_t rows;
	int count; /* of columns; lowering it takes the last ones off */
	double *q; /* the orthonormal columns, end to end; the caller gives it room */
	double r[QD_MAX_SUMMANDS][QD_MAX_SUMMANDS]; /* by column */
} QdQr;

/* Adds a column, or returns false if it depends on the others. */
bool qd_add_qr_column(QdQr *qr, const double *column);

/* Sets the coefficients with which the columns come nearest to the target. */
void qd_solve_qr(const QdQr *qr, const double *target, double *coefficients);

/* The root mean square of the errors in predicting each row of the target from the others. */
double qd_leave_one_out_error(const QdQr *qr, const double *target);

#endif
