#include "cli/support/messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/support/host.h"
#include "cli/support/progress.h"
#include "cli/support/terminal.h"
#include "cli/support/wording.h"

#define EXIT_WRONG_CALL 2

static const char *input_file = "<input>";
static const char *subcommand;

void
qd_name_input_file(const char *file)
{
	input_file = file;
}

void
qd_name_subcommand(const char *name)
{
	subcommand = name;
}

const char *
qd_format_location(QdLocation location)
{
	return qd_location_in(input_file, location);
}

const char *
qd_format_notice(const QdNotice *notice)
{
	const char *message = qd_reword(notice->message);

	if (!notice->place.source)
		return message;
	return qd_format("%s: %s", qd_format_location(qd_location_of(notice->place)), message);
}

void
qd_append_labelled(QdBuffer *lines, const char *label, const char *text, int descriptor)
{
	qd_append_format(lines, "%s: ", qd_bold(descriptor, label));
	qd_append_wrapped(lines, text, (int) strlen(label) + 2, qd_terminal_width(descriptor));
}

void
qd_write_stderr(const char *text)
{
	qd_clear_progress();
	fputs(text, stderr);
}

void
qd_remark(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	const char *remark = qd_format_list(format, arguments);
	va_end(arguments);

	qd_write_stderr(qd_format("qdet: %s\n", qd_printable(remark)));
}

/* Appends each line of the text with an indent, and unwrapped: a caret keeps its column. */
static void
append_indented(QdBuffer *lines, const char *text)
{
	for (size_t length; *text; text += length + (text[length] == '\n'))
	{
		length = strcspn(text, "\n");
		qd_append_format(lines, "    %s\n", qd_printable(qd_copy_string(text, length)));
	}
}

/* The first line is never wrapped, for the editors and scripts that read it. */
static void
append_error(QdBuffer *lines, const QdError *error)
{
	bool has_place = error->bare_message != NULL;
	const char *place = has_place ? qd_format_location(error->location) : "qdet";
	const char *message = qd_reword(has_place ? error->bare_message : error->message);
	const char *detail = has_place ? error->caret_lines : error->detail;

	qd_append_format(lines, "%s: %s\n", qd_bold(STDERR_FILENO, qd_printable(place)),
					 qd_printable(message));
	if (detail)
		append_indented(lines, detail);
	if (error->hint)
		qd_append_labelled(lines, "hint", qd_reword(error->hint), STDERR_FILENO);
}

void
qd_report_error(const QdError *error, const QdNotices *notices)
{
	QdBuffer lines = {0};

	append_error(&lines, error);
	for (size_t i = 0; notices && i < notices->count; i++)
	{
		qd_append_labelled(&lines, "note", qd_format_notice(&notices->items[i]), STDERR_FILENO);
		if (notices->items[i].hint)
			qd_append_labelled(&lines, "hint", qd_reword(notices->items[i].hint), STDERR_FILENO);
	}
	qd_write_stderr(qd_string(&lines));
}

void
qd_exit_with_error(const QdError *error, const QdNotices *notices)
{
	static bool is_exiting;

	/* Wording an error takes memory, and the machine may have none. */
	if (is_exiting)
	{
		fprintf(stderr, "qdet: %s\n", error->message);
		exit(EXIT_FAILURE);
	}
	is_exiting = true;
	qd_limit_memory(SIZE_MAX);

	qd_report_error(error, notices);
	exit(EXIT_FAILURE);
}

void
qd_reject_call(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	const char *complaint = qd_format_list(format, arguments);
	va_end(arguments);

	qd_remark("%s", complaint);
	fprintf(stderr, "Try \"qdet %s%s--help\" for more information.\n", subcommand ? subcommand : "",
			subcommand ? " " : "");
	exit(EXIT_WRONG_CALL);
}
