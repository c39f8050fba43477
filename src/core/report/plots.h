/* What the charts of measures and of levels show. */
#ifndef QD_PLOTS_H
#define QD_PLOTS_H

#include "core/graph/measure.h"
#include "core/model/fit.h"
#include "core/report/chart.h"

typedef struct QdGrowth
{
	const char *name;
	QdSamples samples;
	QdFit fit;
} QdGrowth;

/* Points and fitted curves against the parameter x. If that is NULL, the most varied is taken. */
QdChart qd_growth_chart(const QdGrowth *growths, size_t count, const char *metric, const char *x);

QdChart qd_profile_chart(const QdProfile *profile);

#endif
