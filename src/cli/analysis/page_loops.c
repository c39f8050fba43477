#include "cli/analysis/page_loops.h"

#include "cli/analysis/phrases.h"
#include "cli/support/wording.h"
#include "core/report/markup.h"

/* Finds lines by their locations. */
typedef struct LineFinder
{
	QdStringSet names; /* numbered as the lines are */
	size_t count;
} LineFinder;

static uint32_t
number_line(LineFinder *finder, const char *file, const char *block, int64_t line)
{
	char *name =
		block ? qd_format("%s", block) : qd_format("%lld:%s", (long long) line, file ? file : "");
	uint32_t position = qd_intern_string(&finder->names, name, strlen(name));

	qd_free(name);
	return position;
}

static LineFinder
finder_of(const QdExplainedLines *lines)
{
	LineFinder finder = {.count = lines->count};

	for (size_t i = 0; i < lines->count; i++)
		number_line(&finder, lines->items[i].file, lines->items[i].block, lines->items[i].number);
	return finder;
}

/* False if the page has no such line. */
static bool
find_line(LineFinder *finder, QdLocation location, uint32_t *position)
{
	*position = number_line(finder, location.file, location.block, (int64_t) location.line);
	return *position < finder->count;
}

static const char *
link_to_line(LineFinder *finder, QdLocation location)
{
	const char *name = qd_escaped(qd_line_name(location));
	uint32_t position;

	return find_line(finder, location, &position)
			   ? qd_format("<a href=\"#at%u\">%s</a>", position, name)
			   : name;
}

static const char *
badges_of(const QdLoopRow *loop)
{
	const char *verdict = qd_verdict_name(loop->verdict);
	const char *own = qd_phrase_own_pragma(loop);

	return qd_format("<span class=\"badge %s\">%s</span>%s", verdict, verdict,
					 own ? qd_format(" <span class=\"badge %s\">%s</span>",
									 qd_pragma_state_name(loop->own_pragma_state), own)
						 : "");
}

static const char *
source_verb(const QdShownDependence *dependence)
{
	return dependence->kind == QD_ANTI ? "read" : "written";
}

static const char *
sink_verb(const QdShownDependence *dependence)
{
	return dependence->kind == QD_FLOW ? "read" : "overwritten";
}

/* "2 iterations", as far apart as the two accesses are. */
static const char *
phrase_distance(const QdShownDependence *dependence)
{
	if (dependence->distance == 0)
		return "some iterations";
	return qd_format("%lld iteration%s", (long long) dependence->distance,
					 dependence->distance == 1 ? "" : "s");
}

static void
append_loop(QdBuffer *page, LineFinder *finder, const QdLoopRow *loop, size_t rank)
{
	qd_append_format(page,
					 "<section class=\"loop\" id=\"loop%zu\"><h3>%s %s <small>%s%s%s of the work, "
					 "%llu iteration%s</small></h3>\n<p>%s</p>\n",
					 rank, link_to_line(finder, loop->location), badges_of(loop),
					 loop->function ? qd_escaped(loop->function) : "", loop->function ? ": " : "",
					 qd_escaped(qd_phrase_share(loop->share)),
					 (unsigned long long) loop->iterations, loop->iterations == 1 ? "" : "s",
					 qd_escaped(qd_reword(loop->reason)));
	if (loop->pragma && loop->own_pragma_state != QD_PRAGMA_HOLDS)
		qd_append_format(page, "<p><code class=\"pragma\">%s</code></p>\n",
						 qd_escaped(loop->pragma));
	for (size_t i = 0; i < loop->dependences.count; i++)
	{
		const QdShownDependence *dependence = &loop->dependences.items[i];

		qd_append_format(page,
						 "<p class=\"dependence muted\"><code>%s</code>: %s at %s → %s at %s</p>\n",
						 qd_escaped(dependence->variable), source_verb(dependence),
						 link_to_line(finder, dependence->source), sink_verb(dependence),
						 link_to_line(finder, dependence->sink));
	}
	qd_append(page, "</section>\n");
}

void
qd_append_loops(QdBuffer *page, const QdLoopTable *loops, const QdExplainedLines *lines)
{
	if (loops->rows.count == 0)
		return;

	LineFinder finder = finder_of(lines);

	qd_append(page, "<h2>Loops</h2>\n<div class=\"card\">\n");
	for (size_t i = 0; i < loops->rows.count; i++)
		append_loop(page, &finder, &loops->rows.items[i], i + 1);
	qd_append_format(page,
					 "</div>\n<p class=\"muted\"><small>Those that would gain most come first. "
					 "%s</small></p>\n",
					 qd_escaped(loops->basis));
}

/* A note at each end, which leads to the other; or one for both, if they share a line. */
static void
note_dependence(QdBuffer *notes, LineFinder *finder, const QdShownDependence *dependence,
				const char *loop)
{
	const char *variable = qd_escaped(dependence->variable);
	const char *distance = phrase_distance(dependence);
	uint32_t source;
	uint32_t sink;
	bool has_source = find_line(finder, dependence->source, &source);
	bool has_sink = find_line(finder, dependence->sink, &sink);

	if (has_source)
		qd_append_format(
			&notes[source],
			"<li class=\"source\">In %s, <code>%s</code> is %s here, and %s later %s %s%s</li>",
			loop, variable, source_verb(dependence), distance, sink_verb(dependence),
			source == sink ? "" : "at ",
			source == sink ? "here" : link_to_line(finder, dependence->sink));
	if (has_sink && sink != source)
		qd_append_format(
			&notes[sink],
			"<li class=\"sink\">In %s, <code>%s</code> is %s here, and %s earlier %s at %s</li>",
			loop, variable, sink_verb(dependence), distance, source_verb(dependence),
			link_to_line(finder, dependence->source));
}

QdBuffer *
qd_notes_on_loops(const QdLoopTable *loops, const QdExplainedLines *lines)
{
	QdBuffer *notes = QD_ZEROED(QdBuffer, lines->count);
	LineFinder finder = loops->rows.count > 0 ? finder_of(lines) : (LineFinder){0};
	uint32_t position;

	for (size_t i = 0; i < loops->rows.count; i++)
		if (find_line(&finder, loops->rows.items[i].location, &position))
			qd_append_format(&notes[position],
							 "<li>%s <a href=\"#loop%zu\">%s of the work</a></li>",
							 badges_of(&loops->rows.items[i]), i + 1,
							 qd_escaped(qd_phrase_share(loops->rows.items[i].share)));
	for (size_t i = 0; i < loops->rows.count; i++)
	{
		const QdLoopRow *loop = &loops->rows.items[i];
		const char *link = qd_format("<a href=\"#loop%zu\">the loop at %s</a>", i + 1,
									 qd_escaped(qd_line_name(loop->location)));

		for (size_t k = 0; k < loop->dependences.count; k++)
			note_dependence(notes, &finder, &loop->dependences.items[k], link);
	}
	return notes;
}
