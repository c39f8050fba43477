/*
 * SUM and its like. Each starts from a constant, and takes one operation for each element that the
 * mask lets in.
 */
#include "trace/runtime/fortran/arithmetic.h"

typedef struct Reduction
{
	const QdFortranArray *array;
	const QdFortranArray *mask; /* or NULL */
	QdChain chain;
	bool is_norm;
} Reduction;

static QdFortranNumber
take_in(const Reduction *reduction, QdFortranNumber total, QdFortranNumber element)
{
	if (reduction->chain == QD_PRODUCT_CHAIN)
		return qd_multiply_numbers(total, element);
	return qd_combine_numbers(reduction->chain, total,
							  reduction->is_norm ? qd_multiply_numbers(element, element) : element);
}

static QdFortranNumber
reduce_line(const Reduction *reduction, QdArrayLine line)
{
	QdFortranCategory category = qd_category_of(reduction->array);
	QdFortranNumber total = {.category = category};

	for (size_t k = 0, at = line.first; category <= QD_FORTRAN_COMPLEX && k < line.count;
		 k++, at += line.step)
		if (!reduction->mask || qd_integer_at(reduction->mask, at))
			total = take_in(reduction, total, qd_load_number(reduction->array, category, at));
	if (reduction->is_norm)
		total = qd_combine_numbers(QD_NO_CHAIN, total, total);
	return total;
}

/* This may run before the library has refused a mask of the wrong shape. */
static QdFortranNumber
reduce_all(Reduction reduction)
{
	size_t count = qd_element_count(reduction.array);

	if (reduction.mask && reduction.mask->rank > 0)
		count = QD_MIN(count, qd_element_count(reduction.mask));
	return reduce_line(&reduction, (QdArrayLine){.step = 1, .count = count});
}

static void
reduce_along(const QdFortranArray *result, int dimension, Reduction reduction)
{
	for (size_t i = 0, count = qd_element_count(result); i < count; i++)
		qd_store_number(qd_element_at(result, i), result->element_size,
						reduce_line(&reduction, qd_line_along(reduction.array, dimension, i)));
}

/* A call for the whole array may name the only dimension that it has. */
#define ONLY_DIMENSION __attribute__((unused)) int dimension

#define OF_VALUES(name, by)                                                                        \
	void qd_before__FortranA##name(const QdFortranArray *array, QD_CALL_PLACE, ONLY_DIMENSION,     \
								   const QdFortranArray *mask)                                     \
	{                                                                                              \
		qd_set_result(0,                                                                           \
					  reduce_all((Reduction){.array = array, .mask = mask, .chain = (by)}).real);  \
	}                                                                                              \
	void qd_after__FortranA##name##Dim(const QdFortranArray *result, const QdFortranArray *array,  \
									   int dimension, QD_CALL_PLACE, const QdFortranArray *mask)   \
	{                                                                                              \
		reduce_along(result, dimension, (Reduction){.array = array, .mask = mask, .chain = (by)}); \
	}                                                                                              \
	QD_FOR_REAL_TYPES(QD_TYPED_HOOK, before, name)

OF_VALUES(Sum, QD_SUM_CHAIN)
OF_VALUES(Product, QD_PRODUCT_CHAIN)
OF_VALUES(Minval, QD_MINIMUM_CHAIN)
OF_VALUES(Maxval, QD_MAXIMUM_CHAIN)

#define OF_COMPLEX_VALUES(name, by)                                                                \
	void qd_before__FortranA##name(const char *result, const QdFortranArray *array, QD_CALL_PLACE, \
								   ONLY_DIMENSION, const QdFortranArray *mask)                     \
	{                                                                                              \
		qd_store_number(result, array->element_size,                                               \
						reduce_all((Reduction){.array = array, .mask = mask, .chain = (by)}));     \
	}                                                                                              \
	QD_FOR_COMPLEX_TYPES(QD_TYPED_HOOK, before, name)

OF_COMPLEX_VALUES(CppSum, QD_SUM_CHAIN)
OF_COMPLEX_VALUES(CppProduct, QD_PRODUCT_CHAIN)

void
qd_before__FortranANorm2_8(const QdFortranArray *array)
{
	qd_set_result(
		0, reduce_all((Reduction){.array = array, .chain = QD_SUM_CHAIN, .is_norm = true}).real);
}

QD_SAME_HOOK(before, Norm2_4, Norm2_8);
QD_SAME_HOOK(before, Norm2_10, Norm2_8);
QD_SAME_HOOK(before, Norm2_16, Norm2_8);

void
qd_after__FortranANorm2Dim(const QdFortranArray *result, const QdFortranArray *array, int dimension)
{
	reduce_along(result, dimension,
				 (Reduction){.array = array, .chain = QD_SUM_CHAIN, .is_norm = true});
}
