#include "core/rewrite/words.h"

bool
qd_has_word(const QdWords *words, const char *word)
{
	for (size_t i = 0; i < words->count; i++)
		if (strcmp(words->items[i], word) == 0)
			return true;
	return false;
}

const char *
qd_join(const char *first, const char *separator, const char *second)
{
	return first && second ? qd_format("%s%s%s", first, separator, second) : first ? first : second;
}

QdCTokens
qd_lex_piece(const char *text)
{
	QdSource source = {.text = text, .length = strlen(text)};
	QdCText lexed = {.source = &source};
	QdCTokens tokens = qd_c_lex(&lexed, text, NULL);

	qd_free(lexed.spellings.strings.items);
	qd_free(lexed.spellings.index.slots);
	return tokens;
}

/* The end of the pattern in the text, if it starts at this token; or NULL. */
static const char *
match(const QdCTokens *text, size_t at, const QdCTokens *pattern)
{
	const QdCToken *token = text->items + at;

	if (at > 0 && qd_c_is_among(token - 1, " . -> "))
		return NULL;
	for (const QdCToken *wanted = pattern->items; wanted->kind != QD_C_END; wanted++, token++)
		if (!qd_c_is(token, wanted->text))
			return NULL;
	return token[-1].at + strlen(token[-1].text);
}

const char *
qd_substitute(const char *text, const char *pattern, const char *replacement)
{
	QdCTokens tokens = qd_lex_piece(text);
	QdCTokens wanted = qd_lex_piece(pattern);
	QdBuffer result = {0};
	const char *copied = text;

	for (size_t i = 0; i < tokens.count; i++)
	{
		const char *end = tokens.items[i].at < copied ? NULL : match(&tokens, i, &wanted);

		if (!end)
			continue;
		qd_append_bytes(&result, copied, (size_t) (tokens.items[i].at - copied));
		qd_append(&result, replacement);
		copied = end;
	}
	qd_free(tokens.items);
	qd_free(wanted.items);
	if (copied == text)
		return text;
	qd_append(&result, copied);
	return qd_string(&result);
}

bool
qd_mentions(const char *text, const char *pattern)
{
	return strchr(text, pattern[0]) && qd_substitute(text, pattern, "") != text;
}

const char *
qd_comments_in(const char *start, const char *end)
{
	QdBuffer comments = {0};

	for (const char *at = start; at < end;)
	{
		size_t length = QD_MIN(qd_comment_length(at), (size_t) (end - at));

		if (length > 0 && comments.count > 0)
			qd_push(&comments, '\n');
		if (length > 0)
			qd_append_bytes(&comments, at, length - (at[length - 1] == '\r'));
		at += QD_MAX(length, 1);
	}
	return comments.count > 0 ? qd_string(&comments) : NULL;
}

const char *
qd_indent_at(const char *text, const char *at)
{
	const char *start = at;

	while (start > text && start[-1] != '\n')
		start--;

	const char *end = start;

	while (end < at && (*end == ' ' || *end == '\t'))
		end++;
	return qd_copy_string(start, (size_t) (end - start));
}

const char *
qd_as_operand(const char *text)
{
	QdCTokens tokens = qd_lex_piece(text);
	bool has_operator = false;
	int depth = 0;

	for (const QdCToken *token = tokens.items; token->kind != QD_C_END; token++)
	{
		depth += qd_c_opens(token);
		has_operator |= depth == 0 && token->kind == QD_C_SYMBOL && !qd_c_is_among(token, " . -> ");
		depth -= qd_c_is_among(token, " ) ] } ");
	}
	qd_free(tokens.items);
	return has_operator ? qd_format("(%s)", text) : text;
}
