/*
 * A measure as a function of the parameters: a short sum of products, over one denominator. A
 * product is powers of the variables times up to two factors. So (n² + 3 n ⌈log₂ n⌉) / 2 has
 *
 *     coefficient 1    powers {2}    no factors
 *     coefficient 3    powers {1}    the factor QD_CEIL_LOG of variable 0
 *
 * A set of variables is a bit mask throughout this folder, and a point has a value for each
 * variable.
 */
#ifndef QD_FORMULA_H
#define QD_FORMULA_H

#include "core/base/buffer.h"

#define QD_MAX_VARIABLES 8
#define QD_ALL_VARIABLES (~0U)
#define QD_MAX_SUMMANDS 16

/* In the comments, x is the product of the factor's variables and c is its number. */
typedef enum QdFactorKind
{
	QD_NO_FACTOR,
	QD_CEIL_LOG,           /* ceil(log2(x + c)) */
	QD_FLOOR_LOG,          /* floor(log2(x + c)) */
	QD_CEIL_LOG_OF_SQUARE, /* ceil(log2(x^2)) */
	QD_EXPONENTIAL,        /* c^x */
	QD_FACTORIAL,          /* (x + c)! */
	QD_FLOOR_QUOTIENT,     /* floor(x / c) */
	QD_CEIL_QUOTIENT,      /* ceil(x / c) */
	QD_CEIL_LOG_POWER,     /* c^ceil(log2(x)) */
	QD_FLOOR_LOG_POWER,    /* c^floor(log2(x)) */
	QD_SMOOTH_LOG,         /* log2(x) */
	QD_ROOT                /* sqrt(x) */
} QdFactorKind;

typedef struct QdFactor
{
	uint8_t kind;
	uint8_t variables; /* a bit for each */
	int16_t number;
} QdFactor;

/* Has no padding, so that products can be compared as bytes. A zeroed one is the number 1. */
typedef struct QdProduct
{
	uint8_t powers[QD_MAX_VARIABLES];
	QdFactor factors[2];
} QdProduct;

/* The sum of each coefficient times its product, over the denominator. */
typedef struct QdFormula
{
	int count;
	QdProduct products[QD_MAX_SUMMANDS];
	double coefficients[QD_MAX_SUMMANDS];
	double denominator;
	bool is_exponent; /* the value is 2 to the power of that sum */
} QdFormula;

typedef enum QdNotation
{
	QD_TYPESET, /* with Unicode's brackets and superscripts */
	QD_PLAIN,   /* ASCII */
	QD_LATEX
} QdNotation;

/* A factor's value at a point, or NaN outside its domain. Whole values below 2^64 are exact. */
long double qd_factor_value(QdFactor factor, const double *point);

/* The same for a product. */
long double qd_product_value(const QdProduct *product, const double *point);

/* The sum over the denominator: the formula's value or, with is_exponent, its logarithm. */
long double qd_formula_sum(const QdFormula *formula, const double *point);

/* The formula's value at a point. */
double qd_formula_value(const QdFormula *formula, const double *point);

/* The set of the variables that occur in a product. */
unsigned qd_product_variables(const QdProduct *product);

/* The set of the variables that occur in a formula. */
unsigned qd_formula_variables(const QdFormula *formula);

/* A variable's name, quoted or escaped where it could be misread. */
const char *qd_format_variable(const char *name, QdNotation notation);

/* The formula as text, with these names for its variables. */
char *qd_format_formula(const QdFormula *formula, const char *const *names, QdNotation notation);

#endif
