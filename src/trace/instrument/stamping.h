/*
 * Adds to a traced body the code that carries its values' stamps. stamping.c visits each
 * instruction, and leaves operations, memory and calls to the other three files.
 */
#ifndef QD_INSTRUMENT_STAMPING_H
#define QD_INSTRUMENT_STAMPING_H

#include "trace/instrument/cells.h"

/* The symbols of the runtime, which are the first of the set. */
typedef struct QdHookNames
{
	QdStringSet names;
	uint32_t count;
} QdHookNames;

typedef struct QdStamping
{
	LLVMValueRef body;
	QdHookNames *hooks;
	QdIrMap stamps; /* from a value to an array with a stamp for each of its cells */
	QdIrMap zones;  /* from an object's address to its zone of the shadow */
} QdStamping;

void qd_stamp_body(LLVMValueRef body, QdHookNames *hooks);

/* The stamp of one cell, which is qd_ir.no_stamp if it is sure to be on level 0. */
LLVMValueRef qd_stamp_of(QdStamping *stamping, LLVMValueRef value, unsigned cell);

/* The array to fill with an instruction's stamps. They start out as qd_ir.no_stamp. */
LLVMValueRef *qd_new_stamps(QdStamping *stamping, LLVMValueRef value);

LLVMValueRef qd_build_later(LLVMValueRef a, LLVMValueRef b);

/* The stamp of the number in this lane. A value that is no vector stands in every lane. */
LLVMValueRef qd_stamp_of_lane(QdStamping *stamping, LLVMValueRef value, unsigned lane);

/* Gives each lane of the result the latest stamp that these operands have in that lane. */
void qd_stamp_by_lane(QdStamping *stamping, LLVMValueRef instruction, unsigned operand_count);

/* expressions.c */
void qd_stamp_operation(QdStamping *stamping, LLVMValueRef marker);

/* accesses.c */
void qd_stamp_load(QdStamping *stamping, LLVMValueRef load);
void qd_stamp_store(QdStamping *stamping, LLVMValueRef store);

/* For atomicrmw and cmpxchg. */
void qd_stamp_exchange(QdStamping *stamping, LLVMValueRef exchange);

/* Puts a variable on level 0, at the builder's place. */
void qd_clear_variable(QdStamping *stamping, LLVMValueRef variable);

/* For memcpy, memmove and memset. */
void qd_stamp_block_access(QdStamping *stamping, LLVMValueRef call);

/* calls.c */
void qd_receive_arguments(QdStamping *stamping);
void qd_stamp_call(QdStamping *stamping, LLVMValueRef call);
void qd_stamp_return(QdStamping *stamping, LLVMValueRef instruction);

/* Makes the trace name this as a gap, if it runs. */
void qd_build_unsupported(LLVMValueRef instruction, const char *description);

#endif
