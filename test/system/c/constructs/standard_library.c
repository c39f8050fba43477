/* The part of the standard library that is written in C, and calls whose arguments are skipped. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double
parsed(double a)
{
	char *end;
	long first = strtol("  -0x1Fg", &end, 0);

	return a * first + *end + strtol("017", NULL, 0) * atoi("+12 3") + strtol("z", NULL, 36) +
		   (strtoul("4", NULL, 10) - 5 > 0);
}

double
texts(double a)
{
	char word[12];

	strncpy(word, "ab", 4);
	strcat(word, "Cd");
	return a * (strchr(word, 'C') - word) + toupper(word[1]) + (memcmp(word, "abD", 3) < 0) +
		   (strncmp(word, "abCx", 3) == 0);
}

double
split_numbers(double a)
{
	int exponent;
	double whole, fraction = modf(8 * a, &whole);

	return frexp(a, &exponent) + exponent + fraction * whole + lround(4 * a);
}

static int calls;

static int
counted(void)
{
	return ++calls;
}

/* Nothing is printed, since the precision is 0. */
double
effects_in_printf(double a)
{
	int (*table[])(void) = {counted};
	char word[4] = "x";

	calls = 0;
	printf("%.0s", strcpy(word, "yz"));
	printf("%.0d", 0 * (*table[0])());
	printf("%.0d", 0 * table[0]());
	return a * calls + word[1];
}

double
library_by_pointer(double a)
{
	void *(*get)(size_t) = malloc;
	void (*put)(void *) = free;
	double *cell = get(sizeof *cell);

	*cell = a * a;
	a += *cell;
	put(cell);
	return a;
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	RESULT(parsed, NONE, a);
	RESULT(texts, NONE, a);
	RESULT(split_numbers, NONE, a);
	RESULT(effects_in_printf, NONE, a);
	RESULT(library_by_pointer, NONE, a);
}
#endif
