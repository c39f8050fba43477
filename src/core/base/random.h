/* Random numbers that are the same on every machine. */
#ifndef QD_BASE_RANDOM_H
#define QD_BASE_RANDOM_H

#include <stdint.h>

/* The next 64 random bits, by SplitMix64. */
static inline uint64_t
qd_random_bits(uint64_t *state)
{
	uint64_t bits = *state += 0x9E3779B97F4A7C15U;

	bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
	bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
	return bits ^ (bits >> 31);
}

/* A uniform number above 0 and below 1. */
static inline double
qd_random_fraction(uint64_t *state)
{
	return ((double) (qd_random_bits(state) >> 12) + 0.5) * 0x1p-52;
}

#endif
