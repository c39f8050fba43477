/*
 * Joins operations into expressions, which the runtime counts as a whole (runtime/counting.h).
 *
 * An operation waits if its only user is another of the same line and block, which takes it in.
 * Each lane of a vector is an expression of its own.
 */
#include "trace/instrument/operations.h"
#include "trace/instrument/shapes.h"
#include "trace/instrument/stamping.h"

/* How far back to look for the phi of a value that a loop computes from its last one. */
#define MAX_PHIS_BETWEEN 2

typedef struct Expression
{
	QdExpressionShape shape;
	LLVMValueRef operands[QD_MAX_OPERANDS]; /* their stamps */
	LLVMValueRef root;
	unsigned own_results; /* a bit for each operand that is its own last result */
} Expression;

/* The slot of an operand with this stamp, which is added if it is new. */
static uint8_t
add_operand(Expression *expression, LLVMValueRef stamp)
{
	uint8_t slot = 0;

	if (stamp == qd_ir.no_stamp)
		return QD_CONSTANT_SLOT;
	while (slot < expression->shape.operand_count && expression->operands[slot] != stamp)
		slot++;
	if (slot == expression->shape.operand_count)
		expression->operands[expression->shape.operand_count++] = stamp;
	return slot;
}

static uint8_t
add_step(Expression *expression, QdChain chain, uint8_t a, uint8_t b, uint8_t c)
{
	expression->shape.steps[expression->shape.step_count] = (QdExpressionStep){chain, {a, b, c}};
	return QD_FIRST_STEP_SLOT + expression->shape.step_count++;
}

/* Marks the shape if it only adds a term to its own last result. */
static void
find_accumulator(Expression *expression)
{
	QdExpressionShape *shape = &expression->shape;
	const QdExpressionStep *last = &shape->steps[shape->step_count - 1];
	unsigned others = 0;

	for (const QdExpressionStep *step = shape->steps; step < last; step++)
		others |= 1U << step->slots[0] | 1U << step->slots[1] | 1U << step->slots[2];
	for (int side = 0; side < 2 && last->chain != QD_NO_CHAIN; side++)
		if (expression->own_results == 1U << last->slots[side] &&
			last->slots[side] < QD_MAX_OPERANDS &&
			!(expression->own_results & (others | 1U << last->slots[!side])))
		{
			shape->accumulates = true;
			shape->accumulator = last->slots[side];
		}
}

static LLVMValueRef
build(Expression *expression)
{
	find_accumulator(expression);

	/* The first operand also tells whether there is a run to repeat. */
	if (expression->shape.operand_count == 0)
		expression->operands[expression->shape.operand_count++] = qd_ir.no_stamp;
	return qd_build_expression(&expression->shape, expression->operands,
							   qd_hidden_operation(expression->root)->origin,
							   expression->shape.accumulates || !expression->own_results);
}

/* Whether the value is a phi that the root's result comes back to. */
static bool
comes_from(LLVMValueRef value, LLVMValueRef root, int phis)
{
	if (phis == 0 || !LLVMIsAPHINode(value))
		return false;
	for (unsigned i = 0; i < LLVMCountIncoming(value); i++)
		if (LLVMGetIncomingValue(value, i) == root ||
			comes_from(LLVMGetIncomingValue(value, i), root, phis - 1))
			return true;
	return false;
}

static bool
is_lanewise(const QdHiddenOperation *operation)
{
	return operation && (operation->form == QD_BY_LANE || operation->form == QD_PRODUCT_AND_SUM);
}

/* Whether the value is an operation that has no stamps yet. */
static bool
is_waiting(QdStamping *stamping, LLVMValueRef value)
{
	return qd_hidden_operation(value) && !*qd_ir_slot(&stamping->stamps, value);
}

static unsigned
operand_count(LLVMValueRef marker)
{
	return LLVMGetNumArgOperands(marker) - 1;
}

/* Of a marker that has more than three, the rest are modes of rounding and the like. */
static unsigned
stamped_operand_count(LLVMValueRef marker)
{
	return QD_MIN(operand_count(marker), 3);
}

/* Adds the steps of an operation, after those that wait for it, and gives its slot. */
static uint8_t
add_operation(QdStamping *stamping, Expression *expression, LLVMValueRef marker, unsigned lane)
{
	const QdHiddenOperation *operation = qd_hidden_operation(marker);
	uint8_t slots[3] = {0};

	for (unsigned i = 0; i < QD_LENGTH(slots); i++)
	{
		LLVMValueRef operand = i < operand_count(marker) ? LLVMGetOperand(marker, 1 + i) : NULL;

		if (!operand)
			slots[i] = slots[0];
		else if (is_waiting(stamping, operand))
			slots[i] = add_operation(stamping, expression, operand, lane);
		else
		{
			slots[i] = add_operand(expression, qd_stamp_of_lane(stamping, operand, lane));
			if (comes_from(operand, expression->root, MAX_PHIS_BETWEEN))
				expression->own_results |= 1U << slots[i];
		}
	}
	if (operation->form != QD_PRODUCT_AND_SUM)
		return add_step(expression, operation->chain, slots[0], slots[1],
						operation->chain == QD_NO_CHAIN ? slots[2] : slots[0]);

	uint8_t product = add_step(expression, QD_PRODUCT_CHAIN, slots[0], slots[1], slots[0]);

	return add_step(expression, QD_SUM_CHAIN, product, slots[2], product);
}

