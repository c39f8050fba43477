/*
 * A value and its copy have the same structure. So one walk, which meets the stamps in a fixed
 * order, first saves those of the one and then restores them to the other.
 */
#include "trace/runtime/fortran/copying.h"

#include <stdlib.h>

/* The bytes of a descriptor inside flang's tables of types, with an addendum or without. */
#define DESCRIPTOR_SIZE(rank) (sizeof(QdFortranArray) + (rank) * sizeof(QdDimension))
#define WITH_ADDENDUM(rank) (DESCRIPTOR_SIZE(rank) + 2 * sizeof(void *))

/* The bits of "special" for a scalar and an elemental assignment. */
#define DEFINES_ASSIGNMENT (1 << 1 | 1 << 2)

/* These two are as flang's module __fortran_type_info declares them. */
typedef struct DerivedType
{
	char bindings_and_name[WITH_ADDENDUM(1) + DESCRIPTOR_SIZE(0)];
	size_t size;
	char parameters[WITH_ADDENDUM(0) + 2 * DESCRIPTOR_SIZE(1)];
	char components[WITH_ADDENDUM(1)];
	char procedures[2 * WITH_ADDENDUM(1)];
	uint32_t special;
} DerivedType;

typedef struct Component
{
	char name[DESCRIPTOR_SIZE(0)];
	uint8_t genre;
	size_t offset;
	char character_length[2 * sizeof(int64_t)];
	const DerivedType *type; /* the base of a descriptor; NULL for an intrinsic type */
} Component;

typedef enum Genre
{
	DATA = 1,
	POINTER,
	ALLOCATABLE,
	AUTOMATIC
} Genre;

typedef struct Walk
{
	QdSavedStamps *saving; /* or else NULL, and then it restores */
	const QdSavedStamps *saved;
	size_t next;
	QdStamp section;
} Walk;

static void walk_element(Walk *walk, const QdFortranArray *array, const char *element);

/* NULL for an intrinsic type. */
static const DerivedType *
type_of(const QdFortranArray *array)
{
	if (!array->has_addendum || qd_category_of(array) != QD_FORTRAN_DERIVED)
		return NULL;
	return *(const DerivedType *const *) &array->dimensions[array->rank];
}

/* NULL past the last one. */
static const Component *
component_at(const DerivedType *type, size_t position)
{
	const QdFortranArray *components = (const QdFortranArray *) type->components;

	return position < qd_element_count(components)
			   ? (const Component *) qd_element_at(components, position)
			   : NULL;
}

static bool
defines_assignment(const DerivedType *type)
{
	return type && type->special & DEFINES_ASSIGNMENT;
}

static bool
is_flat(const DerivedType *type)
{
	const Component *component;

	for (size_t i = 0; type && (component = component_at(type, i)); i++)
		if (component->genre >= ALLOCATABLE ||
			(component->genre == DATA &&
			 (defines_assignment(component->type) || !is_flat(component->type))))
			return false;
	return true;
}

bool
qd_is_flat(const QdFortranArray *array)
{
	return is_flat(type_of(array));
}

/* The bytes from one stamp of an element to the next. 0 if it has none worth copying. */
static size_t
cell_size_of(const QdFortranArray *array)
{
	QdFortranCategory category = qd_category_of(array);
	size_t size = array->element_size / (category == QD_FORTRAN_COMPLEX ? 2 : 1);

	if (category == QD_FORTRAN_CHARACTER || size < sizeof(float))
		return 0;
	return category == QD_FORTRAN_DERIVED ? sizeof(float) : size;
}

/* With no memory left, the stamp is lost and the trace says so. */
static void
save_stamp(QdSavedStamps *saved, QdStamp stamp)
{
	if (saved->count == saved->capacity)
	{
		QdStamp *grown = realloc(saved->stamps, (2 * saved->capacity + 1) * sizeof(QdStamp));

		if (!grown)
		{
			qd_give_up_on_call();
			return;
		}
		saved->stamps = grown;
		saved->capacity = 2 * saved->capacity + 1;
	}
	saved->stamps[saved->count++] = stamp;
}

