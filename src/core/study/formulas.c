/*
 * The search for formulas goes as an experiment does. A survey builds sizes of many kinds, and each
 * measure gets the law that fits them (model/law.c). A challenge then builds sizes at which a wrong
 * law would show (explore.c). A law that misses one is fitted again and challenged again, until all
 * stand or the budget ends. verdict.c decides which count as verified.
 *
 * The measures share their builds, so each law must also give the sizes that were built for others.
 */
#include "core/study/explore.h"
#include "core/study/inquiry.h"

#include <math.h>

/* At an effort of 1. */
#define BUDGET 4e6
#define FIT_EFFORT 0.02

/* The effort of fitting follows the whole effort between these multiples. */
#define LEAST_FIT_EFFORTS 0.25
#define MOST_FIT_EFFORTS 20

#define SURVEY_SHARE 0.25
#define GREATEST_SURVEYED_SIZE 2100

/* Each round takes this share of what is left, and at least that share of the whole. */
#define ROUNDS 4
#define ROUND_SHARE 0.8
#define LEAST_ROUND_SHARE 0.04

/* The shares of a round for the first domain of a kind. Others differ only at their edges. */
#define SHARES_OF_FIRST 5

typedef struct Challenge
{
	QdSizeDomain domain;
	double shares;
} Challenge;

typedef QD_VECTOR(Challenge) Challenges;

/* An earlier metric that has had the same value in every trial, or else this one. */
static QdMetric
first_alike(const QdFamily *family, QdMetric metric)
{
	for (QdMetric other = 0; other < metric; other++)
	{
		size_t i = 0;

		while (i < family->trials.count && family->trials.items[i].measured.values[other] ==
											   family->trials.items[i].measured.values[metric])
			i++;
		if (i == family->trials.count)
			return other;
	}
	return metric;
}

/* The law of a metric over all the trials, whose samples these are. */
static QdLaw
fit_law(const QdInquiry *inquiry, const QdSamples *samples)
{
	return qd_find_law(
		samples, &(QdLawSearch){.domain = inquiry->accepted,
								.effort = FIT_EFFORT * fmax(fmin(inquiry->effort, MOST_FIT_EFFORTS),
															LEAST_FIT_EFFORTS),
								.is_for_challenge = true});
}

/*
 * Fits each metric whose law misses a trial. One with no law is tried again only where the search
 * is cheap and one more size can decide, which is with one variable.
 */
static void
revise(QdInquiry *inquiry, int round)
{
	QdFamily *family = inquiry->family;

	inquiry->accepted = qd_accepted_sizes(family);
	for (QdMetric metric = 0; metric < QD_MAIN_METRICS; metric++)
	{
		QdHypothesis *hypothesis = &inquiry->of[metric];
		QdMetric alike = first_alike(family, metric);
		QdSamples samples = qd_family_samples(family, &inquiry->accepted, metric);
		bool is_worth_a_try = round == 0 || (round == 1 && samples.variable_count == 1);

		if (alike != metric)
			*hypothesis = inquiry->of[alike];
		else if (hypothesis->law.count > 0 ? qd_counterexample(&hypothesis->law, &samples) != NULL
										   : is_worth_a_try)
			*hypothesis = (QdHypothesis){.law = fit_law(inquiry, &samples)};
		qd_free(samples.items);
	}
}

/* Adds a domain to a round, unless it is there. */
static void
add_challenge(Challenges *challenges, const QdSizeDomain *domain)
{
	double shares = SHARES_OF_FIRST;

	for (size_t i = 0; i < challenges->count; i++)
	{
		if (qd_are_one_domain(&challenges->items[i].domain, domain))
			return;
		if (qd_are_of_one_kind(&challenges->items[i].domain, domain))
			shares = 1;
	}
	qd_push(challenges, (Challenge){.domain = *domain, .shares = shares});
}

