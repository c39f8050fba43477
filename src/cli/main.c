/* The command qdet: finds the subcommand, reads its arguments and runs it. */
#include <stdlib.h>

#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/host.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"

static const QdSubcommand *const subcommands[] = {
	&qd_analyse_subcommand, &qd_parallelize_subcommand, &qd_bundle_subcommand,
	&qd_cc_subcommand,      &qd_cxx_subcommand,         &qd_fc_subcommand,
	&qd_trace_subcommand,   &qd_import_subcommand,      &qd_export_subcommand,
	&qd_serve_subcommand};

static bool
is_either(const char *word, const char *one, const char *other)
{
	return strcmp(word, one) == 0 || (other && strcmp(word, other) == 0);
}

/* What "qdet --help" prints. */
static const char *
general_help(void)
{
	QdBuffer help = {0};

	qd_append(&help, "qdet tells how parallel an algorithm is, and what holds it back.\n"
					 "\n"
					 "Usage:\n");
	for (size_t i = 0; i < QD_LENGTH(subcommands); i++)
		qd_append_format(&help, "  qdet %s %s\n      %s\n", subcommands[i]->name,
						 subcommands[i]->operands, subcommands[i]->summary);
	qd_append(&help, "  qdet --help | --version\n");
	qd_append_option_help(&help, QD_ALL_OPTIONS);
	qd_append(&help, "\nTry \"qdet analyse solver.c\", and see \"man qdet\" for more.\n");
	return qd_string(&help);
}

/* What "qdet SUBCOMMAND --help" prints. */
static const char *
help_of(const QdSubcommand *subcommand)
{
	QdBuffer help = {0};

	qd_append_format(&help, "Usage: qdet %s %s\n\n%s", subcommand->name, subcommand->operands,
					 subcommand->description);
	qd_append_option_help(&help, subcommand->options);
	return qd_string(&help);
}

/* The subcommand of this name. Any other word is a wrong call. */
static const QdSubcommand *
find_subcommand(const char *name)
{
	for (size_t i = 0; i < QD_LENGTH(subcommands); i++)
		if (is_either(name, subcommands[i]->name, subcommands[i]->other_spelling))
			return subcommands[i];
	if (name[0] == '-')
		qd_reject_call("a subcommand must come before \"%s\"", name);
	if (qd_file_exists(name))
		qd_reject_call("\"%s\" is no subcommand; did you mean \"qdet analyse %s\"?", name, name);
	qd_reject_call("unknown subcommand \"%s\"", name);
}

/* Answers --help or --version, or else runs it. The arguments are those after its name. */
static void
run_subcommand(const QdSubcommand *subcommand, int count, char **arguments)
{
	qd_name_subcommand(subcommand->name);
	if (subcommand->run_words)
	{
		subcommand->run_words(arguments - 1);
		return;
	}

	QdCommandLine command_line = qd_read_command_line(count, arguments, subcommand->options);

	if (command_line.wants_help)
		qd_write_stdout(help_of(subcommand));
	else if (command_line.wants_version)
		qd_write_stdout("qdet " QD_VERSION "\n");
	else
	{
		qd_limit_memory(command_line.max_memory);
		qd_start_progress();
		subcommand->run(&command_line);
	}
}

int
main(int argc, char **argv)
{
	if (argc < 2)
		qd_reject_call("name a subcommand, as in \"qdet analyse solver.c\"");

	bool wants_help = is_either(argv[1], "--help", "-h") || strcmp(argv[1], "help") == 0;

	if (wants_help && argc > 2)
		run_subcommand(find_subcommand(argv[2]), 1, (char *[]){argv[2], "--help", NULL} + 1);
	else if (wants_help)
		qd_write_stdout(general_help());
	else if (is_either(argv[1], "--version", "-V"))
		qd_write_stdout("qdet " QD_VERSION "\n");
	else
		run_subcommand(find_subcommand(argv[1]), argc - 2, argv + 2);
	return EXIT_SUCCESS;
}