static void
walk_cells(Walk *walk, const char *start, size_t size, size_t cell_size)
{
	for (size_t at = 0; cell_size > 0 && at + cell_size <= size; at += cell_size)
		if (walk->saving)
			save_stamp(walk->saving, qd_later_stamp(qd_load_shadow(start + at), walk->section));
		else if (walk->saved->count > 0)
		{
			qd_store_shadow(start + at, walk->saved->stamps[walk->next++]);
			walk->next = walk->next < walk->saved->count ? walk->next : 0;
		}
}

static void
walk_array(Walk *walk, const QdFortranArray *array)
{
	for (size_t i = 0, count = qd_element_count(array); i < count; i++)
		walk_element(walk, array, qd_element_at(array, i));
}

/* Each component reaches as far as the next one. */
static void
walk_components(Walk *walk, const DerivedType *type, const char *element)
{
	const Component *component;

	for (size_t i = 0; (component = component_at(type, i)); i++)
	{
		const Component *next = component_at(type, i + 1);
		size_t end = next && next->offset >= component->offset ? next->offset : type->size;
		const char *start = element + component->offset;

		if (component->genre != POINTER && walk->saved->skips_defined_assignments &&
			defines_assignment(component->type))
			continue;
		if (component->genre == DATA && !is_flat(component->type))
			for (; start + component->type->size <= element + end; start += component->type->size)
				walk_components(walk, component->type, start);
		else
			walk_cells(walk, start, end - component->offset, sizeof(float));
		if (component->genre >= ALLOCATABLE)
			walk_array(walk, (const QdFortranArray *) start);
	}
}

static void
walk_element(Walk *walk, const QdFortranArray *array, const char *element)
{
	if (qd_is_flat(array))
		walk_cells(walk, element, array->element_size, cell_size_of(array));
	else
		walk_components(walk, type_of(array), element);
}

QdSavedStamps
qd_save_stamps(const QdFortranArray *from, bool skips_defined_assignments)
{
	QdSavedStamps saved = {.element_size = from->element_size,
						   .skips_defined_assignments = skips_defined_assignments};

	walk_array(&(Walk){.saving = &saved, .saved = &saved, .section = qd_stamp_of_section(from)},
			   from);
	return saved;
}

/* A part of an extended type, assigned to its parent type, has another structure. */
void
qd_restore_stamps(const QdFortranArray *to, const QdSavedStamps *saved)
{
	if (to->element_size == saved->element_size)
		walk_array(&(Walk){.saved = saved}, to);
	else if (saved->count > 0)
		qd_give_up_on_call();
}

static void
copy_cells(const char *to, const char *from, size_t size, size_t cell_size, QdStamp section)
{
	for (size_t at = 0; cell_size > 0 && at + cell_size <= size; at += cell_size)
		qd_store_shadow(to + at, qd_later_stamp(qd_load_shadow(from + at), section));
}

void
qd_copy_element(const char *to, const QdFortranArray *from, size_t position)
{
	const char *element = qd_element_at(from, position);
	QdSavedStamps saved = {0};

	if (qd_is_flat(from))
	{
		copy_cells(to, element, from->element_size, cell_size_of(from), qd_stamp_of_section(from));
		return;
	}
	walk_element(&(Walk){.saving = &saved, .saved = &saved, .section = qd_stamp_of_section(from)},
				 from, element);
	walk_element(&(Walk){.saved = &saved}, from, to);
	free(saved.stamps);
}

void
qd_copy_elements(const QdFortranArray *to, const QdFortranArray *from)
{
	size_t count = qd_element_count(to);
	size_t size = QD_MIN(to->element_size, from->element_size);
	size_t cell_size = cell_size_of(from);
	QdStamp section = qd_stamp_of_section(from);

	if (cell_size == 0 || (from->rank > 0 && qd_element_count(from) != count))
		return;
	if (qd_is_contiguous(to) && qd_is_contiguous(from) && to->element_size == from->element_size)
		for (size_t i = 0; i < count; i++)
			copy_cells(to->base + i * size, from->base + (from->rank > 0 ? i * size : 0), size,
					   cell_size, section);
	else
		for (size_t i = 0; i < count; i++)
			copy_cells(qd_element_at(to, i), qd_element_at(from, i), size, cell_size, section);
}
