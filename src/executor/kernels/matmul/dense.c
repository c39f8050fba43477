/*
 * The dense product. Usually the ranks share the rows of all three matrices, and b goes round a
 * panel at a time. Where the product is small and its sums are long, they share the sums instead.
 * Either way, a sum that is long beside the product's sides is made of halves: the doubling scheme.
 */
#include "executor/kernels/matmul/products.h"

/* Rows of b in a panel: whole passes of OpenBLAS, which are 256 or 384 deep. */
#define PANEL ((size_t) 768)

/* BLAS adds up at least this many terms by itself. */
#define SHORTEST_HALF ((size_t) 1024)

typedef struct Product Product;

struct Product
{
	const QdKernelRun *run;
	QdDistribution inner; /* who holds which rows of b */
	QdMatrix a;
	QdMatrix b;
	size_t size;    /* of this rank's part of the product */
	size_t longest; /* sum that is not halved */
	double *spare;  /* a panel, or a partial sum for each thread */

	/* Sets sums to the terms from first up to end. */
	void (*add_terms)(const Product *product, size_t first, size_t end, double *sums);
};

bool
qd_has_long_sums(const QdKernelOperand *operands)
{
	QdShape a = operands[A].shape;
	QdShape b = operands[B].shape;
	size_t side = QD_MAX(a.rows, b.columns);

	return !a.sparse && !b.sparse && side <= 512 && b.rows >= QD_MAX(16 * side, SHORTEST_HALF);
}

static QdTile
sums_at(const Product *product, double *values)
{
	return (QdTile){values, product->a.rows, product->b.columns, product->b.columns};
}

static void
add_to(double *sums, const double *more, size_t size)
{
#pragma omp parallel for simd if (parallel : size > QD_PARALLEL_THRESHOLD)
	for (size_t i = 0; i < size; i++)
		sums[i] += more[i];
}

static void
add_panels(const Product *product, size_t first, size_t end, double *sums)
{
	const QdTeam *team = product->run->team;
	const size_t *starts = product->inner.starts;
	size_t columns = product->b.columns;
	int owner = 0;

	for (size_t top = first, bottom; top < end; top = bottom)
	{
		while (starts[owner + 1] <= top)
			owner++;
		bottom = QD_MIN(QD_MIN(end, top + PANEL), starts[owner + 1]);

		QdTile panel = {owner == team->rank ? product->b.values + (top - starts[owner]) * columns
											: product->spare,
						bottom - top, columns, columns};

		qd_superstep(team);
		qd_broadcast(team, owner, panel.values, panel.rows * columns * sizeof(double));
		qd_parallel_gemm(sums_at(product, sums), top > first, 1,
						 qd_subtile(qd_tile_of(&product->a), 0, product->a.rows, top, bottom),
						 panel);
		qd_report_progress((double) bottom / (double) product->a.columns);
	}
}

static void
add_own_terms(const Product *product, size_t first, size_t end, double *sums)
{
	int parts = (int) QD_MIN((size_t) product->run->team->threads, end - first);
	size_t size = product->size;

#pragma omp parallel for
	for (int part = 0; part < parts; part++)
	{
		size_t top = first + qd_part_start(end - first, part, parts);
		size_t bottom = first + qd_part_start(end - first, part + 1, parts);

		qd_gemm(sums_at(product, product->spare + part * size), 0, 1,
				qd_subtile(qd_tile_of(&product->a), 0, product->a.rows, top, bottom),
				qd_subtile(qd_tile_of(&product->b), top, bottom, 0, product->b.columns));
	}
	for (int gap = 1; gap < parts; gap *= 2)
		for (int part = 0; part + gap < parts; part += 2 * gap)
			add_to(product->spare + part * size, product->spare + (part + gap) * size, size);
	memcpy(sums, product->spare, size * sizeof(double));
	qd_report_progress((double) end / (double) product->a.columns);
	qd_poll();
}

static void
add_by_doubling(const Product *product, size_t first, size_t end, double *sums)
{
	if (end - first <= product->longest)
	{
		product->add_terms(product, first, end, sums);
		return;
	}
	add_by_doubling(product, first, (first + end) / 2, sums);

	double *second_half = QD_NEW(double, product->size);

	add_by_doubling(product, (first + end) / 2, end, second_half);
	add_to(sums, second_half, product->size);
	qd_free(second_half);
}

/* Leaves the total of the ranks' sums on the master. */
static void
join_ranks(const Product *product, double *sums)
{
	const QdTeam *team = product->run->team;
	size_t bytes = product->size * sizeof(double);

	qd_superstep(team);
	for (int gap = 1; gap < team->ranks && team->rank % gap == 0; gap *= 2)
		if (team->rank % (2 * gap) != 0)
			qd_send(team, team->rank - gap, sums, bytes);
		else if (team->rank + gap < team->ranks)
		{
			qd_receive(team, team->rank + gap, product->spare, bytes);
			add_to(sums, product->spare, product->size);
		}
}

void
qd_multiply_dense(QdKernelRun *run)
{
	size_t rows = run->operands[A].shape.rows;
	size_t terms = run->operands[B].shape.rows;
	size_t columns = run->operands[B].shape.columns;
	size_t threads = (size_t) run->team->threads;
	bool shares_sums = qd_has_long_sums(run->operands);
	QdDistribution layout = shares_sums ? qd_column_blocks(run, terms) : qd_row_blocks(run, rows);
	QdMatrix c = qd_dense_matrix(shares_sums ? rows : qd_local_count(run, &layout), columns);
	Product product = {run, qd_row_blocks(run, terms), .size = qd_entry_count(&c)};

	if (shares_sums)
	{
		product.add_terms = add_own_terms;
		product.longest =
			threads * QD_MAX(2 * SHORTEST_HALF, 4 * (size_t) QD_PARALLEL_THRESHOLD / product.size);
		product.spare = QD_NEW(double, threads *product.size);
	}
	else
	{
		product.add_terms = add_panels;
		product.longest = 2 * QD_MAX(SHORTEST_HALF, QD_MAX(rows, columns));
		product.spare = QD_NEW(double, run->team->ranks > 1 ? QD_MIN(PANEL, terms) * columns : 0);
	}
	product.a = qd_load_operand(run, A, &layout);
	product.b = qd_load_operand(run, B, &product.inner);

	qd_start_computing(run->job);
	add_by_doubling(&product, 0, product.a.columns, c.values);
	if (shares_sums)
		join_ranks(&product, c.values);
	qd_stop_computing(run->job);
	qd_store_result(run, &c, shares_sums ? NULL : &layout);
}
