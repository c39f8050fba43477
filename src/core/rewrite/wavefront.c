/*
 * A nest "for i: for j" in which each iteration needs its neighbours above and to the left. Rows
 * are counted from 0 in the order in which they run, and each is shifted "skew" columns further
 * right than the last, until no dependence points left. Then the tiles on a diagonal, a wave, are
 * independent:
 *
 *     0 1 2 3
 *     1 2 3 4      the wave of each tile
 *     2 3 4 5
 *
 * Within a tile the rows run one by one; or, with one more step of skew, the columns do, so that
 * the processor overlaps the iterations of several rows where one row would be a single chain.
 */
#include "core/rewrite/rewriter.h"

/* What the cost model takes for the number of tiles in a wave. */
#define USUAL_WAVE 16

typedef struct Waves
{
	const QdTree *outer;
	const QdTree *inner;
	int skew;
	QdTileKind row_tile;
	const char *tile_rows, *tile_columns;

	/* The names of the new variables. */
	const char *rows, *left, *right, *bands, *across, *wave, *first, *last, *band;
	const char *top, *bottom, *start, *row, *column, *from, *to;
} Waves;

static const char *
as_long(QdSum sum, const QdLoopRange *range)
{
	const char *text = qd_sum_text(sum);

	return range->is_unsigned && sum.terms.count > 0 ? qd_format("(long) %s", qd_as_operand(text))
													 : text;
}

/* Columns count in the direction in which the inner loop runs. */
static QdSum
column_bound(const QdLoopRange *range, bool is_high)
{
	if (!range->descends)
		return is_high ? range->high : range->low;
	return qd_add_sums((QdSum){.constant = 1}, -1, is_high ? range->low : range->high);
}

/* The least low or the greatest high bound over all rows; false if that is not at either end. */
static bool
outermost_bound(const Waves *waves, bool is_high, QdSum *bound)
{
	const QdLoopRange *rows = &waves->outer->range;
	int64_t factor;

	*bound = column_bound(&waves->inner->range, is_high);
	if (!qd_factor_of(*bound, rows->counter, &factor))
		return false;
	*bound = qd_sum_with(*bound, rows->counter,
						 (factor > 0) == is_high ? qd_sum_plus(rows->high, -1) : rows->low);
	return true;
}

static QdTree *
set_counter(const QdLoopRange *range, QdSum value)
{
	if (range->declares)
		return qd_new_declaration("const %s %s = %s;", range->type, range->counter,
								  qd_sum_text(value));
	return qd_new_plain("%s = %s;", range->counter, qd_sum_text(value));
}

static bool
uses(const QdTree *statement, const char *name)
{
	bool is_used = qd_is_counted(statement) && qd_range_mentions(&statement->range, name);

	for (size_t i = 0; i < statement->effects.accesses.count; i++)
		is_used |= strcmp(statement->effects.accesses.items[i].name, name) == 0;
	for (size_t i = 0; i < statement->children.count; i++)
		is_used |= uses(statement->children.items[i], name);
	return is_used;
}

static QdTrees
set_row(const Waves *waves)
{
	const QdLoopRange *range = &waves->outer->range;
	QdSum row = qd_read_sum(waves->row);
	QdTrees statements = qd_only(
		set_counter(range, range->descends ? qd_add_sums(qd_sum_plus(range->high, -1), -1, row)
										   : qd_add_sums(range->low, 1, row)));

	if (!uses(waves->inner, range->counter))
		qd_push(&statements, qd_new_plain("(void) %s;", range->counter));
	return statements;
}

static QdTrees
body_at(const Waves *waves, const char *column)
{
	const QdLoopRange *range = &waves->inner->range;
	QdTrees body = qd_only(
		set_counter(range, qd_add_sums((QdSum){0}, range->descends ? -1 : 1, qd_read_sum(column))));

	qd_push_all(&body, qd_copy_tree(waves->inner)->children);
	return body;
}

static QdTree *
loop_in_tile(const char *counter, const char *low, const char *high, QdTileKind tile, QdTrees body)
{
	QdTree *loop = qd_new_loop(qd_long_range(counter, low, high, qd_tile_sizes[tile].size), body);

	loop->range.has_fixed_trips = true;
	loop->tile = tile;
	loop->tried = UINT32_MAX;
	return loop;
}

