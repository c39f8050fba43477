/* Idioms of long-lived code that lie at the edge of the standard. */
#include <stdlib.h>

static const double base = 2;
static const double twice = base * 2;
static const double four_times = twice * 2;

double
chained_constants(double a)
{
	return a * four_times;
}

double
past_the_last_row(double A[4][4])
{
	double sum = 0;

	for (const double *p = &A[0][0]; p < &A[4][0]; p++)
		sum = sum / 2 + *p;
	return sum;
}

typedef struct
{
	int n;
	double tail[1];
} Packet;

double
array_of_one_at_the_end(int n, const double *x)
{
	Packet *packet = malloc(sizeof *packet + (n - 1) * sizeof(double));
	double product = sizeof packet->tail;

	for (packet->n = 0; packet->n < n; packet->n++)
		packet->tail[packet->n] = x[packet->n];
	while (packet->n-- > 0)
		product *= packet->tail[packet->n];
	free(packet);
	return product;
}

typedef struct
{
	double mass;
	double at[1];
} Particle;

double
array_of_one_in_an_array(const double *x)
{
	Particle all[2] = {{x[0], {x[1]}}, {x[2], {x[3]}}}, *last = &all[1];

	return last->at[0] * last->mass - all[0].at[0];
}

double
address_after_a_cast(double a)
{
	struct
	{
		int n;
		const struct
		{
			int low, high;
		};
	} s = {1, {2, 3}};
	int three = {
		3,
	};

	return (*(double(*)[1]) & a)[0] * s.high + sizeof s + three;
}

double
size_of_a_variable_row(int n, double a)
{
	void *none = NULL;

	return a * sizeof *(double(*)[n]) none;
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	RESULT(chained_constants, NONE, a);
	RESULT(past_the_last_row, NONE, A);
	RESULT(array_of_one_at_the_end, SIZE(5), 5, x);
	RESULT(array_of_one_in_an_array, NONE, x);
	RESULT(address_after_a_cast, NONE, a);
	RESULT(size_of_a_variable_row, SIZE(3), 3, a);
}
#endif
