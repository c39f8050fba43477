/*
 * Opens a family: finds small params at which the program works, which are its home, and then by
 * trial which of the sizes can change apart. For a product of matrices that checks their shapes,
 *
 *     A.rows = 8                 is refused
 *     A.rows = B.rows = 8        is refused
 *     A.rows = C.rows = 8        works, so A.rows is a variable and C.rows follows it
 */
#include "core/study/family.h"

#include <math.h>

#include "core/base/sort.h"

/* The most that a build near home may cost, as a share of the budget; and the least allowed. */
#define PROBE_SHARE 0.05
#define MIN_PROBE 30000

/* More sizes than this are not tried in groups. */
#define MAX_CANDIDATES 16
#define MAX_GROUP 3

/* A group is a word with a bit for each member. Further integers stay as they are. */
#define MAX_MEMBERS 32

/* Smaller constants are met by the smallest sizes, and their quotients are in every dictionary. */
#define LEAST_CONSTANT 3
#define MAX_TYPE_SIZE 64

static double
probe_allowance(const QdFamily *family)
{
	return fmax(MIN_PROBE, PROBE_SHARE * family->request.budget);
}

static QdParam
with_integer(QdParam params, const char *path, int64_t value)
{
	return qd_param_with(params, path, (QdParam){.kind = QD_PARAM_INTEGER, .integer = value});
}

/* What is known of a parameter's type: from the build that missed it, or from the entry's text. */
static QdMissingParam
declaration_of(const QdFamily *family, const char *path, const QdMissingParams *chosen)
{
	for (size_t i = 0; i < chosen->count; i++)
		if (strcmp(chosen->items[i].path, path) == 0)
			return chosen->items[i];
	for (size_t i = 0; i < family->program->parameters.count; i++)
	{
		const QdParameter *parameter = &family->program->parameters.items[i];

		if (parameter->type && qd_is_integer_type(parameter->type) &&
			strcmp(parameter->name, path) == 0)
			return (QdMissingParam){
				.path = path, .type = parameter->type->scalar, .is_enum = parameter->type->is_enum};
	}
	return (QdMissingParam){.path = path};
}

/* Whether the caller wants this parameter varied, whatever it is for. */
static bool
is_to_be_varied(const QdFamily *family, const char *path)
{
	const QdSamples *varied = family->request.varied;

	for (int v = 0; varied && v < varied->variable_count; v++)
		if (strcmp(varied->names[v], path) == 0)
			return qd_values_of(varied, v).count > 1;
	return false;
}

/* An integer of the params, with what its name and type say of it. */
static QdFamilyMember
member_for(const QdFamily *family, const QdParam *params, QdMissingParam param, int64_t value)
{
	QdParamUse use = qd_use_of_param(&param, params);
	bool is_varied = is_to_be_varied(family, param.path);
	bool is_kept = family->request.keeps_given && !is_varied &&
				   qd_param_at(&family->request.build.params, param.path);
	QdFamilyMember member = {.path = param.path, .home = value, .is_size = use == QD_USE_SIZE};

	if (use == QD_USE_ROW_LENGTH && !is_kept)
		member.role = QD_HOLDS_A_ROW;
	else if (use == QD_USE_CAPACITY && !is_kept)
		member.role = QD_HOLDS_A_MATRIX;
	else if (is_varied)
		member.may_vary = true;
	else
		member.may_vary = !is_kept && value > 0 && value <= INT32_MAX &&
						  (member.is_size || use == QD_USE_REPETITIONS || qd_is_exponent(&param));
	return member;
}

/* Adds the integers of an object within the params. The prefix is its path with a dot, or empty. */
static void
list_members(QdFamily *family, const QdParam *params, const QdParam *object, const char *prefix,
			 const QdMissingParams *chosen)
{
	for (const QdParam *item = object->items; item < object->items + object->count; item++)
	{
		const char *path = qd_format("%s%s", prefix, item->key);
		int64_t value;

		qd_poll();
		if (item->kind == QD_PARAM_OBJECT)
			list_members(family, params, item, qd_format("%s.", path), chosen);
		else if (family->members.count < MAX_MEMBERS && qd_param_integer(item, &value))
			qd_push(&family->members,
					member_for(family, params, declaration_of(family, path, chosen), value));
	}
}

