/*
 * The search for a law. Most measures are irregular at their smallest sizes, and a search that must
 * explain those finds exotic terms. So a case is sought among the larger samples alone, and its
 * domain is then widened for as long as the formula holds. For the height of Floyd–Warshall,
 *
 *     n         1  2  3  4   5  ...  9  10 ... 31 | 32 ... 62
 *     height    0  0  6  8  10  ... 18  20 ... 62 | 64 ... 124
 *
 * the search sees n = 9 to 31 and finds 2n. That also gives the samples that were held out, and all
 * down to n = 3, so the law is "2n for n ≥ 3".
 *
 * If no formula holds for all large sizes, smaller domains are tried in turn, until those that have
 * one cover the samples: each side of a constant of the program, odd and even sizes, each order of
 * two sizes, multiples of a constant, and powers of two.
 */
#include "core/model/law.h"

#include <math.h>

#include "core/model/search.h"

/* A case's search starts from the first of these sizes that leaves it enough samples. */
static const double starts[] = {9, 5, 3, 2, -INFINITY};

#define SMALL_SIZE 4
#define LAST_SMALL_SIZE 8
#define FEW_SAMPLES_START 3
#define ENOUGH_SAMPLES(variable_count) (4 + 8 * (size_t) (variable_count))

/* A variable keeps this many values where small ones are left out, and where large ones are. */
#define VALUES_ABOVE_START 4
#define VALUES_TO_FIT 8

/* An order of two sizes is sought from the first gap on, and widened as far as the second. */
#define FIRST_GAP 2
#define LAST_GAP (-3)

/* Bounds can cut any counterexamples off. Unless builds will test them, they keep this share. */
#define MIN_KEPT 0.7

#define MIN_LINE 6
#define LINE_EFFORT 0.002

/* A further case must cover this many samples that the others do not. */
#define MIN_NEW_SAMPLES 3

/* A domain to try. */
typedef struct Candidate
{
	QdSizeDomain domain;
	bool is_second_half; /* it is of no use unless the one before it has a formula */
} Candidate;

typedef QD_VECTOR(Candidate) Candidates;

/* The first sample in the case's domain that its formula does not give, or NULL. */
static const QdSample *
first_miss(const QdCase *one, const QdSamples *samples)
{
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (qd_in_domain(&one->domain, samples->items[i].point) &&
			!qd_gives_sample(&one->formula, &samples->items[i]))
			return &samples->items[i];
	return NULL;
}

const QdSample *
qd_counterexample(const QdLaw *law, const QdSamples *samples)
{
	const QdSample *miss = NULL;

	for (int i = 0; i < law->count && !miss; i++)
		miss = first_miss(&law->cases[i], samples);
	return miss;
}

const QdCase *
qd_case_at(const QdLaw *law, const double *point)
{
	for (int i = 0; i < law->count; i++)
		if (qd_in_domain(&law->cases[i].domain, point))
			return &law->cases[i];
	return NULL;
}

unsigned
qd_law_variables(const QdLaw *law)
{
	unsigned variables = 0;

	for (const QdCase *one = law->cases; one < law->cases + law->count; one++)
	{
		const QdSizeDomain *domain = &one->domain;

		variables |= qd_formula_variables(&one->formula) | domain->some_odd;
		if (domain->lesser != domain->greater)
			variables |= 1U << domain->lesser | 1U << domain->greater;
		for (int v = 0; v < QD_MAX_VARIABLES; v++)
			if (isfinite(domain->of[v].least) || isfinite(domain->of[v].most) ||
				(law->count > 1 && qd_describe_kind(&domain->of[v])))
				variables |= 1U << v;
	}
	return variables;
}

/* The domain from this size on, in each variable that has enough values there. */
static QdSizeDomain
starting_at(QdSizeDomain domain, const QdSamples *inside, double start)
{
	for (int v = 0; v < inside->variable_count; v++)
	{
		QdValues values = qd_values_of(inside, v);
		size_t first = 0;

		while (first + VALUES_ABOVE_START < values.count && values.items[first] < start)
			first++;
		if (first > 0)
			domain.of[v].least = fmax(domain.of[v].least, values.items[first]);
		qd_free(values.items);
	}
	return domain;
}

