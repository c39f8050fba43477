/*
 * The one expression parser. It builds no tree: it tells a listener of each operand and each
 * operation in postfix order, and the listener keeps its own stack of results.
 */
#ifndef QD_EXPRESSION_H
#define QD_EXPRESSION_H

#include "core/text/lexer.h"

typedef struct QdParser QdParser;

typedef struct QdListener
{
	/* Consumes the operand that starts at the current token. */
	void (*operand)(QdParser *parser);
	void (*operation)(QdParser *parser, QdOp op, const char *at);

	/* The rest may be NULL. */

	/* The left operand of an infix operation is complete. */
	void (*infix)(QdParser *parser, QdOp op, const char *at);

	/*
	 * For a name before a bracket: the listener's number for that array, or -1 if it is none. The
	 * indices of an array are expressions, and element() follows them.
	 */
	int (*array)(QdParser *parser);
	void (*element)(QdParser *parser, int array, int index_count, const char *at);
} QdListener;

typedef struct QdPending QdPending;

/* A listener's own state is a struct that starts with the parser. */
struct QdParser
{
	QdLexer lexer;
	const QdListener *listener;
	QD_VECTOR(QdPending) pending;
	size_t open_brackets;
};

typedef enum QdExpressionRole
{
	QD_AS_VALUE,    /* outside brackets, "=" ends it */
	QD_AS_CONDITION /* "=" compares */
} QdExpressionRole;

/* Stops at the first token that cannot continue the expression. */
void qd_parse_expression(QdParser *parser, QdExpressionRole role);

/* Whether a bracket after this name would make it a call. */
QdOp qd_find_function(const char *name, size_t length);

/*
 * Determinant text declares no arrays, and text that is older than a function may have an array of
 * the same name. So where such a function has nothing but indices in its brackets, it is an
 * element: round(1) is an input, and the call is written round((1)).
 */
static inline bool
qd_yields_to_arrays(QdOp function)
{
	return function >= QD_FIRST_FORMAT2_OPERATION;
}

#endif
