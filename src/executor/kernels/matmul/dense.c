/*
 * The dense product c = a b, where a is m × k and b is k × n. There are two distributions.
 *
 * Usually each rank holds a block of the rows of all three. A rank's rows of c need all of b, so b
 * is broadcast a panel of rows at a time, and each rank adds (those columns of its a) × (the panel)
 * to its c.
 *
 * Where c is small and k is long, as in 8 × 10⁶ times 10⁶ × 8, that would leave most ranks idle.
 * Then each rank holds a block of a's columns and the same rows of b, and computes a partial sum of
 * the whole of c. The partial sums are added in a binary tree: of 4 ranks, 1 sends to 0 and 3 to 2,
 * and then 2 to 0.
 *
 * The first panel can be multiplied while the rest of b arrives. The last is multiplied a strip of
 * rows at a time, and each strip is stored while the next is computed.
 *
 * In both distributions, a sum that is long beside the sides of c is computed as two halves that
 * are then added. That is the doubling scheme, which also keeps rounding errors small.
 */
#include "executor/kernels/matmul/products.h"

#include "executor/kernels/skeleton/blas.h"

/* Rows of b in a panel: whole passes of OpenBLAS, which are 256 or 384 deep. */
#define PANEL_ROWS ((size_t) 768)
#define LAST_PANEL_ROWS (3 * PANEL_ROWS)

/* Rows of c in a strip, for each thread. BLAS copies the panel for each strip. */
#define STRIP_ROWS ((size_t) 256)

/* BLAS adds up at least this many terms by itself. */
#define SHORTEST_HALF ((size_t) 1024)

typedef struct DenseProduct DenseProduct;

struct DenseProduct
{
	QdKernelRun *run;
	QdDistribution outer; /* who holds which rows of c */
	QdDistribution inner; /* who holds which rows of b */
	QdMatrix a;
	QdArrivingShare b;
	size_t size;          /* of this rank's part of the product */
	size_t longest;       /* the most terms in a sum that is not halved */
	double *panel;        /* for add_panels: room for another rank's */
	double *partial_sums; /* for add_own_terms: room for a part of the product for each thread */

	/* Sets sums to the terms from first up to end. */
	void (*add_terms)(DenseProduct *product, size_t first, size_t end, double *sums);
};

bool
qd_has_long_sums(const QdKernelCall *call)
{
	QdShape a = qd_kernel_operand(call, "a")->shape;
	QdShape b = qd_kernel_operand(call, "b")->shape;
	size_t side = QD_MAX(a.rows, b.columns);

	return !a.sparse && !b.sparse && side <= 512 && b.rows >= QD_MAX(16 * side, SHORTEST_HALF);
}

/* These values, in the shape of this rank's part of the product. */
static QdTile
as_product_tile(const DenseProduct *product, double *values)
{
	return (QdTile){.values = values,
					.rows = product->a.rows,
					.columns = product->b.matrix.columns,
					.stride = product->b.matrix.columns};
}

/* sums += more */
static void
add_to(double *sums, const double *more, size_t size)
{
#pragma omp parallel for simd if (parallel : size > QD_PARALLEL_THRESHOLD)
	for (size_t i = 0; i < size; i++)
		sums[i] += more[i];
}

/* Adds the last terms of every sum, from the panel, and offers the rows as they become final. */
static void
finish_rows(const DenseProduct *product, QdTile left, QdTile panel, double beta, double *sums)
{
	QdKernelRun *run = product->run;
	QdMatrix c = {.rows = left.rows, .columns = panel.columns, .values = sums};
	double before = 1 - (double) panel.rows / (double) product->a.columns;

	qd_stop_computing(run->job);
	run->job->overlaps = qd_open_result(run, &c, &product->outer);
	qd_start_computing(run->job);

	size_t strip = run->job->overlaps ? STRIP_ROWS * (size_t) run->team->threads : c.rows;

	for (size_t first = 0, end; first < c.rows; first = end)
	{
		end = QD_MIN(c.rows, first + strip);
		qd_parallel_gemm(1, qd_subtile(left, first, end, 0, left.columns), panel, beta,
						 qd_subtile(qd_tile_of(&c), first, end, 0, c.columns));
		qd_offer_rows(run, &c, &product->outer, end);
		qd_report_progress(before + (1 - before) * (double) end / (double) c.rows);
	}
}

