/*
 * The inner loop of a run. Most instructions count, index or make a node, and nothing goes wrong.
 * Those are carried out here, with the machine's state in local variables. Each function returns
 * false at anything else, having changed nothing, and interpreter.c gives the instruction its full
 * meaning.
 */
#include "core/program/run/machine.h"

typedef struct State
{
	QdMachine *machine;
	const QdInstruction *at;
	QdValue *registers;
	const QdValue *constants;
	QdObject *const *objects;
	uint32_t epoch;
} State;

static QD_INLINE const QdValue *
operand(State state, QdOperand which)
{
	return (qd_is_register(which) ? state.registers : state.constants) + which;
}

/* Sets the instruction's target. */
static QD_INLINE bool
set(State state, QdValueKind kind, bool is_from_iterations, int64_t bits)
{
	QdValue *target = &state.registers[state.at->target];

	if (__builtin_expect(target->epoch != state.epoch, false))
	{
		qd_remember(state.machine,
					(QdAddress){.object = QD_REGISTERS,
								.offset = state.machine->frame.base + state.at->target});
		target->epoch = state.epoch;
	}
	target->kind = kind;
	target->is_from_iterations = is_from_iterations;
	target->integer = bits;
	return true;
}

static QD_INLINE bool
copy(State state, const QdValue *value)
{
	return value && value->kind > QD_UNREAD &&
		   set(state, value->kind, value->is_from_iterations, value->integer);
}

static QD_INLINE bool
compute_integer(State state)
{
	const QdValue *a = operand(state, state.at->a);
	const QdValue *b = operand(state, state.at->b);
	bool is_from_iterations = a->is_from_iterations | b->is_from_iterations;
	QdValue result;

	if (a->kind < QD_INTEGER || b->kind < QD_INTEGER)
		return false;

	/* On small natural numbers every type agrees. */
	if ((uint64_t) (a->integer | b->integer) <= INT32_MAX / 2)
	{
		if (state.at->op == QD_ADD)
			return set(state, QD_INTEGER, is_from_iterations, a->integer + b->integer);
		if (state.at->op == QD_LESS)
			return set(state, QD_TRUTH, is_from_iterations, a->integer < b->integer);
		if (state.at->op == QD_MULTIPLY && a->integer * b->integer <= INT32_MAX)
			return set(state, QD_INTEGER, is_from_iterations, a->integer * b->integer);
	}
	return !qd_integer_operation(state.at->op, state.at->type, a->integer, b->integer, &result) &&
		   set(state, result.kind, is_from_iterations, result.integer);
}

static QD_INLINE bool
compute_real(State state, double a, double b, bool is_from_iterations)
{
	QdOp op = state.at->op;

	if (op == QD_ADD || op == QD_SUBTRACT || op == QD_MULTIPLY)
		return set(state, QD_REAL, is_from_iterations,
				   qd_real_value(op == QD_ADD        ? a + b
								 : op == QD_SUBTRACT ? a - b
													 : a * b)
					   .integer);
	return qd_compares(op) && !isunordered(a, b) &&
		   set(state, QD_TRUTH, is_from_iterations,
			   op == QD_LESS_EQUAL ? a <= b : qd_apply(op, a, b, 0) != 0);
}

/* C's arithmetic on known floating numbers is tallied, since the determinant will lack it. */
static QD_INLINE bool
fold(State state)
{
	const QdValue *a = operand(state, state.at->a);
	const QdValue *b = operand(state, state.at->b);

	if (a->kind != QD_REAL || b->kind != QD_REAL || !compute_real(state, a->real, b->real, false))
		return false;
	if (!qd_compares(state.at->op))
		qd_tally_fold(state.machine, state.at);
	return true;
}

