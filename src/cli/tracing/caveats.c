#include "cli/tracing/caveats.h"

#include "cli/analysis/phrases.h"
#include "cli/support/param_values.h"

#define MAX_LISTED 12
#define FLANG_HINT "That is flang's own library: write the statement with loops to have it seen."
#define REBUILD_HINT "Build that code with qdet cc, qdet c++ or qdet fc too."

/* A notice for each kind of gap, around the names of those that a trace has. */
static const struct
{
	const char *before;
	const char *after;
	const char *hint;
} gap_notices[] = {
	[QD_GAP_CALL] = {.before = "the trace is partial: it could not see into ",
					 .after = ". That work is missing, and chains through it are cut",
					 .hint = REBUILD_HINT},
	[QD_GAP_THREAD] = {.before =
						   "the trace is partial: it does not follow other threads, which ran ",
					   .after = "",
					   .hint = "Run the program on one thread. OpenMP needs no change."},
	[QD_GAP_MAIN] = {.before = "the trace is partial: it could not see the main program, ",
					 .after = "",
					 .hint = REBUILD_HINT},
	[QD_GAP_UNSUPPORTED] = {.before = "the trace is partial: it cannot follow ",
							.after = ", whose work is missing"},
	[QD_GAP_MESSAGE] = {.before = "what comes from other ranks starts on level 0: ", .after = ""},
};

const char *
qd_phrase_ending(const QdTrace *trace)
{
	switch ((QdTraceEnding) trace->header.ending)
	{
		case QD_ENDED_NORMALLY:
			return "ran to its end";
		case QD_ENDED_BY_EXIT:
			return "called exit or STOP before its end";
		case QD_ENDED_BY_SIGNAL:
			return qd_format("was ended by signal %d (%s)", trace->header.signal,
							 strsignal(trace->header.signal));
		case QD_ENDED_BY_EXEC:
			return "was replaced by another program, through exec";
		case QD_ENDED_AT_ONCE:
			return qd_format("could not be traced: %s",
							 trace->failure ? trace->failure : "no reason is known");
		case QD_ENDED_UNKNOWN:
			break;
	}
	return "was killed before it could write its trace, or still runs";
}

const char *
qd_phrase_wholeness(const QdTracedProcess *process)
{
	return process->is_whole ? "whole" : process->is_finished ? "partial" : "cut short";
}

static void
add_notice(QdNotices *notices, const char *message, const char *hint)
{
	qd_push(notices, (QdNotice){.message = message, .hint = hint});
}

static void
tell_of_gaps(QdNotices *notices, const QdTrace *trace)
{
	for (size_t kind = 0; kind < QD_LENGTH(gap_notices); kind++)
	{
		QdCStrings names = {0};
		bool is_flangs = true;

		for (size_t i = 0; i < trace->unseen.count; i++)
			if (trace->unseen.items[i].kind == kind)
			{
				qd_push(&names, trace->unseen.items[i].name);
				is_flangs &= strncmp(*qd_top(&names), "_Fortran", strlen("_Fortran")) == 0;
			}
		if (names.count > 0)
			add_notice(notices,
					   qd_format("%s%s%s", gap_notices[kind].before,
								 qd_phrase_list(&names, MAX_LISTED), gap_notices[kind].after),
					   is_flangs ? FLANG_HINT : gap_notices[kind].hint);
	}
}

/* A command under mpirun has one rank's trace, and rightly so. */
static void
tell_of_other_processes(QdNotices *notices, const QdTraceFindings *findings,
						const QdTracedProcess *process)
{
	size_t count = findings->processes.count;

	if (findings->ranks > 1)
		add_notice(notices,
				   qd_format("these are the measures of %s %d alone, of %d",
							 findings->is_mpi ? "rank" : "process", process->rank, findings->ranks),
				   NULL);
	if (count > 1 && count < (size_t) findings->ranks)
		add_notice(
			notices, qd_format("only %zu of the %d ranks left a trace", count, findings->ranks),
			"For ranks on other machines, put the command inside: mpirun qdet trace -- PROGRAM.");
	if (process->trace->header.flags & QD_TRACE_IS_FORKED)
		add_notice(
			notices,
			"this process is a child of fork, and its measures include what its parent did before",
			NULL);
}

