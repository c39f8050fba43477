#include "unit/harness.h"

#include <math.h>
#include <stdlib.h>

#include "core/study/formulas.h"

/* FIT_ROUNDS=50 build/unit/run fit_ tries fifty times as many random cases. */
static int
rounds(int usual)
{
	const char *factor = getenv("FIT_ROUNDS");

	return usual * (factor ? (int) strtol(factor, NULL, 10) : 1);
}

/* The arithmetic here owes nothing to src/core/model. */
static double
up(double x)
{
	int log = 0;

	while (ldexp(1, log) < x)
		log++;
	return log;
}

static double
down(double x)
{
	return up(x + 1) - 1;
}

static double
factorial(double n)
{
	return n < 2 ? 1 : n * factorial(n - 1);
}

/* "n: 2 4 8; m: 1 2" gives every combination. The values are left 0. */
static QdSamples
grid(const char *description)
{
	QD_VECTOR(QdSample) points = {0};
	QdSamples samples = {0};

	qd_push(&points, (QdSample){0});
	for (const char *at = description; *at; at += strspn(at, "; "))
	{
		size_t length = strcspn(at, ":");
		size_t old_count = points.count;
		char *end;

		samples.names[samples.variable_count] = qd_copy_string(at, length);
		at += length + 1;
		for (size_t start = 0; *at == ' '; at = end, start += old_count)
		{
			double size = strtod(at, &end);

			for (size_t i = 0; i < old_count; i++)
			{
				QdSample point = points.items[i];

				if (start > 0)
					qd_push(&points, point);
				points.items[start + i].point[samples.variable_count] = size;
			}
		}
		samples.variable_count++;
	}
	samples.items = points.items;
	samples.count = points.count;
	return samples;
}

/* Sets the values, from an expression in which the variables are a, b and c. */
#define FILL(samples, expression)                                                                  \
	for (size_t i = 0; i < (samples).count; i++)                                                   \
	{                                                                                              \
		double a = (samples).items[i].point[0];                                                    \
		double b = (samples).items[i].point[1];                                                    \
		double c = (samples).items[i].point[2];                                                    \
                                                                                                   \
		(void) (a + b + c);                                                                        \
		(samples).items[i].value = (expression);                                                   \
	}

static const char *
outcome(const QdSamples *samples, QdNotation notation)
{
	static const char *const kinds[] = {"none", "about", "wrong", "maybe", "mostly", "exact"};
	QdFit fit = qd_fit(samples);
	const char *note = qd_fit_note(&fit, samples);

	return qd_format("%s: %s%s%s", kinds[fit.kind],
					 fit.kind == QD_TOO_FEW_POINTS
						 ? "-"
						 : qd_format_formula(&fit.formula, samples->names, notation),
					 note ? " | " : "", note ? note : "");
}

#define CHECK_FIT_IN(notation, sizes, expression, expected)                                        \
	do                                                                                             \
	{                                                                                              \
		QdSamples samples = grid(sizes);                                                           \
                                                                                                   \
		FILL(samples, expression);                                                                 \
		CHECK_TEXT(outcome(&samples, notation), expected);                                         \
	} while (0)

#define CHECK_FIT(sizes, expression, expected) CHECK_FIT_IN(QD_TYPESET, sizes, expression, expected)

#define DOZEN "n: 2 3 4 5 7 8 9 12 16 17 25 40"

TEST(fit_finds_the_papers_theorems)
{
	CHECK_FIT(DOZEN, up(a) + 1, "exact: ⌈log₂ n⌉ + 1");
	CHECK_FIT("n: 1 2 3 4 5 6 7 8 9 10 11 12", up(a) + 1, "exact: ⌈log₂ n⌉ + 1");
	CHECK_FIT("n: 2 3 5; k: 2 4 7; m: 3 4 6", a * b * c, "exact: n·k·m");
	CHECK_FIT("n: 2 3 4 5 6 7", 3 * a, "exact: 3n");
	CHECK_FIT("n: 2 3 4 5 6 7", a * factorial(a), "exact: n·n!");
	CHECK_FIT("n: 2 3 4 5 6 7", pow(2, a - 1), "exact: 2ⁿ⁻¹");
	CHECK_FIT(DOZEN, a * (a - 1) / 2, "exact: n(n − 1)/2");
	CHECK_FIT("K: 2 3 8; J: 3 4 11; iterations: 2 3 5", 5 * c + 3 + up(a * b),
			  "exact: 5·iterations + ⌈log₂(K·J)⌉ + 3");
	CHECK_FIT("K: 3 4; J: 3 5 8; iterations: 2 5", 5 * c + 3 + up(a * b),
			  "exact: 5·iterations + ⌈log₂(K·J)⌉ + 3 | K has only two values; "
			  "iterations has only two values");
}

