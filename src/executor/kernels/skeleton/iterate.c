#include "executor/kernels/skeleton/iterate.h"

#include "executor/kernels/skeleton/arithmetic.h"

/* A superstep is a barrier, so the ranks hold one only this often, to hear of a cancel. */
#define SECONDS_BETWEEN_SUPERSTEPS 0.05

enum
{
	A,
	B,
	X0
};

/* After each step, the ranks learn the greatest of each. */
typedef struct Test
{
	double change;
	double wants_superstep;
} Test;

typedef struct Course
{
	QdKernelRun *run;
	double first_change;
	double last_change;
	bool nears_end;
	double last_superstep;
} Course;

static _Noreturn void
fail_to_converge(const Course *course, size_t iteration, double change)
{
	if (isinf(change) || change > 2 * course->first_change)
		qd_fail(QD_UNDEFINED_RESULT,
				qd_format("iteration diverges: the change grew from %.3g to %.3g in %zu iterations",
						  course->first_change, change, iteration),
				.hint = "It converges where the diagonal outweighs the rest of each row. "
						"The kernel gauss_jordan does not need that.");
	qd_fail(QD_LIMIT_EXCEEDED,
			qd_format("no convergence in %zu iteration%s: the last change is %.3g, and eps is %.3g",
					  iteration, iteration == 1 ? "" : "s", change, course->run->call->eps),
			.hint = "Allow more iterations, or a larger eps.");
}

/* The same on every rank. Tells whether to stop at this iteration. */
static bool
judge(Course *course, size_t iteration, Test test)
{
	const QdKernelCall *call = course->run->call;

	if (iteration == 1)
		course->first_change = test.change;

	double factor = iteration > 1 ? test.change / course->last_change : 1;

	course->nears_end = test.change * factor * factor < call->eps;
	course->last_change = test.change;
	course->run->iterations = iteration;
	if (test.change < call->eps)
		return true;
	if (isinf(test.change) || iteration == call->iterations)
		fail_to_converge(course, iteration, test.change);
	if (test.wants_superstep > 0)
	{
		/* The change falls by a steady factor, so its logarithm shows how far there is to go. */
		double fallen =
			log(course->first_change / test.change) / log(course->first_change / call->eps);

		qd_report_progress(fmax(fallen, (double) iteration / (double) call->iterations));
		qd_superstep(course->run->team);
		course->last_superstep = qd_now();
	}
	return false;
}

double *
qd_iterate(QdKernelRun *run, QdIterationStep step, void *context, double *iterates[2])
{
	qd_start_computing(run->job);

	Course course = {run, .last_superstep = qd_now()};
	double change = step(context, iterates[0], iterates[1]);

	for (size_t iteration = 1;; iteration++)
	{
		double *current = iterates[iteration % 2];
		double *next = iterates[1 - iteration % 2];
		Test test = {change, qd_now() - course.last_superstep > SECONDS_BETWEEN_SUPERSTEPS};
		MPI_Request request;

		/* The test travels during the next step, unless that step is likely to be wasted. */
		bool overlaps = run->team->ranks > 1 && !course.nears_end;

		MPI_Iallreduce(MPI_IN_PLACE, &test, 2, MPI_DOUBLE, MPI_MAX, run->team->comm, &request);
		if (overlaps)
			change = step(context, current, next);
		MPI_Wait(&request, MPI_STATUS_IGNORE);
		if (judge(&course, iteration, test))
		{
			qd_stop_computing(run->job);
			return current;
		}
		if (!overlaps)
			change = step(context, current, next);
	}
}

QdLinearSystem
qd_load_linear_system(const QdKernelRun *run, const QdDistribution *layout)
{
	QdLinearSystem system = {run, layout, .a = qd_load_operand(run, A, layout)};
	size_t row = 0;

	system.b = qd_load_dense_operand(run, B, layout).values;
	system.iterates[0] = qd_load_dense_operand(run, X0, NULL).values;
	system.iterates[1] = QD_ZEROED(double, system.a.columns);
	system.diagonal = QD_NEW(double, system.a.rows);
	system.unknowns = QD_NEW(uint32_t, system.a.rows);

	for (size_t i = (size_t) run->team->rank; i < layout->runs; i += (size_t) run->team->ranks)
		for (size_t unknown = layout->starts[i]; unknown < layout->starts[i + 1]; unknown++, row++)
		{
			double *diagonal = qd_find_entry(&system.a, row, unknown);

			if (!diagonal || *diagonal == 0)
				qd_fail(QD_BAD_ARGUMENT,
						qd_format("%s has a zero on its diagonal, in row %zu",
								  run->operands[A].label, unknown + 1),
						.hint = "Reorder the equations, or use the kernel gauss_jordan.");
			system.unknowns[row] = (uint32_t) unknown;
			system.diagonal[row] = *diagonal;
			*diagonal = 0;
		}
	return system;
}

void
qd_store_solution(QdKernelRun *run, const QdLinearSystem *system, const double *x)
{
	QdMatrix whole = {system->a.columns, 1, .values = QD_ZEROED(double, system->a.columns)};
	double residual = 0;

#pragma omp parallel for reduction(max                                                             \
								   : residual) if (qd_entry_count(&system->a) >                    \
												   QD_PARALLEL_THRESHOLD)
	for (size_t row = 0; row < system->a.rows; row++)
	{
		size_t i = system->unknowns[row];

		whole.values[i] = x[i];
		residual = qd_max_abs(residual, system->b[row] - qd_row_dot(&system->a, row, x) -
											system->diagonal[row] * x[i]);
	}
	run->residual = residual;
	qd_allreduce(run, &run->residual, 1, MPI_MAX);
	qd_allreduce(run, whole.values, whole.rows, MPI_SUM);
	qd_store_result(run, &whole, NULL);
}
