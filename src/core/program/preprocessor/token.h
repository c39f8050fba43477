/* C source as tokens, before and after the preprocessor. */
#ifndef QD_C_TOKEN_H
#define QD_C_TOKEN_H

#include "core/base/intern.h"
#include "core/base/notice.h"

/* Counts every token that is read, copied or made by a macro. */
#define QD_C_MAX_TOKENS 8000000
#define QD_C_MAX_NESTING 256

typedef enum QdCTokenKind
{
	QD_C_END,
	QD_C_NAME,
	QD_C_NUMBER,
	QD_C_CHARACTER,
	QD_C_STRING,
	QD_C_SYMBOL,
	QD_C_NEWLINE, /* ends a directive, and so never leaves the preprocessor */
	QD_C_OPENMP /* keeps the place of a _Pragma("omp ...") among macros, and never leaves either */
} QdCTokenKind;

typedef struct QdCToken
{
	const char *text; /* interned */
	const char *at;   /* for what a macro's body gave, the macro's use */
	uint32_t id;      /* of the text */
	uint32_t span;    /* from an opening bracket to the one that closes it */
	uint8_t kind;
	bool starts_line;
	bool follows_blank;
	bool is_digraph; /* written as in <: while its text is [ */
	bool is_painted; /* named a macro that was being expanded, and so is never expanded */
} QdCToken;

typedef QD_VECTOR(QdCToken) QdCTokens;

/* A #pragma omp. The compiler does not see it, so a program is read as it runs on one thread. */
typedef struct QdCOpenMpPragma
{
	QdCTokens words;   /* from "omp" to a QD_C_END, with macros replaced and brackets unmatched */
	uint32_t position; /* of the token that follows it */
} QdCOpenMpPragma;

/* A source and what reading it has found out. It starts out zeroed but for the source. */
typedef struct QdCText
{
	const QdSource *source;
	QdStringSet spellings;
	size_t token_count;

	/* The rest is set by qd_c_preprocess. */
	bool asserts_are_off;            /* by NDEBUG */
	QD_VECTOR(uint32_t) unit_starts; /* the position of each translation unit's first token */
	const char *skipped_header;      /* the first that is not the system's, or NULL */
	QdNotices notices;
	QD_VECTOR(QdCOpenMpPragma) openmp; /* by position */
} QdCText;

static inline bool
qd_c_is(const QdCToken *token, const char *text)
{
	return token->text[0] == text[0] && strcmp(token->text, text) == 0;
}

/* Whether the token is one of the words in a list that has a space before and after each. */
bool qd_c_is_among(const QdCToken *token, const char *words);

static inline bool
qd_c_opens(const QdCToken *token)
{
	return qd_c_is(token, "(") || qd_c_is(token, "[") || qd_c_is(token, "{");
}

/* The next token, or the one after the brackets that this one opens. */
static inline const QdCToken *
qd_c_step_over(const QdCToken *token)
{
	return token + token->span + 1;
}

#define qd_c_fail_at(text, token, ...)                                                             \
	qd_fail_at((QdPlace){.source = (text)->source, .at = (token)->at}, __VA_ARGS__)

/* Appends the token, and counts it against the limit. */
void qd_c_push_token(QdCText *text, QdCTokens *tokens, QdCToken token);

/* Counts work on this many bytes of text against the same limit, at 8 bytes a token. */
void qd_c_count_bytes(QdCText *text, const QdCToken *cause, size_t bytes);

QdCToken qd_c_make_token(QdCText *text, QdCTokenKind kind, const char *spelling, const char *at);

/* Appends a QD_C_END too. Unless stand_in is NULL, it is the place of every token. */
QdCTokens qd_c_lex(QdCText *text, const char *start, const char *stand_in);

/* Sets the span of each opening bracket. */
void qd_c_match_brackets(QdCText *text, QdCTokens *tokens);

/*
 * The whole source with its brackets matched. One QD_C_END follows the last unit. Two directives
 * leave tokens behind:
 *
 *     #pragma qdet data(a, s.b)                 __qdet_pragma ( data ( a , s . b ) )
 *     a skipped #include "x.h" inside braces    __qdet_include
 */
QdCTokens qd_c_preprocess(QdCText *text);

/* The hint for an unknown name, which a skipped header may declare; NULL if none was skipped. */
const char *qd_c_missing_header_hint(const QdCText *text);

/* The tokens as they were written, with one space wherever there were blanks. */
char *qd_c_spell(QdCText *text, const QdCToken *token, const QdCToken *end);

/* A string literal that holds this text, with escapes for all that is not printable UTF-8. */
char *qd_c_quote(const char *text);

/* The bytes that a string literal stands for, with a terminator that is not counted. */
QdBuffer qd_c_unquote(const QdCToken *string);

/* Reads one character or escape inside a literal, which goes on until end, and gives its code. */
uint32_t qd_c_read_character(const char **at, const char *end);

#endif
