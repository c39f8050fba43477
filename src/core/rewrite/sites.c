/* The loops of the program as it stands, what may be done to each, and what has been. */
#include "core/rewrite/rewriter.h"

/* Rewrites copy a nest many times over, and one this long is no kernel. */
#define MAX_NEST_STATEMENTS 300

static void
collect(QdSites *sites, const QdFunctionText *function, QdTree *statement, QdTrees around)
{
	if (statement->kind == QD_FOR)
	{
		qd_push(sites, ((QdSite){function, statement, around}));
		qd_tick(sites->count);
		around = qd_slice(around, 0, around.count);
		qd_push(&around, statement);
	}
	for (size_t i = 0; i < statement->children.count; i++)
		collect(sites, function, statement->children.items[i], around);
}

QdSites
qd_sites(const QdRewriter *rewriter)
{
	QdSites sites = {0};

	for (size_t i = 0; i < rewriter->functions.count; i++)
		collect(&sites, &rewriter->functions.items[i], rewriter->functions.items[i].body,
				(QdTrees){0});
	return sites;
}

const QdLoopReport *
qd_source_report(const QdRewriter *rewriter, const char *origin)
{
	for (size_t i = 0; i < rewriter->reports.count; i++)
		if (rewriter->reports.items[i].keyword && rewriter->reports.items[i].keyword->at == origin)
			return &rewriter->reports.items[i];
	return NULL;
}

void
qd_note_change(QdRewriter *rewriter, const QdTree *loop, const char *text)
{
	qd_push(&rewriter->notes, ((QdLoopNote){loop->origin, text, true}));
}

void
qd_note_left(QdRewriter *rewriter, const QdTree *loop, const char *reason)
{
	qd_push(&rewriter->notes, ((QdLoopNote){loop->origin, reason, false}));
}

const char *
qd_fresh_name(QdRewriter *rewriter, const char *stem, const char *ending)
{
	const char *name = qd_format("%s%s", stem, ending);

	for (int number = 2; qd_is_spelled(&rewriter->written, name); number++)
		name = qd_format("%s%s%d", stem, ending, number);
	return name;
}

const char *
qd_fits_stack(const char *pointer, const char *length)
{
	return qd_format("%s * sizeof *%s <= %d", qd_as_operand(length), pointer, QD_MAX_STACK_BYTES);
}

/* A section's length is fitted to the sizes that were run, and must hold at all others. */
static bool
has_sure_sections(const QdTree *loop)
{
	for (size_t i = 0; i < loop->report->variables.count; i++)
	{
		const QdLoopVariable *array = &loop->report->variables.items[i];

		if (array->length && strstr(loop->report->clauses, qd_format(":%s[0:", array->name)) &&
			!qd_stays_within(loop, array->name, array->length))
			return false;
	}
	return true;
}

bool
qd_regroups_floats(const QdLoopReport *report)
{
	for (size_t i = 0; i < report->variables.count; i++)
		if (report->variables.items[i].role == QD_ROLE_REDUCED &&
			report->variables.items[i].is_floating)
			return true;
	return false;
}

bool
qd_can_share(const QdRewriter *rewriter, const QdTree *loop)
{
	const QdLoopReport *report = loop->report;

	return !loop->obstacle && report && report->pragma && !report->index_array &&
		   has_sure_sections(loop) &&
		   (report->verdict == QD_LOOP_PARALLEL ||
			(report->verdict == QD_LOOP_REDUCTION &&
			 !(rewriter->options->is_exact && qd_regroups_floats(report))));
}

bool
qd_is_parallel(const QdRewriter *rewriter, const QdTree *loop)
{
	return loop && qd_can_share(rewriter, loop) && loop->report->verdict == QD_LOOP_PARALLEL &&
		   !qd_is_unrolled(loop);
}

bool
qd_has_coarse_loop(const QdRewriter *rewriter, const QdTree *statement)
{
	for (size_t i = 0; i < statement->children.count; i++)
	{
		const QdTree *child = statement->children.items[i];

		if ((qd_is_parallel(rewriter, child) && qd_degree(child) >= 2) ||
			qd_has_coarse_loop(rewriter, child))
			return true;
	}
	return false;
}

bool
qd_is_inside_shared(const QdRewriter *rewriter, const QdSite *site)
{
	for (size_t i = 0; i < site->around.count; i++)
	{
		const QdTree *outer = site->around.items[i];

		if (qd_can_share(rewriter, outer) && !qd_is_unrolled(outer))
			return true;
	}
	return false;
}

bool
qd_can_reorder(const QdTree *loop)
{
	QdTrees all = qd_flatten(loop);
	bool can = qd_is_counted(loop) && all.count <= MAX_NEST_STATEMENTS && loop->report &&
			   loop->report->obstacle == QD_NO_OBSTACLE;

	/* With another index array, other iterations would meet. */
	for (size_t i = 0; i < all.count; i++)
		can &= !all.items[i]->obstacle && !all.items[i]->is_opaque &&
			   !all.items[i]->effects.jumps && !all.items[i]->effects.is_unique &&
			   !all.items[i]->effects.is_indirect;
	qd_free(all.items);
	return can;
}
