/* Smooths a row, and scales it by its norm. relax.cpp and relax.f90 do the same. */
#include <math.h>
#include <stdio.h>

#define LENGTH 50
#define STEPS 6

static double
relax(double *u)
{
	double next[LENGTH];
	double peak = 0;

	for (int step = 0; step < STEPS; step++)
	{
		double squares = 0;

		for (int i = 1; i < LENGTH - 1; i++)
			next[i] = (u[i - 1] + u[i + 1]) / 3;
		for (int i = 1; i < LENGTH - 1; i++)
			u[i] = next[i];
		for (int i = 0; i < LENGTH; i++)
			squares += u[i] * u[i];

		double norm = sqrt(squares);

		for (int i = 0; i < LENGTH; i++)
			u[i] /= norm;
		peak = fmax(peak, u[1]);
	}
	return peak;
}

int
main(void)
{
	double u[LENGTH];

	for (int i = 0; i < LENGTH; i++)
		u[i] = i + 1;
	printf("%.9f\n", relax(u));
	return 0;
}
