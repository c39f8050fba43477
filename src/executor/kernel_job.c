/* A kernel as a job: this finds it by its row in core/kernel/table.h, and runs it on the team. */
#include "executor/kinds.h"

#include <math.h>

#include "executor/kernels/skeleton/blas.h"
#include "executor/kernels/skeleton/kernel.h"
#include "executor/runtime/affinity.h"

#define KERNEL(name, ...) extern const QdKernel qd_##name##_kernel;
#include "core/kernel/table.h"
#undef KERNEL

static const QdKernel *const kernels[] = {
#define KERNEL(name, ...) &qd_##name##_kernel,
#include "core/kernel/table.h" /* NOLINT(readability-duplicate-include) */
#undef KERNEL
};

/* A QdFindOperand that takes the matrix as it was at submission, whatever now has its name. */
static void
find_operand(const char *key, const char *name, QdKernelOperand *operand, void *job)
{
	QdStoredMatrix stored = qd_job_matrix(job, key);

	(void) name;
	operand->matrix_id = stored.id;
	operand->shape = (QdShape){.rows = stored.rows,
							   .columns = stored.columns,
							   .sparse = stored.sparse,
							   .entries = stored.entries};
}

int
qd_plan_kernel_job(QdJob *job, int ranks)
{
	const char *name = json_string_value(json_object_get(job->args, "kernel"));
	QdKernelCall *call = job->plan = QD_NEW(QdKernelCall, 1);

	*call = qd_read_kernel_call(name ? name : "", json_object_get(job->args, "args"), find_operand,
								job);

	const QdKernel *kernel = kernels[call->kernel];
	size_t useful =
		kernel->useful_ranks ? kernel->useful_ranks(call) : call->operands[0].shape.rows;

	return (int) QD_MIN((size_t) ranks, useful);
}

/* The memory that the operands take, over all ranks: the least that any kernel needs. */
static double
bytes_of_operands(const QdKernelCall *call)
{
	double bytes = 0;

	for (int i = 0; i < QD_MAX_KERNEL_OPERANDS; i++)
	{
		QdShape shape = call->operands[i].shape;

		bytes += qd_bytes_of_entries(shape.entries, shape.sparse);
	}
	return bytes;
}

/* Writes the JSON for the column jobs.result. */
static void
describe_result(const QdKernelRun *run)
{
	QdBuffer *json = &run->job->result;
	const QdStoredMatrix *draft = &run->job->draft;

	qd_append_format(json, "{\"kernel\": \"%s\", \"rows\": %zu, \"cols\": %zu, \"entries\": %zu",
					 qd_kernel_name(run->call), draft->rows, draft->columns, draft->entries);
	if (run->has_residual)
		qd_append_format(json, ", \"iterations\": %zu, \"residual\": %s", run->iterations,
						 isfinite(run->residual) ? qd_format_number(run->residual) : "null");
	qd_push(json, '}');
}

void
qd_run_kernel_job(QdJob *job)
{
	const QdKernelCall *call = qd_replicate(&job->team, job->plan, &(size_t){sizeof(QdKernelCall)});
	QdKernelRun run = {.job = job, .team = &job->team, .call = call, .iterations = 1};

	qd_require_memory(bytes_of_operands(call) / job->team.ranks);
	qd_prepare_blas(job->team.threads);
	qd_bind_threads(job->team.threads);
	kernels[call->kernel]->run(&run);
	if (job->team.rank == QD_MASTER)
		describe_result(&run);
}
