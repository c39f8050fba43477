/* Each rank makes a chain as long as 100 times its number from 1. Rank 0 goes on from a message. */
#include <mpi.h>
#include <omp.h>

int
main(int argc, char **argv)
{
	double value = 1;
	double total;
	int rank;

	MPI_Init(&argc, &argv);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
#pragma omp parallel for reduction(+ : value)
	for (int i = 0; i < 100 * (rank + omp_get_max_threads()); i++)
		value += 1;
	MPI_Allreduce(&value, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
	if (rank == 0)
		MPI_Recv(&total, 1, MPI_DOUBLE, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	else
		MPI_Send(&total, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
	value = total / 302;
	MPI_Finalize();
	return (int) value != 1;
}