/* The order of a catalog's params, but for n, which is the main size by custom. */
static int
compare_members(uint32_t a, uint32_t b, const void *context)
{
	const char *first = ((const QdFamilyMember *) context)[a].path;
	const char *second = ((const QdFamilyMember *) context)[b].path;

	if (strcmp(first, "n") == 0 || strcmp(second, "n") == 0)
		return (strcmp(second, "n") == 0) - (strcmp(first, "n") == 0);
	if (strlen(first) != strlen(second))
		return QD_COMPARE(strlen(first), strlen(second));
	return strcmp(first, second);
}

/* Makes these params the family's home. */
static void
settle_at(QdFamily *family, QdParam params, const QdMissingParams *chosen)
{
	family->home = params;
	family->members.count = 0;
	list_members(family, &params, &params, "", chosen);

	size_t count = family->members.count;
	uint32_t *order = qd_sorted_ids(count, compare_members, family->members.items);
	QdFamilyMember *sorted = QD_NEW(QdFamilyMember, count);

	for (size_t i = 0; i < count; i++)
		sorted[i] = family->members.items[order[i]];
	for (size_t i = 0; i < count; i++)
		family->members.items[i] = sorted[i];
}

/* The home params with all that may vary at this size, or at their old distances from it. */
static QdParam
resized(const QdFamily *family, int64_t size, bool keeps_distances)
{
	QdParam params = family->home;
	int64_t least = INT64_MAX;

	for (size_t i = 0; i < family->members.count; i++)
		if (family->members.items[i].may_vary && family->members.items[i].is_size)
			least = QD_MIN(least, family->members.items[i].home);
	for (size_t i = 0; i < family->members.count; i++)
	{
		const QdFamilyMember *member = &family->members.items[i];

		if (member->may_vary && member->is_size)
			params = with_integer(params, member->path,
								  size + (keeps_distances ? member->home - least : 0));
		else if (member->may_vary)
			params = with_integer(params, member->path, QD_HOME_SIZE);
	}
	return params;
}

/* Moves home to the smallest of a few sizes at which the program does some work, if any. */
static bool
move_to_small_sizes(QdFamily *family, const QdMissingParams *chosen)
{
	static const int64_t sizes[] = {QD_HOME_SIZE, 5, 8, 16};

	/* An array has the length that the given sizes call for. */
	if (qd_holds_array(&family->request.build.params))
		return false;
	for (size_t i = 0; i < 2 * QD_LENGTH(sizes); i++)
	{
		QdParam params = resized(family, sizes[i / 2], i % 2);
		QdTrialOutcome outcome = qd_try_params(family, params, probe_allowance(family)).outcome;

		if (outcome == QD_BUILT)
			settle_at(family, params, chosen);
		if (outcome == QD_BUILT || outcome == QD_TOO_LARGE)
			return outcome == QD_BUILT;
	}
	return false;
}

/* Chooses the params that are missing from these, and tells whether the program then builds. */
static bool
search_from(QdFamily *family, QdParam params, QdLimits limits)
{
	QdBuildRequest request = family->request.build;

	request.params = params;
	request.limits = limits;
	request.source = qd_copy_source(request.source);

	QdAttempt attempt = qd_search_sizes(&request);

	family->opening = attempt.outcome;
	family->has_chosen = attempt.chosen.count > 0;
	if (attempt.outcome.failed)
		return false;
	settle_at(family, attempt.params, &attempt.chosen);
	move_to_small_sizes(family, &attempt.chosen);
	return true;
}

/* The given sizes may be large, so small ones in their place are tried first. */
static bool
find_home(QdFamily *family)
{
	QdParam given = family->request.build.params;
	QdLimits limits = qd_limits_for(family, probe_allowance(family));

	settle_at(family, given, &(QdMissingParams){0});
	if (given.count > 0 && move_to_small_sizes(family, &(QdMissingParams){0}))
		return true;
	if (!family->request.keeps_given && given.count > 0 && !qd_holds_array(&given) &&
		search_from(family, resized(family, QD_HOME_SIZE, false), limits))
		return true;
	return search_from(family, given, limits) ||
		   (family->opening.error.kind == QD_LIMIT_EXCEEDED &&
			search_from(family, given,
						family->request.keeps_given && !family->request.varied
							? family->request.build.limits
							: qd_limits_for(family, family->request.budget / 2)));
}

