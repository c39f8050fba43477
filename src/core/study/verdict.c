/*
 * Whether a law is verified, and the note that says how far it was checked. It is verified if it
 * has stood a challenge, each of its cases holds well beyond the sizes that it was fitted to, and
 * nothing suggests that the program or the measure goes otherwise further out.
 */
#include "core/study/inquiry.h"

#include <math.h>

#include "core/model/growth_order.h"

/* "Well beyond" is this many times the size, or a greater size at that many times the work. */
#define BEYOND_IN_SIZE 2
#define BEYOND_IN_WORK 4

/* Fewer values verify nothing: a measure may be linear until another path is longer. */
#define MIN_VALUES 5

/* Whether the case holds well beyond the values of a variable that it was fitted to. */
static bool
reaches_beyond(const QdCase *one, const QdSamples *works, int variable)
{
	QdValues values = qd_values_of(works, variable);
	double fitted_work = 0;
	double further_work = 0;

	for (size_t i = 0; i < works->count; qd_tick(++i))
	{
		double *work =
			works->items[i].point[variable] > one->fitted[variable] ? &further_work : &fitted_work;

		*work = fmax(*work, works->items[i].value);
	}
	return values.count >= MIN_VALUES &&
		   (*qd_top(&values) >=
				fmin(BEYOND_IN_SIZE * one->fitted[variable], one->domain.of[variable].most) ||
			further_work >= BEYOND_IN_WORK * fitted_work);
}

/*
 * Height and width are maxima, so a fixed part of the program hides the part that grows until that
 * overtakes it. Tells whether the values are near one number that the variable has not reached.
 */
static bool
may_be_overtaken(const QdSamples *values, QdMetric metric, double reached)
{
	double least = INFINITY;
	double greatest = 0;

	for (size_t i = 0; i < values->count; qd_tick(++i))
	{
		least = fmin(least, values->items[i].value);
		greatest = fmax(greatest, values->items[i].value);
	}
	return metric != QD_WORK && metric != QD_BALANCED_WORK && least > reached &&
		   greatest < 2 * least;
}

/* Why a case of the metric's law is not verified, or NULL if it is. */
static const char *
doubt_about_case(const QdFamily *family, const QdCase *one, QdMetric metric)
{
	QdSamples works = qd_family_samples(family, &one->domain, QD_WORK);
	QdSamples values = qd_family_samples(family, &one->domain, metric);

	for (int v = 0; v < works.variable_count; v++)
	{
		QdValues sizes = qd_values_of(&works, v);
		double reached = *qd_top(&sizes);
		const char *turn = qd_unseen_turn(family, v, reached, one->domain.of[v].most);

		if (turn)
			return turn;
		if (!reaches_beyond(one, &works, v))
			return qd_format("%s was not built well beyond the fitted sizes", works.names[v]);
		if (reached < one->domain.of[v].most && may_be_overtaken(&values, metric, reached))
			return qd_format("a part that grows with %s may yet overtake the fixed part",
							 works.names[v]);
	}
	return NULL;
}

/* Why the metric's law is not verified, or NULL if it is. */
static const char *
doubt_about(const QdInquiry *inquiry, QdMetric metric)
{
	const QdFamily *family = inquiry->family;
	const QdHypothesis *hypothesis = &inquiry->of[metric];
	const char *doubt = NULL;

	if (!hypothesis->is_challenged || family->is_overdue)
		return qd_format("the %s ended before it was checked",
						 family->is_overdue ? "time" : "budget");
	for (int i = 0; i < hypothesis->law.count && !doubt; i++)
		doubt = doubt_about_case(family, &hypothesis->law.cases[i], metric);
	return doubt;
}

/* "23 sizes, with n from 2 to 64", for the samples that the law covers, or for all without one. */
static const char *
describe_extent(const QdSamples *samples, const QdLaw *law, const char *adjective)
{
	QdSamples covered = *samples;
	QdBuffer text = {0};

	covered.items = QD_NEW(QdSample, samples->count);
	covered.count = 0;
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (law->count == 0 || qd_case_at(law, samples->items[i].point))
			covered.items[covered.count++] = samples->items[i];
	qd_append_format(&text, "%zu %ssize%s", covered.count, adjective,
					 covered.count == 1 ? "" : "s");
	for (int v = 0, shown = 0; v < covered.variable_count; v++)
	{
		QdValues values = qd_values_of(&covered, v);

		if (values.count > 1)
			qd_append_format(&text, ", %s%s from %s to %s", shown++ ? "" : "with ",
							 covered.names[v], qd_format_number(values.items[0]),
							 qd_format_number(*qd_top(&values)));
	}
	return qd_string(&text);
}

