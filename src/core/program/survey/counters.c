/*
 * Counters: scalars that each iteration first reads, and changes by the same amount, by adding.
 * Every iteration could work such a value out for itself.
 */
#include "core/program/survey/records.h"

/* Larger numbers in the source may have been made small for the check. */
#define MOST_SHOWN_STEP 4

/* A pointer's bits move by a constant too, as long as it stays in its object. */
static bool
whole_number(const QdWatcher *watcher, QdValue value, uint64_t *number)
{
	bool is_real = value.kind == QD_REAL;

	if (is_real && (watcher->survey->program->rules->has_integer_types ||
					value.real != floor(value.real) || fabs(value.real) > INT32_MAX))
		return false;
	*number = is_real ? (uint64_t) (int64_t) value.real : (uint64_t) value.integer;
	return qd_is_known(value) || value.kind == QD_POINTER;
}

void
qd_track_read(QdWatcher *watcher, QdProgression *progression, int depth, QdValue value)
{
	int64_t iteration = watcher->dependences.running[depth].iteration;
	uint64_t number = 0;

	if (progression->reads == iteration + 1)
		return;
	progression->is_broken |= !whole_number(watcher, value, &number) ||
							  progression->reads != iteration ||
							  (iteration > 1 && number - progression->start != progression->step);
	progression->step = number - progression->start;
	progression->start = number;
	progression->reads = iteration + 1;
}

/* The addition that a write stores the result of, or NULL. */
static const QdInstruction *
addition_before(const QdInstruction *write, const QdInstruction *first)
{
	for (int i = 0; i < 2 && write > first &&
					(write->action == QD_DO_STORE || write->action == QD_DO_CONVERT ||
					 write->action == QD_DO_MOVE);
		 i++)
		write--;
	return write->action == QD_DO_OFFSET ||
				   ((write->action == QD_DO_INTEGER || write->action == QD_DO_COMPUTE) &&
					(write->op == QD_ADD || write->op == QD_SUBTRACT))
			   ? write
			   : NULL;
}

void
qd_track_write(QdWatcher *watcher, QdProgression *progression, int depth, QdValue value)
{
	const QdMachine *machine = watcher->machine;
	int64_t iteration = watcher->dependences.running[depth].iteration;

	progression->only_adds = (progression->only_adds || progression->writes == 0) &&
							 whole_number(watcher, value, &progression->last_written) &&
							 addition_before(machine->current, machine->program->code.items);
	progression->is_broken |= !progression->only_adds || progression->reads != iteration + 1 ||
							  qd_is_conditional(&watcher->dependences, depth);
	progression->has_many_sites |=
		progression->writes++ > 0 && progression->site != watcher->last_position;
	progression->site = watcher->last_position;
	progression->written_in = iteration;
}

/* That of the last iteration, which no later one may have read. */
static uint64_t
last_step(const QdProgression *progression)
{
	return progression->reads > progression->written_in + 1
			   ? progression->step
			   : progression->last_written - progression->start;
}

bool
qd_is_counter(const QdProgression *progression, int64_t iterations)
{
	return !progression->is_broken && progression->writes > 0 &&
		   progression->written_in >= iterations - 1 &&
		   (progression->reads == 1 || last_step(progression) == progression->step);
}

const char *
qd_step_text(const QdSurvey *survey, const QdProgression *progression, int64_t iterations)
{
	static const char *const texts[] = {"-4", "-3", "-2", "-1", NULL, "1", "2", "3", "4"};
	const QdProgram *program = survey->program;
	const QdInstruction *addition =
		addition_before(qd_instruction_at(survey, progression->site), program->code.items);

	if (!addition || progression->has_many_sites || progression->writes != iterations ||
		qd_is_register(addition->b) || program->constants.items[-addition->b].kind < QD_INTEGER)
		return NULL;

	int64_t step = program->constants.items[-addition->b].integer;

	if (step < -MOST_SHOWN_STEP || step > MOST_SHOWN_STEP)
		return NULL;
	if (addition->op == QD_SUBTRACT)
		step = -step;

	/* It may be only the last term of the step, as in k = 2 * n + k + 1. */
	uint64_t unit = addition->action != QD_DO_OFFSET ? 1
					: qd_is_register(addition->c)
						? 0
						: (uint64_t) qd_pointer_value(
							  0, (int32_t) program->constants.items[-addition->c].integer)
							  .integer;

	return last_step(progression) == (uint64_t) step * unit ? texts[MOST_SHOWN_STEP + step] : NULL;
}
