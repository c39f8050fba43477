/*
 * Pointers that depend on data, under branches => 'select'.
 *
 * Such a pointer is a function of one node of the graph, its root: either base + root * scale in
 * one object, or an entry in a table of places. After
 *
 *     top = 0;  if (a[1] > a[0]) top = 1;  if (a[2] > a[top]) top = 2;
 *
 * top is select(c2, 2, select(c1, 1, 0)), and &a[top] has that root, base 0 and scale 8.
 *
 * A load follows the root's own selects, with the elements in place of the numbers: a[top] is
 * select(c2, a[2], select(c1, a[1], a[0])). Its inner part is the a[top] of the line before, so a
 * search for a pivot makes one new select a step. Where the root is no such tree, as a counter is
 * not, the load is a binary search over the values that its range allows.
 *
 * A store rewrites every place that it can reach: a[v] becomes select(top == v, x, a[v]).
 */
#ifndef QD_RUN_INDIRECTION_H
#define QD_RUN_INDIRECTION_H

#include "core/program/run/arithmetic.h"
#include "core/program/run/memory.h"

/* Compared as bytes, and so has no padding. */
typedef struct QdIndirection
{
	QdRange range;      /* of the root */
	double first, last; /* the values that are within the extent; at the others it is undefined */
	int64_t base;
	int64_t scale;
	QdRef root;
	uint32_t object; /* QD_NULL_OBJECT if the root picks from the table */
} QdIndirection;

/* What the run keeps for all such pointers. */
typedef struct QdIndirections
{
	QdKeySet indirections;
	QdKeySet places; /* the table: QdAddresses */
	QdKeySet roots;  /* numbers the entries of leaves */
	QD_VECTOR(struct QdRootLeaves *) leaves;
	QdKeySet indices;  /* the nodes that have been used as one */
	QdValue last_read; /* the pointer of the last load */
} QdIndirections;

/* The values of the root at which an access is defined, in order. */
typedef struct QdRootValues
{
	const double *listed; /* NULL if they are the whole numbers from "first" on */
	double first;
	size_t count;
} QdRootValues;

static inline double
qd_root_value(QdRootValues values, size_t i)
{
	return values.listed ? values.listed[i] : values.first + (double) i;
}

/* Narrows first and last to where low <= value * scale + shift <= high. */
static inline void
qd_clip(double *first, double *last, double scale, double shift, double low, double high)
{
	*first = QD_MAX(*first, ceil(((scale > 0 ? low : high) - shift) / scale));
	*last = QD_MIN(*last, floor(((scale > 0 ? high : low) - shift) / scale));
}

/* indirection.c */

/* The run's one QdIndirections, which is made on first use. */
QdIndirections *qd_indirections(QdMachine *machine);

/* What a value of the kind QD_INDIRECT stands for, with its offset added to the base. */
QdIndirection qd_indirection_of(QdMachine *machine, QdValue pointer);

/* points_to.c */

/*
 * The same, with first and last narrowed so that this many bytes stay within the object. "bytes" is
 * 0 where the pointer is only computed with, and so may be just past the end.
 */
QdIndirection qd_confine(QdMachine *machine, QdValue pointer, int bytes);

QdRootValues qd_root_values(QdMachine *machine, const QdIndirection *pointer);

/* Where the pointer points if its root has this value. */
QdAddress qd_place_at(QdMachine *machine, const QdIndirection *pointer, double value);

/* multiplexer.c */

/* What something comes to at one place: a value, or QD_UNSET if it is undefined there. */
typedef QdValue (*QdPlaceFunction)(QdMachine *machine, QdAddress place, const void *context);

/* One value of the type for what the function gives at whichever place the pointer has. */
QdValue qd_multiplex(QdMachine *machine, QdIndirection pointer, QdScalar type,
					 QdPlaceFunction function, const void *context);

/* The condition "root op value". */
QdRef qd_test_root(QdMachine *machine, const QdIndirection *pointer, QdOp op, double value);

#endif
