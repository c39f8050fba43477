#include "executor/kernels/skeleton/kernel.h"

void
qd_allreduce(const QdKernelRun *run, double *values, size_t count, MPI_Op operation)
{
	const size_t piece = (size_t) 1 << 24;

	qd_superstep(run->team);
	for (size_t done = 0; done < count; done += piece)
		MPI_Allreduce(MPI_IN_PLACE, values + done, (int) QD_MIN(piece, count - done), MPI_DOUBLE,
					  operation, run->team->comm);
}
