/* The page that --html writes. It has the report's style and chart, and adds annotated source. */
#include "cli/analysis/page.h"

#include "cli/analysis/formulas.h"
#include "cli/analysis/page_loops.h"
#include "cli/analysis/phrases.h"
#include "cli/support/messages.h"
#include "cli/support/param_values.h"
#include "cli/support/wording.h"
#include "core/base/sort.h"
#include "core/report/markup.h"
#include "core/report/page.h"
#include "core/report/plots.h"

#define MAX_NAMES 200
#define MAX_CRITICAL_LINES 12

/* Of a longer file, only the lines this near to one with operations or notes are shown. */
#define MAX_WHOLE_FILE 300
#define CONTEXT_LINES 12

QD_EMBED(qd_analysis_css, "cli/analysis/page.css");

/* The lines of one file, by number. */
typedef struct Listing
{
	const QdExplainedLine *lines; /* of all files */
	QdBuffer *notes;              /* on each of those */
	const uint32_t *positions;    /* among those */
	size_t count;
} Listing;

void
qd_open_page(QdBuffer *page, const char *title)
{
	qd_append_format(
		page,
		"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
		"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
		"<meta http-equiv=\"Content-Security-Policy\" "
		"content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
		"<link rel=\"icon\" href=\"data:,\">\n<title>%s – qdet</title>\n<style>\n%s\n%s</style>\n"
		"</head>\n<body>\n<main>\n",
		qd_escaped(title), qd_report_style(), qd_analysis_css);
}

void
qd_append_fact(QdBuffer *page, const char *label, const char *value, const char *remark)
{
	qd_append_format(page, "<tr><th scope=\"row\">%s</th><td><code>%s</code>", label,
					 qd_escaped(value));
	if (remark)
		qd_append_format(page, "<small class=\"muted\">%s</small>", qd_escaped(remark));
	qd_append(page, "</td></tr>\n");
}

/* What was analysed: the entry, its params, and what it reads and writes. */
static void
append_subject(QdBuffer *page, const QdAnalysis *analysis)
{
	const QdEntry *entry = &analysis->entry;

	qd_append_format(page, "<h1>%s</h1>\n<div class=\"card\"><table class=\"facts\">\n",
					 qd_escaped(qd_analysis_title(analysis)));
	if (entry->name)
		qd_append_fact(page, "Entry",
					   qd_format("%s:%zu", entry->location.file, entry->location.line),
					   entry->others.count > 0 ? qd_phrase_other_entries(entry) : NULL);
	if (analysis->params.count > 0)
		qd_append_fact(page, "Params", qd_format_assignments(&analysis->params),
					   analysis->chosen.count > 0 ? qd_phrase_chosen(&analysis->chosen) : NULL);
	qd_append_fact(page, "Inputs", qd_phrase_list(&analysis->inputs, MAX_NAMES), NULL);
	qd_append_fact(page, "Outputs", qd_phrase_list(&analysis->outputs, MAX_NAMES), NULL);
	qd_append(page, "</table></div>\n");
}

void
qd_append_page_notices(QdBuffer *page, const QdNotices *notices)
{
	qd_append(page, notices->count > 0 ? "<h2>Notices</h2>\n" : "");
	for (const QdNotice *notice = notices->items; notice < notices->items + notices->count;
		 notice++)
		qd_append_format(page, "<p class=\"notice\">%s<small>%s</small></p>\n",
						 qd_escaped(qd_format_notice(notice)),
						 notice->hint ? qd_escaped(qd_reword(notice->hint)) : "");
}

void
qd_append_page_measures(QdBuffer *page, const QdAnalysis *analysis, QdChart levels)
{
	QdMeasureRow rows[QD_MEASURE_ROW_COUNT];
	QdBuffer svg = qd_draw_chart(&levels);

	qd_phrase_measures(analysis, rows);
	qd_append(page, "<h2>Measures</h2>\n<div class=\"plots\">\n<div><div class=\"card\">"
					"<table class=\"numbers measures\">\n<thead><tr><th>measure</th>"
					"<th>as written</th><th>balanced</th></tr></thead>\n");
	for (int i = 0; i < QD_MEASURE_ROW_COUNT; i++)
		qd_append_format(page,
						 "<tr><th scope=\"row\">%s<small class=\"muted\">%s</small></th>"
						 "<td>%s</td><td>%s</td></tr>\n",
						 rows[i].name, rows[i].meaning, rows[i].written, rows[i].balanced);
	qd_append_format(page,
					 "</table></div>\n<p class=\"muted\"><small>Balancing regroups sums, products "
					 "and other chains as trees, which can change how they round.</small></p>"
					 "</div>\n<figure>%s</figure>\n</div>\n",
					 qd_string(&svg));
}

void
qd_append_share(QdBuffer *page, const char *class, uint64_t part, uint64_t whole)
{
	if (part == 0)
		qd_append(page, "<td></td>");
	else
		qd_append_format(page, "<td class=\"%s\" style=\"--share: %.0f%%\">%s</td>", class,
						 ceil(100.0 * (double) part / (double) whole), qd_phrase_count(part));
}

/* The cells of a row that follow its place. */
static void
append_findings(QdBuffer *page, const QdAnalysis *analysis, const QdExplainedLine *line,
				const char *source)
{
	qd_append_share(page, "work", line->operations, analysis->written.work);
	qd_append_share(page, "levels", line->critical_levels, analysis->written.height);
	qd_append_format(page, "<td><code>%s</code></td></tr>\n", qd_escaped(source));
}

static void
open_listing(QdBuffer *page, const char *title, const char *class, const char *place_heading)
{
	qd_append_format(
		page,
		"<h2>%s</h2>\n<div class=\"scroll\" tabindex=\"0\"><table class=\"listing %s\">\n"
		"<thead><tr><th>%s</th><th>work</th><th>levels</th><th>source</th></tr></thead>\n",
		qd_escaped(title), class, place_heading);
}

