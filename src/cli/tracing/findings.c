#include "cli/tracing/findings.h"

#include "cli/support/files.h"
#include "cli/tracing/caveats.h"
#include "cli/tracing/sources.h"
#include "core/base/sort.h"

static bool
has_measures(const QdTrace *trace)
{
	return trace->header.ending != QD_ENDED_UNKNOWN && trace->header.ending != QD_ENDED_AT_ONCE;
}

/* Raises an error if there is nothing to show. */
static void
require_measures(const QdTracedRun *run)
{
	bool has_any = false;
	bool has_region = !run->region;

	for (size_t i = 0; i < run->traces.count; i++)
	{
		has_any |= has_measures(&run->traces.items[i]);
		has_region |= run->traces.items[i].header.flags & QD_TRACE_REGION_EXISTS;
	}
	if (!has_any)
		qd_fail(
			QD_BAD_ARGUMENT,
			qd_format("nothing was measured: \"%s\" %s", run->traces.items[0].program,
					  qd_phrase_ending(&run->traces.items[0])),
			.hint =
				run->traces.items[0].failure
					? NULL
					: "SIGKILL, as for want of memory, leaves no trace; Ctrl-C and SIGTERM do.");
	if (!has_region)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("no function \"%s\" was built with the wrapper, so nothing was measured",
						  run->region),
				.hint = "A trace without --region lists the functions by the names that it takes.");
}

/* A script may also run helpers that were built with the wrapper, and that compute nothing. */
static bool
is_idle(const QdTrace *trace)
{
	return trace->header.work == 0 && trace->header.rank < 0 && trace->unseen.count == 0 &&
		   (trace->header.ending == QD_ENDED_NORMALLY || trace->header.ending == QD_ENDED_BY_EXEC);
}

static void
drop_idle_processes(QdTracedRun *run)
{
	size_t kept = 0;

	for (size_t i = 0; i < run->traces.count; i++)
		if (!is_idle(&run->traces.items[i]))
			run->traces.items[kept++] = run->traces.items[i];
	run->traces.count = QD_MAX(kept, 1);
}

/* A parent comes before the children of its forks, which as a rule end first. */
static int
compare_by_rank(uint32_t a, uint32_t b, const void *context)
{
	const QdTraceHeader *x = &((const QdTrace *) context)[a].header;
	const QdTraceHeader *y = &((const QdTrace *) context)[b].header;

	return x->rank != y->rank
			   ? QD_COMPARE(x->rank, y->rank)
			   : QD_COMPARE(x->flags & QD_TRACE_IS_FORKED, y->flags & QD_TRACE_IS_FORKED);
}

/* Whether the traces, in this order, are of different ranks of one MPI program. */
static bool
are_ranks(const QdTracedRun *run, const uint32_t *order)
{
	int32_t ranks = run->traces.items[0].header.ranks;
	int32_t before = -1;

	for (size_t i = 0; i < run->traces.count; i++)
	{
		const QdTraceHeader *header = &run->traces.items[order[i]].header;

		if (header->rank <= before || header->rank >= ranks || header->ranks != ranks)
			return false;
		before = header->rank;
	}
	return true;
}

/* A run of levels counts for each bucket that it reaches into. */
static QdOutline
outline_of(const QdTrace *trace)
{
	QdOutline outline = {
		.step = QD_MAX(1, (trace->header.height + QD_OUTLINE_BUCKETS - 1) / QD_OUTLINE_BUCKETS)};

	for (size_t i = 0; i < trace->levels.count; i++)
	{
		QdLevelRun run = trace->levels.items[i];

		outline.count = (uint32_t) ((run.last - 1) / outline.step + 1);
		for (uint64_t bucket = (run.first - 1) / outline.step; bucket < outline.count; bucket++)
			outline.widest[bucket] = QD_MAX(outline.widest[bucket], run.width);
	}
	return outline;
}