static const char *
unskewed(const Waves *waves, const char *column, const char *row)
{
	return qd_sum_text(qd_add_sums(qd_read_sum(column), -waves->skew, qd_read_sum(row)));
}

/* With the user's own counter, compilers keep the neighbour on the left in a register. */
static QdTree *
along_row(const Waves *waves)
{
	const QdLoopRange *own = &waves->inner->range;
	QdTree *loop = loop_in_tile(waves->column, waves->from, waves->to, QD_TILE_COLUMNS,
								own->descends ? body_at(waves, waves->column)
											  : qd_copy_tree(waves->inner)->children);

	if (own->descends)
		return loop;
	loop->range.counter = own->counter;
	loop->range.type = own->type;
	loop->range.declares = own->declares;
	loop->range.high = qd_read_sum(qd_format("(%s) %s", own->type, waves->to));
	if (!own->is_unsigned)
		return loop;
	return qd_new_compound(qd_format("if (%s < %s)", waves->from, waves->to), qd_only(loop));
}

static QdTree *
by_rows(const Waves *waves)
{
	const QdLoopRange *range = &waves->inner->range;
	QdSum start = qd_read_sum(unskewed(waves, waves->start, waves->row));
	QdSum end = qd_add_sums(start, 1, qd_read_sum(waves->tile_columns));
	const char *low = as_long(column_bound(range, false), range);
	const char *high = as_long(column_bound(range, true), range);
	QdTrees row = set_row(waves);

	qd_push(&row, qd_new_declaration("const long %s = %s > %s ? %s : %s;", waves->from,
									 qd_sum_text(start), low, qd_sum_text(start), low));
	qd_push(&row, qd_new_declaration("const long %s = %s < %s ? %s : %s;", waves->to,
									 qd_sum_text(end), high, qd_sum_text(end), high));
	qd_push(&row, along_row(waves));
	return loop_in_tile(waves->row, waves->top, waves->bottom, waves->row_tile, row);
}

static QdTrees
by_columns(const Waves *waves)
{
	const QdLoopRange *range = &waves->inner->range;
	const char *column = unskewed(waves, waves->column, waves->row);
	const char *end = qd_format("%s + %s", waves->start, waves->tile_columns);
	const char *low =
		qd_sum_text(qd_add_sums(qd_read_sum(waves->left), waves->skew, qd_read_sum(waves->top)));
	const char *high = qd_sum_text(
		qd_add_sums(qd_read_sum(waves->right), waves->skew, qd_read_sum(waves->bottom)));
	QdTrees cell = set_row(waves);
	QdTrees tile = {0};

	qd_push(&cell, qd_new_compound(qd_format("if (%s >= %s && %s < %s)", column,
											 as_long(column_bound(range, false), range), column,
											 as_long(column_bound(range, true), range)),
								   body_at(waves, column)));
	qd_push(&tile, qd_new_declaration("const long %s = %s > %s ? %s : %s;", waves->from,
									  waves->start, low, waves->start, low));
	qd_push(&tile, qd_new_declaration("const long %s = %s < %s ? %s : %s;", waves->to, end, high,
									  end, high));

	QdTree *rows = loop_in_tile(waves->row, waves->top, waves->bottom, waves->row_tile, cell);

	rows->must_be_parallel = true;
	qd_push(&tile,
			loop_in_tile(waves->column, waves->from, waves->to, QD_TILE_COLUMNS, qd_only(rows)));
	return tile;
}

static QdTree *
loop_over_wave(const Waves *waves, bool by_diagonals)
{
	QdTrees tile = {0};

	qd_push(&tile, qd_new_declaration("const long %s = %s * %s;", waves->top, waves->band,
									  waves->tile_rows));
	qd_push(&tile, qd_new_declaration("const long %s = %s + %s < %s ? %s + %s : %s;", waves->bottom,
									  waves->top, waves->tile_rows, waves->rows, waves->top,
									  waves->tile_rows, waves->rows));
	qd_push(&tile, qd_new_declaration("const long %s = %s + (%s - %s) * %s;", waves->start,
									  waves->left, waves->wave, waves->band, waves->tile_columns));
	qd_push_all(&tile, by_diagonals ? by_columns(waves) : qd_only(by_rows(waves)));

	QdTree *loop =
		qd_new_loop(qd_long_range(waves->band, waves->first, waves->last, USUAL_WAVE), tile);

	loop->origin = waves->outer->origin;
	loop->tile = waves->row_tile;
	loop->tried = UINT32_MAX;
	loop->is_over_tiles = loop->must_be_parallel = true;
	return loop;
}