/* Makes a variable of a group of members, which are bits. The first gives it its name. */
static void
add_variable(QdFamily *family, uint32_t group)
{
	const QdFamilyMember *first = &family->members.items[__builtin_ctz(group)];
	int variable = family->variables.variable_count++;

	family->variables.names[variable] = first->path;
	family->counts_rounds |= (unsigned) !first->is_size << variable;
	family->home_point[variable] = (double) first->home;
	for (size_t i = 0; i < family->members.count; i++)
		if (group >> i & 1)
		{
			family->members.items[i].role = QD_FOLLOWS_VARIABLE;
			family->members.items[i].variable = variable;
		}
}

/* Takes back all the variables. */
static void
clear_variables(QdFamily *family)
{
	for (size_t i = 0; i < family->members.count; i++)
		if (family->members.items[i].role == QD_FOLLOWS_VARIABLE)
			family->members.items[i].role = QD_STAYS_AT_HOME;
	family->variables = (QdSamples){0};
	family->counts_rounds = 0;
}

/* The work when a group alone rises, or falls, from home; 0 if the program refuses that. */
static double
work_after_change(QdFamily *family, uint32_t group, bool rises)
{
	double home = (double) family->members.items[__builtin_ctz(group)].home;
	double sizes[] = {rises ? home + 1 : home - 1, rises ? 2 * home : floor(home / 2),
					  rises ? 2 * home - 1 : 0};
	QdTrial trial = {.outcome = QD_REJECTED};

	add_variable(family, group);
	for (size_t i = 0; i < QD_LENGTH(sizes) && sizes[i] >= 1; i++)
	{
		trial = qd_try_params(family, qd_params_at(family, &sizes[i]), probe_allowance(family));
		if (trial.outcome == QD_BUILT || trial.outcome == QD_TOO_LARGE)
			break;
	}
	clear_variables(family);
	return trial.outcome == QD_TOO_LARGE ? INFINITY : trial.measured.values[QD_WORK];
}

/*
 * Sets, for each member that leads a group, the group. A size that can rise alone and changes the
 * work is one. Others may be able to rise together. What is left may only be able to fall, as one
 * that fills an array does; but not beside a given array, which it describes.
 */
static void
find_groups(QdFamily *family, uint32_t *groups)
{
	double at_home =
		qd_try_params(family, family->home, probe_allowance(family)).measured.values[QD_WORK];
	uint32_t left = 0;
	uint32_t can_rise = 0;

	for (size_t i = 0; i < family->members.count; i++)
	{
		if (!family->members.items[i].may_vary || __builtin_popcount(left) == MAX_CANDIDATES)
			continue;

		double work = work_after_change(family, 1U << i, true);

		groups[i] = work > 0 && work != at_home ? 1U << i : 0;
		left |= (uint32_t) !groups[i] << i;
		can_rise |= (uint32_t) (work > 0) << i;
	}
	for (int size = 2; size <= MAX_GROUP + 1; size++)
		for (uint32_t all = left, group = all; group != 0; group = (group - 1) & all)
			if ((size > MAX_GROUP ? group == all : __builtin_popcount(group) == size) &&
				(group & ~left) == 0 && (group & ~can_rise) != 0 && family->budget_left > 0 &&
				work_after_change(family, group, true) > 0)
			{
				groups[__builtin_ctz(group)] = group;
				left &= ~group;
			}
	for (size_t i = 0; i < family->members.count; i++)
		if ((left >> i & 1) &&
			((can_rise >> i & 1) ||
			 (!qd_holds_array(&family->home) && work_after_change(family, 1U << i, false) > 0)))
			groups[i] = 1U << i;
}

