/* Assignment, and the copies that flang makes for arguments, array constructors and FORALL. */
#include <stdlib.h>

#include "trace/runtime/fortran/copying.h"

/* Of an assignment under way. One may run another, through a finalizer or a defined assignment. */
typedef struct Pending
{
	struct Pending *outer;
	const QdFortranArray *from;
	QdSavedStamps saved;
} Pending;

/* The beginning of flang's ArrayConstructorVector. */
typedef struct Constructor
{
	const QdFortranArray *to;
	size_t count;
} Constructor;

/* The values that a FORALL or a WHERE puts aside before it assigns any. */
typedef struct ValueStack
{
	struct ValueStack *next;
	const void *handle;
	QdSavedStamps *values;
	size_t count;
} ValueStack;

static Pending *pending;
static ValueStack *value_stacks;
static const char *constructor_base;
static size_t constructor_count;

/* Where the array's lowest element begins, or where its highest ends. */
static const char *
edge_of(const QdFortranArray *array, bool is_high)
{
	const char *edge = array->base + (is_high ? array->element_size : 0);

	for (int i = 0; i < array->rank; i++)
		if ((array->dimensions[i].stride > 0) == is_high)
			edge += (array->dimensions[i].extent - 1) * array->dimensions[i].stride;
	return edge;
}

static bool
may_overlap(const QdFortranArray *a, const QdFortranArray *b)
{
	return a->base && edge_of(a, false) < edge_of(b, true) && edge_of(b, false) < edge_of(a, true);
}

/* The target may be allocated anew, so its stamps come afterwards. The source may be gone by then.
 */
static void
begin_assignment(const QdFortranArray *to, const QdFortranArray *from,
				 bool skips_defined_assignments)
{
	if (qd_is_flat(from) && !(to && may_overlap(to, from)))
		return;

	Pending *begun = malloc(sizeof(Pending));

	if (!begun)
	{
		qd_give_up_on_call();
		return;
	}
	*begun = (Pending){
		.outer = pending, .from = from, .saved = qd_save_stamps(from, skips_defined_assignments)};
	pending = begun;
}

static void
end_assignment(const QdFortranArray *to, const QdFortranArray *from)
{
	Pending *ended = pending;

	if (!ended || ended->from != from)
	{
		if (from->base)
			qd_copy_elements(to, from);
		return;
	}
	pending = ended->outer;
	qd_restore_stamps(to, &ended->saved);
	free(ended->saved.stamps);
	free(ended);
}

void
qd_before__FortranAAssign(const QdFortranArray *to, const QdFortranArray *from)
{
	begin_assignment(to, from, true);
}

void
qd_after__FortranAAssign(const QdFortranArray *to, const QdFortranArray *from)
{
	end_assignment(to, from);
}

QD_SAME_HOOK(before, AssignPolymorphic, Assign);
QD_SAME_HOOK(after, AssignPolymorphic, Assign);

/* The target is new, and its descriptor may not be set yet. */
void
qd_before__FortranAAssignTemporary(const QdFortranArray *to, const QdFortranArray *from)
{
	(void) to;
	begin_assignment(NULL, from, false);
}

QD_SAME_HOOK(after, AssignTemporary, Assign);
QD_SAME_HOOK(before, CopyInAssign, AssignTemporary);
QD_SAME_HOOK(after, CopyInAssign, Assign);

/* The call frees the temporary. With no variable, it does nothing else. */
void
qd_before__FortranACopyOutAssign(const QdFortranArray *variable, const QdFortranArray *temporary)
{
	if (variable && qd_is_flat(temporary))
		qd_copy_elements(variable, temporary);
	else if (variable)
		begin_assignment(NULL, temporary, false);
}

void
qd_after__FortranACopyOutAssign(const QdFortranArray *variable, const QdFortranArray *temporary)
{
	if (variable)
		end_assignment(variable, temporary);
}

void
qd_after__FortranAAllocatableAllocateSource(int status, const QdFortranArray *to,
											const QdFortranArray *from)
{
	for (size_t i = 0, count = status == 0 ? qd_element_count(to) : 0; i < count; i++)
		if (to->element_size == from->element_size)
			qd_copy_element(qd_element_at(to, i), from, i);
}

QD_SAME_HOOK(after, PointerAllocateSource, AllocatableAllocateSource);

void
qd_before__FortranAPushArrayConstructorValue(const Constructor *constructor)
{
	constructor_base = constructor->to->base;
	constructor_count = constructor->count;
}

QD_SAME_HOOK(before, PushArrayConstructorSimpleScalar, PushArrayConstructorValue);

/* A push may have moved the earlier values. Returns where the new ones begin. */
static const char *
follow_constructor(const QdFortranArray *to)
{
	size_t size = constructor_count * to->element_size;

	if (size > 0 && to->base != constructor_base)
		qd_copy_shadows(to->base, constructor_base, size);
	return to->base + size;
}

void
qd_after__FortranAPushArrayConstructorValue(const Constructor *constructor,
											const QdFortranArray *from)
{
	const char *added = follow_constructor(constructor->to);

	for (size_t i = 0; i < constructor->count - constructor_count; i++)
		qd_copy_element(added + i * constructor->to->element_size, from, i);
}

void
qd_after__FortranAPushArrayConstructorSimpleScalar(const Constructor *constructor, const void *from)
{
	qd_copy_shadows(follow_constructor(constructor->to), from, constructor->to->element_size);
}

/* The link to this handle's stack, which holds NULL if nothing was pushed. */
static ValueStack **
link_to_stack(const void *handle)
{
	ValueStack **link = &value_stacks;

	while (*link && (*link)->handle != handle)
		link = &(*link)->next;
	return link;
}

/* The list of values doubles whenever its count reaches a power of two. */
void
qd_after__FortranAPushValue(const void *handle, const QdFortranArray *value)
{
	ValueStack **link = link_to_stack(handle);
	ValueStack *stack = *link = *link ? *link : calloc(1, sizeof(ValueStack));
	QdSavedStamps *values = stack ? stack->values : NULL;

	if (stack && (stack->count & (stack->count - 1)) == 0)
		values = realloc(values, (2 * stack->count + 1) * sizeof(QdSavedStamps));
	if (!values)
	{
		qd_give_up_on_call();
		return;
	}
	stack->handle = handle;
	stack->values = values;
	values[stack->count++] = qd_save_stamps(value, false);
}

void
qd_after__FortranAValueAt(const void *handle, uint64_t position, const QdFortranArray *value)
{
	const ValueStack *stack = *link_to_stack(handle);

	if (stack && position < stack->count)
		qd_restore_stamps(value, &stack->values[position]);
}

void
qd_after__FortranADestroyValueStack(const void *handle)
{
	ValueStack **link = link_to_stack(handle);
	ValueStack *stack = *link;

	if (!stack)
		return;
	*link = stack->next;
	for (size_t i = 0; i < stack->count; i++)
		free(stack->values[i].stamps);
	free(stack->values);
	free(stack);
}
