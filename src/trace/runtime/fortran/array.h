/*
 * flang leaves many array operations to its runtime library, which is not instrumented. The files
 * of this folder follow those calls, and do to the stamps what the library does to the numbers.
 * They count the operations of the plain loop that a C programmer would write in its place.
 *
 * An array comes as a descriptor, laid out as ISO_Fortran_binding.h has it. For a(2:6:2) of
 * doubles:
 *
 *     base = &a(2), element_size = 8, rank = 1, dimensions[0] = {.extent = 3, .stride = 16}
 */
#ifndef QD_FORTRAN_ARRAY_H
#define QD_FORTRAN_ARRAY_H

#include "trace/runtime/model.h"

#define QD_MAX_FORTRAN_RANK 15

/* Defines the hook of one entry point as that of another, which begins with the same arguments. */
#define QD_SAME_HOOK(when, name, like)                                                             \
	extern __typeof__(qd_##when##__FortranA##like) qd_##when##__FortranA##name                     \
		__attribute__((alias("qd_" #when "__FortranA" #like)))

typedef struct QdDimension
{
	ptrdiff_t lower_bound;
	ptrdiff_t extent;
	ptrdiff_t stride; /* in bytes */
} QdDimension;

/* A scalar has rank 0. If it has an addendum, its derived type's address follows the dimensions. */
typedef struct QdFortranArray
{
	const char *base; /* NULL while it is not allocated */
	size_t element_size;
	int version;
	uint8_t rank;
	int8_t type;
	uint8_t attribute;
	uint8_t has_addendum;
	QdDimension dimensions[];
} QdFortranArray;

typedef enum QdFortranCategory
{
	QD_FORTRAN_INTEGER, /* or logical */
	QD_FORTRAN_REAL,
	QD_FORTRAN_COMPLEX,
	QD_FORTRAN_CHARACTER,
	QD_FORTRAN_DERIVED
} QdFortranCategory;

QdFortranCategory qd_category_of(const QdFortranArray *array);

size_t qd_element_count(const QdFortranArray *array);

/* Whether the elements follow each other with no gaps. */
bool qd_is_contiguous(const QdFortranArray *array);

/* The element at this position, from 0, in Fortran's order. A scalar stands at every position. */
const char *qd_element_at(const QdFortranArray *array, size_t position);

/* The value of an integer or logical element. */
int64_t qd_integer_at(const QdFortranArray *array, size_t position);

/* The stamp of the subscripts that chose the section, which all its elements wait for. */
static inline QdStamp
qd_stamp_of_section(const QdFortranArray *array)
{
	return qd_load_shadow((const void *) &array->base);
}

/* The elements along one dimension, as positions: first, first + step and so on. */
typedef struct QdArrayLine
{
	size_t first;
	size_t step;
	size_t count;
} QdArrayLine;

/* The line with this number along a dimension from 1. Lines go in the order of the other
 * subscripts. */
QdArrayLine qd_line_along(const QdFortranArray *array, int dimension, size_t number);

/* Puts every element on level 0. */
void qd_clear_elements(const QdFortranArray *array);

#endif
