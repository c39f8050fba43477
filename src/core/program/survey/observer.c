/* Follows a run from step to step, and works out which loops it is in. */
#include "core/program/survey/records.h"

static QdLoopRecord *
record_at(QdWatcher *watcher, int depth)
{
	return &watcher->records.loops[watcher->dependences.running[depth].loop];
}

static void
obstruct_loop(QdWatcher *watcher, uint32_t loop, QdObstacle obstacle)
{
	QdLoopRecord *record = &watcher->records.loops[loop];

	if (record->obstacle != QD_NO_OBSTACLE)
		return;
	record->obstacle = obstacle;
	record->obstacle_at = qd_position(watcher->machine, watcher->machine->current);
}

void
qd_obstruct(QdWatcher *watcher, int depth, QdObstacle obstacle)
{
	for (; depth < watcher->dependences.depth; depth++)
		obstruct_loop(watcher, watcher->dependences.running[depth].loop, obstacle);
}

static void
end_iteration(QdWatcher *watcher, QdLevel *level)
{
	for (QdWorkMeasure kind = QD_BY_ARITHMETIC; kind <= QD_BY_STEPS; kind++)
	{
		level->longest[kind] =
			QD_MAX(level->longest[kind], watcher->effort[kind] - level->at_iteration[kind]);
		level->at_iteration[kind] = watcher->effort[kind];
	}
	level->has_written = false;
}

/* The test that ends a "for" or a "while" looks like the start of one more iteration. */
static bool
has_only_tested(const QdWatcher *watcher, uint32_t loop, const QdLevel *level)
{
	const QdLoopSyntax *syntax = &watcher->survey->syntax[loop];
	const QdCToken *keyword = syntax->keyword;
	const QdCToken *last = qd_instruction_at(watcher->survey, watcher->last_position)->token;

	return !level->has_written ||
		   (keyword && !qd_c_is(keyword, "do") && watcher->last_position == syntax->first_exit &&
			last > keyword && last < qd_c_step_over(keyword + 1));
}

/* A loop that a recursion has entered again is counted by its outermost execution. */
static bool
is_reentered(const QdDependences *state)
{
	for (int depth = 0; depth < state->depth - 1; depth++)
		if (state->running[depth].loop == state->running[state->depth - 1].loop)
			return true;
	return false;
}

static void
count_execution(QdWatcher *watcher, const QdLevel *level, int64_t iterations)
{
	const QdDependences *state = &watcher->dependences;
	QdLoopRecord *record = record_at(watcher, state->depth - 1);
	uint64_t steps = watcher->effort[QD_BY_STEPS] - level->at_entry[QD_BY_STEPS];

	if (record->executions == 0)
	{
		record->depth = state->depth;
		record->outer = state->depth > 1 ? state->running[state->depth - 2].loop : 0;
	}
	record->executions += !level->is_resumed || record->executions == 0;
	record->iterations += (uint64_t) QD_MAX(iterations - level->is_resumed, 0);
	if (is_reentered(state))
		return;
	for (QdWorkMeasure kind = QD_BY_ARITHMETIC; kind <= QD_BY_STEPS; kind++)
	{
		record->effort[kind] += watcher->effort[kind] - level->at_entry[kind];
		record->saving[kind] +=
			watcher->effort[kind] - level->at_entry[kind] - level->longest[kind];
	}

	/* Over a triangle, the longest iteration is about twice the mean. */
	if ((double) level->longest[QD_BY_STEPS] * (double) iterations > 1.3 * (double) steps)
		record->uneven_steps += steps;
}

static void
leave_loop(QdWatcher *watcher)
{
	QdDependences *state = &watcher->dependences;
	const QdExecution *execution = &state->running[state->depth - 1];
	QdLevel *level = &watcher->levels[state->depth - 1];
	int64_t iterations = execution->iteration + !has_only_tested(watcher, execution->loop, level);

	end_iteration(watcher, level);
	if (watcher->records.runs == 0)
		count_execution(watcher, level, iterations);
	qd_record_execution(watcher, iterations);
	qd_leave_loop(state);
}

