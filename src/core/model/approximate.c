/*
 * The search for a model when no formula is exact.
 *
 * It is least squares on relative errors: each row is divided by its sample's value, so that small
 * sizes count as much as large ones. For c n² and the values 210, 790 and 3220 at n = 10, 20 and
 * 40, the column is 0.476, 0.506, 0.497 and the target is all ones. That gives c = 2.03, with
 * errors of 3.5%, 2.6% and 0.7%.
 *
 * More products always fit better, so a model is scored by how well it predicts each sample from
 * the others (leave-one-out cross-validation), times a penalty for its products' cost. The models
 * come from a beam search: each of the best 40 of one length is grown by every product, and the
 * best 40 of those go on. A second penalty, for what a model does beyond the samples, decides among
 * the best.
 *
 * What no such sum fits, such as n^2.81 or 1.6^n, has a logarithm that one does. So the search runs
 * again on the logarithms of the values, where an error is relative as it stands.
 */
#include "core/model/search.h"

#include <math.h>
#include <stdlib.h>

#include "core/model/qr.h"

#define MAX_LENGTH 4
#define MAX_CANDIDATES 400
#define BEAM_WIDTH 40

/* A sum is easier to read and safer to extend, so the other kind must be this much better. */
#define EXPONENT_PENALTY 2

/* Models are tried for good sense at this many times the stored sizes. */
#define EXTRAPOLATION 10

/* A summand is minor if it is never this much of them all, in absolute value. */
#define MINOR_SHARE 0.3
#define MINOR_SUPERPOLYNOMIAL_SHARE 0.7

/* A choice of products, without their coefficients. */
typedef struct Model
{
	int count;
	size_t columns[MAX_LENGTH]; /* ascending */
	double score;               /* the less, the better */
} Model;

typedef struct Beam
{
	int count;
	Model models[BEAM_WIDTH]; /* the best first */
} Beam;

/* What the beam search works on: a few samples, and a column for each product. */
typedef struct Regression
{
	QdSamples samples;
	QdDictionary dictionary;
	double *columns;
	double *target;
	QdQr qr;
} Regression;

/* A product's value at each sample, scaled so that a row's error is the relative error. */
static void
fill_column(double *column, const QdProduct *product, const QdSamples *samples, bool is_exponent)
{
	for (size_t i = 0; i < samples->count; i++)
	{
		const QdSample *sample = &samples->items[i];

		qd_tick(i);
		column[i] = (double) (qd_product_value(product, sample->point) /
							  (is_exponent ? 1 / M_LN2 : sample->value));
	}
}

/* What the columns must add up to, scaled as they are. */
static double *
make_target(const QdSamples *samples, bool is_exponent)
{
	double *target = QD_NEW(double, samples->count);

	for (size_t i = 0; i < samples->count; i++)
		target[i] = is_exponent ? log(samples->items[i].value) : 1;
	return target;
}

/* The QR factorisation of the formula's columns, as far as they are independent. */
static QdQr
factor_products(const QdFormula *formula, const QdSamples *samples)
{
	QdQr qr = {.rows = samples->count, .q = QD_NEW(double, samples->count * formula->count)};
	double *column = QD_NEW(double, samples->count);

	for (int k = 0; k < formula->count; k++)
	{
		fill_column(column, &formula->products[k], samples, formula->is_exponent);
		if (!qd_add_qr_column(&qr, column))
			break;
	}
	qd_free(column);
	return qr;
}

/* Sets the formula's coefficients, unless the samples do not settle them. */
static bool
least_squares(QdFormula *formula, const QdSamples *samples)
{
	QdQr qr = factor_products(formula, samples);
	double *target = make_target(samples, formula->is_exponent);

	qd_solve_qr(&qr, target, formula->coefficients);
	qd_free(qr.q);
	qd_free(target);
	return qr.count == formula->count;
}

