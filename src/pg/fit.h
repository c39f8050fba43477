/* Between stored points and the core's samples and fits. */
#ifndef QD_PG_FIT_H
#define QD_PG_FIT_H

#include "pg/call.h"

#include "utils/array.h"

#include "core/model/fit.h"

typedef struct QdElements
{
	Datum *values;
	bool *nulls;
	int count;
} QdElements;

QdElements qd_elements_of(ArrayType *array);

void qd_require_same_length(QdElements a, QdElements b);

/* The variables are the numbers that all the params have. Nulls and infinities are left out. */
QdSamples qd_samples_of(QdElements params, QdElements values);

/* Remembers its latest answers, since a query asks for one formula row after row. */
QdFit qd_remembered_fit(const QdSamples *samples);

/* Whether every character can reach the client. */
bool qd_speaks_unicode(void);

#endif
