/* The module that is being instrumented, and shorthand for what LLVM's C API makes long. */
#ifndef QD_INSTRUMENT_IR_H
#define QD_INSTRUMENT_IR_H

#include <llvm-c/Core.h>
#include <llvm-c/Target.h>

#include "core/base/buffer.h"
#include "core/base/intern.h"

/* A process instruments one module at a time. */
typedef struct QdModule
{
	LLVMModuleRef module;
	LLVMTargetDataRef layout;
	LLVMBuilderRef builder;
	bool is_fortran;
	LLVMTypeRef pointer;
	LLVMTypeRef stamp;
	LLVMValueRef no_stamp;
} QdModule;

extern QdModule qd_ir;

#define QD_EACH_FUNCTION(function)                                                                 \
	for (LLVMValueRef function = LLVMGetFirstFunction(qd_ir.module); (function);                   \
		 (function) = LLVMGetNextFunction(function))

typedef QD_VECTOR(LLVMValueRef) QdIrValues;

/* From values or blocks to anything. It starts out zeroed. */
typedef struct QdIrMap
{
	QdKeySet keys;
	QD_VECTOR(void *) items;
} QdIrMap;

/* The place of a key's item, which is NULL at first. It moves when another key is added. */
void **qd_ir_slot(QdIrMap *map, const void *key);

/* A list of the function's instructions as they are now, so that the caller may change them. */
QdIrValues qd_instructions_of(LLVMValueRef function);

const char *qd_ir_name(LLVMValueRef value);
bool qd_starts_with(const char *text, const char *start);

/* Whether the word is among those of the list, which has a space before and after each. */
bool qd_is_listed(const char *list, const char *word, size_t length);

bool qd_is_call(LLVMValueRef value);

/* The function that an instruction calls by name, or NULL. */
LLVMValueRef qd_callee_of(LLVMValueRef instruction);

/* Its name, or "". */
const char *qd_callee_name(LLVMValueRef instruction);

/* Whether it is part of the instrumentation, and not of the program. */
bool qd_is_own_function(LLVMValueRef function);

void qd_set_callee(LLVMValueRef call, LLVMValueRef callee);

/* A floating number, or a vector of them. */
bool qd_is_floating_type(LLVMTypeRef type);

/* 1 for anything but a vector. */
unsigned qd_lane_count(LLVMTypeRef type);

unsigned qd_attribute_kind(const char *name);
bool qd_has_attribute(LLVMValueRef function, const char *name);
void qd_add_attribute(LLVMValueRef function, const char *name);
void qd_remove_attribute(LLVMValueRef function, const char *name);
LLVMAttributeRef qd_text_attribute(const char *key, const char *text);

/* The attributes at this index of a function, given to another function or to a call. */
void qd_copy_attributes(LLVMValueRef from, LLVMAttributeIndex index, LLVMValueRef to);

LLVMValueRef qd_int32(uint32_t number);
LLVMValueRef qd_int64(uint64_t number);

/* A global of this module alone, aligned for stamps. */
LLVMValueRef qd_add_global(const char *name, LLVMValueRef contents, bool is_constant);

/* The same, of a struct with these fields. */
LLVMValueRef qd_add_struct(const char *name, LLVMValueRef *fields, unsigned count,
						   bool is_constant);

/* The address of a constant string. */
LLVMValueRef qd_add_text(const char *text);

/* Declares it if the module lacks it. */
LLVMValueRef qd_ir_function(const char *name, LLVMTypeRef type);
LLVMValueRef qd_ir_global(const char *name, LLVMTypeRef type);

/* The rest build at the builder's place. */

void qd_build_before(LLVMValueRef instruction);

/* At the first place that has the value of an instruction, of an argument or of a constant. */
void qd_build_after(LLVMValueRef value, LLVMValueRef function);

LLVMValueRef qd_build_offset(LLVMValueRef address, uint64_t bytes);

/* Takes the function's type from the arguments. */
LLVMValueRef qd_build_call(LLVMTypeRef result, const char *name, LLVMValueRef *arguments,
						   unsigned count);

#define QD_BUILD_CALL(result, name, ...)                                                           \
	qd_build_call(result, name, (LLVMValueRef[]){__VA_ARGS__},                                     \
				  sizeof((LLVMValueRef[]){__VA_ARGS__}) / sizeof(LLVMValueRef))

#endif
