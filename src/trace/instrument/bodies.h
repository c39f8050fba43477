/* The traced bodies of functions: F.measure, and F.loops, which follows dependences too. */
#ifndef QD_INSTRUMENT_BODIES_H
#define QD_INSTRUMENT_BODIES_H

#include "trace/instrument/ir.h"

#define QD_MEASURING_SUFFIX ".measure"
#define QD_LOOPS_SUFFIX ".loops"

/* The functions that can have them: not those whose code refers to its own labels, for example. */
bool qd_is_traceable(LLVMValueRef function);
QdIrValues qd_traceable_functions(void);

/* Gives each its F.measure, whose calls go to the others', and marks that and F.loops as traced. */
void qd_add_traced_bodies(const QdIrValues *functions);

/* NULL if there is none. */
LLVMValueRef qd_body_of(LLVMValueRef function, const char *suffix);

bool qd_is_traced_body(LLVMValueRef function);

/* A copy for this module alone, with no debug information but the instructions' locations. */
LLVMValueRef qd_copy_function(LLVMValueRef function, const char *name);

/* Two functions cannot share it, and all that the trace needs of it has been taken. */
void qd_drop_debug_information(LLVMValueRef body);

/* Takes back all promises that the body and its callees leave memory alone. */
void qd_drop_purity(LLVMValueRef body);

/* Moves the function's variables of fixed size to the start of its first block. */
void qd_gather_variables(LLVMBasicBlockRef from, LLVMBasicBlockRef first);

#endif
