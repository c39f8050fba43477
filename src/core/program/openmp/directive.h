/* The OpenMP directives of a source: their names, their clauses, and the statements they govern. */
#ifndef QD_OMP_DIRECTIVE_H
#define QD_OMP_DIRECTIVE_H

#include "core/program/openmp/text.h"

typedef enum QdOmpSharing
{
	QD_OMP_SHARED,
	QD_OMP_PRIVATE,
	QD_OMP_FIRSTPRIVATE,
	QD_OMP_LASTPRIVATE,
	QD_OMP_LINEAR,
	QD_OMP_REDUCTION,
	QD_OMP_THREADPRIVATE
} QdOmpSharing;

/* A variable in a clause. */
typedef struct QdOmpItem
{
	const QdCToken *name;
	QdOmpSharing sharing;
	const char *modifier; /* a reduction's operator, a linear step, "conditional"; or NULL */
	const char *section;  /* what follows the name, without blanks, as "[0:n]"; or NULL */
} QdOmpItem;

typedef struct QdOmpDirective
{
	const QdCToken *words; /* from "omp" */
	const char *text;      /* the whole pragma */
	const char *name;      /* as "parallel for" */
	QdOmpRange statement;  /* empty if it stands alone, as a barrier does */

	/* What its name includes. */
	bool is_parallel;
	bool is_for;
	bool is_simd;

	QD_VECTOR(QdOmpItem) items;
	QdOmpSharing by_default;
	int64_t loop_count; /* by collapse or ordered; at least 1 */
	int64_t safelen;    /* 0 for none */
	bool has_nowait;
	const char *unread_clause; /* the first that could matter and is not understood, or NULL */
} QdOmpDirective;

/* In the order of the tokens, so one comes before those in its statement. */
typedef QD_VECTOR(QdOmpDirective) QdOmpDirectives;

/* It raises no error for a pragma that is malformed: that has an unread clause. */
QdOmpDirectives qd_omp_read_directives(const QdCUnit *unit);

/* The clause that lists the variable, or NULL. Of firstprivate and lastprivate, the latter. */
const QdOmpItem *qd_omp_find_item(const QdOmpDirective *directive, const char *name);

/* As a clause spells it. */
const char *qd_omp_sharing_name(QdOmpSharing sharing);

/* Whether its name has one of these words, which have a space before and after each. */
bool qd_omp_is_named(const QdOmpDirective *directive, const char *words);

#endif
