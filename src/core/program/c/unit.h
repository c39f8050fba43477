/*
 * A C source as an index of what it declares at file scope. Nothing is parsed until the entry uses
 * it, so the rest may hold anything. A bundle has several files, each with its own static names.
 */
#ifndef QD_C_UNIT_H
#define QD_C_UNIT_H

#include "core/program/preprocessor/token.h"
#include "core/program/program.h"

/* Stands for the file of a token that comes from library.c. */
#define QD_C_LIBRARY UINT32_MAX

#define QD_C_PRAGMA "__qdet_pragma"
#define QD_C_SIDE_EFFECTS " ++ -- = += -= *= /= %= &= |= ^= <<= >>= "

/* From its first token to its semicolon, or to the end of a function's body. */
typedef struct QdCDeclaration
{
	const QdCToken *start;
	const QdCToken *name; /* of the function that it defines */
	const QdCToken *body; /* NULL unless it defines one */
	bool is_static;
	bool is_typedef;
	bool is_extern;
} QdCDeclaration;

typedef enum QdCNameKind
{
	QD_C_VARIABLE,
	QD_C_FUNCTION,
	QD_C_TYPEDEF,
	QD_C_ENUMERATOR,
	QD_C_TAG
} QdCNameKind;

/* Of several declarations of one name, the strongest counts. */
typedef enum QdCStrength
{
	QD_C_DECLARED,  /* a prototype, or extern */
	QD_C_TENTATIVE, /* a variable without an initialiser */
	QD_C_DEFINED
} QdCStrength;

/* What one file says of a name. */
typedef struct QdCName
{
	const QdCToken *token;
	QdCNameKind kind;
	QdCStrength strength;
	uint32_t file;
	bool is_static;
	const QdCDeclaration *declaration;

	/* Its declarator, or NULL for the first. For a tag or an enumerator, "enum" or the like. */
	const QdCToken *start;

	struct QdCName *next; /* with the same spelling */
} QdCName;

typedef struct QdCSpelling
{
	QdCName *names;          /* the last file's first */
	const QdCName *external; /* the strongest that other files can use */
	bool was_sought;         /* in the library */
} QdCSpelling;

typedef struct QdCUnit
{
	QdCText text;
	QdCTokens tokens;
	QD_VECTOR(QdCSpelling) spellings; /* by id */
	QD_VECTOR(QdCDeclaration *) functions;
	QD_VECTOR(const QdCToken *) pragmas; /* those at file scope */
} QdCUnit;

/* unit.c */
QdCUnit *qd_c_read_unit(const QdSource *source);
bool qd_c_is_keyword(const QdCToken *token);

static inline bool
qd_c_is_identifier(const QdCToken *token)
{
	return token->kind == QD_C_NAME && !qd_c_is_keyword(token);
}

/* The first of these tokens, or closing bracket, that is not inside brackets from here on. */
const QdCToken *qd_c_next_of(const QdCToken *token, const char *words);

/* Counts from 0. */
uint32_t qd_c_file_of(const QdCUnit *unit, const QdCToken *token);

/* Adds the declarations among these tokens, up to their QD_C_END. */
void qd_c_index(QdCUnit *unit, const QdCToken *token);

/* What the name means at file scope where it stands, or NULL. The library is not searched. */
const QdCName *qd_c_look_up_own(QdCUnit *unit, const QdCToken *token, bool is_tag);

/* The same, with the library standing in for what the source does not define. */
const QdCName *qd_c_look_up(QdCUnit *unit, const QdCToken *token, bool is_tag);

/* library.c: adds the library's definition of the name to the index, if it has one. */
void qd_c_load_from_library(QdCUnit *unit, const QdCToken *name);

/* What the user should know about the library's function of this name, or NULL. */
const char *qd_c_library_caveat(const QdCToken *name);

/* entries.c */
typedef struct QdCEntry
{
	const char *name;
	QdPlace place;
	bool is_static;
	uint32_t unit; /* its file */
	const QdCDeclaration *declaration;
} QdCEntry;

typedef QD_VECTOR(QdCEntry) QdCEntries;

/* Every function, in the order in which they would be taken for the entry. */
QdCEntries qd_c_entries(const QdCUnit *unit);

/* The function of that name, or the usual one for NULL. Fails if there is none. */
const QdCDeclaration *qd_c_find_entry(const QdCUnit *unit, const char *entry);

/* start.c: the arguments are as for qd_compile. A unit can be compiled any number of times. */
void qd_c_compile(QdProgram *program, QdCUnit *unit, const char *entry, const QdParam *params);

#endif
