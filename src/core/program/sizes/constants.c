/*
 * A constant matters if a size or a counter may meet it. With int pixels that are data,
 *
 *     for (int i = 0; i < n; i++)
 *         out[i % 100] = pixel[i] > 255 ? 255 : pixel[i];
 *
 * has the threshold 100. What a register may hold is found without regard to the order of the code,
 * except for temporaries, which the compiler uses again and again.
 */
#include "core/program/sizes/constants.h"

#include <stdlib.h>

#include "core/base/sort.h"

/* Beyond this, chains of assignments are not followed, and any register may hold a size. */
#define MAX_PASSES 20

/* A set of what a value may come from. A constant has neither. */
enum
{
	FROM_SIZE = 1,
	FROM_DATA = 2
};

typedef struct Scan
{
	const QdProgram *program;
	const bool *is_loop_test;
	uint8_t **origins; /* by function and register */
	uint8_t elements;  /* the origins of what arrays of integers hold */
	bool has_changed;
	QdThresholds found;
} Scan;

bool
qd_constant_integer(const QdProgram *program, QdOperand operand, int64_t *integer)
{
	if (qd_is_register(operand) || program->constants.items[-operand].kind < QD_INTEGER)
		return false;
	*integer = program->constants.items[-operand].integer;
	return true;
}

static bool
leaves_loop(const QdInstruction *instruction)
{
	return instruction->action == QD_DO_BRANCH && instruction->flow.loop != instruction->flow.outer;
}

bool *
qd_find_loop_tests(const QdProgram *program)
{
	const QdInstruction *code = program->code.items;
	uint32_t *exits = QD_ZEROED(uint32_t, program->loops.count);
	bool *is_test = QD_ZEROED(bool, program->code.count);

	for (size_t i = 0; i < program->code.count; i++)
		if (leaves_loop(&code[i]) && !code[i].flow.exit_cancels)
			exits[code[i].flow.loop]++;
	for (size_t i = 1; i < program->code.count; i++)
		is_test[i - 1] = leaves_loop(&code[i]) && exits[code[i].flow.loop] == 1 &&
						 code[i - 1].action == QD_DO_INTEGER && qd_compares(code[i - 1].op) &&
						 code[i - 1].target == code[i].a;
	qd_free(exits);
	return is_test;
}

static uint8_t
origins_of(const Scan *scan, const QdInstruction *instruction, QdOperand operand)
{
	return qd_is_register(operand) ? scan->origins[instruction->function][operand] : 0;
}

static uint8_t
origins_of_result(const Scan *scan, const QdInstruction *instruction)
{
	switch (instruction->action)
	{
		case QD_DO_LOAD:
			if (qd_is_floating(instruction->type))
				return FROM_DATA;
			return qd_is_register(instruction->b) ? scan->elements : FROM_SIZE;
		case QD_DO_DRAW:
		case QD_DO_CLOCK:
			return FROM_DATA;
		case QD_DO_MOVE:
		case QD_DO_INTEGER:
		case QD_DO_FLOATING:
		case QD_DO_CONVERT:
		case QD_DO_MATH:
		case QD_DO_BRANCH:
			return origins_of(scan, instruction, instruction->a) |
				   origins_of(scan, instruction, instruction->b);
		default:
			return FROM_SIZE;
	}
}

static void
widen(Scan *scan, uint8_t *origins, uint8_t more)
{
	scan->has_changed |= (more & ~*origins) != 0;
	*origins |= more;
}

/* A variable that is set from constants alone may be a counter. A move may be an arm of ?:. */
static void
follow(Scan *scan, const QdInstruction *instruction)
{
	const QdFunction *function = &scan->program->functions.items[instruction->function];

	if (instruction->action == QD_DO_STORE && qd_is_integral(instruction->type))
		widen(scan, &scan->elements, origins_of(scan, instruction, instruction->c));
	if (!qd_is_register(instruction->target))
		return;

	uint8_t *target = &scan->origins[instruction->function][instruction->target];
	uint8_t result = origins_of_result(scan, instruction);

	if (function->registers.items[instruction->target].name)
		widen(scan, target, result || instruction->action == QD_DO_MOVE ? result : FROM_SIZE);
	else if (instruction->action == QD_DO_MOVE)
		*target |= result;
	else
		*target = result ? result : FROM_SIZE;
}

