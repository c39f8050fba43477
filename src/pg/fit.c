/* Formulas for stored points, and predictions from them. */
#include "pg/fit.h"

#include <math.h>

#include "access/htup_details.h"
#include "funcapi.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "core/base/index.h"
#include "pg/params.h"

#define REMEMBERED_FITS 512

QdElements
qd_elements_of(ArrayType *array)
{
	QdElements elements;
	int16 length;
	bool by_value;
	char alignment;

	get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
	deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, &elements.values,
					  &elements.nulls, &elements.count);
	return elements;
}

void
qd_require_same_length(QdElements a, QdElements b)
{
	if (a.count != b.count)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("arrays have different lengths: %d and %d", a.count, b.count),
				.hint = "Give each array an element for each point.");
}

/* By the setting, since pg_get_client_encoding() in a parallel worker gives the database's. */
bool
qd_speaks_unicode(void)
{
	int client = pg_char_to_encoding(GetConfigOption("client_encoding", false, false));

	return GetDatabaseEncoding() == PG_UTF8 && (client == PG_UTF8 || client == PG_SQL_ASCII);
}

/* NaN unless the params have a number under this name, which is in the database's encoding. */
static double
number_in(Jsonb *params, const char *name)
{
	JsonbValue value;

	if (!JB_ROOT_IS_OBJECT(params) ||
		!getKeyJsonValueFromContainer(&params->root, name, (int) strlen(name), &value) ||
		value.type != jbvNumeric)
		return NAN;
	return DatumGetFloat8(
		DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(value.val.numeric)));
}

/* Takes the parameter as a variable if every point has it. Those past the limit must not vary. */
static void
offer_variable(QdSamples *samples, Jsonb *const *params, const char *name)
{
	double first = number_in(params[0], name);
	bool varies = false;
	int place = samples->variable_count;

	for (size_t i = 0; i < samples->count; i++)
	{
		double number = number_in(params[i], name);

		qd_poll();
		if (!(fabs(number) <= 0x1p63))
			return;
		varies |= number != first;
	}
	if (place < QD_MAX_VARIABLES)
		samples->variable_count++;
	else if (!varies)
		return;
	else
	{
		while (place-- > 0 && qd_values_of(samples, place).count > 1)
			;
		if (place < 0)
			return;
	}
	samples->names[place] = qd_to_utf8(name, strlen(name));
	for (size_t i = 0; i < samples->count; i++)
	{
		qd_tick(i);
		samples->items[i].point[place] = number_in(params[i], name);
	}
}

QdSamples
qd_samples_of(QdElements params, QdElements values)
{
	QdSamples samples = {.items = QD_ZEROED(QdSample, params.count)};
	Jsonb **kept = QD_NEW(Jsonb *, params.count);

	qd_require_same_length(params, values);
	for (int i = 0; i < params.count; i++)
	{
		qd_tick(i);
		if (params.nulls[i] || values.nulls[i] || !isfinite(DatumGetFloat8(values.values[i])))
			continue;
		kept[samples.count] = DatumGetJsonbP(params.values[i]);
		samples.items[samples.count++].value = DatumGetFloat8(values.values[i]);
	}
	if (samples.count == 0)
		return samples;

	JsonbIterator *iterator = JsonbIteratorInit(&kept[0]->root);
	JsonbIteratorToken token;
	JsonbValue key;

	/* Formulas name their variables in this order, and n is the main size by custom. */
	offer_variable(&samples, kept, "n");
	while ((token = JsonbIteratorNext(&iterator, &key, true)) != WJB_DONE)
		if (token == WJB_KEY && !(key.val.string.len == 1 && *key.val.string.val == 'n'))
			offer_variable(&samples, kept, pnstrdup(key.val.string.val, key.val.string.len));
	return samples;
}

