/* Which function to analyse. */
#include "core/program/c/unit.h"

/* Longer lists of names are cut. */
#define MOST_LISTED_BYTES 1000

typedef enum Preference
{
	EXTERNAL,
	STATIC,
	MAIN
} Preference;

/* Appends those of one preference among the functions from "first" to before "end", last first. */
static void
append_entries(QdCEntries *entries, const QdCUnit *unit, size_t first, size_t end, Preference which)
{
	for (size_t i = end; i-- > first; qd_tick(i))
	{
		const QdCDeclaration *function = unit->functions.items[i];
		Preference preference = function->is_static ? STATIC : EXTERNAL;

		if ((qd_c_is(function->name, "main") ? MAIN : preference) == which)
			qd_push(entries,
					(QdCEntry){.name = function->name->text,
							   .place = {.source = unit->text.source, .at = function->name->at},
							   .is_static = function->is_static,
							   .unit = qd_c_file_of(unit, function->name),
							   .declaration = function});
	}
}

QdCEntries
qd_c_entries(const QdCUnit *unit)
{
	QdCDeclaration *const *functions = unit->functions.items;
	QdCEntries entries = {0};

	for (size_t first = 0, end = 0; first < unit->functions.count; first = end)
	{
		uint32_t file = qd_c_file_of(unit, functions[first]->name);

		while (end < unit->functions.count && qd_c_file_of(unit, functions[end]->name) == file)
			qd_tick(end++);
		append_entries(&entries, unit, first, end, EXTERNAL);
		append_entries(&entries, unit, first, end, STATIC);
	}
	append_entries(&entries, unit, 0, unit->functions.count, MAIN);
	return entries;
}

const QdCDeclaration *
qd_c_find_entry(const QdCUnit *unit, const char *entry)
{
	QdCEntries entries = qd_c_entries(unit);
	const char *header_hint = qd_c_missing_header_hint(&unit->text);
	QdBuffer names = {0};

	if (entries.count == 0)
		qd_fail(QD_MALFORMED_TEXT, "program defines no function to analyse",
				.hint = header_hint ? header_hint
									: "Give a C function with its body, or a flowchart as a JSON "
									  "object.");
	for (size_t i = 0; i < entries.count; qd_tick(++i))
		if (!entry || strcmp(entries.items[i].name, entry) == 0)
			return entries.items[i].declaration;

	for (size_t i = 0; i < unit->functions.count && names.count < MOST_LISTED_BYTES; i++)
	{
		const char *name = unit->functions.items[i]->name->text;

		qd_append_format(&names, "%s%s", i > 0 ? ", " : "", qd_excerpt(name, strlen(name)));
	}
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("program has no function \"%s\"", qd_excerpt(entry, strlen(entry))),
			.hint = qd_format("Its functions are: %s.", qd_string(&names)));
}
