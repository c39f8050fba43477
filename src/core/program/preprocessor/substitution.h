/* A macro's body with the arguments of one use put in. */
#ifndef QD_C_SUBSTITUTION_H
#define QD_C_SUBSTITUTION_H

#include "core/program/preprocessor/preprocessor.h"

typedef struct QdCppArgument
{
	QdCTokens written;
	QdCTokens expanded; /* made when it is first needed */
	bool is_expanded;
} QdCppArgument;

/* One use of a macro. */
typedef struct QdCppInvocation
{
	QdPreprocessor *preprocessor;
	const QdCppMacro *macro;
	const QdCToken *name;
	QdCppArgument *arguments; /* one for each parameter */
	bool omits_variable_part; /* as in f(a), and unlike f(a,) */
} QdCppInvocation;

/*
 * Stands for an operand that has no tokens, so that ## has something to paste to and the blank
 * before it is not lost.
 */
static inline bool
qd_cpp_is_placemarker(const QdCToken *token)
{
	return token->kind == QD_C_END;
}

/* Appends the replacement, with # and ## done. It may hold placemarkers. */
void qd_cpp_substitute(QdCppInvocation *invocation, QdCTokens *result);

#endif
