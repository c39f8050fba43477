/*
 * A measure is Θ(g) if its ratio to g stays level. Sawtooth measures are common, so the test takes
 * the greatest ratio in each of the last three octaves of a variable, with the others fixed:
 *
 *     n              129..256    257..512    513..1024
 *     value / n        4.00        4.50        5.00       rises
 *     value / n log n  0.50        0.50        0.50       level, so Θ(n log n)
 *
 * Candidates differ by a logarithm at the least, so "level" means a change well below a
 * logarithm's. With several variables, the product of their orders must then hold at all the
 * samples, which tells n + m from n·m; and stay level as all grow, which tells n·m·min(n, m) too.
 */
#include "core/model/growth_order.h"

#include <math.h>

#include "core/model/search.h"

#define OCTAVES 3
#define MAX_POWER 7
#define MIN_GREATEST_SIZE 24
#define MIN_DIAGONAL 12
#define LEAST_SIZE 3

/* Below this size, a term of lower order can pass for a logarithm beside a power. */
#define SIZE_FOR_LOGARITHMS 250

/* The change of the ratio that counts as level, as a share of that of a logarithm. */
#define LEVEL 0.3

/* How far the ratio may swing along one variable, and over all the samples. */
#define MAX_SWING 4
#define MAX_SPREAD 2.5

/* An exponential's last steps agree within this share, and each is at least that factor. */
#define EXPONENTIAL_STEPS 4
#define STEP_TOLERANCE 0.05
#define MIN_BASE 1.2

/* The greatest value of a variable. */
static double
greatest_size(const QdSamples *samples, int variable)
{
	double greatest = 0;

	for (size_t i = 0; i < samples->count; qd_tick(++i))
		greatest = fmax(greatest, samples->items[i].point[variable]);
	return greatest;
}

/* Leaves out a tail of even sizes. They may be there only because they are the cheap ones. */
static void
cut_even_tail(QdSamples *line, int variable)
{
	double last_odd = 0;
	size_t kept = 0;

	for (size_t i = 0; i < line->count; qd_tick(++i))
		if (fmod(line->items[i].point[variable], 2) == 1)
			last_odd = fmax(last_odd, line->items[i].point[variable]);
	for (size_t i = 0; i < line->count; qd_tick(++i))
		if (last_odd <= 1 || line->items[i].point[variable] <= 2 * last_odd)
			line->items[kept++] = line->items[i];
	line->count = kept;
}

/* Whether the ratio of the values to the product stays level over the line's last octaves. */
static bool
is_level(const QdSamples *line, int variable, const QdProduct *product)
{
	double greatest = greatest_size(line, variable);
	double highs[OCTAVES] = {0};
	double low = INFINITY;

	for (size_t i = 0; i < line->count; qd_tick(++i))
	{
		const QdSample *sample = &line->items[i];
		double octave = floor(log2(greatest / sample->point[variable]));
		double ratio = sample->value / (double) qd_product_value(product, sample->point);

		if (!(octave >= 0 && octave < OCTAVES))
			continue;
		highs[(int) octave] = fmax(highs[(int) octave], ratio);
		low = fmin(low, ratio);
	}

	/* Beside a large constant, a logarithm looks level. */
	if (qd_product_variables(product) == 0)
		return highs[0] == low && highs[OCTAVES - 1] == low;

	double allowed = LEVEL * log(log2(greatest) / log2(greatest / 2));

	return low > 0 && highs[0] <= MAX_SWING * low && fabs(log(highs[0] / highs[1])) <= allowed &&
		   fabs(log(highs[0] / highs[2])) <= 3 * allowed;
}

/* Finds the power of the variable, and the count of its logarithms, that the line grows by. */
static bool
find_order(const QdSamples *line, int variable, int *power, int *logarithms)
{
	double greatest = greatest_size(line, variable);
	QdFactor logarithm = {.kind = QD_SMOOTH_LOG, .variables = 1U << variable};

	for (*power = 0; *power <= MAX_POWER && greatest >= MIN_GREATEST_SIZE; ++*power)
	{
		QdProduct product = {0};
		int most = greatest < SIZE_FOR_LOGARITHMS ? *power == 0 : *power <= 1 ? 2 : 1;

		product.powers[variable] = (uint8_t) *power;
		for (*logarithms = 0; *logarithms <= most; ++*logarithms)
		{
			if (*logarithms > 0)
				product.factors[*logarithms - 1] = logarithm;
			if (is_level(line, variable, &product))
				return true;
		}
	}
	return false;
}

