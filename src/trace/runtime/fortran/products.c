/* DOT_PRODUCT and MATMUL: each sum starts from zero, and adds its products in order. */
#include "trace/runtime/fortran/arithmetic.h"

static QdFortranNumber
sum_products(const QdFortranArray *x, QdArrayLine row, const QdFortranArray *y, QdArrayLine column)
{
	QdFortranCategory x_category = qd_category_of(x);
	QdFortranCategory y_category = qd_category_of(y);
	QdFortranNumber sum = {.category = QD_MAX(x_category, y_category)};

	for (size_t k = 0; k < QD_MIN(row.count, column.count); k++)
		sum = qd_combine_numbers(
			QD_SUM_CHAIN, sum,
			qd_multiply_numbers(qd_load_number(x, x_category, row.first + k * row.step),
								qd_load_number(y, y_category, column.first + k * column.step)));
	return sum;
}

static QdFortranNumber
dot_product(const QdFortranArray *x, const QdFortranArray *y)
{
	return sum_products(x, qd_line_along(x, 1, 0), y, qd_line_along(y, 1, 0));
}

void
qd_before__FortranADotProduct(const QdFortranArray *x, const QdFortranArray *y)
{
	qd_set_result(0, dot_product(x, y).real);
}

QD_FOR_REAL_TYPES(QD_TYPED_HOOK, before, DotProduct)

/* A complex result goes by address. */
#define COMPLEX_DOT_PRODUCT(kind, part_size)                                                       \
	void qd_before__FortranACppDotProductComplex##kind(                                            \
		const char *result, const QdFortranArray *x, const QdFortranArray *y)                      \
	{                                                                                              \
		qd_store_number(result, 2 * (part_size), dot_product(x, y));                               \
	}

COMPLEX_DOT_PRODUCT(4, sizeof(float))
COMPLEX_DOT_PRODUCT(8, sizeof(double))
COMPLEX_DOT_PRODUCT(10, sizeof(long double))
COMPLEX_DOT_PRODUCT(16, sizeof(long double))

/* The rows of x run along this dimension of it. A vector is one row on the left, or one column on
 * the right. */
static void
multiply(const QdFortranArray *result, const QdFortranArray *x, int along, const QdFortranArray *y)
{
	size_t rows = x->rank == 1 ? 1 : (size_t) result->dimensions[0].extent;

	for (size_t i = 0, count = qd_element_count(result); i < count; i++)
		qd_store_number(
			qd_element_at(result, i), result->element_size,
			sum_products(x, qd_line_along(x, along, i % rows), y, qd_line_along(y, 1, i / rows)));
}

void
qd_after__FortranAMatmul(const QdFortranArray *result, const QdFortranArray *x,
						 const QdFortranArray *y)
{
	multiply(result, x, x->rank, y);
}

/* MATMUL(TRANSPOSE(x), y). */
void
qd_after__FortranAMatmulTranspose(const QdFortranArray *result, const QdFortranArray *x,
								  const QdFortranArray *y)
{
	multiply(result, x, 1, y);
}

/* There is an entry point for each two types. */
#define PAIR(right, left)                                                                          \
	QD_SAME_HOOK(after, Matmul##left##right, Matmul);                                              \
	QD_SAME_HOOK(after, MatmulTranspose##left##right, MatmulTranspose);
#define PAIRS(left) QD_FOR_REAL_TYPES(PAIR, left) QD_FOR_COMPLEX_TYPES(PAIR, left)

PAIRS(Integer4)
PAIRS(Integer8)
PAIRS(Real4)
PAIRS(Real8)
PAIRS(Real10)
PAIRS(Complex4)
PAIRS(Complex8)
PAIRS(Complex10)
