#include "core/analysis/json.h"

#include <inttypes.h>

#include "core/analysis/formulas.h"
#include "core/analysis/lines.h"
#include "core/base/unicode.h"

const char *
qd_json_of_string(const char *text)
{
	QdBuffer json = {0};

	if (!text)
		return "null";
	text = qd_printable(text);
	qd_append_json_string(&json, text, strlen(text));
	return qd_string(&json);
}

const char *
qd_json_of_count(uint64_t count)
{
	return count == QD_UNMEASURED ? "null" : qd_format("%" PRIu64, count);
}

static const char *
json_of_strings(const QdCStrings *strings)
{
	QdBuffer items = {0};

	for (size_t i = 0; i < strings->count; i++)
		qd_append_format(&items, "%s%s", i > 0 ? ", " : "", qd_json_of_string(strings->items[i]));
	return qd_format("[%s]", qd_string(&items));
}

const char *
qd_json_of_rows(const QdCStrings *rows)
{
	QdBuffer items = {0};

	for (size_t i = 0; i < rows->count; i++)
		qd_append_format(&items, "\n    %s%s", rows->items[i], i + 1 < rows->count ? "," : "\n  ");
	return qd_format("[%s]", qd_string(&items));
}

void
qd_append_member(QdBuffer *object, const char *key, const char *json)
{
	qd_append_format(object, "%s\n  \"%s\": %s", object->count > 0 ? "," : "{", key, json);
}

static void
append_measures(QdBuffer *object, const char *prefix, const QdTotals *measures)
{
	qd_append_member(object, qd_format("%sheight", prefix), qd_json_of_count(measures->height));
	qd_append_member(object, qd_format("%swidth", prefix), qd_json_of_count(measures->width));
	qd_append_member(object, qd_format("%swork", prefix), qd_json_of_count(measures->work));
	qd_append_member(object, qd_format("%sparallelism", prefix),
					 measures->height > 0 ? qd_format_number(qd_parallelism(measures)) : "null");
}

static const char *
json_of_outline(const QdOutline *outline)
{
	QdBuffer widest = {0};

	for (uint32_t i = 0; i < outline->count; i++)
		qd_append_format(&widest, "%s%" PRIu64, i > 0 ? ", " : "", outline->widest[i]);
	if (outline->step == 0)
		return "null";
	return qd_format("{\"step\": %" PRIu64 ", \"widest\": [%s]}", outline->step,
					 qd_string(&widest));
}

/* Those that have an operation, or only those on a longest path. */
static const char *
json_of_lines(const QdExplainedLines *lines, bool only_critical)
{
	QdCStrings rows = {0};

	for (size_t i = 0; i < lines->count; i++)
	{
		const QdExplainedLine *line = &lines->items[i];

		qd_tick(i);
		if ((only_critical ? line->critical_levels : line->operations) > 0)
			qd_push(&rows, qd_format("{\"file\": %s, \"line\": %s, \"operations\": %" PRIu64 ", "
									 "\"critical_levels\": %" PRIu64 ", \"source\": %s%s}",
									 qd_json_of_string(line->file),
									 line->has_number ? qd_format("%lld", (long long) line->number)
													  : "null",
									 line->operations, line->critical_levels,
									 qd_json_of_string(qd_trimmed_text(line)),
									 line->function ? qd_format(", \"function\": %s",
																qd_json_of_string(line->function))
													: ""));
	}
	return qd_json_of_rows(&rows);
}

const char *
qd_json_of_location(QdLocation location)
{
	int64_t number;

	return qd_format("\"file\": %s, \"line\": %s", qd_json_of_string(location.file),
					 qd_line_number(location, &number) ? qd_format("%lld", (long long) number)
													   : "null");
}

static const char *
json_of_variables(const QdLoopRow *loop)
{
	QdBuffer items = {0};

	for (size_t i = 0; i < loop->variables.count; i++)
	{
		const QdShownVariable *variable = &loop->variables.items[i];

		qd_append_format(&items, "%s{\"name\": %s, \"role\": \"%s\", \"by\": %s}",
						 i > 0 ? ", " : "", qd_json_of_string(variable->name),
						 qd_role_name(variable->role), qd_json_of_string(variable->by));
	}
	return qd_format("[%s]", qd_string(&items));
}

static const char *
json_of_dependences(const QdLoopRow *loop)
{
	QdBuffer items = {0};

	for (size_t i = 0; i < loop->dependences.count; i++)
	{
		const QdShownDependence *dependence = &loop->dependences.items[i];

		qd_append_format(
			&items,
			"%s{\"variable\": %s, \"kind\": \"%s\", \"source\": {%s}, \"sink\": {%s}, "
			"\"distance\": %s}",
			i > 0 ? ", " : "", qd_json_of_string(dependence->variable),
			qd_dependence_kind_name(dependence->kind), qd_json_of_location(dependence->source),
			qd_json_of_location(dependence->sink),
			dependence->distance != 0 ? qd_format("%lld", (long long) dependence->distance)
									  : "null");
	}
	return qd_format("[%s]", qd_string(&items));
}

