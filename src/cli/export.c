/* qdet export: a stored matrix to a file, in the format that the file's name shows. */
#include <inttypes.h>

#include "cli/matrices/disk.h"
#include "cli/matrices/gzip.h"
#include "cli/matrices/operands.h"
#include "cli/matrices/tar.h"
#include "cli/matrices/transfer.h"
#include "cli/subcommand.h"
#include "cli/support/files.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "core/exchange/writer.h"

/* A sparse matrix that would be larger than this with its zeros is surely meant to stay sparse. */
#define MAX_FILLED_GIGABYTES 32

/* NAME/NAME.mtx must fit a tar header. */
#define MAX_STEM 47

typedef struct Form
{
	const char *suffix;
	QdFileFormat format;
	bool is_tar;
	bool is_gzip;
} Form;

static const Form forms[] = {
	{.suffix = ".mtx", .format = QD_MARKET},
	{.suffix = ".mm", .format = QD_MARKET},
	{.suffix = ".npy", .format = QD_NPY},
	{.suffix = ".csv", .format = QD_CSV},
	{.suffix = ".tsv", .format = QD_TSV},
	{.suffix = ".tar", .format = QD_MARKET, .is_tar = true},
	{.suffix = ".tgz", .format = QD_MARKET, .is_tar = true, .is_gzip = true},
};

/* The form that --format names, or else the file's suffix. */
static Form
choose_form(const char *path, const char *format)
{
	const char *name = format                                  ? qd_format(".%s", format)
					   : strcmp(path, QD_STANDARD_STREAM) == 0 ? ".mtx"
															   : path;
	bool is_gzip = qd_has_suffix(name, ".gz");

	if (is_gzip)
		name = qd_copy_string(name, strlen(name) - strlen(".gz"));
	for (size_t i = 0; i < QD_LENGTH(forms); i++)
		if (qd_has_suffix(name, forms[i].suffix))
		{
			Form form = forms[i];

			form.is_gzip |= is_gzip || qd_has_suffix(path, ".gz");
			return form;
		}
	if (format)
		qd_reject_call("--format takes mtx, npy, csv, tsv or tar, perhaps with .gz, not \"%s\"",
					   format);
	if (is_gzip)
		return (Form){.format = QD_MARKET, .is_gzip = true};
	qd_reject_call("end the file's name in .mtx, .npy, .csv, .tsv or .tar.gz, or give --format");
}

/* NAME/NAME.mtx for NAME.tar.gz, as in the SuiteSparse collection. */
static const char *
member_path(const char *path)
{
	const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
	size_t length = strcspn(base, ".");
	const char *stem =
		length > 0 && length <= MAX_STEM && *base != '-' ? qd_copy_string(base, length) : "matrix";

	return qd_format("%s/%s.mtx", stem, stem);
}

static void
shelve_bytes(void *shelf, const char *bytes, size_t length)
{
	qd_shelve(shelf, bytes, length);
}

/* Refuses to write out the zeros of a large sparse matrix. */
static void
check_filled_size(QdShape shape, QdFileFormat format)
{
	double gigabytes = (double) shape.rows * (double) shape.columns * sizeof(double) / 0x1p30;

	if (shape.sparse && format != QD_MARKET && gigabytes > MAX_FILLED_GIGABYTES)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("with its zeros, this sparse matrix would take %.0f GB", gigabytes),
				.hint = "Export it as .mtx, which scipy.io.mmread reads.");
}

/* Fetches the matrix, and writes it to the sink. */
static void
write_matrix(const QdDownload *download, QdFileFormat format, QdFileWorkspace workspace,
			 QdByteSink sink)
{
	QdWriter *writer = qd_start_writing(format, download->shape, workspace, sink);

	qd_download_rows(download, qd_write_rows, writer);
	qd_show_output();
	qd_finish_writing(writer);
	if (writer->altered_nans > 0)
		qd_remark("text keeps no sign or payload of a NaN, which %" PRIu64
				  " of them have; .npy does",
				  writer->altered_nans);
}

static void
run_export(const QdCommandLine *command_line)
{
	QdMatrixOperands operands = qd_matrix_operands(command_line);
	Form form = choose_form(operands.path, command_line->format);
	QdFileWorkspace workspace = qd_disk_workspace(command_line->max_memory);
	QdDownload download =
		qd_start_download(qd_open_connection(command_line->conninfo), operands.name);

	check_filled_size(download.shape, form.format);

	QdByteSink sink = qd_open_output(operands.path);

	if (form.is_gzip)
		sink = qd_start_packing(sink);
	if (form.is_tar)
	{
		/* A member's header gives its size. */
		QdShelf member = {.workspace = workspace};

		write_matrix(&download, form.format, workspace, (QdByteSink){shelve_bytes, &member});
		qd_write_tar(sink, member_path(operands.path), &member);
	}
	else
		write_matrix(&download, form.format, workspace, sink);
	if (form.is_gzip)
		qd_finish_packing(sink);
	qd_commit_output();
	qd_close_connection(download.connection);
	qd_clear_progress();
}

const QdSubcommand qd_export_subcommand = {
	.name = "export",
	.summary = "write a stored matrix as a Matrix Market, NumPy or CSV file",
	.operands = "NAME FILE [OPTION]...",
	.description =
		"Writes the matrix in the format that the file's name ends in: .mtx, .npy, .csv\n"
		"or .tsv, each perhaps with .gz, or .tar.gz. Every number reads back as the same\n"
		"double. The file appears only when it is whole. The file - is standard output.\n",
	.options = QD_EXPORT_OPTIONS | QD_SERVER_OPTIONS,
	.run = run_export,
};
