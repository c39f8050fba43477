/* From a function's tokens to its tree of statements. */
#ifndef QD_PARSE_H
#define QD_PARSE_H

#include "core/rewrite/tree.h"
#include "core/rewrite/written.h"

typedef struct QdFunctionText
{
	const QdWritten *written;
	const QdProgram *program;
	const QdCToken *start; /* of its definition */
	const QdCToken *name;
	const QdWords *looping;   /* the names of all functions that have loops */
	const char *other_caller; /* which the entry does not reach, or NULL */
	bool is_static;
	bool is_read_twice;
	bool has_volatile;
	QdTree *body;
	const char *indentation; /* one step of it */
} QdFunctionText;

/* Sets the body, or leaves it NULL if macros hide its braces. */
void qd_parse_function(QdFunctionText *function, const QdCToken *brace);

/* header.c: the range of the "for" at this token. Its counter is NULL if it has none. */
QdLoopRange qd_parse_range(const QdFunctionText *function, const QdCToken *keyword);

/* OpenMP takes no such bound as in "i < 0.5 * n". */
bool qd_has_floating_test(const QdProgram *program, const QdCToken *keyword);

/* The type of an element such as "a[i][j]", in the words of the array's declaration if it can. */
const char *qd_type_text(const QdFunctionText *function, const char *array, const char *element);

#endif
