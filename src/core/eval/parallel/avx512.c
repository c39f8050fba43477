/* The routines for AVX-512. simd_apply.h says what they need from here. */
#include "core/eval/parallel/simd.h"

#ifdef __x86_64__
#include <immintrin.h>

#define WIDTH 8
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define INLINE TARGET __attribute__((always_inline)) static inline

typedef __m512d Vector;
typedef __m512i Bits;
typedef __mmask8 Mask;

#define LESS _CMP_LT_OQ
#define LESS_EQUAL _CMP_LE_OQ
#define EQUAL _CMP_EQ_OQ
#define NOT_EQUAL _CMP_NEQ_OQ
#define UNORDERED _CMP_UNORD_Q
#define COMPARE(a, relation, b) _mm512_cmp_pd_mask(a, b, relation)

INLINE Vector
choose(Mask mask, Vector if_set, Vector otherwise)
{
	return _mm512_mask_blend_pd(mask, otherwise, if_set);
}

INLINE Vector
undefine(Mask mask, Vector a)
{
	return choose(mask, _mm512_set1_pd(NAN), a);
}

INLINE bool
any(Mask mask)
{
	return mask != 0;
}

INLINE Mask
same_bits(Vector a, int64_t bits)
{
	return _mm512_cmpeq_epi64_mask((Bits) a, _mm512_set1_epi64(bits));
}

INLINE Vector
square_root(Vector a)
{
	return _mm512_sqrt_pd(a);
}

/* Interleaves single doubles, and then twice deals out pairs of them. */
INLINE void
transpose(Vector square[WIDTH])
{
	Vector pairs[WIDTH];
	Vector quads[WIDTH];

	QD_UNROLLED
	for (size_t i = 0; i < 4; i++)
	{
		pairs[i] = _mm512_unpacklo_pd(square[2 * i], square[2 * i + 1]);
		pairs[i + 4] = _mm512_unpackhi_pd(square[2 * i], square[2 * i + 1]);
	}
	QD_UNROLLED
	for (size_t i = 0; i < 4; i++)
	{
		quads[i] = _mm512_shuffle_f64x2(pairs[2 * i], pairs[2 * i + 1], 0x88);
		quads[i + 4] = _mm512_shuffle_f64x2(pairs[2 * i], pairs[2 * i + 1], 0xDD);
	}
	QD_UNROLLED
	for (size_t i = 0; i < 4; i++)
	{
		square[i] = _mm512_shuffle_f64x2(quads[2 * i], quads[2 * i + 1], 0x88);
		square[i + 4] = _mm512_shuffle_f64x2(quads[2 * i], quads[2 * i + 1], 0xDD);
	}
}

#include "core/eval/parallel/simd_batch.h"
#include "core/eval/parallel/simd_instance.h"

const QdSimdRoutines qd_avx512_routines = {
	.name = "AVX-512", .block_rows = BLOCK_ROWS, .run_loop = run_loop, .run_block = run_block};
#endif