static void
add_threshold(Scan *scan, const QdInstruction *instruction, int64_t value)
{
	if (value > -QD_BEYOND_SIZES && value < QD_BEYOND_SIZES && value != 0)
		qd_push(&scan->found, (QdThreshold){.value = llabs(value),
											.instruction = instruction,
											.is_compared = instruction->action == QD_DO_INTEGER &&
														   qd_compares(instruction->op)});
}

/* Takes the operand if it is a constant, and what it meets is not data alone. */
static void
consider(Scan *scan, const QdInstruction *instruction, QdOperand operand, QdOperand met)
{
	bool shifts = instruction->action == QD_DO_INTEGER && operand == instruction->b &&
				  (instruction->op == QD_SHIFT_LEFT || instruction->op == QD_SHIFT_RIGHT);
	int64_t value;

	if (origins_of(scan, instruction, met) == FROM_DATA ||
		!qd_constant_integer(scan->program, operand, &value))
		return;
	if (shifts)
		value = value >= 0 && value < 62 ? (int64_t) 1 << value : 0;
	add_threshold(scan, instruction, value);
}

static void
consider_conversion(Scan *scan, const QdInstruction *conversion)
{
	int bits = 8 * qd_scalar_size(conversion->type) - !qd_is_unsigned(conversion->type);

	if (qd_is_integral(conversion->type) && bits <= 16 &&
		origins_of(scan, conversion, conversion->a) != FROM_DATA)
		add_threshold(scan, conversion, (int64_t) 1 << bits);
}

/* "(int) (i * 0.001)" first changes at 1000. What it converts is computed just before it. */
static void
consider_real_scale(Scan *scan, const QdInstruction *conversion)
{
	if (!qd_is_integral(conversion->type) || !qd_is_floating((int) conversion->number))
		return;
	for (ptrdiff_t at = conversion - scan->program->code.items - 1; at >= 0; at--)
	{
		const QdInstruction *step = &scan->program->code.items[at];
		QdOperand constant = qd_is_register(step->a) ? step->b : step->a;
		QdOperand met = qd_is_register(step->a) ? step->a : step->b;

		if (step->action == QD_DO_MATH ||
			(step->action == QD_DO_CONVERT && qd_is_floating(step->type)))
			continue;
		if (step->action != QD_DO_FLOATING)
			break;
		if ((step->op != QD_MULTIPLY && step->op != QD_DIVIDE) || qd_is_register(constant) ||
			(origins_of(scan, step, met) & FROM_DATA))
			continue;

		double factor = fabs(qd_known_number(scan->program->constants.items[-constant]));
		double period = step->op == QD_DIVIDE ? factor : 1 / factor;

		add_threshold(scan, step, (int64_t) fmin(period, QD_BEYOND_SIZES));
	}
}

/* As in "n > 1e6", where the instruction before has converted the size. */
static void
consider_real_comparison(Scan *scan, const QdInstruction *comparison)
{
	const QdInstruction *conversion = comparison - 1;
	QdOperand constant = qd_is_register(comparison->a) ? comparison->b : comparison->a;

	if (qd_compares(comparison->op) && !qd_is_register(constant) &&
		comparison > scan->program->code.items && conversion->action == QD_DO_CONVERT &&
		qd_is_integral((int) conversion->number) &&
		origins_of(scan, conversion, conversion->target) != FROM_DATA)
		add_threshold(
			scan, comparison,
			(int64_t) fmin(fabs(qd_known_number(scan->program->constants.items[-constant])),
						   QD_BEYOND_SIZES));
}

/* An integer that is read from a constant address may be one that the source gives it. */
static void
consider_static_value(Scan *scan, const QdInstruction *load)
{
	const QdProgram *program = scan->program;

	if (qd_is_register(load->a) || qd_is_register(load->b) || !qd_is_integral(load->type))
		return;

	QdValue pointer = program->constants.items[-load->a];

	for (size_t i = 0; pointer.kind == QD_POINTER && i < program->static_values.count; i++)
	{
		const QdChange *cell = &program->static_values.items[i];

		qd_tick(i + 1);
		if (cell->address.object == pointer.address.object && cell->value.kind == QD_INTEGER)
			add_threshold(scan, load, cell->value.integer);
	}
}

