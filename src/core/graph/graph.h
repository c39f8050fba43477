/*
 * A determinant in memory: lines over one flat array of nodes, operands before their users.
 *
 * A QdGraph is canonical, so that equal determinants are equal byte for byte once packed. Inputs
 * come first, by name and index; then the other leaves, by value; then the operations, in the order
 * in which a depth-first walk of the lines finishes them. Every node is needed by some line.
 */
#ifndef QD_GRAPH_H
#define QD_GRAPH_H

#include <string.h>

#include "core/graph/name.h"
#include "core/graph/operation.h"

/* A position in the array of nodes. */
typedef uint32_t QdRef;

#define QD_NO_REF UINT32_MAX

/* Keeps the memory of any pass bounded, whatever the settings. */
#define QD_MAX_NODES 134217728

/*
 * Unused operands are 0. An input or a text keeps its position in the graph's list of those in
 * operand[0], and a number keeps its bits in the first two.
 */
typedef struct QdNode
{
	uint32_t op;
	QdRef operand[3];
} QdNode;

/* An output has the value of its first line whose guard is true and whose value is defined. */
typedef struct QdLine
{
	uint32_t output; /* a position in the outputs; in a builder, the id of a name */
	QdRef guard;     /* or QD_NO_REF */
	QdRef value;
} QdLine;

typedef struct QdGraph
{
	QdNode *nodes;
	uint32_t node_count;
	uint32_t leaf_count; /* the leaves come first */

	QdName *inputs; /* input i is node i */
	uint32_t input_count;

	const char **texts;
	uint32_t text_count;

	QdName *outputs; /* in the order of their first lines */
	uint32_t output_count;

	QdLine *lines;
	uint32_t line_count;
} QdGraph;

static inline int
qd_arity(const QdNode *node)
{
	return qd_ops[node->op].arity;
}

/* The leaf that holds a number. */
static inline QdNode
qd_number_node(double number)
{
	QdNode node = {.op = QD_NUMBER};

	/* Processors disagree on the sign and payload of the NaNs that they produce. */
	if (isnan(number))
		number = NAN;
	memcpy(node.operand, &number, sizeof(number));
	return node;
}

/* The number that a QD_NUMBER leaf holds. */
static inline double
qd_node_number(const QdNode *node)
{
	double number;

	memcpy(&number, node->operand, sizeof(number));
	return number;
}

/* For comparing and storing doubles exactly, with the sign of zero. */
static inline uint64_t
qd_double_bits(double number)
{
	uint64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

#endif