TEST(fit_finds_textbook_counts)
{
	CHECK_FIT(DOZEN, down(a) + 1, "exact: ⌊log₂ n⌋ + 1");
	CHECK_FIT(DOZEN, up(a - 1) + 2, "exact: ⌈log₂(n − 1)⌉ + 2");
	CHECK_FIT(DOZEN, a * (a + 1) * (2 * a + 1) / 6, "exact: n(2n² + 3n + 1)/6");
	CHECK_FIT(DOZEN, a * up(a) - pow(2, up(a)) + 1, "exact: n·⌈log₂ n⌉ − 2^⌈log₂ n⌉ + 1");
	CHECK_FIT(DOZEN, up(a) * (up(a) + 1) / 2, "exact: (⌈log₂ n⌉² + ⌈log₂ n⌉)/2");
	CHECK_FIT(DOZEN, floor(a / 2), "exact: ⌊n/2⌋");
	CHECK_FIT(DOZEN, 7, "exact: 7");
	CHECK_FIT(DOZEN, 0, "exact: 0");
	CHECK_FIT("n: 1 2 4 8 16 32 64 128", 7 * pow(7, up(a)) - 6 * a * a,
			  "exact: 7·7^⌈log₂ n⌉ − 6n² | n is always a power of two");
	CHECK_FIT("n: 2 3 4 5 6 7 8", 1.5 * factorial(a + 1), "exact: 3·(n + 1)!/2");
	CHECK_FIT("n: 2 3 4 5 6 7 8", pow(2, a) + a * (a - 1) - 4, "exact: 2ⁿ + n² − n − 4");
	CHECK_FIT("n: 2 3 5; k: 2 4 7; m: 3 4 6", (a - 1) * (b - 1) * (c - 1),
			  "exact: n·k·m − n·k − n·m − k·m + n + k + m − 1");
	CHECK_FIT("n: 2 3 5 8 9 17; iterations: 1 2 4", b * (up(a) + 3) + up(a) + 2,
			  "exact: iterations·⌈log₂ n⌉ + 3·iterations + ⌈log₂ n⌉ + 2 | "
			  "iterations is always a power of two");
}

/* The examples in the comments of fit.c and exact.c. */
TEST(fit_agrees_with_its_worked_examples)
{
	CHECK_FIT("n: 2 3 4 5", 3 * a, "exact: 3n");
	CHECK_FIT("n: 1 2 3 4", a * a + a + 1,
			  "maybe: n² + n + 1 | too few points (4) to confirm it: add n = 5, 6");
}

TEST(fit_reaches_past_what_a_double_holds_exactly)
{
	CHECK_FIT("n: 2 4 6 8 10 12 15 20 25 30", a * factorial(a) + 1, "exact: n·n! + 1");
	CHECK_FIT("n: 1000 2000 3000 5000 8000 9000 10000", 2 * a * a * a - 1,
			  "exact: 2n³ − 1 | n is always a multiple of 1000");
}

