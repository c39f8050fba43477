/* What statements read and write, and how that moves as a counter does. It only guides proposals.
 */
#ifndef QD_ACCESSES_H
#define QD_ACCESSES_H

#include "core/rewrite/tree.h"

/* Adds what these tokens do, and puts their assignments in front of the definitions. */
void qd_add_effects(QdEffects *effects, QdTokenRange tokens, bool is_declaration,
					const QdDefinition **definitions);

typedef enum QdStride
{
	QD_STAYS,
	QD_STEPS, /* to a neighbour in memory */
	QD_LEAPS
} QdStride;

QdStride qd_stride(const QdAccess *access, const char *counter);

/* Whether the read takes what the write left a few iterations before. */
bool qd_is_recurrence(const QdAccess *write, const QdAccess *read, const QdRange *range);

bool qd_is_same_element(const QdAccess *a, const QdAccess *b);

/* Whether the tokens are numbers, + - * / and brackets. */
bool qd_constant_value(QdTokenRange tokens, int64_t *value);

#endif
