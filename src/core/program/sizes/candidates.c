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
#include "core/program/sizes/planner.h"

#define TOTAL_OPERATIONS 2000000
#define MAX_BUILDS 600
#define MAX_LATE_PARAMS 8

/* More than twice any other size in its run. */
#define LOPSIDED 19

/* The most operations near LOPSIDED at which FAR_OUT is tried. */
#define SLOW_GROWTH 300
#define FAR_OUT 1031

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
value_of(const QdParam *params, const QdSizeVariable *variable)
{
	const QdParam *param = qd_param_at(params, variable->path);
	int64_t value = 0;

	if (param)
		qd_param_integer(param->kind == QD_PARAM_ARRAY ? param->items : param, &value);
	return value;
}

static bool
follows_sizes(const QdSizeVariable *variable)
{
	return variable->use == QD_USE_ROW_LENGTH;
}

/* Gives leading dimensions room for the sizes, and a little more. */
static QdParam
with_room(const QdPlanner *planner, QdParam params)
{
	int64_t greatest = 1;

	for (size_t i = 0; i < planner->variables.count; i++)
		if (planner->variables.items[i].use == QD_USE_SIZE)
			greatest = QD_MAX(greatest, value_of(&params, &planner->variables.items[i]));
	greatest = QD_MIN(greatest, QD_BEYOND_SIZES);
	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const QdSizeVariable *variable = &planner->variables.items[i];

		if (follows_sizes(variable) && !variable->is_preset)
			params = with_integer(params, variable->path, greatest + 1);
	}
	return params;
}

/* A build in which a parameter that only these params lead to is chosen too. */
static QdAttempt
build_with_late_params(const QdPlanner *planner, QdParam params)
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
outcome_of(const QdPlanner *planner, const QdAttempt *attempt)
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
keep(QdPlanner *planner, const QdAttempt *attempt, QdCheckKind kind)
{
	uint32_t work = qd_work_of_attempt(attempt);

	qd_push(&planner->check.sizes,
			(QdCheckSize){.params = attempt->params, .kind = kind, .work = work});
	planner->work += work;
}

/* Builds the candidate unless that was done before, and keeps it if it is of use. */
static Outcome
try_size(QdPlanner *planner, QdParam params, QdCheckKind kind)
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
		QdSizeVariable *variable = &planner->variables.items[i];

		variable->passed = QD_MAX(variable->passed, value_of(&attempt.params, variable));
	}
	if (outcome == TOO_LARGE)
		planner->work += QD_SIZE_OPERATIONS / 4;
	if (outcome == BUILT && planner->check.sizes.count == 1)
		planner->check.notices = attempt.notices;
	else
		qd_free_pool(attempt.outcome.pool);
	return planner->outcomes.items[number] = outcome;
}

static bool
is_size(const QdSizeVariable *variable)
{
	return variable->use == QD_USE_SIZE && !variable->is_preset;
}

/* With a step of 0 the sizes keep the differences that the search found for them. */
static QdParam
spread_out(const QdPlanner *planner, Spread spread)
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
		const QdSizeVariable *variable = &planner->variables.items[i];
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
first_that_builds(QdPlanner *planner, const Spread *spreads, size_t count)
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
try_value(QdPlanner *planner, QdParam base, const QdSizeVariable *variable, int64_t value,
		  QdCheckKind kind)
{
	return try_size(planner, with_room(planner, with_integer(base, variable->path, value)), kind);
}

static void
try_edges(QdPlanner *planner, QdParam base, const QdSizeVariable *variable)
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
try_large(QdPlanner *planner, QdParam base, const QdSizeVariable *variable, int64_t value)
{
	Outcome outcome = try_value(planner, base, variable, value, QD_CHECK_LARGE);
	QdParam all = base;

	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const QdSizeVariable *other = &planner->variables.items[i];

		if (!is_turned_back(outcome))
			return outcome;
		if (other == variable || !is_size(other))
			continue;
		all = with_integer(all, other->path, value);
		outcome = try_value(planner, with_integer(base, other->path, value + QD_THRESHOLD_MARGIN),
							variable, value, QD_CHECK_LARGE);
	}
	if (!is_turned_back(outcome))
		return outcome;
	return try_value(planner, all, variable, value, QD_CHECK_LARGE);
}

