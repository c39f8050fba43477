/* What the check of OpenMP reads off the tokens, since the compiler keeps no syntax tree. */
#ifndef QD_OMP_TEXT_H
#define QD_OMP_TEXT_H

#include "core/program/c/unit.h"

/* A unit's tokens from start up to end. */
typedef struct QdOmpRange
{
	const QdCToken *start;
	const QdCToken *end;
} QdOmpRange;

typedef QD_VECTOR(QdOmpRange) QdOmpRanges;

static inline bool
qd_omp_has_token(QdOmpRange range, const QdCToken *token)
{
	return range.start <= token && token < range.end;
}

bool qd_omp_has_place(QdOmpRange range, QdPlace place);

/* Any tokens will do: it never passes the bracket that closes their block. */
QdOmpRange qd_omp_statement_at(const QdCToken *start);

/* The "for" that this one's body starts with, or NULL. */
const QdCToken *qd_omp_inner_loop(const QdCToken *keyword);

/* The name that a "for" starts by setting, or NULL. */
const char *qd_omp_counter_of(const QdCToken *keyword);

/* The bodies of the functions that the range names, of those that they name, and so on. */
QdOmpRanges qd_omp_callees(QdCUnit *unit, QdOmpRange range);

/* The first token with one of these names, which have a space before and after each; or NULL. */
const QdCToken *qd_omp_find_name(QdOmpRange range, const char *names);

/* The first token that names this variable, and not a field; or NULL. */
const QdCToken *qd_omp_find_variable(QdOmpRange range, const char *name);

/* The first such that is followed by "=", or NULL. */
const QdCToken *qd_omp_find_assignment(QdOmpRange range, const char *name);

/* Whether a statement starts with a type. */
bool qd_omp_is_declaration(const QdCToken *start);

/* Whether the range declares a variable of this name that is in scope at a token in it. */
bool qd_omp_declares(QdOmpRange range, const QdCToken *at, const char *name);

#endif
