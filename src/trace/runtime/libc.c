/* What the C and C++ libraries do to the program's memory: allocate it, fill it and move it. */
#include <errno.h>
#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/uio.h>

#include "trace/runtime/model.h"

/* Fresh memory is on level 0. */
static void
clear_block(const void *block, size_t size)
{
	if (block && block != MAP_FAILED)
		qd_clear_shadows(block, size);
}

void
qd_after_malloc(const void *block, size_t size)
{
	clear_block(block, size);
}

QD_ALSO_AFTER(valloc, malloc);
QD_ALSO_AFTER(__cxa_allocate_exception, malloc);

void
qd_after_aligned_alloc(const void *block, size_t alignment, size_t size)
{
	(void) alignment;
	clear_block(block, size);
}

QD_ALSO_AFTER(memalign, aligned_alloc);
QD_ALSO_AFTER(mmap, aligned_alloc);
QD_ALSO_AFTER(mmap64, aligned_alloc);

/* The forms of operator new. */
QD_ALSO_AFTER(_Znwm, malloc);
QD_ALSO_AFTER(_Znam, malloc);
QD_ALSO_AFTER(_ZnwmRKSt9nothrow_t, malloc);
QD_ALSO_AFTER(_ZnamRKSt9nothrow_t, malloc);
QD_ALSO_AFTER(_ZnwmSt11align_val_t, malloc);
QD_ALSO_AFTER(_ZnamSt11align_val_t, malloc);

void
qd_after_calloc(const void *block, size_t count, size_t size)
{
	clear_block(block, count * size);
}

void
qd_after_posix_memalign(int error, void *const *block, size_t alignment, size_t size)
{
	(void) alignment;
	if (error == 0)
		clear_block(*block, size);
}

/* A library may take the block next, and fill it unseen. */
void
qd_before_free(void *block)
{
	qd_clear_shadows(block, malloc_usable_size(block));
}

/* operator delete, with a size. */
void
qd_before__ZdlPvm(const void *block, size_t size)
{
	clear_block(block, size);
}

void *
qd_model_realloc(void *old_block, size_t size)
{
	size_t kept = QD_MIN(malloc_usable_size(old_block), size);
	volatile uintptr_t old_address = (uintptr_t) old_block; /* only its shadow is used again */
	char *block = realloc(old_block, size);

	if (!block)
		return NULL;
	if ((uintptr_t) block != old_address)
	{
		/* NOLINTBEGIN(clang-analyzer-unix.Malloc) */
		qd_copy_shadows(block, (void *) old_address, kept);
		if (old_address + kept <= (uintptr_t) block || (uintptr_t) block + size <= old_address)
			qd_clear_shadows((void *) old_address, kept);
		/* NOLINTEND(clang-analyzer-unix.Malloc) */
	}
	qd_clear_shadows(block + kept, size - kept);
	return block;
}

void *
qd_model_reallocarray(void *block, size_t count, size_t size)
{
	size_t bytes;

	if (!__builtin_mul_overflow(count, size, &bytes))
		return qd_model_realloc(block, bytes);
	errno = ENOMEM;
	return NULL;
}

/* Compilers make instructions of these, but for -fno-builtin. */
void
qd_after_memmove(const void *result, const void *to, const void *from, size_t size)
{
	(void) result;
	qd_copy_shadows(to, from, size);
}

QD_ALSO_AFTER(memcpy, memmove);
QD_ALSO_AFTER(mempcpy, memmove);
QD_ALSO_AFTER(__memcpy_chk, memmove);
QD_ALSO_AFTER(__memmove_chk, memmove);

void
qd_after_bcopy(const void *from, const void *to, size_t size)
{
	qd_copy_shadows(to, from, size);
}

void
qd_after_memset(const void *result, const void *start, int byte, size_t size)
{
	(void) result;
	(void) byte;
	qd_clear_shadows(start, size);
}

QD_ALSO_AFTER(__memset_chk, memset);

void
qd_after_bzero(const void *start, size_t size)
{
	qd_clear_shadows(start, size);
}

QD_ALSO_AFTER(explicit_bzero, bzero);

void
qd_after_read(ssize_t size, int descriptor, const void *buffer)
{
	(void) descriptor;
	if (size > 0)
		qd_clear_shadows(buffer, size);
}

QD_ALSO_AFTER(pread, read);
QD_ALSO_AFTER(pread64, read);
QD_ALSO_AFTER(recv, read);
QD_ALSO_AFTER(recvfrom, read);

void
qd_after_readv(ssize_t size, int descriptor, const struct iovec *parts)
{
	(void) descriptor;
	for (; size > 0; size -= (ssize_t) parts++->iov_len)
		qd_clear_shadows(parts->iov_base, QD_MIN((size_t) size, parts->iov_len));
}

void
qd_after_fread(size_t count, const void *buffer, size_t size)
{
	qd_clear_shadows(buffer, count * size);
}

QD_ALSO_AFTER(fread_unlocked, fread);

