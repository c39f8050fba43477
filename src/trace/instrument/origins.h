/* Names and places as the source has them, from the debug information. */
#ifndef QD_INSTRUMENT_ORIGINS_H
#define QD_INSTRUMENT_ORIGINS_H

#include "trace/instrument/ir.h"

/* With its scopes, and without template arguments: "Domain::volume", "solver::step". */
const char *qd_name_in_source(LLVMValueRef function);

/* The same for a scope of the debug information: of the function that it is, or lies in. */
const char *qd_name_of_scope(LLVMMetadataRef scope);

/* For a function of which only the symbol is known. */
const char *qd_demangle(const char *symbol);

/* Of a scope's file: absolute, and without links if the file is there. */
const char *qd_path_of(LLVMMetadataRef scope);

/* Whether a scope or a type is in a header of the system's, or of Eigen's wherever that is. */
bool qd_is_system_header(LLVMMetadataRef scope);

/* Whether it comes from the compiler, or from the headers of the system or its libraries. */
bool qd_is_from_system(LLVMValueRef function);

/* Whether it is in the namespace of C++'s standard library. */
bool qd_is_standard_symbol(const char *symbol);

/* Numbers the instruction's function, file and line, from 1. They outlast its debug location. */
uint32_t qd_origin_of(LLVMValueRef instruction);

/* A call can keep that number while it is optimised. One that never had it gives 0. */
void qd_mark_origin(LLVMValueRef call, uint32_t origin);
uint32_t qd_marked_origin(LLVMValueRef call);

/* The address of its QdOrigin. */
LLVMValueRef qd_origin_constant(uint32_t origin);

#endif
