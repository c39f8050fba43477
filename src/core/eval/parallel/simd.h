/* The engines' inner loops, which are compiled once for each instruction set. */
#ifndef QD_SIMD_H
#define QD_SIMD_H

#include "core/eval/parallel/bytecode.h"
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

/* Rows of a batch, in row-major arrays. */
typedef struct QdInstanceBlock
{
	const double *inputs;
	double *outputs;
	size_t rows;
	bool has_next; /* a whole block follows it in both arrays */
} QdInstanceBlock;

typedef void (*QdRunVectorLoop)(const QdVectorLoop *loop, const uint32_t *operands, double *values);

/* The inner loops of both engines, for one instruction set. */
typedef struct QdSimdRoutines
{
	const char *name;
	size_t block_rows;
	QdRunVectorLoop run_loop;
	void (*run_block)(const QdBytecode *code, QdWorkspace *workspace, const QdInstanceBlock *block);
} QdSimdRoutines;

extern const QdSimdRoutines qd_baseline_routines;
extern const QdSimdRoutines qd_avx2_routines;
extern const QdSimdRoutines qd_avx512_routines;

/* Those of this set, or of the best one if the processor lacks it. */
const QdSimdRoutines *qd_simd_routines(QdInstructionSet set);

/* Polls the host and calls back. Returns whether to go on. */
bool qd_engine_may_continue(const QdEngineOptions *options, double done);

/* Whether qd_apply computes it, one value at a time: those that VECTOR_OPERATIONS leaves out. */
static inline bool
qd_lacks_vector_code(int code)
{
	return (code >= QD_EXP && code <= QD_CEIL) || (code >= QD_POW && code <= QD_ATAN2) ||
		   (code > QD_SELECT && code < QD_OP_COUNT);
}

/* Rough times, in additions, by which to size the pieces of a run. */
#define QD_DISPATCH_COST 32

/* The rough time of a QdOp or another code of a step, for one value. */
static inline size_t
qd_opcode_cost(int code)
{
	if (qd_lacks_vector_code(code))
		return 64;
	return code == QD_DIVIDE || code == QD_DIVIDE_INTO || code == QD_SQRT ? 4 : 1;
}

#endif
