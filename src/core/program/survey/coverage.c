/* Code that no run has reached, which other params might: a verdict cannot speak for it. */
#include "core/program/survey/records.h"

/* Whether an "if" without "else" does nothing but set elements, so that skipping it adds no access.
 */
static bool
only_sets_elements(const QdSurvey *survey, const QdInstruction *branch)
{
	const QdFunction *function = &survey->program->functions.items[branch->function];

	if (branch->target || branch->to[false] != branch->flow.join ||
		branch->to[true] > branch->flow.join)
		return false;
	for (uint32_t position = branch->to[true]; position < branch->flow.join; qd_tick(position++))
	{
		const QdInstruction *at = qd_instruction_at(survey, position);
		bool is_element = at->action == QD_DO_STORE && at->b != QD_ZERO && at->type != QD_ADDRESS;
		bool is_pure = at->action == QD_DO_MOVE || at->action == QD_DO_LOAD ||
					   at->action == QD_DO_BRANCH || at->action == QD_DO_JUMP ||
					   (at->action >= QD_DO_INTEGER && at->action <= QD_DO_OFFSET);

		if (!(is_element || is_pure) ||
			(at->target && !function->registers.items[at->target].is_temporary))
			return false;
	}
	return true;
}

/* Skipping the right side of && or || is no code, and neither is what only leads to an abort. */
static bool
has_unreached_edge(const QdSurvey *survey, uint32_t position, bool counts_skips)
{
	const QdInstruction *branch = qd_instruction_at(survey, position);
	int taken = survey->records.edges_taken[position] & ~QD_WAS_RUN;
	bool edge = taken == 1;

	if (branch->action != QD_DO_BRANCH || taken == 0 || taken == 3 ||
		(branch->target && branch->op != QD_SELECT && edge == (branch->op == QD_OR)))
		return false;
	return !qd_instruction_at(survey, branch->to[edge])->flow.is_doomed &&
		   (edge || counts_skips || !only_sets_elements(survey, branch));
}

/* What the instruction has, or leads to by a call. A call by pointer may be of any function. */
static uint32_t
unreached_from(const QdSurvey *survey, uint32_t position, const uint32_t *by_function,
			   uint32_t anywhere, bool counts_skips)
{
	const QdInstruction *instruction = qd_instruction_at(survey, position);

	if (instruction->flow.is_doomed)
		return 0;
	if (instruction->action == QD_DO_CALL)
		return by_function[instruction->number];
	if (instruction->action == QD_DO_CALL_INDIRECT)
		return anywhere;
	return has_unreached_edge(survey, position, counts_skips) ? position : 0;
}

uint32_t *
qd_find_unreached(const QdSurvey *survey, bool counts_skips)
{
	const QdProgram *program = survey->program;
	uint32_t *by_function = QD_ZEROED(uint32_t, program->functions.count);
	uint32_t *by_loop = QD_ZEROED(uint32_t, program->loops.count);
	uint32_t anywhere = 0;

	for (bool has_changed = true; has_changed;)
	{
		has_changed = false;
		for (uint32_t position = qd_next_position(program); position-- > 0; qd_tick(position))
		{
			const QdInstruction *instruction = qd_instruction_at(survey, position);
			uint32_t found = unreached_from(survey, position, by_function, anywhere, counts_skips);

			if (found == 0)
				continue;
			has_changed |= by_function[instruction->function] == 0;
			by_function[instruction->function] = by_loop[instruction->flow.loop] = found;
			if (instruction->function > 1)
				anywhere = found;
		}
	}

	/* An inner loop has a lower number. */
	for (uint32_t loop = 1; loop < program->loops.count; qd_tick(loop++))
		if (by_loop[loop] && !by_loop[program->loops.items[loop].parent])
			by_loop[program->loops.items[loop].parent] = by_loop[loop];
	qd_free(by_function);
	return by_loop;
}

static bool
uses_operand(const QdProgram *program, const QdInstruction *at, QdOperand operand)
{
	for (uint32_t i = 0; i < at->list_length; qd_tick(++i))
		if (program->lists.items[at->list + i] == operand)
			return true;
	return at->a == operand || at->b == operand || at->c == operand;
}

bool
qd_may_be_used_later(const QdSurvey *survey, uint32_t loop, const QdCVariable *variable)
{
	const QdProgram *program = survey->program;
	const QdLoopSyntax *syntax = &survey->syntax[loop];
	const QdInstruction *exit = qd_instruction_at(survey, syntax->first_exit);
	const QdFunction *function = &program->functions.items[exit->function];

	if (syntax->exits == 0 || !qd_is_register(variable->operand) ||
		variable->function != exit->function)
		return false;
	for (uint32_t position = function->start; position < function->end; qd_tick(position++))
	{
		const QdInstruction *at = qd_instruction_at(survey, position);
		bool is_inside = position >= program->loops.items[loop].header && position <= syntax->end;

		if (!is_inside && !at->flow.is_doomed && !survey->records.edges_taken[position] &&
			uses_operand(program, at, variable->operand))
			return variable->is_in_memory ||
				   qd_use_of(&(QdLiveness){.prints = true}, program, exit->to[exit->flow.exit_edge],
							 variable->operand) != QD_DEAD;
	}
	return false;
}
