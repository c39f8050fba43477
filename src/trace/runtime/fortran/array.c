#include "trace/runtime/fortran/array.h"

/* Where each category's codes begin, among the standard's CFI_type_t as flang numbers them. */
enum
{
	FIRST_REAL = 25,
	FIRST_COMPLEX = 32,
	BOOL = 39,
	CHARACTER = 40,
	WIDE_CHARACTER = 43
};

QdFortranCategory
qd_category_of(const QdFortranArray *array)
{
	if (array->type == CHARACTER || array->type >= WIDE_CHARACTER)
		return QD_FORTRAN_CHARACTER;
	if (array->type > CHARACTER || array->type < 0)
		return QD_FORTRAN_DERIVED;
	if (array->type < FIRST_REAL || array->type == BOOL)
		return QD_FORTRAN_INTEGER;
	return array->type < FIRST_COMPLEX ? QD_FORTRAN_REAL : QD_FORTRAN_COMPLEX;
}

size_t
qd_element_count(const QdFortranArray *array)
{
	size_t count = array->base != NULL;

	for (int i = 0; i < array->rank; i++)
		count *= (size_t) QD_MAX(array->dimensions[i].extent, 0);
	return count;
}

bool
qd_is_contiguous(const QdFortranArray *array)
{
	ptrdiff_t size = (ptrdiff_t) array->element_size;

	for (int i = 0; i < array->rank; i++)
	{
		if (array->dimensions[i].stride != size && array->dimensions[i].extent != 1)
			return false;
		size *= array->dimensions[i].extent;
	}
	return true;
}

const char *
qd_element_at(const QdFortranArray *array, size_t position)
{
	const char *element = array->base;

	if (array->rank == 0)
		return element;
	for (int i = 0; i < array->rank - 1; i++)
	{
		size_t extent = (size_t) array->dimensions[i].extent;

		element += (ptrdiff_t) (position % extent) * array->dimensions[i].stride;
		position /= extent;
	}
	return element + (ptrdiff_t) position * array->dimensions[array->rank - 1].stride;
}

int64_t
qd_integer_at(const QdFortranArray *array, size_t position)
{
	const void *element = qd_element_at(array, position);

	switch (array->element_size)
	{
		case sizeof(int8_t):
			return *(const int8_t *) element;
		case sizeof(int16_t):
			return *(const int16_t *) element;
		case sizeof(int32_t):
			return *(const int32_t *) element;
		default:
			return *(const int64_t *) element;
	}
}

QdArrayLine
qd_line_along(const QdFortranArray *array, int dimension, size_t number)
{
	QdArrayLine line = {.step = 1,
						.count = (size_t) QD_MAX(array->dimensions[dimension - 1].extent, 0)};

	for (int i = 0; i < dimension - 1; i++)
		line.step *= (size_t) array->dimensions[i].extent;
	line.first = number % line.step + number / line.step * line.step * line.count;
	return line;
}

void
qd_clear_elements(const QdFortranArray *array)
{
	size_t count = qd_element_count(array);

	if (qd_is_contiguous(array))
		qd_clear_shadows(array->base, count * array->element_size);
	else
		for (size_t i = 0; i < count; i++)
			qd_clear_shadows(qd_element_at(array, i), array->element_size);
}
