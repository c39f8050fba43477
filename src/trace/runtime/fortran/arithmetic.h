/* The stamps of Fortran's numbers, and the operations on them. Only floating ones are counted. */
#ifndef QD_FORTRAN_ARITHMETIC_H
#define QD_FORTRAN_ARITHMETIC_H

#include "trace/runtime/fortran/array.h"

typedef struct QdFortranNumber
{
	QdFortranCategory category;
	QdStamp real;
	QdStamp imaginary; /* of a complex one */
} QdFortranNumber;

static inline QdFortranNumber
qd_load_number(const QdFortranArray *array, QdFortranCategory category, size_t position)
{
	const char *element = qd_element_at(array, position);
	QdStamp section = qd_stamp_of_section(array);
	QdFortranNumber number = {.category = category,
							  .real = qd_later_stamp(qd_load_shadow(element), section)};

	if (category == QD_FORTRAN_COMPLEX)
		number.imaginary =
			qd_later_stamp(qd_load_shadow(element + array->element_size / 2), section);
	return number;
}

static inline void
qd_store_number(const char *element, size_t size, QdFortranNumber number)
{
	qd_store_shadow(element, number.real);
	if (number.category == QD_FORTRAN_COMPLEX)
		qd_store_shadow(element + size / 2, number.imaginary);
}

/* An addition, a minimum or a comparison: one operation for each part. */
static inline QdFortranNumber
qd_combine_numbers(QdChain chain, QdFortranNumber a, QdFortranNumber b)
{
	QdFortranNumber result = {.category = QD_MAX(a.category, b.category)};

	result.real = result.category == QD_FORTRAN_INTEGER ? qd_later_stamp(a.real, b.real)
														: qd_operate(chain, a.real, b.real);
	if (result.category == QD_FORTRAN_COMPLEX)
		result.imaginary = qd_operate(chain, a.imaginary, b.imaginary);
	return result;
}

/* Two complex numbers take four products and two sums, and one with a real number two products. */
static inline QdFortranNumber
qd_multiply_numbers(QdFortranNumber a, QdFortranNumber b)
{
	bool are_complex = a.category == QD_FORTRAN_COMPLEX && b.category == QD_FORTRAN_COMPLEX;

	a.imaginary = a.category == QD_FORTRAN_COMPLEX ? a.imaginary : a.real;
	b.imaginary = b.category == QD_FORTRAN_COMPLEX ? b.imaginary : b.real;

	QdFortranNumber straight = qd_combine_numbers(QD_PRODUCT_CHAIN, a, b);

	if (!are_complex)
		return straight;

	QdFortranNumber crossed = qd_combine_numbers(
		QD_PRODUCT_CHAIN, a,
		(QdFortranNumber){.category = b.category, .real = b.imaginary, .imaginary = b.real});

	return (QdFortranNumber){.category = QD_FORTRAN_COMPLEX,
							 .real = qd_operate(QD_SUM_CHAIN, straight.real, straight.imaginary),
							 .imaginary =
								 qd_operate(QD_SUM_CHAIN, crossed.real, crossed.imaginary)};
}

/* Two arguments: where in the source the call stands, for the library's errors. */
#define QD_CALL_PLACE __attribute__((unused)) const char *file, __attribute__((unused)) int line

/* Defines something for each type that flang has an entry point for. */
#define QD_FOR_REAL_TYPES(define, ...)                                                             \
	define(Integer1, __VA_ARGS__) define(Integer2, __VA_ARGS__) define(Integer4, __VA_ARGS__)      \
		define(Integer8, __VA_ARGS__) define(Real4, __VA_ARGS__) define(Real8, __VA_ARGS__)        \
			define(Real10, __VA_ARGS__) define(Real16, __VA_ARGS__)
#define QD_FOR_COMPLEX_TYPES(define, ...)                                                          \
	define(Complex4, __VA_ARGS__) define(Complex8, __VA_ARGS__) define(Complex10, __VA_ARGS__)     \
		define(Complex16, __VA_ARGS__)

/* For those: the hook for a type is the one that has no type in its name. */
#define QD_TYPED_HOOK(type, when, name) QD_SAME_HOOK(when, name##type, name);

#endif
