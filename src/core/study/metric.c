#include "core/study/metric.h"

#include <strings.h>

const char *const qd_metric_names[QD_METRIC_COUNT] = {
	"height",        "width", "work",  "balanced_height", "balanced_width",
	"balanced_work", "terms", "pairs", "expanded_width"};

QdMetric
qd_find_metric(const char *name)
{
	QdMetric metric = 0;

	while (metric < QD_METRIC_COUNT && strcasecmp(name, qd_metric_names[metric]) != 0)
		metric++;
	return metric;
}

QdMeasured
qd_measured(QdParam params, const QdMeasures *written, const QdMeasures *balanced)
{
	return (QdMeasured){.params = params,
						.values = {written->height, written->width, written->work, balanced->height,
								   balanced->width, balanced->work, written->terms, written->pairs,
								   written->expanded_width}};
}