static void
tell_of_precision(QdNotices *notices, const QdTraceHeader *header)
{
	if (header->width_bound > header->width)
		add_notice(
			notices,
			qd_format("the width is a lower bound, as are those of the levels past %d; it is "
					  "at most %s",
					  QD_TRACE_EXACT_LEVELS, qd_phrase_count(header->width_bound)),
			NULL);
	else if (header->flags & QD_TRACE_LEVELS_ARE_BOUNDS)
		add_notice(notices,
				   qd_format("the width is exact, but those of the levels past %d are lower bounds",
							 QD_TRACE_EXACT_LEVELS),
				   NULL);
	if (header->flags & QD_TRACE_PATH_IS_ESTIMATE)
		add_notice(notices, "the shares of the critical path are estimates", NULL);
}

QdNotices
qd_caveats_of(const QdTraceFindings *findings, const QdTracedProcess *process)
{
	const QdTrace *trace = process->trace;
	const char *region = findings->run->region;
	QdNotices notices = {0};

	if (trace->header.ending != QD_ENDED_NORMALLY)
		add_notice(
			&notices,
			qd_format("the trace is partial: the program %s, and this is what was measured so far",
					  qd_phrase_ending(trace)),
			NULL);
	tell_of_gaps(&notices, trace);
	if (region && trace->header.region_calls == 0)
		add_notice(&notices, qd_format("\"%s\" was never called, so nothing was measured", region),
				   NULL);
	else if (trace->header.work == 0 && process->is_whole)
		add_notice(&notices, "no floating-point operation ran, and a trace counts no others", NULL);
	tell_of_other_processes(&notices, findings, process);
	tell_of_precision(&notices, &trace->header);
	for (size_t i = 0; i < trace->notices.count; i++)
		qd_push(&notices, trace->notices.items[i]);
	return notices;
}

QdTraceFacts
qd_facts_of(const QdTraceFindings *findings, const QdTracedProcess *process)
{
	const QdTracedRun *run = findings->run;
	const QdTrace *trace = process->trace;
	uint64_t calls = trace->header.region_calls;
	QdTraceFacts facts = {0};

	qd_push(&facts,
			(QdTraceFact){.label = "Trace", .value = run->command ? run->command : trace->program});
	if (findings->ranks > 1)
		qd_push(&facts, (QdTraceFact){.label = findings->is_mpi ? "Rank" : "Process",
									  .value = qd_format("%d of %d, %s", process->rank,
														 findings->ranks, trace->program)});
	if (run->region)
		qd_push(&facts,
				(QdTraceFact){.label = "Region",
							  .value = qd_format("%s, called %s time%s", run->region,
												 qd_phrase_count(calls), calls == 1 ? "" : "s")});
	if (process->analysis.params.count > 0)
		qd_push(&facts, (QdTraceFact){.label = "Params",
									  .value = qd_format_assignments(&process->analysis.params)});
	qd_push(&facts,
			(QdTraceFact){.label = "State",
						  .value = qd_format(
							  "%s: the program %s%s%s", qd_phrase_wholeness(process),
							  qd_phrase_ending(trace),
							  run->exit_status > 0 && trace->header.ending != QD_ENDED_BY_SIGNAL
								  ? qd_format(", with exit status %d", run->exit_status)
								  : "",
							  trace->header.ending == QD_ENDED_NORMALLY && process->is_finished &&
									  !process->is_whole
								  ? ", but not all of it was seen"
								  : "")});
	return facts;
}

const char *
qd_phrase_origin(const QdUnseen *unseen)
{
	const char *slash = unseen->library ? strrchr(unseen->library, '/') : NULL;
	QdBuffer origin = {0};

	if (unseen->library)
		qd_append_format(&origin, "in %s ", slash ? slash + 1 : unseen->library);
	if (unseen->caller)
		qd_append_format(&origin, "from %s ", unseen->caller);
	if (unseen->location.file)
		qd_append_format(&origin, "at %s ", qd_line_name(unseen->location));
	origin.count -= origin.count > 0;
	return qd_string(&origin);
}