/* The samples that the search for a case may see, whose greatest values it notes in the case. */
static QdSamples
samples_to_fit(QdCase *one, const QdSamples *samples, bool holds_out)
{
	QdSamples inside = qd_samples_in(samples, &one->domain);
	QdSizeDomain seen = one->domain;

	for (int v = 0; v < samples->variable_count && inside.count > 0; v++)
	{
		QdValues values = qd_values_of(&inside, v);
		size_t kept = values.count - (holds_out && values.count > 1);

		while (holds_out && kept > VALUES_TO_FIT && 2 * values.items[kept - 1] > *qd_top(&values))
			kept--;
		seen.of[v].most = one->fitted[v] = values.items[kept - 1];
		qd_free(values.items);
	}
	qd_free(inside.items);
	return qd_samples_in(samples, &seen);
}

/* Moves one of the case's bounds, unless the formula then misses a sample. */
static bool
move_bound(QdCase *one, const QdSamples *samples, double *bound, double to)
{
	double from = *bound;

	*bound = to;
	if (first_miss(one, samples))
		*bound = from;
	return *bound != from;
}

/* The value of the set's kind next to the bound, on the side of this infinity; or the infinity. */
static double
next_value(const QdValues *values, const QdValueSet *set, double bound, double infinity)
{
	double next = infinity;

	for (size_t i = 0; i < values->count; qd_tick(++i))
	{
		double value = values->items[i];

		if (qd_is_of_kind(set, value) &&
			(infinity > 0 ? value > bound && value < next : value < bound && value > next))
			next = value;
	}
	return next;
}

/* Widens the case's domain within the outer one. The bounds take turns, to favour none. */
static void
widen(QdCase *one, const QdSamples *samples, const QdSizeDomain *outer)
{
	QdSizeDomain *domain = &one->domain;
	QdValues values[QD_MAX_VARIABLES];
	double last_gap = outer->lesser != outer->greater ? outer->gap : LAST_GAP;
	bool has_moved = true;

	for (int v = 0; v < samples->variable_count; v++)
		values[v] = qd_values_of(samples, v);
	while (has_moved)
	{
		has_moved = domain->lesser != domain->greater && domain->gap > last_gap &&
					move_bound(one, samples, &domain->gap, domain->gap - 1);
		for (int v = 0; v < samples->variable_count; v++)
		{
			QdValueSet *set = &domain->of[v];
			double lower = next_value(&values[v], set, set->least, -INFINITY);
			double higher = next_value(&values[v], set, set->most, INFINITY);

			has_moved |= move_bound(one, samples, &set->least, fmax(lower, outer->of[v].least));
			has_moved |= move_bound(one, samples, &set->most, fmin(higher, outer->of[v].most));
		}
	}
}

/* Choosing what to leave out is one more thing fitted, so each bound takes one more spare point. */
static bool
has_evidence(const QdCase *one, const QdSamples *samples, size_t least_count)
{
	QdSamples inside = qd_samples_in(samples, &one->domain);
	size_t needed = QD_MAX(one->formula.count, 1) + QD_SPARE_POINTS;

	for (int v = 0; v < samples->variable_count; v++)
		needed += isfinite(one->domain.of[v].least);

	bool has = inside.count >= QD_MAX(needed, least_count) &&
			   qd_missing_evidence(&one->formula, &inside) == 0;

	qd_free(inside.items);
	return has;
}

/*
 * Whether the domain is the reason that the formula holds. If it gives most of the other samples
 * too, something else is at work, and the few that it misses are outside by chance.
 */
static bool
is_needed(QdSizeDomain domain, const QdCase *one, const QdSamples *samples)
{
	QdSizeDomain large = starting_at(qd_whole_domain(), samples, SMALL_SIZE + 1);
	size_t outside = 0;
	size_t missed = 0;

	domain.gap = one->domain.gap;
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (qd_in_domain(&large, samples->items[i].point) &&
			!qd_in_domain(&domain, samples->items[i].point))
		{
			outside++;
			missed += !qd_gives_sample(&one->formula, &samples->items[i]);
		}
	return 2 * missed >= outside;
}

/* Looks for a formula that holds in the domain, but perhaps for its smallest sizes. */
static bool
find_case(const QdSamples *samples, const QdLawSearch *search, const QdSizeDomain *domain,
		  QdCase *one)
{
	QdSamples inside = qd_samples_in(samples, domain);
	size_t enough = ENOUGH_SAMPLES(samples->variable_count);
	size_t searched = QD_SPARE_POINTS - 1;
	size_t least_count = search->is_for_challenge ? 0 : (size_t) (MIN_KEPT * (double) inside.count);
	bool found = false;

	for (size_t i = 0; i < QD_LENGTH(starts) && !found; i++)
	{
		*one = (QdCase){.domain = starting_at(*domain, &inside, starts[i])};

		QdSamples fitted = samples_to_fit(one, samples, search->is_for_challenge);

		if (fitted.count > searched &&
			(2 * fitted.count >= enough || starts[i] <= FEW_SAMPLES_START))
		{
			searched = fitted.count;
			if (qd_search_exact(&fitted, search->effort, &one->formula) &&
				!first_miss(one, samples))
			{
				widen(one, samples, &search->domain);
				found = has_evidence(one, samples, least_count) && is_needed(*domain, one, samples);
			}
		}
		qd_free(fitted.items);

		/* What fails on the larger samples would fail on more. */
		if (searched >= enough)
			break;
	}
	qd_free(inside.items);
	return found;
}

