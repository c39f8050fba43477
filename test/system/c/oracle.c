#include "oracle.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define MAX_CELLS 400
#define MAX_ARGUMENTS 16

typedef struct Argument
{
	const char *name;
	bool is_parameter;
	int rows;
	int columns;
	double before[MAX_CELLS];
	double after[MAX_CELLS];
	double *row[MAX_CELLS];
	int integers[MAX_CELLS];
} Argument;

jmp_buf cancelled;

static Argument arguments[MAX_ARGUMENTS];
static int argument_count;

double
uniform(void)
{
	static uint64_t state = 1;

	state = state * 6364136223846793005U + 1442695040888963407U;
	return (double) (state >> 11) / 0x1p53;
}

int
below(int bound)
{
	return (int) (uniform() * bound);
}

static Argument *
add(const char *name, bool is_parameter, int rows, int columns)
{
	Argument *argument = &arguments[argument_count++];

	*argument =
		(Argument){.name = name, .is_parameter = is_parameter, .rows = rows, .columns = columns};
	return argument;
}

int
parameter(const char *name, int value)
{
	add(name, true, 0, 0)->before[0] = value;
	return value;
}

int *
parameters(const char *name, int count, const int *values)
{
	Argument *argument = add(name, true, count, 0);

	for (int i = 0; i < count; i++)
		argument->before[i] = argument->integers[i] = values[i];
	return argument->integers;
}

/* A grid's "e" and a tridiagonal "b" are diagonals. */
void *
data(const char *name, int rows, int columns)
{
	Argument *argument = add(name, false, rows, columns);
	double *cells = argument->before;
	bool is_diagonal = strcmp(name, columns ? "e" : "b") == 0;

	for (int i = 0; i < rows * (columns ? columns : 1); i++)
		cells[i] = is_diagonal              ? 8 + uniform()
				   : strcmp(name, "W") == 0 ? uniform()
											: 2 * uniform() - 1;
	for (int i = 0; i < rows && rows == columns && strcmp(name, "A") == 0; i++)
		for (int j = 0; j <= i; j++)
			cells[i * rows + j] = i == j ? 2 * rows + uniform() : cells[j * rows + i];
	for (int i = 0; i < rows; i++)
		argument->row[i] = &argument->after[(size_t) i * columns];
	return memcpy(argument->after, cells, sizeof(argument->after));
}

double *
vector(const char *name, int length)
{
	return data(name, length, 0);
}

double **
rows_of(const char *name, int rows, int columns)
{
	data(name, rows, columns);
	return arguments[argument_count - 1].row;
}

double
scalar(const char *name, double value)
{
	Argument *argument = add(name, false, 0, 0);

	return argument->before[0] = argument->after[0] = value;
}

void
result(double value)
{
	Argument *argument = add("result", false, 0, 0);

	argument->before[0] = NAN;
	argument->after[0] = value;
}

void
cancel_run(void)
{
	longjmp(cancelled, 1);
}

static void
print_number(double number)
{
	if (isnan(number))
		printf("null");
	else if (isinf(number))
		printf("\"%sInfinity\"", number < 0 ? "-" : "");
	else
		printf("%.17g", number);
}

static void
print_row(const double *cells, int length)
{
	for (int i = 0; i < length; i++)
	{
		putchar(i == 0 ? '[' : ',');
		print_number(cells[i]);
	}
	putchar(']');
}

static void
print_argument(const Argument *argument, bool after)
{
	const double *cells = after ? argument->after : argument->before;

	printf("\"%s\":", argument->name);
	if (argument->rows == 0)
		print_number(cells[0]);
	else if (argument->columns == 0)
		print_row(cells, argument->rows);
	for (int i = 0; argument->columns > 0 && i < argument->rows; i++)
	{
		printf(i == 0 ? "[" : "");
		print_row(after ? argument->row[i] : &cells[(size_t) i * argument->columns],
				  argument->columns);
		putchar(i + 1 == argument->rows ? ']' : ',');
	}
}

static void
print_object(bool of_parameters, bool after)
{
	int printed = 0;

	printf("\t{");
	for (int i = 0; i < argument_count; i++)
		if (arguments[i].is_parameter == of_parameters)
		{
			printf(printed++ ? "," : "");
			print_argument(&arguments[i], after);
		}
	putchar('}');
}

void
report(const char *function, bool has_value)
{
	printf("%s", function);
	print_object(true, false);
	print_object(false, false);
	if (has_value)
		print_object(false, true);
	printf(has_value ? "\n" : "\t\\N\n");
	argument_count = 0;
}
