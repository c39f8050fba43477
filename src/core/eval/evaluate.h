/* The values of a determinant's outputs for one set of inputs. */
#ifndef QD_EVALUATE_H
#define QD_EVALUATE_H

#include "core/graph/graph.h"

typedef enum QdResultKind
{
	QD_RESULT_NONE,
	QD_RESULT_NUMBER,
	QD_RESULT_TRUTH,
	QD_RESULT_TEXT
} QdResultKind;

typedef struct QdResult
{
	QdResultKind kind;
	double number;
	const char *text;
} QdResult;

/* Gives the value of the input at this position, or NaN for "undefined". */
typedef double (*QdFetchInput)(uint32_t input, void *context);

/*
 * Returns a result for each output. It computes, and fetches, only what the guards call for, and
 * each thing once.
 */
QdResult *qd_evaluate(const QdGraph *graph, QdFetchInput fetch, void *context);

/*
 * For each input, whether it is only an output's old value, which a path that does not write the
 * output passes on. The caller need not give those: they count as undefined.
 */
bool *qd_optional_inputs(const QdGraph *graph);

/* The result of a line whose guard is true, given the values of the nodes that it needs. */
QdResult qd_line_result(const QdGraph *graph, const double *values, QdRef value);

/* The value of a leaf other than an input. A text stands in as 0. */
static inline double
qd_constant_value(const QdNode *leaf)
{
	return leaf->op == QD_NUMBER ? qd_node_number(leaf) : leaf->op == QD_TRUE;
}

#endif
