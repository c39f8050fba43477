#include "executor/kernels/skeleton/residual.h"

#include <float.h>

#include "executor/kernels/skeleton/arithmetic.h"

/* The allowed backward errors. To ask for the first pivot is to accept a loss of digits. */
#define DIRECT_TOLERANCE 1e-8
#define FIRST_PIVOT_TOLERANCE 1e-5
#define ITERATE_TOLERANCE 1e-6

/* The part of that which the rounding errors of other unknowns may take. */
#define NOISE_SHARE 1e-3

/* Whether the backward error is above the tolerance, by more than underflow can explain. */
static bool
misses(QdEquation equation, double tolerance)
{
	return equation.residual > tolerance * equation.terms &&
		   equation.residual > DBL_MIN * (1 + equation.coefficient);
}

/* Looks at every equation, and records the residual. */
static QdMisfit
survey(QdKernelRun *run, const QdEquations *equations, double tolerance)
{
	bool is_large = equations->rows * equations->columns > QD_PARALLEL_THRESHOLD;
	double most[] = {0, 0, 0};

#pragma omp parallel for reduction(max : most[:3]) if (is_large)
	for (size_t row = 0; row < equations->rows; row++)
		for (size_t column = 0; column < equations->columns; column++)
		{
			QdEquation equation = equations->at(equations->context, row, column);

			most[0] = qd_max_abs(most[0], equation.residual);
			if (misses(equation, tolerance))
				most[1] = qd_max_abs(most[1], equation.residual / equation.coefficient);
			if (equation.side > most[2] * equation.coefficient)
				most[2] = equation.side / equation.coefficient;
		}
	qd_allreduce(run->team, most, QD_LENGTH(most), MPI_MAX);
	run->residual = most[0];
	run->has_residual = true;
	return (QdMisfit){.residual = most[1], .side = most[2]};
}

/* For each column, the greatest terms of any equation in its system. */
static double *
largest_terms(const QdKernelRun *run, const QdEquations *equations)
{
	double *largest = QD_ZEROED(double, equations->columns);

	for (size_t row = 0; row < equations->rows; row++)
		for (size_t column = 0; column < equations->columns; column++)
			largest[column] =
				qd_max_abs(largest[column], equations->at(equations->context, row, column).terms);
	if (!equations->distribution->by_columns)
		qd_allreduce(run->team, largest, equations->columns, MPI_MAX);
	return largest;
}

/* Fails, and names the equation as the user counts it. */
static _Noreturn void
fail_at_equation(const QdKernelRun *run, const QdEquations *equations, size_t row, size_t column,
				 const char *hint)
{
	const QdDistribution *distribution = equations->distribution;
	QdEquation equation = equations->at(equations->context, row, column);

	if (distribution->by_columns)
		column += distribution->starts[run->team->rank];
	else
		row = qd_global_row(run->team, distribution, row);
	qd_fail(QD_UNDEFINED_RESULT,
			qd_format("rounding has spoilt the solution: equation %zu is off by %.3g, in terms of "
					  "%.3g, for column %zu of %s",
					  row + 1, equation.residual, equation.terms, column + 1,
					  qd_kernel_operand(run->call, "b")->label),
			.hint = hint);
}

/* Fails if a residual is large beside its column of b, with each equation scaled to a like size. */
static void
refuse_singular(const QdKernelRun *run, const QdEquations *equations)
{
	size_t columns = equations->columns;
	double *residuals = QD_ZEROED(double, 2 * columns);
	double *sides = residuals + columns;

	for (size_t row = 0; row < equations->rows; row++)
		for (size_t column = 0; column < columns; column++)
		{
			QdEquation equation = equations->at(equations->context, row, column);

			/* Rounding can hide a residual below this, and even make it 0. */
			double residual = qd_max_abs(equation.residual, DBL_EPSILON / 8 * equation.terms);

			residuals[column] = qd_max_abs(residuals[column], residual / equation.coefficient);
			sides[column] = qd_max_abs(sides[column], equation.side / equation.coefficient);
		}
	if (!equations->distribution->by_columns)
		qd_allreduce(run->team, residuals, 2 * columns, MPI_MAX);

	/* An overflow has a message of its own, when the result is stored. */
	for (size_t column = 0; column < columns; column++)
		if (isfinite(residuals[column]) &&
			residuals[column] > QD_SMALL_BESIDE_B * sides[column] + DBL_MIN)
			qd_fail(QD_UNDEFINED_RESULT,
					qd_format("%s is singular to within rounding",
							  qd_kernel_operand(run->call, "a")->label),
					qd_format("The residual is %.3g times the right-hand side.",
							  residuals[column] / sides[column]),
					.hint = "Rounding errors would outweigh the solution.");
}

/* Fails at the first equation that has missed the tolerance by more than the noise of others. */
static void
refuse_spoilt(const QdKernelRun *run, const QdEquations *equations, double tolerance,
			  const char *hint)
{
	const double *largest = largest_terms(run, equations);

	for (size_t row = 0; row < equations->rows; row++)
		for (size_t column = 0; column < equations->columns; column++)
		{
			QdEquation equation = equations->at(equations->context, row, column);
			double noise = NOISE_SHARE * equation.coefficient * equation.reach;

			if (misses(equation, tolerance) &&
				equation.residual > tolerance * fmin(noise, largest[column]))
				fail_at_equation(run, equations, row, column, hint);
		}
}

void
qd_check_solutions(QdKernelRun *run, const QdEquations *equations, const char *hint)
{
	double tolerance = run->call->first_pivot ? FIRST_PIVOT_TOLERANCE : DIRECT_TOLERANCE;

	if (survey(run, equations, tolerance).residual > 0)
		refuse_spoilt(run, equations, tolerance, hint);
	if (equations->may_be_singular)
		refuse_singular(run, equations);
}

QdMisfit
qd_measure_misfit(QdKernelRun *run, const QdEquations *equations)
{
	return survey(run, equations, ITERATE_TOLERANCE);
}