/* Puts the model in its place in the beam, unless it is there already or too poor. */
static void
offer_model(Beam *beam, const Model *model)
{
	int place = beam->count;

	while (place > 0 && model->score < beam->models[place - 1].score)
		place--;
	if (place == BEAM_WIDTH || !isfinite(model->score))
		return;
	for (int i = 0; i < beam->count; i++)
		if (memcmp(beam->models[i].columns, model->columns, sizeof(model->columns)) == 0)
			return;
	beam->count = QD_MIN(beam->count + 1, BEAM_WIDTH);
	memmove(&beam->models[place + 1], &beam->models[place],
			(beam->count - place - 1) * sizeof(Model));
	beam->models[place] = *model;
}

/* Grows with the products' cost: the best of many looks good by luck, the more so with few rows. */
static double
complexity_penalty(const Regression *regression, const Model *model)
{
	double cost = 0;

	for (int k = 0; k < model->count; k++)
		cost += qd_product_cost(&regression->dictionary.items[model->columns[k]]);
	return exp(cost * (0.01 + 0.4 / ((double) regression->samples.count - model->count)));
}

/* Offers the next beam the model with each product added in turn. */
static void
grow_model(Regression *regression, const Model *model, Beam *next)
{
	QdQr *qr = &regression->qr;

	qr->count = 0;
	for (int k = 0; k < model->count; k++)
		if (!qd_add_qr_column(qr, regression->columns + model->columns[k] * qr->rows))
			return;
	for (size_t column = 0; column < regression->dictionary.count; column++)
	{
		Model grown = *model;
		int place = grown.count++;

		qr->count = model->count;
		if (!qd_add_qr_column(qr, regression->columns + column * qr->rows))
			continue;
		for (; place > 0 && grown.columns[place - 1] > column; place--)
			grown.columns[place] = grown.columns[place - 1];
		grown.columns[place] = column;
		grown.score =
			qd_leave_one_out_error(qr, regression->target) * complexity_penalty(regression, &grown);
		offer_model(next, &grown);
	}
}

/* Whether the product has an exponential or a factorial. */
static bool
is_superpolynomial(const QdProduct *product)
{
	for (int i = 0; i < 2; i++)
		if (product->factors[i].kind == QD_EXPONENTIAL || product->factors[i].kind == QD_FACTORIAL)
			return true;
	return false;
}

/* The formula with a coefficient of 0 for each summand that is minor at all the samples. */
static QdFormula
without_minor_summands(const QdFormula *formula, const QdSamples *few)
{
	QdFormula major = *formula;

	memset(major.coefficients, 0, sizeof(major.coefficients));
	for (size_t i = 0; i < few->count; i++)
	{
		long double sizes[MAX_LENGTH];
		long double total = 0;

		for (int k = 0; k < formula->count; k++)
		{
			sizes[k] = fabsl(formula->coefficients[k] *
							 qd_product_value(&formula->products[k], few->items[i].point));
			total += sizes[k];
		}
		for (int k = 0; k < formula->count; k++)
			if (sizes[k] >= total * (is_superpolynomial(&formula->products[k])
										 ? MINOR_SUPERPOLYNOMIAL_SHARE
										 : MINOR_SHARE))
				major.coefficients[k] = formula->coefficients[k];
	}
	return major;
}

/* log₂ of the formula's value over the other's. */
static long double
log_ratio(const QdFormula *formula, const QdFormula *other, const double *point)
{
	long double a = qd_formula_sum(formula, point);
	long double b = qd_formula_sum(other, point);

	return formula->is_exponent ? a - b : log2l(fabsl(a / b));
}

/*
 * Grows as minor summands take over at large sizes: a tiny multiple of 2^n fits the last point of
 * anything, and then rules every prediction. It is infinite if the model turns negative there.
 */
static double
extrapolation_penalty(const QdFormula *formula, const QdSamples *few)
{
	QdFormula major = without_minor_summands(formula, few);
	bool has_minor =
		memcmp(major.coefficients, formula->coefficients, formula->count * sizeof(double)) != 0;
	long double worst = 0;

	for (size_t i = 0; i < few->count; i++)
	{
		const QdSample *near = &few->items[i];
		QdSample far = *near;

		for (int v = 0; v < few->variable_count; v++)
			far.point[v] *= EXTRAPOLATION;

		long double change = has_minor ? log_ratio(formula, &major, far.point) -
											 log_ratio(formula, &major, near->point)
									   : 0;

		if (isnan(change) || (near->value > 0 && !(qd_formula_value(formula, far.point) >= 0)))
			return INFINITY;
		worst = fmaxl(worst, change);
	}
	return exp2((double) worst / 2);
}

