/* Adds to a program's bitcode all that "qdet trace" needs. instrument.c lists the passes. */
#ifndef QD_INSTRUMENT_H
#define QD_INSTRUMENT_H

#include <llvm-c/Types.h>
#include <stdbool.h>

typedef struct QdInstrumentation
{
	const char *input; /* bitcode that no pass has touched, with debug information */
	const char *output;
	const char *steps;                       /* the bitcode of runtime/steps.c */
	const char *hooks;                       /* the list of the runtime's models and hooks */
	void (*add_twins)(LLVMModuleRef module); /* from ../twin, which builds on this folder */
	bool is_fortran;
	bool keeps_debug_information;
} QdInstrumentation;

/* A process may call this only once. */
void qd_instrument(const QdInstrumentation *request);

#endif
