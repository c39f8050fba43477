#include "trace/runtime/counting.h"

#include <string.h>

#include "trace/runtime/path.h"

QdMeter qd_meter;

/* Counts one operation on each of the levels that an accumulator has come up by repeats. */
static void
count_strides(QdExpression *expression, uint64_t repeats)
{
	uint64_t word = ((QdStampWords) expression->operands[expression->shape->accumulator])[0];
	uint64_t end = qd_level_in(word) + 1;

	qd_count_on_levels(end - repeats, end);
	expression->highest = QD_MAX(expression->highest, word);
}

QD_SELDOM void
qd_count_repeats(QdExpression *expression)
{
	const QdExpressionShape *shape = expression->shape;
	uint64_t repeats = expression->repeats;
	uint64_t floor = qd_level_in(((QdStampWords) qd_meter.floor)[0]);
	uint64_t levels[QD_SLOT_COUNT];

	expression->repeats = 0;
	expression->runs += repeats;
	levels[QD_CONSTANT_SLOT] = floor;
	for (int i = 0; i < shape->operand_count; i++)
		levels[i] = qd_level_in(qd_operand_parts(expression->operands[i]).word);
	for (int i = 0; i < shape->step_count - shape->accumulates; i++)
	{
		const uint8_t *slots = shape->steps[i].slots;
		uint64_t level = QD_MAX(QD_MAX(levels[slots[0]], levels[slots[1]]), levels[slots[2]]) + 1;

		levels[QD_FIRST_STEP_SLOT + i] = level;
		qd_count_on_level(level, repeats);
	}
	if (shape->accumulates)
		count_strides(expression, repeats);
}

void
qd_count_all_repeats(void)
{
	for (uint32_t tag = 1; tag <= qd_tag_count(); tag++)
		if (qd_expression_tagged(tag)->repeats > 0)
			qd_count_repeats(qd_expression_tagged(tag));
}

/* Puts level 0 on this level word, and on the balanced height so far. */
static void
set_floor(uint64_t word)
{
	qd_meter.floor =
		qd_pack_stamp((QdStampParts){word, qd_meter.balanced_height, QD_FULL, QD_NO_CHAIN});
}

void
qd_raise_floor(void)
{
	uint64_t top = ((QdStampWords) qd_meter.floor)[0];

	for (QdExpression *expression; (expression = qd_next_climber());)
	{
		if (expression->repeats > 0)
			qd_count_repeats(expression);
		expression->operands[0][0] = -1;
		top = QD_MAX(top, expression->highest);

		/* No operand equals this, so its next run is recorded, and makes it a climber again. */
		expression->highest |= 1;
	}
	set_floor(top);
}

void
qd_start_counting(void)
{
	set_floor(QD_WORD_BIAS);
}