TEST(fit_writes_three_notations)
{
	CHECK_FIT_IN(QD_PLAIN, DOZEN, 3 * a * a + up(a), "exact: 3*n^2 + ceil(log2(n))");
	CHECK_FIT_IN(QD_PLAIN, DOZEN, a * (a - 1) / 2, "exact: n*(n - 1)/2");
	CHECK_FIT_IN(QD_PLAIN, DOZEN, pow(2, a - 1), "exact: 2^(n - 1)");
	CHECK_FIT_IN(QD_LATEX, DOZEN, up(a) + 1, "exact: \\lceil \\log_2 n \\rceil + 1");
	CHECK_FIT_IN(QD_LATEX, DOZEN, a * (a - 1) / 2, "exact: \\frac{n(n - 1)}{2}");
	CHECK_FIT_IN(QD_LATEX, "row_count: 1 2 3 4 5", 2 * a, "exact: 2 \\cdot \\textit{row\\_count}");
	CHECK_FIT("a+b: 1 2 3 4 5", 2 * a, "exact: 2·\"a+b\"");
}

TEST(fit_says_what_the_sizes_leave_open)
{
	CHECK_FIT("n: 4 8", a, "none: - | too few points (2) for a formula: add n = 2, 3, 5, 6");
	CHECK_FIT(
		"n: 2 4 8", 3 * a,
		"maybe: 3n | too few points (3) to confirm it: add n = 3; n is always a power of two");
	CHECK_FIT("n: 2 4 8 16 32 64", up(a) + 1, "exact: ⌈log₂ n⌉ + 1 | n is always a power of two");
	CHECK_FIT("n: 2 3 4 5 6; iterations: 3", 3 * a, "exact: 3n | at iterations = 3");
	CHECK_FIT("n: 1 2 3 4 5 6 7", a == 1 ? 1 : 3 * a, "mostly: 3n | exact for n >= 2");

	/* Only the last point shows the step. */
	QdSamples samples = grid("n: 9 10 11 12 13 14 15 16 17");

	FILL(samples, up(a) + 1);
	CHECK(qd_fit(&samples).kind != QD_EXACT);
}

typedef struct Summand
{
	int coefficient;
	int powers[3];
	int kind;
	int variable;
	int shift;
} Summand;

typedef struct Law
{
	int variable_count;
	int count;
	Summand summands[3];
} Law;

static Law
random_law(void)
{
	Law law = {.variable_count = 1 + random_below(3), .count = 1 + random_below(3)};

	for (int i = 0; i < law.count; i++)
	{
		Summand *summand = &law.summands[i];

		summand->coefficient = 1 + random_below(9);
		for (int v = 0; v < law.variable_count; v++)
			summand->powers[v] = random_below(law.variable_count == 1 ? 4 : 5 - law.variable_count);
		summand->kind = i == 0 ? random_below(law.variable_count > 1 ? 4 : 3) : 0;
		summand->variable = random_below(law.variable_count);
		summand->shift = random_below(3) == 0 ? random_below(3) - 1 : 0;
	}
	return law;
}

static double
value_by(const Law *law, const double *point)
{
	double sum = 0;

	for (int i = 0; i < law->count; i++)
	{
		const Summand *summand = &law->summands[i];
		double x = point[summand->variable] + summand->shift;
		double product = (double[]){1, up(x), down(x), up(point[0] * point[1])}[summand->kind];

		for (int v = 0; v < law->variable_count; v++)
			product *= pow(point[v], summand->powers[v]);
		sum += summand->coefficient * product;
	}
	return sum;
}

/* Every size up to 10, and both sides of 16, so that the logarithms can be told apart. */
static QdSamples
scattered(int variable_count)
{
	static const double sizes[] = {2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 16, 17, 20, 24, 31, 33, 40};
	QdSamples samples = {.items = QD_ZEROED(QdSample, QD_LENGTH(sizes)),
						 .count = QD_LENGTH(sizes),
						 .variable_count = variable_count,
						 .names = {"n", "k", "m"}};

	for (int v = 0; v < variable_count; v++)
		for (int i = 0; i < (int) samples.count; i++)
		{
			int other = random_below(i + 1);

			samples.items[i].point[v] = samples.items[other].point[v];
			samples.items[other].point[v] = sizes[i];
		}
	return samples;
}

