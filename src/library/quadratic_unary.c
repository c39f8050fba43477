/*
 * The real roots of a x^2 + b x + c = 0, with the unary minus. There is no value where it has
 * none.
 * Requires: a is not zero, and the roots are real.
 *
 * Problem: quadratic equation
 * Method: discriminant
 */
#include <math.h>
#include <stdlib.h>

void
quadratic_unary(double a, double b, double c, double x[2])
{
	double discriminant = b * b - 4 * (a * c);

	if (discriminant < 0)
		abort();
	x[0] = (-b + sqrt(discriminant)) / (2 * a);
	x[1] = (-b - sqrt(discriminant)) / (2 * a);
}
