/* Integers from data have C's exact semantics. */
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

void
wrapping(unsigned *u)
{
	u[0] += u[1];
	u[1] -= u[2];
	u[2] *= u[3];
	u[3] = -u[3];
	u[4]++;
	u[5] = u[5] * 65599u * 65599u;
}

void
shifts(unsigned *u, int *k)
{
	u[0] <<= 7;
	u[1] >>= u[2] & 31;
	u[2] = u[2] << 5 | u[2] >> 27;
	u[3] = 1u << (k[0] & 31);
	k[1] >>= 3;
	k[2] = (int) u[4] >> 31;
}

void
bit_operations(unsigned *u, int *k)
{
	u[0] &= u[0] - 1;
	u[1] ^= ~u[2];
	u[2] |= k[0];
	k[0] &= -k[0];
	k[1] ^= k[2];
	k[2] = ~k[2] | 5;
	k[3] &= ~7;
}

void
division(int *k, unsigned *u)
{
	int divisor = k[5] ? k[5] : 7;

	k[0] /= 7;
	k[1] %= 7;
	k[2] /= divisor;
	k[3] %= divisor;
	k[4] = abs(k[4]) / -3;
	u[0] /= 10;
	u[1] %= u[2] | 1;
	u[3] /= divisor;
}

void
narrow_types(unsigned char *c, short *h, signed char *g, const unsigned *u)
{
	c[0] += c[1];
	c[1] = ~c[1];
	c[2] = (c[2] + c[3]) / 2;
	c[3] <<= 3;
	c[4]--;
	c[5] = u[0];
	h[0] *= h[1];
	h[1] = (uint16_t) h[1] >> 1;
	g[0] = -g[0];
	g[1] += c[5];
}

void
unsigned_comparisons(int *k, const unsigned *u, const unsigned char *c)
{
	k[0] = k[0] < u[0];
	k[1] = (long) k[1] < u[1];
	k[2] = u[2] - u[3] > 0;
	k[3] = c[0] - c[1] > 0;
	k[4] = u[4] > -2;
	k[5] = (unsigned) k[5] < 10;
}

void
limits(int *k, const unsigned *u)
{
	size_t count = u[0];
	k[0] = (count < SIZE_MAX) + 2 * (count == SIZE_MAX) + 4 * (k[0] > LONG_MIN) +
		   8 * (u[1] == UINT_MAX) + 16 * (k[1] <= LLONG_MAX);
}

void
conversions(double *x, int *k, const unsigned *u)
{
	k[0] += (int) (x[0] * 100);
	k[1] *= 0.3;
	k[2] = (bool) x[1] + (bool) k[2];
	k[3] = (unsigned char) fabs(x[2] * 100);
	x[3] = u[0];
	x[4] = (int) u[1];
	x[5] = k[4] / 2 + k[4] / 2.0;
}

/* An integer has one zero, and a double two. */
void
sign_of_zero(double *x, const int *k)
{
	int negative = -abs(k[0]) - 1;

	x[0] = copysign(1, negative % 1);
	x[1] = copysign(1, negative * (k[1] - k[1]));
	x[2] = copysign(1, -(k[2] - k[2]));
	x[3] = copysign(1, 1 / (negative - 1));
	x[4] = atan2((int) (x[4] / 4), -1);
}

uint32_t
fnv(int n, const unsigned char *c)
{
	uint32_t hash = 2166136261u;
	for (int i = 0; i < n; i++)
		hash = (hash ^ c[i]) * 16777619u;
	return hash;
}

uint32_t
crc(int n, const unsigned char *c)
{
	uint32_t sum = ~0u;

	for (int i = 0; i < n; i++)
	{
		sum ^= c[i];
		for (int bit = 0; bit < 8; bit++)
			sum = sum >> 1 ^ (0xEDB88320 & -(sum & 1));
	}
	return ~sum;
}

void
xorshift(int n, unsigned *u, double *x)
{
	for (int i = 0; i < n; i++)
	{
		*u ^= *u << 13;
		*u ^= *u >> 17;
		*u ^= *u << 5;
		x[i] = *u / 4294967296.0;
	}
}

int
population(const unsigned *u)
{
	unsigned v = u[0] - (u[0] >> 1 & 0x55555555);
	v = (v & 0x33333333) + (v >> 2 & 0x33333333);
	return ((v + (v >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

long
long_sums(int n, const long *m, const int *k)
{
	long sum = 0;
	for (int i = 0; i < n; i++)
		sum += m[i] / 3 * k[i] % 1000000007 + (m[i] >> 4);
	return sum;
}

unsigned
wide_hash(int n, const unsigned char *c)
{
	unsigned long hash = 5381;
	for (int i = 0; i < n; i++)
		hash = hash * 65599 + c[i];
	return hash % 1000;
}

unsigned
high_product(const unsigned *u)
{
	return (uint64_t) u[0] * u[1] >> 32;
}

int
negative_size(const int *k)
{
	size_t size = k[0];
	return size % 10 + (size > 5);
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	short h[2];
	signed char g[2];
	long m[3];

	CALL(wrapping, NONE, u);
	CALL(shifts, NONE, u, k);
	CALL(bit_operations, NONE, u, k);
	CALL(division, NONE, k, u);
	WATCH_EACH(2, h[i], "h(%d)");
	WATCH_EACH(2, g[i], "g(%d)");
	CALL(narrow_types, NONE, c, h, g, u);
	CALL(unsigned_comparisons, NONE, k, u, c);
	CALL(limits, NONE, k, u);
	CALL(conversions, NONE, x, k, u);
	CALL(sign_of_zero, NONE, x, k);
	RESULT(fnv, SIZE(6), 6, c);
	RESULT(crc, SIZE(2), 2, c);
	CALL(xorshift, SIZE(4), 4, u, x);
	RESULT(population, NONE, u);
	WATCH_EACH(3, m[i], "m(%d)");
	RESULT(long_sums, SIZE(3), 3, m, k);

	standard = EXACT_OR_NOTHING;
	RESULT(wide_hash, SIZE(6), 6, c);
	standard = EXACT_OR_NOTHING;
	RESULT(high_product, NONE, u);
	standard = EXACT_OR_NOTHING;
	RESULT(negative_size, NONE, k);
}
#endif
