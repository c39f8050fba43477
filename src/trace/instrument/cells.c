#include "trace/instrument/cells.h"

static void
add_cell(QdStampCells *cells, uint64_t offset, bool is_pointer)
{
	if (cells->count == QD_MAX_CELLS)
		cells->are_too_many = true;
	else
		cells->items[cells->count++] = (QdStampCell){(uint32_t) offset, is_pointer};
}

static void
add_cells(QdStampCells *cells, LLVMTypeRef type, uint64_t offset)
{
	LLVMTypeKind kind = LLVMGetTypeKind(type);

	if (kind == LLVMStructTypeKind)
		for (unsigned i = 0; i < LLVMCountStructElementTypes(type); i++)
			add_cells(cells, LLVMStructGetTypeAtIndex(type, i),
					  offset + LLVMOffsetOfElement(qd_ir.layout, type, i));
	else if (kind == LLVMArrayTypeKind || kind == LLVMVectorTypeKind)
	{
		LLVMTypeRef element = LLVMGetElementType(type);
		uint64_t count =
			kind == LLVMArrayTypeKind ? LLVMGetArrayLength2(type) : qd_lane_count(type);

		for (uint64_t i = 0; i < count && !cells->are_too_many; i++)
			add_cells(cells, element, offset + i * LLVMABISizeOfType(qd_ir.layout, element));
	}
	else if (kind == LLVMIntegerTypeKind)
	{
		/* A truth value has none, so that a decision delays nothing. */
		for (unsigned bit = 1; bit < LLVMGetIntTypeWidth(type); bit += 32)
			add_cell(cells, offset + bit / 8, false);
	}
	else if (kind == LLVMPointerTypeKind || qd_is_floating_type(type))
		add_cell(cells, offset, kind == LLVMPointerTypeKind);
}

const QdStampCells *
qd_cells_of(LLVMTypeRef type)
{
	static QdIrMap known;
	void **slot = qd_ir_slot(&known, type);

	if (!*slot)
	{
		QdStampCells *cells = *slot = QD_ZEROED(QdStampCells, 1);

		add_cells(cells, type, 0);
		if (cells->are_too_many)
			cells->count = 0;
	}
	return *slot;
}

unsigned
qd_first_cell_of_member(LLVMValueRef instruction)
{
	LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(instruction, 0));
	unsigned first = 0;

	for (unsigned depth = 0; depth < LLVMGetNumIndices(instruction); depth++)
	{
		unsigned index = LLVMGetIndices(instruction)[depth];

		if (LLVMGetTypeKind(type) == LLVMArrayTypeKind)
		{
			type = LLVMGetElementType(type);
			first += index * qd_cells_of(type)->count;
			continue;
		}
		for (unsigned i = 0; i < index; i++)
			first += qd_cells_of(LLVMStructGetTypeAtIndex(type, i))->count;
		type = LLVMStructGetTypeAtIndex(type, index);
	}
	return first;
}
