/*
 * The parts of a value that each have a stamp: its floating numbers, its pointers, and each four
 * bytes of its integers, since compilers move a pair of floats as one long integer.
 */
#ifndef QD_INSTRUMENT_CELLS_H
#define QD_INSTRUMENT_CELLS_H

#include "trace/instrument/ir.h"
#include "trace/runtime/abi.h"

typedef struct QdStampCell
{
	uint32_t offset;
	bool is_pointer; /* which loses its stamp in memory */
} QdStampCell;

typedef struct QdStampCells
{
	unsigned count;
	bool are_too_many; /* then the count is 0, and the value can only be copied whole */
	QdStampCell items[QD_MAX_CELLS];
} QdStampCells;

const QdStampCells *qd_cells_of(LLVMTypeRef type);

/* The first cell of the member that an extractvalue or an insertvalue names. */
unsigned qd_first_cell_of_member(LLVMValueRef instruction);

#endif
