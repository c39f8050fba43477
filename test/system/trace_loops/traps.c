/* After each loop's first line stands its verdict, and perhaps a part of its reason. */
#include <assert.h>
#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define N 12

typedef struct Particle
{
	double x, v;
	int cell;
	char flag, other;
} Particle;

typedef struct Pair
{
	int first, second;
} Pair;

typedef struct Node
{
	struct Node *next;
	double value;
} Node;

/* In elsewhere.c, which is compiled apart, and in unseen.c, which is not traced. */
void add_to(double *sum, double term);
double remembered(double value);
int number_at(const int *place);
double untraced(double value);
double untraced_sum(const double *values, int count);

static double a[8 * N], b[8 * N], x[8 * N], grid[N][N], total, scratch[4];
static int index_of[N], global_counter, limit;
static jmp_buf escape;

static void
aliases(int n, double *to, const double *from, const int *where)
{
	for (int i = 0; i < n; i++) // sequential: "from" carries a flow dependence at distance 3
		to[i] = from[i] + 1;
	for (int i = 0; i < n; i++) // parallel
		b[where[i]] = x[i];
	for (int i = 0; i < n; i++) // sequential: an output dependence at distance 6
		b[where[i] % 6] = x[i];
	for (int i = 0; i < n; i++) // reduction: "b" (by +
		b[where[i] % 6] += x[i];
	for (int i = 0; i < 5000; i++) // sequential: at distance 4999
		if (i % 4999 == 0)
			a[0] = a[0] * 2 + 1;
}

static void
integers(Particle *particles)
{
	char text[N + 1] = "abcdefghijkl";
	short shorts[N + 1] = {0};
	int counts[4] = {0};
	union
	{
		uint64_t whole[N];
		uint8_t bytes[8 * N + 8];
	} both = {0};

	for (int i = 0; i < N; i++) // parallel
		text[i] = (char) (text[i] - 32);
	for (int i = 1; i < N; i++) // sequential: "text" carries a flow
		text[i] = text[i - 1];
	for (int i = 0; i < N; i++) // sequential: "shorts" carries an anti
		shorts[i] = shorts[i + 1];
	for (int i = 0; i < N; i++) // reduction: "counts"
		counts[i * i % 4]++;
	for (int i = 0; i < N; i++) // sequential: a flow dependence at distance 1
		both.bytes[8 * i + 11] = (uint8_t) both.whole[i];
	for (int i = 0; i < N; i++) // sequential: carries a flow
		if (i % 2)
			both.whole[0] += 200;
		else
			both.bytes[0] += 200;
	for (int i = 1; i < N; i++) // parallel
		particles[i].flag = particles[i - 1].other;
	for (int i = 1; i < N; i++) // sequential: "particles.cell" carries a flow
		particles[i].cell = particles[i - 1].cell + 1;
	for (int i = 1; i < N; i++) // sequential: a flow dependence at distance 1
		particles[i] = particles[i - 1];
	for (int i = 1; i < N; i++) // sequential: "grid" carries a flow
		memcpy(grid[i], grid[i - 1], sizeof(grid[i]));
	for (int i = 0; i < N; i++) // parallel
		memset(grid[i], 0, sizeof(grid[i]));
	total += text[3] + shorts[2] + counts[1];
}

static int
sum_of(Pair pair)
{
	return pair.first + pair.second;
}

/* A struct is loaded as an integer here, and so is a double. */
static void
disguises(const Pair *one, Pair *pairs, const double *from, double *to)
{
	for (int i = 0; i < N; i++) // sequential: carries a flow
	{
		a[i] = sum_of(*one);
		pairs[i].second = i;
	}
	for (int i = 0; i < N; i++) // sequential: carries a flow
	{
		int64_t bits;

		memcpy(&bits, from, sizeof(bits));
		to[i] = bits > 0;
	}
}

static void
libraries(int n)
{
	double scattered[N] = {0};
	double *ring = calloc(4, sizeof(double));
	char letters[4] = "";
	unsigned shared_seed = 1;

	for (int i = 0; i < n; i++) // sequential: "scattered" carries an output
		scattered[2 + i % 3] = x[i];
	total += untraced_sum(scattered, N);
	for (int i = 0; i < n; i++) // sequential: may be used after the loop
	{
		ring[i % 4] = x[i];
		a[i] = ring[i % 4];
	}
	total += untraced_sum(ring, 4);
	for (int i = 0; i < n; i++) // sequential: "letters" carries an output
		letters[i % 3] = 'a';
	printf("%s ", letters);
	for (int i = 0; i < n; i++) // sequential: "shared_seed" carries a flow
		a[i] = rand_r(&shared_seed);
	for (int i = 0; i < n; i++) // parallel
	{
		char digits[16];
		unsigned seed = i;

		snprintf(digits, sizeof(digits), "%d", rand_r(&seed));
		a[i] = strtod(digits, NULL);
	}
	for (long i = 0; i < 2; i++) // sequential: It calls sprintf
		sprintf(letters + 2 * i, "%.1s", letters + 2 - 2 * i);
	free(ring);
}

