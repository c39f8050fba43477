/* The operations: one table that describes them, and one function that computes them. */
#ifndef QD_OPERATION_H
#define QD_OPERATION_H

#include <math.h>

#include "core/base/host.h"

/* These numbers are part of the stored form: add only at the end. */
typedef enum QdOp
{
	QD_INPUT,
	QD_NUMBER,
	QD_TEXT,
	QD_FALSE,
	QD_TRUE,
	QD_ADD,
	QD_SUBTRACT,
	QD_MULTIPLY,
	QD_DIVIDE,
	QD_NEGATE,
	QD_LESS,
	QD_LESS_EQUAL,
	QD_GREATER,
	QD_GREATER_EQUAL,
	QD_EQUAL,
	QD_NOT_EQUAL,
	QD_AND,
	QD_OR,
	QD_NOT,
	QD_ABS,
	QD_SQRT,
	QD_SQR,
	QD_EXP,
	QD_LOG,
	QD_SIN,
	QD_COS,
	QD_TAN,
	QD_ATAN,
	QD_FLOOR,
	QD_CEIL,
	QD_MIN,
	QD_MAX,
	QD_POW,
	QD_FMOD,
	QD_ATAN2,
	QD_SELECT
} QdOp;

#define QD_FIRST_OPERATION QD_ADD
#define QD_OP_COUNT (QD_SELECT + 1)

/* Stands for "no operation" wherever a leaf cannot be meant. */
#define QD_NO_OP QD_INPUT

/* From the loosest to the tightest. */
typedef enum QdPrecedence
{
	QD_BINDS_OR = 1,
	QD_BINDS_AND,
	QD_BINDS_COMPARISON,
	QD_BINDS_SUM,
	QD_BINDS_PRODUCT,
	QD_BINDS_PREFIX,
	QD_BINDS_CALL
} QdPrecedence;

typedef struct QdOpInfo
{
	const char *name;
	int arity;
	QdPrecedence precedence;
	bool gives_truth;
	bool partial;  /* undefined for some finite operands */
	QdOp chain;    /* the associative operation whose chains it belongs to */
	QdOp opposite; /* of a comparison */
} QdOpInfo;

extern const QdOpInfo qd_ops[QD_OP_COUNT];

/* The operation with this name and, unless that is 0, this many operands; or QD_NO_OP. */
QdOp qd_find_op(const char *name, size_t length, int arity);

/*
 * Every value is a double. NaN is "undefined", and truth values are 1 and 0; any other number
 * counts as true.
 */
static inline bool
qd_is_true(double value)
{
	return value < 0 || value > 0;
}

/* The meaning of each operation, for every back end. Operands past the arity must be 0. */
static inline double
qd_apply(QdOp op, double a, double b, double c)
{
	if (op == QD_AND && (a == 0 || b == 0))
		return 0;
	if (op == QD_OR && (qd_is_true(a) || qd_is_true(b)))
		return 1;
	if (op == QD_SELECT && !isnan(a))
		return a != 0 ? b : c;
	if (isunordered(a, b))
		return NAN;

	switch (op)
	{
		case QD_ADD:
			return a + b;
		case QD_SUBTRACT:
			return a - b;
		case QD_MULTIPLY:
			return a * b;
		case QD_DIVIDE:
			return b == 0 ? NAN : a / b;
		case QD_NEGATE:
			return -a;
		case QD_LESS:
			return a < b;
		case QD_LESS_EQUAL:
			return a <= b;
		case QD_GREATER:
			return a > b;
		case QD_GREATER_EQUAL:
			return a >= b;
		case QD_EQUAL:
			return a == b;
		case QD_NOT_EQUAL:
			return a != b;
		case QD_AND:
			return 1;
		case QD_OR:
			return 0;
		case QD_NOT:
			return a == 0;
		case QD_ABS:
			return fabs(a);
		case QD_SQRT:
			return sqrt(a);
		case QD_SQR:
			return a * a;
		case QD_EXP:
			return exp(a);
		case QD_LOG:
			return a == 0 ? NAN : log(a);
		case QD_SIN:
			return sin(a);
		case QD_COS:
			return cos(a);
		case QD_TAN:
			return tan(a);
		case QD_ATAN:
			return atan(a);
		case QD_FLOOR:
			return floor(a);
		case QD_CEIL:
			return ceil(a);
		case QD_MIN:
			return b < a ? b : a;
		case QD_MAX:
			return b > a ? b : a;
		case QD_POW:
			return a == 0 && b < 0 ? NAN : pow(a, b);
		case QD_FMOD:
			return fmod(a, b);
		case QD_ATAN2:
			return atan2(a, b);
		default:
			return NAN;
	}
}

#endif
