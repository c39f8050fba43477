/* The sizes at which a verdict or a rewrite that is wrong for some size would show. */
#ifndef QD_CHECK_SIZES_H
#define QD_CHECK_SIZES_H

#include "core/program/sizes/search.h"

/* Ordinary sizes lie on both sides of a tile of this size, and are no multiples of it. */
#define QD_CHECK_TILE 4

typedef enum QdCheckKind
{
	QD_CHECK_ORDINARY, /* small odd sizes that differ, in either order; an offset of -1 */
	QD_CHECK_EDGE,     /* a parameter is 0, 1 or 2 */
	QD_CHECK_LARGE,    /* a parameter is at or past a constant of the code */
	QD_CHECK_GIVEN     /* the user's own */
} QdCheckKind;

/* The program builds with these params, taking all writes, under the limits of the QdCheckSizes. */
typedef struct QdCheckSize
{
	QdParam params;
	QdCheckKind kind;
	uint32_t work;
} QdCheckSize;

/* A constant that a size or a counter may meet, and that no size within the budget is past. */
typedef struct QdUnpassedConstant
{
	int64_t value;
	QdPlace place;
	const char *function;
	bool is_in_loop; /* of that function; if not, it may bear on any loop that runs later */
} QdUnpassedConstant;

typedef struct QdCheckSizes
{
	const QdProgram *program;
	QdShrinking shrinking; /* with which it was compiled, as any rewrite of it must be */
	QdLimits limits;       /* enough for a build at any of the sizes, and for a rewrite's */

	QD_VECTOR(QdCheckSize) sizes; /* the first is the most typical; large ones come last */
	QD_VECTOR(QdUnpassedConstant) unpassed;
	QdNotices notices; /* of the first size's build, and on given sizes that were too large */
} QdCheckSizes;

/*
 * Finds at least one size, or raises the error of the most promising build. Arrays, strings and
 * functions among the request's params stay as given. Leading dimensions, such as lda, are taken to
 * be at least the sizes.
 */
QdCheckSizes qd_check_sizes(const QdBuildRequest *request);

/* "n = 1, 2, 5, 9; m = 1, 2, 7, 11" and the shrinking, for a comment or a message. */
const char *qd_describe_check_sizes(const QdCheckSizes *check);

#endif
