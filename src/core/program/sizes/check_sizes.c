/*
 * Each candidate is built, and is a check size if that succeeds. For a function of n and m that has
 * "i % 100" somewhere, the candidates are
 *
 *     9 11,  7 5,  3 3,  8 8           ordinary: in both orders, and around a tile
 *     0 7,  1 7,  2 7,  -1 7,  5 0 ... edges, one parameter at a time
 *     19 7,  5 19,  103 3,  3 103      large, likewise
 *
 * A size at which the program itself fails, as by an index out of range, is none that it can have.
 * One that runs into a limit or into unsupported code is, and so the constants beyond it are
 * reported.
 */
#include "core/program/sizes/check_sizes.h"

#include "core/program/c/unit.h"
#include "core/program/sizes/constants.h"

#define SIZE_OPERATIONS 400000
#define SIZE_STEPS 12000000
#define TOTAL_OPERATIONS 2000000
#define MAX_BUILDS 600
#define MAX_VARIABLES 24
#define MAX_LATE_PARAMS 8

/* A rewrite has more steps, for its tiles, and makes operations that a merge would have shared. */
#define ROOM_FOR_REWRITES 8

/* More than twice any other size in its run. */
#define LOPSIDED 19

/* Past a constant, a loop such as "for (i = 1; i < n - 1; i++)" still has to get there. */
#define MARGIN 3

/* The most operations near LOPSIDED at which FAR_OUT is tried. */
#define SLOW_GROWTH 300
#define FAR_OUT 1031

#define MAX_SHRUNK_SIZE 67

/* An integer parameter. */
typedef struct Variable
{
	const char *path;
	QdParamUse use;
	bool is_preset; /* the source has a value for it, which holds unless it alone is varied */
	int64_t passed; /* the greatest value that it has had */
} Variable;

/* Sizes go up from the first by the step, or down to it. */
typedef struct Spread
{
	int64_t first;
	int64_t step;
	bool is_falling;
	int64_t repetitions;
} Spread;

/* From UNSUPPORTED on, nothing is learnt about the size. */
typedef enum Outcome
{
	BUILT,
	IDLE, /* it does no work, perhaps because a check turned it back */
	UNLAWFUL,
	UNSUPPORTED, /* it may be lawful, but leads to code that cannot be run here */
	TOO_LARGE
} Outcome;

typedef struct Planner
{
	QdBuildRequest request; /* with the limits of one size, and the params that stay */
	const QdParam *given;
	const QdProgram *original;
	QdCheckSizes check;

	QdParam found; /* params that work, from the search */
	bool does_work;
	QD_VECTOR(Variable) variables;
	QdThresholds thresholds;

	QdStringSet tried;
	QD_VECTOR(Outcome) outcomes;
	uint64_t work;
} Planner;

static QdParam
with_integer(QdParam params, const char *path, int64_t value)
{
	const QdParam *old = qd_param_at(&params, path);
	QdParam new = {.kind = QD_PARAM_INTEGER, .integer = value};

	/* As in "int extents[3]". */
	if (old && old->kind == QD_PARAM_ARRAY)
	{
		new = (QdParam){
			.kind = QD_PARAM_ARRAY, .count = old->count, .items = QD_NEW(QdParam, old->count)};
		for (uint32_t i = 0; i < old->count; i++)
			new.items[i] = (QdParam){.kind = QD_PARAM_INTEGER, .integer = value + i % 3};
	}
	return qd_param_with(params, path, new);
}

static int64_t
value_of(const QdParam *params, const Variable *variable)
{
	const QdParam *param = qd_param_at(params, variable->path);
	int64_t value = 0;

	if (param)
		qd_param_integer(param->kind == QD_PARAM_ARRAY ? param->items : param, &value);
	return value;
}

static bool
follows_sizes(const Variable *variable)
{
	return variable->use == QD_USE_ROW_LENGTH;
}

