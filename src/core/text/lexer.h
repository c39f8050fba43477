/* The tokens of the one expression syntax, which flowchart blocks and determinant text share. */
#ifndef QD_LEXER_H
#define QD_LEXER_H

#include "core/base/source.h"
#include "core/graph/graph.h"

typedef enum QdTokenKind
{
	QD_TOKEN_END,
	QD_TOKEN_NEWLINE,
	QD_TOKEN_NUMBER,
	QD_TOKEN_TRUTH,
	QD_TOKEN_TEXT,
	QD_TOKEN_NAME,
	QD_TOKEN_LABEL, /* @12 */
	QD_TOKEN_WHEN,
	QD_TOKEN_OPERATOR,
	QD_TOKEN_ASSIGN,
	QD_TOKEN_OPEN,
	QD_TOKEN_CLOSE,
	QD_TOKEN_COMMA,
	QD_TOKEN_SEMICOLON,
	QD_TOKEN_DOT,
	QD_TOKEN_OTHER
} QdTokenKind;

typedef struct QdToken
{
	QdTokenKind kind;
	const char *at;
	QdOp op;       /* of an operator; QD_EQUAL for a plain "=" */
	double number; /* of a number or a truth value */

	/* Of a name, a label or a text, without quotes. It lasts until the next token is read. */
	const char *string;
	size_t length;
	bool quoted;
} QdToken;

typedef struct QdLexer
{
	const QdSource *source;
	const char *next;
	const char *end;
	QdToken token;
	QdBuffer unquoted;

	/* Where to report errors when the text being read is not itself part of the source. */
	const char *error_position;
} QdLexer;

/* Reads the first token from start on. */
void qd_lex_from(QdLexer *lexer, const char *start, const char *end);

/* Reads the next token, past blanks and a # comment. */
void qd_lex(QdLexer *lexer);

/* Consumes the current token if it is of this kind, and tells whether it was. */
bool qd_accept(QdLexer *lexer, QdTokenKind kind);

/* Passes line ends, and the C comments that may start a line. */
void qd_skip_newlines(QdLexer *lexer);

/* Whether the token after the current one is an opening bracket. */
bool qd_bracket_follows(const QdLexer *lexer);

/* Consumes the bracket that closes the one at open. */
void qd_expect_close(QdLexer *lexer, const char *open);

/* Whether the lexer would take this for one name, with no quotes around it. */
bool qd_is_plain_word(const char *word, size_t length);

/* Where to report an error about the current token. */
QdPlace qd_token_place(const QdLexer *lexer);

/* Reports that the current token is not what was expected. */
_Noreturn void qd_fail_expected(const QdLexer *lexer, const char *expected, const char *hint);

#endif
