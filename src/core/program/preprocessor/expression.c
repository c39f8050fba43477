/*
 * The expression of an #if, by precedence climbing. Its integers have 64 bits, and a name that no
 * macro replaced is 0. Unlike C, it also takes floating numbers.
 */
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "core/base/unicode.h"
#include "core/program/preprocessor/preprocessor.h"
#include "core/program/scalar.h"

typedef struct Evaluator
{
	QdCText *text;
	const QdCToken *token;
	int nesting;
} Evaluator;

typedef struct Number
{
	QdScalar type; /* QD_INT64, QD_UINT64 or QD_DOUBLE */
	QdValue value;
} Number;

typedef struct BinaryOperator
{
	const char *text;
	int precedence;
	int op;
} BinaryOperator;

/* The precedences of the two operators that may leave their right side unevaluated. */
enum
{
	LOGICAL_OR = 1,
	LOGICAL_AND
};

static const BinaryOperator binary_operators[] = {
	{.text = "||", .precedence = LOGICAL_OR, .op = QD_OR},
	{.text = "&&", .precedence = LOGICAL_AND, .op = QD_AND},
	{.text = "|", .precedence = 3, .op = QD_OR},
	{.text = "^", .precedence = 4, .op = QD_XOR},
	{.text = "&", .precedence = 5, .op = QD_AND},
	{.text = "==", .precedence = 6, .op = QD_EQUAL},
	{.text = "!=", .precedence = 6, .op = QD_NOT_EQUAL},
	{.text = "<", .precedence = 7, .op = QD_LESS},
	{.text = "<=", .precedence = 7, .op = QD_LESS_EQUAL},
	{.text = ">", .precedence = 7, .op = QD_GREATER},
	{.text = ">=", .precedence = 7, .op = QD_GREATER_EQUAL},
	{.text = "<<", .precedence = 8, .op = QD_SHIFT_LEFT},
	{.text = ">>", .precedence = 8, .op = QD_SHIFT_RIGHT},
	{.text = "+", .precedence = 9, .op = QD_ADD},
	{.text = "-", .precedence = 9, .op = QD_SUBTRACT},
	{.text = "*", .precedence = 10, .op = QD_MULTIPLY},
	{.text = "/", .precedence = 10, .op = QD_DIVIDE},
	{.text = "%", .precedence = 10, .op = QD_FMOD},
};

static Number conditional(Evaluator *evaluator, bool is_evaluated);

static Number
signed_number(int64_t integer)
{
	return (Number){.type = QD_INT64, .value = qd_integer_value(integer)};
}

static bool
is_true(Number number)
{
	return number.type == QD_DOUBLE ? number.value.real != 0 : number.value.integer != 0;
}

/* To a type of the same or a higher rank. */
static Number
convert(Number number, QdScalar type)
{
	if (type != number.type)
		qd_convert_known(&number.value, number.type, type);
	number.type = type;
	return number;
}

static _Noreturn void
fail_expected(Evaluator *evaluator, const char *what)
{
	const QdCToken *token = evaluator->token;
	const char *hint = qd_c_missing_header_hint(evaluator->text);

	qd_c_fail_at(evaluator->text, token, QD_MALFORMED_TEXT,
				 hint ? hint : "An #if takes integers, macros, defined(NAME) and C's operators.",
				 "expected %s but found %s", what,
				 token->kind == QD_C_END
					 ? "the end"
					 : qd_format("\"%s\"", qd_excerpt(token->text, strlen(token->text))));
}

static bool
accept(Evaluator *evaluator, const char *text)
{
	bool is_there = qd_c_is(evaluator->token, text);

	evaluator->token += is_there;
	return is_there;
}

static void
expect(Evaluator *evaluator, const char *text)
{
	if (!accept(evaluator, text))
		fail_expected(evaluator, qd_format("\"%s\"", text));
}

/* Counts one more level of recursion. The caller counts it off again. */
static void
descend(Evaluator *evaluator)
{
	qd_poll();
	if (evaluator->nesting++ == QD_C_MAX_NESTING)
		qd_c_fail_at(evaluator->text, evaluator->token, QD_LIMIT_EXCEEDED, "Split it into several.",
					 "#if is nested more than %d deep", QD_C_MAX_NESTING);
}

/* The value of the number token at hand. */
static Number
read_number(Evaluator *evaluator)
{
	const char *text = evaluator->token->text;
	bool is_binary = strncasecmp(text, "0b", 2) == 0;
	Number number = {.type = QD_DOUBLE};
	char *suffix;

	errno = 0;
	if (strpbrk(text, strncasecmp(text, "0x", 2) == 0 ? ".pP" : ".eE"))
		number.value = qd_real_value(strtod(text, &suffix));
	else
	{
		uint64_t integer = is_binary ? strtoull(text + 2, &suffix, 2) : strtoull(text, &suffix, 0);

		number.value = qd_integer_value((int64_t) integer);
		number.type = integer > INT64_MAX || strpbrk(suffix, "uU") ? QD_UINT64 : QD_INT64;
	}
	if (errno != 0 || strlen(suffix) > 3 ||
		suffix[strspn(suffix, number.type == QD_DOUBLE ? "fFlL" : "uUlL")] != '\0')
		qd_c_fail_at(evaluator->text, evaluator->token, QD_MALFORMED_TEXT,
					 "Write it as in 12, 0x1F or 10UL, within 64 bits.", "invalid number %s",
					 qd_excerpt(text, strlen(text)));
	return number;
}

