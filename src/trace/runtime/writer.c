#include "trace/dependences/hooks.h"
#include "trace/runtime/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "trace/runtime/entries.h"
#include "trace/runtime/gaps.h"
#include "trace/runtime/lines.h"
#include "trace/runtime/pages.h"
#include "trace/runtime/path.h"

#define TEXT_BYTES ((size_t) 1 << 31)

/* The variables in which launchers give a process its rank, and the number of ranks. */
static const char *const rank_variables[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
												{"PMI_RANK", "PMI_SIZE"},
												{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};

/* What is known from the start. */
static struct
{
	const char *folder;
	const char *program;
	char path[PATH_MAX];
	char unfinished_path[PATH_MAX + sizeof(".new")];
	QdTraceHeader header;
	uint64_t inherited_work;
} identity;

/* The file that is being written. */
static struct
{
	int descriptor;
	bool has_failed;
	QdTraceHeader header;
	QdTraceSection section;
	char buffer[QD_PAGE_BYTES];
	size_t buffered;
	char *texts;
	size_t text_length;
} file;

static void
flush(void)
{
	for (size_t done = 0; done < file.buffered && !file.has_failed;)
	{
		ssize_t written = write(file.descriptor, file.buffer + done, file.buffered - done);

		file.has_failed = written <= 0;
		done += written;
	}
	file.buffered = 0;
}

/* Adds to the section at hand. */
static void
put(const void *bytes, size_t size)
{
	file.header.section_bytes[file.section] += size;
	for (size_t done = 0, part; done < size; done += part)
	{
		if (file.buffered == sizeof(file.buffer))
			flush();
		part = QD_MIN(size - done, sizeof(file.buffer) - file.buffered);
		memcpy(file.buffer + file.buffered, (const char *) bytes + done, part);
		file.buffered += part;
	}
}

static QdTraceText
add_text(const char *text)
{
	size_t start = file.text_length;

	if (!text || !*text)
		return 0;
	file.text_length = stpcpy(file.texts + start, text) + 1 - file.texts;
	return (QdTraceText) start;
}

static void
begin_file(QdTraceEnding ending)
{
	file.descriptor = open(identity.unfinished_path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
	file.has_failed = lseek(file.descriptor, sizeof(QdTraceHeader), SEEK_SET) < 0;
	file.header = identity.header;
	file.header.ending = ending;
	file.texts = qd_reserve_pages(TEXT_BYTES);
	file.text_length = 1;
	file.header.program = add_text(identity.program);
}

/* The header comes first in the sum and is known last, so this reads the sections back. */
static uint64_t
checksum(void)
{
	size_t start = offsetof(QdTraceHeader, checksum) + sizeof(file.header.checksum);
	uint64_t sum = qd_trace_checksum(QD_TRACE_CHECKSUM_START, (char *) &file.header + start,
									 sizeof(QdTraceHeader) - start);

	lseek(file.descriptor, sizeof(QdTraceHeader), SEEK_SET);
	for (ssize_t size; (size = read(file.descriptor, file.buffer, sizeof(file.buffer))) > 0;)
		sum = qd_trace_checksum(sum, file.buffer, size);
	return sum;
}

static void
end_file(void)
{
	static const char complaint[] = "qdet: the trace could not be written\n";

	file.section = QD_TRACE_TEXTS;
	put(file.texts, file.text_length);
	flush();
	file.header.checksum = checksum();
	if (file.has_failed ||
		pwrite(file.descriptor, &file.header, sizeof(file.header), 0) != sizeof(file.header) ||
		rename(identity.unfinished_path, identity.path) != 0)
		(void) !write(STDERR_FILENO, complaint, sizeof(complaint) - 1);
	close(file.descriptor);
	munmap(file.texts, TEXT_BYTES);
}

/* Chooses a name that is free: a process keeps its number across exec. */
static void
name_file(void)
{
	identity.header.process = getpid();
	identity.header.parent = getppid();
	(void) snprintf(identity.path, sizeof(identity.path), "%s/%d" QD_TRACE_SUFFIX, identity.folder,
					getpid());
	for (int attempt = 2; access(identity.path, F_OK) == 0; attempt++)
		(void) snprintf(identity.path, sizeof(identity.path), "%s/%d-%d" QD_TRACE_SUFFIX,
						identity.folder, getpid(), attempt);
	(void) snprintf(identity.unfinished_path, sizeof(identity.unfinished_path), "%s.new",
					identity.path);
}

void
qd_start_trace_file(const char *folder)
{
	identity.folder = qd_permanent_copy(folder);
	identity.program = qd_permanent_copy(program_invocation_short_name);
	identity.header = (QdTraceHeader){.version = QD_TRACE_VERSION, .rank = -1};
	memcpy(identity.header.magic, QD_TRACE_MAGIC, sizeof(identity.header.magic));
	for (size_t i = 0; i < QD_LENGTH(rank_variables) && identity.header.rank < 0; i++)
	{
		const char *rank = getenv(rank_variables[i][0]);
		const char *ranks = getenv(rank_variables[i][1]);

		if (rank && ranks)
		{
			identity.header.rank = (int32_t) strtol(rank, NULL, 10);
			identity.header.ranks = (int32_t) strtol(ranks, NULL, 10);
		}
	}
	name_file();
	begin_file(QD_ENDED_UNKNOWN);
	end_file();
}

/* All the operations so far, with the repeats. */
static uint64_t
count_work(void)
{
	uint64_t work = 0;

	for (uint32_t tag = 1; tag <= qd_tag_count(); tag++)
	{
		const QdExpression *expression = qd_expression_tagged(tag);

		work += (expression->runs + expression->repeats) * expression->shape->step_count;
	}
	return work;
}

void
qd_start_child_trace(void)
{
	identity.header.flags |= QD_TRACE_IS_FORKED;
	identity.inherited_work = count_work();
	name_file();
}

void
qd_write_failure(const char *reason)
{
	begin_file(QD_ENDED_AT_ONCE);
	file.header.failure = add_text(reason);
	end_file();
}

/* Counts the repeats, and gives the level word of the highest value. */
static uint64_t
settle(void)
{
	uint64_t top = QD_WORD_BIAS;

	qd_count_all_repeats();
	qd_close_levels();
	for (uint32_t tag = 1; tag <= qd_tag_count(); tag++)
		top = QD_MAX(top, qd_expression_tagged(tag)->highest);
	return top;
}

/* The profile, and from it the work and the width. */
static void
put_levels(void)
{
	file.section = QD_TRACE_LEVELS;
	for (uint64_t first = 1, bound; first <= file.header.height;)
	{
		QdTraceLevels levels = qd_levels_from(first, file.header.height, &bound);

		put(&levels, sizeof(levels));
		file.header.work += levels.operations;
		file.header.width = QD_MAX(file.header.width, levels.widest);
		file.header.width_bound = QD_MAX(file.header.width_bound, bound);
		if (bound > levels.widest)
			file.header.flags |= QD_TRACE_LEVELS_ARE_BOUNDS;
		first += levels.count;
	}
}

static void
put_lines(uint64_t top)
{
	QdLineTotals totals = qd_total_lines(top, file.header.work);

	file.section = QD_TRACE_LINES;
	for (size_t i = 0; i < totals.count; i++)
	{
		const QdLineTotal *total = &totals.items[i];
		QdTraceLine line = {.function = add_text(total->origin->function),
							.file = add_text(total->origin->file),
							.line = (uint32_t) total->origin->line,
							.work = total->work,
							.critical = total->critical};

		if (line.work > 0)
			put(&line, sizeof(line));
	}
	if (totals.is_estimate)
		file.header.flags |= QD_TRACE_PATH_IS_ESTIMATE;
}

static void
put_gap(const QdGapRecord *record)
{
	QdTraceGap gap = {.kind = record->kind,
					  .name = add_text(record->name),
					  .library = add_text(record->library),
					  .count = record->count};

	if (record->origin)
	{
		gap.caller = add_text(record->origin->function);
		gap.file = add_text(record->origin->file);
		gap.line = (uint32_t) record->origin->line;
	}
	put(&gap, sizeof(gap));
}

static void
put_gaps(void)
{
	file.section = QD_TRACE_GAPS;
	for (const QdGapRecord *record = qd_list_gaps(); record; record = record->next)
		put_gap(record);
	if (!qd_tracing.has_main && !qd_tracing.region)
		put_gap(&(QdGapRecord){.kind = QD_GAP_MAIN, .name = "main", .count = 1});
	if (qd_ran_out_of_tags())
		put_gap(&(QdGapRecord){
			.kind = QD_GAP_UNSUPPORTED, .name = "more than 131,071 expressions", .count = 1});
}

static void
put_loops(void)
{
	if (!qd_tracing.follows_loops)
		return;
	file.header.flags |= QD_TRACE_FOLLOWED_LOOPS;
	file.section = QD_TRACE_LOOPS;
	qd_write_loops(put);
}

void
qd_write_trace(QdTraceEnding ending, int signal_number)
{
	if (identity.header.flags & QD_TRACE_IS_FORKED && count_work() == identity.inherited_work)
		return;

	uint64_t top = settle();

	begin_file(ending);
	file.header.signal = signal_number;
	file.header.height = qd_level_in(top);
	file.header.balanced_height = QD_MIN(qd_meter.balanced_height, file.header.height);
	file.header.region_calls = qd_tracing.region_calls;
	if (qd_tracing.region_exists)
		file.header.flags |= QD_TRACE_REGION_EXISTS;
	put_levels();
	put_lines(top);
	put_gaps();
	put_loops();
	end_file();
}
