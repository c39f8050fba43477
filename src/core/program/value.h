/* What a register or a cell of memory holds while a program runs. */
#ifndef QD_VALUE_H
#define QD_VALUE_H

#include "core/graph/graph.h"

typedef enum QdValueKind
{
	/* Only these three cannot be copied as they are. The last two occur in memory alone. */
	QD_UNSET,         /* never written: a cell then has its object's initial value, if any */
	QD_INDETERMINATE, /* overwritten in part, or by a copy of something unset */
	QD_UNREAD,        /* a copy of the initial value at "address", which may never be wanted */

	QD_DEFERRED, /* not worked out, on the guess that nothing uses it; "guess" is which one */
	QD_DATA,     /* the node "ref"; an integer also has "range", or 0 for a truth value */
	QD_POINTER,  /* to "address" */
	QD_INDIRECT, /* a pointer that depends on data: indirection "address.object", plus the offset */

	/* These are known numbers. */
	QD_REAL,
	QD_INTEGER, /* sign- or zero-extended, by its type */
	QD_TRUTH    /* an integer that is 0 or 1 */
} QdValueKind;

/* The objects that every run has. The program's static objects follow them. */
enum
{
	QD_NULL_OBJECT,
	QD_DEAD_OBJECT, /* stands for whatever has been freed or has gone out of scope */
	QD_FUNCTIONS,   /* has no cells: the offset of a pointer into it is a function's number */
	QD_REGISTERS,
	QD_PATH_STATE, /* what the run itself keeps for each path; see QdPathState */
	QD_FIRST_STATIC_OBJECT
};

/* The offset is in bytes. Registers and the elements of a flowchart's arrays take one each. */
typedef struct QdAddress
{
	uint32_t object;
	int32_t offset;
} QdAddress;

typedef struct QdValue
{
	uint8_t kind;
	bool is_from_iterations; /* computed from the parameter of that name */
	bool is_from_array : 1;  /* computed from one in params; only an observer keeps this up */

	/* These describe the cell that holds the value, and mean nothing elsewhere. */
	bool is_written : 1; /* by the program, so that it is no initial value */
	bool is_visited : 1; /* a mark for the length of one merge */
	uint8_t type;        /* the QdScalar that it was written as */
	uint32_t epoch;      /* of its last write; see machine.h */

	union
	{
		double real;
		int64_t integer;
		QdAddress address;
		uint32_t guess;
		struct
		{
			QdRef ref;
			uint32_t range;
		};
	};
} QdValue;

#define QD_NO_VALUE ((QdValue){.kind = QD_UNSET})

static inline QdValue
qd_real_value(double real)
{
	return (QdValue){.kind = QD_REAL, .real = real};
}

static inline QdValue
qd_integer_value(int64_t integer)
{
	return (QdValue){.kind = QD_INTEGER, .integer = integer};
}

static inline QdValue
qd_truth_value(bool truth)
{
	return (QdValue){.kind = QD_TRUTH, .integer = truth};
}

static inline QdValue
qd_data_value(QdRef ref)
{
	return (QdValue){.kind = QD_DATA, .ref = ref, .range = 0};
}

static inline QdValue
qd_pointer_value(uint32_t object, int32_t offset)
{
	return (QdValue){.kind = QD_POINTER, .address = {.object = object, .offset = offset}};
}

/* Whether it is a known number. A pointer is not. */
static inline bool
qd_is_known(QdValue value)
{
	return value.kind >= QD_REAL;
}

static inline bool
qd_is_pointer(QdValue value)
{
	return value.kind == QD_POINTER || value.kind == QD_INDIRECT;
}

static inline double
qd_known_number(QdValue value)
{
	return value.kind == QD_REAL ? value.real : (double) value.integer;
}

#endif
