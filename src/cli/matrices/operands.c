#include "cli/matrices/operands.h"

#include "cli/support/messages.h"
#include "core/base/unicode.h"

#define MAX_NAME_CHARACTERS 200

QdMatrixOperands
qd_matrix_operands(const QdCommandLine *command_line)
{
	if (command_line->files.count != 2)
		qd_reject_call("give a matrix's name and then one file, as in: A matrix.mtx");

	const char *name = command_line->files.items[0];
	size_t characters = 0;

	/* The server would refuse it too, but only after the whole file. */
	for (const char *at = name; *at; at++)
		characters += (*at & 0xC0) != 0x80;
	if (characters == 0 || characters > MAX_NAME_CHARACTERS || !qd_is_utf8(name, strlen(name)))
		qd_reject_call("the name of a matrix must have 1 to %d characters, in UTF-8",
					   MAX_NAME_CHARACTERS);
	return (QdMatrixOperands){.name = name, .path = command_line->files.items[1]};
}

const char *
qd_describe_shape(QdShape shape)
{
	return qd_format("%zu by %zu, %s", shape.rows, shape.columns,
					 shape.sparse ? qd_format("sparse with %zu %s", shape.entries,
											  shape.entries == 1 ? "entry" : "entries")
								  : "dense");
}