/* Adds a remark, which may be NULL, to a finding's caveat. */
static void
add_caveat(QdFormulaFinding *finding, const char *remark)
{
	finding->caveat = qd_with_remark(finding->caveat, remark);
}

/* The finding for a law, or else for the order of growth. */
static QdFormulaFinding
state_law(const QdSamples *samples, const QdLaw *law, const char *adjective)
{
	bool is_partial = law->count > 0 && !qd_is_complete(law, samples);

	/* The order comes from lines along each variable, which may all lie within a partial law. */
	const char *order = law->count == 0 || (is_partial && samples->variable_count == 1)
							? qd_order_of_growth(samples, QD_PLAIN)
							: NULL;
	const char *claim = law->count > 0 ? "holds at"
						: order        ? "only the order of growth shows in"
									   : "no formula fits";
	QdFormulaFinding finding = {
		.is_exact = law->count > 0,
		.basis = qd_format("%s %s", claim, describe_extent(samples, law, adjective))};

	for (QdNotation notation = 0; notation <= QD_LATEX; notation++)
		if (law->count > 0)
			finding.formula[notation] = qd_format_law(law, samples->names, notation);
		else if (order)
			finding.formula[notation] = qd_order_of_growth(samples, notation);
	if (is_partial)
		add_caveat(&finding, order ? qd_format("other sizes have no formula, but grow as %s", order)
								   : "other sizes have no formula");
	return finding;
}

/* Names a size that the law covers, and that the program does not take; or NULL. */
static const char *
describe_refusal(const QdFamily *family, const QdLaw *law)
{
	for (size_t i = 0; i < family->trials.count; qd_tick(++i))
	{
		const QdTrial *trial = &family->trials.items[i];

		if (qd_case_at(law, trial->point) && qd_is_refusal(family, trial))
			return qd_format("not where the program %s, as at %s",
							 trial->outcome == QD_IDLE ? "does nothing" : "fails",
							 qd_format_point(&family->variables, trial->point));
	}
	return NULL;
}

/* The finding for a measure that has one value, and no variables. */
static QdFormulaFinding
state_number(const QdSample *sample, bool is_built, const char *other_params)
{
	const char *number = qd_format_number(sample->value);

	return (QdFormulaFinding){.formula = {number, number, number},
							  .is_verified = is_built,
							  .is_exact = true,
							  .basis = "there are no sizes to vary",
							  .caveat = other_params};
}

QdFormulaFinding
qd_judge(const QdInquiry *inquiry, QdMetric metric)
{
	const QdFamily *family = inquiry->family;
	const QdHypothesis *hypothesis = &inquiry->of[metric];
	QdSamples samples = qd_family_samples(family, &inquiry->accepted, metric);

	if (samples.variable_count == 0 && samples.count > 0)
		return state_number(samples.items, true, qd_describe_other_params(family));

	const char *doubt = hypothesis->law.count > 0 ? doubt_about(inquiry, metric) : NULL;

	/* Among many domains, one may have a formula by chance, so a part is shown only if verified. */
	QdLaw law = doubt && !qd_is_complete(&hypothesis->law, &samples) ? (QdLaw){0} : hypothesis->law;
	QdFormulaFinding finding = state_law(&samples, &law, "");

	finding.is_verified = law.count > 0 && !doubt;
	add_caveat(&finding, law.count > 0 ? doubt : NULL);
	add_caveat(&finding, describe_refusal(family, &law));
	add_caveat(&finding, qd_describe_other_params(family));
	return finding;
}

QdFormulaFinding
qd_finding_of_stored(const QdSamples *samples, const QdLaw *law)
{
	if (samples->count == 0)
		return (QdFormulaFinding){.basis = "no sizes are stored"};
	if (samples->variable_count == 0 && samples->count == 1)
		return state_number(samples->items, false, NULL);

	QdFormulaFinding finding = state_law(samples, law, "stored ");

	if (finding.formula[QD_PLAIN])
		add_caveat(&finding, qd_remarks_on_sizes(samples, false));
	return finding;
}

const char *
qd_note_of(const QdFormulaFinding *finding)
{
	return qd_with_remark(finding->basis, finding->caveat);
}