TEST(fit_predicts_random_formulas_at_ten_times_the_range)
{
	for (int seed = 0; seed < rounds(30); seed++)
	{
		seed_random(seed);

		Law law = random_law();
		QdSamples samples = scattered(law.variable_count);

		FILL(samples, value_by(&law, samples.items[i].point));

		QdFit fit = qd_fit(&samples);

		describe_case("seed %d: %s", seed,
					  qd_format_formula(&fit.formula, samples.names, QD_PLAIN));
		CHECK(fit.kind == QD_EXACT);
		for (int trial = 0; trial < 20; trial++)
		{
			double far[QD_MAX_VARIABLES] = {0};

			for (int v = 0; v < 3; v++)
				far[v] = trial < 3 ? 255 + trial : 200 + random_below(201);
			CHECK(fabs(qd_formula_value(&fit.formula, far) / value_by(&law, far) - 1) < 1e-14);
		}
		free_everything();
	}
}

TEST(fit_never_calls_noise_exact)
{
	static const char *const grids[] = {DOZEN, "n: 2 3 4 5 6 7", "n: 1 2 3 4 5 6 7 8 9 10 11 12",
										"n: 2 4 8 16 32 64 128 256 512 1024",
										"n: 2 3 5 8; m: 2 4 7"};

	for (int seed = 0; seed < rounds(15); seed++)
	{
		seed_random(seed);

		QdSamples samples = grid(grids[seed % QD_LENGTH(grids)]);
		int spread = samples.count < 10 ? 30 : 4;
		int trend = random_below(4);

		FILL(samples, ((double[]){1, up(a), 3 * a, a * a})[trend] + random_below(spread));

		QdFit fit = qd_fit(&samples);

		describe_case("seed %d: %s", seed,
					  qd_format_formula(&fit.formula, samples.names, QD_PLAIN));
		CHECK(fit.kind != QD_EXACT);
		free_everything();
	}
}

TEST(fit_notices_one_wrong_point_anywhere)
{
	QdSamples samples = grid("n: 2 4 8 16 32 64 128 256");

	for (size_t wrong = 0; wrong < samples.count; wrong++)
	{
		FILL(samples, up(a) + 1 + 2 * (i == wrong));

		QdFit fit = qd_fit(&samples);

		describe_case("point %zu", wrong);
		CHECK(fit.kind != QD_EXACT && fit.max_relative_error > 0);
	}

	/* Also among many more than the search itself looks at. */
	samples = grid("n: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16; m: 1 2 3 4 5 6 7 8 9 10 11 12 13");
	FILL(samples, a * b + (i == 100));
	CHECK(qd_fit(&samples).kind == QD_APPROXIMATE);
}

/* The width of Jacobi's method. Three logarithms can spell any steps through four values. */
TEST(fit_does_not_spell_out_steps_with_logarithms)
{
	QdSamples samples = grid("n: 2 3 4 5 6 8 9 12 17; iterations: 1 2 3 5");

	FILL(samples, a * a - a * (b == 1) + (b >= 3));
	CHECK(qd_fit(&samples).kind != QD_EXACT);

	/* Nor is a rare factor confirmed by one odd size, however often that is repeated. */
	samples = grid("K: 3 4 6 8; J: 3 4 5 8; iterations: 2 3 5");
	FILL(samples, a * b + 10 * c - 3 + (a == 3 && b == 3));
	CHECK(qd_fit(&samples).kind != QD_EXACT);
}

TEST(fit_approximates_noisy_values_and_still_predicts)
{
	for (int seed = 0; seed < rounds(8); seed++)
	{
		seed_random(seed);

		QdSamples samples = scattered(1);
		Law law = {.variable_count = 1,
				   .count = 2,
				   .summands = {{.coefficient = 100 + random_below(100),
								 .powers = {1 + seed % 3},
								 .kind = seed / 3 % 2},
								{.coefficient = 500}}};
		double far[QD_MAX_VARIABLES] = {400};

		FILL(samples,
			 round(value_by(&law, samples.items[i].point) * (0.99 + random_below(201) / 1e4)));

		QdFit fit = qd_fit(&samples);

		describe_case("seed %d: %s", seed,
					  qd_format_formula(&fit.formula, samples.names, QD_PLAIN));
		CHECK(fit.kind == QD_APPROXIMATE);
		CHECK(fit.max_relative_error > 0.001 && fit.max_relative_error < 0.03);
		CHECK(fabs(qd_formula_value(&fit.formula, far) / value_by(&law, far) - 1) < 0.1);
		free_everything();
	}
}

