/* The run's memory: its objects, their cells, and the instructions that work on them. */
#ifndef QD_RUN_MEMORY_H
#define QD_RUN_MEMORY_H

#include "core/program/run/machine.h"

static inline QdAddress
qd_address_after(QdAddress address, int64_t bytes)
{
	return (QdAddress){.object = address.object, .offset = (int32_t) (address.offset + bytes)};
}

/* The offset within the element that this offset lies in. */
static inline int64_t
qd_offset_in_element(const QdObject *object, int64_t offset)
{
	return object->type->is_flexible || object->type->size == 0 ? offset
																: offset % object->type->size;
}

/* Whether a cell holds a value of its own, as opposed to nothing or an initial value. */
static inline bool
qd_is_set(QdValue cell)
{
	return cell.kind > QD_INDETERMINATE;
}

/* The size is 1, 2, 4 or 8 bytes. */
static inline QdScalar
qd_unsigned_of_size(int size)
{
	return size == 1 ? QD_UINT8 : size == 2 ? QD_UINT16 : size == 4 ? QD_UINT32 : QD_UINT64;
}

/* The bytes up to the end of the last cell that has been touched. */
static inline int64_t
qd_touched_size(const QdObject *object)
{
	return (int64_t) object->cells.count << object->shift;
}

/* objects.c */

/* Makes the objects that a run starts with. */
void qd_set_up_memory(QdMachine *machine);
void qd_free_memory(QdMachine *machine);

uint32_t qd_add_object(QdMachine *machine, const QdObjectInfo *info);

/* Gives an object elements of this type: as many as its size allows, or any number if open. */
void qd_set_element_type(QdObject *object, const QdType *type);

/* Makes sure that a number or pointer of this type has a cell there. */
void qd_touch(QdObject *object, int64_t offset, QdScalar type);

/* The cell of QD_PATH_STATE with this number. */
QdAddress qd_state_cell(QdMachine *machine, uint32_t number);

/* Carries out the current instruction, a QD_DO_DECLARE. */
QdValue qd_declare(QdMachine *machine);

/* The object is freed, or goes out of scope. */
void qd_release(QdMachine *machine, uint32_t id);

/* subscripts.c: a flowchart's elements, and any extents, come from the instruction's list. */

/* Returns the number of elements. */
int32_t qd_read_extents(QdMachine *machine, const QdObject *object, int32_t *extents);
QdValue qd_listed_element(QdMachine *machine, uint32_t id);

/* Carries out the current instruction, a QD_DO_PUBLISH: makes the object's elements outputs. */
void qd_publish(QdMachine *machine, uint32_t id);

/* The indices, from 1, of the element with this number. Returns how many there are. */
int qd_indices_of(const QdObject *object, int64_t element, int32_t *indices);

/* As in A(1,2). */
const char *qd_format_subscripted(const char *name, const int32_t *indices, int rank);

/* cells.c: these take an address that has been touched for the type. */

/* What is there, or what was at first; QD_UNSET if nothing. */
QdValue qd_try_load(QdMachine *machine, QdAddress address, QdScalar type);

/* The same, for the run's own purposes: as qd_quiet_initial_value. */
QdValue qd_peek(QdMachine *machine, QdAddress address, QdScalar type);

/* The same as qd_try_load, but finding nothing is an error. */
QdValue qd_load(QdMachine *machine, QdAddress address, QdScalar type);
void qd_store(QdMachine *machine, QdAddress address, QdScalar type, QdValue value);

/* The type that the cell was written as or is declared with; QD_UNTYPED if nothing starts there. */
QdScalar qd_type_at(const QdMachine *machine, QdAddress address);

/* Fails, since the object is used as another type than it holds. */
_Noreturn void qd_refuse_type(const QdMachine *machine, uint32_t id);

/* pointers.c */

/* The current instruction's a[b]: a pointer, to a touched cell unless it depends on data. */
QdValue qd_locate(QdMachine *machine);

/* For a load through a pointer that depends on data, if none of its places holds anything. */
_Noreturn void qd_fail_unset_pick(QdMachine *machine, QdValue pointer);

/* These two carry out the current instruction. */
QdValue qd_offset(QdMachine *machine);
QdValue qd_retype(QdMachine *machine);

/* Compares two pointers, or subtracts them to give bytes. */
QdValue qd_compute_on_pointers(QdMachine *machine, int op, QdValue a, QdValue b);

/* The object behind a known pointer, which must be one that can be used. */
QdObject *qd_object_behind(QdMachine *machine, QdValue pointer);

/* Fails unless that many bytes lie within the object. The index is for the message. */
void qd_check_bounds(QdMachine *machine, const QdObject *object, int64_t offset, int64_t bytes,
					 int64_t index);

/* Starts over if the object is one struct only by a guess. */
void qd_reconsider_size(QdMachine *machine, const QdObject *object);

/* What the current instruction calls the object, for messages. */
const char *qd_accessed_name(const QdMachine *machine, const QdObject *object);

/* heap.c: these carry out the current instruction. */
QdValue qd_allocate(QdMachine *machine);
QdValue qd_reallocate(QdMachine *machine);
void qd_copy_memory(QdMachine *machine);
void qd_fill_memory(QdMachine *machine);
void qd_free_object(QdMachine *machine);

/* indirection.c: pointers that depend on data; indirection.h tells how they work. */

/* pointer + index * stride, where the index depends on data and is below the extent. */
QdValue qd_offset_by_data(QdMachine *machine, QdValue pointer, QdValue index, int64_t stride,
						  int64_t extent);

/* One pointer for two arms, either of which may be unset. */
QdValue qd_select_pointer(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
						  uint32_t guess);

/* Compares or subtracts two pointers, of which one at least depends on data. */
QdValue qd_compute_on_indirect(QdMachine *machine, int op, QdValue a, QdValue b);

/* Starts over with the arms apart that made a pointer depend on data, or else fails. */
QdAddress qd_require_address(QdMachine *machine, QdValue pointer);

/* indirect_access.c */

/* Gives QD_UNSET if no place holds anything. */
QdValue qd_load_indirect(QdMachine *machine, QdValue pointer, QdScalar type);
void qd_store_indirect(QdMachine *machine, QdValue pointer, QdScalar type, QdValue value);

/* points_to.c */

/* One of the places that a pointer of either kind can point to. */
QdAddress qd_some_place(QdMachine *machine, QdValue pointer);

/* Starts over if an index from data should have reached cells that were touched only later. */
void qd_check_assumed_sizes(QdMachine *machine);

/* These two are as qd_load and qd_store, through a pointer of either kind. */

static inline QdValue
qd_load_through(QdMachine *machine, QdValue pointer, QdScalar type)
{
	if (pointer.kind == QD_POINTER)
	{
		const QdValue *cell = qd_cell(machine, pointer.address);

		return cell->kind > QD_UNREAD && cell->type == type && !machine->options->observer
				   ? *cell
				   : qd_load(machine, pointer.address, type);
	}

	QdValue value = qd_load_indirect(machine, pointer, type);

	if (value.kind == QD_UNSET)
		qd_fail_unset_pick(machine, pointer);
	return value;
}

static inline void
qd_store_through(QdMachine *machine, QdValue pointer, QdScalar type, QdValue value)
{
	if (pointer.kind == QD_POINTER)
		qd_store(machine, pointer.address, type, value);
	else
		qd_store_indirect(machine, pointer, type, value);
}

#endif
