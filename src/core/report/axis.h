/* An axis: its scale, its range and its ticks. */
#ifndef QD_AXIS_H
#define QD_AXIS_H

#include "core/base/buffer.h"

/* The values that an axis has to show. Starts out zeroed. */
typedef struct QdDataRange
{
	size_t count;
	double least;
	double most;
	bool has_fraction;
	bool has_non_power_of_two;
} QdDataRange;

typedef struct QdAxis
{
	bool logarithmic;
	double low;
	double high;
	QD_VECTOR(double) ticks;
} QdAxis;

/* Nothing beyond this is drawn, so that arithmetic on an axis cannot overflow. */
#define QD_MAX_DRAWN 1e300

/* Widens the range to hold the value. */
void qd_add_to_range(QdDataRange *range, double value);

/* Whether the values are positive. */
bool qd_allows_log_scale(const QdDataRange *range);

/* Whether the values are positive, and so far apart that a linear axis would hide some. */
bool qd_needs_log_scale(const QdDataRange *range);

/* An axis over the range, with margins and round ticks. A logarithmic one needs values above 0. */
QdAxis qd_make_axis(const QdDataRange *range, bool logarithmic);

/* From 0 at the low end to 1 at the high end. */
double qd_axis_fraction(const QdAxis *axis, double value);

/* A short spelling, as in 500, 20k, 3M or 1e15. */
const char *qd_tick_label(double value);

#endif
