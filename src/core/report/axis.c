#include "core/report/axis.h"

#include <math.h>

#define MAX_TICKS 8

/* From this ratio of the greatest value to the least, the small ones would be lost. */
#define LOGARITHMIC_RATIO 30

/* Of the range, left free at each end. */
#define MARGIN 0.04

void
qd_extend(QdExtent *extent, double value)
{
	int exponent;

	extent->least = extent->count > 0 ? fmin(extent->least, value) : value;
	extent->most = extent->count > 0 ? fmax(extent->most, value) : value;
	extent->has_fraction |= value != floor(value);
	extent->has_other_than_powers |= frexp(value, &exponent) != 0.5;
	extent->count++;
}

bool
qd_asks_for_logarithm(const QdExtent *extent)
{
	return extent->least > 1 / QD_MAX_DRAWN && extent->most >= LOGARITHMIC_RATIO * extent->least;
}

static void
add_tick(QdAxis *axis, double value)
{
	if (value >= axis->low && value <= axis->high)
		qd_push(&axis->ticks, value);
}

static QdAxis
logarithmic_axis(const QdExtent *extent)
{
	double base = extent->has_other_than_powers || extent->most > 1e4 ? 10 : 2;
	double margin = fmin(pow(2, fmax(log2(extent->most) - log2(extent->least), 1) * MARGIN), 1e6);
	QdAxis axis = {true, extent->least / margin, extent->most * margin, {0}};
	int first = (int) floor(log(axis.low) / log(base));
	int last = (int) floor(log(axis.high) / log(base));
	int stride = QD_MAX(last - first - 1, 0) / MAX_TICKS + 1;

	for (int exponent = first; exponent <= last; exponent++)
	{
		if (exponent % stride == 0)
			add_tick(&axis, pow(base, exponent));
		if (base == 10 && axis.high < 1000 * axis.low)
		{
			add_tick(&axis, 2 * pow(base, exponent));
			add_tick(&axis, 5 * pow(base, exponent));
		}
	}
	return axis;
}

static QdAxis
linear_axis(const QdExtent *extent)
{
	double range = extent->most - extent->least;
	double padding = 0;

	/* One value, or as good as one. */
	if (range <= fmax(fabs(extent->most) * 1e-4, 1 / QD_MAX_DRAWN))
	{
		padding = fmax(fabs(extent->most) / 10, 1);
		range = 2 * padding;
	}
	padding += MARGIN * range;

	QdAxis axis = {
		false, extent->least == 0 ? 0 : extent->least - padding, extent->most + padding, {0}};
	double least_step = fmax(range / (MAX_TICKS - 1), extent->has_fraction ? 0 : 1);
	double unit = pow(10, floor(log10(least_step)));
	double step = unit * (least_step <= unit       ? 1
						  : least_step <= 2 * unit ? 2
						  : least_step <= 5 * unit ? 5
												   : 10);

	for (int i = 0; i <= 2 * MAX_TICKS; i++)
		add_tick(&axis, (floor(axis.low / step) + i) * step + 0.0);
	return axis;
}

QdAxis
qd_axis(const QdExtent *extent, bool logarithmic)
{
	return logarithmic ? logarithmic_axis(extent) : linear_axis(extent);
}

double
qd_share_of_axis(const QdAxis *axis, double value)
{
	if (axis->logarithmic)
		return (log(value) - log(axis->low)) / (log(axis->high) - log(axis->low));
	return (value - axis->low) / (axis->high - axis->low);
}

const char *
qd_tick_label(double value)
{
	double size = fabs(value);

	if (size >= 1e12)
	{
		double exponent = floor(log10(size) + 1e-9);

		return qd_format("%ge%g", value / pow(10, exponent), exponent);
	}
	if (size >= 1e6)
		return size >= 1e9 ? qd_format("%gG", value / 1e9) : qd_format("%gM", value / 1e6);
	return size >= 1e4 ? qd_format("%gk", value / 1e3) : qd_format("%g", value);
}