static const char *
json_of_loops(const QdLoopTable *loops, QdRewording *reword)
{
	QdCStrings rows = {0};

	for (size_t i = 0; i < loops->rows.count; i++)
	{
		const QdLoopRow *loop = &loops->rows.items[i];

		qd_push(&rows,
				qd_format("{%s, \"function\": %s, \"depth\": %d, \"iterations\": %llu, "
						  "\"verdict\": \"%s\", \"share\": %s, \"gain\": %s, \"reason\": %s, "
						  "\"pragma\": %s, \"variables\": %s, \"dependences\": %s, \"openmp\": %s}",
						  qd_json_of_location(loop->location), qd_json_of_string(loop->function),
						  loop->depth, (unsigned long long) loop->iterations,
						  qd_verdict_name(loop->verdict),
						  qd_format_number(qd_rounded_share(loop->share)),
						  qd_format_number(qd_rounded_share(loop->gain)),
						  qd_json_of_string(reword(loop->reason)), qd_json_of_string(loop->pragma),
						  json_of_variables(loop), json_of_dependences(loop),
						  qd_json_of_string(qd_pragma_state_name(loop->own_pragma_state))));
	}
	return qd_json_of_rows(&rows);
}

/* Each is one string: "file:line:column: message. Hint." */
static const char *
json_of_notices(const QdNotices *notices, const char *file, QdRewording *reword)
{
	QdCStrings rows = {0};

	for (size_t i = 0; i < notices->count; i++)
	{
		const QdNotice *notice = &notices->items[i];
		QdBuffer text = {0};

		if (notice->place.source)
			qd_append_format(&text, "%s: ", qd_location_in(file, qd_location_of(notice->place)));
		qd_append_format(&text, "%s.", reword(notice->message));
		if (notice->hint)
			qd_append_format(&text, " %s", reword(notice->hint));
		qd_push(&rows, qd_json_of_string(qd_string(&text)));
	}
	return qd_json_of_rows(&rows);
}

QdBuffer
qd_open_analysis_object(const QdAnalysis *analysis, QdRewording *reword)
{
	const QdEntry *entry = &analysis->entry;
	QdBuffer params = {0};
	QdBuffer object = {0};

	qd_append_param_json(&params, &analysis->params);
	qd_append_member(&object, "entry", qd_json_of_string(entry->name));
	qd_append_member(&object, "file",
					 qd_json_of_string(entry->name ? entry->location.file
									   : analysis->input->files.count > 0
										   ? qd_analysed_file(analysis)
										   : NULL));
	qd_append_member(&object, "line",
					 entry->location.line > 0 ? qd_format("%zu", entry->location.line) : "null");
	qd_append_member(&object, "other_entries", json_of_strings(&entry->others));
	qd_append_member(&object, "params", qd_string(&params));
	qd_append_member(&object, "chosen_params", json_of_strings(&analysis->chosen));
	qd_append_member(&object, "branches", qd_json_of_string(analysis->branches));
	append_measures(&object, "", &analysis->written);
	append_measures(&object, "balanced_", &analysis->balanced);
	qd_append_member(&object, "formulas", qd_json_of_formulas(analysis->formulas));
	qd_append_member(&object, "inputs", json_of_strings(&analysis->inputs));
	qd_append_member(&object, "outputs", json_of_strings(&analysis->outputs));
	qd_append_member(&object, "levels", json_of_outline(&analysis->levels));
	qd_append_member(&object, "balanced_levels", json_of_outline(&analysis->balanced_levels));
	qd_append_member(&object, "lines", json_of_lines(&analysis->lines, false));
	qd_append_member(&object, "critical_path", json_of_lines(&analysis->lines, true));
	qd_append_member(&object, "loops", json_of_loops(&analysis->loops, reword));
	qd_append_member(&object, "loops_basis", qd_json_of_string(analysis->loops.basis));
	qd_append_member(&object, "notices",
					 json_of_notices(&analysis->notices, qd_analysed_file(analysis), reword));
	return object;
}

const char *
qd_close_object(QdBuffer *object)
{
	qd_append(object, "\n}\n");
	return qd_string(object);
}

const char *
qd_analysis_as_json(const QdAnalysis *analysis, QdRewording *reword)
{
	QdBuffer object = qd_open_analysis_object(analysis, reword);

	return qd_close_object(&object);
}
