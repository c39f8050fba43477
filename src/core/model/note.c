/* What a fit leaves open, in words, with the sizes that would settle it. */
#include "core/model/search.h"

#include <math.h>

#define MAX_SUGGESTIONS 8

/* Appends a remark, after a semicolon if it is not the first. */
static void
add_remark(QdBuffer *note, const char *remark)
{
	qd_append_format(note, "%s%s", note->count > 0 ? "; " : "", remark);
}

/* Suggests new values for a variable. It starts below the stored ones, as large ones are dear. */
static const char *
sizes_to_add(const QdSamples *samples, int variable, int wanted)
{
	QdValues stored = qd_values_of(samples, variable);
	QdBuffer list = {0};
	double size = fmin(stored.items[0], 1);
	size_t next = 0;

	qd_append_format(&list, "%s = ", samples->names[variable]);
	for (int count = 0; count < QD_MIN(wanted, MAX_SUGGESTIONS);)
	{
		size = floor(size) + fmax(1, floor(fabs(size) / 4));
		while (next < stored.count && stored.items[next] < size)
			next++;
		if (next == stored.count || stored.items[next] != size)
			qd_append_format(&list, "%s%s", count++ > 0 ? ", " : "", qd_format_number(size));
		if (size < stored.items[0] / 2)
			size = floor(stored.items[0] / 2);
	}
	return qd_string(&list);
}

/* Suggests so many new values for each variable that varies, or for each if none does. */
static const char *
advice(const QdSamples *samples, int wanted)
{
	bool any_varies = qd_count_points(samples, QD_ALL_VARIABLES) > 1;
	QdBuffer text = {0};

	for (int v = 0; v < samples->variable_count; v++)
		if (!any_varies || qd_count_points(samples, 1U << v) > 1)
			qd_append_format(&text, "%s%s", text.count > 0 ? " or " : "add ",
							 sizes_to_add(samples, v, wanted));
	return text.count > 0 ? qd_string(&text) : "add sizes such as 2, 3, 4, 5, 6, 7";
}

/* Says where a fit of the kind QD_EXACT_ABOVE holds. */
static const char *
range_of_validity(const QdFit *fit, const QdSamples *samples)
{
	QdBuffer text = {0};

	for (int v = 0; v < samples->variable_count; v++)
		if (fit->valid_from[v] > qd_values_of(samples, v).items[0])
			qd_append_format(&text, "%s%s >= %s", text.count > 0 ? " and " : "exact for ",
							 samples->names[v], qd_format_number(fit->valid_from[v]));
	return qd_string(&text);
}

/* Whether the formula has ⌈log₂⌉ of the variable, which powers of two cannot tell from ⌊log₂⌋. */
static bool
takes_logarithm(const QdFormula *formula, int variable)
{
	for (int i = 0; i < formula->count; i++)
		for (int k = 0; k < 2; k++)
			if (formula->products[i].factors[k].kind == QD_CEIL_LOG &&
				(formula->products[i].factors[k].variables >> variable & 1))
				return true;
	return false;
}

/* Whether every value is a power of two. */
static bool
are_powers_of_two(QdValues values)
{
	int exponent;

	for (size_t i = 0; i < values.count; i++)
		if (frexp(values.items[i], &exponent) != 0.5)
			return false;
	return true;
}

bool
qd_leaves_powers_of_two(const QdSamples *samples, const double *point)
{
	for (int v = 0; v < samples->variable_count; v++)
	{
		double wanted = point[v];

		if (!isnan(wanted) && are_powers_of_two(qd_values_of(samples, v)) &&
			!are_powers_of_two((QdValues){.items = &wanted, .count = 1}))
			return true;
	}
	return false;
}

/* Says where the stored sizes are too much alike for the formula to be trusted at others. */
static void
remark_on_sizes(QdBuffer *note, const QdFit *fit, const QdSamples *samples)
{
	for (int v = 0; v < samples->variable_count; v++)
	{
		const char *name = samples->names[v];
		QdValues values = qd_values_of(samples, v);

		if (values.count == 1)
			add_remark(note, qd_format("at %s = %s", name, qd_format_number(values.items[0])));
		else if (values.count == 2)
			add_remark(note, qd_format("%s has only two values", name));
		else if (fit->kind != QD_APPROXIMATE && takes_logarithm(&fit->formula, v) &&
				 are_powers_of_two(values))
			add_remark(note, qd_format("%s is always a power of two", name));
		for (int other = 0; other < v; other++)
			if (qd_move_together(samples, other, v))
			{
				add_remark(note, qd_format("%s and %s vary together", samples->names[other], name));
				break;
			}
	}
}

const char *
qd_fit_note(const QdFit *fit, const QdSamples *samples)
{
	QdBuffer note = {0};

	if (fit->kind == QD_EXACT_ABOVE)
		add_remark(&note, range_of_validity(fit, samples));
	else if (fit->missing_points > 0)
		add_remark(&note,
				   qd_format("too few points (%zu) %s: %s", samples->count,
							 fit->kind == QD_TOO_FEW_POINTS ? "for a formula" : "to confirm it",
							 advice(samples, fit->missing_points)));
	else if (samples->variable_count == 0)
		add_remark(&note, "there are no parameters");
	if (fit->kind == QD_APPROXIMATE && fit->max_relative_error >= QD_POOR_FIT)
		add_remark(&note, "no formula fits well");
	if (fit->kind != QD_TOO_FEW_POINTS)
		remark_on_sizes(&note, fit, samples);
	return note.count > 0 ? qd_string(&note) : NULL;
}
