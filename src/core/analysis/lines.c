#include "core/analysis/lines.h"

#include "core/base/sort.h"
#include "core/base/unicode.h"

const char *
qd_trimmed_text(const QdExplainedLine *line)
{
	char *text = qd_printable(qd_copy_string(line->text, line->length));
	size_t length = strlen(text);

	while (length > 0 && text[length - 1] == ' ')
		text[--length] = '\0';
	return text + strspn(text, " ");
}

static int
compare_by_most_levels(uint32_t a, uint32_t b, const void *context)
{
	const QdExplainedLine *lines = context;

	return QD_COMPARE(lines[b].critical_levels, lines[a].critical_levels);
}

static int
compare_by_position(uint32_t a, uint32_t b, const void *context)
{
	(void) context;
	return QD_COMPARE(a, b);
}

QdLinePositions
qd_critical_lines(const QdAnalysis *analysis, size_t most)
{
	const QdExplainedLine *lines = analysis->lines.items;
	QdLinePositions positions = {0};

	for (uint32_t i = 0; i < analysis->lines.count; i++)
		if (lines[i].critical_levels > 0)
			qd_push(&positions, i);
	if (positions.count > most)
	{
		qd_sort(positions.items, positions.count, compare_by_most_levels, lines);
		positions.count = most;
		qd_sort(positions.items, positions.count, compare_by_position, NULL);
	}
	return positions;
}
