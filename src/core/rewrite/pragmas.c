/* The outermost loop that is worth it goes to the threads, and sums in inner loops to vectors. */
#include "core/base/sort.h"
#include "core/program/c/unit.h"
#include "core/rewrite/accesses.h"
#include "core/rewrite/rewriter.h"

/* In cycles: an iteration that costs more pays for threads even in a short loop. */
#define HEAVY_ITERATION 100

/* Whether the function declares the array with few enough elements for any stack. */
static bool
is_small_array(const QdFunctionText *function, const char *name)
{
	const QdCToken *token = function->name;
	double elements = 1;

	while (token->kind != QD_C_END && !qd_c_is(token, name))
		token++;
	if (token->kind == QD_C_END || !qd_c_is(token + 1, "[") ||
		!qd_c_is_among(token - 1, " double float int long , "))
		return false;
	for (token++; qd_c_is(token, "["); token = qd_c_step_over(token))
	{
		int64_t extent;

		if (!qd_fixed_value((QdTokenRange){token + 1, token + token->span}, &extent))
			return false;
		elements *= (double) extent;
	}
	return elements * sizeof(double) <= QD_MAX_STACK_BYTES;
}

/* Each thread's copies of arrays are on its stack. NULL if they always fit. */
static const char *
stack_condition(const QdSite *site)
{
	const QdLoopReport *report = site->loop->report;
	const char *condition = NULL;

	for (size_t i = 0; i < report->variables.count; i++)
	{
		const QdLoopVariable *array = &report->variables.items[i];

		if (array->element && strstr(report->clauses, array->element))
			continue;
		if (array->reach == QD_BY_POINTER && array->length)
			condition = qd_join(condition, " && ",
								qd_format("%s > 0 && %s", array->length,
										  qd_fits_stack(array->name, array->length)));
		else if (array->reach == QD_BY_NAME && array->is_array &&
				 (array->is_static || !is_small_array(site->function, array->name)))
			condition = qd_join(condition, " && ",
								qd_format("sizeof %s <= %d", array->name, QD_MAX_STACK_BYTES));
	}
	return condition;
}

/* Whether the loop is about as long as one around it, so that a long one would never end. */
static bool
grows_with_outer(const QdSite *site)
{
	const QdLoopRange *range = &site->loop->range;

	if ((site->loop->is_new && !range->is_rephrased) || site->loop->tile != QD_NO_TILE)
		return site->around.count > 0;
	for (size_t i = 0; range->counter && i < site->around.count; i++)
	{
		const QdLoopRange *outer = &site->around.items[i]->range;

		if (outer->counter && (qd_range_mentions(range, outer->counter) ||
							   qd_add_sums(range->high, -1, outer->high).terms.count == 0))
			return true;
	}
	return false;
}

static bool
is_uneven(const QdTree *loop)
{
	QdTrees all = qd_flatten(loop);
	bool is_triangular = false;

	for (size_t i = 1; loop->range.counter && i < all.count; i++)
		is_triangular |= qd_is_counted(all.items[i]) && all.items[i]->tile == QD_NO_TILE &&
						 qd_range_mentions(&all.items[i]->range, loop->range.counter);
	return is_triangular || loop->is_over_tiles || loop->report->is_uneven;
}

/* If such a loop has no iteration, OpenMP leaves the variable undefined, and not as it was. */
static bool
keeps_last_value(const QdLoopReport *report)
{
	return strstr(report->clauses, " lastprivate(") || strstr(report->clauses, " linear(");
}

/* As in adding a double to a float, which no compiler will do in lanes. */
static bool
rounds_to_float(const QdProgram *program, const QdTree *statement)
{
	const char *first = NULL;
	const char *last = NULL;

	for (size_t i = 0; i < statement->effects.accesses.count; i++)
	{
		const QdTokenRange *tokens = &statement->effects.accesses.items[i].tokens;

		if (!tokens->start)
			continue;
		first = first ? QD_MIN(first, tokens->start->at) : tokens->start->at;
		last = last ? QD_MAX(last, tokens->end->at) : tokens->end->at;
	}
	for (size_t i = 0; first && i < program->code.count; qd_tick(++i))
	{
		const QdInstruction *instruction = &program->code.items[i];

		if (instruction->action == QD_DO_CONVERT && instruction->type == QD_FLOAT &&
			instruction->number == QD_DOUBLE && instruction->place.at >= first &&
			instruction->place.at <= last)
			return true;
	}
	return false;
}

/*
 * Compilers do not regroup a floating sum on their own. clang warns if it cannot do as it is told,
 * as version 14 does for any "parallel for simd", so only the plainest loops are asked.
 */
static bool
suits_lanes(const QdRewriter *rewriter, const QdTree *loop)
{
	if (!qd_can_share(rewriter, loop) || !qd_is_plain_sweep(loop) ||
		!qd_regroups_floats(loop->report))
		return false;
	for (size_t i = 0; i < loop->report->variables.count; i++)
	{
		const QdLoopVariable *variable = &loop->report->variables.items[i];

		if (variable->reach != QD_BY_NAME || variable->is_array ||
			(variable->role == QD_ROLE_COUNTER && strcmp(variable->name, loop->range.counter) != 0))
			return false;
	}
	for (size_t i = 0; i < loop->children.count; i++)
		if (rounds_to_float(rewriter->check.program, loop->children.items[i]))
			return false;
	return !keeps_last_value(loop->report);
}

