#include "core/study/refute.h"

#include <math.h>

#include "core/study/explore.h"

#define BUDGET 6e5
#define GREATEST_SURVEYED_SIZE 300

/* A formula need not hold below its samples. From this size on it should, so it is tried there. */
#define ORDINARY_SIZE 9

/* The trial as a sample in the fit's variables. Returns false if it lacks one. */
static bool
as_sample(const QdTrial *trial, const QdSamples *samples, QdMetric metric, QdSample *sample)
{
	*sample = (QdSample){.value = trial->measured.values[metric]};
	for (int v = 0; v < samples->variable_count; v++)
	{
		const QdParam *param = qd_param_at(&trial->measured.params, samples->names[v]);
		int64_t value;

		if (!param || !qd_param_integer(param, &value))
			return false;
		sample->point[v] = (double) value;
	}
	return true;
}

/* The sizes at which the fit should hold, in the family's variables. */
static QdSizeDomain
claimed_domain(const QdFamily *family, const QdSamples *samples)
{
	QdSizeDomain domain = qd_accepted_sizes(family);

	for (int v = 0; v < family->variables.variable_count; v++)
		for (int same = 0; same < samples->variable_count; same++)
			if (strcmp(family->variables.names[v], samples->names[same]) == 0)
				domain.of[v].least = fmin(qd_values_of(samples, same).items[0], ORDINARY_SIZE);
	return domain;
}

/* Refutes the fit by the first trial that it misses. Returns whether there is one. */
static bool
refute_by_trials(QdFit *fit, const QdSamples *samples, const QdFamily *family, QdMetric metric)
{
	QdSizeDomain domain = claimed_domain(family, samples);

	for (size_t i = 0; i < family->trials.count; qd_tick(++i))
	{
		const QdTrial *trial = &family->trials.items[i];

		if (trial->outcome != QD_TOO_LARGE && qd_in_domain(&domain, trial->point) &&
			!qd_is_refusal(family, trial) &&
			as_sample(trial, samples, metric, &fit->counterexample) &&
			!qd_gives_sample(&fit->formula, &fit->counterexample))
		{
			fit->kind = QD_REFUTED;
			return true;
		}
	}
	return false;
}

/* The greatest value of a variable of the family, among its trials and the stored samples. */
static double
greatest_seen(const QdFamily *family, const QdSamples *samples, int variable)
{
	double greatest = 0;

	for (size_t i = 0; i < family->trials.count; qd_tick(++i))
		if (family->trials.items[i].outcome == QD_BUILT)
			greatest = fmax(greatest, family->trials.items[i].point[variable]);
	for (int same = 0; same < samples->variable_count; same++)
		if (strcmp(family->variables.names[variable], samples->names[same]) == 0)
			for (size_t i = 0; i < samples->count; qd_tick(++i))
				greatest = fmax(greatest, samples->items[i].point[same]);
	return greatest;
}

/* Notes in the fit the first sign that the program goes otherwise beyond all the sizes seen. */
static void
note_unseen_turn(QdFit *fit, const QdSamples *samples, const QdFamily *family)
{
	const char *turn = NULL;

	for (int v = 0; v < family->variables.variable_count && !turn; v++)
		turn = qd_unseen_turn(family, v, greatest_seen(family, samples, v), INFINITY);
	if (turn && strlen(turn) >= sizeof(fit->unseen_turn))
		turn = "the program may go otherwise at larger sizes";
	if (turn)
		memcpy(fit->unseen_turn, turn, strlen(turn) + 1);
}

void
qd_try_to_refute(QdFit *fit, const QdSamples *samples, const QdBuildRequest *request,
				 QdMetric metric)
{
	if (fit->kind != QD_EXACT)
		return;

	QdFamily *family = qd_open_family(
		&(QdFamilyRequest){.build = *request,
						   .budget = BUDGET,
						   .keeps_given = true,
						   .balances = metric >= QD_BALANCED_HEIGHT && metric <= QD_BALANCED_WORK,
						   .varied = samples});

	if (family->opening.failed || family->variables.variable_count == 0)
		return;
	qd_survey_sizes(family, &(QdSurveyPlan){.least = 2,
											.most = GREATEST_SURVEYED_SIZE,
											.allowance = family->budget_left / 3});
	if (refute_by_trials(fit, samples, family, metric))
		return;

	QdSizeDomain domain = claimed_domain(family, samples);

	qd_challenge(family, &domain, 1, family->budget_left);
	if (!refute_by_trials(fit, samples, family, metric))
		note_unseen_turn(fit, samples, family);
}
