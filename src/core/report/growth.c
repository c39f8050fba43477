/*
 * A measure against one parameter. Where others vary too, the curve runs through the slice of
 * their values that has the most points, and the points outside it are drawn faint.
 */
#include "core/report/plots.h"

#include "core/base/intern.h"
#include "core/base/sort.h"
#include "core/base/source.h"

#define CURVE_POINTS 400
#define NO_VARIABLE (-1)

typedef struct Track
{
	const QdGrowth *growth;
	int x;
	uint32_t *order;  /* of the samples, by x */
	uint32_t *slices; /* for each sample */
} Track;

/* Slices are named as in "m = 8", so that the same one is taken for every algorithm. */
typedef struct Slices
{
	QdStringSet names;
	QD_VECTOR(size_t) sizes;
} Slices;

static int
find_variable(const QdSamples *samples, const char *name)
{
	for (int v = 0; name && v < samples->variable_count; v++)
		if (strcmp(samples->names[v], name) == 0)
			return v;
	return NO_VARIABLE;
}

/* The parameter with the most values. Among equals, one that the formulas depend on; else n. */
static const char *
most_varied(const QdGrowth *growths, size_t count)
{
	const char *best = NULL;
	size_t best_score = 0;

	for (size_t i = 0; i < count; i++)
		for (int v = 0; v < growths[i].samples.variable_count; v++)
		{
			const char *name = growths[i].samples.names[v];
			size_t score = strcmp(name, "n") == 0;

			for (const QdGrowth *other = growths; other < growths + count; other++)
			{
				int same = find_variable(&other->samples, name);

				if (same == NO_VARIABLE)
					continue;

				QdValues values = qd_values_of(&other->samples, same);

				score += 2 * values.count
						 << (qd_formula_variables(&other->fit.formula) >> same & 1) * 3;
				qd_free(values.items);
			}
			if (score > best_score)
			{
				best = name;
				best_score = score;
			}
		}
	return best;
}

static int
compare_by_x(uint32_t a, uint32_t b, const void *context)
{
	const Track *track = context;
	const QdSample *items = track->growth->samples.items;

	return QD_COMPARE(items[a].point[track->x], items[b].point[track->x]);
}

static const QdSample *
sample_at(const Track *track, size_t place)
{
	return &track->growth->samples.items[track->order[place]];
}

/* Whether x decides the variable, which never falls as x rises: m = n + 1, or a constant. */
static bool
follows_x(const Track *track, int variable)
{
	for (size_t i = 1; i < track->growth->samples.count; i++)
	{
		const double *before = sample_at(track, i - 1)->point;
		const double *after = sample_at(track, i)->point;

		if (after[track->x] == before[track->x] ? after[variable] != before[variable]
												: after[variable] < before[variable])
			return false;
	}
	return true;
}

static const char *
describe_point(const QdSamples *samples, const double *point, unsigned variables)
{
	QdBuffer text = {0};

	for (int v = 0; v < samples->variable_count; v++)
		if (variables >> v & 1)
			qd_append_format(&text, "%s%s = %s", text.count > 0 ? ", " : "", samples->names[v],
							 qd_format_number(point[v]));
	return qd_string(&text);
}

static void
cut_into_slices(Track *track, Slices *slices)
{
	const QdSamples *samples = &track->growth->samples;
	unsigned free_variables = 0;

	track->order = QD_NEW(uint32_t, samples->count);
	track->slices = QD_NEW(uint32_t, samples->count);
	for (uint32_t i = 0; i < samples->count; i++)
		track->order[i] = i;
	qd_sort(track->order, samples->count, compare_by_x, track);
	for (int v = 0; v < samples->variable_count; v++)
		free_variables |= (unsigned) !follows_x(track, v) << v;
	if (track->growth->fit.kind == QD_EXACT)
		free_variables &= qd_formula_variables(&track->growth->fit.formula);
	for (int v = 0; v < samples->variable_count; v++)
		free_variables |= (unsigned) (v != track->x && qd_values_of(samples, v).count == 1) << v;

	for (size_t i = 0; i < samples->count; i++)
	{
		const char *name = describe_point(samples, sample_at(track, i)->point, free_variables);

		qd_poll();
		track->slices[i] = qd_intern_string(&slices->names, name, strlen(name));
		if (track->slices[i] == slices->sizes.count)
			qd_push(&slices->sizes, 0);
		slices->sizes.items[track->slices[i]]++;
	}
}

/* At whole sizes, with the other parameters in step between the two samples. */
static void
add_curve(QdSeries *series, const Track *track, const double *from, const double *to, int steps)
{
	double previous = NAN;

	for (int step = 0; step <= steps; step++)
	{
		double start = from[track->x];
		double x = round(start + (to[track->x] - start) * step / steps);
		double share = to[track->x] > start ? (x - start) / (to[track->x] - start) : 0;
		double point[QD_MAX_VARIABLES];

		if (x == previous)
			continue;
		for (int v = 0; v < QD_MAX_VARIABLES; v++)
			point[v] = round(from[v] + (to[v] - from[v]) * share);
		qd_push(&series->line,
				(QdPoint){.x = x, .y = qd_formula_value(&track->growth->fit.formula, point)});
		previous = x;
	}
}

