/* The interpreter's loop. */
#include "program/run/machine.h"

void
qd_fail_unset(const QdMachine *machine, QdOperand reg)
{
	qd_fail_here(machine, QD_UNSET_VARIABLE,
				 "Assign it on every path that leads here, or declare it in an input block.",
				 "variable \"%s\" is read before it is set",
				 machine->program->functions.items[0].register_names.items[reg]);
}

static QdValue
text_value(QdMachine *machine, uint32_t number)
{
	const char *text = machine->program->texts.strings.items[number];

	return qd_data_value(qd_text(&machine->builder, text, strlen(text)));
}

static inline void
step(QdMachine *machine, const QdInstruction *instruction)
{
	QdValue result;

	switch ((QdAction) instruction->action)
	{
		case QD_DO_MOVE:
			result = qd_read(machine, instruction->a);
			break;
		case QD_DO_COMPUTE:
		{
			QdValue a = qd_read(machine, instruction->a);
			QdValue b = qd_read(machine, instruction->b);

			result = qd_compute(machine, instruction->op, a, b, qd_read(machine, instruction->c));
			break;
		}
		case QD_DO_TEXT:
			result = text_value(machine, instruction->number);
			break;
		case QD_DO_PARAMETER:
			result = qd_parameter_value(machine, instruction->number);
			break;
		case QD_DO_DECLARE:
			result = qd_declare(machine);
			break;
		case QD_DO_ELEMENT:
			result = qd_element(machine, qd_read(machine, instruction->a).address.array);
			break;
		case QD_DO_LOAD:
			result = qd_load(machine, qd_read(machine, instruction->a).address);
			break;
		case QD_DO_STORE:
		case QD_DO_REPORT:
			qd_write(machine, qd_read(machine, instruction->a).address,
					 qd_read(machine, instruction->b));
			return;
		case QD_DO_PUBLISH:
			qd_publish(machine, qd_read(machine, instruction->a).address.array);
			return;
		case QD_DO_JUMP:
			machine->next = &machine->program->code.items[instruction->to[0]];
			return;
		case QD_DO_BRANCH:
			qd_branch(machine);
			return;
		case QD_DO_CANCEL:
		case QD_DO_RETURN:
		default:
			qd_end_path(machine, instruction->action == QD_DO_CANCEL);
			return;
	}
	qd_set_register(machine, instruction->target, result);
}

static void
run(QdMachine *machine)
{
	int limit = machine->options->limits.steps;

	for (int steps_left = limit; machine->next; steps_left--)
	{
		if (steps_left == 0)
			qd_fail_here(machine, QD_LIMIT_EXCEEDED,
						 "Look for a loop that never ends, or raise qdet.max_steps.",
						 "program is still running after %d steps", limit);
		qd_tick((size_t) steps_left);
		if (machine->next == machine->join)
			qd_reach_join(machine);
		else
			step(machine, machine->current = machine->next++);
	}
}

static void
free_memory(QdMachine *machine)
{
	for (size_t i = 0; i < machine->arrays.count; i++)
		qd_free(machine->arrays.items[i]->cells.items);
	qd_free(machine->trail.items);
	qd_free(machine->paths.nodes.items);
	qd_free(machine->paths.values.items);
}

QdGraph
qd_build(const QdProgram *program, const QdBuildOptions *options)
{
	static const QdArrayInfo registers = {.name = ""};
	QdMachine machine = {.program = program,
						 .options = options,
						 .current = program->code.items,
						 .next = program->code.items,
						 .merges = options->branching == QD_MERGE,
						 .loop_is_bounded = QD_ZEROED(bool, program->loops.count)};

	qd_match_arguments(&machine);
	qd_add_array(&machine, &registers);
	qd_touch(machine.arrays.items[QD_REGISTERS], program->functions.items[0].register_names.count);
	machine.frame = machine.arrays.items[QD_REGISTERS]->cells.items;
	qd_push(&machine.paths.nodes, (QdPathNode){0});

	run(&machine);
	qd_write_lines(&machine);
	free_memory(&machine);
	return qd_finish(&machine.builder, NULL);
}
