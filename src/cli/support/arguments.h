/* The command line. One table of options serves all subcommands, and their help. */
#ifndef QD_ARGUMENTS_H
#define QD_ARGUMENTS_H

#include "core/program/build.h"
#include "core/program/preprocessor/bundle.h"

/* A subcommand takes whole groups. */
typedef enum QdOptionGroups
{
	QD_SOURCE_OPTIONS = 1 << 0,
	QD_BUILD_OPTIONS = 1 << 1, /* and NAME=VALUE */
	QD_RESULT_OPTIONS = 1 << 2,
	QD_SERVER_OPTIONS = 1 << 3,
	QD_REWRITE_OPTIONS = 1 << 4,
	QD_ANALYSIS_OPTIONS = 1 << 5,
	QD_TRACE_OPTIONS = 1 << 6,   /* and NAME=VALUE; the operands are a command */
	QD_GENERAL_OPTIONS = 1 << 7, /* every subcommand takes these */
	QD_IMPORT_OPTIONS = 1 << 8,
	QD_EXPORT_OPTIONS = 1 << 9,
	QD_ALL_OPTIONS = (1 << 10) - 1
} QdOptionGroups;

/* A string is NULL if its option was not given. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is one, grouped by subcommand */
typedef struct QdCommandLine
{
	QdCStrings files; /* at least one, unless help or the version is wanted */
	QdCStrings include_folders;
	QdCStrings definitions;
	QdCStrings data;
	QdCStrings outputs;

	const char *entry;
	QdParam params;
	const char *branches; /* in lower case */
	QdLimits limits;
	size_t max_memory;
	double effort; /* of the search for formulas */

	bool json;
	const char *html;
	const char *save;
	const char *conninfo;

	const char *output_path;
	bool diff;
	bool exact;
	bool verify;

	const char *region;
	bool loops;
	const char *json_path;
	const char *keep;
	bool show;

	const char *member;
	const char *delimiter;
	const char *decimal;
	const char *empty;
	const char *format;
	bool header;
	bool no_header;
	bool scratch;

	bool wants_help;
	bool wants_version;
} QdCommandLine;

/* Reads the arguments after the subcommand's name. A mistake in them ends the command. */
QdCommandLine qd_read_command_line(int count, char **arguments, QdOptionGroups groups);

void qd_append_option_help(QdBuffer *help, QdOptionGroups groups);

#endif
