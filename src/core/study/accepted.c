/* Which sizes a program takes, as far as its trials show; and its measures at those. */
#include "core/study/family.h"

#include <math.h>

/* The furthest that one size may be ahead of another, or behind it, for that to be a rule. */
#define MAX_GAP 2

bool
qd_is_refusal(const QdFamily *family, const QdTrial *trial)
{
	for (size_t i = 0; trial->outcome == QD_IDLE && i < family->trials.count; qd_tick(++i))
	{
		const QdTrial *other = &family->trials.items[i];
		bool is_smaller = other->outcome == QD_BUILT;

		for (int v = 0; v < family->variables.variable_count; v++)
			is_smaller &= other->point[v] <= trial->point[v];
		if (is_smaller)
			return true;
	}
	return trial->outcome == QD_REJECTED;
}

/* The samples of the trials that did some work, or of all that the program did not refuse. */
static QdSamples
samples_of_trials(const QdFamily *family, QdMetric metric, bool takes_idle)
{
	QdSamples samples = family->variables;

	samples.items = QD_NEW(QdSample, family->trials.count);
	for (size_t i = 0; i < family->trials.count; qd_tick(++i))
	{
		const QdTrial *trial = &family->trials.items[i];

		if (trial->outcome == QD_BUILT ||
			(trial->outcome == QD_IDLE && takes_idle && !qd_is_refusal(family, trial)))
		{
			memcpy(samples.items[samples.count].point, trial->point, sizeof(trial->point));
			samples.items[samples.count++].value = trial->measured.values[metric];
		}
	}
	return samples;
}

QdSamples
qd_family_samples(const QdFamily *family, const QdSizeDomain *domain, QdMetric metric)
{
	QdSamples all = samples_of_trials(family, metric, true);
	QdSamples inside = qd_samples_in(&all, domain);

	qd_free(all.items);
	return inside;
}

/* Whether the program has refused a point outside this domain. */
static bool
explains_a_refusal(const QdFamily *family, const QdSizeDomain *domain)
{
	for (size_t i = 0; i < family->trials.count; qd_tick(++i))
		if (!qd_in_domain(domain, family->trials.items[i].point) &&
			qd_is_refusal(family, &family->trials.items[i]))
			return true;
	return false;
}

/* Gives the domain an order of two variables, if all that works has it and some refusal has not. */
static void
add_order(QdSizeDomain *domain, const QdFamily *family, const QdSamples *working)
{
	QdSizeDomain order = qd_whole_domain();

	for (order.lesser = 0; order.lesser < working->variable_count; order.lesser++)
		for (order.greater = 0; order.greater < working->variable_count; order.greater++)
		{
			order.gap = INFINITY;
			for (size_t i = 0; i < working->count; qd_tick(++i))
				order.gap = fmin(order.gap, working->items[i].point[order.greater] -
												working->items[i].point[order.lesser]);
			if (order.lesser != order.greater && fabs(order.gap) <= MAX_GAP &&
				explains_a_refusal(family, &order))
			{
				domain->lesser = order.lesser;
				domain->greater = order.greater;
				domain->gap = order.gap;
				return;
			}
		}
}

/* Bounds each variable from below, where the program refuses sizes that the domain still has. */
static void
add_least_sizes(QdSizeDomain *domain, const QdFamily *family)
{
	QdSamples taken = qd_family_samples(family, domain, QD_WORK);

	for (int v = 0; v < taken.variable_count && taken.count > 0; v++)
	{
		QdValues values = qd_values_of(&taken, v);

		for (size_t i = 0; i < family->trials.count; qd_tick(++i))
		{
			const QdTrial *trial = &family->trials.items[i];

			if (trial->point[v] < values.items[0] && qd_in_domain(domain, trial->point) &&
				qd_is_refusal(family, trial))
				domain->of[v].least = values.items[0];
		}
		qd_free(values.items);
	}
	qd_free(taken.items);
}

QdSizeDomain
qd_accepted_sizes(const QdFamily *family)
{
	QdSamples working = samples_of_trials(family, QD_WORK, false);
	QdSizeDomain common = qd_common_kind(&working);
	QdSizeDomain domain = qd_whole_domain();

	for (int v = 0; v < working.variable_count && working.count > 0; v++)
	{
		QdValues values = qd_values_of(&working, v);
		QdSizeDomain of_kind = qd_whole_domain();
		QdSizeDomain below = qd_whole_domain();

		of_kind.of[v] = common.of[v];
		below.of[v].most = *qd_top(&values);

		/* A refusal of a large size shows a ceiling only if nothing else could be its reason. */
		if (explains_a_refusal(family, &of_kind))
			domain.of[v] = of_kind.of[v];
		else if (working.variable_count == 1 && explains_a_refusal(family, &below))
			domain.of[v] = below.of[v];
		qd_free(values.items);
	}
	add_order(&domain, family, &working);
	add_least_sizes(&domain, family);
	qd_free(working.items);
	return domain;
}