static void
enter_loop(QdWatcher *watcher, uint32_t loop)
{
	QdDependences *state = &watcher->dependences;
	QdMachine *machine = watcher->machine;

	if (state->depth == QD_MAX_LOOP_DEPTH)
	{
		obstruct_loop(watcher, loop, QD_NESTED_TOO_DEEP);
		return;
	}

	QdLevel *level = &watcher->levels[state->depth];

	*level = (QdLevel){.frame = machine->frame};
	memcpy(level->at_entry, watcher->effort, sizeof(watcher->effort));
	memcpy(level->at_iteration, watcher->effort, sizeof(watcher->effort));
	qd_enter_loop(state, loop);
	level->is_resumed =
		machine->program->loops.items[loop].header != qd_position(machine, machine->current);
	if (level->is_resumed)
		obstruct_loop(watcher, loop, QD_IS_JUMPED_INTO);
}

/* The innermost loop that is running in the current call, or 0. */
static uint32_t
running_loop(const QdWatcher *watcher)
{
	int top = watcher->dependences.depth - 1;

	return top >= 0 && watcher->levels[top].frame.depth == watcher->machine->frame.depth
			   ? watcher->dependences.running[top].loop
			   : 0;
}

/* The loop right inside "outer" that is this one or holds it; or 0 if there is none. */
static uint32_t
next_inside(const QdProgram *program, uint32_t outer, uint32_t loop)
{
	for (size_t i = 1; loop != 0 && program->loops.items[loop].parent != outer; qd_tick(i++))
		loop = program->loops.items[loop].parent;
	return loop;
}

/* Leaves and enters loops until those that are running are the ones around the instruction. */
static void
follow_loops(QdWatcher *watcher, const QdInstruction *instruction)
{
	const QdProgram *program = watcher->survey->program;
	QdDependences *state = &watcher->dependences;
	uint32_t loop = instruction->flow.loop;

	while (state->depth > 0 &&
		   watcher->levels[state->depth - 1].frame.depth > watcher->machine->frame.depth)
		leave_loop(watcher);
	while (running_loop(watcher) != loop && running_loop(watcher) != 0 &&
		   next_inside(program, running_loop(watcher), loop) == 0)
		leave_loop(watcher);

	if (running_loop(watcher) == loop && loop != 0 &&
		program->loops.items[loop].header == qd_position(watcher->machine, instruction))
	{
		end_iteration(watcher, &watcher->levels[state->depth - 1]);
		qd_next_iteration(state);
	}
	for (int depth = -1; running_loop(watcher) != loop && depth != state->depth;)
	{
		depth = state->depth;
		enter_loop(watcher, next_inside(program, running_loop(watcher), loop));
	}
}

static void
start_step(QdWatcher *watcher)
{
	const QdInstruction *instruction = watcher->machine->current;

	/* What a path does on its way to an abort is of no account. */
	watcher->is_doomed |= instruction->flow.is_doomed;
	if (watcher->is_doomed)
		return;
	follow_loops(watcher, instruction);
	watcher->last_position = qd_position(watcher->machine, instruction);
	qd_watch_operands(watcher);
	watcher->decides_on_known = instruction->action == QD_DO_BRANCH &&
								qd_fetch(watcher->machine, instruction->a).kind != QD_DATA;
	if (instruction->action == QD_DO_OUTPUT || instruction->action == QD_DO_DRAW ||
		instruction->action == QD_DO_SCAN)
		qd_obstruct(watcher, 0, QD_HAS_EFFECTS);
	if (instruction->action == QD_DO_CANCEL)
		qd_obstruct(watcher, 0, QD_LEAVES_EARLY);
	watcher->records.edges_taken[watcher->last_position] |= QD_WAS_RUN;
}

static bool
is_arithmetic(const QdMachine *machine, const QdInstruction *instruction)
{
	return instruction->action == QD_DO_FLOATING || instruction->action == QD_DO_MATH ||
		   ((instruction->action == QD_DO_INTEGER || instruction->action == QD_DO_COMPUTE) &&
			machine->registers[instruction->target].kind == QD_DATA);
}

