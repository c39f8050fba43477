/*
 * Makes a graph node by node. Asking twice for the same node gives the same reference, and nothing
 * is simplified. Every determinant is made here, whether from a program, from text or from bytes.
 */
#ifndef QD_BUILDER_H
#define QD_BUILDER_H

#include "core/base/intern.h"
#include "core/graph/graph.h"

/* Each segment of the nodes has a table of its later users, so that probes stay close together. */
typedef struct QdLaterUsers
{
	QdIndex index;
	QD_VECTOR(QdRef) unindexed; /* until a lookup that can hit needs them */
} QdLaterUsers;

/* A builder starts out zeroed. */
typedef struct QdBuilder
{
	QD_VECTOR(QdNode) nodes;
	QD_VECTOR(QdLine) lines;
	size_t operation_count;

	QdStringSet strings; /* texts, and the bases of names */
	QdKeySet names;      /* QdNames, of inputs and outputs alike */

	/* How operations are found; builder.c has an example. */
	QD_VECTOR(QdRef) first_user;         /* of each node: the first to have it as newest operand */
	QD_VECTOR(QdLaterUsers) later_users; /* of each segment: the other such operations */

	/* Of each node: the newest operand of any later user whose first two have it as the older. */
	QD_VECTOR(QdRef) newest_partner;

	QdIndex leaves;

	QdKeySet text_holders; /* text leaves, and selects that may pick one */
} QdBuilder;

/* Saves moving the nodes as they grow to this many. */
void qd_expect_nodes(QdBuilder *builder, size_t count);

/* The number by which a name is known to qd_input and qd_add_line. */
uint32_t qd_name_id(QdBuilder *builder, const QdName *name);

/* The leaf for the input with this name. */
QdRef qd_input(QdBuilder *builder, uint32_t name_id);

/* The leaf for a number. 0 and -0 are two leaves, and all NaNs are one. */
QdRef qd_number(QdBuilder *builder, double number);

/* The leaf true or false. */
QdRef qd_truth(QdBuilder *builder, bool truth);

/* The leaf for a text, which is copied. */
QdRef qd_text(QdBuilder *builder, const char *text, size_t length);

/* The builder's own copy of another graph's leaf. */
QdRef qd_copy_leaf(QdBuilder *builder, const QdGraph *graph, QdRef leaf);

/* The node for an operation. Operands past the arity must be 0. */
QdRef qd_operation(QdBuilder *builder, QdOp op, QdRef a, QdRef b, QdRef c);

/*
 * A text can be a line's value or an arm of a select, and nothing else. Callers that take the
 * user's word for a guard or an operation ask first, because they know the place to report.
 */
bool qd_may_be_text(QdBuilder *builder, QdRef ref);

/* Whether this operation would take a text anywhere but in an arm of a select. */
bool qd_computes_with_text(QdBuilder *builder, QdOp op, const QdRef *operands);

#define QD_TEXT_MISUSE "a text result is used in a computation"
#define QD_TEXT_MISUSE_HINT "A text can only be the value of an output."

/* Adds "name = value when guard". The guard may be QD_NO_REF. Earlier lines take precedence. */
void qd_add_line(QdBuilder *builder, uint32_t name_id, QdRef guard, QdRef value);

/* Adds another graph's lines, where node i of that graph has become refs[i]. */
void qd_copy_lines(QdBuilder *builder, const QdGraph *graph, const QdRef *refs);

/* The name with this id. The pointer lasts until another name is added. */
static inline const QdName *
qd_builder_name(const QdBuilder *builder, uint32_t name_id)
{
	return (const QdName *) builder->names.bytes.items + name_id;
}

/* Frees what only lookups need. No node can be added afterwards. */
void qd_end_lookups(QdBuilder *builder);

/*
 * Uses up the builder, and returns the canonical graph of its lines. If renumbered is not NULL, it
 * gets an array of what each reference has become: QD_NO_REF where no line needs the node.
 */
QdGraph qd_finish(QdBuilder *builder, QdRef **renumbered);

/* Nodes that a caller follows from one graph into those made from it. A lost one is QD_NO_REF. */
typedef QD_VECTOR(QdRef) QdFollowed;

/* Replaces each by what it has become. With NULL for followed, this and the next follow nothing. */
void qd_follow(QdFollowed *followed, const QdRef *become);

/* qd_finish, which follows the builder's references into the graph. */
QdGraph qd_finish_following(QdBuilder *builder, QdFollowed *followed);

#endif
