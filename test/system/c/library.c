/* Runs every algorithm of the library at several sizes. */
#include "oracle.h"

typedef double OfTwoVectors(int, double *, double *);
typedef void Product(int, int, int, void *, void *, void *);
typedef void Solver(int, void *, double *, double *);
typedef bool Iteration(int, int, void *, double *, double *, double);
typedef bool OnGrid(int, int, int, void *, void *, void *, void *, void *, void *, void *, double);
typedef void Tridiagonal(int, double *, double *, double *, double *, double *);
typedef void Transform(int, double *, double *, double *, double *);
typedef void Mapping(int, void *, void *);
typedef void Quadratic(double, double, double, double *);
typedef double Polynomial(int, double *, double);

OfTwoVectors dot, dot_doubling;
Product matmul, matmul_doubling, strassen;
Solver gauss_jordan, gauss_jordan_max_pivot, lu, cholesky;
Iteration jacobi, gauss_seidel, conjugate_gradients;
OnGrid grid_jacobi, grid_jacobi_periodic, red_black_gauss_seidel;
Tridiagonal sweep, cyclic_reduction;
Transform dft, fft;
Mapping prefix_sums, prefix_sums_parallel, floyd_warshall, dijkstra;
Quadratic quadratic, quadratic_unary;
Polynomial horner, estrin;
double maximum(int, double *);
double alternating_series(int, double);
void grid_fourier(int, int, void *, void *);
void sparse_matmul(int, int *, int *, double *, int *, int *, double *, void *);

#define N parameter("n", n)
#define V(name) vector(#name, n)
#define SQUARE(name) data(#name, n, n)
#define GRID(name) data(#name, n, 3)
#define EPS scalar("eps", n % 2 ? 1e-3 : 0.1)
#define PRODUCT                                                                                    \
	N, parameter("k", 4), parameter("m", 2 * n), data("A", n, 4), data("B", 4, 2 * n),             \
		data("C", n, 2 * n)
#define SYSTEM N, parameter("iterations", 4), SQUARE(A), V(b), V(x), EPS
#define ON_GRID                                                                                    \
	parameter("K", n), parameter("J", 3), parameter("iterations", 4), GRID(a), GRID(b), GRID(c),   \
		GRID(d), GRID(e), GRID(f), GRID(u), EPS
#define EQUATION                                                                                   \
	scalar("a", uniform()), scalar("b", 3 * uniform()), scalar("c", uniform()), vector("x", 2)

static void
run_direct_methods(int n)
{
	RUN_FOR_RESULT(dot, N, V(a), V(b));
	RUN_FOR_RESULT(dot_doubling, N, V(a), V(b));
	RUN(matmul, PRODUCT);
	RUN(matmul_doubling, PRODUCT);
	RUN(strassen, PRODUCT);
	RUN(lu, N, SQUARE(A), V(b), V(x));
	RUN(cholesky, N, SQUARE(A), V(b), V(x));
	RUN(sweep, N, V(a), V(b), V(c), V(f), V(x));
	RUN(cyclic_reduction, N, V(a), V(b), V(c), V(f), V(x));
	RUN(grid_fourier, parameter("K", n), parameter("J", 3), GRID(f), GRID(u));
	RUN(dft, N, V(re), V(im), V(Re), V(Im));
	RUN(fft, N, V(re), V(im), V(Re), V(Im));
	RUN_FOR_RESULT(horner, N, V(a), scalar("x", uniform()));
	RUN_FOR_RESULT(estrin, N, V(a), scalar("x", uniform()));
	RUN(prefix_sums, N, V(a), V(sums));
	RUN(prefix_sums_parallel, N, V(a), V(sums));
}

static void
run_deciding_methods(int n)
{
	RUN_FOR_RESULT(maximum, N, V(a));
	RUN(quadratic, EQUATION);
	RUN(quadratic_unary, EQUATION);
	RUN(floyd_warshall, N, SQUARE(W), SQUARE(D));
	RUN(dijkstra, N, SQUARE(W), SQUARE(D));
	ITERATE(jacobi, SYSTEM);
	ITERATE(gauss_seidel, SYSTEM);
	ITERATE(conjugate_gradients, SYSTEM);
	ITERATE(grid_jacobi, ON_GRID);
	ITERATE(grid_jacobi_periodic, ON_GRID);
	ITERATE(red_black_gauss_seidel, ON_GRID);
	RUN_FOR_RESULT(alternating_series, parameter("iterations", n), scalar("eps", 0.22));
}

int
main(void)
{
	for (int n = 1; n <= 9; n++)
	{
		run_direct_methods(n);
		run_deciding_methods(n);
	}
	for (int n = 1; n <= 5; n++)
	{
		RUN(gauss_jordan, N, SQUARE(A), V(b), V(x));
		RUN(gauss_jordan_max_pivot, N, SQUARE(A), V(b), V(x));
	}
	RUN(sparse_matmul, parameter("n", 3), parameters("a_start", 4, (int[]){0, 2, 2, 4}),
		parameters("a_column", 4, (int[]){0, 2, 1, 2}), vector("a", 4),
		parameters("b_start", 4, (int[]){0, 2, 3, 5}),
		parameters("b_column", 5, (int[]){0, 1, 1, 0, 2}), vector("b", 5), data("C", 3, 3));
	return 0;
}
