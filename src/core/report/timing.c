/* Time against processors. Each rival's line falls as work / p, and levels off at its height. */
#include "core/report/plots.h"

/* Enough for a smooth curve, should the axes be linear. */
#define LINE_POINTS 60

/* On which counts of processors the rival is the fastest. Its equals share the caption. */
static const char *
caption_of(const QdTimedRival *rival)
{
	if (rival->wins_until == 0)
		return rival->wins_from == 1 ? "always the fastest"
									 : qd_format("fastest from p = %.0f", rival->wins_from);
	if (rival->wins_until == rival->wins_from + 1)
		return qd_format("fastest at p = %.0f", rival->wins_from);
	return qd_format("fastest for p = %.0f to %.0f", rival->wins_from, rival->wins_until - 1);
}

/* The count of processors beyond which the rival gets no faster. */
static double
knee_of(const QdTimedRival *rival)
{
	return fmax(rival->work / fmax(rival->height, 1), 1);
}

QdChart
qd_timing_chart(const QdTimedRival *rivals, size_t count, const char *title)
{
	QdChart chart = {.title = title, .x_label = "processors", .y_label = "steps"};
	double most = 32;

	for (size_t i = 0; i < count; i++)
		most = fmax(most, 4 * knee_of(&rivals[i]));
	for (const QdTimedRival *rival = rivals; rival < rivals + count; rival++)
	{
		QdSeries *series = qd_find_or_add_series(&chart, rival->name);

		for (const QdTimedRival *equal = rivals; equal < rivals + count; equal++)
			if (equal->wins_from > 0 && equal->height == rival->height &&
				equal->work == rival->work)
				series->caption = caption_of(equal);
		for (int i = 0; i <= LINE_POINTS; i++)
		{
			double processors = pow(knee_of(rival), (double) i / LINE_POINTS);

			qd_push(&series->line, (QdPoint){.x = processors, .y = rival->work / processors});
		}
		qd_push(&series->line, (QdPoint){.x = most, .y = rival->height});
		if (rival->wins_from > 1 && rival->wins_from <= most)
			qd_push(&chart.rules, (QdRule){.x = rival->wins_from,
										   .label = qd_format("p = %.0f", rival->wins_from)});
	}
	return chart;
}
