/*
 * People paste a compiler's command line here, with words such as -isystem and -std=c99 that
 * getopt would take for runs of letters. So the options are matched against a table by hand.
 */
#include "cli/support/arguments.h"

#include <limits.h>
#include <stdlib.h>
#include <strings.h>

#include "cli/support/compiler_options.h"
#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/param_values.h"
#include "cli/support/terminal.h"
#include "core/base/unicode.h"
#include "core/study/formulas.h"

#define DEFAULT_MAX_MEMORY ((size_t) 4 << 30)
#define DEFAULT_EFFORT 0.2
#define OPENMP_DEFINITION "_OPENMP=201511" /* OpenMP 4.5, as gcc has it */
#define HELP_COLUMN 26
#define HELP_WIDTH 80

/* What an option does with its value, and so the type of the field that it sets. */
typedef enum OptionAction
{
	SET_TRUE,      /* bool */
	SET_STRING,    /* const char * */
	ADD_STRING,    /* QdCStrings */
	UNDEFINE,      /* QdCStrings */
	DEFINE_OPENMP, /* QdCStrings */
	ADD_PARAMS,    /* QdParam */
	SET_BRANCHES,  /* const char * */
	SET_LIMIT,     /* int */
	SET_EFFORT,    /* double */
	SET_BYTES      /* size_t */
} OptionAction;

typedef struct Option
{
	const char *short_name; /* its value may follow with no space between */
	const char *long_name;
	const char *value; /* as the help names it; NULL if it takes none */
	const char *help;  /* NULL for another spelling, which the help leaves out */
	QdOptionGroups group;
	OptionAction action;
	size_t field;
	int most; /* for SET_LIMIT */
} Option;

#define SETS(member, how) .field = offsetof(QdCommandLine, member), .action = (how)

