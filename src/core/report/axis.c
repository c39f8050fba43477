#include "core/report/axis.h"

#include <math.h>

#define MAX_TICKS 8

/* From this ratio of the greatest value to the least, the small ones would be lost. */
#define LOGARITHMIC_RATIO 30

/* A logarithmic axis spans at least so many, or it would magnify a change of a few per cent. */
#define MIN_DOUBLINGS 2.5

/* Of the span, left free at each end. */
#define MARGIN 0.04

void
qd_add_to_range(QdDataRange *range, double value)
{
	int exponent;

	range->least = range->count > 0 ? fmin(range->least, value) : value;
	range->most = range->count > 0 ? fmax(range->most, value) : value;
	range->has_fraction |= value != floor(value);
	range->has_non_power_of_two |= frexp(value, &exponent) != 0.5;
	range->count++;
}

bool
qd_allows_log_scale(const QdDataRange *range)
{
	return range->least > 1 / QD_MAX_DRAWN;
}

bool
qd_needs_log_scale(const QdDataRange *range)
{
	return qd_allows_log_scale(range) && range->most >= LOGARITHMIC_RATIO * range->least;
}

/* Adds the tick unless it lies off the axis. */
static void
add_tick(QdAxis *axis, double value)
{
	if (value >= axis->low && value <= axis->high)
		qd_push(&axis->ticks, value);
}

/*
 * Ticks at powers of 2 for small sizes that double, or else at powers of 10. Within three decades
 * it adds the multiples 2 and 5.
 */
static QdAxis
logarithmic_axis(const QdDataRange *range)
{
	double base = range->has_non_power_of_two || range->most > 1e4 ? 10 : 2;
	double doublings = log2(range->most) - log2(range->least);
	double padding = fmax(doublings * MARGIN, (MIN_DOUBLINGS - doublings) / 2);
	double margin = fmin(exp2(padding), 1e6);
	QdAxis axis = {.logarithmic = true, .low = range->least / margin, .high = range->most * margin};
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

/* Ticks a step of 1, 2 or 5 times a power of 10 apart, and whole if the values are. */
static QdAxis
linear_axis(const QdDataRange *range)
{
	double span = range->most - range->least;
	double padding = 0;

	/* One value, or as good as one. */
	if (span <= fmax(fabs(range->most) * 1e-4, 1 / QD_MAX_DRAWN))
	{
		padding = fmax(fabs(range->most) / 10, 1);
		span = 2 * padding;
	}
	padding += MARGIN * span;

	QdAxis axis = {.low = range->least == 0 ? 0 : range->least - padding,
				   .high = range->most + padding};
	double least_step = fmax(span / (MAX_TICKS - 1), range->has_fraction ? 0 : 1);
	double unit = pow(10, floor(log10(least_step)));
	double step = unit * (least_step <= unit       ? 1
						  : least_step <= 2 * unit ? 2
						  : least_step <= 5 * unit ? 5
												   : 10);

	/* Adding 0.0 turns -0 into 0. */
	for (int i = 0; i <= 2 * MAX_TICKS; i++)
		add_tick(&axis, (floor(axis.low / step) + i) * step + 0.0);
	return axis;
}

QdAxis
qd_make_axis(const QdDataRange *range, bool logarithmic)
{
	return logarithmic ? logarithmic_axis(range) : linear_axis(range);
}

double
qd_axis_fraction(const QdAxis *axis, double value)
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
