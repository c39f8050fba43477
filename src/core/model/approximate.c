/*
 * Least squares on relative errors, with the products chosen by leave-one-out cross-validation.
 * A beam of the best models of each length grows by one product at a time.
 *
 * What no such sum fits, as n^2.81 or 1.6^n, gets a sum for its logarithm.
 */
#include "core/model/search.h"

#include <math.h>
#include <stdlib.h>

#define MAX_LENGTH 4
#define MAX_CANDIDATES 400
#define BEAM_WIDTH 40

/* A sum is easier to read and safer to extend, so the other kind must be this much better. */
#define EXPONENT_HANDICAP 2

/* Models are tried for good sense at this many times the stored sizes. */
#define FAR 10

/* A summand is minor if it is never this much of them all, in absolute value. */
#define MINOR_SHARE 0.3
#define MINOR_EXPLOSIVE_SHARE 0.7

/* A column that keeps less of its length than this depends on the others. */
#define INDEPENDENCE 1e-7

/* A QR factorisation that grows by columns, and what it leaves of the values. */
typedef struct Basis
{
	size_t rows;
	int count;
	double *q; /* the orthonormal columns, end to end */
	double r[QD_MAX_SUMMANDS][QD_MAX_SUMMANDS];
} Basis;

typedef struct Model
{
	int count;
	size_t columns[MAX_LENGTH]; /* ascending */
	double score;
} Model;

typedef struct Beam
{
	int count;
	Model models[BEAM_WIDTH]; /* the best first */
} Beam;

typedef struct Regression
{
	QdSamples samples;
	QdDictionary dictionary;
	double *columns;
	double *target;
	Basis basis;
} Regression;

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

/* Scaled as the columns are, so that a row's error is the relative error in its value. */
static double *
make_target(const QdSamples *samples, bool is_exponent)
{
	double *target = QD_NEW(double, samples->count);

	for (size_t i = 0; i < samples->count; i++)
		target[i] = is_exponent ? log(samples->items[i].value) : 1;
	return target;
}

static double
dot(const double *a, const double *b, size_t length)
{
	double sum = 0;

	for (size_t i = 0; i < length; i++)
		sum += a[i] * b[i];
	return sum;
}

/* Gram-Schmidt, done twice for accuracy. Adds nothing, and says so, if the column is dependent. */
static bool
extend(Basis *basis, const double *column)
{
	double *next = basis->q + basis->count * basis->rows;
	double *r = basis->r[basis->count];
	double length = sqrt(dot(column, column, basis->rows));

	qd_poll();
	memcpy(next, column, basis->rows * sizeof(double));
	memset(r, 0, sizeof(basis->r[0]));
	for (int pass = 0; pass < 2; pass++)
		for (int k = 0; k < basis->count; k++)
		{
			const double *q = basis->q + k * basis->rows;
			double share = dot(q, next, basis->rows);

			r[k] += share;
			for (size_t i = 0; i < basis->rows; i++)
				next[i] -= share * q[i];
		}
	r[basis->count] = sqrt(dot(next, next, basis->rows));
	if (!(r[basis->count] > INDEPENDENCE * length))
		return false;
	for (size_t i = 0; i < basis->rows; i++)
		next[i] /= r[basis->count];
	basis->count++;
	return true;
}

/* How far a row's own value decides what is fitted for it, from 0 to 1. */
static double
leverage(const Basis *basis, size_t row)
{
	double sum = 0;

	for (int k = 0; k < basis->count; k++)
		sum += basis->q[k * basis->rows + row] * basis->q[k * basis->rows + row];
	return sum;
}

/* The root mean square of the errors in predicting each row from the others. */
static double
validation_error(const Basis *basis, const double *target)
{
	double shares[MAX_LENGTH];
	double sum = 0;

	for (int k = 0; k < basis->count; k++)
		shares[k] = dot(basis->q + k * basis->rows, target, basis->rows);
	for (size_t i = 0; i < basis->rows; i++)
	{
		double error = target[i];

		for (int k = 0; k < basis->count; k++)
			error -= shares[k] * basis->q[k * basis->rows + i];
		error = (fabs(error) + 1e-9) / fmax(1 - leverage(basis, i), 1e-12);
		sum += error * error;
	}
	return sqrt(sum / (double) basis->rows);
}

static Basis
basis_of(const QdFormula *formula, const QdSamples *samples)
{
	Basis basis = {samples->count, .q = QD_NEW(double, samples->count * formula->count)};
	double *column = QD_NEW(double, samples->count);

	for (int k = 0; k < formula->count; k++)
	{
		fill_column(column, &formula->products[k], samples, formula->is_exponent);
		if (!extend(&basis, column))
			break;
	}
	qd_free(column);
	return basis;
}