/* Rounds each coefficient to the fewest digits that leave the error about as it is. */
static QdFormula
round_coefficients(const QdFormula *formula, const QdSamples *samples)
{
	double allowed = 1.05 * qd_max_relative_error(formula, samples) + 1e-5;
	QdFormula rounded = *formula;

	for (int k = 0; k < formula->count; k++)
		for (int digits = 3; digits <= 17; digits++)
		{
			rounded.coefficients[k] =
				strtod(qd_format("%.*g", digits, formula->coefficients[k]), NULL);
			if (qd_max_relative_error(&rounded, samples) <= allowed)
				break;
		}
	return rounded;
}

/* Chooses the samples and the products to search with, and makes their columns. */
static Regression
prepare_regression(const QdSamples *samples, bool is_exponent)
{
	Regression regression = {.samples = qd_subsample(samples, QD_SEARCH_SAMPLES)};
	size_t rows = regression.samples.count;

	regression.dictionary = qd_dictionary(
		&regression.samples, is_exponent ? QD_FOR_EXPONENT : QD_FOR_APPROXIMATE, MAX_CANDIDATES);
	regression.columns = qd_alloc(regression.dictionary.count, rows * sizeof(double));
	for (size_t i = 0; i < regression.dictionary.count; i++)
		fill_column(regression.columns + i * rows, &regression.dictionary.items[i],
					&regression.samples, is_exponent);
	regression.target = make_target(&regression.samples, is_exponent);
	regression.qr = (QdQr){.rows = rows, .q = qd_alloc(MAX_LENGTH, rows * sizeof(double))};
	return regression;
}

/* Replaces the best formula by any model of this kind that scores lower. */
static void
search_models(const QdSamples *samples, bool is_exponent, QdFormula *best, double *best_score)
{
	Regression regression = prepare_regression(samples, is_exponent);
	size_t points = qd_count_points(&regression.samples, QD_ALL_VARIABLES);
	Beam beam = {.count = 1};

	for (size_t length = 1; length <= MAX_LENGTH && 2 * length <= points + 1; length++)
	{
		Beam next = {0};

		for (int i = 0; i < beam.count; i++)
			grow_model(&regression, &beam.models[i], &next);
		beam = next;
		for (int i = 0; i < beam.count && beam.models[i].score < *best_score; i++)
		{
			QdFormula formula = {
				.count = (int) length, .denominator = 1, .is_exponent = is_exponent};

			for (size_t k = 0; k < length; k++)
				formula.products[k] = regression.dictionary.items[beam.models[i].columns[k]];
			if (!least_squares(&formula, &regression.samples))
				continue;

			double score =
				beam.models[i].score * extrapolation_penalty(&formula, &regression.samples);

			if (score < *best_score && least_squares(&formula, samples))
			{
				*best = formula;
				*best_score = score;
			}
		}
	}
	qd_free(regression.columns);
}

QdFormula
qd_search_approximate(const QdSamples *samples)
{
	QdSamples nonzero = *samples;
	QdFormula best = {.count = 1, .denominator = 1};
	double best_score = INFINITY;
	bool are_positive = true;

	/* A zero has no relative error, and belongs to a size at which there is nothing to do. */
	nonzero.items = QD_NEW(QdSample, samples->count);
	nonzero.count = 0;
	for (size_t i = 0; i < samples->count; i++)
	{
		are_positive &= samples->items[i].value >= 0;
		if (samples->items[i].value != 0)
			nonzero.items[nonzero.count++] = samples->items[i];
	}
	if (nonzero.count == 0)
		return (QdFormula){.denominator = 1};

	least_squares(&best, &nonzero);
	search_models(&nonzero, false, &best, &best_score);
	best_score /= EXPONENT_PENALTY;
	if (are_positive)
		search_models(&nonzero, true, &best, &best_score);
	return round_coefficients(&best, &nonzero);
}
