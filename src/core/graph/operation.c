#include "core/graph/operation.h"

#include <string.h>

#define COMPARISON(name, other)                                                                    \
	{                                                                                              \
		name, 2, QD_BINDS_COMPARISON, .gives_truth = true, .opposite = (other)                     \
	}

const QdOpInfo qd_ops[QD_OP_COUNT] = {
	[QD_INPUT] = {"input", 0, .precedence = QD_BINDS_CALL},
	[QD_NUMBER] = {"number", 0, .precedence = QD_BINDS_CALL},
	[QD_TEXT] = {"text", 0, .precedence = QD_BINDS_CALL},
	[QD_FALSE] = {"false", 0, QD_BINDS_CALL, .gives_truth = true},
	[QD_TRUE] = {"true", 0, QD_BINDS_CALL, .gives_truth = true},

	[QD_ADD] = {"+", 2, QD_BINDS_SUM, .chain = QD_ADD},
	[QD_SUBTRACT] = {"-", 2, QD_BINDS_SUM, .chain = QD_ADD},
	[QD_MULTIPLY] = {"*", 2, QD_BINDS_PRODUCT, .chain = QD_MULTIPLY},
	[QD_DIVIDE] = {"/", 2, QD_BINDS_PRODUCT, .partial = true},
	[QD_NEGATE] = {"-", 1, .precedence = QD_BINDS_PREFIX},

	[QD_LESS] = COMPARISON("<", QD_GREATER_EQUAL),
	[QD_LESS_EQUAL] = COMPARISON("<=", QD_GREATER),
	[QD_GREATER] = COMPARISON(">", QD_LESS_EQUAL),
	[QD_GREATER_EQUAL] = COMPARISON(">=", QD_LESS),
	[QD_EQUAL] = COMPARISON("==", QD_NOT_EQUAL),
	[QD_NOT_EQUAL] = COMPARISON("!=", QD_EQUAL),

	[QD_AND] = {"&", 2, QD_BINDS_AND, .gives_truth = true, .chain = QD_AND},
	[QD_OR] = {"|", 2, QD_BINDS_OR, .gives_truth = true, .chain = QD_OR},
	[QD_NOT] = {"!", 1, QD_BINDS_PREFIX, .gives_truth = true},

	[QD_ABS] = {"abs", 1, .precedence = QD_BINDS_CALL},
	[QD_SQRT] = {"sqrt", 1, QD_BINDS_CALL, .partial = true},
	[QD_SQR] = {"sqr", 1, .precedence = QD_BINDS_CALL},
	[QD_EXP] = {"exp", 1, .precedence = QD_BINDS_CALL},
	[QD_LOG] = {"log", 1, QD_BINDS_CALL, .partial = true},
	[QD_SIN] = {"sin", 1, .precedence = QD_BINDS_CALL},
	[QD_COS] = {"cos", 1, .precedence = QD_BINDS_CALL},
	[QD_TAN] = {"tan", 1, .precedence = QD_BINDS_CALL},
	[QD_ATAN] = {"atan", 1, .precedence = QD_BINDS_CALL},
	[QD_FLOOR] = {"floor", 1, .precedence = QD_BINDS_CALL},
	[QD_CEIL] = {"ceil", 1, .precedence = QD_BINDS_CALL},
	[QD_MIN] = {"min", 2, QD_BINDS_CALL, .chain = QD_MIN},
	[QD_MAX] = {"max", 2, QD_BINDS_CALL, .chain = QD_MAX},
	[QD_POW] = {"pow", 2, QD_BINDS_CALL, .partial = true},
	[QD_FMOD] = {"fmod", 2, QD_BINDS_CALL, .partial = true},
	[QD_ATAN2] = {"atan2", 2, .precedence = QD_BINDS_CALL},
	[QD_SELECT] = {"select", 3, .precedence = QD_BINDS_CALL},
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
