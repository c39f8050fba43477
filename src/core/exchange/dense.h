/* A dense matrix as one long run of values, which can be cut into rows or transposed. */
#ifndef QD_DENSE_H
#define QD_DENSE_H

#include "core/exchange/shelf.h"
#include "core/matrix/assemble.h"

/* Takes the next values of the run, in pieces of any length. */
typedef struct QdValueSink
{
	void (*take)(void *context, const double *values, size_t count);
	void *context;
} QdValueSink;

/* A good length for such a piece. */
#define QD_VALUE_PIECE ((size_t) 1 << 15)

/* Tells the destination the shape, and returns a sink that hands it the run as rows. */
QdValueSink qd_rows_from_values(size_t rows, size_t columns, QdDestination destination);

/* Takes so many lines of one length, and gives the first value of each, then the second, and so on.
 */
typedef struct QdTransposer
{
	size_t lines;
	size_t length;
	size_t tile_lines;
	QD_VECTOR(double) tile;
	QdShelf tiles;
} QdTransposer;

/* It allocates only as values arrive, so a file cannot claim memory by its stated size. */
QdTransposer qd_start_transposing(size_t lines, size_t length, QdFileWorkspace workspace);

/* The sink for the lines. */
QdValueSink qd_transposer_sink(QdTransposer *transposer);

/* Once all the lines are in, gives out the transpose, and frees all. */
void qd_finish_transposing(QdTransposer *transposer, QdValueSink sink);

#endif