/* An add_terms for blocks of rows: each panel of b is broadcast by its owner, and multiplied. */
static void
add_panels(DenseProduct *product, size_t first, size_t end, double *sums)
{
	const QdTeam *team = product->run->team;
	const size_t *starts = product->inner.starts;
	size_t columns = product->b.matrix.columns;
	int owner = 0;

	for (size_t top = first, bottom; top < end; top = bottom)
	{
		while (starts[owner + 1] <= top)
			owner++;
		bottom = QD_MIN(QD_MIN(end, top + PANEL_ROWS), starts[owner + 1]);

		/* A rank that is alone has all of b in one piece, and so can give the movers more time. */
		if (team->ranks == 1 && end - top <= LAST_PANEL_ROWS)
			bottom = end;

		QdTile panel = {.values = owner == team->rank
									  ? product->b.matrix.values + (top - starts[owner]) * columns
									  : product->panel,
						.rows = bottom - top,
						.columns = columns,
						.stride = columns};

		QdTile left = qd_subtile(qd_tile_of(&product->a), 0, product->a.rows, top, bottom);

		if (owner == team->rank)
			qd_await_share(&product->b, bottom - starts[owner]);
		qd_superstep(team);
		qd_broadcast(team, owner, panel.values, panel.rows * columns * sizeof(double));
		if (first == 0 && bottom == product->a.columns)
			finish_rows(product, left, panel, top > first ? 1 : 0, sums);
		else
			qd_parallel_gemm(1, left, panel, top > first ? 1 : 0, as_product_tile(product, sums));
		qd_report_progress((double) bottom / (double) product->a.columns);
	}
}

/* An add_terms for long sums: each thread takes some terms, and a tree adds their sums. */
static void
add_own_terms(DenseProduct *product, size_t first, size_t end, double *sums)
{
	int parts = (int) QD_MIN((size_t) product->run->team->threads, end - first);
	size_t size = product->size;

#pragma omp parallel for
	for (int part = 0; part < parts; part++)
	{
		size_t top = first + qd_part_start(end - first, part, parts);
		size_t bottom = first + qd_part_start(end - first, part + 1, parts);

		qd_gemm(
			1, qd_subtile(qd_tile_of(&product->a), 0, product->a.rows, top, bottom),
			qd_subtile(qd_tile_of(&product->b.matrix), top, bottom, 0, product->b.matrix.columns),
			0, as_product_tile(product, product->partial_sums + part * size));
	}
	for (int gap = 1; gap < parts; gap *= 2)
		for (int part = 0; part + gap < parts; part += 2 * gap)
			add_to(product->partial_sums + part * size, product->partial_sums + (part + gap) * size,
				   size);
	memcpy(sums, product->partial_sums, size * sizeof(double));
	qd_report_progress((double) end / (double) product->a.columns);
	qd_poll();
}

/* Sets sums to the terms from first up to end, by halves while they are too many. */
static void
add_by_doubling(DenseProduct *product, size_t first, size_t end, double *sums)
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

/* Leaves the total of the ranks' sums on the master, adding in an order that MPI cannot vary. */
static void
reduce_to_master(const DenseProduct *product, double *sums)
{
	const QdTeam *team = product->run->team;
	size_t bytes = product->size * sizeof(double);

	qd_superstep(team);
	for (int gap = 1; gap < team->ranks && team->rank % gap == 0; gap *= 2)
		if (team->rank % (2 * gap) != 0)
			qd_send(team, team->rank - gap, sums, bytes);
		else if (team->rank + gap < team->ranks)
		{
			qd_receive(team, team->rank + gap, product->partial_sums, bytes);
			add_to(sums, product->partial_sums, product->size);
		}
}

void
qd_multiply_dense(QdKernelRun *run)
{
	size_t rows = qd_kernel_operand(run->call, "a")->shape.rows;
	size_t terms = qd_kernel_operand(run->call, "b")->shape.rows;
	size_t columns = qd_kernel_operand(run->call, "b")->shape.columns;
	size_t threads = (size_t) run->team->threads;
	bool shares_sums = qd_has_long_sums(run->call);
	QdDistribution distribution =
		shares_sums ? qd_column_blocks(run->team, terms) : qd_row_blocks(run->team, rows);
	QdMatrix c =
		qd_dense_matrix(shares_sums ? rows : qd_local_count(run->team, &distribution), columns);
	DenseProduct product = {.run = run,
							.outer = distribution,
							.inner = qd_row_blocks(run->team, terms),
							.size = c.rows * c.columns};

	if (shares_sums)
	{
		product.add_terms = add_own_terms;
		product.longest =
			threads * QD_MAX(2 * SHORTEST_HALF, 4 * (size_t) QD_PARALLEL_THRESHOLD / product.size);
		product.partial_sums = qd_alloc(threads, product.size * sizeof(double));
	}
	else
	{
		product.add_terms = add_panels;
		product.longest = 2 * QD_MAX(SHORTEST_HALF, QD_MAX(rows, columns));
		product.panel =
			QD_NEW(double, run->team->ranks > 1 ? QD_MIN(PANEL_ROWS, terms) * columns : 0);
	}
	product.a = qd_borrow_operand(run, "a", &distribution);
	product.b = qd_start_borrowing(run, "b", &product.inner);
	if (shares_sums || qd_enlisted_movers() == 0)
		qd_await_share(&product.b, SIZE_MAX);
	run->job->overlaps = product.b.reading != NULL;

	qd_start_computing(run->job);
	add_by_doubling(&product, 0, product.a.columns, c.values);
	if (shares_sums)
		reduce_to_master(&product, c.values);
	qd_stop_computing(run->job);
	qd_await_share(&product.b, SIZE_MAX);
	qd_store_result(run, &c, shares_sums ? NULL : &distribution);
}
