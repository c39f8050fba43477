/*
 * qdet-executor: rank 0, the master, serves the queue, and the other ranks wait for its commands.
 */
#include <stdlib.h>

#include "executor/attempt.h"
#include "executor/queue.h"
#include "executor/runtime/movers.h"
#include "executor/runtime/resources.h"

/* A worker's main loop. */
static void
serve_master(void)
{
	for (QdWorkerCommand command = qd_await_command(); command.action != QD_EXIT_WORKER;
		 command = qd_await_command())
		qd_run_job_as_worker(&command);
}

/* Whether mpirun, srun or their like started this process. */
static bool
has_launcher(void)
{
	return getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_SIZE");
}

/* Keeps Open MPI from forking a daemon, probing networks and opening a port for a lone rank. */
static void
isolate_mpi(void)
{
	setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
	setenv("OMPI_MCA_pml", "ob1", false);
	setenv("OMPI_MCA_btl", "self", false);
}

/*
 * Whether MPI lets every rank have threads beside the one that calls it: the heartbeat's, and
 * OpenMP's. The master says so if not.
 */
static bool
allows_threads(int granted, int rank)
{
	MPI_Allreduce(MPI_IN_PLACE, &granted, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
	if (granted < MPI_THREAD_FUNNELED && rank == QD_MASTER)
		qd_log("this MPI library does not allow threads; use a build of it that grants "
			   "MPI_THREAD_FUNNELED");
	return granted >= MPI_THREAD_FUNNELED;
}

int
main(int argc, char **argv)
{
	QdExecutorOptions options = qd_read_executor_options(argc, argv);
	int status = EXIT_SUCCESS;
	int thread_support;
	int rank;
	int ranks;

	if (!has_launcher())
		isolate_mpi();
	qd_catch_signals();
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &thread_support);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &ranks);
	if (!allows_threads(thread_support, rank))
	{
		MPI_Finalize();
		return EXIT_FAILURE;
	}
	qd_detect_resources(options.threads, options.memory, options.keep);
	qd_configure_movers(options.conninfo, options.connections);

	/* The other half of the lease is for connecting again. */
	qd_set_patience(options.lease_seconds / 2);

	if (rank == QD_MASTER)
	{
		status = qd_serve_queue(&options, ranks);
		qd_command_workers(&(QdWorkerCommand){.action = QD_EXIT_WORKER, .ranks = ranks});
	}
	else
		serve_master();
	MPI_Finalize();
	return status;
}