/* At most how much of a shape an operation takes, with those that wait for it. */
typedef struct Size
{
	unsigned operands;
	unsigned steps;
} Size;

static Size
size_of(QdStamping *stamping, LLVMValueRef marker)
{
	Size size = {.steps = qd_hidden_operation(marker)->form == QD_PRODUCT_AND_SUM ? 2 : 1};

	for (unsigned i = 0; i < stamped_operand_count(marker); i++)
	{
		LLVMValueRef operand = LLVMGetOperand(marker, 1 + i);
		Size part = is_waiting(stamping, operand) ? size_of(stamping, operand)
												  : (Size){.operands = !LLVMIsConstant(operand)};

		size.operands += part.operands;
		size.steps += part.steps;
	}
	return size;
}

/* Makes an expression of this operation and those that wait for it. */
static void
stamp_root(QdStamping *stamping, LLVMValueRef marker)
{
	unsigned lanes = qd_lane_count(LLVMTypeOf(marker));
	unsigned cells = qd_cells_of(LLVMTypeOf(marker))->count;
	LLVMValueRef *stamps = qd_new_stamps(stamping, marker);

	for (unsigned lane = 0; lane < lanes; lane++)
	{
		Expression expression = {.root = marker};
		LLVMValueRef stamp = qd_stamp_of_lane(stamping, LLVMGetOperand(marker, 1), lane);

		if (lane == 0 || qd_hidden_operation(marker)->form != QD_FIRST_LANE)
		{
			add_operation(stamping, &expression, marker, lane);
			stamp = build(&expression);
		}
		if (cells > 0)
			stamps[lane * cells / lanes] = stamp;
	}
}

/* One operation on two stamps, as an expression of its own. */
static LLVMValueRef
build_single(LLVMValueRef marker, LLVMValueRef a, LLVMValueRef b)
{
	Expression expression = {.root = marker};
	uint8_t first = add_operand(&expression, a);
	uint8_t second = add_operand(&expression, b);

	add_step(&expression, qd_hidden_operation(marker)->chain, first, second, first);
	return build(&expression);
}

static void
stamp_all_to_all(QdStamping *stamping, LLVMValueRef marker)
{
	LLVMValueRef latest = qd_ir.no_stamp;

	for (unsigned i = 1; i <= operand_count(marker); i++)
		for (unsigned lane = 0; lane < qd_lane_count(LLVMTypeOf(LLVMGetOperand(marker, i))); lane++)
			latest =
				qd_build_later(latest, qd_stamp_of_lane(stamping, LLVMGetOperand(marker, i), lane));

	LLVMValueRef result = build_single(marker, latest, latest);
	LLVMValueRef *stamps = qd_new_stamps(stamping, marker);

	for (unsigned cell = 0; cell < qd_cells_of(LLVMTypeOf(marker))->count; cell++)
		stamps[cell] = result;
}

/* Each 16 bytes of the result have the sums of the first operand's pairs, and then the second's. */
static void
stamp_pairs_of_lanes(QdStamping *stamping, LLVMValueRef marker)
{
	LLVMTypeRef type = LLVMTypeOf(marker);
	unsigned group = 16 / LLVMABISizeOfType(qd_ir.layout, LLVMGetElementType(type));
	LLVMValueRef *stamps = qd_new_stamps(stamping, marker);

	for (unsigned lane = 0; lane < qd_lane_count(type); lane++)
	{
		LLVMValueRef operand = LLVMGetOperand(marker, 1 + 2 * (lane % group) / group);
		unsigned first = lane - lane % group + 2 * lane % group;

		stamps[lane] = build_single(marker, qd_stamp_of(stamping, operand, first),
									qd_stamp_of(stamping, operand, first + 1));
	}
}

/* Whether another operation will take this one in. */
static bool
can_wait(LLVMValueRef marker)
{
	LLVMUseRef use = LLVMGetFirstUse(marker);
	LLVMValueRef user = use && !LLVMGetNextUse(use) ? LLVMGetUser(use) : NULL;

	return user && is_lanewise(qd_hidden_operation(marker)) &&
		   qd_is_floating_type(LLVMTypeOf(marker)) && is_lanewise(qd_hidden_operation(user)) &&
		   operand_count(user) <= 3 &&
		   qd_lane_count(LLVMTypeOf(user)) == qd_lane_count(LLVMTypeOf(marker)) &&
		   qd_hidden_operation(user)->origin == qd_hidden_operation(marker)->origin &&
		   LLVMGetInstructionParent(user) == LLVMGetInstructionParent(marker);
}

void
qd_stamp_operation(QdStamping *stamping, LLVMValueRef marker)
{
	QdOperationForm form = qd_hidden_operation(marker)->form;

	if (form == QD_ALL_TO_ALL)
		return stamp_all_to_all(stamping, marker);
	if (form == QD_PAIRS_OF_LANES)
		return stamp_pairs_of_lanes(stamping, marker);

	/* Operands that do not fit become expressions of their own. */
	for (unsigned i = 1; i <= stamped_operand_count(marker); i++)
	{
		Size size = size_of(stamping, marker);

		if ((size.operands > QD_MAX_OPERANDS || size.steps > QD_MAX_STEPS) &&
			is_waiting(stamping, LLVMGetOperand(marker, i)))
			stamp_root(stamping, LLVMGetOperand(marker, i));
	}
	if (!can_wait(marker))
		stamp_root(stamping, marker);
}
