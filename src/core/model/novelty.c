/*
 * How a size that a prediction is wanted for differs in kind from all the stored ones. Programs
 * branch on just such things, so no count of samples makes up for one that is missing.
 */
#include "core/model/domain.h"

#include <math.h>

/* Whether some value is a power of two above 2, where halving never meets an odd number. */
static bool
has_power_of_two(QdValues values)
{
	for (size_t i = 0; i < values.count; qd_tick(++i))
		if (values.items[i] > 2 && qd_is_power_of_two(values.items[i]))
			return true;
	return false;
}

/* How the value of one variable is new, or NULL. */
static const char *
novelty_of_value(const QdSamples *samples, const QdValueSet *common, int variable, double value)
{
	const char *name = samples->names[variable];
	QdValues stored = qd_values_of(samples, variable);

	if (!qd_is_of_kind(common, value))
		return qd_format("%s is always %s in the stored sizes", name, qd_describe_kind(common));
	if (value < stored.items[0])
		return qd_format("%s is never below %s in the stored sizes", name,
						 qd_format_number(stored.items[0]));
	if (stored.count > 1 && value > 2 && qd_is_power_of_two(value) && !has_power_of_two(stored))
		return qd_format("%s is never a power of two in the stored sizes", name);
	return NULL;
}

/* Whether these variables are all even at the point. */
static bool
are_even(const double *point, unsigned variables)
{
	for (int v = 0; variables >> v; v++)
		if ((variables >> v & 1) && fmod(point[v], 2) != 0)
			return false;
	return true;
}

/* Whether some sample agrees with the point on whether all these variables are even. */
static bool
has_like_parity(const QdSamples *samples, const double *point, unsigned variables)
{
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (are_even(samples->items[i].point, variables) == are_even(point, variables))
			return true;
	return false;
}

/* Whether a exceeds b in some sample. */
static bool
ever_exceeds(const QdSamples *samples, int a, int b)
{
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (samples->items[i].point[a] > samples->items[i].point[b])
			return true;
	return false;
}

const char *
qd_describe_novelty(const QdSamples *samples, const double *point)
{
	QdSizeDomain common = qd_common_kind(samples);
	unsigned varying = 0;

	for (int v = 0; v < samples->variable_count; v++)
	{
		if (isnan(point[v]))
			continue;

		const char *novelty = novelty_of_value(samples, &common.of[v], v, point[v]);

		if (novelty)
			return novelty;
		varying |= (unsigned) (qd_values_of(samples, v).count > 1) << v;
	}
	if (!has_like_parity(samples, point, varying))
		return "the stored sizes are never all even";
	for (int a = 0; varying >> a; a++)
		for (int b = 0; varying >> b; b++)
			if ((varying >> a & 1) && (varying >> b & 1) && point[a] > point[b] &&
				!ever_exceeds(samples, a, b) && !qd_move_together(samples, a, b))
				return qd_format("%s never exceeds %s in the stored sizes", samples->names[a],
								 samples->names[b]);
	return NULL;
}

bool
qd_is_beyond_samples(const QdSamples *samples, const double *point)
{
	for (size_t i = 0; i < samples->count; qd_tick(++i))
	{
		bool is_within = true;

		for (int v = 0; v < samples->variable_count; v++)
			is_within &= !(point[v] > samples->items[i].point[v]);
		if (is_within)
			return false;
	}
	return true;
}
