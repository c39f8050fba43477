#include "pg/elements.h"

#include "utils/lsyscache.h"

QdElements
qd_elements_of(ArrayType *array)
{
	QdElements elements;
	int16 length;
	bool by_value;
	char alignment;

	get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
	deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, &elements.values,
					  &elements.nulls, &elements.count);
	return elements;
}

void
qd_require_same_length(QdElements a, QdElements b)
{
	if (a.count != b.count)
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("arrays have different lengths: %d and %d", a.count, b.count),
				.hint = "Give each array an element for each point.");
}
