/* A determinant's inputs or outputs as whole variables, and how two variables line up. */
#ifndef QD_AGREEMENT_VARIABLES_H
#define QD_AGREEMENT_VARIABLES_H

#include "core/base/memory.h"
#include "core/graph/graph.h"

/* The names with one base and rank. A determinant knows only the elements that it uses. */
typedef struct QdArgument
{
	const char *label;   /* as in "A" or "p.x" */
	const QdName *names; /* all the graph's inputs, or all its outputs */
	const uint32_t *ids; /* its elements among those, in the order of their indices */
	uint32_t count;
	int rank;
	uint32_t low[QD_MAX_RANK]; /* the least and the greatest index in each dimension */
	uint32_t high[QD_MAX_RANK];
} QdArgument;

typedef QD_VECTOR(QdArgument) QdArguments;

QdArguments qd_group_variables(const QdName *names, uint32_t count);

/* Where one list has x(1) and x(2) and the other x1 and x2, makes scalars of the first too. */
void qd_split_short_arrays(QdArguments *a, QdArguments *b);

/* The variable with this label, or NULL. */
const QdArgument *qd_variable_named(const QdArguments *variables, const char *label);

/* The id of its element with the indices of this name, or QD_NO_REF. */
uint32_t qd_id_at_indices(const QdArgument *variable, const QdName *name);

/* Whether every variable of the one has a namesake in the other that it can line up with. */
bool qd_names_within(const QdArguments *some, const QdArguments *all);

/* How many elements it would have if none were unused. */
double qd_full_size(const QdArgument *variable);

/* Whether the two can be one array: they have the same rank, or one is the other laid out flat. */
bool qd_can_line_up(const QdArgument *a, const QdArgument *b);

/* An array that holds two variables. A position in it counts row by row, from 0. */
typedef struct QdOverlay
{
	int rank;
	uint32_t extents[QD_MAX_RANK];
	uint32_t skipped[2][QD_MAX_RANK]; /* for each, the indices before the overlay's first */
} QdOverlay;

/* Of two that can line up. Arrays of one size start together, as a(2..n) and a(1..n-1) do. */
QdOverlay qd_overlay_of(const QdArgument *a, const QdArgument *b);

/* Of an element of the overlay's first or second variable. It rises with the element. */
uint64_t qd_overlay_position(const QdOverlay *overlay, int side, const QdArgument *variable,
							 uint32_t element);

#endif
