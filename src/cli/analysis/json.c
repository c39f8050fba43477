/* The object that --json prints. Scripts depend on its keys: docs/command.md lists them. */
#include "cli/analysis/formats.h"

#include "cli/analysis/phrases.h"
#include "cli/support/messages.h"
#include "cli/support/terminal.h"
#include "cli/support/wording.h"

/* A JSON string, or null. A file's name may be any bytes, and JSON must be UTF-8. */
static const char *
json_of_string(const char *text)
{
	QdBuffer json = {0};

	if (!text)
		return "null";
	text = qd_printable(text);
	qd_append_json_string(&json, text, strlen(text));
	return qd_string(&json);
}

static const char *
json_of_strings(const QdCStrings *strings)
{
	QdBuffer items = {0};

	for (size_t i = 0; i < strings->count; i++)
		qd_append_format(&items, "%s%s", i > 0 ? ", " : "", json_of_string(strings->items[i]));
	return qd_format("[%s]", qd_string(&items));
}

/* An array of values that are JSON already, each on a line. */
static const char *
json_of_rows(const QdCStrings *rows)
{
	QdBuffer items = {0};

	for (size_t i = 0; i < rows->count; i++)
		qd_append_format(&items, "\n    %s%s", rows->items[i], i + 1 < rows->count ? "," : "\n  ");
	return qd_format("[%s]", qd_string(&items));
}

static void
append_member(QdBuffer *object, const char *key, const char *json)
{
	qd_append_format(object, "%s\n  \"%s\": %s", object->count > 0 ? "," : "{", key, json);
}

static void
append_measures(QdBuffer *object, const char *prefix, const QdMeasures *measures)
{
	append_member(object, qd_format("%sheight", prefix), qd_format("%u", measures->height));
	append_member(object, qd_format("%swidth", prefix), qd_format("%u", measures->width));
	append_member(object, qd_format("%swork", prefix), qd_format("%u", measures->work));
	append_member(object, qd_format("%sparallelism", prefix),
				  measures->height > 0 ? qd_format_number(qd_parallelism(measures)) : "null");
}

static const char *
json_of_critical_path(const QdAnalysis *analysis)
{
	QdLinePositions critical = qd_critical_lines(analysis, SIZE_MAX);
	QdCStrings rows = {0};

	for (size_t i = 0; i < critical.count; i++)
	{
		const QdExplainedLine *line = &analysis->lines.items[critical.items[i]];

		qd_push(&rows,
				qd_format("{\"file\": %s, \"line\": %s, \"operations\": %u, "
						  "\"critical_levels\": %u, \"source\": %s}",
						  json_of_string(line->file),
						  line->has_number ? qd_format("%lld", (long long) line->number) : "null",
						  line->operations, line->critical_levels,
						  json_of_string(qd_trimmed_text(line))));
	}
	return json_of_rows(&rows);
}

/* Each is one string: "file:line:column: message. Hint." */
static const char *
json_of_notices(const QdNotices *notices)
{
	QdCStrings rows = {0};

	for (const QdNotice *notice = notices->items; notice < notices->items + notices->count;
		 notice++)
		qd_push(&rows, json_of_string(qd_format("%s.%s%s", qd_format_notice(notice),
												notice->hint ? " " : "",
												notice->hint ? qd_reword(notice->hint) : "")));
	return json_of_rows(&rows);
}

const char *
qd_analysis_as_json(const QdAnalysis *analysis)
{
	const QdEntry *entry = &analysis->entry;
	QdBuffer params = {0};
	QdBuffer object = {0};

	qd_append_param_json(&params, &analysis->params);
	append_member(&object, "entry", json_of_string(entry->name));
	append_member(&object, "file",
				  json_of_string(entry->name ? entry->location.file : qd_analysis_title(analysis)));
	append_member(&object, "line", entry->name ? qd_format("%zu", entry->location.line) : "null");
	append_member(&object, "other_entries", json_of_strings(&entry->others));
	append_member(&object, "params", qd_string(&params));
	append_member(&object, "chosen_params", json_of_strings(&analysis->chosen));
	append_member(&object, "branches", json_of_string(analysis->branches));
	append_measures(&object, "", &analysis->written);
	append_measures(&object, "balanced_", &analysis->balanced);
	append_member(&object, "inputs", json_of_strings(&analysis->inputs));
	append_member(&object, "outputs", json_of_strings(&analysis->outputs));
	append_member(&object, "critical_path", json_of_critical_path(analysis));
	append_member(&object, "notices", json_of_notices(&analysis->notices));
	qd_append(&object, "\n}\n");
	return qd_string(&object);
}
