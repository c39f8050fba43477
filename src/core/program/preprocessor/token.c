/* What every reader of tokens does with them. */
#include "core/program/preprocessor/preprocessor.h"

#define BYTES_PER_TOKEN 8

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
qd_cpp_count_tokens(QdCText *text, const QdCToken *cause, size_t count)
{
	text->token_count += count;
	if (text->token_count > QD_C_MAX_TOKENS)
		qd_c_fail_at(
			text, cause, QD_LIMIT_EXCEEDED,
			text->unit_starts.count > 1
				? "Give only the files that the entry needs, and look for macros that multiply."
				: "Look for macros that multiply, and write them as functions or loops.",
			"program takes more than %d tokens to preprocess", QD_C_MAX_TOKENS);
}

void
qd_c_push_token(QdCText *text, QdCTokens *tokens, QdCToken token)
{
	size_t length = strlen(token.text);

	if (length >= QD_CPP_LONG_TOKEN)
		qd_poll();
	qd_tick(text->token_count);
	qd_cpp_count_tokens(text, &token, 1 + length / QD_CPP_LONG_TOKEN);
	qd_push(tokens, token);
}

void
qd_c_count_bytes(QdCText *text, const QdCToken *cause, size_t bytes)
{
	qd_poll();
	qd_cpp_count_tokens(text, cause, bytes / BYTES_PER_TOKEN);
}

QdCToken
qd_c_make_token(QdCText *text, QdCTokenKind kind, const char *spelling, const char *at)
{
	uint32_t id = qd_intern_string(&text->spellings, spelling, strlen(spelling));

	return (QdCToken){.text = text->spellings.strings.items[id], .at = at, .id = id, .kind = kind};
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
