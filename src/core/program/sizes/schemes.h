/* Values for the parameters that a caller left out, as a person would choose them. */
#ifndef QD_SCHEMES_H
#define QD_SCHEMES_H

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

/* What a parameter is for, as far as its name and type tell. */
typedef enum QdParamUse
{
	QD_USE_SIZE,
	QD_USE_REPETITIONS,
	QD_USE_ROW_LENGTH, /* at least any size */
	QD_USE_CAPACITY,   /* at least the square of any size */
	QD_USE_OFFSET,     /* an index, a stride or the size of a block */
	QD_USE_CHOICE      /* one of a few small numbers: a flag, an enumerator or an exponent */
} QdParamUse;

/* The object holds the parameters beside it. */
QdParamUse qd_use_of_param(const QdMissingParam *param, const QdParam *object);

/* Whether it is a choice that sizes grow with, as they do with a depth or a count of levels. */
bool qd_is_exponent(const QdMissingParam *param);

/* What to try, from the most likely down. The first has the size of those that are given. */
QdSizeSchemes qd_size_schemes(const QdParam *given);

/* False for what no one can choose for the user: a function, or an array of indices. */
bool qd_can_choose(const QdMissingParam *missing);

/* The given params with a value for each missing one. Each choice takes the others into account. */
QdParam qd_choose_params(QdParam given, const QdMissingParams *missing, QdSizeScheme scheme);

#endif
