/*
 * What a build will cost is known only from others, so large sizes are reached by ladders. On a
 * ladder some variables grow while the others stay small, and the last rungs tell what the next
 * will cost. For the work 2n³ and an allowance of 300,000:
 *
 *     n       1  2 ...    23     26     31     32      33
 *     cost    2 16 ... 24334  35152  59582  65536  (71874 is more than is left)
 *
 * A survey's rungs are fixed: every small size, both sides of each power of two and of each of the
 * program's constants, and irregular sizes between. Scattered points then tell the variables apart.
 *
 * A challenge looks where formulas that agree on a survey still differ. Roundings differ next to
 * their steps, so it takes sizes near powers of two and near three times those. A maximum of two
 * terms changes sides far out, or where sizes are lopsided, so each set of variables leaps as far
 * as it can. And a domain may be too wide, so the others stay at its edge meanwhile.
 */
#include "core/study/explore.h"

#include <math.h>

/* Linear programs could go much further, and would show nothing new. */
#define FARTHEST_SIZE 20000

/* Each round that may be the last has a line, so rounds cost more than their operations show. */
#define MOST_ROUNDS 140

#define ALL_SMALL_SIZES 13
#define CORNER_SIZE 3
#define MAX_CORNER_POINTS 40
#define SCATTERED_PER_VARIABLE 16
#define SCATTER_SPREAD 12

/* With more variables than this, they grow one at a time and all together, but not in each set. */
#define MAX_VARIABLES_IN_SETS 3

/* A build may cost this many times what was left, rather than be lost just short of its end. */
#define OVERDRAFT 1.5

/* A ladder's degree comes from two rungs that are at least this far apart. */
#define DEGREE_SPAN 1.15

/* The share of a challenge's ladder that goes to its last leap. */
#define LEAP_SHARE 0.65

typedef struct Explorer
{
	QdFamily *family;
	QdSizeDomain domain;
	int variable_count;
	uint64_t random;
	double floor; /* of the family's budget: what is below belongs to later work */
} Explorer;

typedef struct Rung
{
	double size;
	double cost;
} Rung;

typedef struct Ladder
{
	unsigned growing;
	bool is_ragged; /* the others move about the domain's edge, and do not rest at home */
	double floor;
	QD_VECTOR(Rung) rungs;
} Ladder;

/* A whole number from 0 to below the bound. */
static double
random_below(Explorer *explorer, double bound)
{
	explorer->random = qd_hash_mix(explorer->random, 0x9E37);
	return floor((double) (explorer->random >> 11) * 0x1p-53 * bound);
}

/* The least value that the domain lets a variable have. */
static double
edge_of(const Explorer *explorer, int variable)
{
	return qd_next_of_kind(&explorer->domain.of[variable], 1);
}

/* Raises a point's values until it is in the domain, and tells whether that succeeded. */
static bool
move_into_domain(Explorer *explorer, double *point)
{
	const QdSizeDomain *domain = &explorer->domain;

	for (int v = 0; v < explorer->variable_count; v++)
		point[v] = qd_next_of_kind(&domain->of[v], point[v]);
	if (domain->lesser != domain->greater)
		point[domain->greater] =
			qd_next_of_kind(&domain->of[domain->greater],
							fmax(point[domain->greater], point[domain->lesser] + domain->gap));
	while (domain->some_odd && !qd_in_domain(domain, point))
	{
		int v = (int) random_below(explorer, explorer->variable_count);

		if (domain->some_odd >> v & 1)
		{
			point[v]++;
			break;
		}
	}
	return qd_in_domain(domain, point);
}

/* The dearest rung up to this size. Sizes of some kinds may be cheap, and those would mislead. */
static Rung
dearest_rung(const Ladder *ladder, double most)
{
	Rung dearest = {0};

	for (size_t i = 0; i < ladder->rungs.count; i++)
		if (ladder->rungs.items[i].size <= most && ladder->rungs.items[i].cost > dearest.cost)
			dearest = ladder->rungs.items[i];
	return dearest;
}

