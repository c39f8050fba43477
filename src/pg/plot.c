/* Pictures: SVG charts, DOT graphs and the report's page. */
#include "pg/determinant.h"

#include "core/program/diagram.h"
#include "core/report/markup.h"
#include "core/report/page.h"
#include "core/report/plots.h"
#include "core/text/dot.h"
#include "core/trace/layout.h"
#include "pg/fit.h"
#include "pg/points.h"

/* A text argument, as the core takes it. */
static const char *
utf8_of(Datum value)
{
	return qd_source_of_text(DatumGetTextPP(value))->text;
}

/* Returns SVG or HTML, in ASCII with escapes if the client could not receive every character. */
static Datum
leave_with_markup(MemoryContext caller, QdBuffer markup)
{
	if (!qd_speaks_unicode())
		markup = qd_markup_in_ascii(&markup);
	return qd_leave_with_text(caller, &markup);
}

static Datum
leave_with_chart(MemoryContext caller, QdChart chart)
{
	return leave_with_markup(caller, qd_draw_chart(&chart));
}

/* A slice, without a copy. */
static QdElements
elements_between(QdElements elements, int start, int end)
{
	return (QdElements){
		.values = elements.values + start, .nulls = elements.nulls + start, .count = end - start};
}

/* A point's series; a null counts as the empty name. */
static const char *
name_at(QdElements names, int i)
{
	qd_poll();
	return names.nulls[i] ? "" : utf8_of(names.values[i]);
}

/* An element of an array of bigint; 0 if it is null or past the end. */
static double
count_at(QdElements counts, int i)
{
	return i >= counts.count || counts.nulls[i] ? 0 : (double) DatumGetInt64(counts.values[i]);
}

/* Fits a formula to the points of each series, and draws both. */
QD_FUNCTION(qdet_plot_fits)
{
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2) || PG_ARGISNULL(3))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	QdElements names = qd_elements_of(PG_GETARG_ARRAYTYPE_P(0));
	QdElements params = qd_elements_of(PG_GETARG_ARRAYTYPE_P(1));
	QdElements values = qd_elements_of(PG_GETARG_ARRAYTYPE_P(2));
	QD_VECTOR(QdGrowth) growths = {0};
	QdChart seen = {0};

	qd_require_same_length(names, params);
	qd_require_same_length(names, values);
	for (int start = 0, end = 0; start < names.count; start = end)
	{
		QdGrowth growth = {.name = name_at(names, start)};

		if (qd_find_or_add_series(&seen, growth.name) != seen.series.items + growths.count)
			qd_fail(QD_BAD_ARGUMENT, "the points of each series must stand together",
					.hint = "Aggregate the arrays with ORDER BY the series.");
		while (end < names.count && strcmp(name_at(names, end), growth.name) == 0)
			end++;
		growth.samples = qd_samples_of(qd_points_of(elements_between(params, start, end),
													elements_between(values, start, end)));
		growth.law = qd_cached_law(&growth.samples);
		if (qd_wants_model(&growth))
			growth.fit = qd_cached_fit(&growth.samples);
		qd_push(&growths, growth);
	}
	return leave_with_chart(
		caller, qd_growth_chart(growths.items, growths.count, utf8_of(PG_GETARG_DATUM(3)),
								PG_ARGISNULL(4) ? NULL : utf8_of(PG_GETARG_DATUM(4))));
}

/* Joins the points of each series in the order given. One with a null is left out. */
QD_FUNCTION(qdet_plot_points)
{
	MemoryContext caller = qd_enter();
	QdElements names = qd_elements_of(PG_GETARG_ARRAYTYPE_P(0));
	QdElements x = qd_elements_of(PG_GETARG_ARRAYTYPE_P(1));
	QdElements y = qd_elements_of(PG_GETARG_ARRAYTYPE_P(2));
	QdChart chart = {.title = utf8_of(PG_GETARG_DATUM(3)),
					 .x_label = utf8_of(PG_GETARG_DATUM(4)),
					 .y_label = utf8_of(PG_GETARG_DATUM(5))};
	const char *reference = utf8_of(PG_GETARG_DATUM(6));

	qd_require_same_length(names, x);
	qd_require_same_length(names, y);
	for (int i = 0; i < names.count; i++)
	{
		QdSeries *series = qd_find_or_add_series(&chart, name_at(names, i));

		if (x.nulls[i] || y.nulls[i] || isnan(DatumGetFloat8(x.values[i])))
			continue;

		QdPoint point = {.x = DatumGetFloat8(x.values[i]), .y = DatumGetFloat8(y.values[i])};

		point.tip = qd_format("%g: %g", point.x, point.y);
		qd_push(&series->line, point);
		if (*reference && strcmp(series->name, reference) == 0)
			series->style = QD_SERIES_REFERENCE;
		else
			qd_push(&series->marks, point);
	}
	return leave_with_chart(caller, chart);
}

