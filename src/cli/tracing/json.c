/* The object of "qdet analyse --json", with a trace's own keys after it. docs/trace.md lists them.
 */
#include "core/analysis/json.h"

#include "cli/support/wording.h"
#include "cli/tracing/formats.h"

#define MAX_LEVEL_RUNS 1000

static const char *const ending_names[] = {
	[QD_ENDED_UNKNOWN] = "killed",   [QD_ENDED_NORMALLY] = "normal", [QD_ENDED_BY_EXIT] = "exit",
	[QD_ENDED_BY_SIGNAL] = "signal", [QD_ENDED_BY_EXEC] = "exec",    [QD_ENDED_AT_ONCE] = "failure",
};

static const char *const gap_names[] = {
	[QD_GAP_CALL] = "call",       [QD_GAP_THREAD] = "thread",
	[QD_GAP_MAIN] = "main",       [QD_GAP_UNSUPPORTED] = "unsupported",
	[QD_GAP_MESSAGE] = "message",
};

static const char *
json_of_truth(bool truth)
{
	return truth ? "true" : "false";
}

static const char *
json_of_level_runs(const QdTrace *trace)
{
	QdLevelRuns runs = qd_coarse_levels(trace, MAX_LEVEL_RUNS);
	QdCStrings rows = {0};

	for (const QdLevelRun *run = runs.items; rows.count < runs.count; run++)
		qd_push(&rows,
				qd_format(
					"{\"first_level\": %s, \"last_level\": %s, \"operations\": %s, \"width\": %s}",
					qd_json_of_count(run->first), qd_json_of_count(run->last),
					qd_json_of_count(run->operations), qd_json_of_count(run->width)));
	return qd_json_of_rows(&rows);
}

static const char *
json_of_functions(const QdTrace *trace)
{
	QdCStrings rows = {0};

	for (size_t i = 0; i < trace->functions.count; i++)
	{
		const QdTracedCode *code = &trace->functions.items[i];

		qd_push(&rows,
				qd_format("{\"function\": %s, %s, \"operations\": %s, \"critical_levels\": %s}",
						  qd_json_of_string(code->function), qd_json_of_location(code->location),
						  qd_json_of_count(code->work), qd_json_of_count(code->critical)));
	}
	return qd_json_of_rows(&rows);
}

static const char *
json_of_unseen(const QdTrace *trace)
{
	QdCStrings rows = {0};

	for (size_t i = 0; i < trace->unseen.count; i++)
	{
		const QdUnseen *unseen = &trace->unseen.items[i];

		qd_push(&rows,
				qd_format("{\"kind\": \"%s\", \"name\": %s, \"library\": %s, \"caller\": %s, %s, "
						  "\"count\": %s}",
						  gap_names[unseen->kind], qd_json_of_string(unseen->name),
						  qd_json_of_string(unseen->library), qd_json_of_string(unseen->caller),
						  qd_json_of_location(unseen->location), qd_json_of_count(unseen->count)));
	}
	return qd_json_of_rows(&rows);
}

static const char *
json_of_processes(const QdTraceFindings *findings, const char *path)
{
	QdCStrings rows = {0};

	for (size_t i = 0; i < findings->processes.count; i++)
	{
		const QdTracedProcess *process = &findings->processes.items[i];
		const QdTotals *totals = &process->analysis.written;

		qd_push(&rows, qd_format("{\"rank\": %d, \"height\": %s, \"width\": %s, \"work\": %s, "
								 "\"whole\": %s, \"file\": %s}",
								 process->rank, qd_json_of_count(totals->height),
								 qd_json_of_count(totals->width), qd_json_of_count(totals->work),
								 json_of_truth(process->is_whole),
								 qd_json_of_string(qd_file_of_process(findings, process, path))));
	}
	return qd_json_of_rows(&rows);
}

const char *
qd_trace_as_json(const QdTraceFindings *findings, const QdTracedProcess *process, const char *path)
{
	const QdTracedRun *run = findings->run;
	const QdTrace *trace = process->trace;
	QdBuffer object = qd_open_analysis_object(&process->analysis, qd_reword);

	qd_append_member(&object, "traced", "true");
	qd_append_member(&object, "whole", json_of_truth(process->is_whole));
	qd_append_member(&object, "finished", json_of_truth(process->is_finished));
	qd_append_member(&object, "ending", qd_json_of_string(ending_names[trace->header.ending]));
	qd_append_member(&object, "exit_status",
					 run->exit_status < 0 ? "null" : qd_format("%d", run->exit_status));
	qd_append_member(&object, "command", qd_json_of_string(run->command));
	qd_append_member(&object, "program", qd_json_of_string(trace->program));
	qd_append_member(&object, "region", qd_json_of_string(run->region));
	qd_append_member(&object, "region_calls",
					 qd_json_of_count(run->region ? trace->header.region_calls : QD_UNMEASURED));
	qd_append_member(&object, "rank", qd_format("%d", process->rank));
	qd_append_member(&object, "ranks", qd_format("%d", findings->ranks));
	qd_append_member(&object, "processes", path ? json_of_processes(findings, path) : "null");
	qd_append_member(&object, "unseen", json_of_unseen(trace));
	qd_append_member(&object, "functions", json_of_functions(trace));
	qd_append_member(&object, "level_runs", json_of_level_runs(trace));
	return qd_close_object(&object);
}