/* The power of the size by which the cost last grew, up to this size. */
static double
degree_of(const Ladder *ladder, double most)
{
	Rung top = dearest_rung(ladder, most);
	Rung below = dearest_rung(ladder, top.size / DEGREE_SPAN);

	return below.cost > 0 ? fmax(1, log(top.cost / below.cost) / log(top.size / below.size)) : 1;
}

/* Builds the ladder's point of this size. Returns false if the ladder can go no further. */
static bool
step_to(Explorer *explorer, Ladder *ladder, double size)
{
	QdFamily *family = explorer->family;
	double left = family->budget_left - ladder->floor;
	double point[QD_MAX_VARIABLES] = {0};
	double reached = 0;

	for (int v = 0; v < explorer->variable_count; v++)
		if (ladder->growing >> v & 1)
			point[v] =
				size - (ladder->is_ragged && reached++ ? random_below(explorer, size / 3) : 0);
		else
			point[v] = ladder->is_ragged
						   ? edge_of(explorer, v) + floor(random_below(explorer, 6) / 2)
						   : family->home_point[v];
	if (!move_into_domain(explorer, point))
		return true;
	size = point[__builtin_ctz(ladder->growing)];

	Rung top = dearest_rung(ladder, size);
	double expected = top.cost > 0 ? top.cost * pow(size / top.size, degree_of(ladder, size)) : 0;

	if (!qd_has_trial(family, point) && expected >= left)
		return false;

	QdTrial trial = qd_trial_at(family, point, OVERDRAFT * left);

	if (trial.outcome == QD_BUILT)
		qd_push(&ladder->rungs, (Rung){.size = size, .cost = trial.cost});
	return trial.outcome != QD_TOO_LARGE;
}

/* The floor of the budget for the next of so many tasks, which share what the explorer has left. */
static double
floor_for_one_of(const Explorer *explorer, double tasks)
{
	double left = explorer->family->budget_left;

	return left - fmax(left - explorer->floor, 0) / tasks;
}

/* The least size above this one that is next to a constant of the program, or twice one. */
static double
next_size_at_constant(const QdFamily *family, double size)
{
	double next = INFINITY;

	for (size_t i = 0; i < family->thresholds.count; qd_tick(++i))
	{
		double c = (double) family->thresholds.items[i].value;
		double sizes[] = {c - 1, c, c + 1, c + 3, 2 * c, 2 * c + 1};

		for (size_t k = 0; k < QD_LENGTH(sizes); k++)
			if (sizes[k] > size)
				next = fmin(next, sizes[k]);
	}
	return next;
}

/* A survey's next rung. Several ladders must share the allowance, so they take fewer. */
static double
next_survey_size(double size, bool is_sparse)
{
	double power = exp2(floor(log2(size)));
	double dense[] = {power + 1,           floor(1.25 * power), floor(1.46 * power),
					  floor(1.68 * power), 2 * power - 1,       2 * power};
	double sparse[] = {power + 1, floor(1.46 * power) + 1, 2 * power};
	bool takes_few = is_sparse || size > 256;
	const double *sizes = takes_few ? sparse : dense;

	if (size < (is_sparse ? 5 : ALL_SMALL_SIZES))
		return size + 1;
	for (size_t i = 0; i < (takes_few ? QD_LENGTH(sparse) : QD_LENGTH(dense)); i++)
		if (sizes[i] > size)
			return sizes[i];
	return 2 * power;
}

/* The greatest size that is worth building: the usual one, or one well past all the constants. */
static double
farthest_size(const QdFamily *family, unsigned growing, double usual)
{
	if (growing & family->counts_rounds)
		usual = fmin(usual, MOST_ROUNDS);
	return family->thresholds.count > 0
			   ? fmax(usual, 4 * (double) qd_top(&family->thresholds)->value + 1)
			   : usual;
}

/* Climbs one ladder of a survey, as the next of so many tasks. */
static void
climb(Explorer *explorer, const QdSurveyPlan *survey, unsigned growing, double tasks)
{
	Ladder ladder = {.growing = growing, .floor = floor_for_one_of(explorer, tasks)};
	double most = farthest_size(explorer->family, growing, survey->most);
	double size = survey->least;

	while (qd_next_of_kind(&explorer->domain.of[__builtin_ctz(growing)], size) <= most &&
		   step_to(explorer, &ladder, size))
		size = fmin(next_survey_size(size, explorer->variable_count > 1),
					next_size_at_constant(explorer->family, size));
	qd_free(ladder.rungs.items);
}

