/* Usage: library N. Runs the library's algorithms that make no decisions on data. */
#include <stdlib.h>

#define ROOM 4096

double dot(int, double *, double *), dot_doubling(int, double *, double *);
double horner(int, double *, double), estrin(int, double *, double);
void matmul(int, int, int, void *, void *, void *);
void matmul_doubling(int, int, int, void *, void *, void *);
void strassen(int, int, int, void *, void *, void *);
void lu(int, void *, double *, double *), cholesky(int, void *, double *, double *);
void sweep(int, double *, double *, double *, double *, double *);
void cyclic_reduction(int, double *, double *, double *, double *, double *);
void dft(int, double *, double *, double *, double *);
void fft(int, double *, double *, double *, double *);
void grid_fourier(int, int, void *, void *);
void prefix_sums(int, double *, double *), prefix_sums_parallel(int, double *, double *);
void floyd_warshall(int, void *, void *);
void sparse_matmul(int, int *, int *, double *, int *, int *, double *, void *);

int
main(int argc, char **argv)
{
	static double a[ROOM], b[ROOM], c[ROOM], d[ROOM], e[ROOM];
	int n = argc > 1 ? (int) strtol(argv[1], NULL, 10) : 0;
	int starts[] = {0, 2, 3};
	int columns[] = {0, 1, 1};

	/* With a heavy diagonal, so that no algorithm gives up. */
	for (int i = 0; i < ROOM; i++)
		a[i] = b[i] = c[i] = i % (n + 1) ? 1 : 100;
	dot(n, a, b);
	dot_doubling(n, a, b);
	horner(n, a, 0.5);
	estrin(n, a, 0.5);
	matmul(n, n, n, a, b, d);
	matmul_doubling(n, n, n, a, b, d);
	strassen(n, n, n, a, b, d);
	lu(n, a, b, d);
	cholesky(n, a, b, d);
	sweep(n, a, b, c, d, e);
	cyclic_reduction(n, a, b, c, d, e);
	dft(n, a, b, d, e);
	fft(n, a, b, d, e);
	grid_fourier(n, n, a, d);
	prefix_sums(n, a, d);
	prefix_sums_parallel(n, a, d);
	floyd_warshall(n, a, d);
	sparse_matmul(2, starts, columns, a, starts, columns, b, d);
	return 0;
}
