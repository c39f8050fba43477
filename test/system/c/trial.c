#include "trial.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#define MAX_CELLS 200

typedef struct Cell
{
	char name[40];
	void *place;
	Kind kind;
	double before;
} Cell;

double a, b, x[LENGTH], y[LENGTH], A[4][4], return_value;
int k[LENGTH];
unsigned u[LENGTH];
unsigned char c[LENGTH];
Standard standard;

static Cell cells[MAX_CELLS];
static int cell_count;
static bool is_under_way;

void
watch(void *place, Kind kind, const char *name_format, ...)
{
	Cell *cell = &cells[cell_count++];
	va_list arguments;

	va_start(arguments, name_format);
	vsnprintf(cell->name, sizeof(cell->name), name_format, arguments);
	va_end(arguments);
	cell->place = place;
	cell->kind = kind;
}

static void
watch_usual_cells(void)
{
	WATCH(a, "a");
	WATCH(b, "b");
	WATCH(return_value, "result");
	WATCH_EACH(LENGTH, x[i], "x(%d)");
	WATCH_EACH(LENGTH, y[i], "y(%d)");
	WATCH_EACH(LENGTH, k[i], "k(%d)");
	WATCH_EACH(LENGTH, u[i], "u(%d)");
	WATCH_EACH(LENGTH, c[i], "c(%d)");
	for (int i = 0; i < 16; i++)
		WATCH(A[i / 4][i % 4], "A(%d,%d)", i / 4 + 1, i % 4 + 1);
}

/* Small numbers make ties and zeros, and the ends of the range make arithmetic wrap. */
static double
random_integer(double low, double high)
{
	double choices[] = {low, high, floor((low + high + 1) / 2), below(4), low < 0 ? -below(4) : 1};
	int choice = below(10);

	return choice < 5 ? choices[choice] : low + floor(uniform() * (high - low + 1));
}

static double
random_real(void)
{
	return below(5) == 0 ? (below(5) - 2) / 2.0 : 4 * uniform() - 2;
}

static void
randomise(Cell *cell)
{
	switch (cell->kind)
	{
		case DOUBLE:
			*(double *) cell->place = random_real();
			break;
		case LONG_DOUBLE:
			*(long double *) cell->place = random_real();
			break;
		case INT:
			*(int *) cell->place = (int) random_integer(-1000, 1000);
			break;
		case UNSIGNED:
			*(unsigned *) cell->place = (unsigned) random_integer(0, 0x1p32 - 1);
			break;
		case SHORT:
			*(short *) cell->place = (short) random_integer(-32768, 32767);
			break;
		case SIGNED_CHAR:
			*(signed char *) cell->place = (signed char) random_integer(-128, 127);
			break;
		case UNSIGNED_CHAR:
			*(unsigned char *) cell->place = (unsigned char) random_integer(0, 255);
			break;
		case LONG:
			*(long *) cell->place = (long) random_integer(-0x1p40, 0x1p40);
			break;
	}
}

static double
value_of(const Cell *cell)
{
	switch (cell->kind)
	{
		case DOUBLE:
			return *(double *) cell->place;
		case LONG_DOUBLE:
			return (double) *(long double *) cell->place;
		case INT:
			return *(int *) cell->place;
		case UNSIGNED:
			return *(unsigned *) cell->place;
		case SHORT:
			return *(short *) cell->place;
		case SIGNED_CHAR:
			return *(signed char *) cell->place;
		case UNSIGNED_CHAR:
			return *(unsigned char *) cell->place;
		default:
			return (double) *(long *) cell->place;
	}
}

void
begin_run(void)
{
	if (!is_under_way)
		watch_usual_cells();
	is_under_way = true;
	for (Cell *cell = cells; cell < cells + cell_count; cell++)
	{
		randomise(cell);
		cell->before = value_of(cell);
	}
}

/* All as they were, or those that have changed. Strings, since JSON has no NaN or infinity. */
static void
print_cells(bool changes)
{
	int printed = 0;

	printf("\t{");
	for (const Cell *cell = cells; cell < cells + cell_count; cell++)
		if (!changes || value_of(cell) != cell->before)
			printf("%s\"%s\":\"%.17g\"", printed++ ? "," : "", cell->name,
				   changes ? value_of(cell) : cell->before);
	putchar('}');
}

void
end_run(const char *function, const char *params, bool has_value)
{
	static const char *const standards[] = {"exact", "close", "exact or nothing"};

	printf("%s\t", function);
	for (; *params; params++)
		putchar(*params == '\'' ? '"' : *params);
	printf("\t%s", standards[standard]);
	print_cells(false);
	if (has_value)
		print_cells(true);
	printf(has_value ? "\n" : "\t\\N\n");
}

void
end_trial(void)
{
	cell_count = 0;
	is_under_way = false;
	standard = EXACT;
}