/* Challenges each law that is new. Returns false if none is. */
static bool
challenge_new_laws(QdInquiry *inquiry, int round)
{
	QdFamily *family = inquiry->family;
	double floor = family->budget_left - fmax(ROUND_SHARE * family->budget_left,
											  LEAST_ROUND_SHARE * family->request.budget);
	Challenges challenges = {0};
	double shares = 0;

	for (QdHypothesis *each = inquiry->of; each < inquiry->of + QD_MAIN_METRICS; each++)
	{
		for (int i = 0; i < each->law.count && !each->is_challenged; i++)
			add_challenge(&challenges, &each->law.cases[i].domain);
		each->is_challenged = true;
	}

	/* With no law, larger sizes may still show one, or the order of growth. */
	if (challenges.count == 0 && round == 1 && family->variables.variable_count == 1)
		add_challenge(&challenges, &inquiry->accepted);
	for (size_t i = 0; i < challenges.count; i++)
		shares += challenges.items[i].shares;
	for (size_t i = 0; i < challenges.count; i++)
	{
		const Challenge *challenge = &challenges.items[i];

		qd_challenge(family, &challenge->domain, round,
					 (family->budget_left - floor) * challenge->shares / shares);
		shares -= challenge->shares;
	}
	return challenges.count > 0;
}

/* The findings for a program that did not build at any size that was tried. */
static QdFormulaFindings
findings_of_failure(const QdError *error)
{
	QdFormulaFindings findings = {.has_sizes = error->kind == QD_LIMIT_EXCEEDED};
	const char *reason = error->kind == QD_LIMIT_EXCEEDED
							 ? "even small sizes cost more than the budget"
							 : error->message;

	for (QdMetric metric = 0; metric < QD_MAIN_METRICS; metric++)
		findings.of[metric] =
			(QdFormulaFinding){.basis = "no size could be built", .caveat = reason};
	return findings;
}

QdFormulaFindings
qd_find_formulas(const QdFormulaRequest *request)
{
	QdFamily *family = qd_open_family(&(QdFamilyRequest){
		.build = request->build, .budget = BUDGET * request->effort, .balances = true});
	QdInquiry inquiry = {
		.family = family, .accepted = qd_whole_domain(), .effort = request->effort};
	bool has_sizes = family->variables.variable_count > 0;
	QdFormulaFindings findings = {.has_sizes = has_sizes, .is_searched = has_sizes};

	if (family->opening.failed && family->opening.error.kind == QD_BAD_ARGUMENT &&
		!family->has_chosen)
		qd_raise(&family->opening.error);
	if (family->opening.failed)
		return findings_of_failure(&family->opening.error);
	for (size_t i = 0; i < request->known_count; i++)
	{
		qd_poll();
		qd_adopt_measured(family, &request->known[i]);
	}
	if (!findings.is_searched)
		qd_trial_at(family, family->home_point, family->request.budget);
	else
	{
		qd_survey_sizes(family, &(QdSurveyPlan){.least = 1,
												.most = GREATEST_SURVEYED_SIZE,
												.allowance = SURVEY_SHARE * family->budget_left});
		revise(&inquiry, 0);
		for (int round = 1; round <= ROUNDS && challenge_new_laws(&inquiry, round); round++)
			revise(&inquiry, round);
	}
	for (QdMetric metric = 0; metric < QD_MAIN_METRICS; metric++)
		findings.of[metric] = qd_judge(&inquiry, metric);
	return findings;
}

QdLaw
qd_law_of_stored(const QdSamples *samples)
{
	QdLawSearch search = {.domain = qd_common_kind(samples),
						  .effort = FIT_EFFORT * LEAST_FIT_EFFORTS};

	for (int v = 0; v < samples->variable_count; v++)
		if (qd_is_chance_kind(&search.domain.of[v]))
			search.domain.of[v] = qd_whole_domain().of[v];

	QdLaw law = qd_find_law(samples, &search);

	/* One order of two sizes leaves few samples, so its formula counts only with the other's. */
	for (int i = 0; i < law.count; i++)
		if (law.cases[i].domain.lesser != law.cases[i].domain.greater &&
			!qd_is_complete(&law, samples))
			return (QdLaw){0};
	return law;
}
