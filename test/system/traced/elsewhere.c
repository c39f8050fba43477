#include "elsewhere.h"

#include <stdarg.h>

double
fetch(const double *place)
{
	return *place;
}

Mixed
same_mixed(Mixed mixed)
{
	return mixed;
}

Floats
swapped(Floats floats)
{
	return (Floats){floats.y, floats.x};
}

Large
same_large(Large large)
{
	return large;
}

double _Complex same_complex(double _Complex z)
{
	return z;
}

double
nth(int position, ...)
{
	va_list values;
	double value = 0;

	va_start(values, position);
	for (int i = 0; i <= position; i++)
		value = va_arg(values, double);
	va_end(values);
	return value;
}
