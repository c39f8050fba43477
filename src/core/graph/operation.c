#include "core/graph/operation.h"

#include <string.h>

#define ROW(spelling, operands, binding, ...)                                                      \
	{                                                                                              \
		.name = (spelling), .arity = (operands), .precedence = (binding), __VA_ARGS__              \
	}
#define LEAF(spelling, ...) ROW(spelling, 0, QD_BINDS_CALL, __VA_ARGS__)
#define PREFIX(spelling, ...) ROW(spelling, 1, QD_BINDS_PREFIX, __VA_ARGS__)
#define INFIX(spelling, binding, ...) ROW(spelling, 2, binding, __VA_ARGS__)
#define FUNCTION(spelling, operands, ...) ROW(spelling, operands, QD_BINDS_CALL, __VA_ARGS__)
#define COMPARISON(spelling, other)                                                                \
	INFIX(spelling, QD_BINDS_COMPARISON, .gives_truth = true, .opposite = (other))

const QdOpInfo qd_ops[QD_OP_COUNT] = {
	[QD_INPUT] = LEAF("input"),
	[QD_NUMBER] = LEAF("number"),
	[QD_TEXT] = LEAF("text"),
	[QD_FALSE] = LEAF("false", .gives_truth = true),
	[QD_TRUE] = LEAF("true", .gives_truth = true),

	[QD_ADD] = INFIX("+", QD_BINDS_SUM, .chain = QD_ADD, .inverse = QD_SUBTRACT),
	[QD_SUBTRACT] = INFIX("-", QD_BINDS_SUM, .chain = QD_ADD),
	[QD_MULTIPLY] = INFIX("*", QD_BINDS_PRODUCT, .chain = QD_MULTIPLY, .identity = 1),
	[QD_DIVIDE] = INFIX("/", QD_BINDS_PRODUCT, .partial = true),
	[QD_NEGATE] = PREFIX("-"),

	[QD_LESS] = COMPARISON("<", QD_GREATER_EQUAL),
	[QD_LESS_EQUAL] = COMPARISON("<=", QD_GREATER),
	[QD_GREATER] = COMPARISON(">", QD_LESS_EQUAL),
	[QD_GREATER_EQUAL] = COMPARISON(">=", QD_LESS),
	[QD_EQUAL] = COMPARISON("==", QD_NOT_EQUAL),
	[QD_NOT_EQUAL] = COMPARISON("!=", QD_EQUAL),

	[QD_AND] = INFIX("&", QD_BINDS_AND, .gives_truth = true, .chain = QD_AND, .identity = 1),
	[QD_OR] = INFIX("|", QD_BINDS_OR, .gives_truth = true, .chain = QD_OR),
	[QD_NOT] = PREFIX("!", .gives_truth = true),

	[QD_ABS] = FUNCTION("abs", 1),
	[QD_SQRT] = FUNCTION("sqrt", 1, .partial = true),
	[QD_SQR] = FUNCTION("sqr", 1),
	[QD_EXP] = FUNCTION("exp", 1),
	[QD_LOG] = FUNCTION("log", 1, .partial = true),
	[QD_SIN] = FUNCTION("sin", 1),
	[QD_COS] = FUNCTION("cos", 1),
	[QD_TAN] = FUNCTION("tan", 1),
	[QD_ATAN] = FUNCTION("atan", 1),
	[QD_FLOOR] = FUNCTION("floor", 1),
	[QD_CEIL] = FUNCTION("ceil", 1),
	[QD_MINIMUM] = FUNCTION("min", 2, .chain = QD_MINIMUM, .identity = INFINITY),
	[QD_MAXIMUM] = FUNCTION("max", 2, .chain = QD_MAXIMUM, .identity = -INFINITY),
	[QD_POW] = FUNCTION("pow", 2, .partial = true),
	[QD_FMOD] = FUNCTION("fmod", 2, .partial = true),
	[QD_ATAN2] = FUNCTION("atan2", 2),
	[QD_SELECT] = FUNCTION("select", 3),

	[QD_HYPOT] = FUNCTION("hypot", 2),
	[QD_CBRT] = FUNCTION("cbrt", 1),
	[QD_EXP2] = FUNCTION("exp2", 1),
	[QD_EXPM1] = FUNCTION("expm1", 1),
	[QD_LOG2] = FUNCTION("log2", 1, .partial = true),
	[QD_LOG10] = FUNCTION("log10", 1, .partial = true),
	[QD_LOG1P] = FUNCTION("log1p", 1, .partial = true),
	[QD_LOGB] = FUNCTION("logb", 1, .partial = true),
	[QD_LDEXP] = FUNCTION("ldexp", 2),
	[QD_ASIN] = FUNCTION("asin", 1, .partial = true),
	[QD_ACOS] = FUNCTION("acos", 1, .partial = true),
	[QD_SINH] = FUNCTION("sinh", 1),
	[QD_COSH] = FUNCTION("cosh", 1),
	[QD_TANH] = FUNCTION("tanh", 1),
	[QD_ASINH] = FUNCTION("asinh", 1),
	[QD_ACOSH] = FUNCTION("acosh", 1, .partial = true),
	[QD_ATANH] = FUNCTION("atanh", 1, .partial = true),
	[QD_TRUNC] = FUNCTION("trunc", 1),
	[QD_ROUND] = FUNCTION("round", 1),
	[QD_RINT] = FUNCTION("rint", 1),
	[QD_REMAINDER] = FUNCTION("remainder", 2, .partial = true),
	[QD_COPYSIGN] = FUNCTION("copysign", 2),
	[QD_SIGNBIT] = FUNCTION("signbit", 1, .gives_truth = true),
	[QD_NEXTAFTER] = FUNCTION("nextafter", 2),
	[QD_FDIM] = FUNCTION("fdim", 2),
	[QD_FMA] = FUNCTION("fma", 3),
	[QD_ERF] = FUNCTION("erf", 1),
	[QD_ERFC] = FUNCTION("erfc", 1),
	[QD_TGAMMA] = FUNCTION("tgamma", 1, .partial = true),
	[QD_LGAMMA] = FUNCTION("lgamma", 1, .partial = true),
	[QD_J0] = FUNCTION("j0", 1),
	[QD_J1] = FUNCTION("j1", 1),
	[QD_Y0] = FUNCTION("y0", 1, .partial = true),
	[QD_Y1] = FUNCTION("y1", 1, .partial = true),

	[QD_ADD53] = FUNCTION("add53", 2, .partial = true, .chain = QD_ADD53, .inverse = QD_SUBTRACT53),
	[QD_SUBTRACT53] = FUNCTION("sub53", 2, .partial = true, .chain = QD_ADD53),
	[QD_MULTIPLY53] = FUNCTION("mul53", 2, .partial = true, .chain = QD_MULTIPLY53, .identity = 1),
	[QD_ADD32] = FUNCTION("add32", 2, .partial = true, .chain = QD_ADD32, .inverse = QD_SUBTRACT32),
	[QD_SUBTRACT32] = FUNCTION("sub32", 2, .partial = true, .chain = QD_ADD32),
	[QD_MULTIPLY32] = FUNCTION("mul32", 2, .partial = true, .chain = QD_MULTIPLY32, .identity = 1),
	[QD_BIT_AND] = FUNCTION("bitand", 2, .partial = true, .chain = QD_BIT_AND, .identity = -1),
	[QD_BIT_OR] = FUNCTION("bitor", 2, .partial = true, .chain = QD_BIT_OR),
	[QD_BIT_XOR] = FUNCTION("bitxor", 2, .partial = true, .chain = QD_BIT_XOR),
};

QdOp
qd_find_op(const char *name, size_t length, int arity)
{
	for (QdOp op = QD_FIRST_OPERATION; op < QD_OP_COUNT && length > 0; op++)
	{
		const QdOpInfo *info = &qd_ops[op];

		if (info->name[0] == name[0] && strlen(info->name) == length &&
			memcmp(info->name, name, length) == 0 && (arity == 0 || arity == info->arity))
			return op;
	}
	return QD_NO_OP;
}
