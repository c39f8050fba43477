/*
 * The sparse product, by Gustavson's method: row i of c is the sum of b's rows, each times its
 * entry in row i of a. One pass counts each row's entries, and a second writes them in place.
 *
 * A row is summed in an accumulator: an array as long as a row of b, with a bit for each place that
 * has been touched. Reading the bits back gives the columns in order, with no sort. If a's row has
 * 2 in column 0 and 3 in column 2:
 *
 *     column            0   1   2   3   4
 *     2 × row 0 of b        2           10
 *     3 × row 2 of b        6       3
 *     sums              0   8   0   3   10
 *     marks             0   1   0   1   1      so the entries are (1, 8), (3, 3), (4, 10)
 *
 * A row with very few terms for that length would spend its time reading zero bits, so its terms
 * are sorted instead. Both ways add in the same order, and give the same bits.
 */
#include <omp.h>
#include <stdlib.h>

#include "executor/kernels/matmul/products.h"

/* Bits are read back a cache line at a time. */
#define LINE_WORDS 8
#define LINE_BITS ((size_t) 64 * LINE_WORDS)

/* Sorting a term costs about as much as reading this many lines of bits. */
#define LINES_A_TERM 4

/* A row of b is prefetched this many entries of a before it is needed. */
#define LOOK_AHEAD 4

/* One multiplication's contribution to a row. */
typedef struct Term
{
	uint32_t column;
	uint32_t arrival; /* its place before sorting, which keeps the order of the sum */
	double value;
} Term;

/* A thread's own. The sums and the marks are zero between rows. */
typedef struct Workspace
{
	double *sums;
	uint64_t *marks;
	uint32_t *columns;
	Term *terms;
} Workspace;

typedef struct SparseProduct
{
	const QdMatrix *a;
	const QdMatrix *b;
	QdMatrix c;
	size_t lines; /* of marks, for one row */
	Workspace *workspaces;
} SparseProduct;

/* Whether a row with so many terms is cheaper to sort than to accumulate. */
static bool
is_sorted_instead(const SparseProduct *product, double terms)
{
	return terms * LINES_A_TERM < (double) product->lines;
}

/* By column, and then by arrival. */
static int
compare_terms(const void *a, const void *b)
{
	const Term *left = a;
	const Term *right = b;

	if (left->column != right->column)
		return left->column < right->column ? -1 : 1;
	return left->arrival < right->arrival ? -1 : 1;
}

/* Sums a row by sorting. Leaves its entries in the terms, and returns their count. */
static size_t
sum_by_sorting(const SparseProduct *product, size_t row, Term *terms)
{
	const QdMatrix *a = product->a;
	const QdMatrix *b = product->b;
	uint32_t count = 0;
	size_t entries = 0;

	/* Adding to 0 turns -0 into 0, as the accumulator does. */
	for (size_t i = a->starts[row]; i < a->starts[row + 1]; i++)
		for (size_t j = b->starts[a->indices[i]]; j < b->starts[a->indices[i] + 1]; j++, count++)
			terms[count] = (Term){.column = b->indices[j],
								  .arrival = count,
								  .value = 0 + a->values[i] * b->values[j]};
	qsort(terms, count, sizeof(Term), compare_terms);
	for (size_t i = 0; i < count; i++)
		if (entries > 0 && terms[entries - 1].column == terms[i].column)
			terms[entries - 1].value += terms[i].value;
		else
			terms[entries++] = terms[i];
	return entries;
}

/*
 * Fetches the start of a row of b early: they are too short for the processor to see them coming.
 */
static QD_INLINE void
prefetch_row(const QdMatrix *b, size_t row, bool with_values)
{
	size_t first = b->starts[row];
	size_t end = QD_MIN(b->starts[row + 1], first + 64);

	for (size_t j = first; j < end; j += 8)
	{
		__builtin_prefetch(b->indices + j);
		if (with_values)
			__builtin_prefetch(b->values + j);
	}
}

/* Marks the row's places and, given somewhere to put them, adds up its terms. */
static QD_INLINE void
scatter(const SparseProduct *product, size_t row, uint64_t *restrict marks, double *restrict sums)
{
	const QdMatrix a = *product->a;
	const QdMatrix b = *product->b;

	for (size_t i = a.starts[row]; i < a.starts[row + 1]; i++)
	{
		size_t end = b.starts[a.indices[i] + 1];
		double factor = a.values[i];

		if (i + LOOK_AHEAD < a.starts[a.rows])
			prefetch_row(&b, a.indices[i + LOOK_AHEAD], sums != NULL);
		for (size_t j = b.starts[a.indices[i]]; j < end; j++)
		{
			uint32_t column = b.indices[j];

			marks[column / 64] |= (uint64_t) 1 << column % 64;
			if (sums)
				sums[column] += factor * b.values[j];
		}
	}
}

/* Counts a row's entries with the marks alone. */
QD_VECTORIZED static size_t
count_marks(const SparseProduct *product, size_t row, uint64_t *marks)
{
	size_t words = product->lines * LINE_WORDS;
	size_t count = 0;

	scatter(product, row, marks, NULL);
	for (size_t word = 0; word < words; word++)
		count += (size_t) __builtin_popcountll(marks[word]);
	memset(marks, 0, words * sizeof(uint64_t));
	return count;
}

