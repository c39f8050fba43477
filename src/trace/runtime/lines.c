#include "trace/runtime/lines.h"

#include <string.h>

#include "core/trace/layout.h"
#include "trace/runtime/pages.h"
#include "trace/runtime/path.h"

/* Object files that share a header each have their own origins for its lines. */
static bool
is_same_line(const QdOrigin *a, const QdOrigin *b)
{
	return a->line == b->line && strcmp(a->function, b->function) == 0 &&
		   strcmp(a->file, b->file) == 0;
}

/* Finds or adds a line. The table's slots hold positions from 1, and some are always free. */
static QdLineTotal *
total_of(QdLineTotals *totals, uint32_t *slots, size_t slot_count, const QdOrigin *origin)
{
	size_t slot =
		qd_trace_checksum(origin->line, origin->function, strlen(origin->function)) % slot_count;

	while (slots[slot] && !is_same_line(totals->items[slots[slot] - 1].origin, origin))
		slot = (slot + 1) % slot_count;
	if (!slots[slot])
	{
		totals->items[totals->count].origin = origin;
		slots[slot] = (uint32_t) ++totals->count;
	}
	return &totals->items[slots[slot] - 1];
}

/* A signal that comes within an expression leaves the two counts a few operations apart. */
static void
match_work(QdLineTotals *totals, uint64_t work)
{
	QdLineTotal *largest = totals->items;

	for (size_t i = 0; i < totals->count; i++)
	{
		work -= totals->items[i].work;
		if (totals->items[i].work > largest->work)
			largest = &totals->items[i];
	}
	largest->work += work;
}

/* Makes whole numbers of the shares, which add up to the height and pass no line's work. */
static void
round_shares(QdLineTotals *totals, uint64_t height)
{
	double all = 0;
	double so_far = 0;
	uint64_t given = 0;

	for (size_t i = 0; i < totals->count; i++)
		all += totals->items[i].share;
	for (size_t i = 0; i < totals->count && all > 0; i++)
	{
		QdLineTotal *total = &totals->items[i];

		so_far += total->share;

		uint64_t due = QD_MIN((uint64_t) (so_far / all * (double) height + 0.5), height);

		total->critical = total->share > 0 ? QD_MIN(due - given, total->work) : 0;
		given += total->critical;
	}
	for (size_t i = 0; i < totals->count && given < height; i++)
	{
		QdLineTotal *total = &totals->items[i];
		uint64_t more = QD_MIN(height - given, total->work - total->critical);

		total->critical += more;
		given += more;
	}
}

QdLineTotals
qd_total_lines(uint64_t top, uint64_t work)
{
	QdPathShares path = qd_trace_back(top);
	size_t slot_count = 2 * (size_t) qd_tag_count() + 1;
	uint32_t *slots = qd_reserve_pages(slot_count * sizeof(uint32_t));
	QdLineTotals totals = {.items = qd_reserve_pages(slot_count * sizeof(QdLineTotal)),
						   .is_estimate = path.is_estimate};

	for (uint32_t tag = 1; tag <= qd_tag_count(); tag++)
	{
		const QdExpression *expression = qd_expression_tagged(tag);
		QdLineTotal *total = total_of(&totals, slots, slot_count, expression->origin);

		total->work += expression->runs * expression->shape->step_count;
		total->share += QD_MAX(path.levels[tag], 0);
	}
	match_work(&totals, work);
	round_shares(&totals, qd_level_in(top));
	return totals;
}