static const char *
caption_of(const QdGrowth *growth, const char *slice, bool has_others)
{
	static const char *const prefixes[QD_EXACT + 1] = {[QD_APPROXIMATE] = "≈ ",
													   [QD_UNCONFIRMED] = "perhaps ",
													   [QD_EXACT_ABOVE] = "mostly ",
													   [QD_EXACT] = ""};

	if (growth->fit.kind == QD_TOO_FEW_POINTS)
		return "too few points for a formula";
	return qd_format("%s%s%s%s", prefixes[growth->fit.kind],
					 qd_format_formula(&growth->fit.formula, growth->samples.names, QD_TYPESET),
					 *slice ? qd_format("; at %s", slice) : "", has_others ? ", others faint" : "");
}

static void
add_track(QdSeries *series, const Track *track, const Slices *slices)
{
	const QdSamples *samples = &track->growth->samples;
	uint32_t slice = track->slices[0];
	const QdSample *previous = NULL;
	int in_slice = 0;

	for (size_t i = 0; i < samples->count; i++)
	{
		size_t size = slices->sizes.items[track->slices[i]];

		if (size > slices->sizes.items[slice] ||
			(size == slices->sizes.items[slice] && track->slices[i] > slice))
			slice = track->slices[i];
	}
	for (size_t i = 0; i < samples->count; i++)
		in_slice += track->slices[i] == slice;

	for (size_t i = 0; i < samples->count; i++)
	{
		const QdSample *sample = sample_at(track, i);
		const char *tip = qd_format("%s: %s", describe_point(samples, sample->point, ~0U),
									qd_format_number(sample->value));

		qd_poll();
		if (track->slices[i] == slice && previous &&
			previous->point[track->x] == sample->point[track->x] &&
			previous->value == sample->value)
			continue;
		qd_push(&series->marks,
				(QdPoint){sample->point[track->x], sample->value, tip, track->slices[i] != slice});
		if (track->slices[i] != slice)
			continue;
		if (previous && track->growth->fit.kind != QD_TOO_FEW_POINTS)
			add_curve(series, track, previous->point, sample->point, CURVE_POINTS / in_slice + 1);
		previous = sample;
	}
	series->caption = caption_of(track->growth, slices->names.strings.items[slice],
								 (size_t) in_slice < samples->count);
}

static void
add_without_parameters(QdSeries *series, const QdSamples *samples)
{
	series->caption = samples->count > 0 ? qd_format_number(samples->items[0].value)
										 : "no determinants are stored";
	if (samples->count > 0)
		qd_push(&series->line, (QdPoint){.x = NAN, .y = samples->items[0].value});
}

static void
require_parameter(const QdGrowth *growths, size_t count, const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (find_variable(&growths[i].samples, name) != NO_VARIABLE)
			return;
	qd_fail(
		QD_BAD_ARGUMENT,
		qd_format("there is no parameter \"%s\" to plot against", qd_excerpt(name, strlen(name))),
		.hint = "The view qdet.resource_parameters lists the parameters.");
}

QdChart
qd_growth_chart(const QdGrowth *growths, size_t count, const char *metric, const char *x)
{
	Track *tracks = QD_ZEROED(Track, count);
	QdStringSet x_names = {0};
	QdBuffer x_label = {0};
	QdChart chart = {.y_label = metric};
	Slices slices = {0};

	if (x)
		require_parameter(growths, count, x);
	else
		x = most_varied(growths, count);

	for (size_t i = 0; i < count; i++)
	{
		const QdSamples *samples = &growths[i].samples;

		tracks[i] = (Track){.growth = &growths[i], .x = find_variable(samples, x)};
		if (tracks[i].x == NO_VARIABLE)
			tracks[i].x = find_variable(samples, most_varied(&growths[i], 1));
		if (tracks[i].x == NO_VARIABLE || samples->count == 0)
			continue;

		const char *name = samples->names[tracks[i].x];
		size_t known = x_names.strings.count;

		if (qd_intern_string(&x_names, name, strlen(name)) == known)
			qd_append_format(&x_label, "%s%s", known > 0 ? " or " : "", name);
		cut_into_slices(&tracks[i], &slices);
	}
	for (size_t i = 0; i < count; i++)
		if (tracks[i].order)
			add_track(qd_series(&chart, growths[i].name), &tracks[i], &slices);
		else
			add_without_parameters(qd_series(&chart, growths[i].name), &growths[i].samples);

	chart.x_label = x_label.count > 0 ? qd_string(&x_label) : "size";
	chart.title = qd_format("%s against %s", metric, chart.x_label);
	return chart;
}
