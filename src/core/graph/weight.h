/*
 * The level at which a chain will end once it is balanced, found without balancing it.
 *
 * An operand at level h weighs 2^h, a chain weighs the sum of its operands, and it ends at the
 * logarithm of that, rounded up. Levels run into the millions, so a weight is a floating-point
 * number whose exponent is that level.
 */
#ifndef QD_WEIGHT_H
#define QD_WEIGHT_H

#include "core/base/memory.h"

#define QD_WEIGHT_BITS 62
#define QD_FULL_WEIGHT (UINT64_C(1) << QD_WEIGHT_BITS)

/* Stands for 2^level * fraction / QD_FULL_WEIGHT. */
typedef struct QdWeight
{
	uint32_t level;
	uint64_t fraction; /* more than half of QD_FULL_WEIGHT, and at most all of it */
} QdWeight;

/* The weight of one operand. */
static inline QdWeight
qd_weight_of_level(uint32_t level)
{
	return (QdWeight){.level = level, .fraction = QD_FULL_WEIGHT};
}

/* The fraction that the weight has at a level no lower than its own, rounded up. */
static inline uint64_t
qd_fraction_at(QdWeight weight, uint32_t level)
{
	return ((weight.fraction - 1) >> QD_MIN(level - weight.level, QD_WEIGHT_BITS)) + 1;
}

/* The weight of two parts of a chain together. */
static inline QdWeight
qd_add_weights(QdWeight a, QdWeight b)
{
	QdWeight sum = {.level = QD_MAX(a.level, b.level)};

	sum.fraction = qd_fraction_at(a, sum.level) + qd_fraction_at(b, sum.level);
	if (sum.fraction <= QD_FULL_WEIGHT)
		return sum;
	return (QdWeight){.level = sum.level + 1, .fraction = qd_fraction_at(sum, sum.level + 1)};
}

#endif
