/* The mathematical functions that are more than one operation, or that give results by address. */
#include <math.h>

#include "trace/runtime/model.h"

static QdStamp
apply(QdStamp a, QdStamp b)
{
	return qd_operate(QD_NO_CHAIN, a, b);
}

/* a * b + c, or with a minus. */
static QdStamp
multiply_and_add(QdStamp a, QdStamp b, QdStamp c)
{
	return qd_operate(QD_SUM_CHAIN, qd_operate(QD_PRODUCT_CHAIN, a, b), c);
}

/* (x + iy) / (c + id) by Smith's formula, as "build" has it. A float's parts are two cells too. */
static void
divide_complex(bool d_is_larger)
{
	QdStamp x = qd_argument(d_is_larger ? 1 : 0);
	QdStamp y = qd_argument(d_is_larger ? 0 : 1);
	QdStamp larger = qd_argument(d_is_larger ? 3 : 2);
	QdStamp smaller = qd_argument(d_is_larger ? 2 : 3);

	apply(apply(larger, larger), apply(smaller, smaller));

	QdStamp ratio = apply(smaller, larger);
	QdStamp divisor = multiply_and_add(smaller, ratio, larger);

	qd_set_result(0, apply(multiply_and_add(y, ratio, x), divisor));
	qd_set_result(1, apply(multiply_and_add(x, ratio, y), divisor));
}

/* The function, for each floating type. */
#define FOR_EACH_TYPE(define) define(double, , d) define(float, f, s) define(long double, l, x)

/* Sine and cosine are two operations, and the others give both their results by one. */
#define MODELS(Real, suffix, mode)                                                                 \
	void qd_before___div##mode##c3(Real x, Real y, Real c, Real d)                                 \
	{                                                                                              \
		(void) x, (void) y;                                                                        \
		divide_complex(fabs##suffix(c) < fabs##suffix(d));                                         \
	}                                                                                              \
	void qd_before_sincos##suffix(Real x, const Real *sine, const Real *cosine)                    \
	{                                                                                              \
		(void) x;                                                                                  \
		qd_store_shadow(sine, apply(qd_argument(0), qd_argument(0)));                              \
		qd_store_shadow(cosine, apply(qd_argument(0), qd_argument(0)));                            \
	}                                                                                              \
	void qd_before_modf##suffix(Real x, const void *other_result)                                  \
	{                                                                                              \
		(void) x;                                                                                  \
		qd_set_result(0, apply(qd_argument(0), qd_argument(0)));                                   \
		qd_store_shadow(other_result, qd_crossing.results[0]);                                     \
	}                                                                                              \
	void qd_before_frexp##suffix(Real x, const void *exponent)                                     \
	{                                                                                              \
		qd_before_modf##suffix(x, exponent);                                                       \
	}                                                                                              \
	void qd_before_lgamma##suffix##_r(Real x, const void *sign)                                    \
	{                                                                                              \
		qd_before_modf##suffix(x, sign);                                                           \
	}

FOR_EACH_TYPE(MODELS)
