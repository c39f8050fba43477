/*
 * Records what compiled C functions do, for compare.sql to hold their determinants against. A run
 * is a row: the function, its params, its data before, and its data after; null if it gave no
 * value.
 */
#ifndef ORACLE_H
#define ORACLE_H

#include <setjmp.h>
#include <stdbool.h>

int parameter(const char *name, int value);
int *parameters(const char *name, int count, const int *values);

/* Random data. A vector has no columns, and a square matrix is symmetric and well conditioned. */
void *data(const char *name, int rows, int columns);
double *vector(const char *name, int length);
double **rows_of(const char *name, int rows, int columns);
double scalar(const char *name, double value);
void result(double value);

double uniform(void);
int below(int bound);

/* The code under test is compiled with abort and exit renamed to this. */
_Noreturn void cancel_run(void);

extern jmp_buf cancelled;

void report(const char *function, bool has_value);

/* The expression tells whether the run gave a value. */
#define RUN_IF(function, expression)                                                               \
	do                                                                                             \
	{                                                                                              \
		if (setjmp(cancelled) == 0)                                                                \
			report(#function, expression);                                                         \
		else                                                                                       \
			report(#function, false);                                                              \
	} while (0)

#define RUN(function, ...) RUN_IF(function, (function(__VA_ARGS__), true))
#define RUN_FOR_RESULT(function, ...) RUN_IF(function, (result(function(__VA_ARGS__)), true))
#define ITERATE(function, ...) RUN_IF(function, function(__VA_ARGS__))

#endif
