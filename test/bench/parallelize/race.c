/*
 * Usage: race KERNEL RUNS LIBRARY...
 * Runs the kernel from each library by turns on the same data, and prints each one's median time.
 * It fails unless all leave the same numbers as the first, but for rounding.
 */
#include <dlfcn.h>
#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define ARRAYS 3
#define MAX_LIBRARIES 8
#define MAX_RUNS 25
#define TOLERANCE 1e-9

/* A kernel takes one or two integers, and then up to three arrays. */
typedef struct Kernel
{
	const char *name;
	int n;
	int second;         /* 0 if it takes only n */
	const char *arrays; /* for each: a matrix, a vector, or a positive definite matrix */
	int calls;          /* in one run, so that each takes some tenths of a second */
} Kernel;

static const Kernel kernels[] = {
	{"matmul", 900, 0, "mmm", 1},      {"gram", 1000, 1000, "mm", 1},
	{"transposed", 4000, 0, "mvv", 4}, {"lu", 1800, 0, "p", 1},
	{"cholesky", 1600, 0, "p", 1},     {"substitute", 1000, 0, "pm", 1},
	{"heat", 1000, 400, "mm", 1},      {"blur", 2000, 15, "mvm", 1},
	{"seidel", 2000, 20, "mm", 1},     {"tridiagonal", 3000, 0, "mmm", 2},
	{"warp", 5000, 0, "vvm", 8},       {"nbody", 12000, 0, "vv", 1},
};

/* A vector has room for four numbers an element. */
static size_t
length_of(const Kernel *kernel, char array)
{
	return (size_t) kernel->n * (array == 'v' ? 4 : kernel->n);
}

static void
fill(const Kernel *kernel, double *arrays[ARRAYS])
{
	unsigned long long state = 1;

	for (int a = 0; kernel->arrays[a]; a++)
	{
		for (size_t i = 0; i < length_of(kernel, kernel->arrays[a]); i++)
		{
			state = state * 6364136223846793005U + 1442695040888963407U;
			arrays[a][i] = (double) (state >> 11) * 0x1p-53;
		}
		for (size_t i = 0; kernel->arrays[a] == 'p' && i < (size_t) kernel->n; i++)
			arrays[a][i * (kernel->n + 1)] += kernel->n;
	}
}

static double
now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double) time.tv_sec + 1e-9 * (double) time.tv_nsec;
}

static double
run(const Kernel *kernel, void *function, double *arrays[ARRAYS])
{
	void (*with_one)(int, double *, double *, double *) = function;
	void (*with_two)(int, int, double *, double *, double *) = function;

	fill(kernel, arrays);

	double start = now();

	for (int call = 0; call < kernel->calls; call++)
		if (kernel->second)
			with_two(kernel->n, kernel->second, arrays[0], arrays[1], arrays[2]);
		else
			with_one(kernel->n, arrays[0], arrays[1], arrays[2]);
	return now() - start;
}

static bool
agree(const Kernel *kernel, double *expected[ARRAYS], double *actual[ARRAYS])
{
	for (int a = 0; kernel->arrays[a]; a++)
		for (size_t i = 0; i < length_of(kernel, kernel->arrays[a]); i++)
			if (!(fabs(expected[a][i] - actual[a][i]) <= TOLERANCE * (1 + fabs(expected[a][i]))))
				return false;
	return true;
}

static int
compare_times(const void *a, const void *b)
{
	return (*(const double *) a > *(const double *) b) -
		   (*(const double *) a < *(const double *) b);
}

static const Kernel *
find_kernel(const char *name)
{
	for (size_t i = 0; i < sizeof(kernels) / sizeof(kernels[0]); i++)
		if (strcmp(kernels[i].name, name) == 0)
			return &kernels[i];
	errx(2, "no kernel is named %s", name);
}

int
main(int argc, char **argv)
{
	int runs = argc > 3 ? (int) strtol(argv[2], NULL, 10) : 0;
	int libraries = argc - 3;

	if (runs < 1 || runs > MAX_RUNS || libraries > MAX_LIBRARIES)
		errx(2, "usage: race KERNEL RUNS LIBRARY...");

	const Kernel *kernel = find_kernel(argv[1]);
	static double *expected[ARRAYS];
	static double *actual[ARRAYS];
	double times[MAX_LIBRARIES][MAX_RUNS];

	for (int a = 0; kernel->arrays[a]; a++)
	{
		expected[a] = calloc(length_of(kernel, kernel->arrays[a]), sizeof(double));
		actual[a] = calloc(length_of(kernel, kernel->arrays[a]), sizeof(double));
		if (!expected[a] || !actual[a])
			errx(1, "out of memory");
	}
	for (int turn = 0; turn < runs * libraries; turn++)
	{
		const char *path = argv[3 + turn % libraries];
		void *library = dlopen(path, RTLD_NOW);
		void *function = library ? dlsym(library, kernel->name) : NULL;

		if (!function)
			errx(1, "%s", dlerror());
		times[turn % libraries][turn / libraries] = run(kernel, function, turn ? actual : expected);
		if (turn > 0 && !agree(kernel, expected, actual))
			errx(1, "%s gives other results", path);
	}
	for (int i = 0; i < libraries; i++)
	{
		qsort(times[i], (size_t) runs, sizeof(double), compare_times);
		printf("%.4f%c", times[i][runs / 2], i + 1 < libraries ? ' ' : '\n');
	}
	return 0;
}
