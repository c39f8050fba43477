/* Formulas for stored points, and predictions from them. */
#include "pg/points.h"

#include <math.h>

#include "access/htup_details.h"
#include "funcapi.h"

#include "pg/fit.h"
#include "pg/params.h"
#include "pg/request.h"

/* The first two arguments: params, and a value for each. */
static QdStoredPoints
points_in_arguments(FunctionCallInfo fcinfo)
{
	return qd_points_of(qd_elements_of(PG_GETARG_ARRAYTYPE_P(0)),
						qd_elements_of(PG_GETARG_ARRAYTYPE_P(1)));
}

/*
 * The fit of the points. From this argument on, the function may have a metric, a program, branches
 * and an entry, and then an exact formula must also give some sizes that are built for the purpose.
 */
static QdFit
fit_of(FunctionCallInfo fcinfo, int metric, QdStoredPoints points, const QdSamples *samples)
{
	if (PG_NARGS() <= metric || PG_ARGISNULL(metric) || PG_ARGISNULL(metric + 1) ||
		points.count == 0)
		return qd_cached_fit(samples);

	QdBuildRequest request =
		qd_read_build_request(fcinfo, metric + 1, points.items[0].nested, metric + 2);

	return qd_cached_checked_fit(samples, &request, qd_optional_text(fcinfo, metric));
}

/* The core's note, which also names a parameter that may keep one formula from fitting all. */
static const char *
note_on(const QdFit *fit, const QdSamples *samples, QdStoredPoints points)
{
	const char *note = qd_fit_note(fit, samples);

	for (size_t i = 1; fit->kind != QD_EXACT && i < points.count; i++)
	{
		const char *name = qd_variant_difference(points.items[0].params, points.items[i].params);

		if (name)
			return qd_with_remark(note, qd_format("%s varies and is not a number", name));
	}
	return note;
}

/* The formula in two notations, whether it is exact, its error, and the note. */
QD_FUNCTION(qdet_fit_points)
{
	TupleDesc columns;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		PG_RETURN_NULL();
	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");

	MemoryContext caller = qd_enter();
	QdStoredPoints points = points_in_arguments(fcinfo);
	QdSamples samples = qd_samples_of(points);
	QdFit fit = fit_of(fcinfo, 2, points, &samples);
	const char *note = note_on(&fit, &samples, points);
	size_t left_out = qd_elements_of(PG_GETARG_ARRAYTYPE_P(0)).count - samples.count;

	if (left_out > 0)
		note = qd_with_remark(
			note, qd_format("points with no finite value (%zu) are left out", left_out));

	bool none = fit.kind == QD_TOO_FEW_POINTS;
	QdNotation notation = qd_speaks_unicode() ? QD_TYPESET : QD_PLAIN;
	Datum values[] = {qd_text_datum(qd_format_formula(&fit.formula, samples.names, notation)),
					  qd_text_datum(qd_format_formula(&fit.formula, samples.names, QD_LATEX)),
					  BoolGetDatum(fit.kind == QD_EXACT && left_out == 0),
					  Float8GetDatum(fit.max_relative_error), qd_text_datum(note ? note : "")};
	MemoryContext call = MemoryContextSwitchTo(caller);
	Datum row = HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(columns), values, (bool[]){none, none, false, none, !note}));

	MemoryContextSwitchTo(call);
	qd_leave(caller);
	return row;
}

/* As a hint. */
static const char *
list_parameters(const QdSamples *samples)
{
	QdBuffer list = {0};

	for (int v = 0; v < samples->variable_count; v++)
		qd_append_format(&list, "%s%s", v > 0 ? ", " : "The parameters are: ", samples->names[v]);
	return list.count > 0 ? qd_format("%s.", qd_string(&list)) : "Give '{}'.";
}

/* Fills "point" from the params, which must give every variable that the formula uses. */
static void
read_point(Jsonb *params, const QdSamples *samples, const QdFormula *formula, double *point)
{
	for (int v = 0; v < samples->variable_count; v++)
	{
		const char *name = qd_excerpt(samples->names[v], strlen(samples->names[v]));
		const char *key = qd_from_utf8(samples->names[v]);
		QdValues stored = qd_values_of(samples, v);
		bool is_given = getKeyJsonValueFromContainer(&params->root, key, (int) strlen(key), NULL);

		point[v] = qd_number_in(params, key);
		if (isnan(point[v]) && (is_given || (qd_formula_variables(formula) >> v & 1)))
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("parameter \"%s\" %s", name,
							  is_given ? "must be a number" : "is missing"),
					.hint = list_parameters(samples));
		if (is_given && stored.count == 1 && point[v] != stored.items[0])
			qd_fail(QD_BAD_ARGUMENT, qd_format("cannot predict for another value of \"%s\"", name),
					qd_format("Every stored point has %s = %s.", name,
							  qd_format_number(stored.items[0])),
					"Study the algorithm at more values of it.");
	}
}

