/*
 * The Gauss–Seidel method in its true order: equation i reads the new values of the unknowns before
 * i, and the old values of those after it. Rows are in a block-cyclic distribution, so that every
 * rank has work all the way down. A sparse matrix goes by levels: see gauss_seidel/levels.c.
 *
 * A dense matrix goes in rounds of one block from each rank. Most of an equation's terms are known
 * when its round starts, and all ranks add those up at once. Only the terms within the round must
 * wait, so the ranks then finish their blocks in turn. On two ranks, with blocks of 32 rows:
 *
 *     both      rows 64 to 127: the terms in new x(0..63), and all those in old x
 *     rank 0    finishes x(64..95) one by one, and broadcasts them
 *     rank 1    takes those terms in, finishes x(96..127), and broadcasts them
 */
#include "executor/kernels/gauss_seidel/levels.h"
#include "executor/kernels/skeleton/arithmetic.h"

#define DENSE_ROWS_A_THREAD 32
#define SPARSE_BLOCK_ROWS 64

/* One iteration on a dense matrix: a QdIterationStep. A round is named by its first block. */
static double
dense_step(void *context, double *from, double *to)
{
	const QdLinearSystem *system = context;
	const QdTeam *team = system->run->team;
	const size_t *starts = system->distribution->starts;
	size_t n = system->a.columns;
	double change = 0;

	for (size_t round = 0, local = 0; round < system->distribution->block_count;
		 round += (size_t) team->ranks)
	{
		size_t end = QD_MIN(round + (size_t) team->ranks, system->distribution->block_count);
		size_t own = round + (size_t) team->rank;
		size_t count = own < end ? qd_block_length(system->distribution, own) : 0;
		size_t known = starts[round];

#pragma omp parallel for if (count * n > QD_PARALLEL_THRESHOLD)
		for (size_t row = local; row < local + count; row++)
		{
			const double *a = system->a.values + row * n;
			size_t i = system->unknowns[row];

			to[i] = system->b[row] - qd_dot(a, to, known) - qd_dot(a + i, from + i, n - i);
		}

		for (size_t turn = round; turn < end; turn++)
		{
			size_t first = starts[turn];
			size_t length = qd_block_length(system->distribution, turn);

			for (size_t i = first; turn == own && i < first + length; i++, local++)
			{
				to[i] -= qd_dot(system->a.values + local * n + first, to + first, i - first);
				to[i] /= system->diagonal[local];
				change = qd_max_abs(change, to[i] - from[i]);
			}
			qd_broadcast(team, (int) (turn - round), to + first, length * sizeof(double));
			for (size_t row = local; turn < own && row < local + count; row++)
				to[system->unknowns[row]] -=
					qd_dot(system->a.values + row * n + first, to + first, length);
		}
	}
	return change;
}

/* Solves a x = b, starting from x0. */
static void
run_gauss_seidel(QdKernelRun *run)
{
	const QdTeam *team = run->team;
	QdShape shape = qd_kernel_operand(run->call, "a")->shape;
	size_t length = shape.sparse ? SPARSE_BLOCK_ROWS : DENSE_ROWS_A_THREAD * (size_t) team->threads;

	length = QD_MIN(length, (shape.rows - 1) / (size_t) team->ranks + 1);

	QdDistribution distribution = qd_cyclic_row_blocks(shape.rows, length);
	QdLinearSystem system = qd_load_linear_system(run, &distribution);

	if (shape.sparse)
		qd_solve_by_levels(&system);
	else
		qd_solve_linear_system(&system, dense_step, &system);
}

const QdKernel qd_gauss_seidel_kernel = {.run = run_gauss_seidel};
