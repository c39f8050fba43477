/* Macro definitions and their expansion. */
#ifndef QD_C_MACROS_H
#define QD_C_MACROS_H

#include "core/program/preprocessor/token.h"

typedef struct QdCMacro QdCMacro;

typedef struct QdCMacros
{
	QdCText *text;
	QD_VECTOR(QdCMacro *) by_name; /* by the id of its spelling */
	int nesting;
} QdCMacros;

extern const char qd_c_standard_headers[];

/* The tokens start with the macro's name, and must outlast it. */
void qd_c_define(QdCMacros *macros, const QdCToken *name, const QdCToken *end);
void qd_c_undefine(QdCMacros *macros, const QdCToken *name);
bool qd_c_is_defined(const QdCMacros *macros, const QdCToken *name);

void qd_c_expand(QdCMacros *macros, const QdCToken *tokens, size_t count, QdCTokens *output);

#endif
