/* Passes on each read and write of a run, and notes what a pragma would have to know about it. */
#include "core/program/run/memory.h"
#include "core/program/survey/records.h"

/* One access, to a register or to a number or pointer in memory. */
typedef struct Touch
{
	QdSubject *subject;
	QdEventKind kind;
	QdAddress address;
	int size;
	QdValue value;
	const QdUpdateMark *mark; /* if it is part of an update */
} Touch;

static QdNotes *
notes_on(QdWatcher *watcher, int depth, QdSubject *subject)
{
	QdFinding *finding = qd_finding(&watcher->dependences, depth, &subject->variable);

	if (!finding->notes)
		finding->notes = QD_ZEROED(QdNotes, 1);
	return finding->notes;
}

/*
 * The loops from this depth on have come by a pointer that they did not make themselves. A clause
 * can stand for its object only if that always happens through one variable of their own function.
 */
static void
note_handle(QdWatcher *watcher, int depth, QdValue pointer, const QdCVariable *handle, bool is_own)
{
	QdDependences *state = &watcher->dependences;
	QdSubject *subject =
		depth < state->depth ? qd_object_subject(watcher, pointer.address.object) : NULL;

	if (!subject)
		return;
	for (depth = QD_MAX(depth, qd_first_concerned(state, &subject->variable)); depth < state->depth;
		 depth++)
	{
		QdNotes *notes = notes_on(watcher, depth, subject);

		notes->has_other_handle |=
			!handle || watcher->levels[depth].frame.depth != watcher->machine->frame.depth ||
			(notes->handle && notes->handle != handle);
		if (notes->handle)
			continue;
		notes->handle = handle;
		notes->is_own_handle = is_own;
		notes->handle_offset = is_own ? 0 : pointer.address.offset;
	}
}

static void
take_notes(QdWatcher *watcher, int depth, Touch touch)
{
	QdNotes *notes = notes_on(watcher, depth, touch.subject);
	int64_t offset = touch.address.offset;

	if (touch.mark)
	{
		notes->has_many_elements |=
			(notes->element && notes->element->start != touch.mark->start) ||
			watcher->levels[depth].frame.depth != watcher->machine->frame.depth;
		notes->element = touch.mark;
	}
	notes->has_many_elements |=
		notes->is_touched && (notes->low != offset || notes->object != touch.address.object);
	notes->low = notes->is_touched ? QD_MIN(notes->low, offset) : offset;
	notes->high = QD_MAX(notes->high, offset + touch.size);
	notes->object = touch.address.object;
	notes->is_touched = true;
	notes->is_indexed_by_array |= touch.subject->frame < 0 && watcher->address_from_array;
	if (touch.kind != QD_READS)
		watcher->levels[depth].has_written = true;

	if (!touch.subject->is_scalar)
		return;
	if (touch.kind == QD_READS)
		qd_track_read(watcher, &notes->progression, depth, touch.value);
	else
		qd_track_write(watcher, &notes->progression, depth, touch.value);
}

static void
pass_on(QdWatcher *watcher, Touch touch)
{
	QdDependences *state = &watcher->dependences;
	QdSubject *subject = touch.subject;
	int unit = QD_MAX(subject->unit, 1);
	int first = qd_first_concerned(state, &subject->variable);
	QdMemoryAccess access = {.variable = &subject->variable,
							 .site = watcher->last_position,
							 .update = touch.mark ? touch.mark->update : QD_NO_UPDATE,
							 .defines = touch.kind == QD_WRITES && touch.size >= unit &&
										(!touch.mark || touch.mark->sets_flag)};

	subject->is_accessed = true;
	for (int64_t at = touch.address.offset / unit;
		 at * unit < (int64_t) touch.address.offset + touch.size; at++)
	{
		access.shadow = qd_shadow_at(watcher, touch.address.object, at);
		if (touch.kind == QD_READS)
			qd_note_read(state, access);
		else
			qd_note_store(state, access);
	}
	for (int depth = first; depth < state->depth; depth++)
		take_notes(watcher, depth, touch);

	const QdCVariable *declaration = subject->is_scalar ? subject->declaration : NULL;

	if (touch.kind == QD_READS && touch.value.kind == QD_POINTER)
		note_handle(watcher, QD_MAX(first, qd_first_exposed(state, access.shadow)), touch.value,
					declaration, declaration && declaration->is_in_memory && subject->frame >= 0);
}

static const QdUpdateMark *
mark_for(const QdWatcher *watcher, QdOperand reg)
{
	const QdUpdateMark *mark = &watcher->survey->marks[watcher->last_position];

	return mark->update != QD_NO_UPDATE && mark->reg == reg ? mark : NULL;
}