/* Returns false if a value past the threshold may be lawful, and could not be built. */
static bool
go_past(QdPlanner *planner, QdParam base, const QdSizeVariable *variable, int64_t threshold)
{
	Outcome outcome = UNLAWFUL;

	/* The program's own bound on the variable may lie within the margin. */
	for (int64_t value = threshold + QD_THRESHOLD_MARGIN;
		 value > threshold && is_turned_back(outcome); value--)
		outcome = try_large(planner, base, variable, value);

	/* An index may be out of range only because its array was shrunk. */
	return outcome == BUILT || outcome == IDLE ||
		   (outcome == UNLAWFUL && planner->check.shrinking.count == 0);
}

/* Takes the variable to and past each threshold in turn, until the budget stops it. */
static void
pass_thresholds(QdPlanner *planner, QdParam base, QdSizeVariable *variable)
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
			variable->passed = QD_MIN(variable->passed, threshold->value + QD_THRESHOLD_MARGIN - 1);
			return;
		}
		if (variable->use == QD_USE_CHOICE ||
			threshold->value + QD_THRESHOLD_MARGIN <= variable->passed)
			continue;
		if (!go_past(planner, base, variable, threshold->value))
			return;
		variable->passed = QD_MAX(variable->passed, threshold->value + QD_THRESHOLD_MARGIN);
	}
}

/* The greatest value that every size and counter has been taken to, or that it cannot have. */
static int64_t
least_passed(const QdPlanner *planner)
{
	const QdShrinking *shrinking = &planner->check.shrinking;
	int64_t least = shrinking->count > 0 ? shrinking->items[0].taken : INT64_MAX;

	for (size_t i = 0; i < planner->variables.count; i++)
	{
		const QdSizeVariable *variable = &planner->variables.items[i];

		if (variable->use != QD_USE_CHOICE && !follows_sizes(variable))
			least = QD_MIN(least, variable->passed);
	}
	return least;
}

void
qd_list_unpassed(QdPlanner *planner)
{
	int64_t passed = least_passed(planner);

	for (size_t i = 0; i < planner->thresholds.count; i++)
	{
		const QdThreshold *threshold = &planner->thresholds.items[i];
		const QdInstruction *instruction = threshold->instruction;

		/* Any loop of two iterations is past a step of 1 or 2. */
		if (threshold->value > 2 && threshold->value + QD_THRESHOLD_MARGIN > passed)
			qd_push(
				&planner->check.unpassed,
				(QdUnpassedConstant){
					.value = threshold->value,
					.place = instruction->place,
					.function = planner->check.program->functions.items[instruction->function].name,
					.is_in_loop = threshold->is_in_loop});
	}
}

const char *
qd_member_path(const char *prefix, const QdParam *member)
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
			params = with_integers_of(params, member, qd_member_path(prefix, member));
		else if (member->kind != QD_PARAM_ARRAY)
			params = qd_param_with(params, qd_member_path(prefix, member), *member);
	}
	return params;
}

static void
try_given(QdPlanner *planner, QdParam base)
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

/* Two switches may be harmless alone, and not together. */
static void
try_pairs(QdPlanner *planner, QdParam base)
{
	const QdSizeVariable *end = planner->variables.items + planner->variables.count;

	for (const QdSizeVariable *a = planner->variables.items; a < end; a++)
		for (const QdSizeVariable *b = a + 1; a->use == QD_USE_CHOICE && b < end; b++)
			for (int values = 0; b->use == QD_USE_CHOICE && values < 4; values++)
				try_value(planner, with_integer(base, a->path, values / 2), b, values % 2,
						  QD_CHECK_EDGE);
}

/* Constants can add up, as in "i + 10 * k + 12". Where work grows slowly, one size is far out. */
static void
try_far(QdPlanner *planner, QdParam base, const QdSizeVariable *variable)
{
	size_t count = planner->check.sizes.count;

	if (try_large(planner, base, variable, LOPSIDED + 2) == BUILT &&
		planner->check.sizes.count > count && qd_top(&planner->check.sizes)->work <= SLOW_GROWTH)
		try_large(planner, base, variable, FAR_OUT);
}

void
qd_try_candidates(QdPlanner *planner)
{
	QdParam base = first_that_builds(planner, modest, QD_LENGTH(modest));
	QdParam small_base = first_that_builds(planner, tiny, QD_LENGTH(tiny));
	QdSizeVariable *variables = planner->variables.items;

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

void
qd_try_typical_size(QdPlanner *planner)
{
	first_that_builds(planner, typical, QD_LENGTH(typical));
}

bool
qd_typical_is_too_large(QdPlanner *planner)
{
	return try_size(planner, spread_out(planner, typical[0]), QD_CHECK_ORDINARY) == TOO_LARGE;
}
