/* A subcommand is a file that defines one of these, and a row of the table in main.c. */
#ifndef QD_SUBCOMMAND_H
#define QD_SUBCOMMAND_H

#include "cli/support/arguments.h"

typedef struct QdSubcommand
{
	const char *name;
	const char *other_spelling; /* or NULL */
	const char *summary;        /* for the list of subcommands */
	const char *operands;       /* as the usage line shows them */
	const char *description;    /* whole lines, for its own help */
	QdOptionGroups options;

	/* Returns only on success. */
	void (*run)(const QdCommandLine *command_line);

	/* In place of those three, if it reads its own arguments. Its name is first, and NULL last. */
	void (*run_words)(char **words);
} QdSubcommand;

extern const QdSubcommand qd_analyse_subcommand;
extern const QdSubcommand qd_bundle_subcommand;
extern const QdSubcommand qd_cc_subcommand;
extern const QdSubcommand qd_cxx_subcommand;
extern const QdSubcommand qd_fc_subcommand;
extern const QdSubcommand qd_export_subcommand;
extern const QdSubcommand qd_import_subcommand;
extern const QdSubcommand qd_parallelize_subcommand;
extern const QdSubcommand qd_serve_subcommand;
extern const QdSubcommand qd_trace_subcommand;

#endif
