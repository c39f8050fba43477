#include "core/trace/run.h"

#define RUN_MAGIC "qdetrun\n"

/* The command and the region follow, each with a terminator. */
typedef struct RunHeader
{
	char magic[8];
	uint64_t checksum; /* of the rest of the header, and those texts */
	uint64_t trace_bytes;
	int32_t exit_status;
	uint32_t text_bytes;
} RunHeader;

static uint64_t
checksum_of(const char *header, size_t text_bytes)
{
	size_t start = offsetof(RunHeader, trace_bytes);

	return qd_trace_checksum(QD_TRACE_CHECKSUM_START, header + start,
							 sizeof(RunHeader) - start + text_bytes);
}

QdBuffer
qd_run_header(const QdTracedRun *run, size_t trace_bytes)
{
	const char *command = run->command ? run->command : "";
	const char *region = run->region ? run->region : "";
	RunHeader header = {.magic = RUN_MAGIC,
						.trace_bytes = trace_bytes,
						.exit_status = run->exit_status,
						.text_bytes = (uint32_t) (strlen(command) + strlen(region) + 2)};
	QdBuffer bytes = {0};

	qd_append_bytes(&bytes, &header, sizeof(header));
	qd_append_bytes(&bytes, command, strlen(command) + 1);
	qd_append_bytes(&bytes, region, strlen(region) + 1);
	header.checksum = checksum_of(bytes.items, header.text_bytes);
	memcpy(bytes.items, &header, sizeof(header));
	return bytes;
}

/* Returns the header's length, which is 0 for a file that has none. */
static size_t
read_run_header(QdTracedRun *run, const char *bytes, size_t length)
{
	RunHeader header;

	if (length < sizeof(header) || memcmp(bytes, RUN_MAGIC, sizeof(header.magic)) != 0)
		return 0;
	memcpy(&header, bytes, sizeof(header));
	length -= sizeof(header);
	if (header.text_bytes > length || header.trace_bytes != length - header.text_bytes)
		qd_refuse_trace("Its length is wrong.");
	if (header.checksum != checksum_of(bytes, header.text_bytes))
		qd_refuse_trace("Its checksum is wrong.");

	const char *command = bytes + sizeof(header);
	size_t command_length = strnlen(command, header.text_bytes);

	if (command_length + 2 > header.text_bytes || command[header.text_bytes - 1] != '\0')
		qd_refuse_trace("A name has no end.");
	run->command = *command ? command : NULL;
	run->region = command[command_length + 1] ? command + command_length + 1 : NULL;

	/* Of several files, one for each rank, a failure's status stands. */
	if (run->exit_status <= 0)
		run->exit_status = header.exit_status;
	return sizeof(header) + header.text_bytes;
}

void
qd_read_run(QdTracedRun *run, const char *bytes, size_t length)
{
	size_t at = read_run_header(run, bytes, length);

	do
	{
		QdTrace trace;

		at += qd_read_trace(bytes + at, length - at, &trace);
		qd_push(&run->traces, trace);
	} while (at < length);
}
