/*
 * Only the run knows which parameters a program needs, and it names them one at a time. So a trial
 * builds, adds a value for the one that was missed, and builds again. For "double a[10]" read up
 * to n in steps of incX:
 *
 *     {}                  misses n
 *     {n: 16}             misses incX
 *     {n: 16, incX: 1}    index out of range: the trial fails, and the next scheme has size 8
 *     {n: 8, incX: 1}     does some work, and is the answer
 *
 * If no scheme gets past the program's own checks, single values are adjusted, for as long as that
 * takes the run further. For "if (off->size != diag->size - 1) return -1;":
 *
 *     {off.size: 16, diag.size: 16}    does nothing
 *     {off.size: 16, diag.size: 15}    does nothing
 *     {off.size: 16, diag.size: 17}    misses diag.stride, and so has come further
 *
 * Trials run under low limits and not against a clock, so the choice is the same on every machine.
 */
#include "core/program/sizes/search.h"

#define TRIAL_OPERATIONS 1000000
#define TRIAL_PATHS 5000
#define TRIAL_STEPS 30000000
#define MAX_CHOSEN 100
#define MAX_ADJUSTMENTS 4

/* A check is most likely about the values that were read last. */
#define MAX_SUSPECTS 8

/* A change to the value that a scheme chooses. */
typedef struct Adjustment
{
	const char *path;
	int64_t value;
	bool is_added; /* or else it takes the place of the scheme's */
} Adjustment;

static const Adjustment changes[] = {{.value = -1, .is_added = true},
									 {.value = 1, .is_added = true},
									 {.value = -1},
									 {.value = 0},
									 {.value = 1}};

typedef struct Search
{
	const QdBuildRequest *request;
	const QdProgram *program;

	/* The params of every build so far, as JSON, and what each missed: none is made twice. */
	QdStringSet tried;
	QdMissingParams missed;

	QD_VECTOR(Adjustment) adjustments;
} Search;

typedef struct BuildCall
{
	const QdBuildRequest *request;
	QdLimits limits;
	QdAttempt *attempt;
} BuildCall;

QdLimits
qd_trial_limits(QdLimits limits)
{
	return (QdLimits){.operations = QD_MIN(limits.operations, TRIAL_OPERATIONS),
					  .paths = QD_MIN(limits.paths, TRIAL_PATHS),
					  .steps = QD_MIN(limits.steps, TRIAL_STEPS)};
}

uint32_t
qd_work_of_attempt(const QdAttempt *attempt)
{
	return attempt->explanation.graph.node_count - attempt->explanation.graph.leaf_count;
}

static bool
hit_limit(const QdAttempt *attempt)
{
	return attempt->outcome.failed && attempt->outcome.error.kind == QD_LIMIT_EXCEEDED;
}

/* Whether the search ends with it: it computes something, or needs what only the user can give. */
static bool
is_answer(const QdAttempt *attempt)
{
	return qd_work_of_attempt(attempt) > 0 || attempt->missing.kind != QD_NOTHING_MISSING;
}

/* The part of a build that runs inside a try. */
static void
run_build(void *context)
{
	const BuildCall *call = context;
	QdAttempt *attempt = call->attempt;
	QdBuildOptions options = {.params = attempt->params,
							  .branching = call->request->branching,
							  .limits = call->limits,
							  .takes_all_writes = call->request->takes_all_writes,
							  .notices = &attempt->notices,
							  .missing = &attempt->missing};

	if (call->request->explains)
		attempt->explanation = qd_explain(call->request->source, attempt->program, options);
	else
		attempt->explanation.graph = qd_build(attempt->program, &options);
}

QdAttempt
qd_attempt_build(const QdBuildRequest *request, const QdProgram *program, QdParam params,
				 QdLimits limits)
{
	QdAttempt attempt = {.program = program, .params = params};

	if (request->announce)
		request->announce(request, &params);
	attempt.outcome =
		qd_try(run_build, &(BuildCall){.request = request, .limits = limits, .attempt = &attempt});
	return attempt;
}

