/*
 * The stop test needs the greatest change on any rank, and waiting for that after each step would
 * leave the ranks idle. So the test of one iterate travels while they compute the next:
 *
 *     compute    x1    x2        x3        x4
 *     travels          test 1    test 2    test 3
 *
 * If test 3 passes, the answer is x3, which is still whole in the other array, and x4 was wasted.
 * To avoid that, the ranks do wait for a test once the rate of convergence says that it may pass.
 * Either way the result is the same.
 */
#include "executor/kernels/skeleton/iterate.h"

#include <math.h>

/* A superstep is a barrier, so the ranks hold one only this often, to hear of a cancel. */
#define SECONDS_BETWEEN_SUPERSTEPS 0.05

/* What the ranks tell each other after a step. Each learns the greatest of both numbers. */
typedef struct StopTest
{
	double change;
	double wants_superstep; /* 1 or 0: the ranks' clocks differ, and they must agree */
} StopTest;

/* How the iteration has gone so far. */
typedef struct Convergence
{
	QdKernelRun *run;
	double first_change;
	double last_change;
	bool nears_end; /* two more steps at the last rate would pass the test */
	double last_superstep;
} Convergence;

/* Fails, and says whether more iterations could help. */
static _Noreturn void
fail_to_converge(const Convergence *convergence, size_t iteration, double change)
{
	if (isinf(change) || change > 2 * convergence->first_change)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("iteration diverges: the change grew from %.3g to %.3g in %zu iterations",
						  convergence->first_change, change, iteration),
				.hint = "It converges where the diagonal outweighs the rest of each row. "
						"The kernel gauss_jordan does not need that.");
	qd_fail(QD_LIMIT_EXCEEDED,
			qd_format("no convergence in %zu iteration%s: the last change is %.3g, and eps is %.3g",
					  iteration, iteration == 1 ? "" : "s", change, convergence->run->call->eps),
			.hint = "Allow more iterations, or a larger eps.");
}

/*
 * Takes an iteration's greatest change, and tells whether to stop. All ranks decide or fail alike.
 */
static bool
has_converged(Convergence *convergence, size_t iteration, double change)
{
	const QdKernelCall *call = convergence->run->call;

	if (iteration == 1)
		convergence->first_change = change;

	double factor = iteration > 1 ? change / convergence->last_change : 1;

	convergence->nears_end = change * factor * factor < call->eps;
	convergence->last_change = change;
	convergence->run->iterations = iteration;
	if (change < call->eps)
		return true;
	if (isinf(change) || iteration == call->max_iterations)
		fail_to_converge(convergence, iteration, change);
	return false;
}

/* Reports progress, and holds a superstep at which a cancel is heard. */
static void
check_in(Convergence *convergence)
{
	const QdKernelRun *run = convergence->run;
	double first = convergence->first_change;

	/* The change falls by a steady factor, so its logarithm shows how far there is to go. */
	double fallen = log(first / convergence->last_change) / log(first / run->call->eps);

	qd_report_progress(fmax(fallen, (double) run->iterations / (double) run->call->max_iterations));
	qd_superstep(run->team);
	convergence->last_superstep = qd_now();
}

double *
qd_iterate(QdKernelRun *run, QdIterationStep step, void *context, double *iterates[2])
{
	qd_start_computing(run->job);

	Convergence convergence = {.run = run, .last_superstep = qd_now()};
	double change = step(context, iterates[0], iterates[1]);

	for (size_t iteration = 1;; iteration++)
	{
		double *current = iterates[iteration % 2];
		double *next = iterates[1 - iteration % 2];
		StopTest test = {.change = change,
						 .wants_superstep =
							 qd_now() - convergence.last_superstep > SECONDS_BETWEEN_SUPERSTEPS};
		MPI_Request request;
		bool overlaps = run->team->ranks > 1 && !convergence.nears_end;

		MPI_Iallreduce(MPI_IN_PLACE, &test, 2, MPI_DOUBLE, MPI_MAX, run->team->comm, &request);
		if (overlaps)
			change = step(context, current, next);
		MPI_Wait(&request, MPI_STATUS_IGNORE);
		if (has_converged(&convergence, iteration, test.change))
		{
			qd_stop_computing(run->job);
			return current;
		}
		if (test.wants_superstep > 0)
			check_in(&convergence);
		if (!overlaps)
			change = step(context, current, next);
	}
}
