/* The file of a traced process, and a kept run. */
#include "fuzz/fuzz.h"

#include "core/trace/run.h"

/* No mutation would get past the checksum, so a copy gets the right one. */
static const char *
with_checksum(const char *bytes, size_t length)
{
	size_t checked = offsetof(QdTraceHeader, version);
	char *copy = memcpy(QD_NEW(char, length), bytes, length);

	if (length >= sizeof(QdTraceHeader) &&
		memcmp(bytes, QD_TRACE_MAGIC, strlen(QD_TRACE_MAGIC)) == 0)
	{
		uint64_t sum = qd_trace_checksum(QD_TRACE_CHECKSUM_START, copy + checked, length - checked);

		memcpy(copy + offsetof(QdTraceHeader, checksum), &sum, sizeof(sum));
	}
	return copy;
}

void
fuzz_one(const char *bytes, size_t length)
{
	QdTracedRun run = {0};

	qd_read_run(&run, with_checksum(bytes, length), length);
	for (size_t i = 0; i < run.traces.count; i++)
	{
		const QdTrace *trace = &run.traces.items[i];
		uint64_t work = 0;

		assert(trace->header.height ==
			   (trace->levels.count > 0 ? qd_top(&trace->levels)->last : 0));
		for (size_t k = 0; k < trace->functions.count; k++)
		{
			assert(strlen(trace->functions.items[k].function) > 0);
			work += trace->functions.items[k].work;
		}
		assert(work <= trace->header.work);
		for (size_t k = 0; k < trace->unseen.count; k++)
			assert(strlen(trace->unseen.items[k].name) > 0);
	}
}
