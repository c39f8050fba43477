#include "core/rewrite/written.h"

QdWritten
qd_read_written(const QdSource *source)
{
	QdCText *text = QD_ZEROED(QdCText, 1);

	text->source = source;

	QdWritten written = {.source = source, .tokens = qd_c_lex(text, source->text, NULL)};
	bool is_in_directive = false;
	int32_t depth = 0;

	written.spellings = &text->spellings;
	written.depths = QD_NEW(int32_t, written.tokens.count);
	for (size_t i = 0; i < written.tokens.count; i++)
	{
		const QdCToken *token = &written.tokens.items[i];

		qd_tick(i);
		is_in_directive |= token->starts_line && qd_c_is(token, "#");
		depth -= !is_in_directive && depth > 0 && qd_c_is(token, ")");
		written.depths[i] = is_in_directive ? -1 : depth;
		depth += !is_in_directive && qd_c_is(token, "(");
		written.has_thread_state |=
			qd_c_is_among(token, " threadprivate _Thread_local thread_local __thread ");
		written.has_orphan_pragma |= is_in_directive && qd_c_is(token, "omp") &&
									 !qd_c_is_among(token + 1, " parallel simd declare . ");
		is_in_directive &= token->kind != QD_C_NEWLINE;
	}
	return written;
}

bool
qd_is_spelled(const QdWritten *written, const char *name)
{
	for (size_t i = 0; i < written->spellings->strings.count; i++)
		if (strcmp(written->spellings->strings.items[i], name) == 0)
			return true;
	return false;
}

/* The first token at this place or after it. */
static size_t
find(const QdWritten *written, const char *at)
{
	size_t low = 0;
	size_t high = written->tokens.count - 1;

	while (low < high)
	{
		size_t middle = (low + high) / 2;

		if (written->tokens.items[middle].at < at)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

bool
qd_is_spelled_at(const QdWritten *written, const QdCToken *token)
{
	const QdCToken *there = &written->tokens.items[find(written, token->at)];

	return there->at == token->at && qd_c_is(there, token->text) &&
		   strncmp(token->at, token->text, strlen(token->text)) == 0;
}

bool
qd_is_written(const QdWritten *written, const QdCToken *token, int depth)
{
	return qd_is_spelled_at(written, token) && written->depths[find(written, token->at)] == depth;
}

const char *
qd_start_of(const QdWritten *written, const QdCToken *token, int depth)
{
	size_t i = find(written, token->at);

	if (written->depths[i] <= depth)
		return token->at;
	while (i > 1 && written->depths[i] != depth)
		i--;
	return written->tokens.items[i - 1].at;
}

const char *
qd_start_of_paragraph(const QdWritten *written, const QdCToken *token)
{
	const char *end = qd_start_of(written, token, 0);
	size_t i = find(written, end);
	const QdCToken *previous = i > 0 ? &written->tokens.items[i - 1] : NULL;
	const char *at = previous ? previous->at + strlen(previous->text) : written->source->text;
	const char *start = previous || qd_comment_length(at) == 0 ? end : at;

	for (; at < end; at += QD_MAX(qd_comment_length(at), 1))
		if (*at == '\n' && at[1 + strspn(at + 1, " \t\r")] == '\n')
			start = at + strspn(at + 1, " \t\r") + 2;
	return start;
}

const char *
qd_text_between(const QdWritten *written, const QdCToken *before, const QdCToken *after)
{
	const QdCToken *first = written->tokens.items + find(written, before->at) + 1;
	const QdCToken *end = written->tokens.items + find(written, after->at);
	QdBuffer text = {0};

	for (const QdCToken *token = first; token < end; token++)
	{
		if (token > first && token->follows_blank)
			qd_push(&text, ' ');
		qd_append(&text, token->text);
	}
	return qd_string(&text);
}

bool
qd_has_directive(const QdWritten *written, const char *start, const char *end)
{
	for (size_t i = find(written, start), stop = find(written, end); i < stop; i++)
	{
		qd_tick(i);
		if (written->depths[i] < 0 || qd_c_is(&written->tokens.items[i], "_Pragma"))
			return true;
	}
	return false;
}

QdPrefix
qd_prefix_of(const QdWritten *written, const QdCToken *first)
{
	size_t i = find(written, qd_start_of(written, first, 0));
	QdPrefix prefix = QD_NO_PREFIX;

	for (; i > 0 && written->depths[i - 1] < 0; i--)
	{
		const QdCToken *token = &written->tokens.items[i - 1];

		if (qd_c_is(token, "pragma") && qd_c_is(token + 1, "omp"))
			return QD_OPENMP_PREFIX;
		if (qd_c_is(token, "pragma") && !qd_c_is_among(token + 1, " scop endscop qdet "))
			prefix = QD_OTHER_PREFIX;
	}

	const QdCToken *previous = &written->tokens.items[i > 0 ? i - 1 : 0];

	if (previous->at != first[-1].at && !qd_c_is_among(previous, " ; { } "))
		return QD_OTHER_PREFIX;
	return prefix;
}