/* Makes a node for + - * or / on data. */
static QD_INLINE bool
compute(State state)
{
	const QdValue *a = operand(state, state.at->a);
	const QdValue *b = operand(state, state.at->b);
	QdBuilder *builder = &state.machine->builder;

	if (a->kind == QD_REAL && b->kind == QD_REAL)
		return state.at->action == QD_DO_COMPUTE &&
			   compute_real(state, a->real, b->real, a->is_from_iterations | b->is_from_iterations);
	if (state.at->op > QD_DIVIDE || builder->operation_count >= state.machine->fast_operation_limit)
		return false;
	if (a->kind == QD_DATA && b->kind == QD_DATA)
		return (a->range | b->range) == 0 &&
			   set(state, QD_DATA, false,
				   qd_data_value(qd_operation(builder, state.at->op, a->ref, b->ref, 0)).integer);

	/* With a number, unless that may be an identity. */
	const QdValue *data = a->kind == QD_DATA ? a : b;
	const QdValue *known = a->kind == QD_DATA ? b : a;

	if (data->kind != QD_DATA || data->range != 0 || known->kind != QD_REAL || known->real == 0 ||
		known->real == 1)
		return false;

	QdRef number = qd_number(builder, known->real);
	QdRef ref = qd_operation(builder, state.at->op, data == a ? a->ref : number,
							 data == a ? number : b->ref, 0);

	return set(state, QD_DATA, false, qd_data_value(ref).integer);
}

static QD_INLINE bool
convert(State state)
{
	const QdValue *a = operand(state, state.at->a);

	return state.at->type == QD_DOUBLE && a->kind >= QD_INTEGER && a->integer >= 0 &&
		   set(state, QD_REAL, false, qd_real_value((double) a->integer).integer);
}

static QD_INLINE bool
is_natural(const QdValue *value)
{
	return value->kind >= QD_INTEGER && (uint64_t) value->integer <= INT32_MAX;
}

/* Whether the pointer and the index are known, and the index is within its extent. */
static QD_INLINE bool
is_plain_access(State state, const QdValue *pointer, const QdValue *index)
{
	if (pointer->kind != QD_POINTER || !is_natural(index))
		return false;
	if (state.at->extent == QD_ZERO)
		return true;

	const QdValue *extent = operand(state, state.at->extent);

	return extent->kind >= QD_INTEGER && index->integer < extent->integer;
}

static QD_INLINE bool
offset(State state)
{
	const QdValue *pointer = operand(state, state.at->a);
	const QdValue *index = operand(state, state.at->b);
	const QdValue *stride = operand(state, state.at->c);

	if (!is_plain_access(state, pointer, index) || !is_natural(stride))
		return false;

	int64_t sum =
		pointer->address.offset + index->integer * stride->integer + state.at->displacement;

	return sum == (int32_t) sum &&
		   set(state, QD_POINTER, false,
			   qd_pointer_value(pointer->address.object, (int32_t) sum).integer);
}

/* Only a cell that has been touched, which is then within an array that can be used. */
static QD_INLINE QdValue *
cell_at(const QdObject *array, int64_t position)
{
	return (uint64_t) position < array->cells.count ? &array->cells.items[position] : NULL;
}

/* A flowchart's element, whose indices are real numbers from 1. */
static QD_INLINE QdValue *
listed_cell(State state, const QdObject *array)
{
	const QdOperand *indices = &state.machine->program->lists.items[state.at->list];
	int64_t position = 0;

	if (array->rank == 0)
		return NULL;
	for (int i = 0; i < array->rank; i++)
	{
		const QdValue *index = operand(state, indices[i]);

		if (index->kind != QD_REAL || !(index->real >= 1 && index->real <= INT32_MAX))
			return NULL;

		int32_t whole = (int32_t) index->real;

		if (whole > array->extents[i] || whole < index->real)
			return NULL;
		position = position * array->extents[i] + whole - 1;
	}
	return cell_at(array, position);
}

/* The cell that a load or a store means, if it already holds a value of the right type. */
static QD_INLINE QdValue *
accessed_cell(State state)
{
	const QdValue *pointer = operand(state, state.at->a);

	if (state.at->list_length > 0)
		return listed_cell(state, state.objects[pointer->address.object]);

	const QdValue *index = operand(state, state.at->b);

	if (!is_plain_access(state, pointer, index))
		return NULL;

	const QdObject *object = state.objects[pointer->address.object];
	int64_t offset =
		pointer->address.offset + index->integer * state.at->stride + state.at->displacement;
	int64_t position = offset >> object->shift;
	QdValue *cell = cell_at(object, position);

	return cell && cell->type == state.at->type && position << object->shift == offset ? cell
																					   : NULL;
}

