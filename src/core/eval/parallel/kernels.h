/* The engines' inner loops, which are compiled once for each instruction set. */
#ifndef QD_KERNELS_H
#define QD_KERNELS_H

#include "core/eval/parallel/code.h"
#include "core/eval/parallel/engine.h"
#include "core/eval/parallel/schedule.h"

#define QD_CACHE_LINE 64

/* An array of vectors stays in registers only if every loop over it is unrolled. */
#define QD_UNROLLED _Pragma("GCC unroll 8")

/* What one thread of a batch works in. No two of them share a cache line. */
typedef struct QdWorkspace
{
	_Alignas(QD_CACHE_LINE) double *registers;
	bool *open;         /* each scope */
	uint8_t *unsettled; /* each output */
	uint64_t operations;
	size_t steps_run; /* on the last block */
} QdWorkspace;

typedef struct QdBlock
{
	const double *inputs;
	double *outputs;
	size_t rows;
	bool has_next; /* a whole block follows it in both arrays */
} QdBlock;

typedef void (*QdRunLoop)(const QdLoop *loop, const uint32_t *operands, double *values);

typedef struct QdKernels
{
	const char *name;
	size_t block_rows;
	QdRunLoop run_loop;
	void (*run_block)(const QdCode *code, QdWorkspace *workspace, const QdBlock *block);
} QdKernels;

extern const QdKernels qd_baseline_kernels;
extern const QdKernels qd_avx2_kernels;
extern const QdKernels qd_avx512_kernels;

const QdKernels *qd_kernels(QdInstructionSet set);

/* Polls the host and calls back. Returns whether to go on. */
bool qd_report(const QdEngineOptions *options, double done);

/* Whether the C library computes it, one value at a time. */
static inline bool
qd_is_library_call(int code)
{
	return (code >= QD_EXP && code <= QD_CEIL) || (code >= QD_POW && code <= QD_ATAN2) ||
		   (code > QD_SELECT && code < QD_OP_COUNT);
}

/* Rough times, in additions, by which to size the pieces of a run. */
#define QD_DISPATCH_COST 32

static inline size_t
qd_cost(int code)
{
	if (qd_is_library_call(code))
		return 64;
	return code == QD_DIVIDE || code == QD_DIVIDE_INTO || code == QD_SQRT ? 4 : 1;
}

#endif
