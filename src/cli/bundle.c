/* qdet bundle: a project's C files as the one text that SQL takes. */
#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/input.h"

static void
run_bundle(const QdCommandLine *command_line)
{
	qd_write_stdout(qd_read_input(command_line).text);
}

const QdSubcommand qd_bundle_subcommand = {
	.name = "bundle",
	.summary = "print C files and their headers as one source, for SQL",
	.operands = "FILE... [OPTION]...",
	.description =
		"Prints the files and the headers that they include as one source: the program\n"
		"that \"qdet analyse\" reads. In psql, \\set source `qdet bundle solver.c` takes\n"
		"it. The file - is standard input.\n",
	.options = QD_SOURCE_OPTIONS,
	.run = run_bundle,
};
