/*
 * Records what a compiled function does to named cells, for engines.sql. A trial runs it several
 * times on random data. A cell bears the name that a determinant gives it, such as p(2).x.
 */
#ifndef TRIAL_H
#define TRIAL_H

#include "oracle.h"

/* How a determinant's values must compare with the compiled program's. */
typedef enum Standard
{
	EXACT,
	CLOSE,           /* to within rounding */
	EXACT_OR_NOTHING /* it may also be refused or undefined */
} Standard;

typedef enum Kind
{
	DOUBLE,
	LONG_DOUBLE,
	INT, /* at most 1000 in size, so that a test need not mind overflow */
	UNSIGNED,
	SHORT,
	SIGNED_CHAR,
	UNSIGNED_CHAR,
	LONG /* at most 2^40 in size */
} Kind;

/* These cells are always watched. */
#define LENGTH 6
extern double a, b, x[LENGTH], y[LENGTH], A[4][4], return_value;
extern int k[LENGTH];
extern unsigned u[LENGTH];
extern unsigned char c[LENGTH];

/* These hold for the next trial. */
extern Standard standard;
void watch(void *place, Kind kind, const char *name_format, ...);

void begin_run(void);
void end_run(const char *function, const char *params, bool has_value);
void end_trial(void);

/* clang-format off */
#define KIND_OF(place) \
	_Generic(place, double: DOUBLE, long double: LONG_DOUBLE, int: INT, unsigned: UNSIGNED, \
			 short: SHORT, signed char: SIGNED_CHAR, unsigned char: UNSIGNED_CHAR, long: LONG)
/* clang-format on */

#define WATCH(place, ...) watch(&(place), KIND_OF(place), __VA_ARGS__)

/* The place is written in terms of i, and the name has one %d. */
#define WATCH_EACH(count, place, name)                                                             \
	for (int i = 0; i < (count); i++)                                                              \
	WATCH(place, name, i + 1)

/* Params are JSON with single quotes. */
#define NONE "{}"
#define SIZE(count) "{'n': " #count "}"

#define TRIAL(function, params, ...)                                                               \
	do                                                                                             \
	{                                                                                              \
		for (volatile int run = 0; run < 6; run++)                                                 \
		{                                                                                          \
			begin_run();                                                                           \
			if (setjmp(cancelled) == 0)                                                            \
			{                                                                                      \
				__VA_ARGS__;                                                                       \
				end_run(#function, params, true);                                                  \
			}                                                                                      \
			else                                                                                   \
				end_run(#function, params, false);                                                 \
		}                                                                                          \
		end_trial();                                                                               \
	} while (0)

#define CALL(function, params, ...) TRIAL(function, params, function(__VA_ARGS__))
#define RESULT(function, params, ...) TRIAL(function, params, return_value = function(__VA_ARGS__))

#endif
