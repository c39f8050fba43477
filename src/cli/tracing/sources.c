#include "cli/tracing/sources.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/support/files.h"
#include "core/base/intern.h"
#include "core/base/unicode.h"

#define MAX_SOURCE_SIZE (16 << 20)

typedef struct LineTable
{
	QdExplainedLines lines;
	QdStringSet files;
	QdKeySet places; /* a file's number and a line's, numbered as the lines are */
} LineTable;

/* The folder ends in a slash. */
static void
shorten(QdLocation *location, const char *folder)
{
	if (location->file && strncmp(location->file, folder, strlen(folder)) == 0)
		location->file += strlen(folder);
}

void
qd_shorten_paths(QdTrace *trace)
{
	char here[PATH_MAX];

	if (!getcwd(here, sizeof(here)))
		return;

	const char *folder = qd_format("%s/", here);

	for (size_t i = 0; i < trace->lines.count; i++)
		shorten(&trace->lines.items[i].location, folder);
	for (size_t i = 0; i < trace->functions.count; i++)
		shorten(&trace->functions.items[i].location, folder);
	for (size_t i = 0; i < trace->unseen.count; i++)
		shorten(&trace->unseen.items[i].location, folder);
	for (size_t i = 0; i < trace->loops.rows.count; i++)
	{
		QdLoopRow *loop = &trace->loops.rows.items[i];

		shorten(&loop->location, folder);
		for (size_t k = 0; k < loop->dependences.count; k++)
		{
			shorten(&loop->dependences.items[k].source, folder);
			shorten(&loop->dependences.items[k].sink, folder);
		}
	}
}

/* Empty for all but a plain text file of a sensible size. */
static const char *
text_of_file(const char *path)
{
	struct stat state;
	QdBuffer text = {0};

	if (strcmp(path, QD_STANDARD_STREAM) == 0 || stat(path, &state) != 0 ||
		!S_ISREG(state.st_mode) || state.st_size == 0 || state.st_size > MAX_SOURCE_SIZE ||
		access(path, R_OK) != 0)
		return "";

	QdBuffer bytes = qd_read_file(path, MAX_SOURCE_SIZE);
	bool is_text = qd_append_decoded(&text, bytes.items, bytes.count);

	qd_free(bytes.items);
	return is_text ? qd_string(&text) : "";
}

static QdExplainedLine *
find_or_add_line(LineTable *table, uint32_t file, size_t number)
{
	uint64_t key[] = {file, number};
	uint32_t position = qd_intern_key(&table->places, key, sizeof(key));

	if (position == table->lines.count)
		qd_push(&table->lines, (QdExplainedLine){.text = "",
												 .file = table->files.strings.items[file],
												 .number = (int64_t) number,
												 .has_number = number > 0});
	return &table->lines.items[position];
}

/* The first mention of a file adds all its lines. */
static QdExplainedLine *
line_at(LineTable *table, QdLocation location)
{
	const char *path = location.file ? location.file : "(unknown)";
	size_t known = table->files.strings.count;
	uint32_t file = qd_intern_string(&table->files, path, strlen(path));
	const char *text = file == known && location.file ? text_of_file(path) : "";

	for (size_t number = 1; *text; number++)
	{
		QdExplainedLine *line = find_or_add_line(table, file, number);
		size_t length = strcspn(text, "\n");

		line->text = text;
		line->length = length - (length > 0 && text[length - 1] == '\r');
		text += length + (text[length] == '\n');
	}
	return find_or_add_line(table, file, location.line);
}

QdExplainedLines
qd_lines_of_trace(const QdTrace *trace)
{
	LineTable table = {0};

	/* A line that several functions share, as a template's, goes by the one with most work. */
	for (size_t i = 0; i < trace->lines.count; i++)
	{
		const QdTracedCode *code = &trace->lines.items[i];
		QdExplainedLine *line = line_at(&table, code->location);

		line->function = line->function ? line->function : code->function;
		line->operations += code->work;
		line->critical_levels += code->critical;
	}
	for (size_t i = 0; i < trace->loops.rows.count; i++)
		line_at(&table, trace->loops.rows.items[i].location);
	return table.lines;
}
