#include "cli/analysis/text.h"

#include <unistd.h>

#include "cli/analysis/formulas.h"
#include "cli/analysis/phrases.h"
#include "cli/support/messages.h"
#include "cli/support/param_values.h"
#include "cli/support/terminal.h"
#include "cli/support/wording.h"

#define LABEL_WIDTH 9
#define MAX_NAMES 60
#define MAX_CRITICAL_LINES 12
#define MAX_LOOPS 6
#define MAX_PLACE_WIDTH 32

const char *
qd_heading(const QdSummary *summary, const char *text, int width)
{
	return qd_bold(summary->descriptor, qd_format("%-*s", width, text));
}

void
qd_append_field(QdSummary *summary, const char *label, const char *value)
{
	qd_append(&summary->text, qd_heading(summary, label, LABEL_WIDTH));
	qd_append_wrapped(&summary->text, value, LABEL_WIDTH, qd_terminal_width(summary->descriptor));
}

/* What was analysed: the entry, its params, and what it reads and writes. */
static void
append_subject(QdSummary *summary, const QdAnalysis *analysis)
{
	const QdEntry *entry = &analysis->entry;

	if (entry->name)
		qd_append_field(
			summary, "Entry",
			qd_format("%s, at %s:%zu", entry->name, entry->location.file, entry->location.line));
	else
		qd_append_field(summary, "File", qd_analysis_title(analysis));
	if (entry->others.count > 0)
		qd_append_field(summary, "", qd_phrase_other_entries(entry));
	if (analysis->params.count > 0)
		qd_append_field(summary, "Params", qd_format_assignments(&analysis->params));
	if (analysis->chosen.count > 0)
		qd_append_field(summary, "", qd_phrase_chosen(&analysis->chosen));
	qd_append_field(summary, "Inputs", qd_phrase_list(&analysis->inputs, MAX_NAMES));
	qd_append_field(summary, "Outputs", qd_phrase_list(&analysis->outputs, MAX_NAMES));
}

void
qd_append_text_measures(QdSummary *summary, const QdAnalysis *analysis)
{
	QdMeasureRow rows[QD_MEASURE_ROW_COUNT];

	qd_phrase_measures(analysis, rows);
	qd_append_format(&summary->text, "\n%s%12s%12s\n", qd_heading(summary, "Measures", 15),
					 "as written", "balanced");
	for (int i = 0; i < QD_MEASURE_ROW_COUNT; i++)
		qd_append_format(&summary->text, "  %-13s %11s %11s   %s\n", rows[i].name, rows[i].written,
						 rows[i].balanced, rows[i].meaning);
}

static void
append_critical_path(QdSummary *summary, const QdAnalysis *analysis)
{
	const QdExplainedLine *lines = analysis->lines.items;
	QdLinePositions critical = qd_critical_lines(analysis, MAX_CRITICAL_LINES);
	size_t left_out = qd_critical_lines(analysis, SIZE_MAX).count - critical.count;
	int place_width = (int) strlen("Critical path") - 2;

	if (critical.count == 0)
		return;
	for (size_t i = 0; i < critical.count; i++)
		place_width = QD_MAX(place_width, (int) strlen(qd_short_place(&lines[critical.items[i]])));
	place_width = QD_MIN(place_width, MAX_PLACE_WIDTH);

	int source_width = qd_terminal_width(summary->descriptor) - place_width - 13;

	qd_append_format(&summary->text, "\n%s %7s\n",
					 qd_heading(summary, "Critical path", place_width + 2), "levels");
	for (size_t i = 0; i < critical.count; i++)
	{
		const QdExplainedLine *line = &lines[critical.items[i]];

		qd_append_format(&summary->text, "  %-*s %7s   %s\n", place_width,
						 qd_printable(qd_short_place(line)), qd_phrase_count(line->critical_levels),
						 qd_cut_to_width(qd_trimmed_text(line), source_width));
	}
	if (left_out > 0)
		qd_append_format(&summary->text, "  and %zu more, which --html and --json show\n",
						 left_out);
}

/* The reason stands under its loop. A pragma is never broken, so that it can be copied. */
static void
append_loop(QdSummary *summary, const QdLoopRow *loop, int place_width)
{
	const char *own = qd_phrase_own_pragma(loop);
	const char *verdict = qd_verdict_name(loop->verdict);
	const char *advice = own ? own : loop->pragma;

	qd_append_format(&summary->text, "  %-*s %7s   %s\n", place_width,
					 qd_printable(qd_line_name(loop->location)), qd_phrase_share(loop->share),
					 advice ? qd_format("%-10s   %s", verdict, qd_printable(advice)) : verdict);
	if (loop->own_pragma_state <= QD_PRAGMA_HOLDS && (!loop->pragma || loop->has_caveat))
	{
		qd_append(&summary->text, "      ");
		qd_append_wrapped(&summary->text, qd_reword(loop->reason), 6,
						  qd_terminal_width(summary->descriptor));
	}
}

void
qd_append_text_loops(QdSummary *summary, const QdLoopTable *loops)
{
	size_t count = QD_MIN(loops->rows.count, MAX_LOOPS);
	int place_width = (int) strlen("Critical path") - 2;

	if (count == 0)
		return;
	for (size_t i = 0; i < count; i++)
		place_width =
			QD_MAX(place_width, (int) strlen(qd_line_name(loops->rows.items[i].location)));
	place_width = QD_MIN(place_width, MAX_PLACE_WIDTH);
	qd_append_format(&summary->text, "\n%s %7s\n", qd_heading(summary, "Loops", place_width + 2),
					 "work");
	for (size_t i = 0; i < count; i++)
		append_loop(summary, &loops->rows.items[i], place_width);
	if (loops->rows.count > count)
		qd_append_format(&summary->text, "  and %zu more, which --html and --json show\n",
						 loops->rows.count - count);
	qd_append(&summary->text, "  ");
	qd_append_wrapped(&summary->text, loops->basis, 2, qd_terminal_width(summary->descriptor));
}

void
qd_append_text_notices(QdSummary *summary, const QdNotices *notices)
{
	for (size_t i = 0; i < notices->count; i++)
	{
		qd_append(&summary->text, "\n");
		qd_append_field(summary, "Notice", qd_format_notice(&notices->items[i]));
		if (notices->items[i].hint)
			qd_append_field(summary, "", qd_reword(notices->items[i].hint));
	}
}

const char *
qd_analysis_as_text(const QdAnalysis *analysis)
{
	QdSummary summary = {.descriptor = STDOUT_FILENO};

	append_subject(&summary, analysis);
	qd_append_text_measures(&summary, analysis);
	qd_append_text_formulas(&summary, analysis->formulas);
	append_critical_path(&summary, analysis);
	qd_append_text_loops(&summary, &analysis->loops);
	qd_append_text_notices(&summary, &analysis->notices);
	return qd_string(&summary.text);
}
