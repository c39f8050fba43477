/* Gives each variable of a run its subject, and each place its shadow, once a loop is concerned. */
#include "core/program/survey/records.h"

#define PAGE_SHADOWS 16

typedef enum SubjectKind
{
	A_REGISTER,
	AN_OBJECT,
	ROWS
} SubjectKind;

/* Tells whether it is new. Returns NULL if it is, and no loop has begun since it was born. */
static QdSubject *
find_subject(QdWatcher *watcher, const uint64_t key[3], QdTime born, bool *is_new)
{
	const QdDependences *state = &watcher->dependences;
	bool is_concerned = state->depth > 0 && state->running[state->depth - 1].start > born;

	if (!is_concerned && !qd_has_key(&watcher->subject_keys, key, 3 * sizeof(*key)))
		return NULL;

	uint32_t number = qd_intern_key(&watcher->subject_keys, key, 3 * sizeof(*key));

	*is_new = number == watcher->subjects.count;
	if (*is_new)
		qd_push(&watcher->subjects, QD_ZEROED(QdSubject, 1));
	watcher->subjects.items[number]->variable.born = born;
	return watcher->subjects.items[number];
}

QdSubject *
qd_register_subject(QdWatcher *watcher, QdOperand reg)
{
	const QdMachine *machine = watcher->machine;
	uint32_t function = machine->current->function;
	const QdRegister *info = &machine->program->functions.items[function].registers.items[reg];
	uint64_t key[3] = {A_REGISTER, (uintptr_t) info, (uint64_t) machine->frame.depth};
	bool is_new;

	if (!info->name)
		return NULL;

	QdSubject *subject =
		find_subject(watcher, key, watcher->frame_births.items[machine->frame.depth], &is_new);

	if (subject && is_new)
	{
		subject->name = info->name;
		subject->key = info;
		subject->declaration = qd_declaration_of(watcher->survey, function, reg);
		subject->frame = machine->frame.depth;
		subject->is_scalar = true;
		subject->is_floating = qd_is_floating(info->type) || info->type == QD_UNTYPED;
	}
	return subject;
}

void
qd_note_birth(QdWatcher *watcher, uint32_t id, const QdCVariable *declaration)
{
	while (watcher->births.count <= id)
		qd_push(&watcher->births, (QdBirth){0});
	watcher->births.items[id] =
		(QdBirth){.time = watcher->dependences.now, .declaration = declaration};
}

static bool
holds_floating(const QdType *type)
{
	return !type || !(qd_is_integral(qd_element_type(type)->scalar) ||
					  qd_element_type(type)->kind == QD_TYPE_POINTER);
}

static void
describe_object(QdWatcher *watcher, QdSubject *subject, uint32_t id, QdBirth birth)
{
	const QdMachine *machine = watcher->machine;
	const QdObject *object = qd_object(machine, id);
	bool is_pointee = object->interface && object->interface->parent;

	subject->name = is_pointee ? object->interface->path : object->info->name;
	subject->key = object->info;
	subject->declaration = birth.declaration;
	subject->frame = -1;
	subject->unit = object->type ? QD_MAX(object->type->granule, 1) : 1;
	subject->is_scalar = object->rank == 0 && !object->info->is_sparse &&
						 (!object->type || object->type->scalar != QD_UNTYPED);
	subject->is_floating = holds_floating(object->type);
	subject->has_members = object->type && qd_element_type(object->type)->kind == QD_TYPE_STRUCT &&
						   !qd_element_type(object->type)->is_complex;
	subject->is_static = id < QD_FIRST_STATIC_OBJECT + machine->program->statics.count;
	subject->outlasts_run = subject->is_static || object->info->storage != QD_LOCAL;
	if (object->info->storage == QD_HEAP && machine->current->name)
		subject->name = machine->current->name;
	if (subject->is_static)
		subject->declaration = qd_static_declaration(watcher->survey, id);
}

QdSubject *
qd_object_subject(QdWatcher *watcher, uint32_t id)
{
	const QdObject *object = qd_object(watcher->machine, id);
	const QdInterface *interface = object->interface;
	bool is_row = interface && interface->parent && interface->is_in_array;
	uint64_t key[3] = {is_row ? ROWS : AN_OBJECT, is_row ? (uintptr_t) interface->path : id};
	QdBirth birth = id < watcher->births.count ? watcher->births.items[id] : (QdBirth){0};
	bool is_new;

	if (id < QD_FIRST_STATIC_OBJECT || object == qd_object(watcher->machine, QD_DEAD_OBJECT))
		return NULL;

	QdSubject *subject = find_subject(watcher, key, birth.time, &is_new);

	/* What a void * points to may get its type between a read of the pointer and its first use. */
	if (subject && (is_new || !subject->is_accessed))
		describe_object(watcher, subject, id, birth);
	if (subject)
		subject->has_assumed_size |= interface && interface->assumed_size > 0;
	return subject;
}

QdShadow *
qd_shadow_at(QdWatcher *watcher, uint32_t object, int64_t position)
{
	uint32_t key[2] = {object, (uint32_t) (position / PAGE_SHADOWS)};
	uint32_t number = qd_intern_key(&watcher->page_keys, key, sizeof(key));

	if (number == watcher->pages.count)
		qd_push(&watcher->pages, QD_ZEROED(QdShadow, PAGE_SHADOWS));
	return &watcher->pages.items[number][position % PAGE_SHADOWS];
}
