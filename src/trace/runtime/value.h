/*
 * The arithmetic of stamps.
 *
 * A stamp's first word holds the level, and the tag of the expression that made the value. Within
 * an expression the tag stays that of the highest operand, and the depth counts the steps from it.
 *
 *     level word:    level:42  tag:17  depth:4
 *
 * The second word is for the balanced height. A chain whose terms stand on levels h ends on the
 * logarithm of its weight, the sum of 2^h, rounded up. So a value carries that level, and the share
 * of 2^level that the weight fills. An operation of the same chain goes on filling it, and any
 * other takes it as full. For a + b + c + d + e:
 *
 *     level   1   2     2   3
 *     fill    1   3/4   1   5/8
 *
 * The fill is kept less one unit, so "full" is all ones, and a shift rounds it up.
 *
 *     weight word:   level:20  fill:39  chain:3      and for levels past that
 *                    level:39  fill:20  chain:3
 */
#ifndef QD_TRACE_VALUE_H
#define QD_TRACE_VALUE_H

#include <emmintrin.h>

#include "core/base/memory.h"
#include "trace/runtime/abi.h"

/* Keeps a word from being a subnormal double, which -ffast-math would compare as 0. */
#define QD_WORD_BIAS (UINT64_C(1) << 52)

#define QD_DEPTH_BITS 4
#define QD_TAG_BITS 17
#define QD_LEVEL_SHIFT (QD_DEPTH_BITS + QD_TAG_BITS)
#define QD_ONE_STEP ((UINT64_C(1) << QD_LEVEL_SHIFT) + 1)

#define QD_CHAIN_BITS 3
#define QD_FILL_BITS 39
#define QD_TALL_FILL_BITS 20
#define QD_FULL ((UINT64_C(1) << QD_FILL_BITS) - 1)
#define QD_FIRST_TALL_LEVEL (UINT64_C(1) << 20)
#define QD_FIRST_TALL_WEIGHT (QD_FIRST_TALL_LEVEL << (QD_FILL_BITS + QD_CHAIN_BITS))

typedef uint64_t QdStampWords __attribute__((vector_size(16)));

/* A stamp, taken apart. */
typedef struct QdStampParts
{
	uint64_t word; /* the level word */
	uint64_t balanced_level;
	uint64_t fill;
	uint64_t chain;
} QdStampParts;

static inline uint64_t
qd_level_in(uint64_t word)
{
	return (word >> QD_LEVEL_SHIFT) - (QD_WORD_BIAS >> QD_LEVEL_SHIFT);
}

static inline uint32_t
qd_tag_in(uint64_t word)
{
	return (word >> QD_DEPTH_BITS) & ((1U << QD_TAG_BITS) - 1);
}

/* The stamp of what waits for both, and costs nothing. */
static inline QdStamp
qd_later_stamp(QdStamp a, QdStamp b)
{
	return _mm_max_pd(a, b);
}

static inline bool
qd_stamps_differ(QdStamp a, QdStamp b)
{
	return _mm_movemask_pd(_mm_cmpneq_pd(a, b)) != 0;
}

/* The stamp must not be QD_NO_STAMP, which has no bias. */
static QD_INLINE QdStampParts
qd_unpack_stamp(QdStamp stamp)
{
	QdStampWords words = (QdStampWords) stamp;
	uint64_t weight = words[1] - QD_WORD_BIAS;
	QdStampParts parts = {.word = words[0],
						  .balanced_level = weight >> (QD_FILL_BITS + QD_CHAIN_BITS),
						  .fill = (weight >> QD_CHAIN_BITS) & QD_FULL,
						  .chain = weight & QD_NO_CHAIN};

	if (__builtin_expect(weight >= QD_FIRST_TALL_WEIGHT, 0))
	{
		parts.balanced_level =
			(weight - QD_FIRST_TALL_WEIGHT) >> (QD_TALL_FILL_BITS + QD_CHAIN_BITS);
		parts.fill = (((parts.fill + 1) << (QD_FILL_BITS - QD_TALL_FILL_BITS)) - 1) & QD_FULL;
	}
	return parts;
}

static QD_INLINE QdStamp
qd_pack_stamp(QdStampParts parts)
{
	uint64_t weight = parts.balanced_level << QD_FILL_BITS | parts.fill;

	if (__builtin_expect(parts.balanced_level >= QD_FIRST_TALL_LEVEL, 0))
		weight = (QD_FIRST_TALL_WEIGHT >> QD_CHAIN_BITS) +
				 (parts.balanced_level << QD_TALL_FILL_BITS |
				  parts.fill >> (QD_FILL_BITS - QD_TALL_FILL_BITS));
	return (QdStamp) (QdStampWords){parts.word,
									(weight << QD_CHAIN_BITS) + parts.chain + QD_WORD_BIAS};
}

/* What a term adds to the fill of a chain that stands on this level. */
static QD_INLINE uint64_t
qd_fill_of_term(QdStampParts term, QdChain chain, uint64_t level)
{
	uint64_t fill = term.chain == chain ? term.fill : QD_FULL;

	return fill >> QD_MIN(level - term.balanced_level, 63);
}

/* One operation. A chain's has two operands, and ignores the third. */
static QD_INLINE QdStampParts
qd_combine_parts(QdChain chain, QdStampParts a, QdStampParts b, QdStampParts c)
{
	uint64_t word = QD_MAX(a.word, b.word);
	uint64_t level = QD_MAX(a.balanced_level, b.balanced_level);

	if (chain == QD_NO_CHAIN)
		return (QdStampParts){QD_MAX(word, c.word) + QD_ONE_STEP,
							  QD_MAX(level, c.balanced_level) + 1, QD_FULL, QD_NO_CHAIN};

	uint64_t fill = qd_fill_of_term(a, chain, level) + qd_fill_of_term(b, chain, level) + 1;
	uint64_t carry = fill >> QD_FILL_BITS;

	return (QdStampParts){word + QD_ONE_STEP, level + carry, fill >> carry, chain};
}

#endif
