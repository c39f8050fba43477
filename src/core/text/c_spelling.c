#include "core/text/c_spelling.h"

#include "core/base/unicode.h"
#include "core/text/spelling.h"

/*
 * Each operation in C, with the bits of qd_apply. With no name, it is C's operator; with no body, a
 * function of the C library that is exact and passes NaN on. Any other function of the library
 * takes its operands through at_run_time, or a compiler may fold the call with other rounding.
 */
static const struct
{
	const char *name;
	const char *body;
	const char *prototype; /* of a function that math.h leaves out under a strict -std */
} functions[QD_OP_COUNT] = {
	[QD_DIVIDE] = {.name = "divide", .body = "b == 0 ? NAN : a / b"},
	[QD_LESS] = {.name = "less", .body = "isunordered(a, b) ? NAN : a < b"},
	[QD_LESS_EQUAL] = {.name = "less_or_equal", .body = "isunordered(a, b) ? NAN : a <= b"},
	[QD_GREATER] = {.name = "greater", .body = "isunordered(a, b) ? NAN : a > b"},
	[QD_GREATER_EQUAL] = {.name = "greater_or_equal", .body = "isunordered(a, b) ? NAN : a >= b"},
	[QD_EQUAL] = {.name = "equal", .body = "isunordered(a, b) ? NAN : a == b"},
	[QD_NOT_EQUAL] = {.name = "not_equal", .body = "isunordered(a, b) ? NAN : a != b"},
	[QD_AND] = {.name = "both", .body = "a == 0 || b == 0 ? 0 : isunordered(a, b) ? NAN : 1"},
	[QD_OR] = {.name = "either",
			   .body = "is_true(a) || is_true(b) ? 1 : isunordered(a, b) ? NAN : 0"},
	[QD_NOT] = {.name = "is_false", .body = "isnan(a) ? NAN : a == 0"},
	[QD_ABS] = {.name = "fabs"},
	[QD_SQRT] = {.name = "sqrt"},
	[QD_SQR] = {.name = "square", .body = "a * a"},
	[QD_EXP] = {.name = "exp_of", .body = "exp(at_run_time(a))"},
	[QD_LOG] = {.name = "log_of", .body = "a == 0 ? NAN : log(at_run_time(a))"},
	[QD_SIN] = {.name = "sin_of", .body = "sin(at_run_time(a))"},
	[QD_COS] = {.name = "cos_of", .body = "cos(at_run_time(a))"},
	[QD_TAN] = {.name = "tan_of", .body = "tan(at_run_time(a))"},
	[QD_ATAN] = {.name = "atan_of", .body = "atan(at_run_time(a))"},
	[QD_FLOOR] = {.name = "floor"},
	[QD_CEIL] = {.name = "ceil"},
	[QD_MINIMUM] = {.name = "smaller", .body = "isunordered(a, b) ? NAN : b < a ? b : a"},
	[QD_MAXIMUM] = {.name = "larger", .body = "isunordered(a, b) ? NAN : b > a ? b : a"},
	[QD_POW] =
		{.name = "pow_of",
		 .body =
			 "isunordered(a, b) || (a == 0 && b < 0) ? NAN : pow(at_run_time(a), at_run_time(b))"},
	[QD_FMOD] = {.name = "fmod"},
	[QD_ATAN2] = {.name = "atan2_of", .body = "atan2(at_run_time(a), at_run_time(b))"},
	[QD_SELECT] = {.name = "choose", .body = "isnan(a) ? NAN : a != 0 ? b : c"},
	[QD_HYPOT] = {.name = "hypot_of",
				  .body = "isunordered(a, b) ? NAN : hypot(at_run_time(a), at_run_time(b))"},
	[QD_CBRT] = {.name = "cbrt_of", .body = "cbrt(at_run_time(a))"},
	[QD_EXP2] = {.name = "exp2_of", .body = "exp2(at_run_time(a))"},
	[QD_EXPM1] = {.name = "expm1_of", .body = "expm1(at_run_time(a))"},
	[QD_LOG2] = {.name = "log2_of", .body = "a == 0 ? NAN : log2(at_run_time(a))"},
	[QD_LOG10] = {.name = "log10_of", .body = "a == 0 ? NAN : log10(at_run_time(a))"},
	[QD_LOG1P] = {.name = "log1p_of", .body = "a == -1 ? NAN : log1p(at_run_time(a))"},
	[QD_LOGB] = {.name = "logb_of", .body = "a == 0 ? NAN : logb(at_run_time(a))"},
	[QD_LDEXP] = {.name = "ldexp_of",
				  .body = "isnan(b) ? NAN : ldexp(a, (int) fmax(-1e6, fmin(b, 1e6)))"},
	[QD_ASIN] = {.name = "asin_of", .body = "asin(at_run_time(a))"},
	[QD_ACOS] = {.name = "acos_of", .body = "acos(at_run_time(a))"},
	[QD_SINH] = {.name = "sinh_of", .body = "sinh(at_run_time(a))"},
	[QD_COSH] = {.name = "cosh_of", .body = "cosh(at_run_time(a))"},
	[QD_TANH] = {.name = "tanh_of", .body = "tanh(at_run_time(a))"},
	[QD_ASINH] = {.name = "asinh_of", .body = "asinh(at_run_time(a))"},
	[QD_ACOSH] = {.name = "acosh_of", .body = "acosh(at_run_time(a))"},
	[QD_ATANH] = {.name = "atanh_of", .body = "fabs(a) == 1 ? NAN : atanh(at_run_time(a))"},
	[QD_TRUNC] = {.name = "trunc"},
	[QD_ROUND] = {.name = "round"},
	[QD_RINT] = {.name = "rint"},
	[QD_REMAINDER] = {.name = "remainder"},
	[QD_COPYSIGN] = {.name = "copysign_of", .body = "isunordered(a, b) ? NAN : copysign(a, b)"},
	[QD_SIGNBIT] = {.name = "signbit_of", .body = "isnan(a) ? NAN : signbit(a) != 0"},
	[QD_NEXTAFTER] = {.name = "nextafter"},
	[QD_FDIM] = {.name = "fdim"},
	[QD_FMA] = {.name = "fma"},
	[QD_ERF] = {.name = "erf_of", .body = "erf(at_run_time(a))"},
	[QD_ERFC] = {.name = "erfc_of", .body = "erfc(at_run_time(a))"},
	[QD_TGAMMA] = {.name = "tgamma_of", .body = "a == 0 ? NAN : tgamma(at_run_time(a))"},
	[QD_LGAMMA] =
		{.name = "lgamma_of",
		 .body =
			 "a <= 0 && isfinite(a) && a == floor(a) ? NAN : lgamma_r(at_run_time(a), &(int){0})",
		 .prototype = "double lgamma_r(double, int *);"},
	[QD_J0] = {.name = "j0_of", .body = "j0(at_run_time(a))", .prototype = "double j0(double);"},
	[QD_J1] = {.name = "j1_of", .body = "j1(at_run_time(a))", .prototype = "double j1(double);"},
	[QD_Y0] = {.name = "y0_of",
			   .body = "a == 0 ? NAN : y0(at_run_time(a))",
			   .prototype = "double y0(double);"},
	[QD_Y1] = {.name = "y1_of",
			   .body = "a == 0 ? NAN : y1(at_run_time(a))",
			   .prototype = "double y1(double);"},
	[QD_ADD53] = {.name = "add53", .body = "are_integers(a, b) ? if_exact(a + b) : NAN"},
	[QD_SUBTRACT53] = {.name = "sub53", .body = "are_integers(a, b) ? if_exact(a - b) : NAN"},
	[QD_MULTIPLY53] = {.name = "mul53", .body = "are_integers(a, b) ? if_exact(a * b) : NAN"},
	[QD_ADD32] =
		{.name = "add32",
		 .body = "are_integers(a, b) ? (double) ((low_bits(a) + low_bits(b)) & 0xFFFFFFFF) : NAN"},
	[QD_SUBTRACT32] =
		{.name = "sub32",
		 .body = "are_integers(a, b) ? (double) ((low_bits(a) - low_bits(b)) & 0xFFFFFFFF) : NAN"},
	[QD_MULTIPLY32] =
		{.name = "mul32",
		 .body = "are_integers(a, b) ? (double) ((low_bits(a) * low_bits(b)) & 0xFFFFFFFF) : NAN"},
	[QD_BIT_AND] =
		{.name = "bit_and",
		 .body = "are_integers(a, b) ? if_exact((double) ((long long) a & (long long) b)) : NAN"},
	[QD_BIT_OR] =
		{.name = "bit_or",
		 .body = "are_integers(a, b) ? if_exact((double) ((long long) a | (long long) b)) : NAN"},
	[QD_BIT_XOR] =
		{.name = "bit_xor",
		 .body = "are_integers(a, b) ? if_exact((double) ((long long) a ^ (long long) b)) : NAN"},
};

