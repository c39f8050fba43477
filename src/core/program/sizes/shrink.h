/*
 * A program whose sizes are fixed, as by "#define N 2000", may be too large to run. It is then
 * compiled with small numbers in the place of those sizes. Its text and all places stay the same.
 */
#ifndef QD_SHRINK_H
#define QD_SHRINK_H

#include "core/program/program.h"

/* Enough for a stencil to have an inside of more than one small tile. */
#define QD_LEAST_SHRUNK_SIZE 9

/* Every integer literal of one value, whether a macro gave it or not. */
typedef struct QdShrunkSize
{
	int64_t written;
	int64_t taken;
} QdShrunkSize;

/* In rising order. An empty one changes nothing. */
typedef QD_VECTOR(QdShrunkSize) QdShrinking;

/*
 * Numbers from the least on for the program's sizes, in the same order; none if none can be
 * changed. The entry and the params are those that it was compiled with.
 */
QdShrinking qd_find_shrinking(const QdProgram *program, const char *entry, const QdParam *params,
							  int64_t least);

/*
 * As qd_compile. The small numbers are in the program's constants, types and the texts of its
 * tokens, so C for the user must be copied from the source, at the tokens' places.
 */
QdProgram *qd_compile_shrunk(const QdSource *source, const char *entry, const QdParam *params,
							 const QdShrinking *shrinking);

/* "500 taken as 7 and 2000 as 9" */
const char *qd_describe_shrinking(const QdShrinking *shrinking);

#endif