/* Gives leading dimensions room for the sizes, and a little more. */
static QdParam
with_room(const Planner *planner, QdParam params)
{
	int64_t greatest = 1;

	for (size_t i = 0; i < planner->variables.count; i++)
		if (planner->variables.items[i].use == QD_USE_SIZE)
			greatest = QD_MAX(greatest, value_of(&params, &planner->variables.items[i]));
	greatest = QD_MIN(greatest, QD_BEYOND_SIZES);
	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const Variable *variable = &planner->variables.items[i];

		if (follows_sizes(variable) && !variable->is_preset)
			params = with_integer(params, variable->path, greatest + 1);
	}
	return params;
}

/* A build in which a parameter that only these params lead to is chosen too. */
static QdAttempt
build_with_late_params(const Planner *planner, QdParam params)
{
	for (int i = 0;; i++)
	{
		QdAttempt attempt = qd_attempt_build(&planner->request, planner->check.program, params,
											 planner->request.limits);
		QdMissingParam missing = attempt.missing;

		if (!qd_can_choose(&missing) || i == MAX_LATE_PARAMS)
			return attempt;
		params = qd_choose_params(params, &(QdMissingParams){.items = &missing, .count = 1},
								  (QdSizeScheme){.size = QD_CHECK_TILE + 1});
		qd_free_pool(attempt.outcome.pool);
	}
}

static Outcome
outcome_of(const Planner *planner, const QdAttempt *attempt)
{
	QdErrorKind kind = attempt->outcome.error.kind;

	if (!attempt->outcome.failed)
		return planner->does_work && qd_work_of_attempt(attempt) == 0 ? IDLE : BUILT;
	if (kind == QD_LIMIT_EXCEEDED)
		return TOO_LARGE;
	if (kind == QD_UNSUPPORTED || kind == QD_WRONG_TYPE || kind == QD_MALFORMED_TEXT ||
		attempt->missing.kind != QD_NOTHING_MISSING)
		return UNSUPPORTED;
	return UNLAWFUL;
}

static void
keep(Planner *planner, const QdAttempt *attempt, QdCheckKind kind)
{
	uint32_t work = qd_work_of_attempt(attempt);

	qd_push(&planner->check.sizes,
			(QdCheckSize){.params = attempt->params, .kind = kind, .work = work});
	planner->work += work;
}

/* Builds the candidate unless that was done before, and keeps it if it is of use. */
static Outcome
try_size(Planner *planner, QdParam params, QdCheckKind kind)
{
	QdBuffer json = {0};

	qd_append_param_json(&json, &params);

	uint32_t number = qd_intern_string(&planner->tried, json.items, json.count);

	qd_free(json.items);
	if (number < planner->outcomes.count)
		return planner->outcomes.items[number];
	qd_push(&planner->outcomes, TOO_LARGE);
	if (number >= MAX_BUILDS || planner->work > TOTAL_OPERATIONS)
		return TOO_LARGE;

	QdAttempt attempt = build_with_late_params(planner, params);
	Outcome outcome = outcome_of(planner, &attempt);

	if (outcome == BUILT || (outcome == IDLE && kind != QD_CHECK_ORDINARY))
		keep(planner, &attempt, kind);
	for (size_t i = 0; outcome == BUILT && i < planner->variables.count; i++)
	{
		Variable *variable = &planner->variables.items[i];

		variable->passed = QD_MAX(variable->passed, value_of(&attempt.params, variable));
	}
	if (outcome == TOO_LARGE)
		planner->work += SIZE_OPERATIONS / 4;
	if (outcome == BUILT && planner->check.sizes.count == 1)
		planner->check.notices = attempt.notices;
	else
		qd_free_pool(attempt.outcome.pool);
	return planner->outcomes.items[number] = outcome;
}

static bool
is_size(const Variable *variable)
{
	return variable->use == QD_USE_SIZE && !variable->is_preset;
}