/* Builds points at random, from this far above the domain's edge. It narrows if they are dear. */
static void
scatter(Explorer *explorer, double offset, double spread, int count, double tasks)
{
	QdFamily *family = explorer->family;
	double floor = floor_for_one_of(explorer, tasks);
	double reach[QD_MAX_VARIABLES] = {0};

	/* Only a ladder may go beyond what has been built, since only it can tell what that costs. */
	for (size_t i = 0; i < family->trials.count; qd_tick(++i))
		for (int v = 0; family->trials.items[i].outcome == QD_BUILT && v < QD_MAX_VARIABLES; v++)
			reach[v] = fmax(reach[v], family->trials.items[i].point[v]);
	for (; count > 0 && family->budget_left > floor; count--)
	{
		double point[QD_MAX_VARIABLES] = {0};
		double before = family->budget_left;

		for (int v = 0; v < explorer->variable_count; v++)
		{
			double least = edge_of(explorer, v) + offset;

			point[v] = least + random_below(explorer, fmin(spread, fmax(reach[v] - least + 1, 1)));
		}
		if (move_into_domain(explorer, point))
			qd_trial_at(family, point, (before - floor) / fmin(count, 4));
		if (before - family->budget_left > 3 * (before - floor) / count)
			spread = fmax(spread - 1, CORNER_SIZE);
	}
}

/* Builds the points nearest to the domain's corner: all of them, or some if they are many. */
static void
fill_corner(Explorer *explorer, double tasks)
{
	int count = (int) pow(CORNER_SIZE, explorer->variable_count);
	double floor = floor_for_one_of(explorer, tasks);

	if (count > MAX_CORNER_POINTS)
	{
		scatter(explorer, 0, CORNER_SIZE, MAX_CORNER_POINTS, tasks);
		return;
	}
	for (int i = 0; i < count && explorer->family->budget_left > floor; i++)
	{
		double point[QD_MAX_VARIABLES] = {0};

		for (int v = 0, digits = i; v < explorer->variable_count; v++, digits /= CORNER_SIZE)
			point[v] = edge_of(explorer, v) + digits % CORNER_SIZE;
		if (move_into_domain(explorer, point))
			qd_trial_at(explorer->family, point, explorer->family->budget_left - floor);
	}
}

static Explorer
new_explorer(QdFamily *family, const QdSizeDomain *domain, int round, double allowance)
{
	return (Explorer){.family = family,
					  .domain = *domain,
					  .variable_count = family->variables.variable_count,
					  .random = qd_hash_mix(1, (uint64_t) round),
					  .floor = family->budget_left - allowance};
}

/* Keeps to the sizes that the program has accepted so far, from the survey's least on. */
static void
keep_to_accepted_sizes(Explorer *explorer, const QdSurveyPlan *survey)
{
	explorer->domain = qd_accepted_sizes(explorer->family);
	for (int v = 0; v < explorer->variable_count; v++)
		explorer->domain.of[v].least = fmax(explorer->domain.of[v].least, survey->least);
}

/* If the program refuses all sizes above some, finds the last that it takes, by bisection. */
static void
find_ceiling(Explorer *explorer, const QdSurveyPlan *survey)
{
	QdFamily *family = explorer->family;
	double taken = explorer->domain.of[0].most;
	double refused = 2 * taken;

	while (isfinite(taken) && refused - taken > 1)
	{
		double point[QD_MAX_VARIABLES] = {floor((taken + refused) / 2)};
		bool is_taken =
			qd_trial_at(family, point, family->budget_left - explorer->floor).outcome == QD_BUILT;

		*(is_taken ? &taken : &refused) = point[0];
	}
	keep_to_accepted_sizes(explorer, survey);
}

