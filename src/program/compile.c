#include "program/flow.h"
#include "program/flowchart/flowchart.h"

QdProgram *
qd_compile(const QdSource *source)
{
	QdProgram *program = QD_ZEROED(QdProgram, 1);

	if (source->length > QD_MAX_SOURCE_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("program is longer than %d MB", QD_MAX_SOURCE_SIZE >> 20),
				.hint = "Write what repeats as a loop.");

	qd_compile_flowchart(program, qd_read_flowchart(source));
	qd_analyse_flow(program);
	return program;
}