/* With a step of 0 the sizes keep the differences that the search found for them. */
static QdParam
spread_out(const Planner *planner, Spread spread)
{
	QdParam params = planner->found;
	int64_t least = INT64_MAX;
	int count = 0;
	int rank = 0;

	for (size_t i = 0; i < planner->variables.count; i++)
		if (is_size(&planner->variables.items[i]))
		{
			least = QD_MIN(least, value_of(&params, &planner->variables.items[i]));
			count++;
		}
	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const Variable *variable = &planner->variables.items[i];
		int64_t offset = spread.step * ((spread.is_falling ? count - 1 - rank : rank) % 4);

		if (variable->use == QD_USE_REPETITIONS && !variable->is_preset)
			params = with_integer(params, variable->path, spread.repetitions);
		if (!is_size(variable))
			continue;
		if (spread.step == 0)
			offset = QD_MIN(value_of(&params, variable) - least, QD_BEYOND_SIZES);
		params = with_integer(params, variable->path, spread.first + offset);
		rank++;
	}
	return with_room(planner, params);
}

/* The first of the spreads that builds; or else what the search found. */
static QdParam
first_that_builds(Planner *planner, const Spread *spreads, size_t count)
{
	for (size_t i = 0; i < count; i++)
	{
		QdParam params = spread_out(planner, spreads[i]);

		if (try_size(planner, params, QD_CHECK_ORDINARY) == BUILT)
			return params;
	}
	try_size(planner, planner->found, QD_CHECK_ORDINARY);
	return planner->found;
}

static const Spread typical[] = {{.first = 9, .step = 2, .repetitions = 5},
								 {.first = 9, .step = 2, .is_falling = true, .repetitions = 5},
								 {.first = 9, .repetitions = 5},
								 {.first = 5, .step = 2, .repetitions = 3},
								 {.first = 8, .repetitions = 3}};

static const Spread modest[] = {{.first = 5, .step = 2, .repetitions = 3},
								{.first = 5, .step = 2, .is_falling = true, .repetitions = 3},
								{.first = 5, .repetitions = 3},
								{.first = 3, .step = 1, .repetitions = 2},
								{.first = 4, .repetitions = 2}};

static const Spread tiny[] = {
	{.first = 3, .repetitions = 2}, {.first = 5, .repetitions = 2}, {.first = 4, .repetitions = 2}};

static const Spread others[] = {{.first = 5, .step = 2, .is_falling = true, .repetitions = 3},
								{.first = 2 * (int64_t) QD_CHECK_TILE, .repetitions = 2},
								{.first = 2, .repetitions = 2},
								{.first = 1, .repetitions = 1}};

static Outcome
try_value(Planner *planner, QdParam base, const Variable *variable, int64_t value, QdCheckKind kind)
{
	return try_size(planner, with_room(planner, with_integer(base, variable->path, value)), kind);
}

static void
try_edges(Planner *planner, QdParam base, const Variable *variable)
{
	for (int64_t value = 0; value <= 2; value++)
		try_value(planner, base, variable, value, QD_CHECK_EDGE);

	/* As a size it would do nothing, and so not be kept. */
	if (variable->use != QD_USE_CHOICE)
		try_value(planner, base, variable, -1, QD_CHECK_ORDINARY);
}

static bool
is_turned_back(Outcome outcome)
{
	return outcome == IDLE || outcome == UNLAWFUL;
}

/* Alone if it can be; or else with one other size that it may not exceed, or with all of them. */
static Outcome
try_large(Planner *planner, QdParam base, const Variable *variable, int64_t value)
{
	Outcome outcome = try_value(planner, base, variable, value, QD_CHECK_LARGE);
	QdParam all = base;

	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const Variable *other = &planner->variables.items[i];

		if (!is_turned_back(outcome))
			return outcome;
		if (other == variable || !is_size(other))
			continue;
		all = with_integer(all, other->path, value);
		outcome = try_value(planner, with_integer(base, other->path, value + MARGIN), variable,
							value, QD_CHECK_LARGE);
	}
	if (!is_turned_back(outcome))
		return outcome;
	return try_value(planner, all, variable, value, QD_CHECK_LARGE);
}

/* Returns false if a value past the threshold may be lawful, and could not be built. */
static bool
go_past(Planner *planner, QdParam base, const Variable *variable, int64_t threshold)
{
	Outcome outcome = UNLAWFUL;

	/* The program's own bound on the variable may lie within the margin. */
	for (int64_t value = threshold + MARGIN; value > threshold && is_turned_back(outcome); value--)
		outcome = try_large(planner, base, variable, value);

	/* An index may be out of range only because its array was shrunk. */
	return outcome == BUILT || outcome == IDLE ||
		   (outcome == UNLAWFUL && planner->check.shrinking.count == 0);
}

