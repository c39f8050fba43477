/*
 * Usage: lapack JOB...
 * Repeats each job with BLAS or LAPACK, and prints its id, the library's seconds and the
 * difference.
 */
#include <cblas.h>
#include <stdio.h>

#include "executor/kernels/skeleton/blas.h"
#include "peers/peer.h"

/* NOLINTBEGIN(bugprone-reserved-identifier) */
void dgesv_(const int *n, const int *sides, double *a, const int *lda, int *pivots, double *b,
			const int *ldb, int *info);
void dgtsv_(const int *n, const int *sides, double *lower, double *diagonal, double *upper,
			double *b, const int *ldb, int *info);
void dgbsv_(const int *n, const int *below, const int *above, const int *sides, double *band,
			const int *ldab, int *pivots, double *b, const int *ldb, int *info);
/* NOLINTEND(bugprone-reserved-identifier) */

static double seconds;

#define TIMED(call) (seconds = qd_now(), (call), seconds = qd_now() - seconds)

/* LAPACK keeps a matrix column by column. */
static QdMatrix
transposed(QdMatrix matrix)
{
	QdMatrix result = qd_dense_matrix(matrix.columns, matrix.rows);

	for (size_t i = 0; i < matrix.rows; i++)
		for (size_t j = 0; j < matrix.columns; j++)
			result.values[j * matrix.rows + i] = matrix.values[i * matrix.columns + j];
	return result;
}

static void
check_info(int info)
{
	if (info != 0)
		qd_fail(QD_UNDEFINED_RESULT, .message = qd_format("LAPACK failed with %d", info));
}

static QdMatrix
multiply(void)
{
	QdMatrix a = peer_dense("a");
	QdMatrix b = peer_dense("b");
	QdMatrix c = qd_dense_matrix(a.rows, b.columns);

	TIMED(cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int) a.rows, (int) b.columns,
					  (int) b.rows, 1, a.values, (int) a.columns, b.values, (int) b.columns, 0,
					  c.values, (int) c.columns));
	return c;
}

static QdMatrix
solve(void)
{
	QdMatrix a = transposed(peer_dense("a"));
	QdMatrix b = transposed(peer_dense("b"));
	int n = (int) a.rows;
	int *pivots = QD_NEW(int, n);
	int info;

	TIMED(dgesv_(&n, &(int){(int) b.rows}, a.values, &n, pivots, b.values, &n, &info));
	check_info(info);
	return transposed(b);
}

static QdMatrix
solve_tridiagonal(void)
{
	QdMatrix a = peer_matrix("a");
	QdMatrix b = transposed(peer_dense("b"));
	double *bands = QD_ZEROED(double, 3 * a.rows);
	int n = (int) a.rows;
	int info;

	for (size_t row = 0; row < a.rows; row++)
		for (size_t entry = qd_row_start(&a, row); entry < qd_row_start(&a, row + 1); entry++)
			if (a.values[entry] != 0)
				bands[(qd_column_of(&a, row, entry) + 1 - row) * a.rows + row] = a.values[entry];
	TIMED(dgtsv_(&n, &(int){(int) b.rows}, bands + 1, bands + a.rows, bands + 2 * a.rows, b.values,
				 &n, &info));
	check_info(info);
	return transposed(b);
}

/* As one band matrix, with the unknowns numbered along the grid's shorter side. */
static QdMatrix
solve_grid(const QdMatrix *shape, bool is_poisson)
{
	static const struct
	{
		const char *key;
		int down;
		int right;
	} stencil[] = {{.key = "e", .down = 0, .right = 0},
				   {.key = "a", .down = -1, .right = 0},
				   {.key = "b", .down = 0, .right = -1},
				   {.key = "c", .down = 1, .right = 0},
				   {.key = "d", .down = 0, .right = 1}};
	int rows = (int) shape->rows;
	int columns = (int) shape->columns;
	int n = rows * columns;
	bool by_rows = columns <= rows;
	int side = QD_MIN(rows, columns);
	int height = 3 * side + 1;
	double *band = qd_alloc_zeroed((size_t) n, height * sizeof(double));
	QdMatrix u = by_rows ? peer_dense("f") : transposed(peer_dense("f"));
	int info;

	for (size_t term = 0; term < QD_LENGTH(stencil); term++)
	{
		const double *field = is_poisson ? NULL : peer_field(stencil[term].key, (size_t) n);

		for (int place = 0; place < n; place++)
		{
			int k = place / columns + stencil[term].down;
			int j = place % columns + stencil[term].right;
			int equation = by_rows ? place : place % columns * rows + place / columns;
			int unknown = by_rows ? k * columns + j : j * rows + k;
			double value = field ? field[place] : term == 0 ? 4 : 1;

			if (k >= 0 && k < rows && j >= 0 && j < columns)
				band[unknown * height + 2 * side + equation - unknown] = term == 0 ? value : -value;
		}
	}
	TIMED(dgbsv_(&n, &side, &side, &(int){1}, band, &height, QD_NEW(int, n), u.values, &n, &info));
	check_info(info);
	return by_rows ? u : transposed(u);
}

static QdMatrix
repeat(const char *kernel, const QdMatrix *result)
{
	if (strcmp(kernel, "matmul") == 0)
		return multiply();
	if (strcmp(kernel, "sweep") == 0)
		return solve_tridiagonal();
	if (strncmp(kernel, "grid_", 5) == 0)
		return solve_grid(result, strcmp(kernel, "grid_fourier") == 0);
	return solve();
}

int
main(int count, char **arguments)
{
	qd_choose_blas_routines();
	for (int i = 1; i < count; i++)
	{
		const char *kernel = peer_open_job(arguments[i]);
		QdMatrix actual = peer_dense("result");
		QdMatrix expected = repeat(kernel, &actual);

		printf("%s %g %g\n", arguments[i], seconds, peer_difference(&expected, &actual));
		qd_free_job_memory();
	}
	return 0;
}
