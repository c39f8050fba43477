/* From a source in either language to a program that is ready to run. */
#include "core/base/unicode.h"
#include "core/program/c/unit.h"
#include "core/program/flow.h"
#include "core/program/flowchart/flowchart.h"

/* No C file starts with a bracket, and both languages may start with comments. */
QdLanguage
qd_language_of(const QdSource *source)
{
	const char *end = source->text + source->length;

	if (source->length > QD_MAX_SOURCE_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("program is longer than %d MB", QD_MAX_SOURCE_SIZE >> 20),
				.hint = "Write what repeats as a loop.");

	for (const char *at = qd_skip_blanks(source->text, end);; at = qd_skip_blanks(at, end))
	{
		size_t comment = qd_comment_length(at);

		if (comment > 0)
			at += comment;
		else if (*at == '\n')
			at++;
		else
			return *at == '{' || *at == '[' ? QD_FLOWCHART : QD_C;
	}
}

QdProgram *
qd_compile(const QdSource *source, const char *entry, const QdParam *params)
{
	QdProgram *program = QD_ZEROED(QdProgram, 1);

	if (qd_language_of(source) == QD_C)
		qd_c_compile(program, qd_c_read_unit(source), entry, params);
	else if (entry)
		qd_fail(QD_BAD_ARGUMENT, "a flowchart has no entry to name", .hint = "Leave entry out.");
	else
		qd_compile_flowchart(program, qd_read_flowchart(source));
	qd_analyse_flow(program);
	return program;
}
