#include "cli/support/terminal.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define USUAL_WIDTH 80
#define LEAST_WIDTH 60
#define MOST_WIDTH 120

bool
qd_is_terminal(int descriptor)
{
	const char *kind = getenv("TERM");

	return isatty(descriptor) && !(kind && strcmp(kind, "dumb") == 0);
}

int
qd_terminal_width(int descriptor)
{
	struct winsize size;

	if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
		return USUAL_WIDTH;
	return QD_MIN(QD_MAX(size.ws_col, LEAST_WIDTH), MOST_WIDTH);
}

const char *
qd_bold(int descriptor, const char *text)
{
	const char *no_colour = getenv("NO_COLOR");

	if (!qd_is_terminal(descriptor) || (no_colour && *no_colour))
		return text;
	return qd_format("\033[1m%s\033[0m", text);
}

/* The place that many characters on, or else the text's end. */
static const char *
skip_characters(const char *text, const char *end, int count)
{
	for (; count > 0 && text < end; count--)
		text += qd_character(text, end).length;
	return text;
}

const char *
qd_cut_to_width(const char *text, int width)
{
	const char *end = text + strlen(text);

	if (skip_characters(text, end, width) == end)
		return text;
	return qd_format("%.*s...", (int) (skip_characters(text, end, width - 3) - text), text);
}

/* Where the first line ends. A word that is wider than a line stays whole, so it can be pasted. */
static const char *
line_break(const char *text, const char *end, int width)
{
	const char *margin = skip_characters(text, end, width);
	const char *space = margin == end ? end : memrchr(text, ' ', (size_t) (margin - text) + 1);

	return space ? space : strchrnul(margin, ' ');
}

void
qd_append_wrapped(QdBuffer *lines, const char *text, int indent, int width)
{
	const char *rest = qd_printable(text);
	const char *end = rest + strlen(rest);

	do
	{
		const char *line_end = line_break(rest, end, width - indent);

		qd_append_bytes(lines, rest, (size_t) (line_end - rest));
		rest = line_end + strspn(line_end, " ");
		qd_append_format(lines, "\n%*s", rest < end ? indent : 0, "");
	} while (rest < end);
}
