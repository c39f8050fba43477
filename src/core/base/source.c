#include "core/base/source.h"

#include "core/base/unicode.h"

/* How many bytes of a long line to show on each side of the caret. */
#define CONTEXT 60

/* A carriage return that ends a line on its own becomes a line feed. Before one, it is a blank. */
QdSource *
qd_new_source(char *text)
{
	QdSource *source = QD_NEW(QdSource, 1);
	size_t ticks = 0;

	for (char *at = strchr(text, '\r'); at; at = strchr(at + 1, '\r'), qd_tick(ticks++))
		if (at[1] != '\n' && (at[1] != '\r' || at[2] != '\n'))
			*at = '\n';
	*source = (QdSource){text, .length = strlen(text)};
	return source;
}

static bool
continues_character(char byte)
{
	return (byte & 0xC0) == 0x80;
}

static const char *
character_start(const char *at, const char *limit)
{
	while (at > limit && continues_character(*at))
		at--;
	return at;
}

size_t
qd_comment_length(const char *at)
{
	if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
		return 0;
	if (at[1] == '/')
		return strcspn(at, "\n");

	const char *close = strstr(at + 2, "*/");

	return close ? (size_t) (close + 2 - at) : strlen(at);
}

const char *
qd_excerpt(const char *text, size_t length)
{
	if (length <= CONTEXT)
		return qd_copy_string(text, length);
	return qd_format("%.*s...", (int) (character_start(text + CONTEXT, text) - text), text);
}

/* Copies the text with every blank as one space, and returns how many columns that takes. */
static int
append_visible(QdBuffer *buffer, const char *text, const char *end)
{
	int columns = 0;

	for (; text < end; columns++)
	{
		QdCharacter character = qd_character(text, end);

		if (character.code < ' ' || qd_is_blank(character.code))
			qd_push(buffer, ' ');
		else
			qd_append_character(buffer, character.code == QD_BAD_CHARACTER ? '?' : character.code);
		text += character.length;
	}
	return columns;
}

/* Starts with a line break, so that the caret lines up whatever label the client puts first. */
static const char *
line_with_caret(QdPlace place, const char *line)
{
	const char *end = place.at;
	const char *start = line;
	QdBuffer shown = {0};

	if (place.at - line > CONTEXT)
		start = character_start(place.at - CONTEXT, line);
	while (*end && *end != '\n' && *end != '\r' &&
		   (end - place.at < CONTEXT || continues_character(*end)))
		end++;

	const char *lead = start > line ? "..." : "";

	qd_append_format(&shown, "%s\n%s",
					 place.source->block ? "The block reads:" : "The line reads:", lead);
	int indent = (int) strlen(lead) + append_visible(&shown, start, place.at);

	append_visible(&shown, place.at, end);
	qd_append_format(&shown, "%s\n%*s^", *end && *end != '\n' && *end != '\r' ? "..." : "", indent,
					 "");
	return qd_string(&shown);
}

void
qd_fail_at(QdPlace place, QdErrorKind kind, const char *hint, const char *format, ...)
{
	const char *line = place.source->text;
	size_t line_number = 1;
	size_t column = 1;
	va_list arguments;

	va_start(arguments, format);
	const char *message = qd_format_list(format, arguments);
	va_end(arguments);

	if (strncmp(line, "\xEF\xBB\xBF", 3) == 0 && place.at >= line + 3)
		line += 3;
	for (const char *next = line; next < place.at; next++)
	{
		qd_tick((size_t) (place.at - next));
		if (*next == '\n' || (*next == '\r' && next[1] != '\n'))
		{
			line = next + 1;
			line_number++;
			column = 1;
		}
		else if (!continues_character(*next))
			column++;
	}

	if (place.source->block)
		message = qd_format("%s in block %s", message, place.source->block);
	else
		message = qd_format("%s at line %zu, column %zu", message, line_number, column);
	qd_fail(kind, message, place.source->length > 0 ? line_with_caret(place, line) : NULL, hint);
}
