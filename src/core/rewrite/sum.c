#include "core/rewrite/sum.h"

#include <stdlib.h>

/* A longer number stays a term, so that no sum overflows. */
#define MAX_DIGITS 9

static void
add_term(QdSum *sum, QdSummand term)
{
	for (size_t i = 0; i < sum->terms.count; i++)
	{
		QdSummand *known = &sum->terms.items[i];

		if (strcmp(known->text, term.text) != 0)
			continue;
		known->factor += term.factor;
		if (known->factor == 0)
			memmove(known, known + 1, (--sum->terms.count - i) * sizeof(QdSummand));
		return;
	}
	if (term.factor != 0)
		qd_push(&sum->terms, term);
}

static void
add_tokens(QdSum *sum, int sign, const QdCToken *first, const QdCToken *last)
{
	size_t length = (size_t) (last->at - first->at) + strlen(last->text);
	const char *text = qd_copy_string(first->at, length);

	if (length <= MAX_DIGITS && strspn(text, "0123456789") == length)
		sum->constant += sign * strtol(text, NULL, 0);
	else
		add_term(sum, (QdSummand){.text = text, .factor = sign});
}

QdSum
qd_read_sum(const char *text)
{
	QdCTokens tokens = qd_lex_piece(text);
	const QdCToken *first = tokens.items;
	QdSum sum = {0};
	int depth = 0;
	int sign = 1;

	for (const QdCToken *token = first; first->kind != QD_C_END; token++)
	{
		depth += qd_c_opens(token) - qd_c_is_among(token, " ) ] } ");
		if (token->kind == QD_C_END)
		{
			add_tokens(&sum, sign, first, token - 1);
			break;
		}
		if (depth > 0 || token->kind != QD_C_SYMBOL || qd_c_is_among(token, " ) ] * / % . -> "))
			continue;
		if (!qd_c_is_among(token, " + - ") ||
			(token > first && qd_c_is_among(token - 1, " * / % ")))
		{
			sum = (QdSum){0};
			add_term(&sum, (QdSummand){.text = qd_format("(%s)", text), .factor = 1});
			break;
		}
		if (token > first)
			add_tokens(&sum, sign, first, token - 1);
		sign = (token > first ? 1 : sign) * (qd_c_is(token, "-") ? -1 : 1);
		first = token + 1;
	}
	qd_free(tokens.items);
	return sum;
}

static void
append_term(QdBuffer *text, int64_t factor, const char *term)
{
	if (text->count > 0)
		qd_append(text, factor < 0 ? " - " : " + ");
	else if (factor < 0)
		qd_append(text, "-");
	if (!term)
		qd_append_unsigned(text, (uint64_t) llabs(factor));
	else if (llabs(factor) == 1)
		qd_append(text, term);
	else
		qd_append_format(text, "%lld * %s", llabs(factor), qd_as_operand(term));
}

const char *
qd_sum_text(QdSum sum)
{
	QdBuffer text = {0};

	for (int sign = 1; sign >= -1; sign -= 2)
		for (size_t i = 0; i < sum.terms.count; i++)
			if (sum.terms.items[i].factor * sign > 0)
				append_term(&text, sum.terms.items[i].factor, sum.terms.items[i].text);
	if (sum.constant != 0 || text.count == 0)
		append_term(&text, sum.constant, NULL);
	return qd_string(&text);
}

QdSum
qd_add_sums(QdSum a, int64_t factor, QdSum b)
{
	QdSum sum = {.constant = a.constant + factor * b.constant};

	for (size_t i = 0; i < a.terms.count; i++)
		add_term(&sum, a.terms.items[i]);
	for (size_t i = 0; i < b.terms.count; i++)
		add_term(&sum, (QdSummand){b.terms.items[i].text, factor * b.terms.items[i].factor});
	return sum;
}

bool
qd_surely_at_least(QdSum a, QdSum b)
{
	QdSum difference = qd_add_sums(a, -1, b);

	return difference.terms.count == 0 && difference.constant >= 0;
}

bool
qd_sum_mentions(QdSum sum, const char *name)
{
	int64_t factor;

	return !qd_factor_of(sum, name, &factor) || factor != 0;
}

bool
qd_factor_of(QdSum sum, const char *name, int64_t *factor)
{
	*factor = 0;
	for (size_t i = 0; i < sum.terms.count; i++)
		if (strcmp(sum.terms.items[i].text, name) == 0)
			*factor = sum.terms.items[i].factor;
		else if (qd_mentions(sum.terms.items[i].text, name))
			return false;
	return true;
}

QdSum
qd_sum_with(QdSum sum, const char *name, QdSum value)
{
	const char *operand = qd_as_operand(qd_sum_text(value));
	QdSum result = {.constant = sum.constant};

	for (size_t i = 0; i < sum.terms.count; i++)
	{
		QdSummand term = sum.terms.items[i];

		if (strcmp(term.text, name) == 0)
			result = qd_add_sums(result, term.factor, value);
		else
			add_term(&result, (QdSummand){qd_substitute(term.text, name, operand), term.factor});
	}
	return result;
}

static QdSum
choose(QdSum a, char comparison, QdSum b)
{
	const char *left = qd_sum_text(a);
	const char *right = qd_sum_text(b);

	return qd_read_sum(qd_format("(%s %c %s ? %s : %s)", left, comparison, right, left, right));
}

QdSum
qd_larger_sum(QdSum a, QdSum b)
{
	return choose(a, '>', b);
}

QdSum
qd_smaller_sum(QdSum a, QdSum b)
{
	return choose(a, '<', b);
}
