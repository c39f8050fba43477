/* Writes a formula as a person would: leading term first, n(n - 1)/2 and 2^(n - 1). */
#include "core/model/formula.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/unicode.h"

/* How one notation spells things. In a pattern, @ stands for what it encloses. */
typedef struct Signs
{
	const char *minus;
	const char *times;
	const char *ceil;
	const char *floor;
	const char *log_of_name;
	const char *log;
	const char *root_of_name;
	const char *exponent;
} Signs;

static const Signs signs_of[] = {
	[QD_TYPESET] = {.minus = "−",
					.times = "·",
					.ceil = "⌈@⌉",
					.floor = "⌊@⌋",
					.log_of_name = "log₂ @",
					.log = "log₂(@)",
					.root_of_name = "√@",
					.exponent = "^(@)"},
	[QD_PLAIN] = {.minus = "-",
				  .times = "*",
				  .ceil = "ceil(@)",
				  .floor = "floor(@)",
				  .log_of_name = "log2(@)",
				  .log = "log2(@)",
				  .root_of_name = "sqrt(@)",
				  .exponent = "^(@)"},
	[QD_LATEX] = {.minus = "-",
				  .times = " \\cdot ",
				  .ceil = "\\lceil @ \\rceil",
				  .floor = "\\lfloor @ \\rfloor",
				  .log_of_name = "\\log_2 @",
				  .log = "\\log_2(@)",
				  .root_of_name = "\\sqrt{@}",
				  .exponent = "^{@}"},
};

typedef struct FormulaWriter
{
	QdNotation notation;
	const Signs *signs;
	const char *const *names;
} FormulaWriter;

/* The pattern with this text in place of its @. */
static const char *
enclose(const char *pattern, const char *inside)
{
	const char *gap = strchr(pattern, '@');

	return qd_format("%.*s%s%s", (int) (gap - pattern), pattern, inside, gap + 1);
}

/* Joins two texts with the sign of a product. Either may be empty. */
static const char *
times(const FormulaWriter *writer, const char *left, const char *right)
{
	return qd_format("%s%s%s", left, *left && *right ? writer->signs->times : "", right);
}

/* Whether the text is a single Unicode character. */
static bool
is_one_character(const char *text)
{
	return *text && text[qd_character(text, text + strlen(text)).length] == '\0';
}

const char *
qd_format_variable(const char *name, QdNotation notation)
{
	const char *end = name + strlen(name);
	bool is_word = *name && !qd_is_digit(*name) && qd_skip_word(name, end) == end;
	QdBuffer text = {0};

	if (notation != QD_LATEX)
	{
		if (is_word)
			return name;
		qd_append_json_string(&text, name, strlen(name));
		return qd_string(&text);
	}
	if (is_word && name[1] == '\0' && *name != '_')
		return name;
	for (; name < end; name++)
		if (strchr("\\^~", *name))
			qd_push(&text, ' ');
		else
			qd_append_format(&text, "%s%c", strchr("#$%&_{}", *name) ? "\\" : "", *name);
	return qd_format("\\textit{%s}", qd_string(&text));
}

/* A variable's name, as the writer spells it. */
static const char *
name_of(const FormulaWriter *writer, int variable)
{
	return qd_format_variable(writer->names[variable], writer->notation);
}

/* The text in raised characters, or NULL if Unicode lacks one of them. */
static const char *
superscript(const char *text)
{
	static const char plain[] = "0123456789+-dikmnpr";
	static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹",
										 "⁺", "⁻", "ᵈ", "ⁱ", "ᵏ", "ᵐ", "ⁿ", "ᵖ", "ʳ"};
	QdBuffer result = {0};

	for (; *text; text++)
		if (strchr(plain, *text))
			qd_append(&result, raised[strchr(plain, *text) - plain]);
		else
			return NULL;
	return qd_string(&result);
}

/* "text + 2" or "text - 2", or the text alone for 0. */
static const char *
plus(const FormulaWriter *writer, const char *text, int number)
{
	if (number == 0)
		return text;
	return qd_format("%s %s %d", text, number > 0 ? "+" : writer->signs->minus, abs(number));
}

/* base^(exponent + shift), where the exponent needs no brackets. */
static const char *
raise_to(const FormulaWriter *writer, const char *base, const char *exponent, int shift)
{
	const char *raised = superscript(shift ? qd_format("%s%+d", exponent, shift) : exponent);

	if (writer->notation == QD_TYPESET && raised)
		return qd_format("%s%s", base, raised);
	if (writer->notation != QD_LATEX && shift == 0)
		return qd_format("%s^%s", base, exponent);
	return qd_format("%s%s", base, enclose(writer->signs->exponent, plus(writer, exponent, shift)));
}

/* The base to a whole power, where a power of 1 is not written. */
static const char *
to_power(const FormulaWriter *writer, const char *base, int power)
{
	return power == 1 ? base : raise_to(writer, base, qd_format("%d", power), 0);
}

