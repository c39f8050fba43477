/*
 * A measure against one parameter, x. Where others vary too, the samples fall into slices in which
 * those are fixed. The fitted curve runs through the slice with the most samples, and the rest are
 * drawn faint. With x = n:
 *
 *     (n, m) = (2, 8) (4, 8) (8, 8) (4, 2)    the curve is for "m = 8", and (4, 2) is faint
 *     (n, m) = (2, 3) (4, 5) (8, 9)           m is a function of n, so all are in one slice
 */
#include "core/report/plots.h"

#include "core/base/intern.h"
#include "core/base/sort.h"
#include "core/base/source.h"
#include "core/model/growth_order.h"

#define CURVE_POINTS 400
#define NO_VARIABLE (-1)

/* Among this many exact counts, a least-squares model shows nothing that their marks do not. */
#define MANY_SAMPLES 17

/* The greatest relative error of a model that is shown. */
#define CLOSE_FIT 0.05

/* One algorithm's samples, sorted and sliced. */
typedef struct Curve
{
	const QdGrowth *growth;
	int x;            /* the number of that variable */
	uint32_t *order;  /* of the samples, by x */
	uint32_t *slices; /* for each sample */
} Curve;

/* Slices are named as in "m = 8", so that the same one is taken for every algorithm. */
typedef struct Slices
{
	QdStringSet names;
	QD_VECTOR(size_t) sizes;
} Slices;

bool
qd_wants_model(const QdGrowth *growth)
{
	bool are_counts = true;

	for (size_t i = 0; i < growth->samples.count; qd_tick(++i))
		are_counts &= growth->samples.items[i].value == floor(growth->samples.items[i].value);
	return growth->law.count == 0 && (!are_counts || growth->samples.count < MANY_SAMPLES);
}

/* Whether there is a model, in place of a law, that is close enough to be drawn. */
static bool
has_model(const QdGrowth *growth)
{
	return growth->fit.kind != QD_TOO_FEW_POINTS &&
		   (growth->fit.kind != QD_APPROXIMATE || growth->fit.max_relative_error <= CLOSE_FIT);
}

/* The variables that the law, with its domains, or else the model depends on. */
static unsigned
variables_of(const QdGrowth *growth)
{
	return qd_formula_variables(&growth->fit.formula) | qd_law_variables(&growth->law);
}

/* The number of the variable with this name, or NO_VARIABLE. */
static int
find_variable(const QdSamples *samples, const char *name)
{
	for (int v = 0; name && v < samples->variable_count; v++)
		if (strcmp(samples->names[v], name) == 0)
			return v;
	return NO_VARIABLE;
}

/*
 * The parameter with the most values, where those that a formula depends on count eightfold. Among
 * equals it is n. NULL if there is none.
 */
static const char *
default_x_parameter(const QdGrowth *growths, size_t count)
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
				bool is_in_formula = variables_of(other) >> same & 1;

				score += values.count * (is_in_formula ? 16 : 2);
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

/* For qd_sort. */
static int
compare_by_x(uint32_t a, uint32_t b, const void *context)
{
	const Curve *curve = context;
	const QdSample *items = curve->growth->samples.items;

	return QD_COMPARE(items[a].point[curve->x], items[b].point[curve->x]);
}

/* The sample at this place in the order of x. */
static const QdSample *
sample_at(const Curve *curve, size_t place)
{
	return &curve->growth->samples.items[curve->order[place]];
}

/* Whether two samples would be drawn at one place. */
static bool
are_one_mark(const Curve *curve, const QdSample *a, const QdSample *b)
{
	return a->point[curve->x] == b->point[curve->x] && a->value == b->value;
}

/* Whether x decides the variable, which never falls as x rises: m = n + 1, or a constant. */
static bool
is_function_of_x(const Curve *curve, int variable)
{
	for (size_t i = 1; i < curve->growth->samples.count; i++)
	{
		const double *before = sample_at(curve, i - 1)->point;
		const double *after = sample_at(curve, i)->point;

		if (after[curve->x] == before[curve->x] ? after[variable] != before[variable]
												: after[variable] < before[variable])
			return false;
	}
	return true;
}

/* "n = 4, m = 8", for the variables whose bits are set. */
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

