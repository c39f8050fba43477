#include "springs.h"

static double
force(const Mass *left, const Mass *middle, const Mass *right)
{
	return STIFFNESS * (left->x - 2 * middle->x + right->x);
}

/* Moves the masses between the two ends by one step, and returns their kinetic energy. */
double
advance(int n, Mass *m, double dt)
{
	double energy = 0;

	for (int i = 1; i < n - 1; i++)
		m[i].v += dt * force(&m[i - 1], &m[i], &m[i + 1]);
	for (int i = 1; i < n - 1; i++)
	{
		double square = m[i].v * m[i].v;

		m[i].x += dt * m[i].v;
		energy += square;
	}
	return energy / 2;
}
