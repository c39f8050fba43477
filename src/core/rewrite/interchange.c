/*
 * Sinking a loop makes it the innermost one: it is distributed over its body, and exchanged with
 * each loop there. Sinking j:
 *
 *     for j {                              for j
 *         C[i][j] = 0;                         C[i][j] = 0;
 *         for k                            for k
 *             C[i][j] += A[i][k] * B[k][j];    for j
 *     }                                            C[i][j] += A[i][k] * B[k][j];
 *
 * With a tile, a loop over the tiles stays outside. That one can still be shared out, and a
 * variable that lives from one part of the body to the next becomes an array of a tile's length.
 */
#include "core/rewrite/rewriter.h"

typedef struct Sinker
{
	const QdWords *assigned; /* in the loop's body, apart from the counters of its loops */
	bool interleaves;
	bool has_interleaved;
	bool has_entered;
} Sinker;

static QdTrees sink_through(Sinker *sinker, const QdTree *moved, QdTrees body);

static QdSum
larger(QdSum a, QdSum b)
{
	return qd_surely_at_least(a, b) ? a : qd_surely_at_least(b, a) ? b : qd_larger_sum(a, b);
}

static QdSum
smaller(QdSum a, QdSum b)
{
	return qd_surely_at_least(b, a) ? a : qd_surely_at_least(a, b) ? b : qd_smaller_sum(a, b);
}

/* Whether the bound is the counter plus something else, which then is the rest. */
static bool
follows(QdSum bound, const char *counter, QdSum *rest)
{
	int64_t factor;

	*rest = qd_add_sums(bound, -1, qd_read_sum(counter));
	return qd_factor_of(bound, counter, &factor) && factor == 1;
}

/*
 * Turns "for j: for k" into "for k: for j". If k < j + c, then k runs up to j's last value plus c,
 * and j starts at k - c + 1; likewise if k starts at j + c.
 */
static bool
exchange_ranges(QdLoopRange *j, QdLoopRange *k)
{
	if (!qd_range_mentions(k, j->counter))
		return true;
	if (j->step || k->step || j->is_unsigned != k->is_unsigned)
		return false;

	QdSum c;
	QdSum next = qd_sum_plus(qd_read_sum(k->counter), 1);

	if (!qd_sum_mentions(k->low, j->counter) && follows(k->high, j->counter, &c))
	{
		bool is_clear = qd_surely_at_least(qd_add_sums(qd_sum_plus(k->low, 1), -1, c), j->low);
		QdSum start = qd_add_sums(next, -1, c);

		/* One empty pass more is better than an unsigned "n - 1". */
		k->high = qd_sum_plus(qd_add_sums(j->high, 1, c), c.constant > 0 ? -1 : 0);
		j->low = is_clear ? start : larger(start, j->low);
		return true;
	}
	if (!qd_sum_mentions(k->high, j->counter) && follows(k->low, j->counter, &c))
	{
		bool is_clear = qd_surely_at_least(j->high, qd_add_sums(k->high, -1, c));
		QdSum end = qd_add_sums(next, -1, c);

		k->low = qd_add_sums(j->low, 1, c);
		j->high = is_clear ? end : smaller(end, j->high);
		return true;
	}
	return false;
}

static bool
can_enter(const Sinker *sinker, const QdTree *moved, const QdTree *inner)
{
	if (!qd_is_counted(inner) || qd_is_unrolled(inner) || inner->tile != QD_NO_TILE)
		return false;

	QdLoopRange j = moved->range;
	QdLoopRange k = inner->range;

	return strcmp(j.counter, k.counter) != 0 && !qd_range_mentions(&j, k.counter) &&
		   !qd_sum_mentions_any(k.low, sinker->assigned) &&
		   !qd_sum_mentions_any(k.high, sinker->assigned) &&
		   !(k.step && qd_mentions(k.step, j.counter)) && exchange_ranges(&j, &k);
}

/* In "for j { for k < j: S; T }", T is due as soon as k has come to j. */
static void
interleave(const QdTree *moved, QdTree *outer, QdTrees rest)
{
	const char *k = outer->range.counter;
	QdTrees children = rest;

	for (size_t i = 0; i < rest.count; i++)
		qd_substitute_in_tree(rest.items[i], moved->range.counter, k);
	if (!qd_surely_at_least(outer->range.low, moved->range.low))
		children = qd_only(
			qd_new_compound(qd_format("if (%s >= %s)", k, qd_sum_text(moved->range.low)), rest));
	qd_push_all(&children, outer->children);
	outer->children = children;
}

static QdTree *
enter(Sinker *sinker, const QdTree *moved, const QdTree *inner)
{
	QdTree *now_inner = qd_loop_like(moved, (QdTrees){0});
	QdTree *now_outer = qd_loop_like(inner, (QdTrees){0});

	if (qd_range_mentions(&inner->range, moved->range.counter))
		now_inner->head = now_outer->head = NULL;
	exchange_ranges(&now_inner->range, &now_outer->range);
	now_outer->slot.comment = inner->slot.comment;
	now_outer->children = sink_through(sinker, now_inner, inner->children);
	sinker->has_entered = true;
	return now_outer;
}

static QdTrees
sink_through(Sinker *sinker, const QdTree *moved, QdTrees body)
{
	QdTrees result = {0};
	size_t start = 0;

	for (size_t i = 0; i <= body.count; i++)
	{
		if (i < body.count && !can_enter(sinker, moved, body.items[i]))
			continue;
		if (start < i)
			qd_push(&result, qd_loop_like(moved, qd_slice(body, start, i)));
		if (i == body.count)
			break;
		start = i + 1;
		qd_push(&result, enter(sinker, moved, body.items[i]));
		if (sinker->interleaves && start < body.count &&
			strcmp(qd_sum_text(body.items[i]->range.high), moved->range.counter) == 0)
		{
			interleave(moved, *qd_top(&result), qd_slice(body, start, body.count));
			sinker->has_interleaved = true;
			break;
		}
	}
	return result;
}

