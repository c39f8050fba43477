/* The page of an analysis, with a trace's processes, its functions and what it did not see. */
#include "cli/analysis/page.h"

#include <ctype.h>

#include "cli/analysis/phrases.h"
#include "cli/tracing/caveats.h"
#include "cli/tracing/formats.h"
#include "core/report/markup.h"
#include "core/report/plots.h"

#define MAX_OPEN_FUNCTIONS 15

static const char *
file_name_of(const char *path)
{
	return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

static void
append_subject(QdBuffer *page, const QdTraceFindings *findings, const QdTracedProcess *process,
			   const char *title)
{
	QdTraceFacts facts = qd_facts_of(findings, process);

	qd_append_format(page,
					 "<h1>%s <span class=\"badge %s\">%s</span></h1>\n<div class=\"card\"><table "
					 "class=\"facts\">\n",
					 qd_escaped(title), process->is_whole ? "traced" : "partial",
					 process->is_whole ? "trace" : "partial trace");
	for (size_t i = 0; i < facts.count; i++)
		qd_append_fact(page, facts.items[i].label, facts.items[i].value, NULL);
	qd_append(page, "</table></div>\n");
}

static void
open_table(QdBuffer *page, const char *class, const char *headings)
{
	qd_append_format(page,
					 "<div class=\"scroll\" tabindex=\"0\"><table class=\"listing "
					 "%s\">\n<thead><tr>%s</tr></thead>\n",
					 class, headings);
}

/* The address of a file in the page's own folder. */
static const char *
link_to(const char *path)
{
	QdBuffer link = {0};

	for (const unsigned char *at = (const unsigned char *) file_name_of(path); *at; at++)
		qd_append_format(&link, isalnum(*at) || strchr("._-", *at) ? "%c" : "%%%02X", *at);
	return qd_string(&link);
}

static void
append_processes(QdBuffer *page, const QdTraceFindings *findings, const QdTracedProcess *shown,
				 const char *path)
{
	uint64_t height = qd_tallest_process(findings)->trace->header.height;
	uint64_t work = 0;

	for (size_t i = 0; i < findings->processes.count; i++)
		work = QD_MAX(work, findings->processes.items[i].trace->header.work);
	qd_append_format(page, "<h2>%s</h2>\n", findings->is_mpi ? "Ranks" : "Processes");
	open_table(page, "processes", "<th>number</th><th>work</th><th>height</th><th>program</th>");
	for (size_t i = 0; i < findings->processes.count; i++)
	{
		const QdTracedProcess *process = &findings->processes.items[i];

		qd_append_format(page, "<tr%s><td>%d</td>", process == shown ? " class=\"critical\"" : "",
						 process->rank);
		qd_append_share(page, "work", process->trace->header.work, work);
		qd_append_share(page, "levels", process->trace->header.height, height);
		qd_append_format(page,
						 "<td><a href=\"%s\">%s</a> <small class=\"muted\">%s</small></td></tr>\n",
						 link_to(qd_file_of_process(findings, process, path)),
						 qd_escaped(process->trace->program), qd_phrase_wholeness(process));
	}
	qd_append(page, "</table></div>\n");
}

/* Those with most work or a hundredth of the critical path, or else all the others. Counts them. */
static size_t
append_functions(QdBuffer *page, const QdTrace *trace, bool major)
{
	size_t count = 0;

	open_table(page, "names", "<th>work</th><th>levels</th><th>function</th>");
	for (size_t i = 0; i < trace->functions.count; i++)
	{
		const QdTracedCode *code = &trace->functions.items[i];

		if (major != (i < MAX_OPEN_FUNCTIONS || code->critical > trace->header.height / 100))
			continue;
		qd_append(page, "<tr>");
		qd_append_share(page, "work", code->work, trace->header.work);
		qd_append_share(page, "levels", code->critical, trace->header.height);
		qd_append_format(page, "<td><code>%s</code> <small class=\"muted\">%s</small></td></tr>\n",
						 qd_escaped(code->function), qd_escaped(qd_line_name(code->location)));
		count++;
	}
	qd_append(page, "</table></div>\n");
	return count;
}

/* The minor ones are folded away. */
static void
append_all_functions(QdBuffer *page, const QdTrace *trace)
{
	qd_append(page, "<h2>Functions</h2>\n");

	size_t minor = trace->functions.count - append_functions(page, trace, true);

	if (minor > 0)
	{
		qd_append_format(page, "<details><summary>%zu more</summary>\n", minor);
		append_functions(page, trace, false);
		qd_append(page, "</details>\n");
	}
}

static void
append_unseen(QdBuffer *page, const QdTrace *trace)
{
	qd_append(page, "<h2>Not seen</h2>\n");
	open_table(page, "names", "<th>times</th><th>name</th>");
	for (size_t i = 0; i < trace->unseen.count; i++)
	{
		const QdUnseen *unseen = &trace->unseen.items[i];

		qd_append_format(
			page,
			"<tr><td>%s</td><td><code>%s</code> <small class=\"muted\">%s</small></td></tr>\n",
			qd_phrase_count(unseen->count), qd_escaped(unseen->name),
			qd_escaped(qd_phrase_origin(unseen)));
	}
	qd_append(page, "</table></div>\n");
}

const char *
qd_trace_as_page(const QdTraceFindings *findings, const QdTracedProcess *process, const char *path)
{
	const QdTrace *trace = process->trace;
	const char *title =
		findings->run->region ? findings->run->region : file_name_of(trace->program);
	QdBuffer page = {0};

	qd_open_page(&page, qd_format("Trace of %s", title));
	append_subject(&page, findings, process, title);
	qd_append_page_notices(&page, &process->analysis.notices);
	if (findings->processes.count > 1)
		append_processes(&page, findings, process, path);
	qd_append_page_measures(
		&page, &process->analysis,
		qd_traced_profile_chart(&trace->levels, QD_TRACE_EXACT_LEVELS, process->is_whole));
	if (trace->unseen.count > 0)
		append_unseen(&page, trace);
	if (trace->functions.count > 0)
		append_all_functions(&page, trace);
	return qd_close_page_with_source(&page, &process->analysis);
}
