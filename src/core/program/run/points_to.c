/* Which places a pointer that depends on data can point to. */
#include <stdlib.h>

#include "core/base/sort.h"
#include "core/program/run/indirection.h"

/*
 * A range with more values than this says nothing of how long an open array is. One that comes
 * from merged arms, as a pivot's does, is believed for longer than one from an input's type.
 */
#define MOST_LIKELY_PLACES 4096
#define MOST_MERGED_PLACES (1 << 24)

typedef QD_VECTOR(QdRef) Refs;

/* The numbers at the ends of a root's selects, in order. */
typedef struct QdRootLeaves
{
	bool are_all_numbers;
	QD_VECTOR(double) numbers;
} QdRootLeaves;

QdAddress
qd_place_at(QdMachine *machine, const QdIndirection *pointer, double value)
{
	if (pointer->object == QD_NULL_OBJECT)
		return qd_address_after(
			((const QdAddress *) qd_indirections(machine)->places.bytes.items)[(size_t) value],
			pointer->base);
	return (QdAddress){.object = pointer->object,
					   .offset = (int32_t) (pointer->base + pointer->scale * (int64_t) value)};
}

/* An array with no declared extent is taken to end where the known indices do. */
static int64_t
assume_size(QdMachine *machine, const QdIndirection *pointer, QdObject *object)
{
	QdInterface *interface = object->interface;
	uint32_t guess = qd_guess_by_name(machine->guesses, QD_GUESS_LENGTH, interface->path);
	int64_t size = QD_MAX(qd_touched_size(object), qd_level(machine->guesses, guess));

	/* To tell that iterations may meet in the array, a few elements are as good as many. */
	if (machine->options->observer)
		size = QD_MAX(size, 2 * (int64_t) llabs(pointer->scale));
	if (size == 0)
		qd_fail_not_known(machine, pointer->range,
						  qd_format("index of \"%s\", which has no extent,", interface->path));
	if (interface->assumed_size == 0)
		interface->assumed_size = size;
	if (qd_is_first_mention(machine, __func__, interface->path))
		qd_notice(
			machine, machine->current->place, "Declare its extent, or test the index against it.",
			"an index from data is taken to stay within the %lld elements of \"%s\" that "
			"other indices reach",
			(long long) (size / QD_MAX(object->type ? object->type->size : 1, 1)), interface->path);
	return size;
}

void
qd_check_assumed_sizes(QdMachine *machine)
{
	bool has_grown = false;
	uint32_t guess = 0;

	for (size_t id = QD_FIRST_STATIC_OBJECT; machine->indirections && id < machine->objects.count;
		 id++)
	{
		const QdObject *object = qd_object(machine, id);
		const QdInterface *interface = object->interface;

		qd_tick(id);
		if (!interface || interface->assumed_size == 0 ||
			qd_touched_size(object) <= interface->assumed_size)
			continue;
		guess = qd_guess_by_name(machine->guesses, QD_GUESS_LENGTH, interface->path);
		has_grown |= qd_raise_level(machine->guesses, guess, qd_touched_size(object));
	}
	if (has_grown)
		qd_revise(machine->guesses, guess, 0);
}

QdIndirection
qd_confine(QdMachine *machine, QdValue pointer, int bytes)
{
	QdIndirection to = qd_indirection_of(machine, pointer);

	if (to.object == QD_NULL_OBJECT)
		return to;

	QdObject *object = qd_object_behind(machine, qd_pointer_value(to.object, 0));
	bool is_merged = to.range.guess && to.range.high < INT32_MAX;
	double scale = (double) to.scale;
	double base = (double) to.base;

	qd_clip(&to.first, &to.last, scale, base, 0,
			(double) (QD_MIN(object->size, INT32_MAX) - bytes));
	if (object->is_open &&
		to.last - to.first > (is_merged ? MOST_MERGED_PLACES : MOST_LIKELY_PLACES))
		qd_clip(&to.first, &to.last, scale, base, 0,
				(double) (assume_size(machine, &to, object) - bytes));
	return to;
}

static int
compare_leaves(uint32_t a, uint32_t b, const void *context)
{
	return QD_COMPARE(qd_node_number(qd_node(context, a)), qd_node_number(qd_node(context, b)));
}

static QdRootLeaves *
find_leaves(QdMachine *machine, QdRef root)
{
	QdRootLeaves *leaves = QD_ZEROED(QdRootLeaves, 1);
	QdKeySet visited = {0};
	Refs stack = {0};
	Refs found = {0};

	leaves->are_all_numbers = true;
	qd_push(&stack, root);
	while (stack.count > 0 && leaves->are_all_numbers)
	{
		QdRef ref = qd_pop(&stack);
		const QdNode *node = qd_node(machine, ref);

		qd_spend_step(machine);
		if (!qd_first_visit(&visited, &ref, sizeof(ref)))
			continue;
		for (int arm = 1; arm <= 2 && node->op == QD_SELECT; arm++)
			qd_push(&stack, node->operand[arm]);
		if (node->op == QD_NUMBER && !isnan(qd_node_number(node)))
			qd_push(&found, ref);
		leaves->are_all_numbers = node->op == QD_SELECT || node->op == QD_NUMBER;
	}
	qd_sort(found.items, found.count, compare_leaves, machine);
	for (size_t i = 0; i < found.count && leaves->are_all_numbers; i++)
		qd_push(&leaves->numbers, qd_node_number(qd_node(machine, found.items[i])));
	qd_free(visited.bytes.items);
	qd_free(visited.index.slots);
	qd_free(stack.items);
	qd_free(found.items);
	return leaves;
}

QdRootValues
qd_root_values(QdMachine *machine, const QdIndirection *pointer)
{
	QdIndirections *state = qd_indirections(machine);
	uint32_t id = qd_intern_key(&state->roots, &pointer->root, sizeof(pointer->root));

	if (id == state->leaves.count)
	{
		QdRootLeaves *found = find_leaves(machine, pointer->root);

		qd_push(&state->leaves, found);
	}

	const QdRootLeaves *leaves = state->leaves.items[id];
	QdRootValues values = {.listed = leaves->numbers.items, .count = leaves->numbers.count};

	if (!leaves->are_all_numbers)
		return (QdRootValues){.first = pointer->first,
							  .count = (size_t) QD_MAX(pointer->last - pointer->first + 1, 0)};
	for (; values.count > 0 && values.listed[0] < pointer->first; values.count--)
		values.listed++;
	while (values.count > 0 && values.listed[values.count - 1] > pointer->last)
		values.count--;
	return values;
}

QdAddress
qd_some_place(QdMachine *machine, QdValue pointer)
{
	if (pointer.kind == QD_POINTER)
		return pointer.address;

	QdIndirection to = qd_confine(machine, pointer, 1);
	QdRootValues values = qd_root_values(machine, &to);

	for (size_t i = 0; i < values.count; i++, qd_spend_step(machine))
	{
		QdAddress place = qd_place_at(machine, &to, qd_root_value(values, i));

		if (place.offset >= 0 && place.offset < qd_object(machine, place.object)->size)
			return place;
	}
	return (QdAddress){0};
}
