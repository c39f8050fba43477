/*
 * The routines for any processor, on pairs of doubles: the compiler makes SSE2, NEON or plain code
 * of them. simd_apply.h says what they need from here.
 */
#include "core/eval/parallel/simd.h"

#define WIDTH 2
#define TARGET
#define INLINE __attribute__((always_inline)) static inline

typedef double Vector __attribute__((vector_size(WIDTH * sizeof(double)), may_alias));
typedef int64_t Bits __attribute__((vector_size(sizeof(Vector))));
typedef Bits Mask;

#define LESS(a, b) ((a) < (b))
#define LESS_EQUAL(a, b) ((a) <= (b))
#define EQUAL(a, b) ((a) == (b))
#define NOT_EQUAL(a, b) (((a) < (b)) | ((a) > (b)))
#define UNORDERED(a, b) (((a) != (a)) | ((b) != (b)))
#define COMPARE(a, relation, b) ((Mask) relation(a, b))

INLINE Vector
choose(Mask mask, Vector if_set, Vector otherwise)
{
	return (Vector) (((Bits) if_set & mask) | ((Bits) otherwise & ~mask));
}

/* A double with all bits set is a quiet NaN. */
INLINE Vector
undefine(Mask mask, Vector a)
{
	return (Vector) ((Bits) a | mask);
}

INLINE bool
any(Mask mask)
{
	return (mask[0] | mask[1]) != 0;
}

INLINE Mask
same_bits(Vector a, int64_t bits)
{
	return (Mask) ((Bits) a == bits);
}

/* Keeping negative numbers away saves the C library setting errno. */
INLINE Vector
square_root(Vector a)
{
	return (Vector){a[0] >= 0 ? sqrt(a[0]) : NAN, a[1] >= 0 ? sqrt(a[1]) : NAN};
}

INLINE void
transpose(Vector square[WIDTH])
{
	Vector above = square[0];

	square[0] = (Vector){above[0], square[1][0]};
	square[1] = (Vector){above[1], square[1][1]};
}

#include "core/eval/parallel/simd_batch.h"
#include "core/eval/parallel/simd_instance.h"

const QdSimdRoutines qd_baseline_routines = {
	.name = "baseline", .block_rows = BLOCK_ROWS, .run_loop = run_loop, .run_block = run_block};
