/* The interpreter's loop, and calls. */
#include "core/program/run/machine.h"

/* In a row, so that a cancel is noticed. */
#define MOST_SHORTCUTS 256

void
qd_fail_unset_name(const QdMachine *machine, const char *what)
{
	qd_fail_here(machine, QD_UNSET_VARIABLE,
				 machine->program->language == QD_C
					 ? "Give it a first value. Both edges of each decision on data are followed, "
					   "even one that no data can take."
					 : "Assign it on every path that leads here, or declare it in an input block.",
				 "%s is read before it is set", what);
}

void
qd_fail_unset(const QdMachine *machine, QdOperand reg)
{
	const QdFunction *function = &machine->program->functions.items[machine->current->function];
	const char *name = function->registers.items[reg].name;

	if (!name)
		qd_fail_here(machine, QD_UNSET_VARIABLE,
					 "Return a value on every path through the function.",
					 "the value of a function that returned none is used");
	qd_fail_unset_name(machine, qd_format("variable \"%s\"", name));
}

static QdValue
text_value(QdMachine *machine, uint32_t number)
{
	const char *text = machine->program->texts.strings.items[number];

	return qd_data_value(qd_text(&machine->builder, text, strlen(text)));
}

static void
call(QdMachine *machine, const QdInstruction *instruction)
{
	const QdProgram *program = machine->program;
	const QdFunction *callee = &program->functions.items[instruction->number];
	QdFrame caller = machine->frame;
	size_t base = caller.base + program->functions.items[instruction->function].registers.count;

	if (caller.depth == QD_MAX_CALL_DEPTH || base + callee->registers.count > INT32_MAX)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Look for a recursion that never ends, or use a loop.",
					 "calls are nested more than %d deep", caller.depth);
	qd_touch(machine->arrays.items[QD_REGISTERS], base + callee->registers.count);
	qd_enter_frame(machine, caller);

	for (uint32_t i = 0; i < instruction->list_length; i++)
		qd_write(machine, (QdAddress){QD_REGISTERS, (int32_t) (base + 1 + i)},
				 qd_read_listed(machine, i));
	qd_enter_frame(machine, (QdFrame){(int32_t) base, caller.depth + 1});
	qd_set_register(machine, 0, qd_integer_value(instruction - program->code.items));
	for (size_t reg = instruction->list_length + 1; reg < callee->registers.count; reg++)
		if (machine->registers[reg].kind != QD_UNSET)
			qd_set_register(machine, (QdOperand) reg, (QdValue){.kind = QD_UNSET});
	machine->steps_left -= (int64_t) callee->registers.count / 16;
	machine->next = &program->code.items[callee->start];
}

static void
return_from_call(QdMachine *machine, QdOperand result)
{
	const QdInstruction *call = &machine->program->code.items[machine->registers[0].integer];
	size_t caller_size = machine->program->functions.items[call->function].registers.count;
	QdValue value = result > 0 ? machine->registers[result] : (QdValue){.kind = QD_UNSET};

	qd_enter_frame(
		machine, (QdFrame){machine->frame.base - (int32_t) caller_size, machine->frame.depth - 1});
	qd_set_register(machine, call->target, value);
	machine->next = call + 1;
}

static inline QdValue
result_of(QdMachine *machine, const QdInstruction *instruction)
{
	switch (instruction->action)
	{
		case QD_DO_MOVE:
			return qd_read(machine, instruction->a);
		case QD_DO_COMPUTE:
		{
			QdValue a = qd_read(machine, instruction->a);
			QdValue b = qd_read(machine, instruction->b);

			return qd_compute(machine, instruction->op, a, b, qd_read(machine, instruction->c));
		}
		case QD_DO_TEXT:
			return text_value(machine, instruction->number);
		case QD_DO_PARAMETER:
			return qd_parameter_value(machine, instruction->number);
		case QD_DO_DECLARE:
			return qd_declare(machine);
		case QD_DO_LOAD:
			return qd_load(machine, qd_locate(machine));
		case QD_DO_INTEGER:
			return qd_compute_integer(machine);
		case QD_DO_FLOATING:
			return qd_compute_floating(machine);
		case QD_DO_CONVERT:
			return qd_convert(machine);
		case QD_DO_MATH:
			return qd_compute_math(machine);
		case QD_DO_OFFSET:
			return qd_offset(machine);
		case QD_DO_ALLOCATE:
			return qd_allocate(machine);
		case QD_DO_RETYPE:
			return qd_retype(machine);
		case QD_DO_RELEASE:
			if (machine->registers[instruction->target].kind == QD_POINTER)
				qd_release(machine, machine->registers[instruction->target]);
			return (QdValue){.kind = QD_UNSET};
		default:
			return (QdValue){.kind = QD_UNSET};
	}
}