/* Sets the formula's coefficients, unless the samples do not settle them. */
static bool
least_squares(QdFormula *formula, const QdSamples *samples)
{
	Basis basis = basis_of(formula, samples);
	double *target = make_target(samples, formula->is_exponent);

	for (int k = basis.count; k-- > 0;)
	{
		double rest = dot(basis.q + k * basis.rows, target, basis.rows);

		for (int later = k + 1; later < basis.count; later++)
			rest -= basis.r[later][k] * formula->coefficients[later];
		formula->coefficients[k] = rest / basis.r[k][k];
	}
	qd_free(basis.q);
	qd_free(target);
	return basis.count == formula->count;
}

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

/* The best of many candidates looks good by luck, the more so the fewer the rows. */
static double
handicap(const Regression *regression, const Model *model)
{
	double cost = 0;

	for (int k = 0; k < model->count; k++)
		cost += qd_product_cost(&regression->dictionary.items[model->columns[k]]);
	return exp(cost * (0.01 + 0.4 / ((double) regression->samples.count - model->count)));
}

static void
grow_model(Regression *regression, const Model *model, Beam *next)
{
	Basis *basis = &regression->basis;

	basis->count = 0;
	for (int k = 0; k < model->count; k++)
		if (!extend(basis, regression->columns + model->columns[k] * basis->rows))
			return;
	for (size_t column = 0; column < regression->dictionary.count; column++)
	{
		Model grown = *model;
		int place = grown.count++;

		basis->count = model->count;
		if (!extend(basis, regression->columns + column * basis->rows))
			continue;
		for (; place > 0 && grown.columns[place - 1] > column; place--)
			grown.columns[place] = grown.columns[place - 1];
		grown.columns[place] = column;
		grown.score = validation_error(basis, regression->target) * handicap(regression, &grown);
		offer_model(next, &grown);
	}
}

static bool
explodes(const QdProduct *product)
{
	for (int i = 0; i < 2; i++)
		if (product->factors[i].kind == QD_EXPONENTIAL || product->factors[i].kind == QD_FACTORIAL)
			return true;
	return false;
}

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
			if (sizes[k] >=
				total * (explodes(&formula->products[k]) ? MINOR_EXPLOSIVE_SHARE : MINOR_SHARE))
				major.coefficients[k] = formula->coefficients[k];
	}
	return major;
}

/* How many times the formula's value is the other's, as a logarithm. */
static long double
log_ratio(const QdFormula *formula, const QdFormula *other, const double *point)
{
	long double a = qd_formula_sum(formula, point);
	long double b = qd_formula_sum(other, point);

	return formula->is_exponent ? a - b : log2l(fabsl(a / b));
}

/*
 * A handicap for what the model does at large sizes. A tiny multiple of 2^n fits the last point of
 * anything, and then rules every prediction. And a measure never turns negative.
 */
static double
recklessness(const QdFormula *formula, const QdSamples *few)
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
			far.point[v] *= FAR;

		long double change = has_minor ? log_ratio(formula, &major, far.point) -
											 log_ratio(formula, &major, near->point)
									   : 0;

		if (isnan(change) || (near->value > 0 && !(qd_formula_value(formula, far.point) >= 0)))
			return INFINITY;
		worst = fmaxl(worst, change);
	}
	return exp2((double) worst / 2);
}

/* Each to the fewest digits that leave the error about as it is. */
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

static Regression
prepare(const QdSamples *samples, bool is_exponent)
{
	Regression regression = {.samples = qd_thin_out(samples)};
	size_t rows = regression.samples.count;

	regression.dictionary =
		qd_dictionary(&regression.samples, is_exponent ? QD_FOR_EXPONENT : QD_FOR_APPROXIMATE);
	regression.dictionary.count = QD_MIN(regression.dictionary.count, MAX_CANDIDATES);
	regression.columns = QD_NEW(double, regression.dictionary.count *rows);
	for (size_t i = 0; i < regression.dictionary.count; i++)
		fill_column(regression.columns + i * rows, &regression.dictionary.items[i],
					&regression.samples, is_exponent);
	regression.target = make_target(&regression.samples, is_exponent);
	regression.basis = (Basis){rows, .q = QD_NEW(double, regression.samples.count *MAX_LENGTH)};
	return regression;
}

/* Replaces the best formula by any model of this kind that scores lower. */
static void
search_models(const QdSamples *samples, bool is_exponent, QdFormula *best, double *best_score)
{
	Regression regression = prepare(samples, is_exponent);
	size_t points = qd_count_points(&regression.samples, ~0U);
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

			double score = beam.models[i].score * recklessness(&formula, &regression.samples);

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
	best_score /= EXPONENT_HANDICAP;
	if (are_positive)
		search_models(&nonzero, true, &best, &best_score);
	return round_coefficients(&best, &nonzero);
}
