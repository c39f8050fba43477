/* What the files of the check share: a loop with its directive, and all that bears on it. */
#ifndef QD_OMP_CONSTRUCT_H
#define QD_OMP_CONSTRUCT_H

#include "core/program/openmp/directive.h"
#include "core/program/openmp/openmp.h"

typedef struct QdOmpConstruct
{
	QdCUnit *unit;
	const QdOmpDirectives *directives; /* all of the source */
	const QdOmpDirective *directive;
	const QdOmpDirective *region; /* the "parallel" around a bare "for", or NULL */
	QdOmpRanges callees;
	QdOmpCheck *check;
	int loop; /* the position of the report on its outermost loop, or -1 */
} QdOmpConstruct;

/* openmp.c. The variable and the hint may be NULL. */
void qd_omp_add_finding(const QdOmpConstruct *construct, QdPragmaState state,
						const QdLoopVariable *variable, const char *hint, const char *format, ...)
	QD_PRINTF(5, 6);

const char *qd_omp_line_of(const QdOmpConstruct *construct, const QdCToken *token);

/* sharing.c */

/* Whether the name is the counter of a loop that the directive shares out. */
bool qd_omp_is_counter(const QdOmpDirective *directive, const char *name);

/* Adds a finding unless the variable gets what it needs. */
void qd_omp_check_variable(const QdOmpConstruct *construct, const QdLoopVariable *variable);

/* The same for a variable in a clause, of which the survey says that it needs none. */
void qd_omp_check_needless_item(const QdOmpConstruct *construct, const QdOmpDirective *owner,
								const QdOmpItem *item);

/* protection.c */

/* What may keep the two accesses of a shared variable from racing, as "omp critical"; or NULL. */
const char *qd_omp_protection(const QdOmpConstruct *construct, const QdLoopVariable *variable);

/* The construct that encloses this access, and so protects it from others that it encloses. */
const char *qd_omp_guard_of(const QdOmpConstruct *construct, QdPlace access);

/* Whether the directive stands in the loop or in what that calls. */
bool qd_omp_is_inside(const QdOmpConstruct *construct, const QdOmpDirective *other);

#endif
