/* Structs: nested, in arrays, copied, and as arguments and results. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

typedef struct
{
	double x, y;
} point;

struct body
{
	point at;
	char tag;
	double v[2];
	int hits;
};

typedef struct
{
	int n;
	const int *start, *column;
	double *value;
} sparse;

static point
plus(point p, point q)
{
	p.x += q.x;
	p.y += q.y;
	return p;
}

double
by_value(point p, point q)
{
	point sum = plus(p, q);
	return sum.x * p.y - plus(sum, sum).y * p.x;
}

point
as_result(double a, double b)
{
	point p;
	p.x = a + b;
	p.y = a * b;
	return p;
}

void
through_pointer(point *p, double a)
{
	double kept = p->x;
	p->x = (*p).y * a;
	p->y = kept;
}

void
in_arrays(int n, struct body *p, double a)
{
	for (int i = 0; i < n; i++)
	{
		p[i].at.x += a * p[i].v[0];
		p[i].at.y += a * p[i].v[1];
		p[i].hits += p[i].at.x > 0;
	}
}

void
reversed(int n, point *p)
{
	for (point *low = p, *high = p + n - 1; low < high; low++, high--)
	{
		point kept = *low;
		*low = *high;
		*high = kept;
	}
}

void
sorted_by_field(int n, point *p)
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j + 1 < n - i; j++)
			if (p[j].x > p[j + 1].x)
			{
				point kept = p[j];
				p[j] = p[j + 1];
				p[j + 1] = kept;
			}
}

/* A copy takes the arrays inside with it, and shares what its pointers lead to. */
double
copies(double *x)
{
	struct
	{
		double own[2], *shared;
	} first = {{x[0], x[1]}, x + 2}, second, third;

	second = first;
	memcpy(&third, &second, sizeof third);
	second.own[0] = 5;
	second.shared[0] += 1;
	memset(&first, 0, sizeof first);
	return first.own[1] + second.own[0] * third.own[0] + *third.shared + (first.shared == NULL);
}

double
chosen(double a, const double *x)
{
	point p = {x[0], x[1]}, q = {x[2], x[3]};
	point r = a > 0 ? p : q;
	return r.x / 2 - (a > 1 ? r : p).y;
}

void
sparse_product(const sparse *M, const double *x, double *y)
{
	for (int i = 0; i < M->n; i++)
	{
		y[i] = 0;
		for (int e = M->start[i]; e < M->start[i + 1]; e++)
			y[i] += M->value[e] * x[M->column[e]];
	}
}

double
layout(double a)
{
	struct body one = {.v = {a, 2 * a}};
	double *v = (double *) ((char *) &one + offsetof(struct body, v));

	return v[1] * sizeof one + offsetof(struct body, hits) + _Alignof(struct body);
}

double
anonymous_members(double a, double b)
{
	struct
	{
		struct
		{
			double low, high;
		};
		int count;
	} range = {{a, b}, 3};
	return (range.high - range.low) / range.count;
}

double
flexible_member(int n, const double *x)
{
	struct vector
	{
		int length;
		double item[];
	} *v = malloc(sizeof *v + n * sizeof v->item[0]);

	for (v->length = 0; v->length < n; v->length++)
		v->item[v->length] = x[v->length] * v->length;

	double last = v->item[n - 1] - v->item[1];

	free(v);
	return last;
}

double
first_member(double a)
{
	struct body one = {{a, 3}};
	point *base = (point *) &one;
	base->y *= a;
	return ((struct body *) base)->at.y;
}

#ifdef ORACLE
#include "trial.h"

static point p, q, points[4];
static struct body bodies[2];

static void
watch_points(void)
{
	WATCH_EACH(4, points[i].x, "p(%d).x");
	WATCH_EACH(4, points[i].y, "p(%d).y");
}

static void
watch_point(point *place, const char *name)
{
	WATCH(place->x, "%s.x", name);
	WATCH(place->y, "%s.y", name);
}

int
main(void)
{
	double value[4];
	sparse M = {3, (int[]){0, 2, 2, 4}, (int[]){0, 2, 1, 2}, value};

	watch_point(&p, "p");
	watch_point(&q, "q");
	RESULT(by_value, NONE, p, q);
	watch_point(&p, "result");
	TRIAL(as_result, NONE, p = as_result(a, b));
	watch_point(&p, "p");
	CALL(through_pointer, NONE, &p, a);
	WATCH_EACH(2, bodies[i].at.x, "p(%d).at.x");
	WATCH_EACH(2, bodies[i].at.y, "p(%d).at.y");
	WATCH_EACH(2, bodies[i].v[0], "p(%d).v(1)");
	WATCH_EACH(2, bodies[i].v[1], "p(%d).v(2)");
	WATCH_EACH(2, bodies[i].hits, "p(%d).hits");
	CALL(in_arrays, SIZE(2), 2, bodies, a);
	watch_points();
	CALL(reversed, SIZE(4), 4, points);
	watch_points();
	CALL(sorted_by_field, SIZE(4), 4, points);
	RESULT(copies, NONE, x);
	RESULT(chosen, NONE, a, x);
	WATCH_EACH(4, value[i], "M.value(%d)");
	CALL(sparse_product, "{'M': {'n': 3, 'start': [0, 2, 2, 4], 'column': [0, 2, 1, 2]}}", &M, x,
		 y);
	RESULT(layout, NONE, a);
	RESULT(anonymous_members, NONE, a, b);
	RESULT(flexible_member, SIZE(4), 4, x);
	RESULT(first_member, NONE, a);
}
#endif
