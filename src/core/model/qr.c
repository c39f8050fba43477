#include "core/model/qr.h"

#include <math.h>

/* A column that keeps less of its length than this depends on the others. */
#define INDEPENDENCE 1e-7

/* The scalar product. */
static double
dot(const double *a, const double *b, size_t length)
{
	double sum = 0;

	for (size_t i = 0; i < length; i++)
		sum += a[i] * b[i];
	return sum;
}

/* By Gram–Schmidt, done twice for accuracy. */
bool
qd_add_qr_column(QdQr *qr, const double *column)
{
	double *next = qr->q + qr->count * qr->rows;
	double *r = qr->r[qr->count];
	double length = sqrt(dot(column, column, qr->rows));

	qd_poll();
	memcpy(next, column, qr->rows * sizeof(double));
	memset(r, 0, sizeof(qr->r[0]));
	for (int pass = 0; pass < 2; pass++)
		for (int k = 0; k < qr->count; k++)
		{
			const double *q = qr->q + k * qr->rows;
			double share = dot(q, next, qr->rows);

			r[k] += share;
			for (size_t i = 0; i < qr->rows; i++)
				next[i] -= share * q[i];
		}
	r[qr->count] = sqrt(dot(next, next, qr->rows));
	if (!(r[qr->count] > INDEPENDENCE * length))
		return false;
	for (size_t i = 0; i < qr->rows; i++)
		next[i] /= r[qr->count];
	qr->count++;
	return true;
}

/* How far a row's own value decides what is fitted for it, from 0 to 1. */
static double
leverage(const QdQr *qr, size_t row)
{
	double sum = 0;

	for (int k = 0; k < qr->count; k++)
		sum += qr->q[k * qr->rows + row] * qr->q[k * qr->rows + row];
	return sum;
}

/* Nothing is refitted: left out, a row would have its error divided by 1 - its leverage. */
double
qd_leave_one_out_error(const QdQr *qr, const double *target)
{
	double shares[QD_MAX_SUMMANDS];
	double sum = 0;

	for (int k = 0; k < qr->count; k++)
		shares[k] = dot(qr->q + k * qr->rows, target, qr->rows);
	for (size_t i = 0; i < qr->rows; i++)
	{
		double error = target[i];

		for (int k = 0; k < qr->count; k++)
			error -= shares[k] * qr->q[k * qr->rows + i];
		error = (fabs(error) + 1e-9) / fmax(1 - leverage(qr, i), 1e-12);
		sum += error * error;
	}
	return sqrt(sum / (double) qr->rows);
}

void
qd_solve_qr(const QdQr *qr, const double *target, double *coefficients)
{
	for (int k = qr->count; k-- > 0;)
	{
		double rest = dot(qr->q + k * qr->rows, target, qr->rows);

		for (int later = k + 1; later < qr->count; later++)
			rest -= qr->r[later][k] * coefficients[later];
		coefficients[k] = rest / qr->r[k][k];
	}
}