/* Takes each rival's name, height and work, and then each winner with the count that it wins from.
 */
QD_FUNCTION(qdet_plot_times)
{
	MemoryContext caller = qd_enter();
	QdElements names = qd_elements_of(PG_GETARG_ARRAYTYPE_P(0));
	QdElements heights = qd_elements_of(PG_GETARG_ARRAYTYPE_P(1));
	QdElements works = qd_elements_of(PG_GETARG_ARRAYTYPE_P(2));
	QdElements winners = qd_elements_of(PG_GETARG_ARRAYTYPE_P(3));
	QdElements since = qd_elements_of(PG_GETARG_ARRAYTYPE_P(4));
	QdTimedRival *rivals = QD_NEW(QdTimedRival, names.count);

	qd_require_same_length(names, heights);
	qd_require_same_length(names, works);
	qd_require_same_length(winners, since);
	for (int i = 0; i < names.count; i++)
	{
		rivals[i] = (QdTimedRival){
			.name = name_at(names, i), .height = count_at(heights, i), .work = count_at(works, i)};
		for (int k = 0; k < winners.count; k++)
			if (strcmp(name_at(winners, k), rivals[i].name) == 0)
			{
				rivals[i].wins_from = count_at(since, k);
				rivals[i].wins_until = count_at(since, k + 1);
			}
	}
	return leave_with_chart(caller,
							qd_timing_chart(rivals, names.count, utf8_of(PG_GETARG_DATUM(5))));
}

QD_FUNCTION(qdet_plot_profile)
{
	MemoryContext caller = qd_enter();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdProfile profile = qd_profile(&graph);

	return leave_with_chart(caller, qd_profile_chart(&profile));
}

/* Each three numbers are a run's last level, its operations and its width. */
QD_FUNCTION(qdet_plot_levels)
{
	MemoryContext caller = qd_enter();
	QdElements numbers = qd_elements_of(PG_GETARG_ARRAYTYPE_P(0));
	QdLevelRuns runs = {0};
	int64 last = 0;

	for (int i = 0; i < numbers.count; i += 3)
	{
		int64 run[3];

		qd_tick(i);
		for (int k = 0; k < 3; k++)
			run[k] = i + k < numbers.count && !numbers.nulls[i + k]
						 ? DatumGetInt64(numbers.values[i + k])
						 : -1;
		if (run[0] <= last || run[1] < 0 || run[2] < 0)
			qd_fail(QD_BAD_ARGUMENT,
					"levels must rise, and each must have its operations and width",
					.hint = "See the view qdet.trace_levels.");
		qd_push(
			&runs,
			(QdLevelRun){.first = last + 1, .last = run[0], .operations = run[1], .width = run[2]});
		last = run[0];
	}
	return leave_with_chart(
		caller, qd_traced_profile_chart(&runs, QD_TRACE_EXACT_LEVELS, PG_GETARG_BOOL(1)));
}

QD_FUNCTION(qdet_determinant_to_dot)
{
	MemoryContext caller = qd_enter();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdBuffer dot = {0};

	qd_write_dot(&graph, &dot);
	return qd_leave_with_text(caller, &dot);
}

/* With one argument, or with the entry's name as a second. */
QD_FUNCTION(qdet_program_to_dot)
{
	MemoryContext caller = qd_enter();
	QdBuffer dot = qd_diagram(qd_source_of_text(PG_GETARG_TEXT_PP(0)),
							  PG_NARGS() > 1 ? utf8_of(PG_GETARG_DATUM(1)) : NULL);

	return qd_leave_with_text(caller, &dot);
}

/* Puts the catalog's JSON into the page that is embedded in the library. */
QD_FUNCTION(qdet_report_page)
{
	MemoryContext caller = qd_enter();

	return leave_with_markup(caller, qd_report_page(utf8_of(PG_GETARG_DATUM(0))));
}
