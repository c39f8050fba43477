/*
 * Usage: kernel N SECOND ARRAYS
 * Runs the function KERNEL, one of those in ../parallelize/kernels, on random numbers. It takes N,
 * SECOND unless that is 0, and for each letter a matrix, a vector, or a positive definite matrix.
 */
#include <stdio.h>
#include <stdlib.h>

#ifndef KERNEL
#define KERNEL matmul
#endif

void KERNEL(void);

/* As if read from a file: a conversion is no operation, so they are all on level 0. */
static double *
random_array(size_t n, char kind)
{
	static unsigned long long state = 1;
	size_t length = n * (kind == 'v' ? 4 : n);
	double *array = malloc(length * sizeof(double));

	for (size_t i = 0; array && i < length; i++)
	{
		state = state * 6364136223846793005U + 1442695040888963407U;
		array[i] = (double) ((state >> 60) + (kind == 'p' && i % (n + 1) == 0 ? 16 * n : 1));
	}
	return array;
}

int
main(int argc, char **argv)
{
	if (argc != 4)
		return 2;

	void *volatile function = (void *) KERNEL;
	int n = (int) strtol(argv[1], NULL, 10);
	int second = (int) strtol(argv[2], NULL, 10);
	static double *arrays[3];

	for (int i = 0; i < 3 && argv[3][i]; i++)
		if (!(arrays[i] = random_array(n, argv[3][i])))
			return 1;
	if (second)
		((void (*)(int, int, double *, double *, double *)) function)(n, second, arrays[0],
																	  arrays[1], arrays[2]);
	else
		((void (*)(int, double *, double *, double *)) function)(n, arrays[0], arrays[1],
																 arrays[2]);
	return 0;
}
