/* The pieces that the instrumenter builds with. They are compiled to bitcode, and always inlined.
 */
#include "trace/runtime/counting.h"
#include "trace/runtime/gaps.h"
#include "trace/runtime/model.h"

/* Only clang makes the bitcode, but gcc checks this file too. */
#ifdef __clang__
#define STEP __attribute__((always_inline))
#else
#define STEP
#endif

/* Fills one of an expression's slots. */
STEP void
qd_step_operand(QdStampParts *slots, int slot, QdStamp stamp)
{
	slots[slot] = qd_operand_parts(stamp);
}

/* Knowing that a constant is no part of a chain saves a test. */
STEP void
qd_step_constant(QdStampParts *slots)
{
	slots[QD_CONSTANT_SLOT] = qd_unpack_stamp(qd_meter.floor);
	slots[QD_CONSTANT_SLOT].chain = QD_NO_CHAIN;
}

STEP void
qd_step_operate(QdStampParts *slots, int slot, int chain, int a, int b, int c)
{
	slots[slot] = qd_count_operation(chain, slots[a], slots[b], slots[c]);
}

STEP QdStamp
qd_step_finish(QdExpression *expression, const QdStampParts *slots, int slot)
{
	return qd_finish_expression(expression, slots[slot]);
}

/* Adds to a mask of the differences between this run's operands and the last one's. */
STEP QdStamp
qd_step_compare(const QdExpression *expression, int operand, QdStamp stamp, QdStamp differences)
{
	return _mm_or_pd(differences, _mm_cmpneq_pd(stamp, expression->operands[operand]));
}

/* Takes the run for a repeat if nothing differs, and tells whether it did. */
STEP bool
qd_step_repeat(QdExpression *expression, QdStamp differences)
{
	if (__builtin_expect(_mm_movemask_pd(differences) != 0, 0))
		return false;
	expression->repeats++;
	return true;
}

/* Says how an accumulator goes on from the result in this slot, by terms like the one in that. */
STEP void
qd_step_aim(QdExpression *expression, const QdStampParts *slots, int result, int term, int chain)
{
	uint64_t level = slots[result].balanced_level;
	uint64_t next_weight = QD_WORD_BIAS + ((level + 1) << (QD_FILL_BITS + QD_CHAIN_BITS));

	expression->result = (QdStamp) (QdStampWords){
		1 << QD_LEVEL_SHIFT, (qd_fill_of_term(slots[term], chain, level) + 1) << QD_CHAIN_BITS};
	expression->bound = (QdStamp) (QdStampWords){INT64_MAX - QD_WORD_BIAS,
												 level < QD_FIRST_TALL_LEVEL ? next_weight - 1 : 0};
}

STEP QdStamp
qd_step_stride(const QdExpression *expression, QdStamp accumulator)
{
	return (QdStamp) ((QdStampWords) accumulator + (QdStampWords) expression->result);
}

/* Adds to the differences if the stride has gone too far. */
STEP QdStamp
qd_step_check_bound(const QdExpression *expression, QdStamp result, QdStamp differences)
{
	return _mm_or_pd(differences, _mm_cmplt_pd(expression->bound, result));
}

/* Before the last run's operands are overwritten. */
STEP void
qd_step_settle(QdExpression *expression)
{
	if (expression->repeats > 0)
		qd_count_repeats(expression);
}

/* The pointer need not be valid. */
STEP char *
qd_step_zone(const void *pointer)
{
	return qd_shadow_zones[((uintptr_t) pointer >> QD_ZONE_BITS) % QD_ZONE_COUNT];
}

STEP char *
qd_step_aligned_shadow(char *zone, const void *address)
{
	return zone + 2 * (uintptr_t) address;
}

STEP QdStamp *
qd_step_shadow(char *zone, const void *address)
{
	return qd_shadow_in(zone, address);
}

STEP QdStamp
qd_step_load(const void *address)
{
	return qd_load_shadow(address);
}

STEP void
qd_step_update(QdStamp *cell, QdStamp stamp)
{
	qd_update_stamp(cell, stamp);
}

STEP void
qd_step_call(QdCallSite *site, const void *target)
{
	site->target = target;
	qd_crossing.site = site;
}

STEP void
qd_step_return(QdCallSite *site, const void *target, int result_cells)
{
	if (site->answered != target)
		qd_note_unanswered(site, target, result_cells);
}
