/* Which places an iteration is sure to have written, through the arms of decisions. */
#include "core/loops/dependences.h"

typedef struct QdArmDefinition
{
	QdShadow *shadow;
	QdTrackedVariable *variable;
	QdTime before;
	QdTime after; /* once the first arm is set aside */
} Definition;

typedef struct QdArm
{
	QdTime opened;
	size_t first; /* its definitions start here, and the second arm's here if it has begun: */
	size_t second;
	bool is_second;
} Arm;

bool
qd_is_conditional(const QdDependences *state, int depth)
{
	return state->arms.count > 0 && state->running[depth].start <= qd_top(&state->arms)->opened;
}

static void
define_at(QdDependences *state, QdShadow *shadow, QdTrackedVariable *variable, QdTime time)
{
	for (int depth = state->depth - 1; depth >= 0 && !qd_is_conditional(state, depth); depth--)
	{
		const QdExecution *execution = &state->running[depth];
		int slot = (int) (execution->iteration % 2);

		if (shadow->defined >= execution->iteration_start || execution->start <= variable->born)
			break;

		QdFinding *finding = qd_finding(state, depth, variable);

		if (finding->defining_iteration[slot] != execution->iteration)
			finding->places_defined[slot] = 0;
		finding->defining_iteration[slot] = execution->iteration;
		finding->places_defined[slot] += time >= execution->iteration_start;
	}
	if (state->arms.count > 0 && shadow->defined != time)
		qd_push(&state->definitions,
				(Definition){.shadow = shadow, .variable = variable, .before = shadow->defined});
	shadow->defined = time;
}

void
qd_define(QdDependences *state, QdShadow *shadow, QdTrackedVariable *variable)
{
	define_at(state, shadow, variable, state->now);
}

bool
qd_defines_all(const QdFinding *finding, int64_t iteration)
{
	return finding->defining_iteration[iteration % 2] == iteration &&
		   finding->places_defined[iteration % 2] == finding->places_written;
}

void
qd_open_arms(QdDependences *state)
{
	qd_push(&state->arms, (Arm){.opened = state->now, .first = state->definitions.count});
}

/* Takes back the definitions from this one on, each of which keeps the time that it gave. */
static void
undo(QdDependences *state, size_t first)
{
	for (size_t i = state->definitions.count; i-- > first; qd_tick(i + 1))
	{
		Definition *definition = &state->definitions.items[i];

		definition->after = definition->shadow->defined;
		definition->shadow->defined = definition->before;
	}
}

void
qd_switch_arms(QdDependences *state)
{
	Arm *arm = qd_top(&state->arms);

	undo(state, arm->first);
	arm->second = state->definitions.count;
	arm->is_second = true;
}

/* Closes the arms, and makes the definitions from "first" to before "end" again, outside them. */
static void
redo(QdDependences *state, size_t first, size_t end, bool only_common)
{
	size_t start = qd_pop(&state->arms).first;

	/* Each makes at most one new entry, so they can share the vector. */
	state->definitions.count = start;
	for (size_t i = first; i < end; qd_tick(++i))
	{
		Definition definition = state->definitions.items[i];

		if (!only_common || definition.shadow->is_in_both_arms)
			define_at(state, definition.shadow, definition.variable, definition.after);
	}
}

void
qd_join_arms(QdDependences *state)
{
	Arm arm = *qd_top(&state->arms);
	size_t end = state->definitions.count;
	Definition *definitions = state->definitions.items;

	undo(state, arm.second);
	for (size_t i = arm.second; i < end; qd_tick(++i))
		definitions[i].shadow->is_in_both_arms = true;
	redo(state, arm.first, arm.second, true);
	for (size_t i = arm.second; i < end; qd_tick(++i))
		definitions[i].shadow->is_in_both_arms = false;
}

void
qd_abandon_arm(QdDependences *state)
{
	Arm arm = *qd_top(&state->arms);

	undo(state, arm.is_second ? arm.second : arm.first);
	redo(state, arm.first, arm.is_second ? arm.second : arm.first, false);
}
