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
	QD_SERIES_LINE,
	QD_SERIES_AREA,     /* filled down to the x axis */
	QD_SERIES_REFERENCE /* grey and dashed */
} QdSeriesStyle;

/*
 * Marks, and a line through or near them. A line whose first x is NaN is horizontal, and runs
 * across the whole chart.
 */
typedef struct QdSeries
{
	const char *name;
	const char *caption; /* or NULL */
	QdSeriesStyle style;
	QdPoints marks;
	QdPoints line;
} QdSeries;

/* A vertical line across the chart, with a short label at its top. */
typedef struct QdRule
{
	double x;
	const char *label;
} QdRule;

/* Points that are not finite are left out. */
typedef struct QdChart
{
	const char *title;
	const char *x_label;
	const char *y_label;
	QD_VECTOR(QdSeries) series;
	QD_VECTOR(QdRule) rules;
} QdChart;

/* The series of that name, which starts out empty. The pointer is valid until another is added. */
QdSeries *qd_find_or_add_series(QdChart *chart, const char *name);

/* One SVG element, which can stand alone or within HTML. */
QdBuffer qd_draw_chart(const QdChart *chart);

#endif
