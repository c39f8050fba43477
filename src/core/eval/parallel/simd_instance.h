/* Runs one loop of an instance's schedule. See simd_apply.h for who includes this. */
#ifndef QD_SIMD_INSTANCE_H
#define QD_SIMD_INSTANCE_H

#include "core/eval/parallel/simd_apply.h"

/* Scalar loads beat the gather instructions on most processors. */
INLINE Vector
gather(const double *values, const uint32_t *places)
{
	Vector vector = {0};

	QD_UNROLLED
	for (int i = 0; i < WIDTH; i++)
		vector[i] = values[places[i]];
	return vector;
}

#define LOOP_CASE(op)                                                                              \
	case op:                                                                                       \
		for (; done + WIDTH <= count; done += WIDTH)                                               \
			store(result + done, apply(op, load(a + done), load(b + done), load(c + done)));       \
		break;

/* Gathers the operands that are not adjacent, and applies the loop's operation to all. */
TARGET static void
run_loop(const QdVectorLoop *loop, const uint32_t *operands, double *values)
{
	_Alignas(Vector) double gathered[3][QD_MAX_LOOP];
	const double *arrays[3] = {gathered[0], gathered[1], gathered[2]};
	const uint32_t *places = operands + loop->operands;
	size_t count = loop->count;

	for (int k = 0; k < qd_ops[loop->op].arity; k++)
	{
		size_t i = 0;

		if (loop->adjacent & 1 << k)
		{
			arrays[k] = values + *places++;
			continue;
		}
		for (; i + WIDTH <= count; i += WIDTH)
			store(&gathered[k][i], gather(values, places + i));
		for (; i < count; i++)
			gathered[k][i] = values[places[i]];
		places += count;
	}

	const double *a = arrays[0];
	const double *b = arrays[1];
	const double *c = arrays[2];
	double *result = values + loop->first;
	size_t done = 0;

	switch (loop->op)
	{
		VECTOR_OPERATIONS(LOOP_CASE)
		default:
			break;
	}
	if (done < count)
		apply_one_by_one(loop->op, result + done, a + done, b + done, c + done, count - done);
}

#endif
