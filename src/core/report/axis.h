/* An axis: its scale, its range and its ticks. */
#ifndef QD_AXIS_H
#define QD_AXIS_H

#include "core/base/buffer.h"

/* What an axis has to show. Starts out zeroed. */
typedef struct QdExtent
{
	size_t count;
	double least;
	double most;
	bool has_fraction;
	bool has_other_than_powers; /* of two */
} QdExtent;

typedef struct QdAxis
{
	bool logarithmic;
	double low;
	double high;
	QD_VECTOR(double) ticks;
} QdAxis;

/* Nothing beyond this is drawn, so that arithmetic on an axis cannot overflow. */
#define QD_MAX_DRAWN 1e300

void qd_extend(QdExtent *extent, double value);

bool qd_asks_for_logarithm(const QdExtent *extent);

/* The extent must be positive if the axis is logarithmic. */
QdAxis qd_axis(const QdExtent *extent, bool logarithmic);

/* From 0 at the low end to 1 at the high end. */
double qd_share_of_axis(const QdAxis *axis, double value);

const char *qd_tick_label(double value);

#endif
