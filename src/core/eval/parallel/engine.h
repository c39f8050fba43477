/*
 * What the two parallel engines share. Compile this folder with -O2 -fopenmp -ffp-contract=off.
 *
 * The host's hooks and the progress callback are called by the calling thread only, and never
 * inside a parallel region, so any of them may raise an error.
 */
#ifndef QD_ENGINE_H
#define QD_ENGINE_H

#include "core/base/host.h"

typedef enum QdInstructionSet
{
	QD_BEST_SET, /* the widest that this processor has */
	QD_BASELINE,
	QD_AVX2,
	QD_AVX512
} QdInstructionSet;

/* Zeroed options mean one thread, the best instruction set and no callback. */
typedef struct QdEngineOptions
{
	int threads;
	QdInstructionSet instruction_set; /* one that the processor lacks stands for the best */

	/* Called every few milliseconds with the part done, from 0 to 1. False stops the run. */
	bool (*progress)(double done, void *context);
	void *context;
} QdEngineOptions;

/* What a run did, which is less than the height and the work where guards cut it short. */
typedef struct QdEffort
{
	uint32_t levels;
	uint64_t operations;
} QdEffort;

/* Whether this processor can run it. */
bool qd_has_instruction_set(QdInstructionSet set);

/* The name of the set that a run with this option uses: "AVX-512", "AVX2" or "baseline". */
const char *qd_instruction_set_name(QdInstructionSet set);

#endif
