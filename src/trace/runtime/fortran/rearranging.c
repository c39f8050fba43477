/* The intrinsics that only move elements. Each has made a new, contiguous result by now. */
#include "trace/runtime/fortran/copying.h"

/* With nothing to copy from, the element is a constant. */
static void
fill(const QdFortranArray *result, size_t position, const QdFortranArray *from,
	 size_t from_position)
{
	const char *element = result->base + position * result->element_size;

	if (from)
		qd_copy_element(element, from, from_position);
	else
		qd_clear_shadows(element, result->element_size);
}

void
qd_after__FortranATranspose(const QdFortranArray *result, const QdFortranArray *matrix)
{
	size_t rows = (size_t) result->dimensions[0].extent;
	size_t columns = (size_t) result->dimensions[1].extent;

	for (size_t i = 0; i < rows * columns; i++)
		fill(result, i, matrix, i / rows + i % rows * columns);
}

/* The position of the element that is filled in this turn, if the subscripts vary in that order. */
static size_t
position_in_order(const QdFortranArray *result, const QdFortranArray *order, size_t turn)
{
	size_t position = 0;

	for (int i = 0; i < result->rank; i++)
	{
		QdArrayLine line = qd_line_along(result, (int) qd_integer_at(order, (size_t) i), 0);

		position += turn % line.count * line.step;
		turn /= line.count;
	}
	return position;
}

void
qd_after__FortranAReshape(const QdFortranArray *result, const QdFortranArray *source,
						  const QdFortranArray *shape, const QdFortranArray *pad,
						  const QdFortranArray *order)
{
	size_t given = qd_element_count(source);

	(void) shape;
	for (size_t i = 0, count = qd_element_count(result); i < count; i++)
		fill(result, order ? position_in_order(result, order, i) : i, i < given ? source : pad,
			 i < given ? i : (i - given) % qd_element_count(pad));
}

void
qd_after__FortranASpread(const QdFortranArray *result, const QdFortranArray *source, int dimension)
{
	for (size_t i = 0, count = qd_element_count(result) > 0 ? qd_element_count(source) : 0;
		 i < count; i++)
	{
		QdArrayLine line = qd_line_along(result, dimension, i);

		for (size_t k = 0; k < line.count; k++)
			fill(result, line.first + k * line.step, source, i);
	}
}

/* CSHIFT or EOSHIFT. Each line has its own shift and boundary, if those are arrays. */
typedef struct Shift
{
	const QdFortranArray *shifts; /* or else NULL, and one amount */
	int64_t amount;
	int dimension;
	bool is_circular;
	const QdFortranArray *boundary; /* NULL for zeros */
} Shift;

static void
shift_lines(const QdFortranArray *result, const QdFortranArray *source, Shift shift)
{
	for (size_t number = 0, done = 0, count = qd_element_count(result); done < count; number++)
	{
		QdArrayLine line = qd_line_along(result, shift.dimension, number);
		int64_t length = (int64_t) line.count;
		int64_t amount = shift.shifts ? qd_integer_at(shift.shifts, number) : shift.amount;

		amount = shift.is_circular ? amount % length + length : QD_MIN(amount, length);
		for (int64_t k = 0; k < length; k++, done++)
		{
			int64_t from = shift.is_circular ? (k + amount) % length : k + amount;
			bool is_inside = from >= 0 && from < length;

			fill(result, line.first + (size_t) k * line.step, is_inside ? source : shift.boundary,
				 is_inside ? line.first + (size_t) from * line.step : number);
		}
	}
}

void
qd_after__FortranACshift(const QdFortranArray *result, const QdFortranArray *source,
						 const QdFortranArray *shifts, int dimension)
{
	shift_lines(result, source,
				(Shift){.shifts = shifts, .dimension = dimension, .is_circular = true});
}

void
qd_after__FortranACshiftVector(const QdFortranArray *result, const QdFortranArray *source,
							   int64_t amount)
{
	shift_lines(result, source, (Shift){.amount = amount, .dimension = 1, .is_circular = true});
}

void
qd_after__FortranAEoshift(const QdFortranArray *result, const QdFortranArray *source,
						  const QdFortranArray *shifts, const QdFortranArray *boundary,
						  int dimension)
{
	shift_lines(result, source,
				(Shift){.shifts = shifts, .dimension = dimension, .boundary = boundary});
}

void
qd_after__FortranAEoshiftVector(const QdFortranArray *result, const QdFortranArray *source,
								int64_t amount, const QdFortranArray *boundary)
{
	shift_lines(result, source, (Shift){.amount = amount, .dimension = 1, .boundary = boundary});
}

void
qd_after__FortranAPack(const QdFortranArray *result, const QdFortranArray *source,
					   const QdFortranArray *mask, const QdFortranArray *vector)
{
	size_t packed = 0;

	for (size_t i = 0, count = qd_element_count(source); i < count; i++)
		if (qd_integer_at(mask, i))
			fill(result, packed++, source, i);
	for (size_t count = qd_element_count(result); packed < count; packed++)
		fill(result, packed, vector, packed);
}

void
qd_after__FortranAUnpack(const QdFortranArray *result, const QdFortranArray *vector,
						 const QdFortranArray *mask, const QdFortranArray *field)
{
	for (size_t i = 0, unpacked = 0, count = qd_element_count(result); i < count; i++)
		if (qd_integer_at(mask, i))
			fill(result, i, vector, unpacked++);
		else
			fill(result, i, field, i);
}

/* The bytes keep their stamps, whatever type they now have. */
void
qd_after__FortranATransfer(const QdFortranArray *result, const QdFortranArray *source)
{
	size_t size = qd_element_count(result) * result->element_size;

	qd_clear_elements(result);
	for (size_t i = 0, at = 0, count = qd_element_count(source); i < count && at < size;
		 i++, at += source->element_size)
		qd_copy_shadows(result->base + at, qd_element_at(source, i),
						QD_MIN(source->element_size, size - at));
}

QD_SAME_HOOK(after, TransferSize, Transfer);
