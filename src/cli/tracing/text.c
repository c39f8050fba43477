/* The summary of a trace: that of an analysis, with the levels, the functions and what was not
 * seen. */
#include "cli/analysis/text.h"

#include "cli/analysis/phrases.h"
#include "cli/support/terminal.h"
#include "cli/tracing/caveats.h"
#include "cli/tracing/formats.h"
#include "core/analysis/lines.h"
#include "core/base/sort.h"
#include "core/base/unicode.h"

#define NAME_WIDTH 20
#define BAR_WIDTH 20
#define MAX_LEVEL_ROWS 8
#define MAX_ROWS 8

/* The heading of a table whose rows have a name and some columns. */
static void
open_table(QdSummary *summary, const char *title, const char *columns)
{
	qd_append_format(&summary->text, "\n%s %s\n", qd_heading(summary, title, NAME_WIDTH + 2),
					 columns);
}

/* A long name takes a line of its own, since it is what --region takes. The remark is cut to fit.
 */
static void
append_row(QdSummary *summary, const char *name, const char *columns, const char *remark)
{
	int width = qd_terminal_width(summary->descriptor);
	int room = width - NAME_WIDTH - (int) strlen(columns) - 6;

	name = qd_printable(name);
	if (strlen(name) > NAME_WIDTH)
	{
		qd_append_format(&summary->text, "  %s\n", qd_cut_to_width(name, width - 2));
		name = "";
	}
	qd_append_format(&summary->text, "  %-*s %s%s%s\n", NAME_WIDTH, name, columns,
					 *remark ? "   " : "",
					 qd_cut_to_width(qd_printable(remark), QD_MAX(room, BAR_WIDTH)));
}

static void
close_table(QdSummary *summary, size_t left_out)
{
	if (left_out > 0)
		qd_append_format(&summary->text, "  and %zu more, which --html and --json show\n",
						 left_out);
}

static double
share_of(uint64_t part, uint64_t whole)
{
	return part > 0 ? (double) part / (double) whole : 0;
}

static void
append_processes(QdSummary *summary, const QdTraceFindings *findings)
{
	open_table(summary, findings->is_mpi ? "Ranks" : "Processes",
			   qd_format("%11s %11s %13s", "height", "width", "work"));
	for (size_t i = 0; i < findings->processes.count; i++)
	{
		const QdTracedProcess *process = &findings->processes.items[i];
		const QdTotals *totals = &process->analysis.written;

		append_row(summary, qd_format("%d %s", process->rank, process->trace->program),
				   qd_format("%11s %11s %13s", qd_phrase_count(totals->height),
							 qd_phrase_count(totals->width), qd_phrase_count(totals->work)),
				   qd_phrase_wholeness(process));
	}
	qd_append(&summary->text,
			  "  The tallest follows. --html and --json write a file for each.\n\n");
}

static void
append_levels(QdSummary *summary, const QdTrace *trace)
{
	QdLevelRuns runs = qd_coarse_levels(trace, MAX_LEVEL_ROWS);

	open_table(summary, "Levels", qd_format("%13s %11s", "work", "widest"));
	for (size_t i = 0; i < runs.count; i++)
	{
		QdLevelRun run = runs.items[i];
		QdBuffer bar = {0};

		while ((double) bar.count <
			   BAR_WIDTH * share_of(QD_MIN(run.width, trace->header.width), trace->header.width))
			qd_append(&bar, "#");
		append_row(
			summary,
			run.first == run.last
				? qd_phrase_count(run.first)
				: qd_format("%s-%s", qd_phrase_count(run.first), qd_phrase_count(run.last)),
			qd_format("%13s %11s", qd_phrase_count(run.operations), qd_phrase_count(run.width)),
			qd_string(&bar));
	}
}

/* A function or a line. */
typedef struct Share
{
	const char *name;
	const char *remark;
	uint64_t work;
	double of_work;
	double of_path;
} Share;

