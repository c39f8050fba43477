/* The sizes at which a formula holds, such as "even n ≥ 4" or "n ≤ m". */
#ifndef QD_DOMAIN_H
#define QD_DOMAIN_H

#include "core/model/fit.h"

/* The values that one variable may take. */
typedef struct QdValueSet
{
	double least; /* these may be infinite */
	double most;
	double modulus; /* 1 for any whole number */
	double remainder;
	bool is_power_of_two;
} QdValueSet;

typedef struct QdSizeDomain
{
	QdValueSet of[QD_MAX_VARIABLES];
	unsigned some_odd; /* unless it is empty, at least one of these variables is odd */

	/* Unless the two are one variable, "greater" exceeds "lesser" by the gap or more. */
	int lesser;
	int greater;
	double gap;
} QdSizeDomain;

/* The domain of all points. */
QdSizeDomain qd_whole_domain(void);

/* Whether it is 1, 2, 4 and so on. */
bool qd_is_power_of_two(double value);

/* Whether the value is of the set's kind, whatever its bounds. */
bool qd_is_of_kind(const QdValueSet *set, double value);

/* The least whole number from this one on that is of the set's kind, and not below its least. */
double qd_next_of_kind(const QdValueSet *set, double value);

bool qd_in_domain(const QdSizeDomain *domain, const double *point);

/* Whether two domains differ only in their least values and their gaps; or not even in those. */
bool qd_are_of_one_kind(const QdSizeDomain *a, const QdSizeDomain *b);
bool qd_are_one_domain(const QdSizeDomain *a, const QdSizeDomain *b);

/* A new array of the samples in the domain. */
QdSamples qd_samples_in(const QdSamples *samples, const QdSizeDomain *domain);

/* What all values of each varying variable are: powers of two, odd, multiples of ten and so on. */
QdSizeDomain qd_common_kind(const QdSamples *samples);

/* Whether it is such a kind as "100 more than a multiple of 200", which no one chooses. */
bool qd_is_chance_kind(const QdValueSet *set);

/* "even" or "a power of two", to follow "n is"; NULL if the set is of no kind. */
const char *qd_describe_kind(const QdValueSet *set);

/* "even n ≥ 4, m ≥ 2", or "" for the whole domain. */
const char *qd_format_domain(const QdSizeDomain *domain, const char *const *names,
							 QdNotation notation);

#endif
