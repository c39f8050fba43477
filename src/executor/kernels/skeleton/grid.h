/*
 * A rank's strip of the five-point equations, with u = 0 outside the grid:
 *
 *     e u(k,j) = f + a u(k-1,j) + b u(k,j-1) + c u(k+1,j) + d u(k,j+1)
 */
#ifndef QD_GRID_H
#define QD_GRID_H

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/kernel.h"

#define QD_GRID_FIELDS 6

typedef struct QdGrid
{
	QdKernelRun *run;
	QdDistribution layout;
	size_t rows; /* of the strip */
	size_t columns;
	QdTile fields[QD_GRID_FIELDS]; /* a to f; a constant is one row with a stride of 0 */
} QdGrid;

/* The fields are yet to be set. */
QdGrid qd_distribute_grid(QdKernelRun *run, QdShape shape);
QdTile qd_constant_field(const QdGrid *grid, double value);

/* Zeros for u, with a border on every side. Points at the first value inside that. */
double *qd_new_grid_function(const QdGrid *grid);

static inline size_t
qd_grid_stride(const QdGrid *grid)
{
	return grid->columns + 2;
}

/* The rank that holds the rows above (-1) or below (1), or MPI_PROC_NULL. */
int qd_grid_neighbour(const QdGrid *grid, int direction);

/* Fills the top and bottom borders with the neighbours' rows. */
void qd_exchange_halos(const QdGrid *grid, double *u);

/* Solves each equation of a row for its own u, into the row "to". Returns the greatest change. */
double qd_relax_row(const QdGrid *grid, size_t row, const double *from, double *to);

/* Sets the residual, and stores u, which does not survive it. */
void qd_store_grid_function(const QdGrid *grid, double *u);

#endif
