/* What a register or an array element holds while a program runs. */
#ifndef QD_VALUE_H
#define QD_VALUE_H

#include "core/graph/graph.h"

typedef enum QdValueKind
{
	QD_UNSET,
	QD_DATA, /* depends on the inputs, and so is a node of the graph */
	QD_POINTER,
	QD_REAL,
	QD_INTEGER,
	QD_TRUTH /* an integer that is 0 or 1 */
} QdValueKind;

/* The arrays that every run has. The program's static arrays follow them. */
enum
{
	QD_NULL_ARRAY,
	QD_GONE_ARRAY, /* what was freed, and string literals, which nothing reads */
	QD_REGISTERS,
	QD_FIRST_STATIC_ARRAY
};

typedef struct QdAddress
{
	uint32_t array;
	int32_t offset;
} QdAddress;

typedef struct QdValue
{
	uint8_t kind;
	bool bounding;  /* computed from the parameter "iterations" */
	bool visited;   /* a mark for the length of one merge */
	uint32_t epoch; /* of the cell that holds it: see machine.h */
	union
	{
		double real;
		int64_t integer;
		QdRef ref;
		QdAddress address;
	};
} QdValue;

static inline QdValue
qd_real_value(double real)
{
	return (QdValue){QD_REAL, .real = real};
}

static inline QdValue
qd_integer_value(int64_t integer)
{
	return (QdValue){QD_INTEGER, .integer = integer};
}

static inline QdValue
qd_truth_value(bool truth)
{
	return (QdValue){QD_TRUTH, .integer = truth};
}

/* Sets all eight bytes, so that values can be compared through any member. */
static inline QdValue
qd_data_value(QdRef ref)
{
	QdValue value = {QD_DATA, .integer = 0};

	value.ref = ref;
	return value;
}

static inline QdValue
qd_pointer_value(uint32_t array, int32_t offset)
{
	return (QdValue){QD_POINTER, .address = {array, offset}};
}

static inline bool
qd_is_known(QdValue value)
{
	return value.kind >= QD_REAL;
}

static inline double
qd_known_number(QdValue value)
{
	return value.kind == QD_REAL ? value.real : (double) value.integer;
}

#endif