/* Takes the variable to and past each threshold in turn, until the budget stops it. */
static void
pass_thresholds(Planner *planner, QdParam base, Variable *variable)
{
	for (size_t i = 0; i < planner->thresholds.count; i++)
	{
		const QdThreshold *threshold = &planner->thresholds.items[i];
		int op = threshold->instruction->op;

		qd_poll();
		if (threshold->is_compared && threshold->value > 2 &&
			try_value(planner, base, variable, threshold->value, QD_CHECK_LARGE) >= UNSUPPORTED &&
			(op == QD_EQUAL || op == QD_NOT_EQUAL))
		{
			variable->passed = QD_MIN(variable->passed, threshold->value + MARGIN - 1);
			return;
		}
		if (variable->use == QD_USE_CHOICE || threshold->value + MARGIN <= variable->passed)
			continue;
		if (!go_past(planner, base, variable, threshold->value))
			return;
		variable->passed = QD_MAX(variable->passed, threshold->value + MARGIN);
	}
}

/* The greatest value that every size and counter has been taken to, or that it cannot have. */
static int64_t
least_passed(const Planner *planner)
{
	const QdShrinking *shrinking = &planner->check.shrinking;
	int64_t least = shrinking->count > 0 ? shrinking->items[0].taken : INT64_MAX;

	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const Variable *variable = &planner->variables.items[i];

		if (variable->use != QD_USE_CHOICE && !follows_sizes(variable))
			least = QD_MIN(least, variable->passed);
	}
	return least;
}

static void
list_unpassed(Planner *planner)
{
	int64_t passed = least_passed(planner);

	for (size_t i = 0; i < planner->thresholds.count; i++)
	{
		const QdThreshold *threshold = &planner->thresholds.items[i];
		const QdInstruction *instruction = threshold->instruction;

		/* Any loop of two iterations is past a step of 1 or 2. */
		if (threshold->value > 2 && threshold->value + MARGIN > passed)
			qd_push(
				&planner->check.unpassed,
				(QdUnpassedConstant){
					.value = threshold->value,
					.place = instruction->place,
					.function = planner->check.program->functions.items[instruction->function].name,
					.is_in_loop = threshold->is_in_loop});
	}
}

/* A path within a member of an object, or the key itself at the top. */
static const char *
path_of(const char *prefix, const QdParam *member)
{
	return prefix ? qd_format("%s.%s", prefix, member->key) : member->key;
}

/* The params with each of the object's integers in its place. */
static QdParam
with_integers_of(QdParam params, const QdParam *object, const char *prefix)
{
	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		if (member->kind == QD_PARAM_OBJECT)
			params = with_integers_of(params, member, path_of(prefix, member));
		else if (member->kind != QD_PARAM_ARRAY)
			params = qd_param_with(params, path_of(prefix, member), *member);
	}
	return params;
}

static void
try_given(Planner *planner, QdParam base)
{
	QdParam sized = with_room(planner, with_integers_of(base, planner->given, NULL));
	QdParam params = with_integers_of(sized, planner->given, NULL);
	Outcome outcome = try_size(planner, params, QD_CHECK_GIVEN);

	if (outcome == TOO_LARGE || (outcome == UNLAWFUL && planner->check.shrinking.count > 0))
		qd_push(&planner->check.notices,
				(QdNotice){.message = qd_format("%s is too large to check, so other sizes stand in",
												qd_format_assignments(planner->given))});
	else if (outcome == UNLAWFUL || outcome == UNSUPPORTED)
	{
		QdAttempt attempt = build_with_late_params(planner, params);

		qd_raise(&attempt.outcome.error);
	}
}

