/*
 * The checksum finds damage. Still, a file may come from anywhere, so every length, offset and
 * count is checked too, and what is accepted fits SQL's bigint.
 */
#include "core/trace/trace.h"

#include "core/base/intern.h"
#include "core/base/sort.h"
#include "core/loops/traced.h"

/* Rows need not be aligned, so they are copied out. */
typedef struct Section
{
	const char *bytes;
	size_t length;
} Section;

void
qd_refuse_trace(const char *detail)
{
	qd_fail(QD_MALFORMED_BINARY, "the trace file is damaged", .detail = detail,
			.hint = "Trace the program again.");
}

static void
require(bool condition, const char *detail)
{
	if (!condition)
		qd_refuse_trace(detail);
}

static void
add_count(uint64_t *sum, uint64_t count)
{
	require(count <= INT64_MAX - *sum, "A count is out of range.");
	*sum += count;
}

/* Copies the next row out of the section. False at its end. */
static bool
take_row(Section *section, void *row, size_t size)
{
	if (section->length == 0)
		return false;
	require(section->length >= size, "A section ends within a row.");
	qd_poll();
	memcpy(row, section->bytes, size);
	section->bytes += size;
	section->length -= size;
	return true;
}

/* NULL for the empty one. */
static const char *
text_at(Section texts, QdTraceText offset)
{
	require(offset < texts.length, "A name lies outside the file.");
	return texts.bytes[offset] ? texts.bytes + offset : NULL;
}

static const char *
name_at(Section texts, QdTraceText offset)
{
	const char *name = text_at(texts, offset);

	return name ? name : "?";
}

static QdLocation
location_at(Section texts, QdTraceText file, uint32_t line)
{
	return text_at(texts, file) ? (QdLocation){.file = text_at(texts, file), .line = line}
								: (QdLocation){0};
}

/* Checks the header, and finds the sections. Returns where the last one ends. */
static size_t
read_header(const char *bytes, size_t length, QdTraceHeader *header, Section *sections)
{
	size_t checked = offsetof(QdTraceHeader, version);
	size_t end = sizeof(*header);

	if (length == 0 || memcmp(bytes, QD_TRACE_MAGIC, QD_MIN(length, sizeof(header->magic))) != 0)
		qd_fail(QD_MALFORMED_BINARY, "it is not a trace file, or a damaged one",
				.hint = "\"qdet trace --keep FILE -- PROGRAM\" writes one.");
	require(length >= end, "It is cut off.");
	memcpy(header, bytes, end);
	if (header->version != QD_TRACE_VERSION)
		qd_fail(QD_MALFORMED_BINARY, "the trace file is damaged, or of another version of qdet",
				.hint = "Build the program with this version's wrapper, and trace it again.");
	for (int i = 0; i < QD_TRACE_SECTION_COUNT; i++)
	{
		require(header->section_bytes[i] <= length - end, "It is cut off.");
		sections[i] = (Section){.bytes = bytes + end, .length = header->section_bytes[i]};
		end += sections[i].length;
	}
	require(header->checksum ==
				qd_trace_checksum(QD_TRACE_CHECKSUM_START, bytes + checked, end - checked),
			"Its checksum is wrong.");
	require(header->ending <= QD_ENDED_AT_ONCE, "It ends in an unknown way.");
	require(header->work <= INT64_MAX && header->height <= INT64_MAX &&
				header->width <= header->work && header->balanced_height <= INT64_MAX,
			"Its measures are impossible.");
	return end;
}

static void
read_levels(QdTrace *trace, Section section)
{
	uint64_t height = 0;
	uint64_t work = 0;

	for (QdTraceLevels row; take_row(&section, &row, sizeof(row));)
	{
		require(row.first == height + 1 && row.count > 0 && row.widest <= row.operations,
				"Its levels are impossible.");
		add_count(&height, row.count);
		add_count(&work, row.operations);
		qd_push(&trace->levels, (QdLevelRun){.first = row.first,
											 .last = height,
											 .operations = row.operations,
											 .width = row.widest});
	}
	require(height == trace->header.height && work == trace->header.work,
			"Its levels do not add up to its measures.");
}

static int
compare_by_most_work(uint32_t a, uint32_t b, const void *context)
{
	const QdTracedCode *x = (const QdTracedCode *) context + a;
	const QdTracedCode *y = (const QdTracedCode *) context + b;
	int order =
		x->work != y->work ? QD_COMPARE(y->work, x->work) : strcmp(x->function, y->function);

	return order != 0 ? order : QD_COMPARE(x->location.line, y->location.line);
}

