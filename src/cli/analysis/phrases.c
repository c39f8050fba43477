#include "cli/analysis/phrases.h"

#include <inttypes.h>

#define MAX_LISTED 12

const char *
qd_phrase_count(uint64_t count)
{
	return count == QD_UNMEASURED ? "-" : qd_format("%" PRIu64, count);
}

static const char *
phrase_parallelism(const QdTotals *measures)
{
	return measures->height > 0 ? qd_format("%.1f", qd_parallelism(measures)) : "-";
}

void
qd_phrase_measures(const QdAnalysis *analysis, QdMeasureRow rows[QD_MEASURE_ROW_COUNT])
{
	const QdTotals *written = &analysis->written;
	const QdTotals *balanced = &analysis->balanced;

	rows[0] = (QdMeasureRow){.name = "height",
							 .written = qd_phrase_count(written->height),
							 .balanced = qd_phrase_count(balanced->height),
							 .meaning = "levels: the time in parallel"};
	rows[1] = (QdMeasureRow){.name = "width",
							 .written = qd_phrase_count(written->width),
							 .balanced = qd_phrase_count(balanced->width),
							 .meaning = "processors for the widest level"};
	rows[2] = (QdMeasureRow){.name = "work",
							 .written = qd_phrase_count(written->work),
							 .balanced = qd_phrase_count(balanced->work),
							 .meaning = "operations in all"};
	rows[3] = (QdMeasureRow){.name = "work / height",
							 .written = phrase_parallelism(written),
							 .balanced = phrase_parallelism(balanced),
							 .meaning = "the greatest possible speedup"};
}

const char *
qd_phrase_list(const QdCStrings *items, size_t most)
{
	QdBuffer list = {0};

	for (size_t i = 0; i < QD_MIN(items->count, most); i++)
		qd_append_format(&list, "%s%s", i > 0 ? ", " : "", items->items[i]);
	if (items->count > most)
		qd_append_format(&list, " and %zu more", items->count - most);
	return items->count > 0 ? qd_string(&list) : "none";
}

const char *
qd_phrase_chosen(const QdCStrings *chosen)
{
	return qd_format("Chosen, since not given as NAME=VALUE: %s.",
					 qd_phrase_list(chosen, MAX_LISTED));
}

const char *
qd_phrase_own_sizes(const QdCStrings *names)
{
	return qd_format("smaller values than the source's can be given as NAME=VALUE for %s.",
					 qd_phrase_list(names, MAX_LISTED));
}

const char *
qd_phrase_other_entries(const QdEntry *entry)
{
	return qd_format("Others, for --entry: %s.", qd_phrase_list(&entry->others, MAX_LISTED));
}

const char *
qd_short_place(const QdExplainedLine *line)
{
	if (line->block)
		return qd_format("block %s", line->block);

	const char *slash = strrchr(line->file, '/');

	return qd_format("%s:%lld", slash ? slash + 1 : line->file, (long long) line->number);
}

const char *
qd_phrase_share(double share)
{
	return share > 0 && share < 0.005 ? "<1%" : qd_format("%.0f%%", 100 * share);
}

const char *
qd_phrase_own_pragma(const QdLoopRow *loop)
{
	static const char *const phrases[] = {
		[QD_PRAGMA_HOLDS] = "its pragma holds",
		[QD_PRAGMA_UNCHECKED] = "its pragma is not fully checked",
		[QD_PRAGMA_WRONG] = "its pragma is wrong",
		[QD_PRAGMA_RACES] = "its pragma has a race",
	};

	return phrases[loop->own_pragma_state];
}
