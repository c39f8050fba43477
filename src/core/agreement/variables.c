#include "core/agreement/variables.h"

#include "core/base/sort.h"
#include "core/text/spelling.h"

/* The longest array that an author might write as separate scalars. */
#define MAX_SPLIT 6

/* For qd_sort: by base, rank and indices. */
static int
compare_elements(uint32_t a, uint32_t b, const void *context)
{
	const QdName *names = context;

	if (strcmp(names[a].base, names[b].base) == 0 && qd_rank(&names[a]) != qd_rank(&names[b]))
		return QD_COMPARE(qd_rank(&names[a]), qd_rank(&names[b]));
	return qd_compare_names(&names[a], &names[b]);
}

/* The base without its indices, as the user would write it. */
static const char *
label_of(const char *base)
{
	QdBuffer label = {0};

	for (; *base; base++)
		if (*base != QD_INDEX_MARK[0])
			qd_push(&label, (char) (*base == QD_FIELD_MARK[0] ? '.' : *base));
	return qd_string(&label);
}

QdArguments
qd_group_variables(const QdName *names, uint32_t count)
{
	const uint32_t *order = qd_sorted_ids(count, compare_elements, names);
	QdArguments variables = {0};

	for (uint32_t i = 0; i < count; i++)
	{
		const QdName *name = &names[order[i]];

		qd_tick(i);
		if (i == 0 || strcmp(name->base, names[order[i - 1]].base) != 0 ||
			qd_rank(name) != qd_top(&variables)->rank)
			qd_push(&variables, (QdArgument){.label = label_of(name->base),
											 .names = names,
											 .ids = order + i,
											 .rank = qd_rank(name)});

		QdArgument *variable = qd_top(&variables);

		for (int d = 0; d < variable->rank; d++)
		{
			variable->low[d] =
				variable->count == 0 ? name->index[d] : QD_MIN(variable->low[d], name->index[d]);
			variable->high[d] = QD_MAX(variable->high[d], name->index[d]);
		}
		variable->count++;
	}
	return variables;
}

/* Over all the variables. */
static size_t
count_elements(const QdArguments *variables)
{
	size_t count = 0;

	for (size_t i = 0; i < variables->count; i++)
		count += variables->items[i].count;
	return count;
}

void
qd_split_short_arrays(QdArguments *a, QdArguments *b)
{
	QdArguments *arrays = a->count < b->count ? a : b;
	const QdArguments *scalars = a->count < b->count ? b : a;
	QdArguments split = {0};

	if (a->count == b->count || scalars->count > MAX_SPLIT ||
		count_elements(scalars) != scalars->count || count_elements(arrays) != scalars->count)
		return;
	for (const QdArgument *array = arrays->items; array < arrays->items + arrays->count; array++)
		for (uint32_t i = 0; i < array->count; i++)
			qd_push(&split, (QdArgument){.label = qd_format_name(&array->names[array->ids[i]]),
										 .names = array->names,
										 .ids = array->ids + i,
										 .count = 1});
	*arrays = split;
}

const QdArgument *
qd_variable_named(const QdArguments *variables, const char *label)
{
	qd_poll();
	for (size_t i = 0; i < variables->count; i++)
		if (strcmp(variables->items[i].label, label) == 0)
			return &variables->items[i];
	return NULL;
}

uint32_t
qd_id_at_indices(const QdArgument *variable, const QdName *name)
{
	QdName sought = *name;

	sought.base = variable->names[variable->ids[0]].base;
	for (uint32_t low = 0, high = variable->count; low < high;)
	{
		uint32_t middle = low + (high - low) / 2;
		int order = qd_compare_names(&variable->names[variable->ids[middle]], &sought);

		if (order == 0)
			return variable->ids[middle];
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return QD_NO_REF;
}

bool
qd_names_within(const QdArguments *some, const QdArguments *all)
{
	for (size_t i = 0; i < some->count; i++)
	{
		const QdArgument *namesake = qd_variable_named(all, some->items[i].label);

		if (!namesake || !qd_can_line_up(&some->items[i], namesake))
			return false;
	}
	return true;
}

double
qd_full_size(const QdArgument *variable)
{
	double size = 1;

	for (int d = 0; d < variable->rank; d++)
		size *= variable->high[d];
	return size;
}

bool
qd_can_line_up(const QdArgument *a, const QdArgument *b)
{
	const QdArgument *flat = a->rank < b->rank ? a : b;
	const QdArgument *shaped = a->rank < b->rank ? b : a;

	return a->rank == b->rank || qd_full_size(flat) == qd_full_size(shaped) ||
		   (flat->rank == 1 && qd_full_size(flat) < qd_full_size(shaped));
}

QdOverlay
qd_overlay_of(const QdArgument *a, const QdArgument *b)
{
	const QdArgument *shaped = a->rank < b->rank ? b : a;
	QdOverlay overlay = {.rank = shaped->rank};
	bool is_shifted = a->rank == b->rank && a->count == b->count;

	for (int d = 0; d < overlay.rank; d++)
		is_shifted &= a->high[d] - a->low[d] == b->high[d] - b->low[d];
	for (int d = 0; d < overlay.rank; d++)
	{
		overlay.extents[d] = a->rank == b->rank ? QD_MAX(a->high[d], b->high[d]) : shaped->high[d];
		if (is_shifted)
		{
			overlay.skipped[0][d] = a->low[d] - 1;
			overlay.skipped[1][d] = b->low[d] - 1;
			overlay.extents[d] = a->high[d] - a->low[d] + 1;
		}
	}
	return overlay;
}

uint64_t
qd_overlay_position(const QdOverlay *overlay, int side, const QdArgument *variable,
					uint32_t element)
{
	const uint32_t *index = variable->names[variable->ids[element]].index;
	const uint32_t *extents = variable->rank == overlay->rank ? overlay->extents : variable->high;
	uint64_t position = 0;

	for (int d = 0; d < variable->rank; d++)
		position = position * extents[d] + index[d] - 1 - overlay->skipped[side][d];
	return position;
}