/*
 * Whether the samples along each variable have a formula, where they are enough to tell. A formula
 * in all the variables would give those, and takes many times as long to rule out.
 */
static bool
has_regular_lines(const QdSamples *samples, const QdSizeDomain *domain)
{
	QdSamples inside = qd_samples_in(samples, domain);
	bool is_regular = true;
	QdFormula formula;

	for (int v = 0; v < samples->variable_count && is_regular; v++)
	{
		QdSamples line = qd_longest_line(&inside, v);
		QdSizeDomain large = starting_at(*domain, &line, SMALL_SIZE + 1);
		QdSamples tested = qd_samples_in(&line, &large);

		is_regular = tested.count < MIN_LINE || qd_search_exact(&tested, LINE_EFFORT, &formula);
		qd_free(line.items);
		qd_free(tested.items);
	}
	qd_free(inside.items);
	return is_regular;
}

/* Adds a copy of the domain, and returns it for the caller to narrow. */
static QdSizeDomain *
add_candidate(Candidates *candidates, const QdSizeDomain *whole, bool is_second_half)
{
	qd_push(candidates, (Candidate){.domain = *whole, .is_second_half = is_second_half});
	return &qd_top(candidates)->domain;
}

/* Each side of each of the program's constants. */
static void
add_sides(Candidates *candidates, const QdSamples *samples, const QdSizeDomain *whole, int variable)
{
	for (int i = 0; i < samples->constant_count; i++)
		if (samples->constants[i] > LAST_SMALL_SIZE)
		{
			add_candidate(candidates, whole, false)->of[variable].most = samples->constants[i] - 1;
			add_candidate(candidates, whole, false)->of[variable].least = samples->constants[i] + 1;
		}
}

/* The largest sizes alone, for a maximum of two terms that changes sides late. */
static void
add_large_sizes(Candidates *candidates, const QdSamples *samples, const QdSizeDomain *whole,
				int variable)
{
	QdValues values = qd_values_of(samples, variable);

	if (values.count > 2 * ENOUGH_SAMPLES(1))
		add_candidate(candidates, whole, false)->of[variable].least =
			values.items[values.count - ENOUGH_SAMPLES(1)];
	qd_free(values.items);
}

/* Makes these variables of the set's kind. */
static void
set_kind(QdSizeDomain *domain, unsigned variables, QdValueSet kind)
{
	for (int v = 0; variables >> v; v++)
		if (variables >> v & 1)
		{
			kind.least = domain->of[v].least;
			kind.most = domain->of[v].most;
			domain->of[v] = kind;
		}
}

/* Both orders of every two of these variables. */
static void
add_orders(Candidates *candidates, const QdSizeDomain *whole, unsigned variables)
{
	for (int b = 0; variables >> b; b++)
		for (int a = 0; a < b && (variables >> b & 1); a++)
			for (int half = 0; half < 2 && (variables >> a & 1); half++)
			{
				QdSizeDomain *domain = add_candidate(candidates, whole, half);

				domain->lesser = half ? b : a;
				domain->greater = half ? a : b;
				domain->gap = FIRST_GAP;
			}
}

/* The domains to try, from the widest and most likely on. */
static Candidates
list_candidates(const QdSamples *samples, const QdSizeDomain *whole)
{
	Candidates candidates = {0};
	unsigned varying = 0;
	unsigned of_any_kind = 0;

	add_candidate(&candidates, whole, false);
	for (int v = 0; v < samples->variable_count; v++)
		if (qd_count_points(samples, 1U << v) > 1)
		{
			varying |= 1U << v;
			of_any_kind |= (unsigned) !qd_describe_kind(&whole->of[v]) << v;
			add_sides(&candidates, samples, whole, v);
		}

	bool are_several = __builtin_popcount(varying) > 1;

	if (__builtin_popcount(of_any_kind) > 1)
		add_candidate(&candidates, whole, false)->some_odd = of_any_kind;
	for (int v = 0; v < samples->variable_count; v++)
		for (int half = 0; half < 2 && (of_any_kind >> v & 1); half++)
			set_kind(add_candidate(&candidates, whole, half && are_several), 1U << v,
					 (QdValueSet){.modulus = 2, .remainder = half});
	if (whole->lesser == whole->greater)
		add_orders(&candidates, whole, varying);
	for (int i = 0; i < samples->constant_count && of_any_kind; i++)
		set_kind(add_candidate(&candidates, whole, false), of_any_kind,
				 (QdValueSet){.modulus = samples->constants[i]});
	if (of_any_kind)
		set_kind(add_candidate(&candidates, whole, false), of_any_kind,
				 (QdValueSet){.modulus = 1, .is_power_of_two = true});
	if (varying && !are_several)
		add_large_sizes(&candidates, samples, whole, __builtin_ctz(varying));
	return candidates;
}