/* The variables that statements assign or declare. */
static QdWords
assigned_in(const QdTree *loop)
{
	QdTrees all = qd_flatten(loop);
	QdWords assigned = qd_assigned_names(loop);
	QdWords counters = {0};
	QdWords names = {0};

	for (size_t i = 0; i < all.count; i++)
		if (all.items[i]->range.counter)
			qd_push(&counters, all.items[i]->range.counter);
	for (size_t i = 0; i < assigned.count; i++)
		if (!qd_has_word(&counters, assigned.items[i]))
			qd_push(&names, assigned.items[i]);
	return names;
}

static const QdMention *
first_use(const QdTree *statement, const char *name)
{
	const QdMention *use = NULL;

	for (size_t i = 0; i < statement->effects.accesses.count; i++)
		if (strcmp(statement->effects.accesses.items[i].name, name) == 0)
			return &statement->effects.accesses.items[i];
	for (size_t i = 0; !use && i < statement->children.count; i++)
		use = first_use(statement->children.items[i], name);
	return use;
}

/* Whether, once the loop is sunk, some part of the body reads a value that another part has set. */
static bool
outlives_part(const Sinker *sinker, const QdTree *moved, QdTrees body, const char *name)
{
	bool is_set = false;

	for (size_t i = 0; i < body.count; i++)
	{
		const QdTree *child = body.items[i];
		const QdMention *use = first_use(child, name);

		if (can_enter(sinker, moved, child))
		{
			if (outlives_part(sinker, moved, child->children, name))
				return true;
			is_set = false;
		}
		else if (use && use->is_read && !is_set)
			return true;
		else
			is_set |= use != NULL;
	}
	return false;
}

/* Returns the loop over the tiles, with the end of one as its only child, and narrows the loop. */
static QdTree *
cut_into_tiles(QdRewriter *rewriter, QdTree *loop, QdTileKind tile)
{
	QdLoopRange *range = &loop->range;
	const char *size = rewriter->tile_names[tile];
	const char *start = qd_fresh_name(rewriter, range->counter, "_start");
	const char *end = qd_fresh_name(rewriter, range->counter, "_end");
	QdSum left = qd_add_sums(range->high, -1, qd_read_sum(start));
	QdTree *tiles =
		qd_new_loop(*range, qd_only(qd_new_declaration("const %s %s = %s < %s ? %s : %s + %s;",
													   range->type, end, qd_sum_text(left), size,
													   qd_sum_text(range->high), start, size)));
	double length = QD_MIN(range->trips, qd_tile_sizes[tile].size);

	tiles->range.counter = start;
	tiles->range.declares = true;
	tiles->range.step = size;
	tiles->range.trips /= length;
	tiles->origin = loop->origin;
	tiles->is_over_tiles = true;
	tiles->tile = loop->tile = tile;
	loop->head = range->comment = NULL;
	range->low = qd_read_sum(start);
	range->high = qd_read_sum(end);
	range->trips = length;
	range->has_fixed_trips = true;
	return tiles;
}

static bool
can_cut(const QdTree *loop)
{
	return !loop->range.step && !loop->range.descends && loop->tile == QD_NO_TILE;
}

QdTrees
qd_sink(QdRewriter *rewriter, const QdSite *site, QdSinking how)
{
	const QdTrees none = {0};
	QdTree *loop = qd_copy_tree(site->loop);
	QdWords assigned = assigned_in(loop);
	Sinker sinker = {.assigned = &assigned, .interleaves = how.interleaves};
	QdTree *tiles = NULL;
	QdWords lasting = {0};

	for (size_t i = 0; i < assigned.count; i++)
		if (outlives_part(&sinker, loop, loop->children, assigned.items[i]))
			qd_push(&lasting, assigned.items[i]);
	if (how.tile == QD_NO_TILE ? lasting.count > 0 : !can_cut(loop))
		return none;
	if (how.tile != QD_NO_TILE)
	{
		tiles = cut_into_tiles(rewriter, loop, how.tile);
		if (!qd_expand_variables(rewriter, loop, &lasting,
								 qd_format("%s - %s", loop->range.counter, tiles->range.counter),
								 how.tile, &tiles->children))
			return none;
	}

	QdTrees sunk = sink_through(&sinker, loop, loop->children);

	if (!sinker.has_entered || how.interleaves != sinker.has_interleaved)
		return none;
	if (!tiles)
		return sunk;
	qd_push_all(&tiles->children, sunk);
	return qd_only(tiles);
}

QdTrees
qd_hoist(QdRewriter *rewriter, const QdTree *outer)
{
	QdTree *inner = qd_copy_tree(qd_nested_loop(outer));
	QdTree *hoisted = qd_loop_like(inner, (QdTrees){0});
	QdTrees body = inner->children;

	if (qd_range_mentions(&inner->range, outer->range.counter))
		return (QdTrees){0};
	if (inner->is_over_tiles)
	{
		hoisted->children = qd_slice(body, 0, 1);
		body = qd_slice(body, 1, body.count);
	}
	else if (!qd_has_inner_loop(inner))
	{
		if (!can_cut(inner))
			return (QdTrees){0};
		hoisted = cut_into_tiles(rewriter, inner, QD_TILE);
		body = qd_only(qd_loop_like(inner, body));
	}
	hoisted->must_be_parallel = true;
	qd_push(&hoisted->children, qd_loop_like(outer, body));
	return qd_only(hoisted);
}
