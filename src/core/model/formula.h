/* A measure as a function of the parameters: a short sum of products. */
#ifndef QD_FORMULA_H
#define QD_FORMULA_H

#include "core/base/buffer.h"

#define QD_MAX_VARIABLES 8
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
	QD_FLOOR_PART,         /* floor(x / c) */
	QD_CEIL_PART,          /* ceil(x / c) */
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

/* Whole values below 2^64 are exact. Outside a factor's domain the value is NaN. */
long double qd_factor_value(QdFactor factor, const double *point);
long double qd_product_value(const QdProduct *product, const double *point);
long double qd_formula_sum(const QdFormula *formula, const double *point);
double qd_formula_value(const QdFormula *formula, const double *point);

/* A bit for each variable that occurs. */
unsigned qd_product_variables(const QdProduct *product);
unsigned qd_formula_variables(const QdFormula *formula);

char *qd_format_formula(const QdFormula *formula, const char *const *names, QdNotation notation);

#endif
