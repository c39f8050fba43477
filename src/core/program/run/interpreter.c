/* The interpreter's loop, which gives each instruction its full meaning; and calls. */
#include "core/program/run/arithmetic.h"
#include "core/program/run/choices.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* The fast path returns after this many instructions, so that a cancel is noticed. */
#define MOST_FAST_STEPS 256

void
qd_fail_unset_name(const QdMachine *machine, const char *what)
{
	qd_fail_here(machine, QD_UNSET_VARIABLE, machine->program->rules->unset_hint,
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

void
qd_fail_out_of_steps(const QdMachine *machine, const QdInstruction *at)
{
	qd_fail_at(at->place, QD_LIMIT_EXCEEDED,
			   "Look for a loop that never ends, or raise qdet.max_steps.",
			   "program is still running after %d steps", machine->options->limits.steps);
}

static QdValue
text_value(QdMachine *machine, uint32_t number)
{
	const char *text = machine->program->texts.strings.items[number];

	return qd_data_value(qd_text(&machine->builder, text, strlen(text)));
}

/* The callee's registers follow the caller's. */
static void
call(QdMachine *machine, const QdFunction *callee)
{
	const QdProgram *program = machine->program;
	const QdInstruction *instruction = machine->current;
	QdFrame caller = machine->frame;
	size_t base = caller.base + program->functions.items[instruction->function].registers.count;

	if (caller.depth == QD_MAX_CALL_DEPTH || base + callee->registers.count > INT32_MAX)
		qd_fail_here(machine, QD_LIMIT_EXCEEDED,
					 "Look for a recursion that never ends, or use a loop.",
					 "calls are nested more than %d deep", caller.depth);
	qd_touch(qd_object(machine, QD_REGISTERS), (int64_t) (base + callee->registers.count),
			 QD_UNTYPED);
	qd_enter_frame(machine, caller);

	for (uint32_t i = 0; i < instruction->list_length; i++)
	{
		qd_tick(i + 1);
		qd_write(machine, (QdAddress){.object = QD_REGISTERS, .offset = (int32_t) (base + 1 + i)},
				 qd_fetch(machine, qd_listed(machine, i)));
	}
	qd_enter_frame(machine, (QdFrame){.base = (int32_t) base, .depth = caller.depth + 1});
	qd_set_register(machine, 0, qd_integer_value(qd_position(machine, instruction)));
	for (size_t reg = instruction->list_length + 1; reg < callee->registers.count; reg++)
		if (machine->registers[reg].kind != QD_UNSET)
			qd_set_register(machine, (QdOperand) reg, QD_NO_VALUE);

	/* A call costs as much as its function has variables. */
	if (callee->registers.count >= 256)
		qd_poll();
	machine->steps_left -= (int64_t) callee->registers.count / 16;
	machine->next = &program->code.items[callee->start];
}

/* The function that the current instruction calls through a pointer. */
static const QdFunction *
pointed_function(QdMachine *machine)
{
	const QdProgram *program = machine->program;
	const QdInstruction *instruction = machine->current;
	QdAddress address = qd_require_address(machine, qd_read(machine, instruction->a));

	if (address.object != QD_FUNCTIONS || (size_t) address.offset >= program->functions.count)
		qd_fail_here(machine, QD_BAD_INDEX, "Point it at a function first.",
					 "%s does not point to a function",
					 instruction->name ? qd_format("\"%s\"", instruction->name) : "this");

	const QdFunction *callee = &program->functions.items[address.offset];

	if (callee->signature != instruction->number)
		qd_fail_here(machine, QD_WRONG_TYPE, "Compare its definition with the pointer's type.",
					 "function \"%s\" takes or returns other types than this call has",
					 callee->name);
	return callee;
}

static void
return_from_call(QdMachine *machine, QdOperand result)
{
	const QdInstruction *call = &machine->program->code.items[machine->registers[0].integer];
	size_t caller_size = machine->program->functions.items[call->function].registers.count;
	QdValue value = QD_NO_VALUE;

	if (result != QD_ZERO)
		value = result > 0 ? machine->registers[result] : qd_fetch(machine, result);
	qd_enter_frame(machine, (QdFrame){.base = machine->frame.base - (int32_t) caller_size,
									  .depth = machine->frame.depth - 1});
	if (call->target)
		qd_set_register(machine, call->target, value);
	machine->next = call + 1;
}

/* Arithmetic on a deferred value is deferred too. Sets the target if it is. */
static bool
defers(QdMachine *machine, const QdInstruction *instruction)
{
	const QdOperand operands[] = {instruction->a, instruction->b, instruction->c};

	for (size_t i = 0; i < QD_LENGTH(operands); i++)
		if (operands[i] > 0 && machine->registers[operands[i]].kind == QD_DEFERRED)
		{
			machine->tally.deferred +=
				instruction->action != QD_DO_CONVERT && !qd_compares(instruction->op);
			qd_set_register(machine, instruction->target, machine->registers[operands[i]]);
			return true;
		}
	return false;
}

/* Where a load or a store goes. */
static inline QdValue
locate(QdMachine *machine, const QdInstruction *instruction)
{
	if (instruction->list_length > 0)
		return qd_listed_element(machine, qd_fetch(machine, instruction->a).address.object);
	return qd_locate(machine);
}

/* The value of an instruction that does nothing but set its target. */
static QD_INLINE QdValue
result_of(QdMachine *machine, const QdInstruction *instruction)
{
	switch (instruction->action)
	{
		case QD_DO_MOVE:
			return qd_fetch(machine, instruction->a);
		case QD_DO_COMPUTE:
			return qd_compute_untyped(machine);
		case QD_DO_TEXT:
			return text_value(machine, instruction->number);
		case QD_DO_PARAMETER:
			return qd_parameter_value(machine, instruction->number);
		case QD_DO_DECLARE:
			return qd_declare(machine);
		case QD_DO_LOAD:
			return qd_load_through(machine, locate(machine, instruction), instruction->type);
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
		case QD_DO_REALLOCATE:
			return qd_reallocate(machine);
		case QD_DO_RETYPE:
			return qd_retype(machine);
		case QD_DO_DRAW:
			return qd_draw(machine);
		case QD_DO_CLOCK:
			return qd_read_clock(machine);
		case QD_DO_RELEASE:
			if (machine->registers[instruction->target].kind == QD_POINTER)
				qd_release(machine, machine->registers[instruction->target].address.object);
			return QD_NO_VALUE;
		default:
			return QD_NO_VALUE;
	}
}

static void
store(QdMachine *machine, const QdInstruction *instruction)
{
	/* A C function may return no integer, if its caller takes none. */
	if (instruction->action == QD_DO_REPORT && instruction->type != QD_UNTYPED &&
		instruction->c > 0 && machine->registers[instruction->c].kind == QD_UNSET)
		return;

	QdValue pointer = locate(machine, instruction);

	qd_store_through(machine, pointer, instruction->type, qd_fetch(machine, instruction->c));
}

/* The run follows every edge on data, also those to an error handler that the source lacks. */
static void
reach_failure(QdMachine *machine, const QdFailure *failure)
{
	if (!failure->reports_error || machine->choices.count == 0)
		qd_fail_at(failure->place, failure->kind, failure->hint, "%s", failure->message);
	if (qd_is_first_mention(machine, __func__, failure))
		qd_notice(machine, failure->place, failure->hint,
				  "%s, so the outputs have no value for data that leads to this call",
				  failure->message);
	qd_cancel_path(machine);
}

static inline void
step(QdMachine *machine, const QdInstruction *instruction)
{
	const QdProgram *program = machine->program;

	switch (instruction->action)
	{
		case QD_DO_STORE:
		case QD_DO_REPORT:
			store(machine, instruction);
			break;
		case QD_DO_PUBLISH:
			qd_publish(machine, qd_read(machine, instruction->a).address.object);
			break;
		case QD_DO_COPY:
			qd_copy_memory(machine);
			break;
		case QD_DO_FILL:
			qd_fill_memory(machine);
			break;
		case QD_DO_FREE:
			qd_free_object(machine);
			break;
		case QD_DO_SCAN:
			qd_scan(machine);
			break;
		case QD_DO_MARK_DATA:
			qd_mark_data(machine);
			break;
		case QD_DO_MARK_OUTPUT:
			qd_mark_output(machine);
			break;
		case QD_DO_IF_PRINTING:
			if (!machine->liveness.prints)
				machine->tally.skipped_print = instruction;
			machine->next = &program->code.items[instruction->to[machine->liveness.prints]];
			break;
		case QD_DO_OUTPUT:
			break;
		case QD_DO_PRINT:
			qd_print(machine);
			break;
		case QD_DO_CALL:
			call(machine, &program->functions.items[instruction->number]);
			break;
		case QD_DO_CALL_INDIRECT:
			call(machine, pointed_function(machine));
			break;
		case QD_DO_JUMP:
			machine->next = &program->code.items[instruction->to[0]];
			break;
		case QD_DO_BRANCH:
			qd_branch(machine);
			break;
		case QD_DO_FAIL:
			reach_failure(machine, &program->failures.items[instruction->number]);
			break;
		case QD_DO_CANCEL:
			qd_cancel_path(machine);
			break;
		case QD_DO_RETURN:
			if (machine->frame.depth > 0)
				return_from_call(machine, instruction->a);
			else
				qd_finish_path(machine);
			break;
		case QD_DO_INTEGER:
		case QD_DO_FLOATING:
		case QD_DO_CONVERT:
		case QD_DO_MATH:
			if (defers(machine, instruction))
				break;
			/* fall through */
		default:
			qd_set_register(machine, instruction->target, result_of(machine, instruction));
	}
}

static void
observed_step(QdMachine *machine)
{
	qd_tell(machine, (QdEvent){.kind = QD_STEP_STARTS});
	step(machine, machine->current);
	qd_tell(machine, (QdEvent){.kind = QD_STEP_ENDS});
}

void
qd_interpret(QdMachine *machine)
{
	bool is_observed = machine->options->observer != NULL;
	int most = is_observed ? 0 : MOST_FAST_STEPS;

	for (size_t ticks = 0; machine->next; qd_tick(ticks++))
	{
		int taken = qd_run_fast_path(machine, (int) QD_MIN(machine->steps_left, most));

		machine->steps_left -= taken + 1;
		if (machine->steps_left < 0)
			qd_fail_at(machine->next->place, QD_LIMIT_EXCEEDED,
					   "Look for a loop that never ends, or raise qdet.max_steps.",
					   "program is still running after %d steps", machine->options->limits.steps);
		if (machine->next == machine->join &&
			machine->frame.depth == qd_top(&machine->choices)->frame.depth)
		{
			qd_reach_join(machine);
			continue;
		}
		machine->current = machine->next++;
		if (is_observed)
			observed_step(machine);
		else
			step(machine, machine->current);
	}
}