/* Frees an attempt that may not have been made. */
static void
discard(QdAttempt *attempt)
{
	if (attempt->outcome.pool)
		qd_free_pool(attempt->outcome.pool);
	*attempt = (QdAttempt){0};
}

/* Tells whether these params are new to the search, and sets their number in it. */
static bool
is_untried(Search *search, const QdParam *params, uint32_t *number)
{
	QdBuffer json = {0};

	qd_append_param_json(&json, params);
	*number = qd_intern_string(&search->tried, json.items, json.count);
	qd_free(json.items);
	if (*number < search->missed.count)
		return false;
	qd_push(&search->missed, (QdMissingParam){0});
	return true;
}

/* Notes what the attempt with that number missed, and frees it. */
static void
note_missing(Search *search, uint32_t number, QdAttempt *attempt)
{
	QdMissingParam *missed = &search->missed.items[number];

	*missed = attempt->missing;
	missed->path = qd_copy_string(missed->path, strlen(missed->path));
	discard(attempt);
}

static QdParam
adjusted(const Search *search, QdParam params)
{
	for (size_t i = 0; i < search->adjustments.count; i++)
	{
		const Adjustment *adjustment = &search->adjustments.items[i];
		const QdParam *old = qd_param_at(&params, adjustment->path);

		if (!old)
			continue;

		QdParam new = {.kind = QD_PARAM_INTEGER,
					   .integer = adjustment->value + (adjustment->is_added ? old->integer : 0)};

		params = qd_param_with(params, adjustment->path, new);
	}
	return params;
}

/* Builds with the scheme's values. The attempt has no pool if an earlier trial came to the same. */
static QdAttempt
run_trial(Search *search, QdSizeScheme scheme, QdLimits limits)
{
	QdMissingParams missing = {0};
	QdAttempt attempt = {0};

	for (;;)
	{
		QdParam params =
			adjusted(search, qd_choose_params(search->request->params, &missing, scheme));
		uint32_t number;

		if (is_untried(search, &params, &number))
		{
			attempt = qd_attempt_build(search->request, search->program, params, limits);
			if (!qd_can_choose(&attempt.missing) || qd_param_at(&params, attempt.missing.path) ||
				missing.count == MAX_CHOSEN)
				break;
			note_missing(search, number, &attempt);
		}
		if (search->missed.items[number].kind == QD_NOTHING_MISSING || missing.count == MAX_CHOSEN)
			return attempt;
		qd_push(&missing, search->missed.items[number]);
	}
	for (size_t i = 0; i < missing.count; i++)
		if (qd_param_at(&attempt.params, missing.items[i].path))
			qd_push(&attempt.chosen, missing.items[i]);
	return attempt;
}

/* Adjusts one more value so that the run comes further. The attempt has no pool if none does. */
static QdAttempt
come_further(Search *search, QdSizeScheme scheme, const QdAttempt *stuck)
{
	size_t count = stuck->chosen.count;

	for (size_t i = 1; i <= QD_MIN(count, MAX_SUSPECTS); i++)
	{
		const char *path = stuck->chosen.items[count - i].path;

		if (qd_param_at(&stuck->params, path)->kind != QD_PARAM_INTEGER)
			continue;
		for (size_t j = 0; j < QD_LENGTH(changes); j++)
		{
			/* A size of 0 would get round any error, so only an early return gets -1, 0 or 1. */
			if (stuck->outcome.failed && !changes[j].is_added)
				continue;
			qd_push(&search->adjustments, changes[j]);
			qd_top(&search->adjustments)->path = path;

			QdAttempt attempt = run_trial(search, scheme, qd_trial_limits(search->request->limits));

			if (is_answer(&attempt) || attempt.chosen.count > count)
				return attempt;
			discard(&attempt);
			search->adjustments.count--;
		}
	}
	return (QdAttempt){0};
}

/* The furthest that a few adjustments take the scheme's trial. It has no pool if they do nothing.
 */