/* Returns why not, or NULL if the loop has got its pragma. */
static const char *
share_out(QdRewriter *rewriter, const QdSite *site)
{
	QdTree *loop = site->loop;
	const char *threshold = qd_threshold(loop);
	const char *stack = stack_condition(site);
	bool is_fine = loop->report->depth > 1 && qd_degree(loop) < 2 && !loop->is_over_tiles &&
				   qd_cost(rewriter, loop) < HEAVY_ITERATION * loop->range.trips;

	if ((threshold && strcmp(threshold, "0") == 0) || (is_fine && grows_with_outer(site)) ||
		(loop->range.has_fixed_trips && loop->range.trips < 2))
		return "it has too little work to pay for threads";
	if ((stack || qd_is_unrolled(loop)) && qd_has_coarse_loop(rewriter, loop))
		return "a loop in it suits threads better";

	const char *needs = stack;

	if (keeps_last_value(loop->report) && !loop->range.has_fixed_trips)
	{
		if (!qd_is_counted(loop))
			return "it leaves a last value, and may have no iteration";
		needs = qd_join(stack, " && ", qd_has_iterations(&loop->range));
	}

	const char *clauses = loop->report->clauses;
	const char *condition = qd_join(loop->condition, " && ", threshold);

	/* Turn by turn, and not as threads come free, so that a sum is the same in every run. */
	const char *schedule = !is_uneven(loop)                             ? ""
						   : loop->is_over_tiles || qd_degree(loop) > 2 ? " schedule(static, 1)"
																		: " schedule(static, 8)";

	if (needs || (is_fine && condition))
	{
		QdTrees all = qd_flatten(loop);

		for (size_t i = 0; i < all.count; i++)
			if (all.items[i]->effects.is_unique)
				return "it would have to be written twice, and has a label or a static variable";
		loop->guard = qd_join(condition, " && ", needs);
		loop->pragma_otherwise = suits_lanes(rewriter, loop) ? qd_format("simd%s", clauses) : NULL;
		condition = NULL;
	}
	loop->pragma = qd_format("parallel for%s%s%s", clauses, schedule,
							 condition ? qd_format(" if(%s)", condition) : "");
	condition = loop->guard ? loop->guard : condition;
	qd_note_change(rewriter, loop,
				   qd_format("shared out among threads%s%s%s",
							 loop->report->verdict == QD_LOOP_REDUCTION ? " as a reduction" : "",
							 condition && !loop->is_over_tiles ? " if " : "",
							 condition && !loop->is_over_tiles ? condition : ""));
	return NULL;
}

static int
compare_depths(uint32_t a, uint32_t b, const void *context)
{
	const QdSite *sites = context;

	return QD_COMPARE(sites[a].loop->report->depth, sites[b].loop->report->depth);
}

/* "shared" marks the source's loops that threads share, for the loops in functions they call. */
static bool
runs_in_threads(const QdRewriter *rewriter, const QdSite *site, const bool *shared)
{
	for (size_t i = 0; i < site->around.count; i++)
		if (site->around.items[i]->pragma)
			return true;

	const QdLoopReport *own = qd_source_report(rewriter, site->loop->origin);

	for (const QdLoopReport *report = own; report && report->parent >= 0;)
	{
		bool is_shared = shared[report->parent];

		report = &rewriter->reports.items[report->parent];
		if (is_shared && strcmp(report->function, own->function) != 0)
			return true;
	}
	return false;
}

void
qd_place_pragmas(QdRewriter *rewriter)
{
	QdSites sites = qd_sites(rewriter);
	QD_VECTOR(uint32_t) order = {0};
	bool *shared = QD_ZEROED(bool, rewriter->reports.count);

	for (uint32_t i = 0; i < sites.count; i++, qd_poll())
	{
		const QdTree *loop = sites.items[i].loop;
		const QdLoopReport *report = qd_source_report(rewriter, loop->origin);

		if (qd_can_share(rewriter, loop))
			qd_push(&order, i);
		else if (loop->has_openmp && report)
			shared[report - rewriter->reports.items] = true;
	}
	qd_sort(order.items, order.count, compare_depths, sites.items);
	for (size_t i = 0; i < order.count; i++, qd_poll())
	{
		const QdSite *site = &sites.items[order.items[i]];
		QdTree *loop = site->loop;
		const QdLoopReport *report = qd_source_report(rewriter, loop->origin);
		const char *reason = runs_in_threads(rewriter, site, shared)
								 ? "it is inside a loop that threads share"
								 : share_out(rewriter, site);

		if (!reason && report)
			shared[report - rewriter->reports.items] = true;
		if (reason && suits_lanes(rewriter, loop))
		{
			loop->pragma = qd_format("simd%s", loop->report->clauses);
			qd_note_change(rewriter, loop, "summed in vector lanes");
		}
		else if (reason)
			qd_note_left(rewriter, loop, reason);
		rewriter->regroups |= loop->pragma && qd_regroups_floats(loop->report);
	}
}
