/* For LD_PRELOAD: makes MPI seem a build without threads, through its profiling interface. */
#include <mpi.h>

int
MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
	(void) required;
	return PMPI_Init_thread(argc, argv, MPI_THREAD_SINGLE, provided);
}
