/* The mathematical functions that the instrumenter cannot take for one operation on registers. */
#include "trace/runtime/libm.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "trace/runtime/model.h"

/* The loader picks among several versions of most, which have no names, so this asks by name. */
static bool
is_among(const char *names, const void *address)
{
	static const char *const suffixes[] = {"", "f", "l"};
	char symbol[32];

	for (const char *name = names + 1; *name; name = strchr(name, ' ') + 1)
		for (size_t i = 0; i < QD_LENGTH(suffixes); i++)
		{
			(void) snprintf(symbol, sizeof(symbol), "%.*s%s", (int) strcspn(name, " "), name,
							suffixes[i]);
			if (dlsym(RTLD_DEFAULT, symbol) == address)
				return true;
			dlerror();
		}
	return false;
}

bool
qd_is_real_function(const void *address, QdChain *chain)
{
	*chain = is_among(" fmin ", address)   ? QD_MINIMUM_CHAIN
			 : is_among(" fmax ", address) ? QD_MAXIMUM_CHAIN
										   : QD_NO_CHAIN;
	return *chain != QD_NO_CHAIN || is_among(QD_REAL_FUNCTIONS, address);
}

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
	void qd_before_remquo##suffix(Real x, Real y, const void *quotient)                            \
	{                                                                                              \
		(void) x, (void) y;                                                                        \
		qd_set_result(0, apply(qd_argument(0), qd_argument(1)));                                   \
		qd_store_shadow(quotient, qd_crossing.results[0]);                                         \
	}                                                                                              \
	void qd_before_lgamma##suffix##_r(Real x, const void *sign)                                    \
	{                                                                                              \
		qd_before_modf##suffix(x, sign);                                                           \
	}

FOR_EACH_TYPE(MODELS)

/* A complex long double is passed in memory, so a hook gets its address. */
static QdStamp
later_part(const long double *z)
{
	return qd_later_stamp(qd_load_shadow(z), qd_load_shadow(z + 1));
}

void
qd_before_cpowl(const long double *base, const long double *exponent)
{
	qd_set_result(0, apply(later_part(base), later_part(exponent)));
	qd_set_result(1, qd_crossing.results[0]);
}

#define UNARY(name)                                                                                \
	void qd_before_##name##l(const long double *z)                                                 \
	{                                                                                              \
		qd_before_cpowl(z, z);                                                                     \
	}
#define FAMILY(name) UNARY(c##name) UNARY(c##name##h) UNARY(ca##name) UNARY(ca##name##h)

UNARY(cabs)
UNARY(carg)
UNARY(cexp)
UNARY(clog)
UNARY(csqrt)
UNARY(cproj)
FAMILY(sin)
FAMILY(cos)
FAMILY(tan)
