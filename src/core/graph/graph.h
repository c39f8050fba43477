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

#include "core/graph/operation.h"

/* A position in the array of nodes. */
typedef uint32_t QdRef;

#define QD_NO_REF UINT32_MAX

/* Keeps the memory of any pass bounded, whatever the settings. */
#define QD_MAX_NODES 134217728

/* As many dimensions as an SQL array has. */
#define QD_MAX_RANK 6
#define QD_MAX_INDEX INT32_MAX
#define QD_MAX_NAME_LENGTH 255

/* In the base of a name: the dot before a field, and the place of an index before such a dot. */
#define QD_FIELD_MARK "\x1F"
#define QD_INDEX_MARK "\x1E"

/*
 * An input or an output, such as A(1,2) or p(2).x. Indices start at 1; the unused ones are 0. Each
 * index mark in the base takes the next index, and those that are left over stand at the end. With
 * "." and "#" for the two marks:
 *
 *     A(1,2)           base "A"         index {1, 2}
 *     p(2).x           base "p#.x"      index {2}
 *     s.a(2).b(1,2)    base "s.a#.b"    index {2, 1, 2}
 *
 * The marks are control characters, which no user's name has. Show a name with qd_append_name.
 */
typedef struct QdName
{
	const char *base;
	uint32_t index[QD_MAX_RANK];
} QdName;

/*
 * Unused operands are 0. An input or a text keeps its position in the graph's list of those in
 * operand[0], and a number keeps its bits in the first two.
 */
typedef struct QdNode
{
	uint32_t op;
	QdRef operand[3];
} QdNode;

typedef struct QdLine
{
	uint32_t output;
	QdRef guard; /* or QD_NO_REF */
	QdRef value;
} QdLine;

typedef struct QdGraph
{
	QdNode *nodes;
	uint32_t node_count;
	uint32_t leaf_count;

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

static inline int
qd_rank(const QdName *name)
{
	int rank = 0;

	while (rank < QD_MAX_RANK && name->index[rank] != 0)
		rank++;
	return rank;
}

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

static inline double
qd_node_number(const QdNode *node)
{
	double number;

	memcpy(&number, node->operand, sizeof(number));
	return number;
}

static inline uint64_t
qd_double_bits(double number)
{
	uint64_t bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

/* By base, and then by indices as numbers. */
int qd_compare_names(const QdName *a, const QdName *b);

/* Whether a name's base is of a lawful length and free of control characters. */
bool qd_is_valid_base(const char *base, size_t length);

#endif
