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
	QD_MINIMUM,
	QD_MAXIMUM,
	QD_POW,
	QD_FMOD,
	QD_ATAN2,
	QD_SELECT,

	/* From here on they need stored format 2. First the rest of math.h, with libm's bits. */
	QD_HYPOT,
	QD_CBRT,
	QD_EXP2,
	QD_EXPM1,
	QD_LOG2,
	QD_LOG10,
	QD_LOG1P,
	QD_LOGB,
	QD_LDEXP,
	QD_ASIN,
	QD_ACOS,
	QD_SINH,
	QD_COSH,
	QD_TANH,
	QD_ASINH,
	QD_ACOSH,
	QD_ATANH,
	QD_TRUNC,
	QD_ROUND,
	QD_RINT,
	QD_REMAINDER,
	QD_COPYSIGN,
	QD_SIGNBIT,
	QD_NEXTAFTER,
	QD_FDIM,
	QD_FMA,
	QD_ERF,
	QD_ERFC,
	QD_TGAMMA,
	QD_LGAMMA,
	QD_J0,
	QD_J1,
	QD_Y0,
	QD_Y1,

	/*
	 * Integer operations. An operand must be an exact integer (see qd_is_exact_integer), or the
	 * result is undefined. None gives -0.
	 */
	QD_ADD53, /* these three are undefined unless the result is an exact integer too */
	QD_SUBTRACT53,
	QD_MULTIPLY53,
	QD_ADD32, /* these three work modulo 2^32, and give a result in [0, 2^32) */
	QD_SUBTRACT32,
	QD_MULTIPLY32,
	QD_BIT_AND, /* these three work in two's complement, and are undefined if they give -2^53 */
	QD_BIT_OR,
	QD_BIT_XOR
} QdOp;

#define QD_FIRST_OPERATION QD_ADD
#define QD_FIRST_FORMAT2_OPERATION QD_HYPOT
#define QD_OP_COUNT (QD_BIT_XOR + 1)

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

/* The bound on a text's size counts on this. */
#define QD_MAX_OP_NAME_LENGTH 9

/* A row of qd_ops. docs/contributing.md lists the steps that add one. */
typedef struct QdOpInfo
{
	const char *name; /* in both text forms */
	int arity;        /* 0 for a leaf, and at most 3 */
	QdPrecedence precedence;
	bool gives_truth; /* its result is shown as true or false */
	bool partial;     /* undefined for some finite operands */
	QdOp chain;       /* the associative operation whose chains it belongs to */
	QdOp opposite;    /* of a comparison */

	/* Of an associative operation. */
	QdOp inverse; /* the subtraction that shares its chains, if there is one */
	double identity;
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

/* Whether it is whole and below 2^53 in magnitude, where doubles have no gaps between integers. */
static inline bool
qd_is_exact_integer(double value)
{
	return fabs(value) < 0x1p53 && value == (double) (int64_t) value;
}

/* lgamma without its write to the global signgam, which threads would race for. */
double qd_lgamma(double x);

/* ldexp for an exponent of any size, whose fraction is dropped. */
double qd_ldexp(double x, double exponent);

/* The part of qd_apply that is not worth inlining. Neither a nor b may be undefined. */
double qd_apply_function(QdOp op, double a, double b, double c);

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
		case QD_MINIMUM:
			return b < a ? b : a;
		case QD_MAXIMUM:
			return b > a ? b : a;
		default:
			return qd_apply_function(op, a, b, c);
	}
}

#endif
