/*
 * Solves A x = b for a symmetric positive definite A by conjugate gradients, from the x given,
 * until the length of the residual is below eps.
 * Rivals are compared at equal iterations, not at equal accuracy.
 * Requires: A is symmetric and positive definite, and x is not yet the solution.
 *
 * Problem: linear system by iteration
 * Method: conjugate gradients
 */
#include <math.h>
#include <stdbool.h>

static double
dot(int n, const double a[n], const double b[n])
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sum += a[i] * b[i];
	return sum;
}

bool
conjugate_gradients(int n, int iterations, const double A[n][n], const double b[n], double x[n],
					double eps)
{
	double residual[n];
	double direction[n];
	double image[n];

	for (int i = 0; i < n; i++)
		direction[i] = residual[i] = b[i] - dot(n, A[i], x);

	double square = dot(n, residual, residual);

	for (int step = 0; step < iterations; step++)
	{
		for (int i = 0; i < n; i++)
			image[i] = dot(n, A[i], direction);

		double length = square / dot(n, direction, image);
		double old_square = square;

		for (int i = 0; i < n; i++)
		{
			x[i] += length * direction[i];
			residual[i] -= length * image[i];
		}
		square = dot(n, residual, residual);
		if (sqrt(square) < eps)
			return true;
		for (int i = 0; i < n; i++)
			direction[i] = residual[i] + square / old_square * direction[i];
	}
	return false;
}
