/* Runs a register program on one block of rows. See simd_apply.h for who includes this. */
#ifndef QD_SIMD_BATCH_H
#define QD_SIMD_BATCH_H

#include "core/base/memory.h"
#include "core/eval/parallel/simd_apply.h"

/*
 * Enough independent vectors to hide an operation's latency, and few enough to stay in registers.
 */
#define VECTORS 8
#define BLOCK_ROWS ((size_t) VECTORS * WIDTH)

#define EACH_VECTOR(v)                                                                             \
	QD_UNROLLED                                                                                    \
	for (int v = 0; v < VECTORS; v++) /* NOLINT(bugprone-macro-parentheses) */

/* One value for each row of a block. */
typedef union Register
{
	Vector vectors[VECTORS];
	double rows[BLOCK_ROWS];
} Register;

/* Where the square of WIDTH columns starts. The last one overlaps its neighbour. */
INLINE size_t
square_start(size_t column, size_t columns)
{
	return columns < WIDTH ? 0 : QD_MIN(column, columns - WIDTH);
}

/* The registers of a square's columns. If there are too few, the last stands in for the rest. */
INLINE void
find_columns(Vector *found[WIDTH], Register *registers, const uint32_t *register_of, size_t columns)
{
	QD_UNROLLED
	for (size_t i = 0; i < WIDTH; i++)
		found[i] = registers[register_of[QD_MIN(i, columns - 1)]].vectors;
}

/* Gives every NaN the same bits. */
INLINE Vector
canonical_nans(Vector a)
{
	return choose(COMPARE(a, UNORDERED, a), all(NAN), a);
}

/* Turns the block's rows into one register for each input, by transposing squares. */
INLINE void
load_inputs(const QdBytecode *code, Register *registers, const QdInstanceBlock *block)
{
	const uint32_t *register_of = code->input_registers;
	size_t columns = code->input_count;

	/* A short block repeats its last row, so that the spare lanes call for no other work. */
	if (block->rows < BLOCK_ROWS || (columns < WIDTH && !block->has_next))
	{
		for (size_t column = 0; column < columns; column++)
			for (size_t row = 0; row < BLOCK_ROWS; row++)
				registers[register_of[column]].rows[row] =
					block->inputs[QD_MIN(row, block->rows - 1) * columns + column];
		return;
	}
	for (size_t column = 0; column < columns; column += WIDTH)
	{
		size_t first = square_start(column, columns);
		const double *row = block->inputs + first;
		Vector *targets[WIDTH];

		find_columns(targets, registers, register_of + first, columns);
		for (size_t v = 0; v < VECTORS; v++)
		{
			Vector square[WIDTH];

			QD_UNROLLED
			for (size_t i = 0; i < WIDTH; i++, row += columns)
				square[i] = load(row);
			transpose(square);

			/* Backwards, so that a register that stands in for others ends up with its own. */
			QD_UNROLLED
			for (size_t i = WIDTH; i > 0; i--)
				targets[i - 1][v] = square[i - 1];
		}
	}
}

/* Turns the outputs' registers back into rows. */
INLINE void
store_outputs(const QdBytecode *code, Register *registers, const QdInstanceBlock *block)
{
	const uint32_t *register_of = code->output_registers;
	size_t columns = code->output_count;

	if (block->rows < BLOCK_ROWS || columns < WIDTH)
	{
		for (size_t column = 0; column < columns; column++)
		{
			Register canonical;

			EACH_VECTOR(v)
				canonical.vectors[v] = canonical_nans(registers[register_of[column]].vectors[v]);
			QD_UNROLLED
			for (size_t row = 0; row < block->rows; row++)
				block->outputs[row * columns + column] = canonical.rows[row];
		}
		return;
	}
	for (size_t column = 0; column < columns; column += WIDTH)
	{
		size_t first = square_start(column, columns);
		double *row = block->outputs + first;
		Vector *sources[WIDTH];

		find_columns(sources, registers, register_of + first, columns);
		for (size_t v = 0; v < VECTORS; v++)
		{
			Vector square[WIDTH];

			QD_UNROLLED
			for (size_t i = 0; i < WIDTH; i++)
				square[i] = canonical_nans(sources[i][v]);
			transpose(square);
			QD_UNROLLED
			for (size_t i = 0; i < WIDTH; i++, row += columns)
				store(row, square[i]);
		}
	}
}

/* Starts a block with only the root scope open, and no conditional output set. */
INLINE void
reset(const QdBytecode *code, QdWorkspace *workspace)
{
	Register *registers = (Register *) workspace->registers;

	/* An input's NaN could have the bits that stand for a text. */
	for (size_t i = 0; code->has_texts && i < code->input_count; i++)
	{
		Vector *input = registers[code->input_registers[i]].vectors;

		EACH_VECTOR(v)
			input[v] = canonical_nans(input[v]);
	}
	memset(workspace->open, 0, code->scope_count);
	workspace->open[QD_ROOT_SCOPE] = true;
	for (size_t i = 0; i < code->output_count; i++)
	{
		Vector *output = registers[code->output_registers[i]].vectors;

		workspace->unsettled[i] = code->is_conditional[i];
		if (code->is_conditional[i])
			EACH_VECTOR(v)
				output[v] = all(NAN);
	}
}

/* The lanes of an output that no line has set. A text is a NaN too, but counts as set. */
INLINE Mask
has_no_value(Vector output, bool has_texts)
{
	Mask is_nan = COMPARE(output, UNORDERED, output);

	if (!has_texts)
		return is_nan;
	return is_nan & ~same_bits(output, QD_TEXT_BITS);
}