/* How many times too high or too low the fit is at this point. */
static double
miss(const QdSamples *samples, const double *point, double truth)
{
	QdFit fit = qd_fit(samples);
	double ratio = qd_formula_value(&fit.formula, point) / truth;

	describe_case("%s", qd_format_formula(&fit.formula, samples->names, QD_PLAIN));
	CHECK(fit.kind == QD_APPROXIMATE && ratio > 0);
	return fmax(ratio, 1 / ratio);
}

TEST(fit_approximates_any_power_and_any_base)
{
	CHECK_FIT(DOZEN, round(4000 * pow(a, 2.81)), "about: 4000·n^2.81");

	QdSamples samples = grid(DOZEN);

	FILL(samples, round(1000 * pow(1.618, a)));
	CHECK(miss(&samples, (double[QD_MAX_VARIABLES]){400}, 1000 * pow(1.618, 400)) < 1.1);
}

TEST(fit_is_not_led_astray_by_the_ends_of_the_range)
{
	QdSamples samples = grid("n: 1 2 3 4 5 6 7 8 9 10 11 12");

	/* Nothing to do at the smallest size. */
	FILL(samples, a == 1 ? 0 : round(100 * a * a * (1 + 0.02 * sin(7 * a))));
	CHECK(miss(&samples, (double[QD_MAX_VARIABLES]){120}, 100 * 120 * 120) < 1.2);

	/* A jump at the largest, which a tiny multiple of n! would meet. */
	samples = grid("n: 2 3 4 5 6 7 8 9; m: 2 3 5 8");
	FILL(samples, 100 * a * b + 9 * b * (a == 9));
	CHECK(miss(&samples, (double[QD_MAX_VARIABLES]){90, 80}, 100 * 90 * 80) < 1.2);
}

#define MANY                                                                                       \
	"n: 1 2 3 4 5 6 7 8 9 10 11 12 13 15 16 17 20 23 26 31 32 33 47 63 64 65 94 127 128 129 187 "  \
	"255 256 257 374 511 512 513"

/* The law of the samples, or else their order of growth, or "-". */
static const char *
finding(const QdSamples *samples)
{
	QdLaw law = qd_law_of_stored(samples);
	const char *text = qd_finding_of_stored(samples, &law).formula[QD_TYPESET];

	return text ? text : "-";
}

#define CHECK_LAW(sizes, expression, expected)                                                     \
	do                                                                                             \
	{                                                                                              \
		QdSamples samples = grid(sizes);                                                           \
                                                                                                   \
		FILL(samples, expression);                                                                 \
		CHECK_TEXT(finding(&samples), expected);                                                   \
	} while (0)

TEST(fit_gives_bounds_and_cases_before_exotic_terms)
{
	CHECK_FIT(DOZEN, a == 2 ? 0 : 2 * a, "mostly: 2n | exact for n >= 3");
	CHECK_LAW(MANY, a <= 2 ? 0 : 2 * a, "2n for n ≥ 3");
	CHECK_LAW(MANY, fmod(a, 2) ? a * a * a + a * a + 1 : up(a) + 7,
			  "⌈log₂ n⌉ + 7 for even n; n³ + n² + 1 for odd n");
	CHECK_LAW(MANY, up(a) == down(a) ? a * up(a) : a * a + random_below(9),
			  "n·log₂ n for n a power of two");
}

TEST(fit_gives_the_order_of_growth_only_where_it_shows)
{
	CHECK_LAW(MANY, 3 * a * a + random_below(50), "Θ(n²)");
	CHECK_LAW(MANY, round(9 * a * log2(a)) + random_below(9), "Θ(n·log₂ n)");
	CHECK_LAW("n: 2 3 4 5 6 7 8 9 10 11 12 13", round(50 * pow(1.618, a)), "2^Θ(n)");
	CHECK_LAW(MANY, round(10 * pow(a, 1.585)) + random_below(9), "-");
}