/*
 * Stored points that all have m = n cannot show which of the two a measure depends on. Warns if the
 * wanted point is off their line.
 */
static void
warn_if_collinearity_breaks(const QdSamples *samples, const QdSample *wanted)
{
	QdSample items[] = {samples->items[0], samples->items[0], *wanted};
	QdSamples line = {
		.items = items, .count = QD_LENGTH(items), .variable_count = samples->variable_count};

	for (int b = 0; b < samples->variable_count; b++)
		for (int a = 0; a < b; a++)
		{
			if (isnan(wanted->point[a] + wanted->point[b]) || !qd_move_together(samples, a, b))
				continue;
			for (size_t i = 1; items[1].point[a] == items[0].point[a]; i++)
				items[1] = samples->items[i];
			if (qd_move_together(&line, a, b))
				continue;
			ereport(WARNING,
					errmsg("\"%s\" and \"%s\" vary together in the stored points, but not here",
						   qd_from_utf8(samples->names[a]), qd_from_utf8(samples->names[b])),
					errhint("The formula may mistake one for the other. Study them apart."));
			return;
		}
}

/* The points of the variant that the params select. Fails if only others are stored. */
static QdStoredPoints
points_of_variant(QdStoredPoints all, Jsonb *params)
{
	QdStoredPoints kept = {0};
	const char *name = NULL;

	for (size_t i = 0; i < all.count; i++)
	{
		name = qd_variant_difference(params, all.items[i].params);
		if (!name)
			qd_push(&kept, all.items[i]);
	}
	if (kept.count == 0 && name)
		qd_fail(
			QD_BAD_ARGUMENT,
			qd_format("cannot predict for another value of \"%s\"", qd_excerpt(name, strlen(name))),
			"No stored point has this value, and it is not a number.",
			"Study the algorithm at this value.");
	return kept;
}

/* Gives notice unless the formula is exact, and has been tried at points like this one. */
static void
notice_doubts(const QdFit *fit, const QdSamples *samples, QdStoredPoints points,
			  const double *point)
{
	const char *doubt = qd_describe_novelty(samples, point);

	if (!doubt && fit->unseen_turn[0] && qd_is_beyond_samples(samples, point))
		doubt = fit->unseen_turn;
	if (fit->kind != QD_EXACT)
	{
		const char *note = note_on(fit, samples, points);

		doubt = fit->kind == QD_APPROXIMATE
					? qd_format("the formula misses stored points by up to %.3g%%",
								100 * fit->max_relative_error)
					: NULL;
		doubt = qd_with_remark(doubt, note);
	}
	if (doubt)
		ereport(NOTICE, errmsg("prediction may be far off: %s", qd_from_utf8(doubt)),
				errhint("qdet.formulas() checks formulas by building more sizes."));
}

/* The fitted formula's value at other params, with a notice where the fit is no good guide. */
QD_FUNCTION(qdet_predict_points)
{
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	Jsonb *params = qd_flatten_params(qd_canonical_params(PG_GETARG_JSONB_P(2)));
	QdStoredPoints points = points_of_variant(points_in_arguments(fcinfo), params);
	QdSamples samples = qd_samples_of(points);
	QdFit fit = fit_of(fcinfo, 3, points, &samples);
	QdSample wanted = {0};

	if (fit.kind == QD_TOO_FEW_POINTS)
		qd_fail(QD_UNSET_VARIABLE, qd_fit_note(&fit, &samples), .hint = "qdet.study() adds sizes.");
	read_point(params, &samples, &fit.formula, wanted.point);
	warn_if_collinearity_breaks(&samples, &wanted);

	double value = qd_formula_value(&fit.formula, wanted.point);

	if (isnan(value))
		qd_fail(QD_UNDEFINED_RESULT, "formula has no value at these params",
				qd_format("It is %s.", qd_format_formula(&fit.formula, samples.names, QD_PLAIN)),
				"Give sizes nearer to the stored ones.");
	notice_doubts(&fit, &samples, points, wanted.point);
	qd_leave(caller);
	PG_RETURN_FLOAT8(value);
}
