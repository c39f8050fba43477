/* The outputs as JSON, in which X(1) and X(2) make an array, and z.re and z.im an object. */
#ifndef QD_RESULTS_H
#define QD_RESULTS_H

#include "core/base/buffer.h"
#include "core/eval/evaluate.h"

/* jsonb holds 256 MB, and a number takes some 20 bytes of that. */
#define QD_MAX_RESULT_ELEMENTS 5000000

/* Elements that are no output, like those with no value, are null. */
void qd_append_results(QdBuffer *json, const QdGraph *graph, const QdResult *results);

#endif
