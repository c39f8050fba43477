/* The functions of math.h. */
#ifndef QD_MATHLIB_H
#define QD_MATHLIB_H

#include "core/program/value.h"

/*
 * On data, a function is its operation; the three that have none are a formula in a. On known
 * values it is the C library's function, which is infinite where the operation is undefined.
 */
typedef struct QdMathFunction
{
	const char *name;
	int arity;
	QdOp op;
	const char *formula;
	double (*unary)(double);
	double (*binary)(double, double);
	bool gives_truth;
} QdMathFunction;

extern const QdMathFunction qd_math_functions[];
extern const uint32_t qd_math_function_count;

/* Also finds the names that end in f or l, and says so. Returns -1 if there is none. */
int qd_find_math_function(const char *name, bool *is_float);

/* Calls the function on arguments that are known reals. */
QdValue qd_known_math(const QdMathFunction *function, const QdValue *arguments);

#endif