/* The value of the character token at hand. A plain char is signed. */
static Number
read_character(Evaluator *evaluator)
{
	const char *text = evaluator->token->text;
	const char *at = strchr(text, '\'') + 1;
	const char *end = at + strlen(at) - 1;
	bool is_plain = text[0] == '\'';
	bool is_escape = *at == '\\';
	uint32_t code = at < end ? qd_c_read_character(&at, end) : QD_BAD_CHARACTER;

	if (at != end || code == QD_BAD_CHARACTER || (is_plain && code > (is_escape ? 0xFFU : 0x7FU)))
		qd_c_fail_at(evaluator->text, evaluator->token, QD_UNSUPPORTED,
					 "Write its code as a number.", "this character constant is not supported");
	return signed_number(is_plain ? qd_wrap(code, QD_INT8) : code);
}

/* primary: NUMBER | CHARACTER | NAME | "(" conditional { "," conditional } ")" */
static Number
primary(Evaluator *evaluator, bool is_evaluated)
{
	const QdCToken *token = evaluator->token;
	Number number;

	if (accept(evaluator, "("))
	{
		do
			number = conditional(evaluator, is_evaluated);
		while (accept(evaluator, ","));
		expect(evaluator, ")");
		return number;
	}
	if (token->kind == QD_C_NUMBER)
		number = read_number(evaluator);
	else if (token->kind == QD_C_CHARACTER)
		number = read_character(evaluator);
	else if (token->kind == QD_C_NAME)
		number = signed_number(qd_c_is(token, "true"));
	else
		fail_expected(evaluator, "an expression");
	evaluator->token++;
	return number;
}

/* Overflow wraps, as in gcc. Division by zero is an error unless its side is not evaluated. */
static Number
apply(Evaluator *evaluator, const QdCToken *token, int op, Number left, Number right,
	  bool is_evaluated)
{
	bool shifts = op == QD_SHIFT_LEFT || op == QD_SHIFT_RIGHT;
	Number result = {.type = QD_MAX(left.type, right.type)};
	const char *complaint = NULL;

	if (result.type != QD_DOUBLE)
	{
		result.type = shifts ? left.type : result.type;
		complaint = qd_integer_operation(op, result.type, left.value.integer, right.value.integer,
										 &result.value);
		if (!shifts && right.value.integer != 0)
			complaint = NULL;
	}
	else if (qd_compares(op) || (op >= QD_ADD && op <= QD_DIVIDE))
		result.value = qd_floating_operation(op, convert(left, QD_DOUBLE).value.real,
											 convert(right, QD_DOUBLE).value.real);
	else
		complaint = "operator needs integers";

	if (complaint && is_evaluated)
		qd_c_fail_at(evaluator->text, token, QD_UNDEFINED_RESULT,
					 "In an #if, a name that is not a macro counts as 0.", "%s", complaint);
	return qd_compares(op) ? signed_number(result.value.integer) : result;
}

/* unary: { "+" | "-" | "~" | "!" } primary */
static Number
unary(Evaluator *evaluator, bool is_evaluated)
{
	const QdCToken *token = evaluator->token;

	if (!qd_c_is_among(token, " + - ~ ! "))
		return primary(evaluator, is_evaluated);
	evaluator->token++;
	descend(evaluator);

	Number operand = unary(evaluator, is_evaluated);

	evaluator->nesting--;
	if (qd_c_is(token, "!"))
		return signed_number(!is_true(operand));
	if (qd_c_is(token, "+"))
		return operand;
	return apply(evaluator, token, qd_c_is(token, "-") ? QD_MULTIPLY : QD_XOR, signed_number(-1),
				 operand, is_evaluated);
}

static const BinaryOperator *
find_operator(const QdCToken *token)
{
	for (size_t i = 0; i < QD_LENGTH(binary_operators); i++)
		if (qd_c_is(token, binary_operators[i].text))
			return &binary_operators[i];
	return NULL;
}

/* binary: unary { OPERATOR unary }, for the operators of at least this precedence */
static Number
binary(Evaluator *evaluator, int precedence, bool is_evaluated)
{
	Number left = unary(evaluator, is_evaluated);
	const BinaryOperator *found;

	while ((found = find_operator(evaluator->token)) && found->precedence >= precedence)
	{
		const QdCToken *token = evaluator->token++;
		bool is_logical = found->precedence <= LOGICAL_AND;
		bool is_decided = is_logical && is_true(left) == (found->precedence == LOGICAL_OR);
		Number right = binary(evaluator, found->precedence + 1, is_evaluated && !is_decided);

		qd_poll();
		left = is_logical ? signed_number(is_true(is_decided ? left : right))
						  : apply(evaluator, token, found->op, left, right, is_evaluated);
	}
	return left;
}

/* conditional: binary [ "?" conditional ":" conditional ] */
static Number
conditional(Evaluator *evaluator, bool is_evaluated)
{
	descend(evaluator);

	Number number = binary(evaluator, LOGICAL_OR, is_evaluated);

	if (accept(evaluator, "?"))
	{
		bool holds = is_true(number);
		Number then = conditional(evaluator, is_evaluated && holds);

		expect(evaluator, ":");

		Number otherwise = conditional(evaluator, is_evaluated && !holds);

		number = convert(holds ? then : otherwise, QD_MAX(then.type, otherwise.type));
	}
	evaluator->nesting--;
	return number;
}

bool
qd_cpp_expression_holds(QdCText *text, const QdCToken *tokens)
{
	Evaluator evaluator = {.text = text, .token = tokens};
	Number number = conditional(&evaluator, true);

	if (evaluator.token->kind != QD_C_END)
		fail_expected(&evaluator, "the end of the line");
	return is_true(number);
}