/* clang-format off */
static const Option options[] = {
	{.group = QD_SOURCE_OPTIONS, .short_name = "-I", .value = "DIR",
	 SETS(include_folders, ADD_STRING), .help = "look for headers in this folder too"},
	{.group = QD_SOURCE_OPTIONS, .short_name = "-isystem", .value = "DIR",
	 SETS(include_folders, ADD_STRING)},
	{.group = QD_SOURCE_OPTIONS, .short_name = "-iquote", .value = "DIR",
	 SETS(include_folders, ADD_STRING)},
	{.group = QD_SOURCE_OPTIONS, .short_name = "-D", .value = "NAME[=VALUE]",
	 SETS(definitions, ADD_STRING), .help = "define a macro"},
	{.group = QD_SOURCE_OPTIONS, .short_name = "-U", .value = "NAME",
	 SETS(definitions, UNDEFINE), .help = "take back an earlier -D"},
	{.group = QD_SOURCE_OPTIONS, .short_name = "-fopenmp",
	 SETS(definitions, DEFINE_OPENMP), .help = "define _OPENMP, and nothing else"},
	{.group = QD_SOURCE_OPTIONS, .long_name = "--data", .value = "NAME",
	 SETS(data, ADD_STRING), .help = "take this variable as data, whatever its type or value"},
	{.group = QD_SOURCE_OPTIONS, .long_name = "--output", .value = "NAME",
	 SETS(outputs, ADD_STRING), .help = "take this variable, or \"return\", as an output"},

	{.group = QD_BUILD_OPTIONS, .long_name = "--entry", .value = "FUNCTION",
	 SETS(entry, SET_STRING), .help = "the function to analyse"},
	{.group = QD_BUILD_OPTIONS, .long_name = "--params", .value = "JSON",
	 SETS(params, ADD_PARAMS), .help = "parameters as a JSON object, or @FILE to read one"},
	{.group = QD_BUILD_OPTIONS, .long_name = "--branches", .value = "MODE",
	 SETS(branches, SET_BRANCHES),
	 .help = "split, merge or select: how decisions on data are kept (default: select for C, "
			 "split for a flowchart)"},
	{.group = QD_BUILD_OPTIONS, .long_name = "--max-operations", .value = "N",
	 SETS(limits.operations, SET_LIMIT), .most = QD_MAX_NODES,
	 .help = "the most operations to make (default: 40e6)"},
	{.group = QD_BUILD_OPTIONS, .long_name = "--max-paths", .value = "N",
	 SETS(limits.paths, SET_LIMIT), .most = QD_MAX_NODES,
	 .help = "the most paths to split into (default: 1e6)"},
	{.group = QD_BUILD_OPTIONS, .long_name = "--max-steps", .value = "N",
	 SETS(limits.steps, SET_LIMIT), .most = INT_MAX,
	 .help = "the most instructions to run (default: 1e9)"},

	{.group = QD_TRACE_OPTIONS, .long_name = "--region", .value = "FUNCTION",
	 SETS(region, SET_STRING), .help = "trace only the calls of this function"},
	{.group = QD_TRACE_OPTIONS, .long_name = "--loops",
	 SETS(loops, SET_TRUE), .help = "also give each traced loop its verdict, which takes longer"},
	{.group = QD_TRACE_OPTIONS, .long_name = "--keep", .value = "FILE",
	 SETS(keep, SET_STRING), .help = "also write the trace itself, for --show"},
	{.group = QD_TRACE_OPTIONS, .long_name = "--show",
	 SETS(show, SET_TRUE), .help = "run nothing, and take kept traces in place of the program"},
	{.group = QD_TRACE_OPTIONS, .long_name = "--json", .value = "FILE",
	 SETS(json_path, SET_STRING), .help = "also write the trace's findings as one JSON object"},

	{.group = QD_ANALYSIS_OPTIONS, .long_name = "--effort", .value = "NUMBER",
	 SETS(effort, SET_EFFORT),
	 .help = "how far to search for formulas: 1 takes about a second, and 0 skips them (default: "
			 "0.2)"},
	{.group = QD_ANALYSIS_OPTIONS, .long_name = "--json",
	 SETS(json, SET_TRUE), .help = "print one JSON object in place of the summary"},
	{.group = QD_RESULT_OPTIONS, .long_name = "--html", .value = "FILE",
	 SETS(html, SET_STRING), .help = "also write a page with the annotated source"},
	{.group = QD_RESULT_OPTIONS, .long_name = "--save", .value = "NAME",
	 SETS(save, SET_STRING), .help = "also store it in the catalog, as this algorithm"},
	{.group = QD_SERVER_OPTIONS, .short_name = "-d", .long_name = "--dbname", .value = "CONNINFO",
	 SETS(conninfo, SET_STRING),
	 .help = "a database name, connection string or URI (default: by PGHOST and libpq's other "
			 "variables)"},

	{.group = QD_REWRITE_OPTIONS, .short_name = "-o", .value = "FILE",
	 SETS(output_path, SET_STRING),
	 .help = "write the result to this file, or each changed file into this folder"},
	{.group = QD_REWRITE_OPTIONS, .long_name = "--diff",
	 SETS(diff, SET_TRUE), .help = "give a patch in place of the whole file"},
	{.group = QD_REWRITE_OPTIONS, .long_name = "--exact",
	 SETS(exact, SET_TRUE), .help = "regroup no floating reduction, so that every bit stays"},
	{.group = QD_REWRITE_OPTIONS, .long_name = "--verify",
	 SETS(verify, SET_TRUE),
	 .help = "compile both versions with $CC, run them on random data, compare and time them"},

	{.group = QD_IMPORT_OPTIONS, .long_name = "--scratch",
	 SETS(scratch, SET_TRUE), .help = "store a scratch matrix: faster, but emptied by a crash"},
	{.group = QD_IMPORT_OPTIONS, .long_name = "--member", .value = "FILE",
	 SETS(member, SET_STRING), .help = "the file to take from a tar archive"},
	{.group = QD_IMPORT_OPTIONS, .long_name = "--delimiter", .value = "CHARACTER",
	 SETS(delimiter, SET_STRING), .help = "what parts the cells of CSV: , ; | : tab or space"},
	{.group = QD_IMPORT_OPTIONS, .long_name = "--decimal", .value = "CHARACTER",
	 SETS(decimal, SET_STRING), .help = "the decimal mark in CSV: a point or a comma"},
	{.group = QD_IMPORT_OPTIONS, .long_name = "--header",
	 SETS(header, SET_TRUE), .help = "the first line of CSV is a header, even if it has numbers"},
	{.group = QD_IMPORT_OPTIONS, .long_name = "--no-header",
	 SETS(no_header, SET_TRUE), .help = "the first line of CSV is data"},
	{.group = QD_IMPORT_OPTIONS, .long_name = "--empty", .value = "NUMBER",
	 SETS(empty, SET_STRING), .help = "the value of empty cells in CSV, such as 0 or NaN"},
	{.group = QD_EXPORT_OPTIONS, .long_name = "--format", .value = "FORMAT",
	 SETS(format, SET_STRING),
	 .help = "mtx, npy, csv, tsv or tar, perhaps with .gz (default: by the file's name)"},

	{.group = QD_GENERAL_OPTIONS, .long_name = "--max-memory", .value = "SIZE",
	 SETS(max_memory, SET_BYTES), .help = "the most memory to reserve (default: 4GB)"},
	{.group = QD_GENERAL_OPTIONS, .short_name = "-V", .long_name = "--version",
	 SETS(wants_version, SET_TRUE), .help = "show the version, then exit"},
	{.group = QD_GENERAL_OPTIONS, .short_name = "-h", .long_name = "--help",
	 SETS(wants_help, SET_TRUE), .help = "show this help, then exit"},
};
/* clang-format on */