/* Sets the rows that have no value and a true guard. Returns whether some row still has none. */
INLINE bool
set_output(Vector *output, const Vector *guard, const Vector *value, bool has_texts)
{
	Mask lacking = {0};

	EACH_VECTOR(v)
	{
		Mask takes = has_no_value(output[v], has_texts) & is_true(guard[v]);

		output[v] = choose(takes, value[v], output[v]);
		lacking |= has_no_value(output[v], has_texts);
	}
	return any(lacking);
}

/* Whether the condition has this outcome in any row. */
INLINE bool
holds_somewhere(const Vector *condition, bool outcome)
{
	Mask found = {0};

	EACH_VECTOR(v)
		found |= outcome ? is_true(condition[v]) : is_false(condition[v]);
	return any(found);
}

/*
 * The next block's rows are fetched a little at each step, so that memory and arithmetic overlap.
 * The pace is that of the last block. A prefetch cannot fault, so it needs no bounds.
 */
typedef struct Prefetch
{
	uintptr_t next;
	size_t stride;
} Prefetch;

/* Spreads the fetching of the next block's rows evenly over so many steps. */
INLINE Prefetch
plan_prefetch(const double *rows, size_t columns, size_t steps)
{
	size_t bytes = BLOCK_ROWS * columns * sizeof(double);

	return (Prefetch){.next = (uintptr_t) rows + bytes, .stride = bytes / (steps + 1) + 1};
}

/* Fetches one step's share. */
INLINE void
prefetch_some(Prefetch *prefetch)
{
	__builtin_prefetch((const void *) prefetch->next, 0, 2);
	if (__builtin_expect(prefetch->stride > QD_CACHE_LINE, false))
		for (size_t ahead = QD_CACHE_LINE; ahead < prefetch->stride; ahead += QD_CACHE_LINE)
			__builtin_prefetch((const void *) (prefetch->next + ahead), 0, 2);
	prefetch->next += prefetch->stride;
}

#define STEP_CASE(op)                                                                              \
	case op:                                                                                       \
		EACH_VECTOR(v)                                                                             \
			x[v] = apply(op, x[v], registers[step->b].vectors[v], registers[step->c].vectors[v]);  \
		break;

/* The interpreter. Not inlined, so that the accumulator has the vector registers to itself. */
TARGET __attribute__((noinline)) static void
run_steps(const QdBytecode *code, QdWorkspace *workspace, const QdInstanceBlock *block)
{
	Register *registers = (Register *) workspace->registers;
	bool *open = workspace->open;
	uint8_t *unsettled = workspace->unsettled;
	size_t steps_expected = workspace->steps_run;
	Prefetch inputs = plan_prefetch(block->inputs, code->input_count, steps_expected);
	Prefetch outputs = plan_prefetch(block->outputs, code->output_count, steps_expected);
	const QdStep *end = code->steps + code->step_count;
	size_t steps_run = 0;
	size_t operations = 0;
	Vector x[VECTORS] = {0};

	for (const QdStep *next = code->steps; next < end; steps_run++)
	{
		const QdStep *step = next++;

		if (__builtin_expect(steps_run < steps_expected, true))
		{
			prefetch_some(&inputs);
			prefetch_some(&outputs);
		}
		operations += step->operations;
		if (step->loads)
			EACH_VECTOR(v)
				x[v] = registers[step->a].vectors[v];
		switch (step->code)
		{
			VECTOR_OPERATIONS(STEP_CASE)
			STEP_CASE(QD_SUBTRACT_FROM)
			STEP_CASE(QD_DIVIDE_INTO)
			STEP_CASE(QD_ADD_PRODUCT)
			STEP_CASE(QD_SUBTRACT_PRODUCT)
			STEP_CASE(QD_MULTIPLY_ADD)
			case QD_OPEN_IF_TRUE:
				open[step->b] = open[step->c] && holds_somewhere(x, true);
				break;
			case QD_OPEN_IF_FALSE:
				open[step->b] = open[step->c] && holds_somewhere(x, false);
				break;
			case QD_SET_OUTPUT:
				if (open[step->d] && unsettled[step->c])
				{
					Vector *output = registers[code->output_registers[step->c]].vectors;
					const Vector *guard = registers[step->b].vectors;

					unsettled[step->c] = code->has_texts ? set_output(output, guard, x, true)
														 : set_output(output, guard, x, false);
				}
				break;
			case QD_SKIP_IF_CLOSED:
				if (!open[step->b])
					next = code->steps + step->d;
				break;
			case QD_SKIP_IF_SETTLED:
				if (qd_range_is_settled(unsettled, step->b, step->c))
					next = code->steps + step->d;
				break;
			default:
			{
				Register spilled;

				EACH_VECTOR(v)
					spilled.vectors[v] = x[v];
				apply_one_by_one(step->code, spilled.rows, spilled.rows, registers[step->b].rows,
								 registers[step->c].rows, BLOCK_ROWS);
				EACH_VECTOR(v)
					x[v] = spilled.vectors[v];
			}
		}
		if (step->stores)
			EACH_VECTOR(v)
				registers[step->d].vectors[v] = x[v];
	}
	workspace->steps_run = steps_run;
	workspace->operations += operations * block->rows;
}

/* Computes the outputs of one block of rows. */
TARGET static void
run_block(const QdBytecode *code, QdWorkspace *workspace, const QdInstanceBlock *block)
{
	load_inputs(code, (Register *) workspace->registers, block);
	reset(code, workspace);
	run_steps(code, workspace, block);
	store_outputs(code, (Register *) workspace->registers, block);
}

#endif
