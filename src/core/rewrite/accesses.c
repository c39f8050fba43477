/*
 * Subscripts are compared by evaluating them, with a large random number for each name. Adding 1
 * to j moves a[i * n + j] by 1, and adding 1 to i moves it by the number for n. What is not a
 * polynomial is hashed, and so seems to leap whenever anything in it changes.
 */
#include "core/rewrite/accesses.h"

#include <stdlib.h>

#include "core/program/c/unit.h"

#define ASSIGNMENTS " = += -= *= /= %= &= |= ^= <<= >>= "
#define MAX_NEIGHBOUR 4
#define MAX_DEFINITIONS 32
#define MAX_EVALUATED_TOKENS 400

/* In additions. */
#define DIVISION_COST 4
#define CALL_COST 20

/* Past the subscripts and fields that follow a name. */
static const QdCToken *
end_of_access(const QdCToken *name, const QdCToken *end)
{
	const QdCToken *token = name + 1;

	while (token < end && qd_c_is_among(token, " [ . -> "))
		token = qd_c_is(token, "[") ? qd_c_step_over(token) : token + 2;
	return QD_MIN(token, end);
}

static const QdCToken *
end_of_value(const QdCToken *token, const QdCToken *end)
{
	while (token < end && !qd_c_is_among(token, " , ; ) ] "))
		token = qd_c_step_over(token);
	return token;
}

static bool
is_unary(const QdCToken *token)
{
	return token[-1].kind == QD_C_SYMBOL && !qd_c_is_among(token - 1, " ) ] ++ -- ");
}

static QdMention
read_access(const QdCToken *name, QdTokenRange within, bool is_declared)
{
	QdMention access = {.name = name->text, .tokens = {name, end_of_access(name, within.end)}};
	const QdCToken *before = name - 1;
	const QdCToken *after = access.tokens.end;

	for (; qd_c_is(before, "(") && qd_c_is(after, ")") && before > within.start; after++)
		before--;

	bool is_pointed_to =
		!is_declared && qd_c_is(before, "*") && (before == within.start || is_unary(before));
	bool steps = qd_c_is_among(after, " ++ -- ") || qd_c_is_among(before, " ++ -- ");

	access.is_variable = access.tokens.end == name + 1 && (steps || !is_pointed_to);
	access.is_declared = is_declared;
	access.is_written = steps || qd_c_is_among(after, ASSIGNMENTS);
	access.is_read = !is_declared && !qd_c_is(after, "=");
	return access;
}

static void
count_operation(QdEffects *effects, const QdCToken *token, bool is_in_subscript)
{
	effects->jumps |= qd_c_is_among(token, " break continue return goto ");
	effects->is_unique |= qd_c_is(token, "static");
	effects->decides |= qd_c_is_among(token, " if switch ? && || ");
	if (qd_c_is_among(token, " / /= % %= "))
	{
		effects->divides = true;
		effects->operations += DIVISION_COST;
	}
	else if (!is_in_subscript && qd_c_is_among(token, " + - * += -= *= < > <= >= == != & | ^ ? "))
		effects->operations++;
}

typedef QD_VECTOR(QdMention) Writes;

/* A write is held back until its value has been read. */
static void
flush(QdEffects *effects, Writes *writes)
{
	for (size_t i = 0; i < writes->count; i++)
		qd_push(&effects->accesses, writes->items[i]);
	writes->count = 0;
}

void
qd_add_effects(QdEffects *effects, QdTokenRange tokens, bool is_declaration,
			   const QdAssignment **definitions)
{
	Writes writes = {0};
	const QdCToken *subscript_end = tokens.start;
	const QdCToken *value_end = tokens.start;

	for (const QdCToken *token = tokens.start; token < tokens.end; token++)
	{
		bool is_in_subscript = token < subscript_end;

		qd_tick((size_t) (token - tokens.start) + 1);
		count_operation(effects, token, is_in_subscript);
		if (qd_c_is(token, "[") && !is_in_subscript)
			subscript_end = qd_c_step_over(token);
		else if (qd_c_is(token, "["))
			effects->is_indirect = true;
		if (token == value_end)
			flush(effects, &writes);
		if (qd_c_is(token, "=") && token >= value_end)
			value_end = end_of_value(token, tokens.end);
		if (!qd_c_is_identifier(token) || qd_c_is_among(token - 1, " . -> "))
			continue;
		if (qd_c_is(token + 1, "("))
		{
			effects->calls = true;
			effects->operations += CALL_COST;
			continue;
		}

		bool is_declared = is_declaration && token >= value_end && !is_in_subscript &&
						   qd_c_is_among(token + 1, " = , ; [ ");
		QdMention access = read_access(token, tokens, is_declared);

		access.definitions = *definitions;
		effects->operations += !access.is_variable;
		if (access.is_written)
			qd_push(&writes, access);
		else
			qd_push(&effects->accesses, access);
		if (access.is_variable && qd_c_is(token + 1, "="))
		{
			QdAssignment *definition = QD_NEW(QdAssignment, 1);

			*definition = (QdAssignment){
				token->text, {token + 2, end_of_value(token + 2, tokens.end)}, *definitions};
			*definitions = definition;
		}
	}
	flush(effects, &writes);
	qd_free(writes.items);
}