/* Only where the program has written before, since a cell's first write may make an output. */
static QD_INLINE bool
store(State state)
{
	const QdValue *value = operand(state, state.at->c);
	QdValue *cell = accessed_cell(state);

	if (!cell || !cell->is_written || value->kind == QD_UNSET)
		return false;
	if (__builtin_expect(cell->epoch != state.epoch, false))
	{
		uint32_t id = operand(state, state.at->a)->address.object;
		const QdObject *object = state.objects[id];

		qd_remember(state.machine,
					(QdAddress){.object = id,
								.offset = (int32_t) (cell - object->cells.items) << object->shift});
		cell->epoch = state.epoch;
	}
	cell->kind = value->kind;
	cell->is_from_iterations = value->is_from_iterations;
	cell->integer = value->integer;
	return true;
}

/* A known outcome that has no bearing on stop tests or on an expression's value. */
static QD_INLINE bool
is_plain_decision(State state, const QdValue *condition)
{
	const QdBranchFlow *flow = &state.at->flow;

	if (condition->kind < QD_INTEGER || condition->is_from_iterations || state.at->target)
		return false;
	if ((condition->integer != 0) != flow->exit_edge || flow->outer == flow->loop)
		return true;

	const QdLoop *left = &state.machine->program->loops.items[flow->loop];

	return left->parent == flow->outer && state.registers[left->went_on].kind == QD_UNSET;
}

int
qd_run_fast_path(QdMachine *machine, int most)
{
	const QdInstruction *code = machine->program->code.items;
	const QdInstruction *join = machine->join;
	State state = {.machine = machine,
				   .at = machine->next,
				   .registers = machine->registers,
				   .constants = machine->constants,
				   .objects = machine->objects.items,
				   .epoch = machine->epoch};
	int left = most;

	for (; left > 0 && state.at != join; left--)
	{
		const QdInstruction *next = state.at + 1;
		bool is_done = false;

		switch (state.at->action)
		{
			case QD_DO_JUMP:
				next = &code[state.at->to[0]];
				is_done = true;
				break;
			case QD_DO_INTEGER:
				is_done = compute_integer(state);

				/* A loop's step is followed by a jump, and its test by a branch. */
				if (!is_done || next == join)
					break;
				if (next->action == QD_DO_JUMP)
				{
					next = &code[next->to[0]];
					left--;
					break;
				}
				if (next->action != QD_DO_BRANCH)
					break;
				state.at = next++;
				left--;
				__attribute__((fallthrough));
			case QD_DO_BRANCH:
				is_done = is_plain_decision(state, operand(state, state.at->a));

				/* Not to[condition], so that the processor predicts it and does not wait. */
				if (operand(state, state.at->a)->integer == 0 || &code[state.at->to[true]] != next)
					next = &code[state.at->to[operand(state, state.at->a)->integer != 0]];
				break;
			case QD_DO_MOVE:
				is_done = copy(state, operand(state, state.at->a));
				break;
			case QD_DO_COMPUTE:
				is_done = compute(state);
				break;
			case QD_DO_FLOATING:
				is_done = compute(state) || fold(state);
				break;
			case QD_DO_CONVERT:
				is_done = convert(state);
				break;
			case QD_DO_OFFSET:
				is_done = offset(state);

				/* A row is followed by its element. */
				if (!is_done || next == join || next->action != QD_DO_LOAD)
					break;
				state.at = next++;
				left--;
				__attribute__((fallthrough));
			case QD_DO_LOAD:
				is_done = copy(state, accessed_cell(state));
				break;
			case QD_DO_STORE:
			case QD_DO_REPORT:
				is_done = store(state);
				break;
			default:
				break;
		}
		if (!is_done)
			break;
		state.at = next;
	}
	machine->next = state.at;
	return most - left;
}
