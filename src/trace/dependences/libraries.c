/* The accesses of library functions whose extent is known only when they run. */
#include <malloc.h>

#include "trace/dependences/search.h"

/* CFI_type_struct. Its components may be arrays of their own, which no descriptor here shows. */
#define DERIVED_TYPE 42

typedef struct Dimension
{
	int64_t lower_bound;
	int64_t extent;
	int64_t stride; /* in bytes */
} Dimension;

/* As in flang's ISO_Fortran_binding.h. */
typedef struct Descriptor
{
	uintptr_t base;
	size_t element_size;
	int32_t version;
	uint8_t rank;
	int8_t type;
	uint8_t attribute;
	uint8_t has_addendum;
	Dimension dimensions[];
} Descriptor;

/* Of the array that the call at hand will fill, and may allocate. */
static uintptr_t expected_base;

void
qd_loops_touch_string(const char *text, uint64_t most, uint32_t site)
{
	if (text)
		qd_loops_touch((uintptr_t) text, QD_MIN(strnlen(text, most) + 1, most), site);
}

void
qd_loops_allocate(void *block)
{
	qd_clear_cells((uintptr_t) block, malloc_usable_size(block));
}

void
qd_loops_allocate_at(void *const *block, int error)
{
	if (error == 0)
		qd_loops_allocate(*block);
}

/* To the loops, freeing is a write to all that has been used of the block. */
static void
release(uintptr_t address, uint64_t size, uint32_t site)
{
	if (qd_running_loops > 0)
		qd_touch_used(address, size, site);
	qd_clear_cells(address, size);
}

void
qd_loops_free(void *block, uint32_t site)
{
	if (qd_run_site(site)->site.kind == QD_SITE_READ)
		qd_touch_used((uintptr_t) block, malloc_usable_size(block), site);
	else
		release((uintptr_t) block, malloc_usable_size(block), site);
}

static uint64_t
element_count(const Descriptor *array)
{
	uint64_t count = array && array->base;

	for (int i = 0; count > 0 && i < array->rank; i++)
		count *= (uint64_t) QD_MAX(array->dimensions[i].extent, 0);
	return count;
}

static void
touch_elements(const Descriptor *array, uintptr_t address, int rank, uint32_t site)
{
	const Dimension *last = rank > 0 ? &array->dimensions[rank - 1] : NULL;

	if (!last)
		qd_loops_touch(address, array->element_size, site);
	else if (rank == 1 && last->stride == (int64_t) array->element_size)
		qd_loops_touch(address, array->element_size * (uint64_t) last->extent, site);
	else
		for (int64_t i = 0; i < last->extent; i++)
			touch_elements(array, address + (uintptr_t) (i * last->stride), rank - 1, site);
}

void
qd_loops_touch_array(const void *descriptor, uint32_t site, uint32_t operations_each)
{
	const Descriptor *array = descriptor;
	uint64_t count = element_count(array);

	if (count == 0)
		return;
	if (qd_run_site(site)->site.kind == QD_SITE_FREE)
	{
		release(array->base, count * array->element_size, site);
		qd_loops_touch((uintptr_t) array, sizeof(array->base), site);
		return;
	}
	touch_elements(array, array->base, array->rank, site);
	qd_loops_work += count * operations_each;
}

void
qd_loops_expect_array(const void *descriptor, uint32_t unfollowed)
{
	const Descriptor *array = descriptor;

	expected_base = array ? array->base : 0;
	if (array && array->type == DERIVED_TYPE && unfollowed)
		qd_loops_obstruct(unfollowed);
}

void
qd_loops_fill_array(const void *descriptor, uint32_t site, uint32_t only_allocates)
{
	const Descriptor *array = descriptor;
	uint64_t count = element_count(array);

	if (array && array->base != expected_base)
	{
		qd_clear_cells(array->base, count * array->element_size);
		qd_loops_touch((uintptr_t) array, sizeof(*array) + array->rank * sizeof(Dimension), site);
	}
	if (count > 0 && !only_allocates)
		touch_elements(array, array->base, array->rank, site);
}

/* A multiplication and an addition for each element of the left and each column of the right. */
void
qd_loops_multiply_arrays(const void *left, const void *right)
{
	const Descriptor *columns = right;

	qd_loops_work += 2 * element_count(left) *
					 (columns->rank > 1 ? (uint64_t) columns->dimensions[1].extent : 1);
}
