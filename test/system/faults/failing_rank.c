/* One worker fails while the other ranks have endless work. The master prints the error it gets. */
#include <stdio.h>

#include "executor/runtime/team.h"

/* The last rank fails, and the others never reach a superstep. */
static void
work(void *context)
{
	const QdTeam *team = context;

	if (team->rank == team->ranks - 1)
		qd_abort_job(QD_FAILED, "the last rank's error");
	for (;;)
	{
		qd_pause(0.001, -1);
		qd_poll();
	}
}

int
main(void)
{
	QdCaughtError failure;
	int ranks;

	MPI_Init(NULL, NULL);
	MPI_Comm_size(MPI_COMM_WORLD, &ranks);

	QdTeam team = qd_create_team(ranks, 1);

	qd_protected_team_call(&team, work, &team, &failure);
	if (team.rank == QD_MASTER)
		puts(failure.outcome == QD_FAILED ? failure.message : "only a stop");
	qd_free_team(&team);
	return MPI_Finalize();
}
