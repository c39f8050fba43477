#include "core/model/domain.h"

#include <math.h>

/* How one notation spells a domain. */
typedef struct Signs
{
	const char *at_least;
	const char *at_most;
	const char *minus;
	const char *before_words;
	const char *after_words;
} Signs;

static const Signs signs_of[] = {[QD_TYPESET] = {"≥", "≤", "−", "", ""},
								 [QD_PLAIN] = {">=", "<=", "-", "", ""},
								 [QD_LATEX] = {"\\ge", "\\le", "-", "\\text{", "}"}};

QdSizeDomain
qd_whole_domain(void)
{
	QdSizeDomain domain = {0};

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		domain.of[v] = (QdValueSet){.least = -INFINITY, .most = INFINITY, .modulus = 1};
	return domain;
}

bool
qd_is_power_of_two(double value)
{
	int exponent;

	return value >= 1 && frexp(value, &exponent) == 0.5;
}

/* The remainder that is not negative. */
static double
modulo(double value, double modulus)
{
	return value - modulus * floor(value / modulus);
}

bool
qd_is_of_kind(const QdValueSet *set, double value)
{
	return (!set->is_power_of_two || qd_is_power_of_two(value)) &&
		   (set->modulus == 1 || modulo(value, set->modulus) == set->remainder);
}

double
qd_next_of_kind(const QdValueSet *set, double value)
{
	value = ceil(fmax(value, set->least));
	if (set->is_power_of_two)
		return exp2(ceil(log2(fmax(value, 1))));
	return value + modulo(set->remainder - value, set->modulus);
}

bool
qd_in_domain(const QdSizeDomain *domain, const double *point)
{
	bool has_odd = domain->some_odd == 0;

	for (int v = 0; v < QD_MAX_VARIABLES; v++)
	{
		const QdValueSet *set = &domain->of[v];

		if (point[v] < set->least || point[v] > set->most || !qd_is_of_kind(set, point[v]))
			return false;
		has_odd |= (domain->some_odd >> v & 1) && modulo(point[v], 2) == 1;
	}
	return has_odd && (domain->lesser == domain->greater ||
					   point[domain->greater] - point[domain->lesser] >= domain->gap);
}

bool
qd_are_of_one_kind(const QdSizeDomain *a, const QdSizeDomain *b)
{
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if (a->of[v].most != b->of[v].most || a->of[v].modulus != b->of[v].modulus ||
			a->of[v].remainder != b->of[v].remainder ||
			a->of[v].is_power_of_two != b->of[v].is_power_of_two)
			return false;
	return a->some_odd == b->some_odd && a->lesser == b->lesser && a->greater == b->greater;
}

bool
qd_are_one_domain(const QdSizeDomain *a, const QdSizeDomain *b)
{
	for (int v = 0; v < QD_MAX_VARIABLES; v++)
		if (a->of[v].least != b->of[v].least)
			return false;
	return a->gap == b->gap && qd_are_of_one_kind(a, b);
}

QdSamples
qd_samples_in(const QdSamples *samples, const QdSizeDomain *domain)
{
	QdSamples inside = *samples;

	inside.items = QD_NEW(QdSample, samples->count);
	inside.count = 0;
	for (size_t i = 0; i < samples->count; qd_tick(++i))
		if (qd_in_domain(domain, samples->items[i].point))
			inside.items[inside.count++] = samples->items[i];
	return inside;
}

/* Euclid's algorithm, for whole numbers. */
static double
greatest_common_divisor(double a, double b)
{
	while (b != 0)
	{
		double rest = fmod(a, b);

		a = b;
		b = rest;
	}
	return a;
}

/* Any two values have a remainder in common, so they count only as odd or even. */
static QdValueSet
kind_of_values(QdValues values)
{
	QdValueSet any = qd_whole_domain().of[0];
	QdValueSet set = any;
	double step = 0;

	set.is_power_of_two = values.count > 2;
	for (size_t i = 0; i < values.count; qd_tick(++i))
	{
		if (values.items[i] != floor(values.items[i]))
			return any;
		set.is_power_of_two &= qd_is_power_of_two(values.items[i]);
		step = greatest_common_divisor(step, values.items[i] - values.items[0]);
	}
	if (values.count > 1 && !set.is_power_of_two)
	{
		set.modulus = values.count > 2 ? step : greatest_common_divisor(step, 2);
		set.remainder = modulo(values.items[0], set.modulus);
	}
	return set;
}

