/*
 * The batch engine. The graph is compiled once (bytecode.h), and each thread has a workspace with
 * its own registers. The rows are cut three ways:
 *
 *     a block    the rows that one pass of the bytecode computes: 8 vectors' worth
 *     a piece    the blocks that a thread takes at a time
 *     a round    the pieces between two progress reports, at which the threads meet
 */
#include "core/eval/parallel/batch.h"

#include <omp.h>

#include "core/base/memory.h"
#include "core/eval/parallel/instance.h"
#include "core/eval/parallel/simd.h"

/* In additions: each thread's work between two reports, and the least that it takes at a time. */
#define COST_BETWEEN_REPORTS (1 << 26)
#define PIECES_BETWEEN_REPORTS 512

struct QdBatch
{
	QdEngineOptions options;
	const QdSimdRoutines *routines;
	QdBytecode code;
	void *memory;
	QdWorkspace *workspaces; /* one for each thread */
};

/* Rounds up to a multiple of the cache line. */
static size_t
whole_lines(size_t bytes)
{
	return (bytes + QD_CACHE_LINE - 1) / QD_CACHE_LINE * QD_CACHE_LINE;
}

/* The size of one thread's registers. */
static size_t
register_bytes(const QdBatch *batch)
{
	return batch->code.register_count * batch->routines->block_rows * sizeof(double);
}

/* One thread's memory, with a gap so that its prefetching takes no line from the next. */
static size_t
thread_bytes(const QdBatch *batch)
{
	return sizeof(QdWorkspace) + register_bytes(batch) +
		   whole_lines((size_t) batch->code.scope_count + batch->code.output_count) + 4096;
}

/* A batch with its bytecode, and no workspaces yet. */
static QdBatch
compile(const QdGraph *graph, const QdEngineOptions *options)
{
	QdBatch batch = {.options = *options,
					 .routines = qd_simd_routines(options->instruction_set),
					 .code = qd_compile_batch(graph)};

	batch.options.threads = QD_MAX(options->threads, 1);
	return batch;
}

size_t
qd_batch_memory(const QdGraph *graph, const QdEngineOptions *options)
{
	QdBatch batch = compile(graph, options);

	qd_free_bytecode(&batch.code);
	return qd_instance_memory(graph) + thread_bytes(&batch) * batch.options.threads;
}

/* Lays a workspace out in this memory, with the constants loaded. Returns its end. */
static char *
set_up_workspace(const QdBatch *batch, QdWorkspace *workspace, char *memory)
{
	size_t rows = batch->routines->block_rows;

	*workspace = (QdWorkspace){.registers = (double *) memory,
							   .open = (bool *) (memory + register_bytes(batch)),
							   .steps_run = batch->code.step_count};
	workspace->unsettled = (uint8_t *) (workspace->open + batch->code.scope_count);
	for (size_t i = 0; i < batch->code.constant_count * rows; i++)
	{
		qd_tick(i);
		memcpy(&workspace->registers[i], &batch->code.constants[i / rows], sizeof(double));
	}
	return memory + thread_bytes(batch) - sizeof(QdWorkspace);
}

QdBatch *
qd_prepare_batch(const QdGraph *graph, const QdEngineOptions *options)
{
	QdBatch *batch = QD_NEW(QdBatch, 1);

	*batch = compile(graph, options);
	batch->memory = qd_alloc_zeroed(batch->options.threads, thread_bytes(batch) + QD_CACHE_LINE);
	batch->workspaces = (QdWorkspace *) whole_lines((uintptr_t) batch->memory);

	char *next = (char *) (batch->workspaces + batch->options.threads);

	for (int i = 0; i < batch->options.threads; i++)
		next = set_up_workspace(batch, &batch->workspaces[i], next);
	return batch;
}

void
qd_free_batch(QdBatch *batch)
{
	qd_free_bytecode(&batch->code);
	qd_free(batch->memory);
	qd_free(batch);
}

/* Runs the rows from first and before end, block by block. */
static void
run_rows(const QdBatch *batch, QdWorkspace *workspace, QdInstanceBlock all, size_t first,
		 size_t end)
{
	size_t rows = batch->routines->block_rows;

	for (size_t row = first; row < end; row += rows)
		batch->routines->run_block(
			&batch->code, workspace,
			&(QdInstanceBlock){.inputs = all.inputs + row * batch->code.input_count,
							   .outputs = all.outputs + row * batch->code.output_count,
							   .rows = QD_MIN(rows, end - row),
							   .has_next = row + 2 * rows <= all.rows});
}

bool
qd_run_batch(QdBatch *batch, const double *inputs, double *outputs, size_t rows)
{
	QdInstanceBlock all = {.inputs = inputs, .outputs = outputs, .rows = rows};
	size_t block_rows = batch->routines->block_rows;
	size_t blocks = QD_MAX(COST_BETWEEN_REPORTS / (batch->code.cost * block_rows), 1);
	size_t round = blocks * block_rows * batch->options.threads;
	size_t piece = QD_MAX(blocks / PIECES_BETWEEN_REPORTS, 1) * block_rows;

	for (size_t first = 0; first < rows; first += round)
	{
		size_t end = QD_MIN(first + round, rows);
		int threads = (int) QD_MIN((size_t) batch->options.threads, (end - first - 1) / piece + 1);

#pragma omp parallel for num_threads(threads) schedule(guided) if (threads > 1)
		for (size_t row = first; row < end; row += piece)
			run_rows(batch, &batch->workspaces[omp_get_thread_num()], all, row,
					 QD_MIN(row + piece, end));

		if (!qd_engine_may_continue(&batch->options, (double) end / (double) rows))
			return false;
	}
	return true;
}

uint64_t
qd_batch_operations(const QdBatch *batch)
{
	uint64_t operations = 0;

	for (int i = 0; i < batch->options.threads; i++)
		operations += batch->workspaces[i].operations;
	return operations;
}