/* Every operation counts in a trace, so balancing leaves the work as it is. */
static QdAnalysis
analysis_of(const QdTracedRun *run, const QdTrace *trace, QdParam params)
{
	static const QdInput no_input;
	const QdTraceHeader *header = &trace->header;

	return (QdAnalysis){
		.input = &no_input,
		.entry.name = run->region ? run->region : "main",
		.params = params,
		.written = {.height = header->height, .width = header->width, .work = header->work},
		.balanced = {.height = header->balanced_height,
					 .width = QD_UNMEASURED,
					 .work = header->work},
		.levels = outline_of(trace),
		.lines = qd_lines_of_trace(trace),
		.loops = trace->loops};
}

/* A program that calls exit(0) has finished, though we cannot tell that it did all its work. */
static void
judge_process(QdTracedProcess *process, const QdTracedRun *run)
{
	const QdTrace *trace = process->trace;

	process->is_whole = trace->header.ending == QD_ENDED_NORMALLY &&
						(!run->region || trace->header.region_calls > 0);
	process->is_finished =
		process->is_whole || (trace->header.ending == QD_ENDED_BY_EXIT && run->exit_status == 0);
	for (size_t i = 0; i < trace->unseen.count; i++)
		process->is_whole &= trace->unseen.items[i].kind == QD_GAP_MESSAGE;
}

QdTraceFindings
qd_examine_run(QdTracedRun *run, QdParam params)
{
	require_measures(run);
	drop_idle_processes(run);

	uint32_t *order = qd_sorted_ids(run->traces.count, compare_by_rank, run->traces.items);
	QdTraceFindings findings = {.run = run, .is_mpi = are_ranks(run, order)};

	findings.ranks = findings.is_mpi ? run->traces.items[0].header.ranks : (int) run->traces.count;
	for (size_t i = 0; i < run->traces.count; i++)
	{
		QdTrace *trace = &run->traces.items[order[i]];

		qd_shorten_paths(trace);
		qd_push(&findings.processes,
				(QdTracedProcess){.trace = trace,
								  .rank = findings.is_mpi ? trace->header.rank : (int) i,
								  .analysis = analysis_of(run, trace, params)});
		judge_process(qd_top(&findings.processes), run);
	}
	for (size_t i = 0; i < findings.processes.count; i++)
		findings.processes.items[i].analysis.notices =
			qd_caveats_of(&findings, &findings.processes.items[i]);
	return findings;
}

const QdTracedProcess *
qd_tallest_process(const QdTraceFindings *findings)
{
	const QdTracedProcess *tallest = findings->processes.items;

	for (size_t i = 1; i < findings->processes.count; i++)
		if (findings->processes.items[i].trace->header.height > tallest->trace->header.height)
			tallest = &findings->processes.items[i];
	return tallest;
}

int
qd_rank_of_run(const QdTracedRun *run)
{
	for (size_t i = 1; i < run->traces.count; i++)
		if (run->traces.items[i].header.rank != run->traces.items[0].header.rank)
			return 0;
	return QD_MAX(run->traces.items[0].header.rank, 0);
}

/* Puts the mark before the suffix. A stream or a device takes all that is written to it. */
static const char *
marked_path(const char *path, const char *mark)
{
	const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
	const char *suffix = strrchr(name, '.');

	if (strcmp(path, QD_STANDARD_STREAM) == 0 || strncmp(path, "/dev/", 5) == 0)
		return path;
	if (!suffix || suffix == name)
		suffix = name + strlen(name);
	return qd_format("%.*s.%s%s", (int) (suffix - path), path, mark, suffix);
}

const char *
qd_file_of_rank(int rank, const char *path)
{
	return rank > 0 ? marked_path(path, qd_format("%d", rank)) : path;
}

/* Under mpirun there is a command for each rank, and each may have several processes. */
const char *
qd_file_of_process(const QdTraceFindings *findings, const QdTracedProcess *process,
				   const char *path)
{
	if (findings->is_mpi)
		return qd_file_of_rank(process->rank, path);
	path = qd_file_of_rank(qd_rank_of_run(findings->run), path);
	return process->rank > 0 ? marked_path(path, qd_format("p%d", process->rank)) : path;
}

QdLevelRuns
qd_coarse_levels(const QdTrace *trace, uint64_t most)
{
	QdLevelRuns runs = {0};

	for (size_t i = 0; i < trace->levels.count; i++)
		qd_add_level_run(&runs, trace->levels.items[i], (trace->header.height + most - 1) / most);
	return runs;
}
