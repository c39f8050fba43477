/* Questions about a set of samples. */
#include "core/model/search.h"

#include <math.h>

#include "core/base/intern.h"
#include "core/base/sort.h"

/* Orders positions by the numbers at them. */
static int
compare_numbers(uint32_t a, uint32_t b, const void *context)
{
	const double *numbers = context;

	return QD_COMPARE(numbers[a], numbers[b]);
}

QdValues
qd_values_of(const QdSamples *samples, int variable)
{
	double *numbers = QD_NEW(double, samples->count);
	uint32_t *order = QD_NEW(uint32_t, samples->count);
	QdValues values = {0};

	for (size_t i = 0; i < samples->count; i++)
	{
		numbers[i] = samples->items[i].point[variable];
		order[i] = (uint32_t) i;
	}
	qd_sort(order, samples->count, compare_numbers, numbers);
	for (size_t i = 0; i < samples->count; i++)
		if (i == 0 || numbers[order[i]] != numbers[order[i - 1]])
			qd_push(&values, numbers[order[i]]);
	qd_free(numbers);
	qd_free(order);
	return values;
}

size_t
qd_count_points(const QdSamples *samples, unsigned variables)
{
	QdKeySet seen = {0};
	size_t count = 0;

	for (size_t i = 0; i < samples->count; i++)
	{
		double key[QD_MAX_VARIABLES] = {0};

		qd_tick(i);
		for (int v = 0; v < samples->variable_count; v++)
			if (variables >> v & 1)
				key[v] = samples->items[i].point[v];
		count += qd_first_visit(&seen, key, sizeof(key));
	}
	return count;
}

bool
qd_move_together(const QdSamples *samples, int a, int b)
{
	const double *first = samples->items[0].point;
	double a_step = 0;
	double b_step = 0;

	for (size_t i = 1; i < samples->count; i++)
	{
		double a_change = samples->items[i].point[a] - first[a];
		double b_change = samples->items[i].point[b] - first[b];

		if (a_change * b_step != b_change * a_step)
			return false;
		if (a_step == 0 && b_step == 0)
		{
			a_step = a_change;
			b_step = b_change;
		}
	}
	return a_step != 0 && b_step != 0;
}

QdSamples
qd_longest_line(const QdSamples *samples, int variable)
{
	QdSamples line = *samples;
	QdKeySet keys = {0};
	uint32_t *lines = QD_NEW(uint32_t, samples->count);
	size_t *lengths = QD_ZEROED(size_t, samples->count);
	uint32_t longest = 0;

	for (size_t i = 0; i < samples->count; qd_tick(++i))
	{
		QdSample key = samples->items[i];

		key.point[variable] = 0;
		lines[i] = qd_intern_key(&keys, key.point, sizeof(key.point));
		if (++lengths[lines[i]] > lengths[longest])
			longest = lines[i];
	}
	line.items = QD_NEW(QdSample, samples->count);
	line.count = 0;
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (lines[i] == longest)
			line.items[line.count++] = samples->items[i];
	qd_free(lines);
	qd_free(lengths);
	return line;
}

QdSamples
qd_subsample(const QdSamples *samples, size_t count)
{
	QdSamples few = *samples;

	if (samples->count <= count)
		return few;

	/* One from each stretch, but not at a fixed stride, which could be the period of a grid. */
	few.count = count;
	few.items = QD_NEW(QdSample, few.count);
	for (size_t i = 0; i < few.count; i++)
	{
		size_t start = i * samples->count / few.count;
		size_t length = (i + 1) * samples->count / few.count - start;

		few.items[i] = samples->items[start + qd_hash_mix(0, i) % length];
	}
	few.items[few.count - 1] = samples->items[samples->count - 1];
	return few;
}

bool
qd_gives_sample(const QdFormula *formula, const QdSample *sample)
{
	double slack = fabs(sample->value) < QD_EXACT_LIMIT ? 0 : 1e-13 * fabs(sample->value);

	return fabs(qd_formula_value(formula, sample->point) - sample->value) <= slack;
}

double
qd_max_relative_error(const QdFormula *formula, const QdSamples *samples)
{
	double worst = 0;
	double least = INFINITY;

	for (size_t i = 0; i < samples->count; i++)
		if (samples->items[i].value != 0)
			least = fmin(least, fabs(samples->items[i].value));
	for (size_t i = 0; i < samples->count; i++)
	{
		const QdSample *sample = &samples->items[i];
		double error = fabs(qd_formula_value(formula, sample->point) - sample->value) /
					   fmax(fabs(sample->value), isinf(least) ? 1 : least);

		qd_tick(i);
		worst = isnan(error) ? INFINITY : fmax(worst, error);
	}
	return worst;
}
