/* Splits C into tokens. It refuses almost nothing, since code that never runs may hold anything. */
#include "core/base/unicode.h"
#include "core/program/preprocessor/token.h"

static const char *const long_symbols[] = {"<<=", ">>=", "...", "->", "++", "--", "<<", ">>",
										   "<=",  ">=",  "==",  "!=", "&&", "||", "+=", "-=",
										   "*=",  "/=",  "%=",  "&=", "|=", "^=", "##"};

bool
qd_c_is_among(const QdCToken *token, const char *words)
{
	size_t length = strlen(token->text);

	if (token->kind != QD_C_NAME && token->kind != QD_C_SYMBOL)
		return false;
	for (const char *found = words; (found = strstr(found + 1, token->text));)
		if (found[-1] == ' ' && found[length] == ' ')
			return true;
	return false;
}

void
qd_c_push_token(QdCText *text, QdCTokens *tokens, QdCToken token)
{
	qd_tick(text->token_count);
	if (text->token_count++ == QD_C_MAX_TOKENS)
		qd_c_fail_at(text, &token, QD_LIMIT_EXCEEDED,
					 "Look for macros that multiply, and write them as functions or loops.",
					 "program takes more than %d tokens to preprocess", QD_C_MAX_TOKENS);
	qd_push(tokens, token);
}

static QdCToken
new_token(QdCText *text, QdCTokenKind kind, const char *spelling, size_t length, const char *at)
{
	uint32_t id = qd_intern_string(&text->spellings, spelling, length);

	return (QdCToken){text->spellings.strings.items[id], at, id, .kind = kind};
}

QdCToken
qd_c_make_token(QdCText *text, QdCTokenKind kind, const char *spelling, const char *at)
{
	return new_token(text, kind, spelling, strlen(spelling), at);
}

/* The length of a backslash with the line break that it hides, or 0. */
static size_t
splice_length(const char *at)
{
	size_t length = *at == '\\' ? 1 + strspn(at + 1, " \t\r") : 0;

	return length > 0 && at[length] == '\n' ? length + 1 : 0;
}

static const char *
skip_filler(QdCText *text, const char *at, const char *end, bool *saw_line_break)
{
	for (size_t ticks = 1;; qd_tick(ticks++))
	{
		at = qd_skip_blanks(at, end);
		if (*at == '\n')
		{
			*saw_line_break = true;
			at++;
		}
		else if (splice_length(at) > 0)
			at += splice_length(at);
		else if (at[0] == '/' && at[1] == '/')
			while (*at && *at != '\n')
				at += splice_length(at) > 0 ? splice_length(at) : 1;
		else if (at[0] == '/' && at[1] == '*')
		{
			const char *close = strstr(at + 2, "*/");

			if (!close)
				qd_fail_at((QdPlace){text->source, at}, QD_MALFORMED_TEXT, "End it with */.",
						   "unterminated comment");
			at = close + 2;
		}
		else
			return at;
	}
}

static const char *
skip_number(const char *at, const char *end)
{
	for (;;)
	{
		at = qd_skip_word(at, end);
		if (*at != '.' && !((*at == '+' || *at == '-') && strchr("eEpP", at[-1])))
			return at;
		at++;
	}
}

/* A quote that its line does not close takes the rest of the line, as one stray symbol. */
static const char *
skip_quoted(const char *at, QdCTokenKind *kind)
{
	char quote = *at++;

	while (*at && *at != '\n' && *at != quote)
		at += splice_length(at) > 0 ? splice_length(at) : 1U + (at[0] == '\\' && at[1]);
	*kind = *at != quote ? QD_C_SYMBOL : quote == '"' ? QD_C_STRING : QD_C_CHARACTER;
	return at + (*at == quote);
}

static const char *
skip_token(const char *at, const char *end, QdCTokenKind *kind)
{
	*kind = QD_C_NUMBER;
	if (qd_is_digit(at[0]) || (at[0] == '.' && qd_is_digit(at[1])))
		return skip_number(at, end);
	if (*at == '"' || *at == '\'')
		return skip_quoted(at, kind);

	*kind = QD_C_NAME;
	if (qd_is_letter(qd_character(at, end).code))
		return qd_skip_word(at, end);

	*kind = QD_C_SYMBOL;
	for (size_t i = 0; i < QD_LENGTH(long_symbols); i++)
		if (*at == long_symbols[i][0] && strncmp(at, long_symbols[i], strlen(long_symbols[i])) == 0)
			return at + strlen(long_symbols[i]);
	return at + qd_character(at, end).length;
}

QdCTokens
qd_c_lex(QdCText *text, const char *start, const char *stand_in)
{
	const char *end = start + strlen(start);
	QdCTokens tokens = {0};

	for (const char *next = start;;)
	{
		bool starts_line = next == start;
		const char *at = skip_filler(text, next, end, &starts_line);
		bool follows_blank = at > next;
		QdCTokenKind kind = QD_C_END;

		next = at < end ? skip_token(at, end, &kind) : at;

		QdCToken token = new_token(text, kind, at, (size_t) (next - at), stand_in ? stand_in : at);

		token.starts_line = starts_line || kind == QD_C_END;
		token.follows_blank = follows_blank;
		qd_c_push_token(text, &tokens, token);
		if (kind == QD_C_END)
			return tokens;
	}
}

void
qd_c_match_brackets(QdCText *text, QdCTokens *tokens)
{
	QD_VECTOR(QdCToken *) open = {0};

	for (QdCToken *token = tokens->items; token < tokens->items + tokens->count; token++)
	{
		qd_tick((size_t) (token - tokens->items));
		if (qd_c_opens(token))
			qd_push(&open, token);
		else if (token->kind == QD_C_END && open.count > 0)
			qd_c_fail_at(text, *qd_top(&open), QD_MALFORMED_TEXT,
						 "Look for a missing bracket after it.", "\"%s\" is never closed",
						 (*qd_top(&open))->text);
		else if (token->kind == QD_C_SYMBOL && strchr(")]}", token->text[0]))
		{
			if (open.count == 0 || token->text[0] != strchr("()[]{}", (*qd_top(&open))->text[0])[1])
				qd_c_fail_at(text, token, QD_MALFORMED_TEXT,
							 "Look for a missing bracket before it.", "unmatched \"%s\"",
							 token->text);

			QdCToken *opener = qd_pop(&open);

			opener->span = (uint32_t) (token - opener);
		}
	}
	qd_free(open.items);
}
