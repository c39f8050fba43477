/* Whether every level of a determinant stays finite when its iterations never end. */
#ifndef QD_REALIZABILITY_H
#define QD_REALIZABILITY_H

#include "core/program/build.h"

typedef struct QdRealizability
{
	bool realizable;
	const char *reason;
} QdRealizability;

/* Builds an iterative program three times, with more and more iterations, and compares levels. */
QdRealizability qd_realizability(const QdProgram *program, QdBuildOptions options);

#endif
