/* Values for the parameters that a caller left out, as a person would choose them. */
#ifndef QD_SIZES_H
#define QD_SIZES_H

#include "core/program/build.h"

/* The few numbers from which all chosen values follow. */
typedef struct QdSizeScheme
{
	int64_t size;
	int64_t size_step;   /* by which each size exceeds the one before, as in an augmented matrix */
	int64_t first_index; /* 0, or 1 for code that counts as Fortran does */
	bool flag;
} QdSizeScheme;

typedef QD_VECTOR(QdSizeScheme) QdSizeSchemes;
typedef QD_VECTOR(QdMissingParam) QdMissingParams;

/* What to try, from the most likely down. The first has the size of those that are given. */
QdSizeSchemes qd_size_schemes(const QdParam *given);

/* False for what no one can choose for the user: a function, or an array of indices. */
bool qd_can_choose(const QdMissingParam *missing);

/* The given params with a value for each missing one. Each choice takes the others into account. */
QdParam qd_choose_params(QdParam given, const QdMissingParams *missing, QdSizeScheme scheme);

#endif
