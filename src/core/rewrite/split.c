/* Cutting a sequential loop into parts, so that what keeps it sequential is in a small one. */
#include "core/rewrite/rewriter.h"

QdTrees
qd_distribute(const QdRewriter *rewriter, const QdTree *loop, size_t cut)
{
	QdTrees body = qd_copy_tree(loop)->children;
	QdTree *first = qd_loop_like(loop, qd_slice(body, 0, cut));
	QdTree *second = qd_loop_like(loop, qd_slice(body, cut, body.count));
	QdTree *heavier = qd_cost(rewriter, first) > qd_cost(rewriter, second) ? first : second;
	QdTrees parts = qd_only(first);

	heavier->must_be_parallel = true;
	qd_push(&parts, second);
	return parts;
}

/* Whether the read is the write with the pivot in the place of the counter, as d[k][j] of d[i][j].
 */
static bool
is_at_pivot(const QdMention *write, const QdMention *read, const char *counter, const char *pivot)
{
	ptrdiff_t length = write->tokens.end - write->tokens.start;
	bool differs = false;

	if (read->tokens.end - read->tokens.start != length)
		return false;
	for (ptrdiff_t i = 0; i < length; i++)
	{
		const QdCToken *token = write->tokens.start + i;
		bool is_counter = qd_c_is(token, counter);

		if (!qd_c_is(read->tokens.start + i, is_counter ? pivot : token->text))
			return false;
		differs |= is_counter;
	}
	return differs;
}

static bool
reads_pivot(const QdTree *loop, const char *pivot)
{
	QdTrees all = qd_flatten(loop);
	QD_VECTOR(const QdMention *) accesses = {0};

	for (size_t i = 0; i < all.count; i++)
		for (size_t j = 0; j < all.items[i]->effects.accesses.count; j++)
			qd_push(&accesses, &all.items[i]->effects.accesses.items[j]);
	for (size_t i = 0; i < accesses.count; i++, qd_poll())
		for (size_t j = 0; accesses.items[i]->is_written && j < accesses.count; j++)
			if (is_at_pivot(accesses.items[i], accesses.items[j], loop->range.counter, pivot))
				return true;
	return false;
}

/* In Floyd's algorithm all rows read row k, so those before it and those after it are parallel. */
QdTrees
qd_split_range(QdRewriter *rewriter, const QdSite *site, const char **pivot)
{
	const QdLoopRange *range = &site->loop->range;

	*pivot = NULL;
	for (size_t i = 0; i < site->around.count; i++)
	{
		const QdLoopRange *outer = &site->around.items[i]->range;

		if (outer->counter && qd_surely_at_least(outer->low, range->low) &&
			qd_surely_at_least(range->high, outer->high) && reads_pivot(site->loop, outer->counter))
			*pivot = outer->counter;
	}
	if (!*pivot || range->step || range->descends)
		return (QdTrees){0};

	const char *part = qd_fresh_name(rewriter, range->counter, "_part");
	const char *from = qd_fresh_name(rewriter, range->counter, "_from");
	const char *to = qd_fresh_name(rewriter, range->counter, "_to");
	QdTree *loop = qd_loop_like(site->loop, qd_copy_tree(site->loop)->children);
	QdLoopRange parts = qd_long_range(part, "0", "3", 1);
	QdTrees body = {0};

	QdSum *whole = QD_NEW(QdSum, 1);

	*whole = qd_add_sums(range->high, -1, range->low);
	loop->head = NULL;
	loop->range.longest = whole;
	loop->range.low = qd_read_sum(from);
	loop->range.high = qd_read_sum(to);
	loop->must_be_parallel = true;
	parts.type = range->type;
	parts.has_fixed_trips = true;
	qd_push(&body, qd_new_declaration("const %s %s = %s == 0 ? %s : %s + %s - 1;", range->type,
									  from, part, qd_sum_text(range->low), *pivot, part));
	qd_push(&body, qd_new_declaration("const %s %s = %s == 2 ? %s : %s + %s;", range->type, to,
									  part, qd_sum_text(range->high), *pivot, part));
	qd_push(&body, loop);
	body.items[0]->slot.comment = qd_format("/* Before %s, at it, and after it. */", *pivot);
	return qd_only(qd_new_loop(parts, body));
}
