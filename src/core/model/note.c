/* What a fit leaves open, in words, with the sizes that would settle it. */
#include "core/model/search.h"

#include <math.h>

#include "core/model/domain.h"

#define MAX_SUGGESTIONS 8

const char *
qd_with_remark(const char *note, const char *remark)
{
	return note && remark ? qd_format("%s; %s", note, remark) : note ? note : remark;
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

const char *
qd_format_point(const QdSamples *samples, const double *point)
{
	QdBuffer text = {0};

	for (int v = 0; v < samples->variable_count; v++)
		qd_append_format(&text, "%s%s = %s", v > 0 ? ", " : "", samples->names[v],
						 qd_format_number(point[v]));
	return qd_string(&text);
}

const char *
qd_remarks_on_sizes(const QdSamples *samples, bool tells_kinds)
{
	QdSizeDomain common = qd_common_kind(samples);
	const char *note = NULL;

	for (int v = 0; v < samples->variable_count; v++)
	{
		const char *name = samples->names[v];
		const char *kind = qd_describe_kind(&common.of[v]);
		QdValues values = qd_values_of(samples, v);

		if (values.count == 1)
			note = qd_with_remark(note,
								  qd_format("at %s = %s", name, qd_format_number(values.items[0])));
		else if (values.count == 2)
			note = qd_with_remark(note, qd_format("%s has only two values", name));
		else if (kind && (tells_kinds || qd_is_chance_kind(&common.of[v])))
			note = qd_with_remark(note, qd_format("%s is always %s", name, kind));
		for (int other = 0; other < v; other++)
			if (qd_move_together(samples, other, v))
			{
				note = qd_with_remark(
					note, qd_format("%s and %s vary together", samples->names[other], name));
				break;
			}
	}
	return note;
}

const char *
qd_fit_note(const QdFit *fit, const QdSamples *samples)
{
	const char *note = NULL;

	if (fit->kind == QD_EXACT_ABOVE)
		note = qd_with_remark(note, range_of_validity(fit, samples));
	else if (fit->kind == QD_REFUTED)
		note = qd_with_remark(note, qd_format("wrong at %s, where a build gives %s",
											  qd_format_point(samples, fit->counterexample.point),
											  qd_format_number(fit->counterexample.value)));
	else if (fit->unseen_turn[0])
		note = qd_format("%s", fit->unseen_turn);
	else if (fit->missing_points > 0)
		note = qd_with_remark(
			note, qd_format("too few points (%zu) %s: %s", samples->count,
							fit->kind == QD_TOO_FEW_POINTS ? "for a formula" : "to confirm it",
							advice(samples, fit->missing_points)));
	else if (samples->variable_count == 0)
		note = qd_with_remark(note, "there are no parameters");
	if (fit->kind == QD_APPROXIMATE && fit->max_relative_error >= QD_POOR_FIT)
		note = qd_with_remark(note, "no formula fits well");
	if (fit->kind != QD_TOO_FEW_POINTS)
		note = qd_with_remark(note, qd_remarks_on_sizes(samples, fit->kind != QD_APPROXIMATE));
	return note;
}