/* Whether the ratio of the values to the product stays within bounds, the smallest sizes apart. */
static bool
bounds_all(const QdSamples *samples, const QdProduct *product)
{
	double low = INFINITY;
	double high = 0;

	for (size_t i = 0; i < samples->count; qd_tick(++i))
	{
		const QdSample *sample = &samples->items[i];
		double ratio = sample->value / (double) qd_product_value(product, sample->point);
		bool is_small = false;

		for (int v = 0; v < samples->variable_count; v++)
			is_small |= (qd_product_variables(product) >> v & 1) && sample->point[v] <= LEAST_SIZE;
		low = is_small ? low : fmin(low, ratio);
		high = is_small ? high : fmax(high, ratio);
	}
	return high <= MAX_SPREAD * low;
}

/* Whether the ratio of the values to the product stays level as the least of its variables grows.
 */
static bool
is_level_on_diagonal(const QdSamples *samples, const QdProduct *product)
{
	QdSamples line = {.items = QD_NEW(QdSample, samples->count), .count = samples->count};

	for (size_t i = 0; i < samples->count; qd_tick(++i))
	{
		const QdSample *sample = &samples->items[i];
		double least = INFINITY;

		for (int v = 0; v < samples->variable_count; v++)
			if (qd_product_variables(product) >> v & 1)
				least = fmin(least, sample->point[v]);

		/* A level ratio makes this line proportional. */
		line.items[i] = (QdSample){.point = {least},
								   .value = least * sample->value /
											(double) qd_product_value(product, sample->point)};
	}
	return greatest_size(&line, 0) >= MIN_DIAGONAL &&
		   is_level(&line, 0, &(QdProduct){.powers = {1}});
}

/* The product of the orders in each variable that varies, if the samples bear it out. */
static bool
find_product(const QdSamples *samples, unsigned varying, QdProduct *product)
{
	int factors = 0;

	for (int v = 0; varying >> v; v++)
	{
		int power;
		int logarithms;

		if (!(varying >> v & 1))
			continue;

		QdSamples line = qd_longest_line(samples, v);

		cut_even_tail(&line, v);
		if (!find_order(&line, v, &power, &logarithms) || factors + logarithms > 2)
			return false;
		product->powers[v] = (uint8_t) power;
		while (logarithms-- > 0)
			product->factors[factors++] = (QdFactor){.kind = QD_SMOOTH_LOG, .variables = 1U << v};
	}

	/* A constant is for an exact formula to show. */
	if (__builtin_popcount(varying) == 1 || qd_product_variables(product) == 0)
		return qd_product_variables(product) != 0;

	/* Logarithms change too little for the samples to tell their sum from their product. */
	return factors == 0 && bounds_all(samples, product) && is_level_on_diagonal(samples, product);
}

/* The value where the variable has this size, or NaN. */
static double
value_at(const QdSamples *samples, int variable, double size)
{
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (samples->items[i].point[variable] == size)
			return samples->items[i].value;
	return NAN;
}

/* Whether each of the last steps of the variable multiplies the value by about the same factor. */
static bool
is_exponential(const QdSamples *samples, int variable)
{
	QdValues sizes = qd_values_of(samples, variable);
	double low = INFINITY;
	double high = 0;

	if (sizes.count <= EXPONENTIAL_STEPS + LEAST_SIZE)
		return false;
	for (size_t i = sizes.count - EXPONENTIAL_STEPS; i < sizes.count; i++)
	{
		double rate = log(value_at(samples, variable, sizes.items[i]) /
						  value_at(samples, variable, sizes.items[i - 1])) /
					  (sizes.items[i] - sizes.items[i - 1]);

		if (!(rate >= log(MIN_BASE)))
			return false;
		low = fmin(low, rate);
		high = fmax(high, rate);
	}
	return high <= (1 + STEP_TOLERANCE) * low;
}

const char *
qd_order_of_growth(const QdSamples *samples, QdNotation notation)
{
	static const char *const thetas[] = {
		[QD_TYPESET] = "Θ", [QD_PLAIN] = "Theta", [QD_LATEX] = "\\Theta"};
	QdFormula order = {.count = 1, .coefficients = {1}, .denominator = 1};
	unsigned varying = 0;

	for (int v = 0; v < samples->variable_count; v++)
		varying |= (unsigned) (qd_values_of(samples, v).count > 1) << v;
	if (find_product(samples, varying, &order.products[0]))
		return qd_format("%s(%s)", thetas[notation],
						 qd_format_formula(&order, samples->names, notation));
	if (__builtin_popcount(varying) == 1 && is_exponential(samples, __builtin_ctz(varying)))
		return qd_format(notation == QD_LATEX ? "2^{%s(%s)}" : "2^%s(%s)", thetas[notation],
						 qd_format_variable(samples->names[__builtin_ctz(varying)], notation));
	return NULL;
}
