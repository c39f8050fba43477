/* Designated initialisers, compound literals and unions. */
typedef struct
{
	double x, y;
} point;

typedef struct
{
	enum
	{
		CIRCLE,
		BOX
	} kind;
	union
	{
		double radius;
		point side;
	};
} shape;

static const struct
{
	const char *name;
	point at[2];
	int weight;
} sites[] = {{"one", {{1, 2}, {3, 4}}, 5}, [2] = {.at[1].y = 6, 7}, {.weight = 8}};

double
designated(double a, double b)
{
	point p = {.y = a}, line[3] = {[1] = {b, a}, {.x = 2}, [0].y = b};
	double grid[2][3] = {[1][1] = a, b, [0] = {1}};

	return p.x + p.y * line[0].y + line[1].x * line[2].x + line[2].y + grid[1][2] -
		   grid[0][0] * grid[1][1];
}

double
without_braces(double a, double b)
{
	struct
	{
		point p[2];
		double rest[2];
	} s = {a, b, 1, a * b, 3};
	return s.p[0].y - s.p[1].y * s.rest[0] + s.rest[1] + s.p[1].x;
}

double
static_table(double a)
{
	double sum = 0;

	for (unsigned i = 0; i < sizeof sites / sizeof *sites; i++)
		sum = sum * a + sites[i].at[1].y + sites[i].weight + (sites[i].name ? sites[i].name[1] : 0);
	return sum;
}

static double
dot(const point *p, point q)
{
	return p->x * q.x + p->y * q.y;
}

double
literals(double a, double b)
{
	const double *weights = (double[]){a, b, a - b};
	return dot(&(point){a, 2}, (point){.y = weights[2]}) + (double){b} + sizeof(int[]){1, 2, 3};
}

/* The literal is made afresh each time round, and is a place that can be written. */
double
literal_in_loop(int n, const double *x)
{
	double sum = 0;
	for (int i = 0; i < n; i++)
	{
		point *p = &(point){x[i]};
		p->y += p->x;
		sum = 2 * sum + p->y;
	}
	return sum;
}

double
literal_of_itself(double a, double b)
{
	point p = {a, b};
	p = (point){p.y, p.x};
	return p.x - 2 * p.y;
}

static double
area(shape s)
{
	return s.kind == CIRCLE ? 3 * s.radius * s.radius : s.side.x * s.side.y;
}

double
tagged_union(double a, double b)
{
	shape all[] = {{CIRCLE, {a}}, {.kind = BOX, .side = {a, b}}};
	return area(all[0]) - area(all[1]);
}

double
tag_from_data(double a, double b)
{
	shape s;
	if (a > 0)
		s = (shape){CIRCLE, .radius = b};
	else
		s = (shape){BOX, .side = {a, b}};
	return area(s);
}

double
union_reused(double a, const int *k)
{
	union
	{
		double real;
		int whole;
		char bytes[12];
	} cell = {a};
	double sum = cell.real;

	cell.whole = k[0];
	sum += cell.whole / 2;
	cell.real = sum * a;
	return cell.real + sizeof cell;
}

double
union_of_views(double a, double b)
{
	union
	{
		point p;
		double item[2];
	} v = {.p = {a, b}};
	v.item[0] *= 3;
	return v.p.x - v.item[1];
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	RESULT(designated, NONE, a, b);
	RESULT(without_braces, NONE, a, b);
	RESULT(static_table, NONE, a);
	RESULT(literals, NONE, a, b);
	RESULT(literal_in_loop, SIZE(4), 4, x);
	RESULT(literal_of_itself, NONE, a, b);
	RESULT(tagged_union, NONE, a, b);
	RESULT(tag_from_data, NONE, a, b);
	RESULT(union_reused, NONE, a, k);
	RESULT(union_of_views, NONE, a, b);
}
#endif