/* A factor, or "" for none. An exponential gets the shift added to its exponent. */
static const char *
factor_text(const FormulaWriter *writer, QdFactor factor, int shift)
{
	const Signs *signs = writer->signs;
	const char *number = qd_format("%d", factor.number);
	const char *x = "";

	for (int v = 0; factor.variables >> v; v++)
		if (factor.variables >> v & 1)
			x = times(writer, x, name_of(writer, v));

	const char *log = (factor.variables & (factor.variables - 1)) ? signs->log : signs->log_of_name;
	const char *shifted = plus(writer, x, factor.number);

	switch ((QdFactorKind) factor.kind)
	{
		case QD_NO_FACTOR:
			break;
		case QD_CEIL_LOG:
			return enclose(signs->ceil, enclose(factor.number ? signs->log : log, shifted));
		case QD_FLOOR_LOG:
			return enclose(signs->floor, enclose(factor.number ? signs->log : log, shifted));
		case QD_CEIL_LOG_OF_SQUARE:
			return enclose(signs->ceil, enclose(signs->log, to_power(writer, x, 2)));
		case QD_EXPONENTIAL:
			return raise_to(writer, number, x, shift);
		case QD_FACTORIAL:
			return enclose(factor.number ? "(@)!" : "@!", shifted);
		case QD_FLOOR_QUOTIENT:
			return enclose(signs->floor, qd_format("%s/%s", x, number));
		case QD_CEIL_QUOTIENT:
			return enclose(signs->ceil, qd_format("%s/%s", x, number));
		case QD_CEIL_LOG_POWER:
			return raise_to(writer, number, enclose(signs->ceil, enclose(log, x)), 0);
		case QD_FLOOR_LOG_POWER:
			return raise_to(writer, number, enclose(signs->floor, enclose(log, x)), 0);
		case QD_SMOOTH_LOG:
			return enclose(log, x);
		case QD_ROOT:
			return enclose(signs->root_of_name, x);
	}
	return "";
}

/* A number, with a power of ten in place of an "e" where the notation has one. */
static const char *
number_text(const FormulaWriter *writer, double number)
{
	const char *text = qd_format_number(number);
	const char *e = strchr(text, 'e');

	if (!e || writer->notation == QD_PLAIN)
		return text;
	return times(writer, qd_copy_string(text, e - text),
				 to_power(writer, "10", (int) strtol(e + 1, NULL, 10)));
}

/* Whether the product's text starts with something that a coefficient may touch, as in 3n. */
static bool
follows_directly(const FormulaWriter *writer, const QdProduct *product, const char *text)
{
	if (writer->notation == QD_PLAIN || qd_is_digit(*text))
		return false;
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if (product->powers[v] > 0)
			return is_one_character(writer->names[v]);
	return product->factors[0].kind != QD_FACTORIAL && product->factors[0].kind != QD_SMOOTH_LOG;
}

/* The square of a factor that has this text. */
static const char *
squared(const FormulaWriter *writer, QdFactor factor, const char *text)
{
	return to_power(writer, factor.kind == QD_SMOOTH_LOG ? enclose("(@)", text) : text, 2);
}

/* A coefficient, which is not negative, times a product. */
static const char *
summand_text(const FormulaWriter *writer, double coefficient, const QdProduct *product, int shift)
{
	const char *first = factor_text(writer, product->factors[0], shift);
	const char *second = factor_text(writer, product->factors[1], 0);
	const char *number = number_text(writer, coefficient);
	const char *text = "";

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if (product->powers[v] > 0)
			text = times(writer, text, to_power(writer, name_of(writer, v), product->powers[v]));
	text = times(writer, text,
				 *first && strcmp(first, second) == 0 ? squared(writer, product->factors[0], first)
													  : times(writer, first, second));

	if (*text && coefficient == 1)
		return text;
	if (number[strspn(number, "0123456789.")] == '\0' && follows_directly(writer, product, text))
		return qd_format("%s%s", number, text);
	return times(writer, number, text);
}

/* The product's value at large sizes, to order by. Earlier variables are larger, to break ties. */
static long double
growth(const QdProduct *product)
{
	double far[QD_MAX_VARIABLES];

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		far[v] = 160 - v;
	return qd_product_value(product, far);
}

/*
 * Puts the fastest growing first, except that a sum does not open with a minus if it can help it.
 */
static void
order_summands(const QdFormula *formula, int *order)
{
	int positive = 0;

	for (int i = 0; i < formula->count; i++)
	{
		int place = i;

		for (; place > 0 &&
			   growth(&formula->products[order[place - 1]]) < growth(&formula->products[i]);
			 place--)
			order[place] = order[place - 1];
		order[place] = i;
	}
	while (positive < formula->count && formula->coefficients[order[positive]] < 0)
		positive++;
	if (positive < formula->count)
	{
		int first = order[positive];

		memmove(order + 1, order, positive * sizeof(int));
		order[0] = first;
	}
}

