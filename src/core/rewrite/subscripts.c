/* What runs at small sizes cannot show about subscripts, and so is asked of their text. */
#include <stdlib.h>

#include "core/rewrite/accesses.h"
#include "core/rewrite/rewriter.h"

/* Bounds are taken without their - 1, and the runs have shown the exact length to suffice. */
#define SLACK 3

#define MAX_BOUND_COUNTERS 6
#define MAX_DEFINITIONS 32
#define MAX_DEFINITION_DEPTH 3

typedef struct Section
{
	const char *name;
	uint64_t length;
} Section;

static bool
is_within(const Section *section, const QdMention *use, const QdAssignment *counters)
{
	const QdCToken *bracket = use->tokens.start + 1;

	if (use->is_variable)
		return false;
	if (use->tokens.end == bracket || !qd_c_is(bracket, "["))
		return true;

	uint64_t index =
		qd_random_value((QdTokenRange){bracket + 1, bracket + bracket->span}, counters);

	/* It is about 0 or about the length, or else both are numbers. */
	return index + SLACK <= 2UL * SLACK || index - section->length + SLACK <= 2UL * SLACK ||
		   (section->length <= INT32_MAX && index <= section->length);
}

/* Tries each counter at either end of its range. */
static bool
all_within(const Section *section, const QdTree *statement, const QdAssignment *counters, int depth)
{
	const QdLoopRange *range = &statement->range;
	bool binds = range->counter && range->ends[0].start && !statement->is_over_tiles &&
				 depth < MAX_BOUND_COUNTERS;

	qd_poll();
	for (int end = 0; end <= binds; end++)
	{
		QdAssignment counter = {range->counter, range->ends[end], counters};
		const QdAssignment *bound = binds ? &counter : counters;

		for (size_t i = 0; i < statement->effects.accesses.count; i++)
		{
			const QdMention *use = &statement->effects.accesses.items[i];

			if (strcmp(use->name, section->name) == 0 && !is_within(section, use, bound))
				return false;
		}
		for (size_t i = 0; i < statement->children.count; i++)
			if (!all_within(section, statement->children.items[i], bound, depth + binds))
				return false;
	}
	return true;
}

bool
qd_stays_within(const QdTree *loop, const char *name, const char *length)
{
	QdTrees all = qd_flatten(loop);
	QdCTokens tokens = qd_lex_piece(length);
	Section section = {name, qd_random_value((QdTokenRange){tokens.items, qd_top(&tokens)}, NULL)};

	/* If the length is a macro, a bound with the same text tells what it stands for. */
	for (size_t i = 0; i < all.count; i++)
	{
		const QdLoopRange *range = &all.items[i]->range;
		QdSum excess = qd_add_sums(qd_read_sum(length), -1, range->high);

		if (range->counter && range->ends[0].start && range->high.terms.count > 0 &&
			excess.terms.count == 0)
			section.length =
				qd_random_value(range->ends[!range->descends], NULL) + (uint64_t) excess.constant;
	}
	qd_free(all.items);
	qd_free(tokens.items);
	return all_within(&section, loop, NULL, 0);
}

/* What one subscript is made of, with the variables in it replaced by what they were set to. */
typedef struct Makeup
{
	const QdWords *assigned;
	const QdShrinking *shrinking;
	bool varies;
	bool wraps;
	bool adds_shrunk_size;
} Makeup;

static bool
is_shrunk_term(const QdShrinking *shrinking, const QdCToken *token)
{
	const QdCToken *before = token - 1;
	const QdCToken *after = token + 1;

	for (; qd_c_is(before, "(") && qd_c_is(after, ")"); after++)
		before--;
	if (token->kind != QD_C_NUMBER || qd_c_is(before, "*") || qd_c_is(after, "*"))
		return false;
	for (size_t i = 0; shrinking->count > 1 && i < shrinking->count; i++)
		if (shrinking->items[i].written == strtoll(token->text, NULL, 0))
			return true;
	return false;
}

static void
examine(Makeup *makeup, QdTokenRange tokens, const QdAssignment *definitions, int depth)
{
	for (const QdCToken *token = tokens.start; token < tokens.end; token++)
	{
		const QdAssignment *definition = token->kind == QD_C_NAME ? definitions : NULL;

		/* A period of 2, as in a packed triangle or a double buffer, shows at any size. */
		makeup->wraps |= (qd_c_is_among(token, " % / ") && !qd_c_is(token + 1, "2")) ||
						 (qd_c_is_among(token, " & >> ^ | ") && !qd_c_is(token + 1, "1")) ||
						 qd_is_floating_word(token);
		makeup->varies |= qd_has_word(makeup->assigned, token->text);
		makeup->adds_shrunk_size |= is_shrunk_term(makeup->shrinking, token);
		for (int i = 0; definition && i < MAX_DEFINITIONS && !qd_c_is(token, definition->name); i++)
			definition = definition->earlier;
		if (definition && qd_c_is(token, definition->name) && depth < MAX_DEFINITION_DEPTH)
			examine(makeup, definition->value, definition->earlier, depth + 1);
	}
}

/* Whether each thread would have a copy, so that it does not matter which elements meet. */
static bool
is_copied(const QdLoopReport *report, const char *name)
{
	for (size_t i = 0; i < report->variables.count; i++)
		if (strcmp(report->variables.items[i].name, name) == 0)
			return report->variables.items[i].role == QD_ROLE_REDUCED ||
				   report->variables.items[i].role == QD_ROLE_PRIVATE;
	return false;
}

static const char *
doubt_about_use(const QdMention *use, Makeup blank)
{
	for (const QdCToken *token = use->tokens.start; token < use->tokens.end;
		 token = qd_c_step_over(token))
	{
		Makeup makeup = blank;

		if (qd_c_is(token, "["))
			examine(&makeup, (QdTokenRange){token + 1, token + token->span}, use->definitions, 0);
		if (makeup.varies && makeup.wraps)
			return qd_format(
				"a subscript of \"%s\" is divided or masked, so iterations may meet at "
				"larger sizes than were checked",
				use->name);
		if (makeup.varies && makeup.adds_shrunk_size)
			return qd_format("a subscript of \"%s\" adds a fixed size that was too large to check",
							 use->name);
	}
	return NULL;
}

const char *
qd_doubt_about_subscripts(const QdRewriter *rewriter, const QdTree *loop)
{
	QdTrees all = qd_flatten(loop);
	QdWords assigned = qd_assigned_names(loop);
	Makeup blank = {.assigned = &assigned, .shrinking = &rewriter->check.shrinking};
	QD_VECTOR(const QdMention *) uses = {0};
	QdWords written = {0};
	const char *doubt = NULL;

	for (size_t i = 0; i < all.count; i++)
		for (size_t j = 0; j < all.items[i]->effects.accesses.count; j++)
		{
			const QdMention *use = &all.items[i]->effects.accesses.items[j];

			if (use->is_variable)
				continue;
			qd_push(&uses, use);
			if (use->is_written && !qd_has_word(&written, use->name) &&
				!is_copied(loop->report, use->name))
				qd_push(&written, use->name);
		}
	for (size_t i = 0; !doubt && i < uses.count; i++, qd_poll())
		if (qd_has_word(&written, uses.items[i]->name))
			doubt = doubt_about_use(uses.items[i], blank);
	qd_free(all.items);
	qd_free(uses.items);
	return doubt;
}
