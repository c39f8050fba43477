#include "core/report/plots.h"

/* About as many as there are pixels. Past that, a column shows the widest of its levels. */
#define MAX_COLUMNS 400

QdChart
qd_profile_chart(const QdProfile *profile)
{
	uint32_t span = profile->height / MAX_COLUMNS + 1;
	QdChart chart = {.x_label = "level", .y_label = "operations"};
	QdSeries *levels =
		qd_find_or_add_series(&chart, span == 1 ? "operations on the level"
												: qd_format("the widest of each %u levels", span));
	uint32_t width = 0;
	uint32_t work = 0;

	levels->style = QD_SERIES_AREA;
	for (uint32_t first = 1; first <= profile->height; first += span)
	{
		uint32_t end = QD_MIN(first + span, profile->height + 1);
		uint32_t widest = 0;

		qd_poll();
		for (uint32_t level = first; level < end; level++)
		{
			widest = QD_MAX(widest, profile->operations[level]);
			work += profile->operations[level];
		}
		width = QD_MAX(width, widest);
		qd_push(&levels->line, (QdPoint){.x = first - 0.5, .y = widest});
		qd_push(&levels->line, (QdPoint){.x = end - 0.5, .y = widest});
	}
	if (work > 0)
	{
		QdSeries *average = qd_find_or_add_series(&chart, "average, work / height");
		double parallelism = (double) work / profile->height;

		average->style = QD_SERIES_REFERENCE;
		average->caption = qd_format("%.1f", parallelism);
		qd_push(&average->line, (QdPoint){.x = NAN, .y = parallelism});
	}
	chart.title = qd_format("Height %u, width %u, work %u", profile->height, width, work);
	return chart;
}