void
qd_survey_sizes(QdFamily *family, const QdSurveyPlan *survey)
{
	QdSizeDomain whole = qd_whole_domain();
	Explorer explorer = new_explorer(family, &whole, 0, survey->allowance);
	int count = explorer.variable_count;
	unsigned all = (1U << count) - 1;

	for (int v = 0; v < count; v++)
		climb(&explorer, survey, 1U << v, count == 1 ? 1.1 : 2.0 * count + 1 - v);
	keep_to_accepted_sizes(&explorer, survey);
	if (count == 1)
		find_ceiling(&explorer, survey);

	/* With one variable, this adds only the sizes of the kind that the program accepts. */
	climb(&explorer, survey, all, count == 1 ? 1.2 : 3);
	if (count > 1 && survey->least == 1)
		fill_corner(&explorer, count + 1);
	if (count > 1)
		scatter(&explorer, 3 - survey->least, SCATTER_SPREAD, SCATTERED_PER_VARIABLE * count, 1.1);
	for (int v = 0; v < count; v++)
		explorer.domain.of[v].is_power_of_two = explorer.domain.of[v].modulus == 1;
	climb(&explorer, survey, all, 1);
}

/* A size some way above this one, of one of the kinds at which formulas part. */
static double
next_challenge_size(Explorer *explorer, double size)
{
	double least = size + 1 + random_below(explorer, size / 2);
	double step = exp2(ceil(log2(least)));

	if (0.75 * step >= least)
		step *= 0.75;
	if (random_below(explorer, 3) == 0)
		return least;
	return fmax(size + 1, step - 2 + random_below(explorer, 5));
}

/* Climbs quickly, and then leaps as far as the rest of its share allows. */
static void
climb_and_leap(Explorer *explorer, unsigned growing, double tasks)
{
	QdFamily *family = explorer->family;
	int leader = __builtin_ctz(growing);
	double floor_of_leap = floor_for_one_of(explorer, tasks);
	double most =
		fmin(farthest_size(family, growing, FARTHEST_SIZE), explorer->domain.of[leader].most);
	Ladder ladder = {.growing = growing,
					 .is_ragged = true,
					 .floor = floor_for_one_of(explorer, tasks / (1 - LEAP_SHARE))};
	double size = edge_of(explorer, leader);

	/* With one variable, every trial so far is a rung. */
	for (size_t i = 0; explorer->variable_count == 1 && i < family->trials.count; qd_tick(++i))
	{
		const QdTrial *trial = &family->trials.items[i];

		if (trial->outcome == QD_BUILT && qd_in_domain(&explorer->domain, trial->point))
			qd_push(&ladder.rungs, (Rung){.size = trial->point[0], .cost = trial->cost});
	}
	while (size <= most && step_to(explorer, &ladder, size))
		size = next_challenge_size(explorer, size);

	Rung top = dearest_rung(&ladder, INFINITY);

	ladder.floor = floor_of_leap;
	if (top.cost > 0 && family->budget_left > ladder.floor)
	{
		double far = top.size * pow((family->budget_left - ladder.floor) / top.cost,
									1 / degree_of(&ladder, INFINITY));

		/* The size is rounded up to the domain's kind, and may then be too dear. */
		size = floor(fmin(far, most));
		while (size > top.size && !step_to(explorer, &ladder, size))
			size = floor(0.9 * size);
	}
	qd_free(ladder.rungs.items);
}

void
qd_challenge(QdFamily *family, const QdSizeDomain *domain, int round, double allowance)
{
	Explorer explorer = new_explorer(family, domain, round, allowance);
	int count = explorer.variable_count;
	unsigned all = (1U << count) - 1;
	double tasks = count <= MAX_VARIABLES_IN_SETS ? (int) all : count + 1;

	fill_corner(&explorer, 4);
	scatter(&explorer, 0, count == 1 ? 3 * SCATTER_SPREAD : SCATTER_SPREAD, 12 * count, 6);
	for (unsigned growing = 1; growing <= all; growing++)
		if (count <= MAX_VARIABLES_IN_SETS || growing == all || __builtin_popcount(growing) == 1)
			climb_and_leap(&explorer, growing, tasks--);
}
