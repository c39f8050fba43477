#include "core/text/c_spelling.h"

#include "core/base/unicode.h"
#include "core/text/spelling.h"

/* With no name, the operation is C's operator; with no body, a function of the C library. */
static const struct
{
	const char *name;
	const char *body;
} functions[QD_OP_COUNT] = {
	[QD_DIVIDE] = {"divide", "b == 0 ? NAN : a / b"},
	[QD_LESS] = {"less", "isunordered(a, b) ? NAN : a < b"},
	[QD_LESS_EQUAL] = {"less_or_equal", "isunordered(a, b) ? NAN : a <= b"},
	[QD_GREATER] = {"greater", "isunordered(a, b) ? NAN : a > b"},
	[QD_GREATER_EQUAL] = {"greater_or_equal", "isunordered(a, b) ? NAN : a >= b"},
	[QD_EQUAL] = {"equal", "isunordered(a, b) ? NAN : a == b"},
	[QD_NOT_EQUAL] = {"not_equal", "isunordered(a, b) ? NAN : a != b"},
	[QD_AND] = {"both", "a == 0 || b == 0 ? 0 : isunordered(a, b) ? NAN : 1"},
	[QD_OR] = {"either", "is_true(a) || is_true(b) ? 1 : isunordered(a, b) ? NAN : 0"},
	[QD_NOT] = {"is_false", "isnan(a) ? NAN : a == 0"},
	[QD_ABS] = {"fabs", NULL},
	[QD_SQRT] = {"sqrt", NULL},
	[QD_SQR] = {"square", "a * a"},
	[QD_EXP] = {"exp_of", "exp(at_run_time(a))"},
	[QD_LOG] = {"log_of", "a == 0 ? NAN : log(at_run_time(a))"},
	[QD_SIN] = {"sin_of", "sin(at_run_time(a))"},
	[QD_COS] = {"cos_of", "cos(at_run_time(a))"},
	[QD_TAN] = {"tan_of", "tan(at_run_time(a))"},
	[QD_ATAN] = {"atan_of", "atan(at_run_time(a))"},
	[QD_FLOOR] = {"floor", NULL},
	[QD_CEIL] = {"ceil", NULL},
	[QD_MIN] = {"smaller", "isunordered(a, b) ? NAN : b < a ? b : a"},
	[QD_MAX] = {"larger", "isunordered(a, b) ? NAN : b > a ? b : a"},
	[QD_POW] =
		{"pow_of",
		 "isunordered(a, b) || (a == 0 && b < 0) ? NAN : pow(at_run_time(a), at_run_time(b))"},
	[QD_FMOD] = {"fmod", NULL},
	[QD_ATAN2] = {"atan2_of", "atan2(at_run_time(a), at_run_time(b))"},
	[QD_SELECT] = {"choose", "isnan(a) ? NAN : a != 0 ? b : c"},
};

void
qd_append_c_functions(QdBuffer *c, const QdGraph *graph)
{
	static const char *const parameters[] = {NULL, "double a", "double a, double b",
											 "double a, double b, double c"};
	bool used[QD_OP_COUNT] = {0};
	bool hides_arguments = false;

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		used[graph->nodes[ref].op] = true;
	}
	for (QdOp op = QD_FIRST_OPERATION; op < QD_OP_COUNT; op++)
	{
		if (!used[op] || !functions[op].body)
			continue;
		if (!hides_arguments && strstr(functions[op].body, "at_run_time"))
		{
			hides_arguments = true;
			qd_append(c,
					  "/* The compiler's own arithmetic may round otherwise than the library. */\n"
					  "static inline double\nat_run_time(volatile double a)\n"
					  "{\n\treturn a;\n}\n\n");
		}
		qd_append_format(c, "static inline double\n%s(%s)\n{\n\treturn %s;\n}\n\n",
						 functions[op].name, parameters[qd_ops[op].arity], functions[op].body);
	}
}

void
qd_append_c_operation(QdBuffer *c, QdOp op, const QdBuffer operands[3])
{
	int arity = qd_ops[op].arity;

	if (!functions[op].name)
	{
		if (arity == 2)
			qd_append_bytes(c, operands[0].items, operands[0].count);
		qd_append(c, arity == 2 ? " " : "");
		qd_append(c, qd_ops[op].name);
		qd_append(c, arity == 2 || operands[0].items[0] == '-' ? " " : "");
		qd_append_bytes(c, operands[arity - 1].items, operands[arity - 1].count);
		return;
	}
	qd_append(c, functions[op].name);
	for (int i = 0; i < arity; i++)
	{
		qd_append(c, i == 0 ? "(" : ", ");
		qd_append_bytes(c, operands[i].items, operands[i].count);
	}
	qd_append(c, ")");
}

void
qd_append_c_constant(QdBuffer *c, const QdNode *leaf)
{
	double number = leaf->op == QD_NUMBER ? qd_node_number(leaf) : leaf->op == QD_TRUE;
	size_t start = c->count;

	/* Both macros are floats. */
	if (isnan(number))
		qd_append(c, "(double) NAN");
	else if (isinf(number))
		qd_append(c, number > 0 ? "(double) INFINITY" : "(double) -INFINITY");
	else
	{
		qd_append_number(c, number);
		if (!strpbrk(qd_string(c) + start, ".e"))
			qd_append(c, ".0");
	}
}

static void
append_octal(QdBuffer *c, unsigned char byte)
{
	char escape[] = {'\\', (char) ('0' + (byte >> 6)), (char) ('0' + (byte >> 3 & 7)),
					 (char) ('0' + (byte & 7))};

	qd_append_bytes(c, escape, sizeof(escape));
}

/* Only ASCII stands as it is, so the string is UTF-8 whatever the encoding of the file. */
void
qd_append_c_string(QdBuffer *c, const char *text)
{
	qd_push(c, '"');
	for (const char *at = text; *at; at++)
	{
		unsigned char byte = (unsigned char) *at;

		qd_tick(at - text);
		if (byte == '"' || byte == '\\' || (byte == '?' && at > text && at[-1] == '?'))
			qd_push(c, '\\');
		if (byte >= ' ' && byte <= '~')
			qd_push(c, *at);
		else
			append_octal(c, byte);
	}
	qd_push(c, '"');
}

/* From Latin-1's letters to Cyrillic: none of them is invisible or turns the direction of text. */
static bool
is_safe_in_comment(uint32_t code)
{
	return (code >= ' ' && code <= '~' && !strchr("*?\\", (int) code)) ||
		   (code >= 0xC0 && code <= 0x52F);
}

void
qd_append_c_name(QdBuffer *c, const QdName *name)
{
	char *text = qd_format_name(name);
	const char *end = text + strlen(text);

	for (const char *at = text; at < end;)
	{
		QdCharacter character = qd_character(at, end);

		if (is_safe_in_comment(character.code))
		{
			qd_append_bytes(c, at, character.length);
			at += character.length;
		}
		else
			append_octal(c, (unsigned char) *at++);
	}
	qd_free(text);
}