void
qd_append_option_help(QdBuffer *help, QdOptionGroups groups)
{
	qd_append(help, "\nOptions:\n");
	for (const Option *option = options; option < options + QD_LENGTH(options); option++)
	{
		if (!option->help || !(option->group & (groups | QD_GENERAL_OPTIONS)))
			continue;

		const char *names = option->short_name && option->long_name
								? qd_format("%s, %s", option->short_name, option->long_name)
							: option->short_name ? option->short_name
												 : option->long_name;

		qd_append_format(help, "%-*s", HELP_COLUMN,
						 qd_format("  %s %s", names, option->value ? option->value : ""));
		qd_append_wrapped(help, option->help, HELP_COLUMN, HELP_WIDTH);
	}
}

/* Takes 40000000 and 4e7 alike. */
static int
read_limit(const Option *option, const char *value)
{
	char *end;
	double limit = strtod(value, &end);

	if (*end != '\0' || !(limit >= 1 && limit <= option->most) || limit != (int) limit)
		qd_reject_call("%s takes a whole number from 1 to %d, not \"%s\"", option->long_name,
					   option->most, value);
	return (int) limit;
}

static double
read_effort(const char *value)
{
	char *end;
	double effort = strtod(value, &end);

	if (end == value || *end != '\0' || !(effort >= 0 && effort <= QD_MAX_EFFORT))
		qd_reject_call("--effort takes a number from 0 to %d, not \"%s\"", QD_MAX_EFFORT, value);
	return effort;
}

/* Takes 512MB, 512M and 0.5gb alike. */
static size_t
read_bytes(const Option *option, const char *value)
{
	char *unit;
	double bytes = strtod(value, &unit) * 1024;

	for (const char *prefix = "kMGT"; *prefix; prefix++, bytes *= 1024)
		if (strncasecmp(unit, prefix, 1) == 0 && (!unit[1] || strcasecmp(unit + 1, "B") == 0) &&
			bytes >= 0x1p20 && bytes <= 0x1p60)
			return (size_t) bytes;
	qd_reject_call("%s takes a size of at least 1MB with its unit, as in 512MB or 8GB, not \"%s\"",
				   option->long_name, value);
}

static const char *
read_branches(const char *value)
{
	QdBranching branching = qd_find_branching(value);

	if (branching == QD_BRANCHES_DEFAULT)
		qd_reject_call("--branches takes split, merge or select, not \"%s\"", value);
	return qd_branching_names[branching];
}

/* Drops the definitions of the macro. */
static void
undefine(QdCStrings *definitions, const char *name)
{
	size_t kept = 0;

	for (size_t i = 0; i < definitions->count; i++)
	{
		const char *definition = definitions->items[i];

		if (strcspn(definition, "=(") != strlen(name) ||
			strncmp(definition, name, strlen(name)) != 0)
			definitions->items[kept++] = definition;
	}
	definitions->count = kept;
}

static void
apply_option(QdCommandLine *command_line, const Option *option, const char *value)
{
	void *field = (char *) command_line + option->field;

	switch (option->action)
	{
		case SET_TRUE:
			*(bool *) field = true;
			break;
		case SET_STRING:
			*(const char **) field = value;
			break;
		case ADD_STRING:
			/* Most of these become a line of the bundle. */
			if (strpbrk(value, "\r\n") || !qd_is_utf8(value, strlen(value)))
				qd_reject_call("\"%s\" is not one line of UTF-8", value);
			qd_push((QdCStrings *) field, value);
			break;
		case UNDEFINE:
			undefine(field, value);
			break;
		case DEFINE_OPENMP:
			qd_push((QdCStrings *) field, OPENMP_DEFINITION);
			break;
		case ADD_PARAMS:
			qd_add_json_params(field, value);
			break;
		case SET_BRANCHES:
			*(const char **) field = read_branches(value);
			break;
		case SET_EFFORT:
			*(double *) field = read_effort(value);
			break;
		case SET_LIMIT:
			*(int *) field = read_limit(option, value);
			break;
		case SET_BYTES:
			*(size_t *) field = read_bytes(option, value);
			break;
	}
}