QdFit
qd_remembered_fit(const QdSamples *samples)
{
	static struct
	{
		uint64_t key;
		QdFit fit;
	} remembered[REMEMBERED_FITS];
	static size_t made;
	uint64_t key = qd_hash_mix(qd_hash_bytes(samples->items, samples->count * sizeof(QdSample)),
							   samples->variable_count);

	for (size_t i = 0; i < QD_MIN(made, REMEMBERED_FITS); i++)
		if (remembered[i].key == key)
			return remembered[i].fit;

	MemoryContext caller = qd_enter();
	QdFit fit = qd_fit(samples);

	qd_leave(caller);
	remembered[made % REMEMBERED_FITS].key = key;
	remembered[made++ % REMEMBERED_FITS].fit = fit;
	return fit;
}

static QdSamples
samples_in_arguments(FunctionCallInfo fcinfo)
{
	return qd_samples_of(qd_elements_of(PG_GETARG_ARRAYTYPE_P(0)),
						 qd_elements_of(PG_GETARG_ARRAYTYPE_P(1)));
}

QD_FUNCTION(qdet_fit_points)
{
	TupleDesc columns;

	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");

	MemoryContext caller = qd_enter();
	QdSamples samples = samples_in_arguments(fcinfo);
	QdFit fit = qd_remembered_fit(&samples);
	const char *note = qd_fit_note(&fit, &samples);
	size_t left_out = qd_elements_of(PG_GETARG_ARRAYTYPE_P(0)).count - samples.count;

	if (left_out > 0)
		note = qd_format("%s%spoints with no finite value (%zu) are left out", note ? note : "",
						 note ? "; " : "", left_out);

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

static const char *
list_parameters(const QdSamples *samples)
{
	QdBuffer list = {0};

	for (int v = 0; v < samples->variable_count; v++)
		qd_append_format(&list, "%s%s", v > 0 ? ", " : "The parameters are: ", samples->names[v]);
	return list.count > 0 ? qd_format("%s.", qd_string(&list)) : "Give '{}'.";
}

static void
read_point(Jsonb *params, const QdSamples *samples, const QdFormula *formula, double *point)
{
	for (int v = 0; v < samples->variable_count; v++)
	{
		const char *name = qd_excerpt(samples->names[v], strlen(samples->names[v]));
		const char *key = qd_from_utf8(samples->names[v]);
		QdValues stored = qd_values_of(samples, v);
		bool is_given = getKeyJsonValueFromContainer(&params->root, key, (int) strlen(key), NULL);

		point[v] = number_in(params, key);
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

/* Points with m = n cannot show which of the two a measure depends on. */
static void
warn_if_off_the_line(const QdSamples *samples, const QdSample *wanted)
{
	QdSample items[] = {samples->items[0], samples->items[0], *wanted};
	QdSamples line = {items, QD_LENGTH(items), samples->variable_count, {0}};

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

QD_FUNCTION(qdet_predict_points)
{
	MemoryContext caller = qd_enter();
	QdSamples samples = samples_in_arguments(fcinfo);
	QdFit fit = qd_remembered_fit(&samples);
	QdSample wanted = {0};

	if (fit.kind == QD_TOO_FEW_POINTS)
		qd_fail(QD_UNSET_VARIABLE, qd_fit_note(&fit, &samples), .hint = "qdet.study() adds sizes.");
	read_point(qd_canonical_params(PG_GETARG_JSONB_P(2)), &samples, &fit.formula, wanted.point);
	warn_if_off_the_line(&samples, &wanted);

	const char *note = qd_fit_note(&fit, &samples);

	if (note &&
		(fit.max_relative_error >= QD_POOR_FIT || qd_leaves_powers_of_two(&samples, wanted.point)))
		ereport(NOTICE, errmsg("prediction may be far off: %s", qd_from_utf8(note)));

	double value = qd_formula_value(&fit.formula, wanted.point);

	if (isnan(value))
		qd_fail(QD_UNDEFINED_RESULT, "formula has no value at these params",
				qd_format("It is %s.", qd_format_formula(&fit.formula, samples.names, QD_PLAIN)),
				"Give sizes nearer to the stored ones.");
	qd_leave(caller);
	PG_RETURN_FLOAT8(value);
}
