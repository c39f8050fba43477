/* Ever larger params for --verify, from small ones that work. */
#ifndef QD_GROWTH_H
#define QD_GROWTH_H

#include "core/program/program.h"

typedef struct QdGrownParams
{
	QdParam params;
	int64_t row_length; /* of its matrices, at a guess */
} QdGrownParams;

/*
 * The params with their sizes doubled so many times, but not beyond any fixed extent of an array.
 * What the user gave stays, and so do all sizes if an array was given.
 */
QdGrownParams qd_grow_params(const QdProgram *program, const QdParam *small, const QdParam *given,
							 int doublings);

#endif