static double
with_local_array(double value)
{
	double work[N];

	for (int k = 0; k < N; k++) // parallel
		work[k] = value * k;
	return work[1] + work[N - 1];
}

static double
with_static_scratch(double value)
{
	static double memo;

	memo = value;
	return memo * memo;
}

static void
births(int n)
{
	double *kept = NULL;
	double *shared = calloc(4, sizeof(double));

	for (int i = 0; i < n; i++) // parallel: The iterations are independent.
		a[i] = with_local_array(x[i]);
	for (int i = 0; i < n; i++) // parallel: The iterations are independent.
	{
		double *own = calloc(2, sizeof(double));
		double varying[n];

		varying[1] = own[0] += x[i];
		own = realloc(own, 64 * sizeof(double));
		a[i] = own[0] + varying[1];
		free(own);
	}
	for (int i = 0; i < n; i++) // sequential: "kept" carries a flow
	{
		free(kept);
		kept = malloc(sizeof(double));
	}
	free(kept);
	for (int i = 0; i < N; i++) // sequential: "shared" carries an anti
		if (i < N - 1)
			a[i] = shared[0];
		else
			free(shared);
	for (int i = 0; i < n; i++) // sequential: making it a local variable
		a[i] = with_static_scratch(x[i]);
}

static void
private_places(int n)
{
	double t = 0;
	double w[4] = {0};

	for (int i = 0; i < n; i++) // parallel: "scratch" is private, and its last value is kept
	{
		scratch[0] = x[i];
		a[i] = scratch[0] * 2;
	}
	total += scratch[0];
	for (int i = 0; i < n; i++) // sequential: may be used after the loop
	{
		w[i % 4] = x[i];
		a[i] = w[i % 4];
	}
	total += w[0];
	for (int i = 0; i < n; i++) // sequential: "t" carries an output
		if (i % 5 == 0)
			t = x[i];
	total += t;
	for (int i = 0; i < n; i++) // sequential: "t" carries a flow dependence at distance 1
	{
		if (i != 7)
			t = x[i];
		a[i] = t;
	}
	for (int i = 0; i < n; i++) // parallel: "t" is private
	{
		if (x[i] < 100)
			t = x[i];
		a[i] = t;
	}
	for (int i = 0; i < n; i++) // sequential: "t" carries an anti
	{
		a[i] = t;
		if (i == n - 1)
			t = 5;
	}
	for (int i = 0; i < n; i++) // parallel: "t" is private
	{
		t = 0;
		for (int j = 0; j < n; j++) // sequential: "t" carries a flow
			t = t * x[i] + x[j];
		a[i] = t;
	}
}

static void
counters(int n, int *stride)
{
	int k = 0;

	for (global_counter = 0; global_counter < n; global_counter++) // parallel
		a[global_counter] = x[global_counter];
	for (int i = 0; i < n; i++, k += *stride) // parallel: "k" steps by a constant
		a[k] = x[i];
	k = 0;
	for (int i = 0; i < 4; i++)     // parallel: "k" steps by a constant
		for (int j = 0; j < 3; j++) // parallel
			a[k++] = x[j];
	k = 0;
	for (int i = 0; i < 4; i++)     // sequential: "k" carries a flow
		for (int j = 0; j < i; j++) // parallel
			a[k++] = x[j];
	k = 0;
	for (int i = 0; i < n; i++) // sequential: "k" carries a flow
		if (x[i] < 100)
			a[k++] = x[i];
	global_counter = 0;
	for (int i = 0; i < n; i++) // sequential: "global_counter" carries a flow
	{
		if (i == 0)
			global_counter = 3;
		a[global_counter++] = x[i];
	}
	for (int i = 0; i < number_at(stride); i++) // parallel
		a[i] = x[i];
	limit = n;
	for (int i = 0; i < number_at(&limit); i++) // sequential: When it ends depends on the data
		limit -= i == 3;
	k = n;
	do // parallel
		a[k] = x[k];
	while (--k > 0);
}

static double
larger(double left, double right)
{
	return left > right ? left : right;
}

static void
reductions(int n, double *most)
{
	double s = 0;
	double complex z = 0;
	int at = 0;
	bool all = true;

	for (int i = 0; i < n; i++) // reduction: "sum" (by +, at line 4 of elsewhere.c)
		add_to(&s, x[i]);
	for (int i = 0; i < n; i++) // reduction: (by max
		if (x[i] > *most)
			*most = x[i];
	for (int i = 0; i < n; i++) // reduction: (by max
		b[i % 2] = larger(b[i % 2], x[i]);
	for (int i = 0; i < n; i++) // reduction: (by min
		total = total < x[i] ? total : x[i];
	for (int i = 0; i < n; i++) // reduction: "z"
		z += x[i] * I;
	for (int i = 0; i < n; i++) // reduction: "all" (by &&
		all = all && x[i] < 100;
	for (int i = 0; i < n; i++) // reduction: "all" (by &
		all &= x[i] < 100;
	for (int i = 0; i < n; i++) // sequential: carries a flow
		if (i * i > b[N])
		{
			b[N] = i * i;
			at = i;
		}
	for (int i = 0; i < n; i++) // sequential: "total" carries a flow
		if (i % 2)
			total += x[i];
		else
			total *= x[i];
	for (int i = 0; i < n; i++) // sequential: "total" carries a flow
	{
		total += x[i];
		a[i] = total;
	}
	for (int i = 0; i < n; i++) // sequential: "total" carries a flow
		total = x[i] - total;
	for (int i = 0; i < n; i++) // sequential: "total" carries a flow
		total = total + total * x[i];
	for (int i = 0; i < n; i++) // sequential: "at" carries a flow
		at = (int) (at + x[i]);
	for (int i = 0; i < n; i++) // sequential: "at" carries a flow
		if (i % 2)
			at = i - 9 > at ? i - 9 : at;
		else if ((unsigned) -i > (unsigned) at)
			at = -i;
	total += s + cimag(z) + at + all;
}

