/* Finds params that work, with fixed sizes shrunk if need be, and has the candidates tried. */
#include "core/program/sizes/check_sizes.h"

#include "core/program/sizes/planner.h"

#define SIZE_STEPS 12000000
#define MAX_SHRUNK_SIZE 67

/* A rewrite has more steps, for its tiles, and makes operations that a merge would have shared. */
#define ROOM_FOR_REWRITES 8

/* The object without its sizes and large numbers, so that the search chooses small ones. */
static QdParam
without_sizes(const QdParam *object)
{
	QdParam rest = {.key = object->key, .items = QD_NEW(QdParam, object->count)};

	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		QdParamUse use = qd_use_of_param(&(QdMissingParam){.path = member->key}, object);
		int64_t value;

		if (member->kind == QD_PARAM_OBJECT)
			rest.items[rest.count++] = without_sizes(member);
		else if (!qd_param_integer(member, &value) || use == QD_USE_CHOICE ||
				 (use == QD_USE_OFFSET && value <= QD_CHECK_TILE))
			rest.items[rest.count++] = *member;
	}
	return rest;
}

/* The thresholds that are no shrunk sizes, nor computed from them. */
static QdThresholds
fixed_thresholds(const QdPlanner *planner)
{
	QdThresholds written = qd_find_thresholds(planner->original);
	QdThresholds taken = qd_find_thresholds(planner->check.program);
	QdThresholds fixed = {0};
	size_t first = 0;

	for (size_t i = 0; i < taken.count; i++)
	{
		const QdThreshold *threshold = &taken.items[i];
		ptrdiff_t position = threshold->instruction - planner->check.program->code.items;

		/* Both lists rise by value, and then by position. */
		while (first < written.count &&
			   (written.items[first].value < threshold->value ||
				(written.items[first].value == threshold->value &&
				 written.items[first].instruction - planner->original->code.items < position)))
			first++;
		if (first < written.count && written.items[first].value == threshold->value &&
			written.items[first].instruction - planner->original->code.items == position)
			qd_push(&fixed, *threshold);
	}
	return fixed;
}

/* Searches for params that work, and takes the first size. Returns the search's attempt. */
static QdAttempt
begin(QdPlanner *planner)
{
	QdAttempt attempt = qd_search_sizes(&planner->request);

	if (attempt.outcome.failed && attempt.outcome.error.kind != QD_LIMIT_EXCEEDED &&
		planner->given->count > 0)
	{
		planner->request.params = *planner->given;
		attempt = qd_search_sizes(&planner->request);
	}
	planner->check.program = attempt.program;
	planner->check.shrinking = planner->request.shrinking;
	if (!planner->original)
		planner->original = attempt.program;
	if (attempt.outcome.failed)
		return attempt;
	planner->found = attempt.params;
	planner->does_work = qd_work_of_attempt(&attempt) > 0;
	planner->thresholds = fixed_thresholds(planner);
	qd_list_size_variables(planner, &attempt.chosen);
	qd_try_typical_size(planner);
	return attempt;
}

/* Whether fixed sizes leave no room for ordinary ones. */
static bool
is_cramped(QdPlanner *planner, const QdAttempt *attempt)
{
	if (attempt->outcome.failed)
		return attempt->outcome.error.kind == QD_LIMIT_EXCEEDED;
	return qd_typical_is_too_large(planner);
}

/* Starts afresh with shrunk sizes from the least on, and replaces the planner if that works. */
static bool
begin_shrunk(QdPlanner *planner, const QdPlanner *blank, int64_t least)
{
	QdPlanner shrunk = *blank;

	shrunk.original = planner->original;
	shrunk.request.shrinking =
		qd_find_shrinking(planner->original, blank->request.entry, &blank->request.params, least);
	if (shrunk.request.shrinking.count == 0)
		return false;
	shrunk.request.source = qd_copy_source(blank->request.source);

	QdAttempt attempt = begin(&shrunk);

	if (attempt.outcome.failed || shrunk.check.sizes.count == 0)
	{
		qd_free_pool(attempt.outcome.pool);
		return false;
	}
	*planner = shrunk;
	return true;
}

