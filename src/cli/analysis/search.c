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
 * Trials run under low limits and not against a clock, so the choice is the same on every machine.
 */
#include "cli/analysis/search.h"

#include "cli/analysis/sizes.h"
#include "cli/support/param_values.h"
#include "cli/support/progress.h"
#include "cli/support/wording.h"

#define TRIAL_OPERATIONS 1000000
#define TRIAL_PATHS 5000
#define TRIAL_STEPS 30000000
#define MAX_CHOSEN 100

typedef struct Search
{
	const QdBuildRequest *request;
	const QdSource *source;
	const QdProgram *program;

	/* The params of every build so far, as JSON, and what each missed: none is made twice. */
	QdStringSet tried;
	QdMissingParams missed;
} Search;

typedef struct BuildCall
{
	const Search *search;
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

/* The part of a build that runs inside a try. */
static void
run_build(void *context)
{
	const BuildCall *call = context;
	const Search *search = call->search;
	QdBuildOptions options = {.params = call->attempt->params,
							  .branching = qd_branching_named(search->request->branches),
							  .limits = call->limits,
							  .notices = &call->attempt->notices,
							  .missing = &call->attempt->missing};

	call->attempt->explanation = qd_explain(search->source, search->program, options);
}

static QdAttempt
build_once(const Search *search, QdParam params, QdLimits limits)
{
	const QdBuildRequest *request = search->request;
	QdAttempt attempt = {.params = params};

	qd_set_activity("building %s %s", request->entry ? request->entry : search->source->file,
					qd_format_assignments(&params));
	attempt.outcome =
		qd_try(run_build, &(BuildCall){.search = search, .limits = limits, .attempt = &attempt});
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

/* Whether the params have a member at this path, such as "A.n". */
static bool
has_path(const QdParam *params, const char *path)
{
	for (size_t length; params && *path; path += length + (path[length] == '.'))
	{
		length = strcspn(path, ".");
		params = qd_param_member(params, qd_copy_string(path, length));
	}
	return params != NULL;
}

/* Builds with the scheme's values. The attempt has no pool if an earlier trial came to the same. */
static QdAttempt
run_trial(Search *search, QdSizeScheme scheme, QdLimits limits)
{
	QdMissingParams missing = {0};
	QdAttempt attempt = {0};

	for (;;)
	{
		QdParam params = qd_choose_params(search->request->params, &missing, scheme);
		uint32_t number;

		if (is_untried(search, &params, &number))
		{
			attempt = build_once(search, params, limits);
			if (!qd_can_choose(&attempt.missing) || has_path(&params, attempt.missing.path) ||
				missing.count == MAX_CHOSEN)
				break;
			note_missing(search, number, &attempt);
		}
		if (search->missed.items[number].kind == QD_NOTHING_MISSING || missing.count == MAX_CHOSEN)
			return attempt;
		qd_push(&missing, search->missed.items[number]);
	}
	for (size_t i = 0; i < missing.count; i++)
		if (has_path(&attempt.params, missing.items[i].path))
			qd_push(&attempt.chosen, missing.items[i].path);
	return attempt;
}

/* An error that a later choice got round may be a fault of the program, so the user hears of it. */
static void
tell_of_failure(QdAttempt *success, const QdAttempt *failure)
{
	QdNotice notice = {.message = qd_format("%s was tried first, and failed: %s",
											qd_format_assignments(&failure->params),
											failure->outcome.error.message)};

	qd_push(&success->notices, notice);
}

/*
 * Takes the first trial that does any work. Failing that, the smallest that hit a trial's limits
 * runs under the user's; or else the first trial stands, with its error or its lack of work.
 */
static QdAttempt
try_schemes(Search *search)
{
	const QdBuildRequest *request = search->request;
	QdSizeSchemes schemes = qd_size_schemes(&request->params);
	const QdSizeScheme *too_large = NULL;
	QdAttempt first = {0};

	for (const QdSizeScheme *scheme = schemes.items; scheme <= qd_top(&schemes); scheme++)
	{
		if (too_large && scheme->size >= too_large->size)
			continue;

		QdAttempt attempt = run_trial(search, *scheme, qd_trial_limits(request->limits));
		bool needs_user = attempt.missing.kind != QD_NOTHING_MISSING;

		if (qd_work_of_attempt(&attempt) > 0 || needs_user)
		{
			if (first.outcome.failed && !needs_user)
				tell_of_failure(&attempt, &first);
			discard(&first);
			return attempt;
		}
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
	*search = (Search){.request = request, .source = search->source, .program = search->program};
	return run_trial(search, *too_large, request->limits);
}

QdAttempt
qd_search_sizes(const QdBuildRequest *request)
{
	Search search = {.request = request, .source = qd_source_of_input(request->input)};

	qd_set_activity("compiling %s", request->entry ? request->entry : search.source->file);
	search.program = qd_compile(search.source, request->entry, &request->params);

	QdAttempt attempt = build_once(&search, request->params, request->limits);
	uint32_t number;

	if (!qd_can_choose(&attempt.missing) || has_path(&request->params, attempt.missing.path))
		return attempt;
	is_untried(&search, &request->params, &number);
	note_missing(&search, number, &attempt);
	return try_schemes(&search);
}