/* Whether the last name of the path stands next to a * somewhere, perhaps in brackets. */
static bool
is_a_factor(const QdProgram *program, const char *path)
{
	const char *name = strrchr(path, '.') ? strrchr(path, '.') + 1 : path;

	for (size_t i = 1; program->unit && i + 1 < program->unit->tokens.count; qd_tick(++i))
	{
		const QdCToken *before = &program->unit->tokens.items[i - 1];
		const QdCToken *after = before + 2;

		if (!qd_c_is(before + 1, name))
			continue;
		while (before > program->unit->tokens.items + 1 && qd_c_is_among(before, " ( . -> "))
			before -= qd_c_is(before, "(") ? 1 : 2;
		while (qd_c_is(after, ")"))
			after++;
		if (qd_c_is(before, "*") || qd_c_is(after, "*"))
			return true;
	}
	return !program->unit;
}

static void
add_variable(Planner *planner, Variable variable)
{
	/* A name alone is no promise: a ring's capacity may be small, and a pitch a sound's. */
	if (variable.use == QD_USE_CAPACITY ||
		(variable.use == QD_USE_ROW_LENGTH && !is_a_factor(planner->check.program, variable.path)))
		variable.use = QD_USE_SIZE;
	if (planner->variables.count == MAX_VARIABLES)
		qd_fail(
			QD_LIMIT_EXCEEDED,
			qd_format("sizes cannot be checked for more than %d integer parameters", MAX_VARIABLES),
			.hint = "Mark those that are data with #pragma qdet data(name).");
	qd_push(&planner->variables, variable);
}

static void
list_variables(Planner *planner, const QdParam *object, const char *prefix,
			   const QdMissingParams *chosen)
{
	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		QdMissingParam param = {.path = path_of(prefix, member)};
		int64_t value;

		for (size_t i = 0; i < chosen->count; i++)
			if (strcmp(chosen->items[i].path, param.path) == 0)
				param = chosen->items[i];
		if (member->kind == QD_PARAM_OBJECT)
			list_variables(planner, member, param.path, chosen);
		else if (param.count > 0 || qd_param_integer(member, &value))
			add_variable(planner, (Variable){.path = param.path,
											 .use = qd_use_of_param(&param, &planner->found)});
	}
}

/* Those at file scope that other code may set, and arguments that the first run did not read. */
static void
list_preset_variables(Planner *planner)
{
	const QdProgram *program = planner->check.program;

	for (size_t i = 0; i < program->parameters.count; i++)
	{
		const QdParameter *parameter = &program->parameters.items[i];

		if (!parameter->type || !qd_is_integer_type(parameter->type) || parameter->is_unused ||
			qd_param_member(&planner->found, parameter->name) ||
			planner->variables.count == MAX_VARIABLES)
			continue;

		QdMissingParam param = {.path = parameter->name,
								.type = parameter->type->scalar,
								.is_enum = parameter->type->is_enum};

		add_variable(planner, (Variable){.path = param.path,
										 .use = qd_use_of_param(&param, &planner->found),
										 .is_preset = true});
	}
}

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
fixed_thresholds(const Planner *planner)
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
begin(Planner *planner)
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
	list_variables(planner, &planner->found, NULL, &attempt.chosen);
	list_preset_variables(planner);
	first_that_builds(planner, typical, QD_LENGTH(typical));
	return attempt;
}

/* Whether fixed sizes leave no room for ordinary ones. */
static bool
is_cramped(Planner *planner, const QdAttempt *attempt)
{
	if (attempt->outcome.failed)
		return attempt->outcome.error.kind == QD_LIMIT_EXCEEDED;
	return try_size(planner, spread_out(planner, typical[0]), QD_CHECK_ORDINARY) == TOO_LARGE;
}