typedef struct Evaluation
{
	const char *raised; /* the name that is greater by 1, or NULL */
	const QdAssignment *definitions;
	bool is_constant;
	int tokens_left;
} Evaluation;

static uint64_t evaluate(Evaluation *evaluation, QdTokenRange tokens);

static uint64_t
evaluate_name(Evaluation *evaluation, const char *name)
{
	const QdAssignment *all = evaluation->definitions;
	const QdAssignment *definition = all;
	bool is_raised = evaluation->raised && strcmp(name, evaluation->raised) == 0;

	evaluation->is_constant = false;
	for (int i = 0; definition && i < MAX_DEFINITIONS; i++, definition = definition->earlier)
		if (strcmp(definition->name, name) == 0)
		{
			evaluation->definitions = definition->earlier;

			uint64_t value = evaluate(evaluation, definition->value);

			evaluation->definitions = all;
			return value + is_raised;
		}
	return qd_hash_bytes(name, strlen(name)) + is_raised;
}

/* A subscript or a bracket adds to the value so far, which stands for the start of its row. */
static uint64_t
evaluate_token(Evaluation *evaluation, const QdCToken *token, uint64_t factor)
{
	if (qd_c_opens(token))
		return qd_hash_mix(0, factor) +
			   evaluate(evaluation, (QdTokenRange){token + 1, token + token->span});
	if (token->kind == QD_C_NUMBER)
		return qd_hash_mix(0, factor) + strtoull(token->text, NULL, 0);
	if (qd_c_is_keyword(token))
	{
		evaluation->is_constant = false;
		return factor;
	}
	return qd_hash_mix(0, factor) + evaluate_name(evaluation, token->text);
}

static uint64_t
evaluate(Evaluation *evaluation, QdTokenRange tokens)
{
	uint64_t sum = 0;
	uint64_t product = 1;
	uint64_t factor = 0;
	bool divides = false;

	for (const QdCToken *token = tokens.start;; token = qd_c_step_over(token))
	{
		bool ends = token >= tokens.end || --evaluation->tokens_left < 0;

		if (!ends && !qd_c_is_among(token, " + - * / "))
		{
			factor = evaluate_token(evaluation, token, factor);
			continue;
		}
		product = !divides ? product * factor : factor ? product / factor : 0;
		divides = !ends && qd_c_is(token, "/");
		factor = 0;
		if (ends)
			return sum + product;
		if (qd_c_is_among(token, " + - "))
		{
			sum += product;
			product = qd_c_is(token, "-") ? UINT64_MAX : 1;
		}
	}
}

static uint64_t
address(const QdMention *access, const char *raised)
{
	Evaluation evaluation = {
		.raised = raised, .definitions = access->definitions, .tokens_left = MAX_EVALUATED_TOKENS};
	QdTokenRange tokens = access->tokens;

	/* The fields of an element are next to each other. */
	while (tokens.end - tokens.start > 2 && qd_c_is(tokens.end - 2, "."))
		tokens.end -= 2;
	return evaluate(&evaluation, tokens);
}

QdStride
qd_stride(const QdMention *access, const char *counter)
{
	if (access->is_variable)
		return access->along && strcmp(access->along, counter) == 0 ? QD_CREEPS : QD_STAYS;

	uint64_t step = address(access, counter) - address(access, NULL);

	return step == 0                                     ? QD_STAYS
		   : step + MAX_NEIGHBOUR <= 2UL * MAX_NEIGHBOUR ? QD_CREEPS
														 : QD_LEAPS;
}

bool
qd_is_recurrence(const QdMention *write, const QdMention *read, const QdLoopRange *range)
{
	if (write->is_variable || read->is_variable || strcmp(write->name, read->name) != 0)
		return false;

	/* If the read at the next counter is the write at this one, or the other way round. */
	return range->descends ? address(write, range->counter) == address(read, NULL) &&
								 address(write, NULL) != address(read, NULL)
						   : address(read, range->counter) == address(write, NULL) &&
								 address(write, NULL) != address(read, NULL);
}

bool
qd_is_same_element(const QdMention *a, const QdMention *b)
{
	return a->is_variable == b->is_variable && strcmp(a->name, b->name) == 0 &&
		   (a->is_variable || address(a, NULL) == address(b, NULL));
}

uint64_t
qd_random_value(QdTokenRange tokens, const QdAssignment *definitions)
{
	Evaluation evaluation = {.definitions = definitions, .tokens_left = MAX_EVALUATED_TOKENS};

	return evaluate(&evaluation, tokens);
}

bool
qd_is_floating_word(const QdCToken *token)
{
	if (token->kind != QD_C_NUMBER)
		return qd_c_is_among(token, " float double ");
	return strpbrk(token->text, strpbrk(token->text, "xX") ? ".pP" : ".eE");
}

bool
qd_fixed_value(QdTokenRange tokens, int64_t *value)
{
	Evaluation evaluation = {.is_constant = true, .tokens_left = MAX_EVALUATED_TOKENS};

	*value = (int64_t) evaluate(&evaluation, tokens);
	return evaluation.is_constant && evaluation.tokens_left >= 0;
}