static QdAttempt
try_adjustments(Search *search, QdSizeScheme scheme, const QdAttempt *trial)
{
	QdAttempt furthest = come_further(search, scheme, trial);

	while (furthest.outcome.pool && !is_answer(&furthest) &&
		   search->adjustments.count < MAX_ADJUSTMENTS)
	{
		QdAttempt attempt = come_further(search, scheme, &furthest);

		if (!attempt.outcome.pool)
			break;
		discard(&furthest);
		furthest = attempt;
	}
	return furthest;
}

/* As in "m=16 n=16", without what the user gave. */
static const char *
format_chosen(const QdAttempt *attempt)
{
	QdParam chosen = {0};

	for (size_t i = 0; i < attempt->chosen.count; i++)
		chosen = qd_param_with(chosen, attempt->chosen.items[i].path,
							   *qd_param_at(&attempt->params, attempt->chosen.items[i].path));
	return qd_format_assignments(&chosen);
}

/* An error that a later choice got round may be a fault of the program, so the user hears of it. */
static QdAttempt
in_place_of(QdAttempt answer, QdAttempt *first)
{
	if (first->outcome.failed && !answer.outcome.failed)
		qd_push(
			&answer.notices,
			(QdNotice){.message = qd_format("%s was tried first, and failed: %s",
											format_chosen(first), first->outcome.error.message)});
	discard(first);
	return answer;
}

/*
 * Takes the first trial that does any work. Failing that, the smallest that hit a trial's limits
 * runs under the user's; or else the first new trial stands, with its error or its lack of work.
 */
static QdAttempt
try_schemes(Search *search, const QdSizeSchemes *schemes)
{
	const QdBuildRequest *request = search->request;
	const QdSizeScheme *too_large = NULL;
	QdAttempt first = {0};

	for (const QdSizeScheme *scheme = schemes->items; scheme <= qd_top(schemes); scheme++)
	{
		if (too_large && scheme->size >= too_large->size)
			continue;

		QdAttempt attempt = run_trial(search, *scheme, qd_trial_limits(request->limits));

		if (is_answer(&attempt))
			return in_place_of(attempt, &first);
		if (hit_limit(&attempt))
			too_large = scheme;
		if (hit_limit(&attempt) || first.outcome.pool)
			discard(&attempt);
		else
			first = attempt;
	}
	if (!too_large)
		return first;
	discard(&first);
	search->tried = (QdStringSet){0};
	search->missed.count = 0;
	return run_trial(search, *too_large, request->limits);
}

/* The schemes as they are, and then adjusted. With no answer, the furthest error says the most. */
static QdAttempt
choose_and_build(Search *search)
{
	QdSizeSchemes schemes = qd_size_schemes(&search->request->params);
	QdAttempt first = try_schemes(search, &schemes);

	if (is_answer(&first) || hit_limit(&first))
		return first;

	QdAttempt furthest = try_adjustments(search, schemes.items[0], &first);

	if (furthest.outcome.pool && !is_answer(&furthest))
	{
		QdAttempt resized = try_schemes(search, &schemes);

		if (is_answer(&resized))
			furthest = in_place_of(resized, &furthest);
		else
			discard(&resized);
	}
	if (is_answer(&furthest) || furthest.outcome.failed)
		return in_place_of(furthest, &first);
	discard(&furthest);
	return first;
}

QdAttempt
qd_search_sizes(const QdBuildRequest *request)
{
	Search search = {.request = request,
					 .program = qd_compile_shrunk(request->source, request->entry, &request->params,
												  &request->shrinking)};
	QdAttempt attempt = qd_attempt_build(request, search.program, request->params, request->limits);
	uint32_t number;

	if (qd_can_choose(&attempt.missing) && !qd_param_at(&request->params, attempt.missing.path))
	{
		is_untried(&search, &request->params, &number);
		note_missing(&search, number, &attempt);
		attempt = choose_and_build(&search);
	}
	return attempt;
}
