/*
 * Which rewrites to try, in the order of their worth: first those that make inner loops step
 * through memory, then those that give a nest a parallel loop, or move that loop outwards.
 */
#include "core/rewrite/rewriter.h"

/* A sunk loop must cost less than this part of what it did, since the model is rough. */
#define WORTHWHILE 0.75

/* In cycles: a loop of fixed length that costs less in all is not worth a change to its text. */
#define LEAST_COST 20000

#define MAX_SKEW 2
#define MAX_CUTS 6

/* The bits of a statement's "tried". */
enum
{
	TRIED_SINKING = 1 << 0,
	TRIED_INTERLEAVING = 1 << 1,
	TRIED_NARROW_SINKING = 1 << 2,
	TRIED_NARROW_INTERLEAVING = 1 << 3,
	TRIED_REPHRASING = 1 << 4,
	TRIED_SCRATCH = 1 << 5,
	TRIED_SPLITTING = 1 << 6,
	TRIED_HOISTING = 1 << 7,
	TRIED_WAVEFRONT = 1 << 8,
	TRIED_DISTRIBUTING = 1 << 9,
	TRIED_ACCUMULATORS = 1 << 10
};

typedef enum Order
{
	OUTER_FIRST,
	INNER_FIRST
} Order;

typedef struct Proposal
{
	QdTree *loop;
	QdSinking how;
	uint32_t bit;
	QdTrees replacement;
	double saving;
} Proposal;

static double
executions(const QdSite *site)
{
	double count = 1;

	for (size_t i = 0; i < site->around.count; i++)
		count *= site->around.items[i]->range.trips;
	return count;
}

static bool
is_worth_changing(const QdRewriter *rewriter, const QdSite *site)
{
	return qd_can_reorder(site->loop) && !qd_is_unrolled(site->loop) &&
		   (!site->loop->range.has_fixed_trips ||
			executions(site) * qd_cost(rewriter, site->loop) >= LEAST_COST);
}

static void
consider(QdRewriter *rewriter, const QdSite *site, QdSinking how, uint32_t bit, Proposal *best)
{
	if (site->loop->tried & bit)
		return;

	QdTrees sunk = qd_sink(rewriter, site, how);

	if (sunk.count == 0 && how.tile == QD_NO_TILE)
	{
		how.tile = QD_WIDE_TILE;
		sunk = qd_sink(rewriter, site, how);
	}

	double before = qd_cost(rewriter, site->loop);
	double after = qd_cost(rewriter, qd_new_compound(NULL, sunk));
	double saving = executions(site) * (before - after);

	if (sunk.count == 0 || after > WORTHWHILE * before)
		site->loop->tried |= bit;
	else if (saving > best->saving)
		*best = (Proposal){site->loop, how, bit, sunk, saving};
}

static Proposal
best_sinking(QdRewriter *rewriter)
{
	QdSites sites = qd_sites(rewriter);
	Proposal best = {0};

	for (size_t i = 0; i < sites.count; i++)
	{
		const QdSite *site = &sites.items[i];
		const QdTree *loop = site->loop;

		if (loop->tile != QD_NO_TILE || !qd_has_inner_loop(loop) ||
			!is_worth_changing(rewriter, site))
			continue;

		/* If the threads are to share this loop, the loop over its tiles must stay outside. */
		bool is_for_threads = qd_is_parallel(rewriter, loop) &&
							  !qd_is_inside_shared(rewriter, site) &&
							  !qd_is_parallel(rewriter, qd_nested_loop(loop));
		QdTileKind tile = is_for_threads ? QD_TILE : QD_NO_TILE;

		consider(rewriter, site, (QdSinking){tile, false}, TRIED_SINKING, &best);
		consider(rewriter, site, (QdSinking){tile, true}, TRIED_INTERLEAVING, &best);
		consider(rewriter, site, (QdSinking){QD_NARROW_TILE, false}, TRIED_NARROW_SINKING, &best);
		consider(rewriter, site, (QdSinking){QD_NARROW_TILE, true}, TRIED_NARROW_INTERLEAVING,
				 &best);
	}
	return best;
}

static bool
try_noting(QdRewriter *rewriter, QdTree *loop, QdTrees replacement, const char *note)
{
	QdTree before = *loop;

	if (!qd_try_rewrite(rewriter, loop, replacement))
		return false;
	qd_note_change(rewriter, &before, note);
	return true;
}

static void
sink_loops(QdRewriter *rewriter)
{
	for (Proposal best; rewriter->effort_left > 0 && (best = best_sinking(rewriter)).loop;)
	{
		const char *note = qd_format("%s%sinterchanged with the loops in it",
									 best.how.tile == QD_NO_TILE ? "" : "tiled, ",
									 best.loop->children.count > 1 ? "distributed, " : "");

		if (!try_noting(rewriter, best.loop, best.replacement, note))
			best.loop->tried |= best.bit;
	}
}

static bool
is_sequential(const QdRewriter *rewriter, const QdSite *site)
{
	return !qd_can_share(rewriter, site->loop) && !qd_is_inside_shared(rewriter, site);
}

static bool
rephrase(QdRewriter *rewriter, const QdSite *site)
{
	if (!site->loop->range.is_rephrased || !is_sequential(rewriter, site))
		return false;

	QdTree *loop = qd_loop_like(site->loop, site->loop->children);

	loop->must_be_parallel = true;
	return try_noting(rewriter, site->loop, qd_only(loop), "put into OpenMP's form");
}

static bool
give_scratch(QdRewriter *rewriter, const QdSite *site)
{
	return is_sequential(rewriter, site) && qd_has_inner_loop(site->loop) &&
		   try_noting(rewriter, site->loop, qd_add_scratch(rewriter, site),
					  "given scratch arrays of its own");
}

