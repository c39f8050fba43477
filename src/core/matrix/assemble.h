/* Makes a matrix from its entries in order, and hands it on a few megabytes at a time. */
#ifndef QD_ASSEMBLE_H
#define QD_ASSEMBLE_H

#include "core/matrix/matrix.h"

/* Where a new matrix goes: begin is called once, before any rows. */
typedef struct QdDestination
{
	void (*begin)(QdShape shape, void *context);
	QdRowSink take;
	void *context;
} QdDestination;

typedef struct QdAssembler
{
	QdDestination destination;
	size_t total_rows;
	size_t row;     /* the one being filled, which is not yet counted in the piece */
	size_t entries; /* in the piece, with that row's */
	QdGrowingMatrix piece;
} QdAssembler;

/* Tells the destination the shape, and starts at the first row. */
QdAssembler qd_start_assembly(QdShape shape, QdDestination destination);

/* Adds an entry. They come by row and then by column, and those for one place are added up. */
void qd_add_entry(QdAssembler *assembler, size_t row, size_t column, double value);

/* Hands on the remaining rows, even if they have no entries, and frees the piece. */
void qd_finish_assembly(QdAssembler *assembler);

#endif
