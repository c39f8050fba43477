/* The measures that have formulas, by the names of their columns in the catalog. */
#ifndef QD_METRIC_H
#define QD_METRIC_H

#include "core/graph/measure.h"
#include "core/program/params.h"

typedef enum QdMetric
{
	QD_HEIGHT,
	QD_WIDTH,
	QD_WORK,
	QD_BALANCED_HEIGHT,
	QD_BALANCED_WIDTH,
	QD_BALANCED_WORK,
	QD_TERMS,
	QD_PAIRS,
	QD_EXPANDED_WIDTH,
	QD_METRIC_COUNT
} QdMetric;

/* Those that a search for formulas covers. */
#define QD_MAIN_METRICS (QD_BALANCED_WORK + 1)

extern const char *const qd_metric_names[QD_METRIC_COUNT];

/* All the measures of a program at some params. */
typedef struct QdMeasured
{
	QdParam params;
	double values[QD_METRIC_COUNT];
} QdMeasured;

/* The metric of this name, in any case; or else QD_METRIC_COUNT. */
QdMetric qd_find_metric(const char *name);

/* Puts the measures of a determinant and of its balanced form in the order of the metrics. */
QdMeasured qd_measured(QdParam params, const QdMeasures *written, const QdMeasures *balanced);

#endif
