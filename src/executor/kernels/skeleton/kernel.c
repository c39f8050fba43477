#include "executor/kernels/skeleton/kernel.h"

void
qd_record_residual(QdKernelRun *run, double local_residual)
{
	run->residual = local_residual;
	qd_allreduce(run->team, &run->residual, 1, MPI_MAX);
	run->has_residual = true;
}
