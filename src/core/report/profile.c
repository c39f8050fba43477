#include "core/report/plots.h"

#include <inttypes.h>

/* About as many as there are pixels. Past that, a column shows the widest of its levels. */
#define MAX_COLUMNS 400

/* The title starts with the word for height. */
static QdChart
chart_of_columns(const QdLevelRuns *columns, const char *title)
{
	uint64_t height = columns->count > 0 ? qd_top(columns)->last : 0;
	uint64_t span = columns->count > 0 ? columns->items[0].last : 1;
	QdChart chart = {.x_label = "level", .y_label = "operations"};
	QdSeries *levels = qd_find_or_add_series(
		&chart, span == 1 ? "operations on the level"
						  : qd_format("the widest of each %" PRIu64 " levels", span));
	uint64_t width = 0;
	uint64_t work = 0;

	levels->style = QD_SERIES_AREA;
	for (size_t i = 0; i < columns->count; i++)
	{
		QdLevelRun column = columns->items[i];

		width = QD_MAX(width, column.width);
		work += column.operations;
		qd_push(&levels->line,
				(QdPoint){.x = (double) column.first - 0.5, .y = (double) column.width});
		qd_push(&levels->line,
				(QdPoint){.x = (double) column.last + 0.5, .y = (double) column.width});
	}
	if (work > 0)
	{
		QdSeries *average = qd_find_or_add_series(&chart, "average, work / height");
		double parallelism = (double) work / (double) height;

		average->style = QD_SERIES_REFERENCE;
		average->caption = qd_format("%.1f", parallelism);
		qd_push(&average->line, (QdPoint){.x = NAN, .y = parallelism});
	}
	chart.title =
		qd_format("%s %" PRIu64 ", width %" PRIu64 ", work %" PRIu64, title, height, width, work);
	return chart;
}

QdChart
qd_profile_chart(const QdProfile *profile)
{
	QdLevelRuns columns = {0};

	for (uint32_t level = 1; level <= profile->height; level++)
	{
		uint32_t operations = profile->operations[level];

		qd_tick(level);
		qd_add_level_run(
			&columns,
			(QdLevelRun){
				.first = level, .last = level, .operations = operations, .width = operations},
			profile->height / MAX_COLUMNS + 1);
	}
	return chart_of_columns(&columns, "Height");
}

QdChart
qd_traced_profile_chart(const QdLevelRuns *runs, uint64_t last_exact, bool is_whole)
{
	QdLevelRuns columns = {0};

	for (size_t i = 0; i < runs->count; i++)
	{
		qd_tick(i);
		qd_add_level_run(&columns, runs->items[i], qd_top(runs)->last / MAX_COLUMNS + 1);
	}

	QdChart chart =
		chart_of_columns(&columns, is_whole ? "Traced: height" : "Traced in part: height");

	if (runs->count > 0 && qd_top(runs)->last > last_exact)
		chart.series.items[0].caption = qd_format("may be wider past level %" PRIu64, last_exact);
	return chart;
}
