/* K&R definitions, extern and file-scope data, and long double. */
#include <math.h>

extern double field[4];
extern int cells;
extern const double declared_first;
double damping, energy;
struct
{
	double gain;
	int taps;
} filter;

double scaled();

double
old_style(n, x, a)
double a, *x;
register int n;
{
	register double sum = 0;

	while (n--)
		sum += scaled(x[n], n, 'a');
	return sum * a;
}

/* An argument that is not declared is an int, and a char arrives as one. */
double
scaled(v, by, letter)
double v;
char letter;
{
	return v * by + letter;
}

void
by_reference(const int *n, double *x, const int *stride)
{
	for (int i = 0; i < *n; i++)
		x[i * *stride] *= 3;
}

double
external(double a)
{
	for (int i = 0; i < cells; i++)
		a = a * declared_first + field[i];
	return a;
}

const double declared_first = 0.75;

double
external_in_a_block(double a)
{
	double damping = a + 1;
	{
		extern double damping;
		a *= damping;
	}
	return a - damping;
}

void
global_result(const double *x)
{
	energy = 0;
	for (int i = 0; i < filter.taps; i++)
		energy += filter.gain * x[i] * x[i];
}

long double
extended(int n, const long double *v, double a)
{
	long double sum = 0.1L;

	for (int i = 0; i < n; i++)
		sum += fabsl(v[i]) * expl(a);
	return sqrtl(sum);
}

double not_defined_anywhere(double);

double
unreached_call(int n, double a)
{
	return n > 100 ? not_defined_anywhere(a) : a + n;
}

#ifdef ORACLE
#include "trial.h"

double field[4];
int cells = 3;

double
not_defined_anywhere(double v)
{
	return v;
}

int
main(void)
{
	long double v[3];

	RESULT(old_style, SIZE(4), 4, x, a);
	CALL(by_reference, "{'n': 3, 'stride': 2}", &(int){3}, x, &(int){2});
	WATCH_EACH(4, field[i], "field(%d)");
	RESULT(external, "{'cells': 3}", a);
	WATCH(damping, "damping");
	RESULT(external_in_a_block, NONE, a);
	filter.taps = 4;
	WATCH(filter.gain, "filter.gain");
	WATCH(energy, "energy");
	CALL(global_result, "{'filter': {'taps': 4}}", x);
	standard = CLOSE;
	WATCH_EACH(3, v[i], "v(%d)");
	RESULT(extended, SIZE(3), 3, v, a);
	RESULT(unreached_call, SIZE(3), 3, a);
}
#endif
