/* Functions of another object file, which no compiler can inline into traps.c. */
#ifndef ELSEWHERE_H
#define ELSEWHERE_H

/* x86-64 passes the first as a long integer, the second as a vector, and the third in memory. */
typedef struct Mixed
{
	int key;
	float value;
} Mixed;

typedef struct Floats
{
	float x;
	float y;
} Floats;

typedef struct Large
{
	double values[8];
} Large;

typedef struct Keyed
{
	int key;
	double value;
} Keyed;

double fetch(const double *place);
Mixed same_mixed(Mixed mixed);
Floats swapped(Floats floats);
Large same_large(Large large);
double _Complex same_complex(double _Complex z);

/* That one of the doubles that follow, from 0. */
double nth(int position, ...);

#endif
