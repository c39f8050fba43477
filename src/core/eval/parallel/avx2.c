/* The routines for AVX2. simd_apply.h says what they need from here. */
#include "core/eval/parallel/simd.h"

#ifdef __x86_64__
#include <immintrin.h>

#define WIDTH 4
#define TARGET __attribute__((target("avx2")))
#define INLINE TARGET __attribute__((always_inline)) static inline

typedef __m256d Vector;
typedef __m256i Bits;
typedef __m256i Mask;

#define LESS _CMP_LT_OQ
#define LESS_EQUAL _CMP_LE_OQ
#define EQUAL _CMP_EQ_OQ
#define NOT_EQUAL _CMP_NEQ_OQ
#define UNORDERED _CMP_UNORD_Q
#define COMPARE(a, relation, b) ((Mask) _mm256_cmp_pd(a, b, relation))

INLINE Vector
choose(Mask mask, Vector if_set, Vector otherwise)
{
	return _mm256_blendv_pd(otherwise, if_set, (Vector) mask);
}

/* A double with all bits set is a quiet NaN. */
INLINE Vector
undefine(Mask mask, Vector a)
{
	return _mm256_or_pd(a, (Vector) mask);
}

INLINE bool
any(Mask mask)
{
	return _mm256_movemask_pd((Vector) mask) != 0;
}

INLINE Mask
same_bits(Vector a, int64_t bits)
{
	return _mm256_cmpeq_epi64((Bits) a, _mm256_set1_epi64x(bits));
}

INLINE Vector
square_root(Vector a)
{
	return _mm256_sqrt_pd(a);
}

/* Interleaves single doubles, and then exchanges halves. */
INLINE void
transpose(Vector square[WIDTH])
{
	Vector even_above = _mm256_unpacklo_pd(square[0], square[1]);
	Vector odd_above = _mm256_unpackhi_pd(square[0], square[1]);
	Vector even_below = _mm256_unpacklo_pd(square[2], square[3]);
	Vector odd_below = _mm256_unpackhi_pd(square[2], square[3]);

	square[0] = _mm256_permute2f128_pd(even_above, even_below, 0x20);
	square[1] = _mm256_permute2f128_pd(odd_above, odd_below, 0x20);
	square[2] = _mm256_permute2f128_pd(even_above, even_below, 0x31);
	square[3] = _mm256_permute2f128_pd(odd_above, odd_below, 0x31);
}

#include "core/eval/parallel/simd_batch.h"
#include "core/eval/parallel/simd_instance.h"

const QdSimdRoutines qd_avx2_routines = {
	.name = "AVX2", .block_rows = BLOCK_ROWS, .run_loop = run_loop, .run_block = run_block};
#endif
