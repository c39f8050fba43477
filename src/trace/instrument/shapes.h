/* The code that counts an expression, which all expressions of one shape share. */
#ifndef QD_INSTRUMENT_SHAPES_H
#define QD_INSTRUMENT_SHAPES_H

#include "trace/instrument/ir.h"
#include "trace/runtime/abi.h"

/*
 * Counts a run of a new expression on these operands' stamps, and gives the result's. If it may
 * repeat, the code first tries whether it does.
 */
LLVMValueRef qd_build_expression(const QdExpressionShape *shape, const LLVMValueRef *operands,
								 uint32_t origin, bool may_repeat);

#endif
