/* Charts as SVG, with their own background, in light and dark. */
#ifndef QD_CHART_H
#define QD_CHART_H

#include "core/base/buffer.h"

/* More lines than this could not be told apart. */
#define QD_MAX_SERIES 40

typedef struct QdPoint
{
	double x;
	double y;
	const char *tip; /* shown under the pointer; or NULL */
	bool faint;
} QdPoint;

typedef QD_VECTOR(QdPoint) QdPoints;

typedef enum QdSeriesStyle
{
	QD_LINE,
	QD_AREA,
	QD_REFERENCE /* grey and dashed */
} QdSeriesStyle;

/* A line whose first x is NaN is level, and runs across the whole chart. */
typedef struct QdSeries
{
	const char *name;
	const char *caption; /* or NULL */
	QdSeriesStyle style;
	QdPoints marks;
	QdPoints line;
} QdSeries;

/* Points that are not finite are left out. */
typedef struct QdChart
{
	const char *title;
	const char *x_label;
	const char *y_label;
	QD_VECTOR(QdSeries) series;
} QdChart;

/* Adds an empty series, unless there is one of that name. It stays in place until the next. */
QdSeries *qd_series(QdChart *chart, const char *name);

QdBuffer qd_draw_chart(const QdChart *chart);

#endif