static void
append_critical_path(QdBuffer *page, const QdAnalysis *analysis)
{
	QdLinePositions critical = qd_critical_lines(analysis, MAX_CRITICAL_LINES);
	size_t left_out = qd_critical_lines(analysis, SIZE_MAX).count - critical.count;

	if (critical.count == 0)
		return;
	open_listing(page, "Critical path", "path", "place");
	for (size_t i = 0; i < critical.count; i++)
	{
		const QdExplainedLine *line = &analysis->lines.items[critical.items[i]];

		qd_append_format(page, "<tr><td><a href=\"#at%u\">%s</a></td>", critical.items[i],
						 qd_escaped(qd_short_place(line)));
		append_findings(page, analysis, line, qd_trimmed_text(line));
	}
	qd_append_format(
		page,
		"</table></div>\n<p class=\"muted\"><small>A line's work is the operations "
		"that it makes. Its levels are those on which one of them lies on a longest "
		"path, so the line with the most holds the height back the most.%s</small></p>\n",
		left_out > 0 ? qd_format(" %zu more are marked below.", left_out) : "");
}

static bool
is_of_interest(const Listing *listing, uint32_t position)
{
	return listing->lines[position].operations > 0 || listing->notes[position].count > 0;
}

/* Whether a line of the listing at most CONTEXT_LINES from this one is of interest. */
static bool
is_near_work(const Listing *listing, size_t place)
{
	size_t end = QD_MIN(place + CONTEXT_LINES + 1, listing->count);

	for (size_t i = place - QD_MIN(place, CONTEXT_LINES); i < end; i++)
		if (is_of_interest(listing, listing->positions[i]))
			return true;
	return false;
}

/* A row under the line, which is indented as that is. */
static void
append_notes(QdBuffer *page, const QdExplainedLine *line, QdBuffer *notes)
{
	if (notes->count > 0)
		qd_append_format(page,
						 "<tr class=\"notes\"><td colspan=\"3\"></td><td><div><code>%.*s</code>"
						 "<ul>%s</ul></div></td></tr>\n",
						 (int) strspn(line->text, " \t"), line->text, qd_string(notes));
}

static void
append_listing(QdBuffer *page, const QdAnalysis *analysis, const Listing *listing)
{
	const QdExplainedLine *first = &listing->lines[listing->positions[0]];
	bool was_shown = true;

	open_listing(page, first->file, "file", first->block ? "block" : "line");
	for (size_t i = 0; i < listing->count; i++)
	{
		const QdExplainedLine *line = &listing->lines[listing->positions[i]];
		bool is_shown = listing->count <= MAX_WHOLE_FILE || is_near_work(listing, i);

		if (is_shown)
		{
			qd_append_format(page, "<tr id=\"at%u\"%s><td>%s</td>", listing->positions[i],
							 line->critical_levels > 0 ? " class=\"critical\"" : "",
							 line->block ? qd_escaped(line->block)
										 : qd_format("%lld", (long long) line->number));
			append_findings(page, analysis, line, qd_copy_string(line->text, line->length));
			append_notes(page, line, &listing->notes[listing->positions[i]]);
		}
		else if (was_shown)
			qd_append(page, "<tr class=\"gap\"><td>⋮</td><td colspan=\"3\">lines with no "
							"operations</td></tr>\n");
		was_shown = is_shown;
	}
	qd_append(page, "</table></div>\n");
}

/* By file, and then by number. A flowchart's blocks keep their order. */
static int
compare_by_place(uint32_t a, uint32_t b, const void *context)
{
	const QdExplainedLine *lines = context;
	int order = strcmp(lines[a].file, lines[b].file);

	return order != 0 || lines[a].block ? order : QD_COMPARE(lines[a].number, lines[b].number);
}

/* A listing of each file that has operations or loops. */
static void
append_listings(QdBuffer *page, const QdAnalysis *analysis, QdBuffer *notes)
{
	const QdExplainedLine *lines = analysis->lines.items;
	size_t count = analysis->lines.count;
	uint32_t *positions = qd_sorted_ids(count, compare_by_place, lines);

	for (size_t start = 0, end = 0; start < count; start = end)
	{
		const char *file = lines[positions[start]].file;
		Listing listing = {.lines = lines, .notes = notes, .positions = positions + start};
		bool is_shown = false;

		for (; end < count && strcmp(lines[positions[end]].file, file) == 0; end++)
			is_shown |= is_of_interest(&listing, positions[end]);
		listing.count = end - start;
		if (is_shown)
			append_listing(page, analysis, &listing);
	}
}

const char *
qd_close_page_with_source(QdBuffer *page, const QdAnalysis *analysis)
{
	append_critical_path(page, analysis);
	qd_append_loops(page, &analysis->loops, &analysis->lines);
	append_listings(page, analysis, qd_notes_on_loops(&analysis->loops, &analysis->lines));
	qd_append(page, "</main>\n<footer>Made by qdet " QD_VERSION ".</footer>\n</body>\n</html>\n");
	return qd_string(page);
}

const char *
qd_analysis_as_page(const QdAnalysis *analysis)
{
	QdProfile profile = qd_profile(&analysis->graph);
	QdBuffer page = {0};

	qd_open_page(&page, qd_analysis_title(analysis));
	append_subject(&page, analysis);
	qd_append_page_notices(&page, &analysis->notices);
	qd_append_page_measures(&page, analysis, qd_profile_chart(&profile));
	qd_append_page_formulas(&page, analysis->formulas);
	return qd_close_page_with_source(&page, analysis);
}
