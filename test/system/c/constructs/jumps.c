/* goto, switch and statement expressions. */
#include <stdlib.h>

#define LARGER(p, q)                                                                               \
	({                                                                                             \
		__typeof__(p) left = (p), right = (q);                                                     \
		left > right ? left : right;                                                               \
	})

double
clean_up(int n, const double *x)
{
	double outcome = -1, *copy = malloc(n * sizeof *copy);

	if (!copy)
		goto done;
	for (int i = 0; i < n; i++)
	{
		if (x[i] < -1.5)
			goto release;
		copy[i] = x[i] + 2;
	}
	outcome = copy[0] / copy[n - 1];
release:
	free(copy);
done:
	return outcome;
}

double
out_of_two_loops(double A[4][4])
{
	int i, j;

	for (i = 0; i < 4; i++)
		for (j = 0; j < 4; j++)
			if (A[i][j] > 1.5)
				goto found;
	return 0;
found:
	return A[i][j] + 10 * i + j;
}

/* As f2c writes a loop, and an arithmetic IF. */
double
translated(int n, const double *x)
{
	double sum = 0;
	int i = 0;

L10:
	if (x[i] < 0)
		goto L20;
	else if (x[i] == 0)
		goto L40;
	else
		goto L30;
L20:
	sum -= x[i];
	goto L40;
L30:
	sum += x[i] * x[i];
L40:
	if (++i < n)
		goto L10;
	return sum;
}

double
into_a_loop(int n, const double *x, double a)
{
	int i = 0;

	if (a > 0)
		goto middle;
	for (; i < n; i++)
	{
		a *= 0.5;
	middle:
		a += x[i];
	}
	return a;
}

double
past_a_declaration(int n, double a)
{
	int turns = 0;

again:;
	double steps[n], fresh = 1;

	steps[n - 1] = fresh += a;
	a = steps[n - 1] * fresh;
	if (++turns < 3)
		goto again;
	return a;
}

void
duffs_device(int n, const double *x, double *y)
{
	int rounds = (n + 3) / 4;

	switch (n % 4)
	{
		case 0:
			do
			{
				*y++ += *x++; /* falls through */
				case 3:
					*y++ += *x++; /* falls through */
				case 2:
					*y++ += *x++; /* falls through */
				case 1:
					*y++ += *x++;
			} while (--rounds > 0);
	}
}

double
switch_on_data(int n, const int *k, double a)
{
	for (int i = 0; i < n; i++)
	{
		switch (k[i] % 4)
		{
			case -1:
				continue;
			default:
				a -= 3; /* falls through */
			case 0:
				a *= 0.5;
				break;
			case 1:
			case 2:
				switch (k[i] > 100)
				{
					case 1:
						return a;
				}
				a += 1;
		}
		a = -a;
	}
	return a;
}

double
state_machine(int n, const unsigned char *c, double a)
{
	enum
	{
		IDLE,
		RISING,
		FALLING
	} state = IDLE;

	for (int i = 0; i < n; i++)
		switch (state)
		{
			case IDLE:
				state = c[i] > 127 ? RISING : IDLE;
				break;
			case RISING:
				a += c[i];
				state = c[i] & 1 ? FALLING : RISING;
				break;
			case FALLING:
				a /= 2;
				state = IDLE;
		}
	return a + state;
}

double
statement_expressions(int n, const double *x, double a)
{
	double total = ({
		double sum = 0;
		for (int i = 0; i < n; i++)
			sum += x[i];
		sum;
	});

	return LARGER(total, a) + LARGER(n, 2) / 3 + (a > 0 && ({
													  total *= 2;
													  total > 1;
												  }));
}

double
out_of_an_expression(int n, const double *x)
{
	double sum = 0;

	for (int i = 0; i < n; i++)
		sum += ({
			if (x[i] > 1.5)
				return -sum;
			if (x[i] < -1)
				continue;
			x[i] * 2;
		});
	return sum;
}

double
cancelled_by_a_jump(double a)
{
	if (a < -1)
		goto fail;
	return a * a;
fail:
	abort();
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	RESULT(clean_up, SIZE(4), 4, x);
	RESULT(out_of_two_loops, NONE, A);
	RESULT(translated, SIZE(4), 4, x);
	RESULT(into_a_loop, SIZE(3), 3, x, a);
	RESULT(past_a_declaration, SIZE(2), 2, a);
	CALL(duffs_device, SIZE(6), 6, x, y);
	CALL(duffs_device, SIZE(4), 4, x, y);
	RESULT(switch_on_data, SIZE(3), 3, k, a);
	RESULT(state_machine, SIZE(6), 6, c, a);
	RESULT(statement_expressions, SIZE(4), 4, x, a);
	RESULT(out_of_an_expression, SIZE(4), 4, x);
	RESULT(cancelled_by_a_jump, NONE, a);
}
#endif