static inline void
step(QdMachine *machine, const QdInstruction *instruction)
{
	switch (instruction->action)
	{
		case QD_DO_STORE:
		case QD_DO_REPORT:
		{
			QdAddress address = qd_locate(machine);

			qd_store(machine, address, qd_read(machine, instruction->c));
			break;
		}
		case QD_DO_PUBLISH:
			qd_publish(machine, qd_read(machine, instruction->a).address.array);
			break;
		case QD_DO_COPY:
			qd_copy_cells(machine);
			break;
		case QD_DO_FILL:
			qd_fill_cells(machine);
			break;
		case QD_DO_FREE:
			qd_free_array(machine);
			break;
		case QD_DO_CALL:
			call(machine, instruction);
			break;
		case QD_DO_JUMP:
			machine->next = &machine->program->code.items[instruction->to[0]];
			break;
		case QD_DO_BRANCH:
			qd_branch(machine);
			break;
		case QD_DO_CANCEL:
			qd_end_path(machine, true);
			break;
		case QD_DO_RETURN:
			if (machine->frame.depth > 0)
				return_from_call(machine, instruction->a);
			else
				qd_end_path(machine, false);
			break;
		default:
			qd_set_register(machine, instruction->target, result_of(machine, instruction));
	}
}

static void
run(QdMachine *machine)
{
	machine->steps_left = machine->options->limits.steps;
	for (size_t ticks = 0; machine->next; qd_tick(ticks++))
	{
		int taken = qd_take_shortcuts(machine, (int) QD_MIN(machine->steps_left, MOST_SHORTCUTS));

		machine->steps_left -= taken + 1;
		if (machine->steps_left < 0)
			qd_fail_at(machine->next->place, QD_LIMIT_EXCEEDED,
					   "Look for a loop that never ends, or raise qdet.max_steps.",
					   "program is still running after %d steps", machine->options->limits.steps);
		if (machine->next == machine->join &&
			machine->frame.depth == qd_top(&machine->choices)->frame.depth)
			qd_reach_join(machine);
		else
			step(machine, machine->current = machine->next++);
	}
}

static void
set_up_memory(QdMachine *machine)
{
	static const QdArrayInfo no_info = {.name = "memory"};
	const QdProgram *program = machine->program;

	while (machine->arrays.count < QD_FIRST_STATIC_ARRAY)
		qd_add_array(machine, &no_info);
	qd_touch(machine->arrays.items[QD_REGISTERS], program->functions.items[0].registers.count);
	qd_enter_frame(machine, (QdFrame){0});

	for (size_t i = 0; i < program->statics.count; i++)
	{
		uint32_t id = qd_add_array(machine, &program->arrays.items[program->statics.items[i].info]);

		machine->arrays.items[id]->size = program->statics.items[i].size;
	}
	for (size_t i = 0; i < program->static_values.count; i++)
	{
		QdChange change = program->static_values.items[i];

		qd_touch(machine->arrays.items[change.address.array], (size_t) change.address.offset);
		qd_write(machine, change.address, change.value);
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

static QdGraph
finish_with_origins(QdMachine *machine, uint32_t **origins)
{
	QdRef *renumbered;
	QdGraph graph = qd_finish(&machine->builder, &renumbered);

	*origins = QD_ZEROED(uint32_t, graph.node_count);
	for (size_t ref = 0; ref < machine->origins.count; ref++)
	{
		qd_tick(ref);
		if (renumbered[ref] != QD_NO_REF)
			(*origins)[renumbered[ref]] = machine->origins.items[ref];
	}
	return graph;
}

QdGraph
qd_build(const QdProgram *program, const QdBuildOptions *options)
{
	QdMachine machine = {.program = program,
						 .options = options,
						 .current = program->code.items,
						 .next = program->code.items,
						 .merges = options->branching == QD_AS_USUAL
									   ? program->language == QD_C
									   : options->branching == QD_MERGE,
						 .loops = QD_ZEROED(QdLoopFindings, program->loops.count)};

	/* Texts and origins are looked after operation by operation. */
	if (program->texts.strings.count == 0 && !options->origins)
		machine.unwatched_operations = (size_t) options->limits.operations;
	qd_match_arguments(&machine);
	set_up_memory(&machine);
	qd_push(&machine.paths.nodes, (QdPathNode){0});

	run(&machine);
	qd_write_lines(&machine);
	free_memory(&machine);
	return options->origins ? finish_with_origins(&machine, options->origins)
							: qd_finish(&machine.builder, NULL);
}
