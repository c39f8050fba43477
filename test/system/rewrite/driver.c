/*
 * Prints a hash of what each case leaves in its arrays. The data are small whole numbers, so a sum
 * has the same bits however it is grouped.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ARRAYS 3

static const int sizes[][2] = {{0, 0}, {0, 3},  {3, 0},    {1, 1},    {2, 1},
							   {5, 7}, {17, 4}, {129, 67}, {140, 263}};

typedef void Case(int n, int m, void *a, void *b, void *c);

static void
run_at(const char *name, Case *function, int n, int m, size_t length)
{
	double *arrays[ARRAYS];
	uint64_t state = 1;
	uint64_t hash = 0;

	for (int a = 0; a < ARRAYS; a++)
	{
		arrays[a] = malloc(length * sizeof(double));
		for (size_t i = 0; i < length; i++)
		{
			state = state * 6364136223846793005U + 1;
			arrays[a][i] = (double) (state >> 61);
		}
	}
	function(n, m, arrays[0], arrays[1], arrays[2]);
	for (int a = 0; a < ARRAYS; a++)
	{
		for (size_t i = 0; i < length; i++)
		{
			uint64_t bits;

			if (!isfinite(arrays[a][i]))
				printf("%s is not finite\n", name);
			memcpy(&bits, &arrays[a][i], sizeof(bits));
			hash = ((hash << 5 | hash >> 59) ^ bits) * 0x9E3779B97F4A7C15U;
		}
		free(arrays[a]);
	}
	printf("%s %d %d %016llx\n", name, n, m, (unsigned long long) hash);
}

static void
run(const char *name, Case *function)
{
	for (size_t i = 0; i < sizeof(sizes) / sizeof(sizes[0]); i++)
	{
		size_t side = (size_t) (sizes[i][0] > sizes[i][1] ? sizes[i][0] : sizes[i][1]) + 8;

		run_at(name, function, sizes[i][0], sizes[i][1], side * side);
	}

	/* By its name a case asks for long rows: past a wide tile, or past what a stack may hold. */
	if (strstr(name, "wide"))
		run_at(name, function, 140, 1100, 140UL * 1100);
	if (strstr(name, "long"))
		run_at(name, function, 3, 1200000, 3UL * 1200000);
}

#if __has_include("cases.h")
#define CASE(name)                                                                                 \
	static void call_##name(int n, int m, void *a, void *b, void *c)                               \
	{                                                                                              \
		name(n, m, a, b, c);                                                                       \
	}
#include "cases.h"
#undef CASE
#endif

int
main(void)
{
#if __has_include("cases.h")
#define CASE(name) run(#name, call_##name);
#include "cases.h"
#else
	(void) run;
#endif
	return 0;
}
