/* qdet cc, c++ and fc: the stand-ins for compilers, which are the program in src/trace/compiler. */
#include "cli/subcommand.h"
#include "cli/support/parts.h"
#include "core/base/memory.h"

static const QdPart trace = {
	.name = "trace", .program = "qdet-compile", .needs = "clang-19, flang-19 and llvm-19-dev"};

/* That program takes the subcommand's name as its first argument. */
static void
run_compiler(char **words)
{
	QD_VECTOR(char *) all = {0};

	qd_push(&all, words[0]);
	do
		qd_push(&all, *words);
	while (*words++);
	qd_run_part(&trace, all.items);
}

#define COMPILER(spelling, language)                                                               \
	{                                                                                              \
		.name = (spelling), .summary = "compile and link " language ", for \"qdet trace\"",        \
		.operands = "COMPILER-ARGUMENT...", .run_words = run_compiler                              \
	}

const QdSubcommand qd_cc_subcommand = COMPILER("cc", "C");
const QdSubcommand qd_cxx_subcommand = COMPILER("c++", "C++");
const QdSubcommand qd_fc_subcommand = COMPILER("fc", "Fortran");