/* Turns 2^n / 2 into 2^(n - 1), with a shift for each summand, if that leaves no denominator. */
static void
fold_powers_of_two(QdFormula *formula, int *shifts)
{
	QdFormula folded = *formula;
	int folded_shifts[QD_MAX_SUMMANDS] = {0};

	for (int i = 0; i < formula->count; i++)
	{
		QdFactor factor = formula->products[i].factors[0];
		double *coefficient = &folded.coefficients[i];

		*coefficient /= formula->denominator;
		if (factor.kind == QD_EXPONENTIAL && factor.number == 2)
		{
			for (; *coefficient != floor(*coefficient) && folded_shifts[i] > -8; folded_shifts[i]--)
				*coefficient *= 2;
			if (fabs(*coefficient) == 2 || fabs(*coefficient) == 4)
			{
				folded_shifts[i] = ilogb(*coefficient);
				*coefficient = copysign(1, *coefficient);
			}
		}
		if (*coefficient != floor(*coefficient))
			return;
	}
	folded.denominator = 1;
	*formula = folded;
	memcpy(shifts, folded_shifts, sizeof(folded_shifts));
}

/* Divides all summands by the powers that they have in common, and returns those. */
static QdProduct
take_common_powers(QdFormula *formula)
{
	QdProduct common = {0};

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
	{
		common.powers[v] = UINT8_MAX;
		for (int i = 0; i < formula->count; i++)
			common.powers[v] = QD_MIN(common.powers[v], formula->products[i].powers[v]);
		for (int i = 0; i < formula->count; i++)
			formula->products[i].powers[v] -= common.powers[v];
	}
	return common;
}

/* The summands with their signs, without the denominator. */
static char *
sum_text(const FormulaWriter *writer, const QdFormula *formula, const int *shifts)
{
	int order[QD_MAX_SUMMANDS] = {0};
	QdBuffer text = {0};

	order_summands(formula, order);
	for (int place = 0; place < formula->count; place++)
	{
		int i = order[place];
		bool negative = formula->coefficients[i] < 0;

		if (place > 0 || negative)
			qd_append_format(&text, place > 0 ? " %s " : "%s",
							 negative ? writer->signs->minus : "+");
		qd_append(&text, summand_text(writer, fabs(formula->coefficients[i]), &formula->products[i],
									  shifts[i]));
	}
	if (formula->count == 0)
		qd_push(&text, '0');
	return qd_string(&text);
}

/* A variable to a power that need not be whole. */
static const char *
to_real_power(const FormulaWriter *writer, int variable, double power)
{
	const char *pattern =
		writer->notation == QD_LATEX || power < 0 ? writer->signs->exponent : "^@";

	return qd_format("%s%s", name_of(writer, variable), enclose(pattern, qd_format_number(power)));
}

/* A formula with is_exponent. 2^(2.81 log₂ n + 3 + 0.7n) reads better as 8 n^2.81 2^(0.7n). */
static char *
power_of_two_text(const FormulaWriter *writer, const QdFormula *formula)
{
	static const int no_shifts[QD_MAX_SUMMANDS];
	QdFormula rest = {.denominator = 1};
	const char *scale = "";
	const char *text = "";

	for (int i = 0; i < formula->count; i++)
	{
		const QdProduct *product = &formula->products[i];
		QdProduct log = {
			.factors = {{.kind = QD_SMOOTH_LOG, .variables = product->factors[0].variables}}};
		double coefficient = formula->coefficients[i];

		if (qd_product_variables(product) == 0)
			scale = number_text(writer, strtod(qd_format("%.4g", exp2(coefficient)), NULL));
		else if (memcmp(product, &log, sizeof(log)) == 0)
			text =
				times(writer, text,
					  to_real_power(writer, __builtin_ctz(log.factors[0].variables), coefficient));
		else
		{
			rest.products[rest.count] = *product;
			rest.coefficients[rest.count++] = coefficient;
		}
	}
	if (rest.count > 0)
		text = times(
			writer, text,
			qd_format("2%s", enclose(writer->signs->exponent, sum_text(writer, &rest, no_shifts))));
	return qd_format("%s", times(writer, scale, text));
}

char *
qd_format_formula(const QdFormula *formula, const char *const *names, QdNotation notation)
{
	FormulaWriter writer = {.notation = notation, .signs = &signs_of[notation], .names = names};
	QdFormula rest = *formula;
	int shifts[QD_MAX_SUMMANDS] = {0};

	if (formula->is_exponent)
		return power_of_two_text(&writer, formula);
	fold_powers_of_two(&rest, shifts);
	if (rest.denominator == 1)
		return sum_text(&writer, &rest, shifts);

	QdProduct common = rest.count > 1 ? take_common_powers(&rest) : (QdProduct){0};
	const char *numerator = sum_text(&writer, &rest, shifts);

	if (qd_product_variables(&common))
	{
		const char *outside = summand_text(&writer, 1, &common, 0);
		bool touches = notation != QD_PLAIN && is_one_character(outside);

		numerator = qd_format("%s%s(%s)", outside, touches ? "" : writer.signs->times, numerator);
	}
	else if (rest.count > 1 && notation != QD_LATEX)
		numerator = enclose("(@)", numerator);
	return qd_format(notation == QD_LATEX ? "\\frac{%s}{%.0f}" : "%s/%.0f", numerator,
					 rest.denominator);
}