static bool
split_at_pivot(QdRewriter *rewriter, const QdSite *site)
{
	if (qd_can_share(rewriter, site->loop) ||
		(qd_has_inner_loop(site->loop) && qd_is_inside_shared(rewriter, site)))
		return false;

	const char *pivot;
	QdTrees parts = qd_split_range(rewriter, site, &pivot);

	return pivot && try_noting(rewriter, site->loop, parts, qd_format("split at %s", pivot));
}

static bool
hoist(QdRewriter *rewriter, const QdSite *site)
{
	QdTree *inner = qd_nested_loop(site->loop);

	if (qd_is_parallel(rewriter, site->loop) || qd_is_inside_shared(rewriter, site) ||
		!qd_is_parallel(rewriter, inner) || inner->condition)
		return false;

	/* A reduction over the outer loop reads whole rows, which is faster than tiles of columns. */
	if (qd_can_share(rewriter, site->loop) && !qd_has_inner_loop(inner))
		return false;
	return try_noting(rewriter, site->loop, qd_hoist(rewriter, site->loop),
					  inner->is_over_tiles || !qd_has_inner_loop(inner)
						  ? "moved into the tiles of the loop in it"
						  : "interchanged with the loop in it");
}

static bool
distribute(QdRewriter *rewriter, const QdSite *site)
{
	QdTree *loop = site->loop;

	if (!is_sequential(rewriter, site) || qd_has_coarse_loop(rewriter, loop) ||
		(qd_degree(loop) < 2 && site->around.count > 0))
		return false;
	for (size_t cut = 1; cut < loop->children.count && cut <= MAX_CUTS; cut++)
		if (try_noting(rewriter, loop, qd_distribute(rewriter, loop, cut), "distributed"))
			return true;
	return false;
}

/* A chain of floating arithmetic is slow enough to make up for leaping between rows. */
static bool
has_slow_chain(const QdTree *loop)
{
	const QdLoopReport *report = loop->report;

	for (size_t i = 0; i < loop->children.count; i++)
	{
		const QdTree *child = loop->children.items[i];

		if (child->kind != QD_SIMPLE || child->effects.calls || child->effects.decides)
			return false;
	}
	return report->variables.count > 0 && report->variables.items[0].is_floating;
}

static bool
make_wavefront(QdRewriter *rewriter, const QdSite *site)
{
	const QdTree *inner = qd_nested_loop(site->loop);

	if (!inner || !inner->report || qd_is_unrolled(inner) || !is_sequential(rewriter, site) ||
		qd_can_share(rewriter, inner) || qd_has_coarse_loop(rewriter, inner) ||
		!qd_has_recurrence(inner))
		return false;

	bool by_diagonals = has_slow_chain(inner);

	for (int skew = 0; skew <= MAX_SKEW; skew++)
	{
		QdTree before = *inner;

		if (try_noting(rewriter, site->loop, qd_wavefront(rewriter, site->loop, skew, by_diagonals),
					   "tiled with the loop in it, and run in diagonal waves"))
		{
			qd_note_change(rewriter, &before, "tiled with the loop around it");
			return true;
		}
	}
	return false;
}

static bool
give_accumulators(QdRewriter *rewriter, const QdSite *site)
{
	QdTree *loop = site->loop;
	const QdLoopReport *report = loop->report;
	bool has_element = false;

	for (size_t i = 0; i < report->variables.count; i++)
	{
		const QdLoopVariable *variable = &report->variables.items[i];

		has_element |= variable->element && strcmp(variable->element, variable->name) != 0;
	}

	bool is_for_threads = has_element && !qd_is_inside_shared(rewriter, site) &&
						  (site->around.count == 0 || qd_degree(loop) >= 2);

	if (report->verdict != QD_LOOP_REDUCTION || !(is_for_threads || qd_is_plain_sweep(loop)))
		return false;
	return try_noting(rewriter, loop, qd_add_accumulators(rewriter, site), "given an accumulator");
}

typedef bool Step(QdRewriter *rewriter, const QdSite *site);

/* Tries the step once on each loop, also on those that it makes. */
static void
apply_everywhere(QdRewriter *rewriter, Step *step, uint32_t bit, Order order)
{
	for (bool has_changed = true; has_changed;)
	{
		QdSites sites = qd_sites(rewriter);

		has_changed = false;
		for (size_t i = 0; i < sites.count && !has_changed; i++)
		{
			const QdSite *site = &sites.items[order == OUTER_FIRST ? i : sites.count - 1 - i];

			if (site->loop->tried & bit)
				continue;
			site->loop->tried |= bit;
			has_changed = is_worth_changing(rewriter, site) && step(rewriter, site);
		}
	}
}

void
qd_rewrite_loops(QdRewriter *rewriter)
{
	apply_everywhere(rewriter, rephrase, TRIED_REPHRASING, OUTER_FIRST);
	apply_everywhere(rewriter, give_scratch, TRIED_SCRATCH, OUTER_FIRST);
	sink_loops(rewriter);
	apply_everywhere(rewriter, split_at_pivot, TRIED_SPLITTING, OUTER_FIRST);
	apply_everywhere(rewriter, hoist, TRIED_HOISTING, INNER_FIRST);

	/* Of three loops, as over time, rows and columns, the inner two make the better tiles. */
	apply_everywhere(rewriter, make_wavefront, TRIED_WAVEFRONT, INNER_FIRST);
	apply_everywhere(rewriter, distribute, TRIED_DISTRIBUTING, OUTER_FIRST);
	apply_everywhere(rewriter, give_accumulators, TRIED_ACCUMULATORS, OUTER_FIRST);
}
