/*
 * A rank's strip of the five-point equations, with u = 0 outside the grid:
 *
 *     e u(k,j) = f + a u(k-1,j) + b u(k,j-1) + c u(k+1,j) + d u(k,j+1)
 *
 * Each rank holds a block of rows. It keeps u inside a border one place wide, so that the equations
 * at the edges need no cases. For a strip of 2 rows and 3 columns:
 *
 *     0 h h h 0    h is the halo: a copy of the neighbouring rank's nearest row,
 *     0 u u u 0    or zeros at the top and the bottom of the grid
 *     0 u u u 0
 *     0 h h h 0
 */
#ifndef QD_GRID_H
#define QD_GRID_H

#include "executor/kernels/skeleton/arithmetic.h"
#include "executor/kernels/skeleton/residual.h"

typedef struct QdGrid
{
	QdKernelRun *run;
	QdDistribution distribution;
	size_t rows; /* of the strip */
	size_t columns;
	QdTile a, b, c, d, e, f; /* the strip's part of each field */
} QdGrid;

/* Cuts a grid of this shape into strips. The caller sets the fields. */
QdGrid qd_distribute_grid(QdKernelRun *run, QdShape shape);

/* A field with one value everywhere, which takes the memory of one row. */
QdTile qd_constant_field(const QdGrid *grid, double value);

/* Allocates zeros for u and its border, and points at the first value inside that. */
double *qd_new_grid_function(const QdGrid *grid);

/* The distance from one row of u to the next. */
static inline size_t
qd_grid_stride(const QdGrid *grid)
{
	return grid->columns + 2;
}

/* The rank that holds the rows above (-1) or below (1), or MPI_PROC_NULL. */
int qd_grid_neighbour(const QdGrid *grid, int direction);

/* Fills the halos with the neighbours' rows. It holds no superstep. */
void qd_exchange_halos(const QdGrid *grid, double *u);

/* Solves each equation of a row for its own u, into the row "to". Returns the greatest change. */
double qd_relax_row(const QdGrid *grid, size_t row, const double *from, double *to);

/* Puts u into a QdGrid's equations, and records the residual. It fills the halos. */
QdMisfit qd_grid_misfit(const void *grid, double *u);

/* Stores u, which it overwrites. */
void qd_store_grid_function(const QdGrid *grid, double *u);

#endif