void
qd_after_fgets(const char *line)
{
	if (line)
		qd_clear_shadows(line, strlen(line) + 1);
}

/* Clears the first cell of each target that was assigned, which is where a number has its stamp. */
static void
clear_scanned(int assigned, const char *format, va_list targets)
{
	for (format = strchr(format, '%'); format && assigned > 0; format = strchr(format, '%'))
	{
		bool has_target = format[1] != '*' && format[1] != '%';

		format += 1 + strspn(format + 1, "*0123456789$'mhlLqjzt");
		if (has_target)
		{
			qd_store_shadow(va_arg(targets, void *), QD_NO_STAMP);
			assigned -= *format != 'n';
		}
		if (*format == '[')
			format = strchrnul(format + 2 + (format[1] == '^'), ']');
		format += *format != '\0';
	}
}

void
qd_after_scanf(int assigned, const char *format, ...)
{
	va_list targets;

	va_start(targets, format);
	clear_scanned(assigned, format, targets);
	va_end(targets);
}

void
qd_after_fscanf(int assigned, const void *source, const char *format, ...)
{
	va_list targets;

	(void) source;
	va_start(targets, format);
	clear_scanned(assigned, format, targets);
	va_end(targets);
}

QD_ALSO_AFTER(__isoc99_scanf, scanf);
QD_ALSO_AFTER(__isoc23_scanf, scanf);
QD_ALSO_AFTER(sscanf, fscanf);
QD_ALSO_AFTER(__isoc99_fscanf, fscanf);
QD_ALSO_AFTER(__isoc23_fscanf, fscanf);
QD_ALSO_AFTER(__isoc99_sscanf, fscanf);
QD_ALSO_AFTER(__isoc23_sscanf, fscanf);

/* std::istream::_M_extract<double>, which is behind >>; and the same for other numbers. */
void
qd_after__ZNSi10_M_extractIdEERSiRT_(const void *result, const void *stream, const void *number)
{
	(void) result;
	(void) stream;
	qd_store_shadow(number, QD_NO_STAMP);
}

QD_ALSO_AFTER(_ZNSi10_M_extractIfEERSiRT_, _ZNSi10_M_extractIdEERSiRT_);
QD_ALSO_AFTER(_ZNSi10_M_extractIeEERSiRT_, _ZNSi10_M_extractIdEERSiRT_);
QD_ALSO_AFTER(_ZNSi10_M_extractIlEERSiRT_, _ZNSi10_M_extractIdEERSiRT_);
QD_ALSO_AFTER(_ZNSi10_M_extractImEERSiRT_, _ZNSi10_M_extractIdEERSiRT_);
QD_ALSO_AFTER(_ZNSi10_M_extractIjEERSiRT_, _ZNSi10_M_extractIdEERSiRT_);
QD_ALSO_AFTER(_ZNSirsERi, _ZNSi10_M_extractIdEERSiRT_);

/* std::istream::read. */
void
qd_after__ZNSi4readEPcl(const void *result, const void *stream, const void *buffer, size_t size)
{
	(void) result;
	(void) stream;
	qd_clear_shadows(buffer, size);
}

typedef struct Sorting
{
	const char *items;
	size_t size;
	int (*compare)(const void *, const void *, void *);
	void *context;
} Sorting;

static int
compare_positions(const void *a, const void *b, void *context)
{
	const Sorting *sorting = context;

	return sorting->compare(sorting->items + *(const size_t *) a * sorting->size,
							sorting->items + *(const size_t *) b * sorting->size, sorting->context);
}

static void
move_with_stamps(char *to, const char *from, size_t size)
{
	memcpy(to, from, size);
	qd_copy_shadows(to, from, size);
}

/* Sorts the positions, with the same comparisons, and then moves each item with its stamps. */
void
qd_model_qsort_r(char *items, size_t count, size_t size,
				 int (*compare)(const void *, const void *, void *), void *context)
{
	size_t *order = malloc(count * sizeof(size_t) + size + 1);

	if (!order)
	{
		qd_give_up_on_call();
		qsort_r(items, count, size, compare, context);
		return;
	}

	char *spare = (char *) (order + count);

	for (size_t i = 0; i < count; i++)
		order[i] = i;
	qsort_r(order, count, sizeof(size_t), compare_positions,
			&(Sorting){items, size, compare, context});
	for (size_t start = 0; start < count; start++)
	{
		size_t hole = start;

		if (order[start] == start)
			continue;
		move_with_stamps(spare, items + start * size, size);
		for (size_t next; (next = order[hole]) != start; hole = next)
		{
			move_with_stamps(items + hole * size, items + next * size, size);
			order[hole] = hole;
		}
		move_with_stamps(items + hole * size, spare, size);
		order[hole] = hole;
	}
	free(order);
}

/* The comparison ignores its third argument. */
void
qd_model_qsort(char *items, size_t count, size_t size,
			   int (*compare)(const void *, const void *, void *))
{
	qd_model_qsort_r(items, count, size, compare, NULL);
}
