/* An SQL array argument, taken apart. */
#ifndef QD_ELEMENTS_H
#define QD_ELEMENTS_H

#include "pg/call.h"

#include "utils/array.h"

typedef struct QdElements
{
	Datum *values;
	bool *nulls;
	int count;
} QdElements;

/* In storage order, whatever the array's dimensions. */
QdElements qd_elements_of(ArrayType *array);

/* For arrays that are the columns of one table of points. */
void qd_require_same_length(QdElements a, QdElements b);

#endif