static void
end_branch(QdWatcher *watcher, const QdInstruction *branch)
{
	const QdMachine *machine = watcher->machine;
	int depth = watcher->dependences.depth;

	for (int edge = 0; edge < 2; edge++)
		if (machine->next == &machine->program->code.items[branch->to[edge]])
			watcher->records.edges_taken[watcher->last_position] |= 1 << edge;
	if (watcher->operand_from_array && watcher->decides_on_known &&
		branch->flow.outer == branch->flow.loop)
		while (depth-- > 0)
			record_at(watcher, depth)->index_array = qd_given_source(watcher);
}

static void
end_step(QdWatcher *watcher)
{
	const QdMachine *machine = watcher->machine;
	const QdInstruction *instruction = qd_instruction_at(watcher->survey, watcher->last_position);

	watcher->effort[QD_BY_STEPS]++;
	switch (instruction->action)
	{
		case QD_DO_BRANCH:
			end_branch(watcher, instruction);
			break;
		case QD_DO_CALL:
		case QD_DO_CALL_INDIRECT:
			while (watcher->frame_births.count <= (size_t) machine->frame.depth)
				qd_push(&watcher->frame_births, 0);
			watcher->frame_births.items[machine->frame.depth] = watcher->dependences.now;
			break;
		default:
			if (instruction->target == QD_ZERO)
				break;
			watcher->effort[QD_BY_ARITHMETIC] += is_arithmetic(machine, instruction);
			qd_watch_target(watcher);
	}
}

static void
open_arms(QdWatcher *watcher)
{
	const QdProgram *program = watcher->survey->program;
	const QdBranchFlow *flow = &watcher->machine->current->flow;

	qd_open_arms(&watcher->dependences);
	qd_push(&watcher->doomed_before, watcher->is_doomed);
	watcher->records.edges_taken[qd_position(watcher->machine, watcher->machine->current)] |= 3;
	for (uint32_t loop = flow->loop;
		 loop != flow->outer && qd_can_leave(watcher->survey, watcher->machine->current);
		 loop = program->loops.items[loop].parent)
		obstruct_loop(watcher, loop, QD_ENDS_ON_DATA);
}

/* An arm that is on its way to an abort splits nothing that matters. */
static void
follow_control(QdWatcher *watcher, QdEventKind kind)
{
	QdDependences *state = &watcher->dependences;

	switch (kind)
	{
		case QD_ARMS_OPEN:
			open_arms(watcher);
			break;
		case QD_ARMS_SWITCH:
			qd_switch_arms(state);
			break;
		case QD_ARMS_MERGE:
			qd_join_arms(state);
			watcher->is_doomed = qd_pop(&watcher->doomed_before);
			break;
		case QD_ARM_ENDS:
			qd_abandon_arm(state);
			watcher->is_doomed = qd_pop(&watcher->doomed_before);
			break;
		case QD_RUN_SPLITS:
			if (!watcher->is_doomed)
				qd_obstruct(watcher, 0, QD_SPLITS_THE_RUN);
			break;
		default:
			while (state->depth > 0 && (!watcher->is_doomed || watcher->doomed_before.count == 0))
				leave_loop(watcher);
	}
}

void
qd_watch_event(QdObserver *observer, QdMachine *machine, const QdEvent *event)
{
	QdWatcher *watcher = (QdWatcher *) observer;

	switch (event->kind)
	{
		case QD_RUN_STARTS:
			*watcher = (QdWatcher){
				.observer = *observer,
				.survey = watcher->survey,
				.machine = machine,
				.records = qd_copy_records(machine->program, &watcher->survey->records)};
			qd_push(&watcher->frame_births, 0);
			break;
		case QD_STEP_STARTS:
			start_step(watcher);
			break;
		case QD_STEP_ENDS:
			if (!watcher->is_doomed &&
				qd_instruction_at(watcher->survey, watcher->last_position)->action != QD_DO_RETURN)
				end_step(watcher);
			break;
		case QD_READS:
		case QD_WRITES:
		case QD_MAY_WRITE:
		case QD_FREES:
			if (!watcher->is_doomed)
				qd_watch_memory(watcher, event);
			break;
		default:
			follow_control(watcher, event->kind);
	}
}