/* Sorts the curve's samples, and puts each into a slice, which it adds if it is new. */
static void
cut_into_slices(Curve *curve, Slices *slices)
{
	const QdSamples *samples = &curve->growth->samples;
	unsigned slicing_variables = 0;

	curve->order = QD_NEW(uint32_t, samples->count);
	curve->slices = QD_NEW(uint32_t, samples->count);
	for (uint32_t i = 0; i < samples->count; i++)
		curve->order[i] = i;
	qd_sort(curve->order, samples->count, compare_by_x, curve);
	for (int v = 0; v < samples->variable_count; v++)
		slicing_variables |= (unsigned) !is_function_of_x(curve, v) << v;

	/* What an exact formula does not depend on cannot move a point off the curve. */
	if (curve->growth->fit.kind == QD_EXACT || qd_is_complete(&curve->growth->law, samples))
		slicing_variables &= variables_of(curve->growth);

	/* A constant cuts nothing, but the caption should name it. */
	for (int v = 0; v < samples->variable_count; v++)
		slicing_variables |= (unsigned) (v != curve->x && qd_values_of(samples, v).count == 1) << v;

	for (size_t i = 0; i < samples->count; i++)
	{
		const char *name = describe_point(samples, sample_at(curve, i)->point, slicing_variables);

		qd_poll();
		curve->slices[i] = qd_intern_string(&slices->names, name, strlen(name));
		if (curve->slices[i] == slices->sizes.count)
			qd_push(&slices->sizes, 0);
		slices->sizes.items[curve->slices[i]]++;
	}
}

/*
 * Adds the values of a case, or of the model if that is NULL, between two samples: at whole sizes,
 * the other parameters in step.
 */
static void
add_fitted_points(QdSeries *series, const Curve *curve, const QdCase *one, const double *from,
				  const double *to, int steps)
{
	const QdFormula *formula = one ? &one->formula : &curve->growth->fit.formula;
	double previous = NAN;

	for (int step = 0; step <= steps; step++)
	{
		double start = from[curve->x];
		double x = round(start + (to[curve->x] - start) * step / steps);
		double share = to[curve->x] > start ? (x - start) / (to[curve->x] - start) : 0;
		double point[QD_MAX_VARIABLES];

		if (x == previous)
			continue;
		for (int v = 0; v < QD_MAX_VARIABLES; v++)
			point[v] = round(from[v] + (to[v] - from[v]) * share);
		if (!one || qd_in_domain(&one->domain, point))
			qd_push(&series->line, (QdPoint){.x = x, .y = qd_formula_value(formula, point)});
		previous = x;
	}
}

/* Adds the line of a case, or of the model, from the first sample of the slice to its last. */
static void
add_line(QdSeries *series, const Curve *curve, const QdCase *one, uint32_t slice, int steps)
{
	const QdSample *previous = NULL;

	/* Cases may alternate, as odd and even sizes do, so a gap parts their lines. */
	if (series->line.count > 0)
		qd_push(&series->line, (QdPoint){.x = qd_top(&series->line)->x, .y = NAN});
	for (size_t i = 0; i < curve->growth->samples.count; qd_tick(++i))
	{
		const QdSample *sample = sample_at(curve, i);

		if (curve->slices[i] != slice || (previous && are_one_mark(curve, previous, sample)))
			continue;
		if (previous)
			add_fitted_points(series, curve, one, previous->point, sample->point, steps);
		previous = sample;
	}
}

/* The law, a close model with how far to trust it, the order of growth, or that none fits. */
static const char *
formula_text(const QdGrowth *growth)
{
	static const char *const prefixes[QD_EXACT + 1] = {[QD_APPROXIMATE] = "≈ ",
													   [QD_UNCONFIRMED] = "perhaps ",
													   [QD_EXACT_ABOVE] = "mostly ",
													   [QD_EXACT] = ""};

	if (growth->law.count > 0)
		return qd_format_law(&growth->law, growth->samples.names, QD_TYPESET);
	if (has_model(growth))
		return qd_format(
			"%s%s", prefixes[growth->fit.kind],
			qd_format_formula(&growth->fit.formula, growth->samples.names, QD_TYPESET));
	if (growth->fit.kind == QD_TOO_FEW_POINTS && qd_wants_model(growth))
		return "too few points for a formula";

	const char *order = qd_order_of_growth(&growth->samples, QD_TYPESET);

	return order ? order : "no formula fits";
}