QdTrees
qd_wavefront(QdRewriter *rewriter, const QdTree *outer, int skew, bool by_diagonals)
{
	Waves waves = {.outer = outer,
				   .inner = qd_nested_loop(outer),
				   .skew = skew + by_diagonals,
				   .row_tile = by_diagonals ? QD_SWEEP_ROWS : QD_TILE_ROWS};
	const struct
	{
		const char **name;
		const char *word;
	} names[] = {{&waves.rows, "rows"},        {&waves.left, "left"},
				 {&waves.right, "right"},      {&waves.bands, "bands"},
				 {&waves.across, "across"},    {&waves.wave, "wave"},
				 {&waves.first, "first_band"}, {&waves.last, "end_band"},
				 {&waves.band, "band"},        {&waves.top, "top"},
				 {&waves.bottom, "bottom"},    {&waves.start, "corner"},
				 {&waves.row, "row"},          {&waves.column, "column"},
				 {&waves.from, "from"},        {&waves.to, "to"}};
	const QdLoopRange *range = &outer->range;
	QdTrees nest = {0};
	QdSum left;
	QdSum right;

	if (range->step || waves.inner->range.step || !outermost_bound(&waves, false, &left) ||
		!outermost_bound(&waves, true, &right))
		return nest;
	for (size_t i = 0; i < QD_LENGTH(names); i++)
		*names[i].name = qd_fresh_name(rewriter, names[i].word, "");
	waves.tile_rows = rewriter->tile_names[waves.row_tile];
	waves.tile_columns = rewriter->tile_names[QD_TILE_COLUMNS];

	QdSum width = qd_add_sums(qd_add_sums(qd_read_sum(waves.right), -1, qd_read_sum(waves.left)),
							  waves.skew, qd_read_sum(waves.rows));
	QdTrees wave = {0};

	qd_push(&nest, qd_new_declaration("const long %s = %s;", waves.rows,
									  qd_sum_text(qd_add_sums(range->high, -1, range->low))));
	qd_push(&nest, qd_new_declaration("const long %s = %s, %s = %s;", waves.left, qd_sum_text(left),
									  waves.right, qd_sum_text(right)));
	qd_push(&nest, qd_new_declaration("const long %s = (%s + %s - 1) / %s;", waves.bands,
									  waves.rows, waves.tile_rows, waves.tile_rows));
	qd_push(&nest, qd_new_declaration("const long %s = (%s + %s - 1) / %s;", waves.across,
									  qd_sum_text(width), waves.tile_columns, waves.tile_columns));
	qd_push(&wave, qd_new_declaration("const long %s = %s < %s ? 0 : %s - %s + 1;", waves.first,
									  waves.wave, waves.across, waves.wave, waves.across));
	qd_push(&wave, qd_new_declaration("const long %s = %s < %s ? %s + 1 : %s;", waves.last,
									  waves.wave, waves.bands, waves.wave, waves.bands));
	qd_push(&wave, loop_over_wave(&waves, by_diagonals));
	qd_push(&nest, qd_new_loop(qd_long_range(waves.wave, "0",
											 qd_format("%s + %s - 1", waves.bands, waves.across),
											 USUAL_WAVE),
							   wave));
	(*qd_top(&nest))->tried = UINT32_MAX;

	nest.items[0]->slot.comment = qd_join(qd_join(range->comment, "\n", waves.inner->slot.comment),
										  "\n", waves.inner->range.comment);

	/* Without rows, the columns' bounds may mean nothing, and an unsigned count of rows wraps. */
	return qd_only(qd_new_compound(qd_format("if (%s)", qd_has_iterations(range)), nest));
}