static void
horner(int n)
{
	for (int i = 0; i < n; i++) // sequential: "total" carries a flow
	{
		total *= 0.5;
		total += x[i];
	}
}

static void
values_before_the_last(int n)
{
	double s = 0;
	double u = 0;
	double t;
	int i = 0;

	do // sequential: "s" carries a flow
	{
		t = s;
		s += x[i];
	} while (++i < n);
	total += s + t;
	do // sequential: "u" carries a flow
	{
		t = u;
		u = x[i];
	} while (--i > 0);
	do // reduction: "t"
		t += x[i];
	while (++i < n);
	total += t;
}

static void
leap(int i)
{
	if (i == 5)
		longjmp(escape, 1);
}

static int
compare(const void *left, const void *right)
{
	return *(const double *) left < *(const double *) right;
}

static void
obstacles(int n, const Node *node, double (*function)(double))
{
	int i = 0;

	for (i = 0; i < n; i++) // sequential: It can be left early
		if (x[i] == 77)
			break;
	for (i = 0; i < n && x[i] < 100; i++) // sequential: When it ends depends on the data
		a[i] = 1;
	for (; node; node = node->next) // sequential: When it ends depends on the data
		total += node->value;
	i = 0;
	do // sequential: When it ends depends on the data
		limit = index_of[i++] != 0;
	while (limit);
	for (i = 0; i < n; i++) // parallel: It could stop the program
	{
		assert(x[i] < 100);
		a[i] = 1;
	}
	for (int row = 0; row < n; row++) // parallel
	{
		for (int j = 0; j < n; j++) // sequential: It can be left early
			if (x[j] > x[row])
				goto next_row;
		a[row] = 1;
	next_row:;
	}
	if (!setjmp(escape))
		for (i = 0; i < n; i++) // sequential: It can be left early
			leap(i);
	for (i = 0; i < n; i++) // sequential: It calls untraced
		a[i] = untraced(x[i]);
	for (i = 0; i < n; i++) // sequential: It calls qsort
		qsort(grid[i], N, sizeof(double), compare);
	for (i = 0; i < n; i++) // parallel
		a[i] = function(x[i]) + sqrt(fabs(x[i]));
	for (i = 0; i < n; i++) // sequential: "last" carries a flow
		a[i] = remembered(x[i]);
	for (i = 0; i < 2; i++) // sequential: It reads input
		a[i] = getchar();
}

static double
tree_sum(int first, int count)
{
	double sum = 0;

	if (count == 1)
		return x[first];
	for (int half = 0; half < 2; half++) // reduction: "sum"
		sum += tree_sum(first + half * count / 2, count / 2);
	return sum;
}

static void
descend(int depth)
{
	for (int i = 0; i < (depth < 2 ? 2 : 1); i++) // sequential: nested in more than 32
		if (depth < 40)
			descend(depth + 1);
}

/* It goes deeper than loops can be followed, but is sequential long before. */
static void
search(int row, int *taken)
{
	for (int column = 0; column < 3; column++) // sequential: "taken" carries a flow
	{
		taken[0] = taken[0] / 2 + row;
		if (row < 60 && column == 2)
			search(row + 1, taken);
	}
}

int
main(void)
{
	Particle *particles = calloc(N, sizeof(Particle));
	Pair pairs[N] = {0};
	Node nodes[] = {{nodes + 1, 1}, {nodes + 2, 2}, {NULL, 3}};

	for (int i = 0; i < 8 * N; i++) // parallel
		x[i] = 3 * sin(i);
	for (int i = 0; i < N; i++) // parallel
		index_of[i] = N - 1 - i;
	aliases(N, a + 3, a, index_of);
	integers(particles);
	disguises(pairs + 5, pairs, b + 5, b);
	libraries(N);
	births(N);
	private_places(N);
	counters(N, &(int){2});
	reductions(N, b + 20);
	horner(N);
	values_before_the_last(N);
	obstacles(N, nodes, with_local_array);
	total += tree_sum(0, 64);
	descend(0);
	search(0, index_of);
	free(particles);
	printf("%g\n", total);
	for (int i = 0; i < N; i++) // sequential: It can be left early
		if (i == 3)
			exit(0);
}