static void
touch_register(QdWatcher *watcher, QdEventKind kind, QdOperand reg)
{
	const QdMachine *machine = watcher->machine;
	QdSubject *subject = qd_register_subject(watcher, reg);

	if (subject)
		pass_on(watcher,
				(Touch){.subject = subject,
						.kind = kind,
						.address = {.object = QD_REGISTERS, .offset = machine->frame.base + reg},
						.size = 1,
						.value = machine->registers[reg],
						.mark = mark_for(watcher, reg)});
}

/* Tells whether its value comes from an array in params. */
static bool
read_operand(QdWatcher *watcher, QdOperand operand)
{
	const QdMachine *machine = watcher->machine;

	if (qd_is_register(operand))
	{
		touch_register(watcher, QD_READS, operand);
		return machine->registers[operand].is_from_array;
	}

	QdValue constant = machine->program->constants.items[-operand];

	if (constant.kind == QD_POINTER)
		note_handle(watcher, 0, constant,
					qd_static_declaration(watcher->survey, constant.address.object), true);
	return false;
}

void
qd_watch_operands(QdWatcher *watcher)
{
	const QdMachine *machine = watcher->machine;
	const QdInstruction *instruction = machine->current;
	bool is_store = instruction->action == QD_DO_STORE || instruction->action == QD_DO_REPORT;

	/* A branch's b has been read for its a. */
	watcher->address_from_array = read_operand(watcher, instruction->a);
	if (instruction->action != QD_DO_BRANCH)
		watcher->address_from_array |= read_operand(watcher, instruction->b);
	watcher->operand_from_array =
		read_operand(watcher, instruction->c) || watcher->address_from_array;
	if (!is_store)
		watcher->address_from_array = watcher->operand_from_array;
	read_operand(watcher, instruction->extent);
	for (uint32_t i = 0; i < instruction->list_length; qd_tick(++i))
		read_operand(watcher, qd_listed(machine, i));
}

void
qd_watch_target(QdWatcher *watcher)
{
	const QdMachine *machine = watcher->machine;
	const QdInstruction *instruction = machine->current;
	QdValue *value = &machine->registers[instruction->target];
	bool allocates = instruction->action == QD_DO_DECLARE ||
					 instruction->action == QD_DO_ALLOCATE ||
					 instruction->action == QD_DO_REALLOCATE;

	if (instruction->action == QD_DO_RELEASE)
		return;
	if (allocates && value->kind == QD_POINTER &&
		value->address.object + 1 == machine->objects.count &&
		qd_object(machine, value->address.object)->info->storage <= QD_HEAP)
		qd_note_birth(
			watcher, value->address.object,
			instruction->action == QD_DO_DECLARE
				? qd_declaration_of(watcher->survey, instruction->function, instruction->target)
				: NULL);
	if (!allocates)
		value->is_from_array |= watcher->operand_from_array;
	touch_register(watcher, QD_WRITES, instruction->target);
}

/* To the loops, freeing is a write to all that has been used of the object. */
static void
free_subject(QdWatcher *watcher, QdSubject *subject, uint32_t id)
{
	const QdObject *object = qd_object(watcher->machine, id);
	Touch touch = {
		.subject = subject, .kind = QD_MAY_WRITE, .address.object = id, .size = subject->unit};

	subject->outlasts_run = false;
	for (; watcher->dependences.depth > 0 && touch.address.offset < qd_touched_size(object);
		 touch.address.offset += subject->unit, qd_spend_step(watcher->machine))
		pass_on(watcher, touch);
}

/*
 * What a static variable holds at first is as good as given: another call, or other code, may
 * change it. A global integer is a parameter, and so can be varied.
 */
static bool
reads_preset(const QdMachine *machine, const QdEvent *event)
{
	const QdObject *object = qd_object(machine, event->address.object);

	return event->kind == QD_READS && qd_is_known(event->value) && !event->value.is_written &&
		   event->address.object < QD_FIRST_STATIC_OBJECT + machine->program->statics.count &&
		   object->info->is_variable && !machine->program->starts_at_main &&
		   !(object->info->parameter && object->rank == 0 && qd_is_integer_type(object->type)) &&
		   !(object->interface && object->interface->given);
}

void
qd_watch_memory(QdWatcher *watcher, const QdEvent *event)
{
	QdSubject *subject = qd_object_subject(watcher, event->address.object);

	if (reads_preset(watcher->machine, event))
	{
		watcher->preset = qd_object(watcher->machine, event->address.object)->info->name;
		watcher->operand_from_array = true;
	}
	if (qd_object(watcher->machine, event->address.object)->info->is_thread_local)
		qd_obstruct(watcher, 0, QD_USES_THREAD_LOCAL);
	if (subject && event->kind == QD_FREES)
		free_subject(watcher, subject, event->address.object);
	else if (subject)
		pass_on(watcher, (Touch){.subject = subject,
								 .kind = event->kind,
								 .address = event->address,
								 .size = qd_scalar_size(event->type),
								 .value = event->value,
								 .mark = mark_for(watcher, QD_ZERO)});
}