typedef QD_VECTOR(Share) Shares;

static void
add_share(Shares *shares, const QdTotals *totals, Share share, uint64_t critical)
{
	share.of_work = share_of(share.work, totals->work);
	share.of_path = share_of(critical, totals->height);
	qd_push(shares, share);
}

/* What holds the critical path matters as much as what does the work. */
static int
compare_by_weight(uint32_t a, uint32_t b, const void *context)
{
	const Share *shares = context;

	return QD_COMPARE(shares[b].of_work + shares[b].of_path, shares[a].of_work + shares[a].of_path);
}

static void
append_shares(QdSummary *summary, const char *title, const Shares *shares)
{
	uint32_t *order = qd_sorted_ids(shares->count, compare_by_weight, shares->items);
	size_t count = QD_MIN(shares->count, MAX_ROWS);

	open_table(summary, title, qd_format("%13s %5s %5s", "work", "share", "path"));
	for (size_t i = 0; i < count; i++)
	{
		const Share *share = &shares->items[order[i]];

		append_row(summary, share->name,
				   qd_format("%13s %5s %5s", qd_phrase_count(share->work),
							 qd_phrase_share(share->of_work), qd_phrase_share(share->of_path)),
				   share->remark);
	}
	close_table(summary, shares->count - count);
}

static void
append_functions(QdSummary *summary, const QdTracedProcess *process)
{
	Shares shares = {0};

	for (size_t i = 0; i < process->trace->functions.count; i++)
	{
		const QdTracedCode *code = &process->trace->functions.items[i];

		add_share(&shares, &process->analysis.written,
				  (Share){.name = code->function,
						  .remark = qd_line_name(code->location),
						  .work = code->work},
				  code->critical);
	}
	append_shares(summary, "Functions", &shares);
}

static void
append_lines(QdSummary *summary, const QdAnalysis *analysis)
{
	Shares shares = {0};

	for (size_t i = 0; i < analysis->lines.count; i++)
	{
		const QdExplainedLine *line = &analysis->lines.items[i];

		if (line->function)
			add_share(&shares, &analysis->written,
					  (Share){.name = qd_short_place(line),
							  .remark = qd_trimmed_text(line),
							  .work = line->operations},
					  line->critical_levels);
	}
	append_shares(summary, "Lines", &shares);
}

static void
append_unseen(QdSummary *summary, const QdTrace *trace)
{
	size_t count = QD_MIN(trace->unseen.count, MAX_ROWS);

	open_table(summary, "Not seen", qd_format("%7s", "times"));
	for (size_t i = 0; i < count; i++)
		append_row(summary, trace->unseen.items[i].name,
				   qd_format("%7s", qd_phrase_count(trace->unseen.items[i].count)),
				   qd_phrase_origin(&trace->unseen.items[i]));
	close_table(summary, trace->unseen.count - count);
}

const char *
qd_trace_as_text(const QdTraceFindings *findings, int descriptor)
{
	const QdTracedProcess *process = qd_tallest_process(findings);
	QdTraceFacts facts = qd_facts_of(findings, process);
	QdSummary summary = {.descriptor = descriptor};

	if (findings->processes.count > 1)
		append_processes(&summary, findings);
	else
		qd_append(&summary.text, "\n");
	for (size_t i = 0; i < facts.count; i++)
		qd_append_field(&summary, facts.items[i].label, facts.items[i].value);
	qd_append_text_measures(&summary, &process->analysis);
	if (process->trace->header.work > 0)
	{
		append_levels(&summary, process->trace);
		append_functions(&summary, process);
		append_lines(&summary, &process->analysis);
	}
	qd_append_text_loops(&summary, &process->analysis.loops);
	if (process->trace->unseen.count > 0)
		append_unseen(&summary, process->trace);
	qd_append_text_notices(&summary, &process->analysis.notices);
	return qd_string(&summary.text);
}