QdSizeDomain
qd_common_kind(const QdSamples *samples)
{
	QdSizeDomain domain = qd_whole_domain();

	for (int v = 0; v < samples->variable_count; v++)
	{
		QdValues values = qd_values_of(samples, v);

		domain.of[v] = kind_of_values(values);
		qd_free(values.items);
	}
	return domain;
}

bool
qd_is_chance_kind(const QdValueSet *set)
{
	return set->modulus > 2 && set->remainder != 0;
}

const char *
qd_describe_kind(const QdValueSet *set)
{
	if (set->is_power_of_two)
		return "a power of two";
	if (set->modulus == 1)
		return NULL;
	if (set->modulus == 2)
		return set->remainder == 0 ? "even" : "odd";
	if (set->remainder == 0)
		return qd_format("a multiple of %.0f", set->modulus);
	return qd_format("%.0f more than a multiple of %.0f", set->remainder, set->modulus);
}

/* Words, as the notation sets them among symbols. */
static const char *
words(const Signs *signs, const char *text)
{
	return qd_format("%s%s%s", signs->before_words, text, signs->after_words);
}

/* "n ≥ 3", "even n" or "4 ≤ n ≤ 64 a power of two"; NULL if the set leaves no value out. */
static const char *
set_text(const QdValueSet *set, const char *name, const Signs *signs)
{
	const char *kind = qd_describe_kind(set);
	const char *text = name;

	if (isfinite(set->most))
		text = qd_format("%s %s %s", name, signs->at_most, qd_format_number(set->most));
	if (isfinite(set->least) && isfinite(set->most))
		text = qd_format("%s %s %s", qd_format_number(set->least), signs->at_most, text);
	else if (isfinite(set->least))
		text = qd_format("%s %s %s", name, signs->at_least, qd_format_number(set->least));

	if (!kind)
		return text == name ? NULL : text;
	if (set->modulus == 2 && !isfinite(set->most))
		return qd_format("%s%s", words(signs, qd_format("%s ", kind)), text);
	return qd_format("%s%s", text, words(signs, qd_format(" %s", kind)));
}

/* "odd n, k or m" */
static const char *
some_odd_text(unsigned variables, const char *const *names, QdNotation notation)
{
	const Signs *signs = &signs_of[notation];
	QdBuffer text = {0};

	for (int v = 0; variables >> v; v++)
		if (variables >> v & 1)
		{
			const char *joint = text.count == 0 ? "odd " : variables >> v == 1 ? " or " : ", ";

			qd_append_format(&text, "%s%s", words(signs, joint),
							 qd_format_variable(names[v], notation));
		}
	return qd_string(&text);
}

/* "n < m", "n ≤ m" or "n ≤ m − 2" */
static const char *
order_text(const QdSizeDomain *domain, const char *const *names, QdNotation notation)
{
	const Signs *signs = &signs_of[notation];
	const char *text = qd_format("%s %s %s", qd_format_variable(names[domain->lesser], notation),
								 domain->gap == 1 ? "<" : signs->at_most,
								 qd_format_variable(names[domain->greater], notation));

	if (domain->gap == 0 || domain->gap == 1)
		return text;
	return qd_format("%s %s %.0f", text, domain->gap > 0 ? signs->minus : "+", fabs(domain->gap));
}

/* Appends a clause, which may be NULL. */
static void
add_clause(QdBuffer *text, const char *clause, const Signs *signs)
{
	if (clause)
		qd_append_format(text, "%s%s", text->count > 0 ? words(signs, ", ") : "", clause);
}

const char *
qd_format_domain(const QdSizeDomain *domain, const char *const *names, QdNotation notation)
{
	const Signs *signs = &signs_of[notation];
	QdBuffer text = {0};

	if (domain->lesser != domain->greater)
		add_clause(&text, order_text(domain, names, notation), signs);
	for (int v = 0; v < QD_MAX_VARIABLES && names[v]; v++)
		add_clause(&text, set_text(&domain->of[v], qd_format_variable(names[v], notation), signs),
				   signs);
	if (domain->some_odd)
		add_clause(&text, some_odd_text(domain->some_odd, names, notation), signs);
	return qd_string(&text);
}