/* Whether a constant is used as the size of a type is: as a factor or an offset. */
static bool
may_be_size_of_type(const QdThreshold *threshold)
{
	const QdInstruction *use = threshold->instruction;

	return threshold->value <= MAX_TYPE_SIZE &&
		   (use->action == QD_DO_OFFSET ||
			(use->action == QD_DO_INTEGER && use->op == QD_MULTIPLY));
}

/* Lists the constants at which the program may change its ways, and the least few for formulas. */
static void
list_constants(QdFamily *family)
{
	QdThresholds all = qd_find_thresholds(family->program);
	QdSamples *variables = &family->variables;
	int64_t last = LEAST_CONSTANT - 1;

	for (size_t i = 0; i < all.count; qd_tick(++i))
		if (all.items[i].value > last && !may_be_size_of_type(&all.items[i]))
		{
			qd_push(&family->thresholds, all.items[i]);
			last = all.items[i].value;
		}

	/* Every dictionary can do without the smallest, so they give way first. */
	size_t first = 0;

	while (first + QD_MAX_CONSTANTS < family->thresholds.count &&
		   family->thresholds.items[first].value <= QD_HOME_SIZE)
		first++;
	for (size_t i = first; i < QD_MIN(first + QD_MAX_CONSTANTS, family->thresholds.count); i++)
		if (family->thresholds.items[i].value <= INT16_MAX)
			variables->constants[variables->constant_count++] =
				(int16_t) family->thresholds.items[i].value;
}

/* A param that stays, such as the size of a block, is to a formula as a constant in the text is. */
static void
add_staying_params(QdFamily *family)
{
	QdSamples *variables = &family->variables;

	for (size_t i = 0; i < family->members.count; i++)
	{
		const QdFamilyMember *member = &family->members.items[i];

		if (member->role == QD_STAYS_AT_HOME && member->home > QD_HOME_SIZE &&
			member->home <= INT16_MAX && variables->constant_count < QD_MAX_CONSTANTS)
			variables->constants[variables->constant_count++] = (int16_t) member->home;
	}
}

QdFamily *
qd_open_family(const QdFamilyRequest *request)
{
	QdFamily *family = QD_ZEROED(QdFamily, 1);
	const QdBuildRequest *build = &request->build;
	uint32_t groups[MAX_MEMBERS] = {0};

	family->request = *request;
	family->request.build.explains = false;
	family->program = qd_compile(qd_copy_source(build->source), build->entry, &build->params);
	family->margins = qd_new_margins(family->program);
	qd_start_budget(family);
	if (!find_home(family))
		return family;
	find_groups(family, groups);
	for (size_t i = 0; i < family->members.count; i++)
		if (groups[i] && family->variables.variable_count < QD_MAX_VARIABLES)
			add_variable(family, groups[i]);
	list_constants(family);
	add_staying_params(family);
	return family;
}

const char *
qd_describe_other_params(const QdFamily *family)
{
	QdBuffer text = {0};
	int64_t number;

	for (uint32_t i = 0; i < family->home.count; qd_tick(++i))
	{
		const QdParam *item = &family->home.items[i];

		if (item->kind == QD_PARAM_STRING && !qd_param_integer(item, &number))
			qd_append_format(&text, "%s%s = %s", text.count > 0 ? ", " : "at ", item->key,
							 qd_excerpt(item->text, strlen(item->text)));
	}
	for (size_t i = 0; i < family->members.count; i++)
	{
		const QdFamilyMember *member = &family->members.items[i];
		const char *joint = text.count > 0 ? ", " : "at ";

		if (member->role == QD_STAYS_AT_HOME)
			qd_append_format(&text, "%s%s = %lld", joint, member->path, (long long) member->home);
		if (member->role != QD_FOLLOWS_VARIABLE ||
			member->path == family->variables.names[member->variable])
			continue;

		long long distance = member->home - (int64_t) family->home_point[member->variable];

		qd_append_format(&text, "%s%s = %s", joint, member->path,
						 family->variables.names[member->variable]);
		if (distance != 0)
			qd_append_format(&text, " %c %lld", distance > 0 ? '+' : '-',
							 QD_MAX(distance, -distance));
	}
	return text.count > 0 ? qd_string(&text) : NULL;
}