static void
consider_instruction(Scan *scan, const QdInstruction *instruction)
{
	const QdProgram *program = scan->program;

	switch (instruction->action)
	{
		case QD_DO_INTEGER:
			if (scan->is_loop_test[instruction - program->code.items])
				break;
			consider(scan, instruction, instruction->a, instruction->b);
			consider(scan, instruction, instruction->b, instruction->a);
			break;
		case QD_DO_FLOATING:
			consider_real_comparison(scan, instruction);
			break;
		case QD_DO_MOVE:
			consider(scan, instruction, instruction->a, instruction->target);
			break;
		case QD_DO_CONVERT:
			consider_conversion(scan, instruction);
			consider_real_scale(scan, instruction);
			break;
		case QD_DO_LOAD:
			consider_static_value(scan, instruction);
			consider(scan, instruction, instruction->b, QD_ZERO);
			break;
		case QD_DO_STORE:
			if (!qd_is_register(instruction->b))
				consider(scan, instruction, instruction->c, QD_ZERO);
			consider(scan, instruction, instruction->b, QD_ZERO);
			break;
		case QD_DO_OFFSET:
			consider(scan, instruction, instruction->b, QD_ZERO);
			break;
		case QD_DO_CALL:
		case QD_DO_CALL_INDIRECT:
			for (uint32_t i = 0; i < instruction->list_length; i++)
				consider(scan, instruction, program->lists.items[instruction->list + i], QD_ZERO);
			break;
		case QD_DO_RETURN:
			consider(scan, instruction, instruction->a, QD_ZERO);
			break;
		default:
			break;
	}
}

/* A function's variables start out as sizes, unless its code sets them before it reads them. */
static void
start_origins(Scan *scan)
{
	const QdProgram *program = scan->program;

	scan->origins = QD_NEW(uint8_t *, program->functions.count);
	for (size_t i = 0; i < program->functions.count; i++)
		scan->origins[i] = QD_ZEROED(uint8_t, program->functions.items[i].registers.count);
	for (size_t i = 0; i < program->code.count; i++)
	{
		const QdInstruction *call = &program->code.items[i];

		for (uint32_t j = 1; call->action == QD_DO_CALL && j <= call->list_length; j++)
			if (j < program->functions.items[call->number].registers.count)
				scan->origins[call->number][j] = FROM_SIZE;
	}
}

/* For each instruction, whether it lies between a jump back and the place that this goes to. */
static bool *
find_looping_code(const QdProgram *program)
{
	bool *is_in_loop = QD_NEW(bool, program->code.count);
	uint32_t earliest = QD_NOWHERE;

	for (uint32_t i = qd_next_position(program); i-- > 0;)
	{
		uint32_t successors[2];

		for (int j = qd_successors(program, i, successors); j-- > 0;)
			earliest = QD_MIN(earliest, successors[j]);
		is_in_loop[i] = earliest <= i;
	}
	return is_in_loop;
}

static int
compare_values(uint32_t a, uint32_t b, const void *context)
{
	const QdThreshold *thresholds = context;

	return QD_COMPARE(thresholds[a].value, thresholds[b].value);
}

static QdThresholds
in_rising_order(const QdThresholds *thresholds)
{
	uint32_t *order = qd_sorted_ids(thresholds->count, compare_values, thresholds->items);
	QdThresholds sorted = {0};

	for (size_t i = 0; i < thresholds->count; i++)
		qd_push(&sorted, thresholds->items[order[i]]);
	return sorted;
}

QdThresholds
qd_find_thresholds(const QdProgram *program)
{
	Scan scan = {.program = program,
				 .is_loop_test = qd_find_loop_tests(program),
				 .elements = FROM_DATA,
				 .has_changed = true};
	const bool *is_in_loop = find_looping_code(program);

	start_origins(&scan);
	for (int pass = 0; scan.has_changed && pass <= MAX_PASSES; pass++)
	{
		scan.has_changed = false;
		scan.found.count = 0;
		for (size_t i = 0; pass == MAX_PASSES && i < program->functions.count; i++)
			memset(scan.origins[i], FROM_SIZE, program->functions.items[i].registers.count);
		for (size_t i = 0; i < program->code.count; i++)
		{
			qd_tick(i);
			consider_instruction(&scan, &program->code.items[i]);
			follow(&scan, &program->code.items[i]);
		}
	}
	for (size_t i = 0; i < scan.found.count; i++)
		scan.found.items[i].is_in_loop =
			is_in_loop[scan.found.items[i].instruction - program->code.items];
	return in_rising_order(&scan.found);
}