/* Starts afresh with shrunk sizes from the least on, and replaces the planner if that works. */
static bool
begin_shrunk(Planner *planner, const Planner *blank, int64_t least)
{
	Planner shrunk = *blank;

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
shrink(Planner *planner, const Planner *blank)
{
	int64_t least = QD_LEAST_SHRUNK_SIZE;

	if (!begin_shrunk(planner, blank, least))
		return begin_shrunk(planner, blank, QD_CHECK_TILE + 1);
	for (size_t i = 0; i < planner->thresholds.count; i++)
		if (planner->thresholds.items[i].value + MARGIN <= MAX_SHRUNK_SIZE)
			least = QD_MAX(least, (planner->thresholds.items[i].value + MARGIN) | 1);
	if (least > QD_LEAST_SHRUNK_SIZE)
		begin_shrunk(planner, blank, least);
	return true;
}

/* Two switches may be harmless alone, and not together. */
static void
try_pairs(Planner *planner, QdParam base)
{
	const Variable *end = planner->variables.items + planner->variables.count;

	for (const Variable *a = planner->variables.items; a < end; a++)
		for (const Variable *b = a + 1; a->use == QD_USE_CHOICE && b < end; b++)
			for (int values = 0; b->use == QD_USE_CHOICE && values < 4; values++)
				try_value(planner, with_integer(base, a->path, values / 2), b, values % 2,
						  QD_CHECK_EDGE);
}

/* Constants can add up, as in "i + 10 * k + 12". Where work grows slowly, one size is far out. */
static void
try_far(Planner *planner, QdParam base, const Variable *variable)
{
	size_t count = planner->check.sizes.count;

	if (try_large(planner, base, variable, LOPSIDED + 2) == BUILT &&
		planner->check.sizes.count > count && qd_top(&planner->check.sizes)->work <= SLOW_GROWTH)
		try_large(planner, base, variable, FAR_OUT);
}

static void
try_all(Planner *planner)
{
	QdParam base = first_that_builds(planner, modest, QD_LENGTH(modest));
	QdParam small_base = first_that_builds(planner, tiny, QD_LENGTH(tiny));
	Variable *variables = planner->variables.items;

	for (size_t i = 0; i < QD_LENGTH(others); i++)
		try_size(planner, spread_out(planner, others[i]), QD_CHECK_ORDINARY);

	/* A deep nest would spend the budget before every parameter has had its turn. */
	if (planner->work > TOTAL_OPERATIONS / 4)
		base = small_base;
	for (size_t i = 0; i < planner->variables.count; i++)
		if (!follows_sizes(&variables[i]))
			try_edges(planner, base, &variables[i]);
	for (size_t i = 0; i < planner->variables.count; i++)
		if (!follows_sizes(&variables[i]) && variables[i].use != QD_USE_CHOICE)
			try_large(planner, base, &variables[i], LOPSIDED);
	if (planner->given->count > 0)
		try_given(planner, base);
	for (size_t i = 0; i < planner->variables.count; i++)
		if (!follows_sizes(&variables[i]))
			pass_thresholds(planner, small_base, &variables[i]);
	try_pairs(planner, base);
	for (size_t i = 0; planner->thresholds.count > 1 && i < planner->variables.count; i++)
		if (is_size(&variables[i]) && qd_top(&planner->thresholds)->value > 2)
			try_far(planner, small_base, &variables[i]);
}

/* What no size has tried. */
static void
notice_assumptions(Planner *planner)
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
	Planner blank = {.request = *request, .given = &request->params};
	QdLimits *limits = &blank.request.limits;

	*limits = qd_trial_limits(*allowed);
	limits->operations = QD_MIN(limits->operations, SIZE_OPERATIONS);
	limits->steps = QD_MIN(limits->steps, SIZE_STEPS);
	blank.request.explains = false;
	blank.request.takes_all_writes = true;
	if (!qd_holds_array(&request->params))
		blank.request.params = without_sizes(&request->params);

	Planner planner = blank;
	QdAttempt attempt = begin(&planner);
	bool is_shrunk = is_cramped(&planner, &attempt) && shrink(&planner, &blank);

	if (attempt.outcome.failed && !is_shrunk)
		fail_for_good(attempt.outcome.error, limits, allowed);
	qd_free_pool(attempt.outcome.pool);
	try_all(&planner);
	if (planner.check.sizes.count == 0)
		qd_fail(QD_LIMIT_EXCEEDED, "no size could be checked within the limits",
				.hint = "Raise the limits, or name a smaller function with entry => 'name'.");
	list_unpassed(&planner);
	notice_assumptions(&planner);
	planner.check.limits =
		(QdLimits){.operations = scaled_limit(limits->operations, allowed->operations),
				   .paths = scaled_limit(limits->paths, allowed->paths),
				   .steps = scaled_limit(limits->steps, allowed->steps)};
	return planner.check;
}