/* How many samples of the domain no case covers, apart from those of the smallest sizes. */
static size_t
count_uncovered(const QdLaw *law, const QdSamples *samples, const QdSizeDomain *domain)
{
	QdSizeDomain large =
		starting_at(*domain, samples, law->count > 0 ? FEW_SAMPLES_START : -INFINITY);
	size_t count = 0;

	for (int v = 0; v < samples->variable_count; v++)
	{
		for (int i = 0; i < law->count; i++)
			if (law->cases[i].domain.of[v].least <= starts[0] + 2)
				large.of[v].least = fmax(large.of[v].least, law->cases[i].domain.of[v].least);
	}
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		count += qd_in_domain(&large, samples->items[i].point) &&
				 !qd_case_at(law, samples->items[i].point);
	return count;
}

bool
qd_is_complete(const QdLaw *law, const QdSamples *samples)
{
	QdSizeDomain whole = qd_whole_domain();

	return law->count > 0 && count_uncovered(law, samples, &whole) == 0;
}

/* Drops each case that the later ones have made needless. */
static void
drop_covered_cases(QdLaw *law, const QdSamples *samples)
{
	for (int i = law->count - 2; i >= 0; i--)
	{
		QdLaw others = *law;

		others.count--;
		memmove(&others.cases[i], &others.cases[i + 1], (others.count - i) * sizeof(QdCase));
		if (count_uncovered(&others, samples, &law->cases[i].domain) == 0)
			*law = others;
	}
}

/* Of a power of two, ⌈log₂ n⌉ is log₂ n. */
static void
drop_needless_rounding(QdCase *one)
{
	for (int i = 0; i < 2 * one->formula.count; i++)
	{
		QdFactor *factor = &one->formula.products[i / 2].factors[i % 2];
		bool is_whole = factor->kind == QD_CEIL_LOG && factor->number == 0;

		for (int v = 0; v < QD_MAX_VARIABLES; v++)
			is_whole &= !(factor->variables >> v & 1) || one->domain.of[v].is_power_of_two;
		if (is_whole)
			factor->kind = QD_SMOOTH_LOG;
	}
}

QdLaw
qd_find_law(const QdSamples *samples, const QdLawSearch *search)
{
	Candidates candidates = list_candidates(samples, &search->domain);
	QdLaw law = {0};
	bool found = false;

	for (size_t i = 0; i < candidates.count && law.count < QD_MAX_CASES; i++)
	{
		const QdSizeDomain *domain = &candidates.items[i].domain;

		found = (found || !candidates.items[i].is_second_half) &&
				count_uncovered(&law, samples, domain) >= MIN_NEW_SAMPLES &&
				(i == 0 || samples->variable_count == 1 || has_regular_lines(samples, domain)) &&
				find_case(samples, search, domain, &law.cases[law.count]);
		if (found)
		{
			drop_needless_rounding(&law.cases[law.count++]);
			drop_covered_cases(&law, samples);
		}
	}
	qd_free(candidates.items);
	return law;
}

const char *
qd_format_law(const QdLaw *law, const char *const *names, QdNotation notation)
{
	bool is_table = notation == QD_LATEX && law->count > 1;
	const char *between = is_table ? " \\\\ " : "; ";
	const char *before_domain = is_table               ? " & "
								: notation == QD_LATEX ? " \\text{ for } "
													   : " for ";
	QdBuffer text = {0};

	for (int i = 0; i < law->count; i++)
	{
		const char *domain = qd_format_domain(&law->cases[i].domain, names, notation);

		qd_append_format(&text, "%s%s%s%s", i > 0 ? between : "",
						 qd_format_formula(&law->cases[i].formula, names, notation),
						 *domain ? before_domain : "", domain);
	}
	return is_table ? qd_format("\\begin{cases} %s \\end{cases}", qd_string(&text))
					: qd_string(&text);
}
