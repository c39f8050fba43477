/* Lists the integer parameters that the check sizes vary. */
#include "core/program/c/unit.h"
#include "core/program/sizes/planner.h"

#define MAX_VARIABLES 24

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
add_variable(QdPlanner *planner, QdSizeVariable variable)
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
list_members(QdPlanner *planner, const QdParam *object, const char *prefix,
			 const QdMissingParams *chosen)
{
	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		QdMissingParam param = {.path = qd_member_path(prefix, member)};
		int64_t value;

		for (size_t i = 0; i < chosen->count; i++)
			if (strcmp(chosen->items[i].path, param.path) == 0)
				param = chosen->items[i];
		if (member->kind == QD_PARAM_OBJECT)
			list_members(planner, member, param.path, chosen);
		else if (param.count > 0 || qd_param_integer(member, &value))
			add_variable(planner,
						 (QdSizeVariable){.path = param.path,
										  .use = qd_use_of_param(&param, &planner->found)});
	}
}

/* Those at file scope that other code may set, and arguments that the first run did not read. */
static void
list_preset_variables(QdPlanner *planner)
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

		add_variable(planner, (QdSizeVariable){.path = param.path,
											   .use = qd_use_of_param(&param, &planner->found),
											   .is_preset = true});
	}
}

void
qd_list_size_variables(QdPlanner *planner, const QdMissingParams *chosen)
{
	list_members(planner, &planner->found, NULL, chosen);
	list_preset_variables(planner);
}
