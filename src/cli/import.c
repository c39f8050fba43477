/* qdet import: a file to a stored matrix. An error comes before the commit, and stores nothing. */
#include <strings.h>

#include "cli/matrices/archive.h"
#include "cli/matrices/disk.h"
#include "cli/matrices/operands.h"
#include "cli/matrices/transfer.h"
#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "core/base/unicode.h"
#include "core/exchange/decimal.h"

/* The character that an option names, which must be one of these; or 0 if it was not given. */
static char
read_character(const char *option, const char *value, const char *choices, const char *in_words)
{
	static const char *const names[][2] = {{"tab", "\t"},  {"\\t", "\t"},      {"space", " "},
										   {"comma", ","}, {"semicolon", ";"}, {"point", "."}};

	for (size_t i = 0; value && i < QD_LENGTH(names); i++)
		if (strcasecmp(value, names[i][0]) == 0)
			value = names[i][1];
	if (value && (value[1] || !strchr(choices, value[0])))
		qd_reject_call("%s takes %s, not \"%s\"", option, in_words, value);
	return (char) (value ? value[0] : 0);
}

static QdCsvOptions
read_csv_options(const QdCommandLine *command_line)
{
	const char *empty = command_line->empty;
	QdCsvOptions options = {.delimiter = read_character("--delimiter", command_line->delimiter,
														",;|:\t ", "one of , ; | : tab space"),
							.decimal_mark = read_character("--decimal", command_line->decimal, ".,",
														   "a point or a comma"),
							.header = command_line->header      ? QD_HEADER_PRESENT
									  : command_line->no_header ? QD_HEADER_ABSENT
																: QD_HEADER_UNSAID,
							.fills_empty = empty != NULL};

	if (command_line->header && command_line->no_header)
		qd_reject_call("--header and --no-header contradict each other");
	if (empty && !qd_parse_decimal((QdSpan){empty, empty + strlen(empty)}, &options.empty_value))
		qd_reject_call("--empty takes a number or NaN, not \"%s\"", empty);
	return options;
}

static void
run_import(const QdCommandLine *command_line)
{
	QdMatrixOperands operands = qd_matrix_operands(command_line);
	QdReading reading = {.workspace = qd_disk_workspace(command_line->max_memory),
						 .csv = read_csv_options(command_line)};

	if (qd_file_exists(operands.name) && !qd_file_exists(operands.path) &&
		strcmp(operands.path, QD_STANDARD_STREAM) != 0 && strchr(operands.name, '.'))
		qd_reject_call("the name comes first; did you mean \"qdet import %s %s\"?", operands.path,
					   operands.name);

	QdUpload upload = {.connection = qd_open_connection(command_line->conninfo),
					   .name = operands.name,
					   .is_scratch = command_line->scratch};

	reading.destination = qd_start_upload(&upload);
	qd_read_matrix_file(operands.path, command_line->member, &reading);
	qd_commit_upload(&upload);
	qd_close_connection(upload.connection);

	for (const QdNotice *notice = reading.notices.items;
		 notice < reading.notices.items + reading.notices.count; notice++)
		qd_remark("%s%s%s", notice->message, notice->hint ? ". " : "",
				  notice->hint ? notice->hint : "");
	qd_write_stdout(
		qd_format("stored %s: %s\n", qd_printable(operands.name), qd_describe_shape(upload.shape)));
}

const QdSubcommand qd_import_subcommand = {
	.name = "import",
	.summary = "store a Matrix Market, NumPy or CSV file as a matrix",
	.operands = "NAME FILE [OPTION]...",
	.description =
		"Stores the file in the database, in place of any matrix of that name. It may be\n"
		"Matrix Market, .npy or CSV, compressed by gzip or inside a .tar.gz, and of any\n"
		"size. A file that cannot be read stores nothing. The file - is standard input.\n",
	.options = QD_IMPORT_OPTIONS | QD_SERVER_OPTIONS,
	.run = run_import,
};
