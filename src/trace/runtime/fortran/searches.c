/*
 * MAXLOC, MINLOC and FINDLOC are loops of decisions, as in "if (a[i] > best)". Each costs its
 * comparison and delays nothing, so the location is on level 0.
 */
#include "trace/runtime/fortran/arithmetic.h"

typedef struct Search
{
	const QdFortranArray *array;
	const QdFortranArray *mask;   /* or NULL */
	const QdFortranArray *sought; /* by FINDLOC; or else NULL */
	int sign;                     /* 1 for the largest, and -1 for the least */
	bool is_backward;
} Search;

static long double
value_at(const QdFortranArray *array, size_t position)
{
	const void *element = qd_element_at(array, position);

	if (qd_category_of(array) == QD_FORTRAN_INTEGER)
		return (long double) qd_integer_at(array, position);
	switch (array->element_size)
	{
		case sizeof(float):
			return *(const float *) element;
		case sizeof(double):
			return *(const double *) element;
		case sizeof(long double):
			return *(const long double *) element;
		default:
			return 0;
	}
}

/* FINDLOC stops at the first match, but among complex numbers it counts as finding none. */
static void
search_line(const Search *search, QdArrayLine line)
{
	QdFortranCategory category = qd_category_of(search->array);
	const QdFortranArray *rivals = search->sought;
	size_t rival = 0;

	for (size_t k = 0; k < line.count; k++)
	{
		size_t at = line.first + (search->is_backward ? line.count - 1 - k : k) * line.step;

		if (search->mask && !qd_integer_at(search->mask, at))
			continue;
		if (rivals)
			qd_combine_numbers(QD_NO_CHAIN, qd_load_number(search->array, category, at),
							   qd_load_number(rivals, qd_category_of(rivals), rival));
		if (search->sought && category == QD_FORTRAN_REAL &&
			value_at(search->array, at) == value_at(search->sought, 0))
			return;
		if (!search->sought && (!rivals || search->sign * value_at(search->array, at) >
											   search->sign * value_at(rivals, rival)))
		{
			rivals = search->array;
			rival = at;
		}
	}
}

/* Along a dimension, or with 0 through the whole array. */
static void
locate(const QdFortranArray *result, int dimension, Search search)
{
	QdFortranCategory category = qd_category_of(search.array);

	qd_clear_elements(result);
	if (category != QD_FORTRAN_REAL && category != QD_FORTRAN_COMPLEX)
		return;
	if (dimension == 0)
		search_line(&search, (QdArrayLine){.step = 1, .count = qd_element_count(search.array)});
	else
		for (size_t i = 0, count = qd_element_count(result); i < count; i++)
			search_line(&search, qd_line_along(search.array, dimension, i));
}

/* Of the result's integers. */
#define KIND __attribute__((unused)) int kind

#define EXTREME(name, direction)                                                                   \
	void qd_after__FortranA##name(const QdFortranArray *result, const QdFortranArray *array, KIND, \
								  QD_CALL_PLACE, const QdFortranArray *mask)                       \
	{                                                                                              \
		locate(result, 0, (Search){.array = array, .mask = mask, .sign = (direction)});            \
	}                                                                                              \
	void qd_after__FortranA##name##Dim(const QdFortranArray *result, const QdFortranArray *array,  \
									   KIND, int dimension, QD_CALL_PLACE,                         \
									   const QdFortranArray *mask)                                 \
	{                                                                                              \
		locate(result, dimension, (Search){.array = array, .mask = mask, .sign = (direction)});    \
	}                                                                                              \
	QD_FOR_REAL_TYPES(QD_TYPED_HOOK, after, name)

EXTREME(Minloc, -1)
EXTREME(Maxloc, 1)

void
qd_after__FortranAFindloc(const QdFortranArray *result, const QdFortranArray *array,
						  const QdFortranArray *sought, KIND, QD_CALL_PLACE,
						  const QdFortranArray *mask, bool back)
{
	locate(result, 0,
		   (Search){.array = array, .mask = mask, .sought = sought, .is_backward = back});
}

void
qd_after__FortranAFindlocDim(const QdFortranArray *result, const QdFortranArray *array,
							 const QdFortranArray *sought, KIND, int dimension, QD_CALL_PLACE,
							 const QdFortranArray *mask, bool back)
{
	locate(result, dimension,
		   (Search){.array = array, .mask = mask, .sought = sought, .is_backward = back});
}
