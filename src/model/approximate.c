/*
 * Least squares on relative errors, with the products chosen by leave-one-out cross-validation.
 * A beam of the best models of each length grows by one product at a time.
 */
#include "model/search.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_LENGTH 4
#define MAX_CANDIDATES 400
#define BEAM_WIDTH 40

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

static double
weight(const QdSample *sample)
{
	return sample->value == 0 ? 1 : 1 / fabs(sample->value);
}

static void
fill_column(double *column, const QdProduct *product, const QdSamples *samples)
{
	for (size_t i = 0; i < samples->count; i++)
	{
		const QdSample *sample = &samples->items[i];

		qd_tick(i);
		column[i] = (double) (qd_product_value(product, sample->point) * weight(sample));
	}
}

static double *
make_target(const QdSamples *samples)
{
	double *target = QD_NEW(double, samples->count);

	for (size_t i = 0; i < samples->count; i++)
		target[i] = samples->items[i].value * weight(&samples->items[i]);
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
		fill_column(column, &formula->products[k], samples);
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
	double *target = make_target(samples);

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

/* Measures are never negative, and neither should their predictions be. */
static bool
stays_positive(const QdFormula *formula, const QdSamples *few)
{
	for (size_t i = 0; i < few->count; i++)
		if (few->items[i].value < 0)
			return true;
	for (size_t i = 0; i < few->count; i++)
	{
		QdSample far = few->items[i];

		for (int v = 0; v < few->variable_count; v++)
			far.point[v] *= 20;
		if (!(qd_formula_value(formula, far.point) >= 0))
			return false;
	}
	return true;
}

/* To the fewest digits that leave the error about as it is. */
static QdFormula
round_coefficients(const QdFormula *formula, const QdSamples *samples)
{
	double allowed = 1.02 * qd_max_relative_error(formula, samples) + 1e-12;
	QdFormula rounded = *formula;

	for (int digits = 3; digits <= 15; digits++)
	{
		for (int k = 0; k < formula->count; k++)
		{
			char text[32];

			snprintf(text, sizeof(text), "%.*g", digits, formula->coefficients[k]);
			rounded.coefficients[k] = strtod(text, NULL);
		}
		if (qd_max_relative_error(&rounded, samples) <= allowed)
			break;
	}
	return rounded;
}

static Regression
prepare(const QdSamples *samples)
{
	Regression regression = {.samples = qd_thin_out(samples)};
	size_t rows = regression.samples.count;

	regression.dictionary = qd_dictionary(&regression.samples, QD_FOR_APPROXIMATE);
	regression.dictionary.count = QD_MIN(regression.dictionary.count, MAX_CANDIDATES);
	regression.columns = QD_NEW(double, rows *regression.dictionary.count);
	for (size_t i = 0; i < regression.dictionary.count; i++)
		fill_column(regression.columns + i * rows, &regression.dictionary.items[i],
					&regression.samples);
	regression.target = make_target(&regression.samples);
	regression.basis = (Basis){rows, .q = QD_NEW(double, rows *MAX_LENGTH)};
	return regression;
}

QdFormula
qd_search_approximate(const QdSamples *samples)
{
	Regression regression = prepare(samples);
	size_t points = qd_count_points(&regression.samples, ~0U);
	QdFormula best = {.count = 1, .denominator = 1};
	double best_score = INFINITY;
	Beam beam = {.count = 1};

	least_squares(&best, samples);
	for (size_t length = 1; length <= MAX_LENGTH && 2 * length <= points + 1; length++)
	{
		Beam next = {0};

		for (int i = 0; i < beam.count; i++)
			grow_model(&regression, &beam.models[i], &next);
		beam = next;
		for (int i = 0; i < beam.count && beam.models[i].score < best_score; i++)
		{
			QdFormula formula = {.count = (int) length, .denominator = 1};

			for (size_t k = 0; k < length; k++)
				formula.products[k] = regression.dictionary.items[beam.models[i].columns[k]];
			if (least_squares(&formula, samples) && stays_positive(&formula, &regression.samples))
			{
				best = formula;
				best_score = beam.models[i].score;
			}
		}
	}
	qd_free(regression.columns);
	return round_coefficients(&best, samples);
}
