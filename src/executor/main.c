/* qdet-executor: rank 0 works the queue, and the other ranks do as it orders. */
#include <stdlib.h>

#include "executor/job.h"
#include "executor/master.h"
#include "executor/resources.h"

static void
follow_orders(void)
{
	for (QdOrder order = qd_await_order(); order.command != QD_EXIT; order = qd_await_order())
		qd_follow_job(&order);
}

static bool
has_launcher(void)
{
	return getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_SIZE");
}

/* Even for a lone rank, Open MPI would fork a daemon, probe for networks and listen on a port. */
static void
keep_mpi_to_itself(void)
{
	setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
	setenv("OMPI_MCA_pml", "ob1", false);
	setenv("OMPI_MCA_btl", "self", false);
}

int
main(int argc, char **argv)
{
	QdOptions options = qd_read_options(argc, argv);
	int status = EXIT_SUCCESS;
	int thread_support;
	int rank;
	int ranks;

	if (!has_launcher())
		keep_mpi_to_itself();
	qd_catch_signals();
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &thread_support);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &ranks);
	qd_survey_resources(&options);

	if (rank == QD_MASTER)
	{
		status = qd_work_queue(&options, ranks);
		qd_give_order(&(QdOrder){QD_EXIT, .ranks = ranks});
	}
	else
		follow_orders();
	MPI_Finalize();
	return status;
}
