/*
 * An object is a variable in memory, an array, or a block of the heap. A pointer is an object and
 * an offset in bytes, so every access can be checked.
 *
 * An object has a cell for every few bytes, and a number or a pointer sits in the cell where it
 * starts. An array of struct { int id; double x; } has a cell for every 4:
 *
 *     offset  0        4    8       12   16       20   24      28
 *     cell    [0].id   -    [0].x   -    [1].id   -    [1].x   -
 */
#ifndef QD_OBJECT_H
#define QD_OBJECT_H

#include "core/base/intern.h"
#include "core/program/program.h"

/* What it takes for an object to have inputs, parameters or outputs among its cells. */
typedef struct QdInterface
{
	QdName name;          /* to which its indices and fields are added */
	const char *path;     /* the same as params and pragmas spell it: "A.p" */
	bool is_in_array;     /* it is behind a pointer that is one of many */
	const QdParam *given; /* its part of params, or NULL */
	uint32_t parent;      /* the object that holds the pointer to it, or 0 */

	bool has_inputs;          /* a cell that was not written, and is not given, is an input */
	bool is_marked_data;      /* and so is one that is given, or would be missed as a parameter */
	bool stays_data;          /* as QD_MARK_LASTING */
	bool has_outputs;         /* a floating cell that is written is an output */
	bool has_integer_outputs; /* with has_outputs: so is an integer cell */
	bool was_read;            /* for an initial value */
	bool was_indexed;         /* as in p[0] rather than *p, when it was read */
	bool has_other_writes;    /* than those of outputs */
	uint32_t defaults;        /* the object that holds a global's initialiser, or 0 */
	int64_t assumed_size;     /* the least that an index from data has taken it to have, or 0 */

	QD_VECTOR(uint8_t) listed;    /* by granule: the type plus 1 of an output or an escape there */
	QD_VECTOR(uint32_t) pointees; /* for every 8 bytes: the object that they pointed to at first */
} QdInterface;

typedef struct QdObject
{
	QD_VECTOR(QdValue) cells; /* as far as they have been touched */
	int shift;                /* there is a cell for every 2^shift bytes */
	int64_t size;             /* in bytes */
	uint32_t epoch;           /* in which it was made */
	bool is_pinned;           /* outlasts its scope, since it is an output */
	bool is_open;             /* its size is only a limit */
	const QdObjectInfo *info;
	const QdType *type; /* of its elements; NULL in a flowchart, and until a void * is converted */
	int rank;
	int32_t extents[QD_MAX_RANK];
	QdKeySet subscripts;    /* of a sparse array: cell i has key i */
	QdInterface *interface; /* NULL if it is only the program's own */
} QdObject;

/* Whether the caller cannot see it, unless a pointer or a pragma leads there. */
static inline bool
qd_is_own(const QdObject *object)
{
	return object->info->storage == QD_LOCAL || object->info->storage == QD_HEAP;
}

typedef struct QdOutput
{
	QdAddress address;
	QdScalar type;
} QdOutput;

#endif
