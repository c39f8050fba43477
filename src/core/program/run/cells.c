/* What a cell holds before it is written, and which writes make outputs. */
#include "core/program/run/machine.h"

void
qd_add_output(QdMachine *machine, QdAddress address)
{
	QdArray *array = machine->arrays.items[address.array];

	while (array->published.count <= (size_t) address.offset)
	{
		qd_tick(array->published.count + 1);
		qd_push(&array->published, false);
	}
	if (!array->published.items[address.offset])
		qd_push(&machine->outputs, address);
	array->published.items[address.offset] = true;
}

/* The row that the caller passed at this place, whatever the cell holds now. */
static uint32_t
original_row(QdMachine *machine, QdAddress address)
{
	QdArray *table = machine->arrays.items[address.array];

	while (table->rows.count <= (size_t) address.offset)
	{
		qd_tick(table->rows.count + 1);
		qd_push(&table->rows, QD_NULL_ARRAY);
	}
	if (table->rows.items[address.offset] != QD_NULL_ARRAY)
		return table->rows.items[address.offset];

	uint32_t id = qd_add_array(machine, table->info);
	QdArray *row = machine->arrays.items[id];

	row->epoch = table->epoch;
	row->type = table->type - QD_INDIRECTION;
	row->rank = 1;
	row->size = row->extents[0] = INT32_MAX;
	row->depth = table->depth + 1;
	memcpy(row->row_index, table->row_index, sizeof(row->row_index));
	row->row_index[table->depth] = address.offset + 1;
	return table->rows.items[address.offset] = id;
}

QdValue
qd_initial_value(QdMachine *machine, QdAddress address)
{
	const QdArray *array = machine->arrays.items[address.array];

	if (array->info->is_input && array->type >= QD_INDIRECTION)
		return qd_pointer_value(original_row(machine, address), 0);
	if (array->info->is_input)
	{
		QdName name = qd_element_name(machine, address);

		return qd_data_value(qd_input(&machine->builder, qd_name_id(&machine->builder, &name)));
	}
	if (array->info->parameter)
		return qd_parameter_element(machine, array, address.offset);
	return array->info->starts_zero ? qd_zero_of(array->type) : (QdValue){.kind = QD_UNSET};
}

QdValue
qd_load(QdMachine *machine, QdAddress address)
{
	QdValue *cell = qd_cell(machine, address);

	if (cell->kind != QD_UNSET)
		return *cell;

	QdValue value = qd_initial_value(machine, address);

	if (value.kind == QD_UNSET && machine->arrays.items[address.array]->info->parameter)
		qd_fail_parameter_element(machine, address);
	if (value.kind == QD_UNSET)
		qd_fail_unset_name(machine, qd_format_element(machine, address));

	/* The cell means what it meant before, so the trail need not hear of it. */
	value.epoch = cell->epoch;
	return *cell = value;
}

static void
note_reordering(QdMachine *machine, uint32_t id)
{
	QdArray *table = machine->arrays.items[id];

	if (table->type >= 2 * QD_INDIRECTION)
		qd_fail_here(machine, QD_UNSUPPORTED, "Exchange the elements, or the innermost rows.",
					 "changing the outer pointers of argument \"%s\" is not supported",
					 table->info->name);
	if (!table->is_reordered)
		qd_push(&machine->reordered, id);
	table->is_reordered = true;
}

void
qd_store(QdMachine *machine, QdAddress address, QdValue value)
{
	const QdArray *array = machine->arrays.items[address.array];

	if (array->info->is_input && machine->program->language == QD_C)
	{
		if (value.kind == QD_UNSET)
			qd_fail_unset_name(machine,
							   qd_format("the value for %s", qd_format_element(machine, address)));
		if (array->type >= QD_INDIRECTION)
			note_reordering(machine, address.array);
		else
			qd_add_output(machine, address);
	}
	qd_write(machine, address, value);
}

static size_t
longest_row(const QdMachine *machine, const QdArray *table)
{
	size_t longest = 0;

	for (size_t i = 0; i < table->rows.count; i++)
		longest = QD_MAX(longest, machine->arrays.items[table->rows.items[i]]->cells.count);
	return longest;
}

static void
list_moves(QdMachine *machine, uint32_t id, QdChanges *moves)
{
	const QdArray *table = machine->arrays.items[id];
	int64_t length = (int64_t) longest_row(machine, table);

	for (int32_t i = 0; (size_t) i < table->cells.count; i++)
	{
		QdValue pointer = table->cells.items[i];

		qd_tick((size_t) i);
		if (pointer.kind == QD_UNSET)
			continue;

		uint32_t row = original_row(machine, (QdAddress){id, i});
		QdAddress from = pointer.address;
		QdArray *source = machine->arrays.items[from.array];
		int64_t end = source->info->is_input ? length : (int64_t) source->cells.count;

		if ((from.array == row && from.offset == 0) || from.offset < 0)
			continue;
		for (int32_t j = 0; from.offset < QD_MIN(end, source->size); j++, from.offset++)
		{
			qd_tick(moves->count);
			qd_touch(source, (size_t) from.offset);
			if (source->info->is_input || qd_cell(machine, from)->kind != QD_UNSET)
				qd_push(moves, (QdChange){{row, j}, qd_load(machine, from)});
		}
	}
}

void
qd_settle_rows(QdMachine *machine)
{
	QdChanges moves = {0};

	for (size_t i = 0; i < machine->reordered.count; i++)
		list_moves(machine, machine->reordered.items[i], &moves);
	for (size_t i = 0; i < moves.count; i++)
	{
		QdAddress to = moves.items[i].address;

		qd_tick(i);
		qd_touch(machine->arrays.items[to.array], (size_t) to.offset);
		qd_store(machine, to, moves.items[i].value);
	}
	qd_free(moves.items);
}