/* The formula, and the slice that it is drawn for. */
static const char *
caption_of(const QdGrowth *growth, const char *slice, bool has_others)
{
	return qd_format("%s%s%s", formula_text(growth), *slice ? qd_format("; at %s", slice) : "",
					 has_others ? ", others faint" : "");
}

/* Of the curve's slices, the one with the most samples over all algorithms; the last of equals. */
static uint32_t
largest_slice(const Curve *curve, const Slices *slices)
{
	uint32_t slice = curve->slices[0];

	for (size_t i = 0; i < curve->growth->samples.count; i++)
	{
		size_t size = slices->sizes.items[curve->slices[i]];

		if (size > slices->sizes.items[slice] ||
			(size == slices->sizes.items[slice] && curve->slices[i] > slice))
			slice = curve->slices[i];
	}
	return slice;
}

/* Adds a mark for each sample, and the fitted curve through the largest slice. */
static void
add_marks_and_curve(QdSeries *series, const Curve *curve, const Slices *slices)
{
	const QdSamples *samples = &curve->growth->samples;
	uint32_t slice = largest_slice(curve, slices);
	const QdSample *previous = NULL;
	int in_slice = 0;

	for (size_t i = 0; i < samples->count; i++)
		in_slice += curve->slices[i] == slice;

	for (size_t i = 0; i < samples->count; i++)
	{
		const QdSample *sample = sample_at(curve, i);
		const char *tip = qd_format("%s: %s", describe_point(samples, sample->point, ~0U),
									qd_format_number(sample->value));

		qd_poll();
		if (curve->slices[i] == slice && previous && are_one_mark(curve, previous, sample))
			continue;
		qd_push(&series->marks, (QdPoint){.x = sample->point[curve->x],
										  .y = sample->value,
										  .tip = tip,
										  .faint = curve->slices[i] != slice});
		if (curve->slices[i] == slice)
			previous = sample;
	}

	const QdLaw *law = &curve->growth->law;
	int steps = CURVE_POINTS / QD_MAX(in_slice, 1) + 1;

	for (int i = 0; i < law->count; i++)
		add_line(series, curve, &law->cases[i], slice, steps);
	if (law->count == 0 && has_model(curve->growth))
		add_line(series, curve, NULL, slice, steps);
	series->caption = caption_of(curve->growth, slices->names.strings.items[slice],
								 (size_t) in_slice < samples->count);
}

/* An algorithm of one size is a horizontal line. */
static void
add_without_parameters(QdSeries *series, const QdSamples *samples)
{
	series->caption = samples->count > 0 ? qd_format_number(samples->items[0].value)
										 : "no determinants are stored";
	if (samples->count > 0)
		qd_push(&series->line, (QdPoint){.x = NAN, .y = samples->items[0].value});
}

/* Raises an error unless some algorithm has a parameter of this name. */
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
	Curve *curves = QD_ZEROED(Curve, count);
	QdStringSet x_names = {0};
	QdBuffer x_label = {0};
	QdChart chart = {.y_label = metric};
	Slices slices = {0};

	if (x)
		require_parameter(growths, count, x);
	else
		x = default_x_parameter(growths, count);

	for (size_t i = 0; i < count; i++)
	{
		const QdSamples *samples = &growths[i].samples;

		curves[i] = (Curve){.growth = &growths[i], .x = find_variable(samples, x)};
		if (curves[i].x == NO_VARIABLE)
			curves[i].x = find_variable(samples, default_x_parameter(&growths[i], 1));
		if (curves[i].x == NO_VARIABLE || samples->count == 0)
			continue;

		const char *name = samples->names[curves[i].x];
		size_t known = x_names.strings.count;

		if (qd_intern_string(&x_names, name, strlen(name)) == known)
			qd_append_format(&x_label, "%s%s", known > 0 ? " or " : "", name);
		cut_into_slices(&curves[i], &slices);
	}
	for (size_t i = 0; i < count; i++)
		if (curves[i].order)
			add_marks_and_curve(qd_find_or_add_series(&chart, growths[i].name), &curves[i],
								&slices);
		else
			add_without_parameters(qd_find_or_add_series(&chart, growths[i].name),
								   &growths[i].samples);

	chart.x_label = x_label.count > 0 ? qd_string(&x_label) : "size";
	chart.title = qd_format("%s against %s", metric, chart.x_label);
	return chart;
}