/* Shrunk sizes are made to lie past the code's small constants, where the budget allows. */
static bool
shrink(QdPlanner *planner, const QdPlanner *blank)
{
	int64_t least = QD_LEAST_SHRUNK_SIZE;

	if (!begin_shrunk(planner, blank, least))
		return begin_shrunk(planner, blank, QD_CHECK_TILE + 1);
	for (size_t i = 0; i < planner->thresholds.count; i++)
		if (planner->thresholds.items[i].value + QD_THRESHOLD_MARGIN <= MAX_SHRUNK_SIZE)
			least = QD_MAX(least, (planner->thresholds.items[i].value + QD_THRESHOLD_MARGIN) | 1);
	if (least > QD_LEAST_SHRUNK_SIZE)
		begin_shrunk(planner, blank, least);
	return true;
}

/* What no size has tried. */
static void
notice_assumptions(QdPlanner *planner)
{
	QdNotices *notices = &planner->check.notices;

	for (size_t i = 0; i < planner->variables.count; i++)
		if (planner->variables.items[i].use == QD_USE_ROW_LENGTH)
			qd_push(notices, (QdNotice){.message = qd_format(
											"\"%s\" is taken to be at least the length of a row",
											planner->variables.items[i].path)});
	if (strstr(planner->request.source->text, "_OPENMP") &&
		!strstr(planner->request.source->text, "#define _OPENMP"))
		qd_push(
			notices,
			(QdNotice){.message = "the source tests _OPENMP, and was checked as it is without that",
					   .hint = "Define _OPENMP to check what a compiler with OpenMP would see."});
	if (planner->check.shrinking.count > 0)
		qd_push(notices,
				(QdNotice){.message = qd_format(
							   "the fixed sizes are too large to run, so the checks had %s",
							   qd_describe_shrinking(&planner->check.shrinking))});
}

static int
scaled_limit(int limit, int greatest)
{
	return (int) QD_MIN((int64_t) limit * ROOM_FOR_REWRITES, greatest);
}

/* The usual hint at a limit is to raise it, which is no help if the limit was that of one size. */
static _Noreturn void
fail_for_good(QdError error, const QdLimits *own, const QdLimits *allowed)
{
	const int limits[][2] = {{own->operations, allowed->operations},
							 {own->paths, allowed->paths},
							 {own->steps, allowed->steps}};

	for (size_t i = 0; error.kind == QD_LIMIT_EXCEEDED && i < QD_LENGTH(limits); i++)
		if (limits[i][0] < limits[i][1] && strstr(error.message, qd_format(" %d ", limits[i][0])))
			error.hint = "Checks need sizes at which the function is small. Make its sizes "
						 "arguments, give them smaller values, or bound a loop that ends on data.";
	qd_raise(&error);
}

QdCheckSizes
qd_check_sizes(const QdBuildRequest *request)
{
	const QdLimits *allowed = &request->limits;
	QdPlanner blank = {.request = *request, .given = &request->params};
	QdLimits *limits = &blank.request.limits;

	*limits = qd_trial_limits(*allowed);
	limits->operations = QD_MIN(limits->operations, QD_SIZE_OPERATIONS);
	limits->steps = QD_MIN(limits->steps, SIZE_STEPS);
	blank.request.explains = false;
	blank.request.takes_all_writes = true;
	if (!qd_holds_array(&request->params))
		blank.request.params = without_sizes(&request->params);

	QdPlanner planner = blank;
	QdAttempt attempt = begin(&planner);
	bool is_shrunk = is_cramped(&planner, &attempt) && shrink(&planner, &blank);

	if (attempt.outcome.failed && !is_shrunk)
		fail_for_good(attempt.outcome.error, limits, allowed);
	qd_free_pool(attempt.outcome.pool);
	qd_try_candidates(&planner);
	if (planner.check.sizes.count == 0)
		qd_fail(QD_LIMIT_EXCEEDED, "no size could be checked within the limits",
				.hint = "Raise the limits, or name a smaller function with entry => 'name'.");
	qd_list_unpassed(&planner);
	notice_assumptions(&planner);
	planner.check.limits =
		(QdLimits){.operations = scaled_limit(limits->operations, allowed->operations),
				   .paths = scaled_limit(limits->paths, allowed->paths),
				   .steps = scaled_limit(limits->steps, allowed->steps)};
	return planner.check;
}
