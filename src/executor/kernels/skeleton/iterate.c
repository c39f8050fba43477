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
 *
 * A small change does not prove a small error: unknowns near 1e-12 pass an eps of 1e-9 at the first
 * step. So where the residual is still large, the iteration goes on, with eps as a part of b.
 */
#include "executor/kernels/skeleton/iterate.h"

#include <math.h>

/* A superstep is a barrier, so the ranks hold one only this often, to hear of a cancel. */
#define SECONDS_BETWEEN_SUPERSTEPS 0.05

/* The residuals beside b that pass: for an eps above the default, and when iterations run out. */
#define ROUGH_BESIDE_B 0.1
#define LAST_RESORT_BESIDE_B 0.01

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
	double eps; /* the user's, or less once that has proved too coarse */
	double first_change;
	double last_change;
	bool nears_end; /* two more steps at the last rate would pass the test */
	double last_superstep;
} Convergence;

/* Fails, with what is still too large, and says whether more iterations could help. */
static _Noreturn void
fail_to_converge(const Convergence *convergence, const char *shortfall, const char *hint)
{
	size_t iteration = convergence->run->iterations;
	double change = convergence->last_change;

	if (isinf(change) || change > 2 * convergence->first_change)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("iteration diverges: the change grew from %.3g to %.3g in %zu iterations",
						  convergence->first_change, change, iteration),
				.hint = "It converges where the diagonal outweighs the rest of each row. "
						"The kernel gauss_jordan does not need that.");
	qd_fail(QD_LIMIT_EXCEEDED,
			qd_format("no convergence in %zu iteration%s: %s", iteration, iteration == 1 ? "" : "s",
					  shortfall),
			.hint = hint);
}

/*
 * Takes an iteration's greatest change, and tells whether to stop. All ranks decide or fail alike.
 */
static bool
should_stop(Convergence *convergence, size_t iteration, double change)
{
	const QdKernelCall *call = convergence->run->call;

	if (iteration == 1)
		convergence->first_change = change;

	double factor = iteration > 1 ? change / convergence->last_change : 1;

	convergence->nears_end = change * factor * factor < convergence->eps;
	convergence->last_change = change;
	convergence->run->iterations = iteration;
	if (change < convergence->eps)
		return true;
	if (!isinf(change) && iteration < call->max_iterations)
		return false;

	/* Once the user's own eps has been met, the residual has the last word. */
	if (isinf(change) || convergence->eps == call->eps)
		fail_to_converge(convergence,
						 qd_format("the last change is %.3g, and eps is %.3g", change, call->eps),
						 "Allow more iterations, or a larger eps.");
	return true;
}

/* Reports progress, and holds a superstep at which a cancel is heard. */
static void
check_in(Convergence *convergence)
{
	const QdKernelRun *run = convergence->run;
	double first = convergence->first_change;

	/* The change falls by a steady factor, so its logarithm shows how far there is to go. */
	double fallen = log(first / convergence->last_change) / log(first / convergence->eps);

	qd_report_progress(fmax(fallen, (double) run->iterations / (double) run->call->max_iterations));
	qd_superstep(run->team);
	convergence->last_superstep = qd_now();
}

/* Steps on from the iterate that run->iterations counts, until should_stop. */
static double *
step_until_still(Convergence *convergence, const QdIterativeMethod *method)
{
	QdKernelRun *run = convergence->run;
	double **iterates = method->iterates;
	size_t done = run->iterations;

	qd_start_computing(run->job);
	convergence->last_superstep = qd_now();

	double change = method->step(method->context, iterates[done % 2], iterates[1 - done % 2]);

	for (size_t iteration = done + 1;; iteration++)
	{
		double *current = iterates[iteration % 2];
		double *next = iterates[1 - iteration % 2];
		StopTest test = {.change = change,
						 .wants_superstep =
							 qd_now() - convergence->last_superstep > SECONDS_BETWEEN_SUPERSTEPS};
		MPI_Request request;
		bool overlaps = run->team->ranks > 1 && !convergence->nears_end;

		MPI_Iallreduce(MPI_IN_PLACE, &test, 2, MPI_DOUBLE, MPI_MAX, run->team->comm, &request);
		if (overlaps)
			change = method->step(method->context, current, next);
		MPI_Wait(&request, MPI_STATUS_IGNORE);
		if (should_stop(convergence, iteration, test.change))
		{
			qd_stop_computing(run->job);
			return current;
		}
		if (test.wants_superstep > 0)
			check_in(convergence);
		if (!overlaps)
			change = method->step(method->context, current, next);
	}
}

/* Whether the residual is at most this part of b. If b is 0, so is x, and eps says how near. */
static bool
is_within(QdMisfit misfit, double part)
{
	return misfit.side == 0 || misfit.residual <= part * misfit.side;
}

double *
qd_iterate(QdKernelRun *run, const QdIterativeMethod *method)
{
	double eps = run->call->eps;
	double allowed = eps <= QD_DEFAULT_EPS ? QD_SMALL_BESIDE_B : fmax(ROUGH_BESIDE_B, eps);
	Convergence convergence = {.run = run, .eps = eps};

	for (run->iterations = 0;;)
	{
		double *x = step_until_still(&convergence, method);
		QdMisfit misfit = method->misfit(method->system, x);
		bool is_last = run->iterations == run->call->max_iterations || convergence.last_change == 0;

		if (is_within(misfit, is_last ? fmax(allowed, LAST_RESORT_BESIDE_B) : allowed))
			return x;
		if (is_last)
			fail_to_converge(&convergence,
							 qd_format("the change has fallen below eps, but the residual is %.3g "
									   "times the right-hand side",
									   misfit.residual / misfit.side),
							 "Allow more iterations.");
		convergence.eps = fmin(eps * misfit.side, convergence.eps / 10);
	}
}