/* The groups' option that the word names, or NULL. Sets the value if the word holds it: -Idir. */
static const Option *
find_option(const char *word, QdOptionGroups groups, const char **value)
{
	for (const Option *option = options; option < options + QD_LENGTH(options); option++)
	{
		bool is_long = word[1] == '-';
		const char *name = is_long ? option->long_name : option->short_name;

		if (!name || !(option->group & groups) || strncmp(word, name, strlen(name)) != 0)
			continue;

		const char *rest = word + strlen(name);

		*value = *rest ? rest + is_long : NULL;
		if (!*rest || (is_long ? *rest == '=' : option->value != NULL))
			return option;
	}
	return NULL;
}

/* Reads the option that the arguments start with, and returns how many of them that took. */
static int
read_option(QdCommandLine *command_line, char **arguments, int count, QdOptionGroups groups)
{
	const char *word = arguments[0];
	const char *value;

	/* Otherwise -data would name the database "ata", and -max-steps pass for a compiler's. */
	if (word[1] != '-' && find_option(qd_format("-%s", word), QD_ALL_OPTIONS, &value))
		qd_reject_call("unknown option \"%s\"; did you mean \"-%s\"?", word, word);

	const Option *option = find_option(word, groups | QD_GENERAL_OPTIONS, &value);

	if (!find_option(word, QD_ALL_OPTIONS, &(const char *){NULL}) && (groups & QD_SOURCE_OPTIONS) &&
		qd_ignore_compiler_option(word))
		return 1;
	if (!option)
		qd_reject_call("unknown option \"%s\"", word);
	if (!option->value && value)
		qd_reject_call("%s takes no value", option->long_name);

	bool takes_next = option->value && !value;

	if (takes_next && count > 1 && strncmp(arguments[1], "--", 2) != 0)
		value = arguments[1];
	if (option->value && (!value || !*value))
		qd_reject_call("%s must be followed by %s", word, option->value);
	apply_option(command_line, option, value);
	return 1 + takes_next;
}

static void
add_file(QdCommandLine *command_line, const char *path)
{
	for (size_t i = 0; i < command_line->files.count; i++)
		if (strcmp(command_line->files.items[i], path) == 0)
			return;
	qd_push(&command_line->files, path);
}

/* Those after "--". A command may do without that, and keeps a word that it repeats. */
static void
read_last_operands(QdCommandLine *command_line, char **words, int count, QdOptionGroups groups)
{
	bool is_command = groups & QD_TRACE_OPTIONS && !command_line->show;
	int first = count > 0 && strcmp(words[0], "--") == 0;

	for (int i = first; i < count; i++)
	{
		if (first == 0 && strcmp(words[i], "--") == 0)
			qd_reject_call("\"%s\" stands before \"--\", and is neither an option nor NAME=VALUE",
						   words[0]);
		if (is_command || groups & (QD_IMPORT_OPTIONS | QD_EXPORT_OPTIONS))
			qd_push(&command_line->files, words[i]);
		else
			add_file(command_line, words[i]);
	}
	if (is_command && command_line->files.count == 0 && !command_line->wants_help &&
		!command_line->wants_version)
		qd_reject_call("name a program, as in \"qdet trace -- ./solver input.dat\"");
}

QdCommandLine
qd_read_command_line(int count, char **arguments, QdOptionGroups groups)
{
	QdCommandLine command_line = {
		.limits = QD_DEFAULT_LIMITS, .max_memory = DEFAULT_MAX_MEMORY, .effort = DEFAULT_EFFORT};
	QdCStrings assignments = {0};
	int next = 0;

	/* A matrix may have any name, even its file's; qd_matrix_operands checks those. */
	bool names_matrix = groups & (QD_IMPORT_OPTIONS | QD_EXPORT_OPTIONS);

	while (next < count && strcmp(arguments[next], "--") != 0)
	{
		const char *word = arguments[next];

		if (word[0] == '-' && word[1] != '\0')
		{
			next += read_option(&command_line, arguments + next, count - next, groups);
			continue;
		}
		if (names_matrix)
			qd_push(&command_line.files, word);
		else if (qd_is_assignment(word) && !qd_file_exists(word))
			qd_push(&assignments, word);
		else if (groups & QD_TRACE_OPTIONS && !command_line.show)
			break;
		else
			add_file(&command_line, word);
		next++;
	}
	read_last_operands(&command_line, arguments + next, count - next, groups);

	if (assignments.count > 0 && !(groups & (QD_BUILD_OPTIONS | QD_TRACE_OPTIONS)))
		qd_reject_call("\"%s\" is no file; for a macro, write -D%s", assignments.items[0],
					   assignments.items[0]);

	/* These come last, so they override --params. */
	for (size_t i = 0; i < assignments.count; i++)
		qd_add_assignment(&command_line.params, assignments.items[i]);
	if (command_line.files.count == 0 && !names_matrix && !command_line.wants_help &&
		!command_line.wants_version)
		qd_reject_call("name a file, or - for standard input");
	return command_line;
}