/* What the bodies above may call. Each is defined only where one does. */
static const struct
{
	const char *name;
	const char *definition;
} helpers[] = {
	{.name = "at_run_time",
	 .definition = "/* The compiler's own arithmetic may round otherwise than the library. */\n"
				   "static inline double\nat_run_time(volatile double a)\n{\n\treturn a;\n}\n\n"},
	{.name = "are_integers",
	 .definition =
		 "static inline int\nare_integers(double a, double b)\n{\n"
		 "\treturn fabs(a) < 0x1p53 && fabs(b) < 0x1p53 && a == floor(a) && b == floor(b);\n}\n\n"},
	{.name = "if_exact",
	 .definition = "/* A result of 2^53 or more may have been rounded. An integer is never -0. */\n"
				   "static inline double\nif_exact(double a)\n{\n\treturn fabs(a) < 0x1p53 ? a + "
				   "0.0 : NAN;\n}\n\n"},
	{.name = "low_bits",
	 .definition = "static inline unsigned long long\nlow_bits(double a)\n{\n"
				   "\treturn (unsigned long long) (long long) a;\n}\n\n"},
};

void
qd_append_c_functions(QdBuffer *c, const QdGraph *graph)
{
	static const char *const parameters[] = {NULL, "double a", "double a, double b",
											 "double a, double b, double c"};
	bool used[QD_OP_COUNT] = {0};
	bool defined[QD_LENGTH(helpers)] = {0};

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		used[graph->nodes[ref].op] = true;
	}
	for (QdOp op = QD_FIRST_OPERATION; op < QD_OP_COUNT; op++)
	{
		if (!used[op] || !functions[op].body)
			continue;
		for (size_t i = 0; i < QD_LENGTH(helpers); i++)
			if (!defined[i] && strstr(functions[op].body, helpers[i].name))
			{
				defined[i] = true;
				qd_append(c, helpers[i].definition);
			}
		if (functions[op].prototype)
			qd_append_format(c, "%s\n\n", functions[op].prototype);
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

/* Appends a byte as an escape of three digits, which no following digit can extend. */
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
