/* What statements read and write, and how that moves as a counter does.
 */
#ifndef QD_ACCESSES_H
#define QD_ACCESSES_H

#include "core/rewrite/tree.h"

/* Adds what these tokens do, and puts their assignments in front of the definitions. */
void qd_add_effects(QdEffects *effects, QdTokenRange tokens, bool is_declaration,
					const QdAssignment **definitions);

typedef enum QdStride
{
	QD_STAYS,
	QD_CREEPS, /* to a neighbour in memory */
	QD_LEAPS
} QdStride;

QdStride qd_stride(const QdMention *access, const char *counter);

/* Whether the read takes what the write left a few iterations before. */
bool qd_is_recurrence(const QdMention *write, const QdMention *read, const QdLoopRange *range);

bool qd_is_same_element(const QdMention *a, const QdMention *b);

/* The value with a random number for each name, so that equal polynomials are equal. */
uint64_t qd_random_value(QdTokenRange tokens, const QdAssignment *definitions);

/* A floating literal or type. */
bool qd_is_floating_word(const QdCToken *token);

/* Whether the tokens are numbers, + - * / and brackets. */
bool qd_fixed_value(QdTokenRange tokens, int64_t *value);

#endif
