/*
 * A C file as an index of what it declares. Nothing is parsed until the entry uses it, so the rest
 * of the file may hold anything.
 */
#ifndef QD_C_UNIT_H
#define QD_C_UNIT_H

#include "core/program/preprocessor/token.h"
#include "core/program/program.h"

typedef struct QdCDeclaration
{
	const QdCToken *start;
	const QdCToken *name; /* of a function */
	const QdCToken *body; /* NULL unless it defines a function */
	bool is_static;
	bool is_typedef;
	bool is_extern;
	bool has_initialiser;
	bool is_compiled;
} QdCDeclaration;

typedef struct QdCUnit
{
	QdCText text;
	QdCDeclaration **by_name; /* by the id of its spelling */
	QD_VECTOR(QdCDeclaration *) functions;
	const QdCToken *stray_body; /* the first that follows a semicolon */
} QdCUnit;

QdCUnit *qd_c_read_unit(const QdSource *source);

bool qd_c_is_keyword(const QdCToken *token);

/* The functions that could be the entry when none is named, from the first choice down. */
const char **qd_c_entries(const QdCUnit *unit, size_t *count);

/* Uses up the unit. */
void qd_c_compile(QdProgram *program, QdCUnit *unit, const char *entry);

#endif
