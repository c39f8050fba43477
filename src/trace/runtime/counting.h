/*
 * Counts operations on their levels.
 *
 * The unit is an expression: the operations of one source line that feed each other. In a parallel
 * loop an expression meets the same stamps again and again, so instrumented code only compares them
 * with the last ones, takes the last result, and counts a repeat. In
 *
 *     for (j = 0; j < 1000; j++)
 *         c[j] += a * b[j];
 *
 * the first run counts an operation on level 1 and one on level 2, and the others make 999 repeats.
 * Those are counted together when the stamps next differ.
 *
 * An accumulator, as in s += a[j] * b[j], never has the same stamp twice. But while its terms do,
 * it moves by a constant stride, until its chain fills a balanced level. That counts as a repeat
 * too.
 */
#ifndef QD_TRACE_COUNTING_H
#define QD_TRACE_COUNTING_H

#include "trace/runtime/levels.h"
#include "trace/runtime/value.h"

typedef struct QdMeter
{
	QdStamp floor; /* what level 0 stands for: the heights so far, when a region is entered */
	uint64_t balanced_height;
} QdMeter;

extern QdMeter qd_meter;

/* An operand, as an operation sees it. */
static QD_INLINE QdStampParts
qd_operand_parts(QdStamp stamp)
{
	return qd_unpack_stamp(qd_later_stamp(stamp, qd_meter.floor));
}

/* Does one operation, and counts it. */
static QD_INLINE QdStampParts
qd_count_operation(QdChain chain, QdStampParts a, QdStampParts b, QdStampParts c)
{
	QdStampParts result = qd_combine_parts(chain, a, b, c);

	qd_count_on_level(qd_level_in(result.word), 1);
	return result;
}

/* In path.c. The expression has gone higher than ever, from an operand with that level word. */
QD_SELDOM void qd_record_climb(QdExpression *expression, uint64_t operand, uint64_t result);

/* Ends a run of the expression, whose last step gave these parts. */
static QD_INLINE QdStamp
qd_finish_expression(QdExpression *expression, QdStampParts result)
{
	uint64_t untagged = result.word >> QD_LEVEL_SHIFT << QD_LEVEL_SHIFT;

	expression->runs++;
	if (untagged > expression->highest)
	{
		uint64_t operand = result.word - (result.word & ((1 << QD_DEPTH_BITS) - 1)) * QD_ONE_STEP;

		if (operand == expression->highest)
			expression->highest = untagged | expression->tag;
		else
			qd_record_climb(expression, operand, untagged);
	}
	if (__builtin_expect(result.balanced_level > qd_meter.balanced_height, 0))
		qd_meter.balanced_height = result.balanced_level;
	result.word = untagged | expression->tag;
	return qd_pack_stamp(result);
}

QD_SELDOM void qd_count_repeats(QdExpression *expression);
void qd_count_all_repeats(void);

/* Puts every value on the height so far, as if it were an input to what comes next. */
void qd_raise_floor(void);

/* Before the first operation. */
void qd_start_counting(void);

#endif
