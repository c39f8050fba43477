#include "executor/kernels/skeleton/linear_system.h"

#include "executor/kernels/skeleton/arithmetic.h"

/* A rank's equations, with an iterate. */
typedef struct Solution
{
	const QdLinearSystem *system;
	const double *x;
	const double *others; /* for each row, the sum of its terms off the diagonal */
} Solution;

QdLinearSystem
qd_load_linear_system(QdKernelRun *run, const QdDistribution *distribution)
{
	QdLinearSystem system = {
		.run = run, .distribution = distribution, .a = qd_borrow_operand(run, "a", distribution)};
	size_t row = 0;

	/* The diagonal is taken out of it, until qd_solve_linear_system puts that back. */
	qd_mark_changed(system.a.values, true);
	system.b = qd_load_dense_operand(run, "b", distribution).values;
	system.iterates[0] = qd_load_dense_operand(run, "x0", NULL).values;
	system.iterates[1] = QD_ZEROED(double, system.a.columns);
	system.diagonal = QD_NEW(double, system.a.rows);
	system.unknowns = QD_NEW(uint32_t, system.a.rows);

	for (size_t i = (size_t) run->team->rank; i < distribution->block_count;
		 i += (size_t) run->team->ranks)
		for (size_t unknown = distribution->starts[i]; unknown < distribution->starts[i + 1];
			 unknown++, row++)
		{
			double *diagonal = qd_find_entry(&system.a, row, unknown);

			if (!diagonal || *diagonal == 0)
				qd_fail(QD_BAD_ARGUMENT,
						qd_format("%s has a zero on its diagonal, in row %zu",
								  qd_kernel_operand(run->call, "a")->label, unknown + 1),
						.hint = "Reorder the equations, or use the kernel gauss_jordan.");
			system.unknowns[row] = (uint32_t) unknown;
			system.diagonal[row] = *diagonal;
			*diagonal = 0;
		}
	return system;
}

/* For QdEquations. */
static QdEquation
equation_at(const void *context, size_t row, size_t column)
{
	const Solution *solution = context;
	const QdLinearSystem *system = solution->system;
	double b = system->b[row];
	double own = system->diagonal[row] * solution->x[system->unknowns[row]];

	(void) column;
	return (QdEquation){.residual = fabs(b - solution->others[row] - own),
						.terms = fabs(b) + fabs(solution->others[row]) + fabs(own),
						.coefficient = fabs(system->diagonal[row]),
						.side = fabs(b)};
}

/* For QdIterativeMethod. */
static QdMisfit
misfit_of(const void *context, double *x)
{
	const QdLinearSystem *system = context;
	double *others = QD_NEW(double, system->a.rows);

#pragma omp parallel for if (qd_entry_count(&system->a) > QD_PARALLEL_THRESHOLD)
	for (size_t row = 0; row < system->a.rows; row++)
		others[row] = qd_row_dot(&system->a, row, x);

	QdMisfit misfit =
		qd_measure_misfit(system->run, &(QdEquations){.rows = system->a.rows,
													  .columns = 1,
													  .at = equation_at,
													  .context = &(Solution){system, x, others}});

	qd_free(others);
	return misfit;
}

void
qd_solve_linear_system(QdLinearSystem *system, QdIterationStep step, void *context)
{
	QdKernelRun *run = system->run;
	const double *x = qd_iterate(run, &(QdIterativeMethod){.step = step,
														   .context = context,
														   .iterates = system->iterates,
														   .misfit = misfit_of,
														   .system = system});
	QdMatrix whole = {
		.rows = system->a.columns, .columns = 1, .values = QD_ZEROED(double, system->a.columns)};

	for (size_t row = 0; row < system->a.rows; row++)
	{
		whole.values[system->unknowns[row]] = x[system->unknowns[row]];
		*qd_find_entry(&system->a, row, system->unknowns[row]) = system->diagonal[row];
	}
	qd_mark_changed(system->a.values, false);

	/* Each rank has set its own unknowns and left zeros, so the sum is the whole. */
	qd_allreduce(run->team, whole.values, whole.rows, MPI_SUM);
	qd_store_result(run, &whole, NULL);
}