/*
 * Appends the columns of a word's set bits, and returns their end. It writes four at a time, even
 * past that end, as a branch for each would be mispredicted.
 */
static QD_INLINE uint32_t *
list_marks(uint32_t *columns, uint64_t bits, uint32_t first)
{
	uint32_t *end = columns + __builtin_popcountll(bits);

	do
	{
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++, bits &= bits - 1)
			*columns++ = first + (uint32_t) __builtin_ctzll(bits | (uint64_t) 1 << 63);
	} while (bits);
	return end;
}

/* Sums a row in the accumulator, writes it to c, and clears the accumulator. */
QD_VECTORIZED static void
sum_by_marking(const SparseProduct *product, size_t row, Workspace space)
{
	size_t start = product->c.starts[row];
	size_t count = product->c.starts[row + 1] - start;
	double *values = product->c.values + start;
	uint32_t *next = space.columns;

	scatter(product, row, space.marks, space.sums);
	for (size_t line = 0; line < product->lines; line++)
	{
		uint64_t *words = space.marks + line * LINE_WORDS;
		uint64_t any = 0;

		for (int word = 0; word < LINE_WORDS; word++)
			any |= words[word];
		if (!any)
			continue;
		for (size_t word = 0; word < LINE_WORDS; word++)
			next = list_marks(next, words[word], (uint32_t) (line * LINE_BITS + word * 64));
		memset(words, 0, LINE_WORDS * sizeof(uint64_t));
	}
	memcpy(product->c.indices + start, space.columns, count * sizeof(uint32_t));
	for (size_t i = 0; i < count; i++)
	{
		values[i] = space.sums[space.columns[i]];
		space.sums[space.columns[i]] = 0;
	}
}

/* The first pass: leaves the count of a row's entries in c's next start. */
static void
count_row(const SparseProduct *product, size_t row, Workspace space)
{
	product->c.starts[row + 1] =
		is_sorted_instead(product, qd_row_products(product->a, row, product->b))
			? sum_by_sorting(product, row, space.terms)
			: count_marks(product, row, space.marks);
}

/* The second pass: writes a row's columns and values. */
static void
write_row(const SparseProduct *product, size_t row, Workspace space)
{
	if (!is_sorted_instead(product, qd_row_products(product->a, row, product->b)))
	{
		sum_by_marking(product, row, space);
		return;
	}

	size_t count = sum_by_sorting(product, row, space.terms);

	for (size_t i = 0; i < count; i++)
	{
		product->c.indices[product->c.starts[row] + i] = space.terms[i].column;
		product->c.values[product->c.starts[row] + i] = space.terms[i].value;
	}
}

/*
 * Makes one pass, which is this share of the job's progress. Threads take rows as they come free,
 * in long runs that keep each on pages of its own.
 */
static void
for_each_row(const QdKernelRun *run, const SparseProduct *product,
			 void (*work)(const SparseProduct *, size_t, Workspace), double progress, double share)
{
	for (size_t first = 0, end; first < product->c.rows; first = end)
	{
		end = qd_end_of_batch(run, product->a, product->b, first);
#pragma omp parallel for schedule(dynamic, (end - first) / (16 * (size_t) run->team->threads) + 1)
		for (size_t row = first; row < end; row++)
			work(product, row, product->workspaces[omp_get_thread_num()]);
		qd_report_progress(progress + share * (double) end / (double) product->c.rows);
		qd_poll();
	}
}

/* Gives each thread room for the row with the most terms. */
static void
make_workspaces(SparseProduct *product, int threads)
{
	double most = 0;

#pragma omp parallel for reduction(max : most)
	for (size_t row = 0; row < product->a->rows; row++)
		most = fmax(most, qd_row_products(product->a, row, product->b));

	size_t places = is_sorted_instead(product, most) ? 0 : product->lines * LINE_BITS;

	product->workspaces = QD_NEW(Workspace, threads);
	for (int thread = 0; thread < threads; thread++)
		product->workspaces[thread] =
			(Workspace){.sums = QD_ZEROED(double, places),
						.marks = QD_ZEROED(uint64_t, places / 64 + LINE_WORDS),
						.columns = QD_NEW(uint32_t, QD_MIN(places, (size_t) most) + 4),
						.terms = QD_NEW(Term, QD_MIN(product->lines, (size_t) most))};
}

QdMatrix
qd_multiply_sparse(const QdKernelRun *run, const QdMatrix *a, const QdMatrix *b)
{
	SparseProduct product = {.a = a,
							 .b = b,
							 .c = qd_sparse_matrix(a->rows, b->columns, 0),
							 .lines = (b->columns - 1) / LINE_BITS + 1};
	QdMatrix *c = &product.c;

	make_workspaces(&product, run->team->threads);
	for_each_row(run, &product, count_row, 0, 0.25);
	for (size_t row = 0; row < c->rows; row++)
		c->starts[row + 1] += c->starts[row];
	c->values = qd_resize(c->values, (qd_entry_count(c) + 1) * sizeof(double));
	c->indices = qd_resize(c->indices, (qd_entry_count(c) + 1) * sizeof(uint32_t));
	for_each_row(run, &product, write_row, 0.25, 0.75);
	return *c;
}
