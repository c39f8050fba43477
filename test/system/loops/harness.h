/* What a nest is compiled with. It prints and draws into the trial, so that the order shows. */
#ifndef HARNESS_H
#define HARNESS_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SIZE 70
#define LENGTH (3 * MAX_SIZE * MAX_SIZE)

typedef void Nest(int n, double *a, double *b, double *c, double *m, const double *x, const int *d,
				  const int *p, double *out);

/* A program that should do what the serial one does. */
typedef struct Claim
{
	const char *name;
	Nest *serial;
	Nest *other;
	int size;           /* or 0 for several */
	const int *indices; /* p, for that size */
} Claim;

extern const Claim claims[]; /* up to one with no name */

void record(double value);
int draw(void);

/* What a report says of a variable, as it would be on many threads. */
typedef struct Variable
{
	void *at;
	int count;
	bool is_integer;
	const char *role;
	const char *by;    /* a reduction's operator */
	int step;          /* of a counter; if 0, the first iteration runs first, and shows it */
	bool starts_unset; /* in each iteration; or else as it was before the loop */
	double *first;
	double *result;
} Variable;

/* One execution of a loop, with its iterations in another order. */
typedef struct Shuffle
{
	Variable *variables; /* up to one that is at NULL */
	int values[MAX_SIZE];
	int order[MAX_SIZE];
	int count;
	int done;
} Shuffle;

/* Ends the iteration at hand, and sets up the next. False after the last. */
bool next_iteration(Shuffle *shuffle, int *counter);

#ifndef IS_HARNESS
#define printf(format, value) record(value)
#define rand draw
#endif

#endif
