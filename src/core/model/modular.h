/* Arithmetic modulo the prime 2^61 - 1, where linear algebra is exact and numbers stay small. */
#ifndef QD_MODULAR_H
#define QD_MODULAR_H

#include "core/base/host.h"

#define QD_PRIME ((UINT64_C(1) << 61) - 1)

typedef uint64_t QdResidue;

/* The residue of a whole number. */
static inline QdResidue
qd_residue(int64_t number)
{
	int64_t rest = number % (int64_t) QD_PRIME;

	return rest < 0 ? rest + QD_PRIME : (QdResidue) rest;
}

/* a - b, without a branch, which would be taken at random. */
static inline QdResidue
qd_mod_subtract(QdResidue a, QdResidue b)
{
	return a - b + (QD_PRIME & -((a - b) >> 63));
}

/* a + b */
static inline QdResidue
qd_mod_add(QdResidue a, QdResidue b)
{
	return qd_mod_subtract(a + b, QD_PRIME);
}

/* a b. Since 2^61 is 1 modulo the prime, the high bits are just added to the low ones. */
static inline QdResidue
qd_mod_multiply(QdResidue a, QdResidue b)
{
	unsigned __int128 product = (unsigned __int128) a * b;

	return qd_mod_add((uint64_t) product & QD_PRIME, (uint64_t) (product >> 61));
}

/* The sum of up to 64 products, which fits 128 bits and so is reduced only once. */
static inline QdResidue
qd_mod_dot(const QdResidue *a, const QdResidue *b, size_t count)
{
	unsigned __int128 sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += (unsigned __int128) a[i] * b[i];
	sum = (sum & QD_PRIME) + (sum >> 61);
	return qd_mod_add((uint64_t) sum & QD_PRIME, (uint64_t) (sum >> 61));
}

/* 1 / a, by Fermat's little theorem. That of 0 is 0. */
static inline QdResidue
qd_mod_inverse(QdResidue a)
{
	QdResidue inverse = 1;

	for (uint64_t exponent = QD_PRIME - 2; exponent > 0; exponent >>= 1)
	{
		if (exponent & 1)
			inverse = qd_mod_multiply(inverse, a);
		a = qd_mod_multiply(a, a);
	}
	return inverse;
}

/*
 * Rational reconstruction, by the extended Euclidean algorithm: the denominator of the fraction
 * that has this residue and a numerator below the bound.
 */
static inline int64_t
qd_mod_denominator(QdResidue residue, int64_t numerator_bound)
{
	int64_t remainders[2] = {(int64_t) QD_PRIME, (int64_t) residue};
	int64_t denominators[2] = {0, 1};

	while (remainders[1] >= numerator_bound)
	{
		int64_t quotient = remainders[0] / remainders[1];
		int64_t remainder = remainders[0] % remainders[1];
		int64_t denominator = denominators[0] + quotient * denominators[1];

		remainders[0] = remainders[1];
		remainders[1] = remainder;
		denominators[0] = denominators[1];
		denominators[1] = denominator;
	}
	return denominators[1];
}

/* The whole number nearest to zero that has this residue. */
static inline int64_t
qd_mod_signed(QdResidue residue)
{
	return residue > QD_PRIME / 2 ? -(int64_t) (QD_PRIME - residue) : (int64_t) residue;
}

#endif