static QdTracedCodes
by_most_work(QdTracedCodes codes)
{
	uint32_t *order = qd_sorted_ids(codes.count, compare_by_most_work, codes.items);
	QdTracedCodes sorted = {0};

	for (size_t i = 0; i < codes.count; i++)
		qd_push(&sorted, codes.items[order[i]]);
	return sorted;
}

static void
read_lines(QdTrace *trace, Section section, Section texts)
{
	uint64_t work = 0;
	uint64_t critical = 0;

	for (QdTraceLine row; take_row(&section, &row, sizeof(row));)
	{
		add_count(&work, row.work);
		add_count(&critical, row.critical);
		if (row.work > 0 || row.critical > 0)
			qd_push(&trace->lines,
					(QdTracedCode){.function = name_at(texts, row.function),
								   .location = location_at(texts, row.file, row.line),
								   .work = row.work,
								   .critical = row.critical});
	}
	require(work <= trace->header.work && critical <= trace->header.height,
			"Its lines add up to more than its measures.");
	trace->lines = by_most_work(trace->lines);
}

/* Functions of one name in two files, as static ones may be, stay apart. */
static void
sum_functions(QdTrace *trace)
{
	QdStringSet keys = {0};

	for (size_t i = 0; i < trace->lines.count; i++)
	{
		QdTracedCode line = trace->lines.items[i];
		char *key =
			qd_format("%s\n%s", line.function, line.location.file ? line.location.file : "");
		uint32_t number = qd_intern_string(&keys, key, strlen(key));

		qd_free(key);
		qd_poll();
		if (number == trace->functions.count)
			qd_push(&trace->functions,
					(QdTracedCode){.function = line.function, .location = line.location});

		QdTracedCode *function = &trace->functions.items[number];

		function->work += line.work;
		function->critical += line.critical;
		if (function->location.line == 0 ||
			(line.location.line > 0 && line.location.line < function->location.line))
			function->location.line = line.location.line;
	}
	trace->functions = by_most_work(trace->functions);
}

static int
compare_by_most_calls(uint32_t a, uint32_t b, const void *context)
{
	const QdTraceGap *gaps = context;

	return QD_COMPARE(gaps[b].count, gaps[a].count);
}

static void
read_gaps(QdTrace *trace, Section section, Section texts)
{
	QD_VECTOR(QdTraceGap) gaps = {0};

	for (QdTraceGap row; take_row(&section, &row, sizeof(row));)
	{
		require(row.kind <= QD_GAP_MESSAGE && row.count <= INT64_MAX,
				"It has a gap of an unknown kind.");
		qd_push(&gaps, row);
	}

	uint32_t *order = qd_sorted_ids(gaps.count, compare_by_most_calls, gaps.items);

	for (size_t i = 0; i < gaps.count; i++)
	{
		QdTraceGap gap = gaps.items[order[i]];

		qd_push(&trace->unseen, (QdUnseen){.kind = gap.kind,
										   .name = name_at(texts, gap.name),
										   .library = text_at(texts, gap.library),
										   .caller = text_at(texts, gap.caller),
										   .location = location_at(texts, gap.file, gap.line),
										   .count = gap.count});
	}
}

size_t
qd_read_trace(const char *bytes, size_t length, QdTrace *trace)
{
	Section sections[QD_TRACE_SECTION_COUNT];

	*trace = (QdTrace){0};
	length = read_header(bytes, length, &trace->header, sections);

	Section texts = sections[QD_TRACE_TEXTS];

	require(texts.length > 0 && texts.bytes[texts.length - 1] == '\0', "A name has no end.");
	trace->program = name_at(texts, trace->header.program);
	trace->failure = text_at(texts, trace->header.failure);
	read_levels(trace, sections[QD_TRACE_LEVELS]);
	read_lines(trace, sections[QD_TRACE_LINES], texts);
	sum_functions(trace);
	read_gaps(trace, sections[QD_TRACE_GAPS], texts);
	if (trace->header.flags & QD_TRACE_FOLLOWED_LOOPS)
		trace->loops = qd_read_traced_loops(sections[QD_TRACE_LOOPS].bytes,
											sections[QD_TRACE_LOOPS].length, &trace->notices);
	return length;
}
