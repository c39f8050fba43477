/* What the driver of --verify needs to call an entry: C that does so, and its variables' shapes. */
#ifndef QD_ADAPTER_H
#define QD_ADAPTER_H

#include "core/program/preprocessor/bundle.h"
#include "core/program/program.h"

/* An argument, the result or a global. */
typedef struct QdDrivenVariable
{
	const char *name;
	const QdType *type;
	int64_t count;   /* of a global array's elements; or else 0 */
	int64_t columns; /* its last extent */
	bool is_initialised;
	bool is_global;
} QdDrivenVariable;

typedef struct QdAdapter
{
	const QdProgram *program;
	uint32_t unit;    /* that has the entry */
	const char *code; /* for the end of that unit */
	QD_VECTOR(QdDrivenVariable) variables;
	QdCStrings hidden; /* globals that only other units can name */
} QdAdapter;

/* Raises an error that says why, if the entry cannot be driven. */
QdAdapter qd_make_adapter(const QdProgram *program, const char *entry, const QdParam *params);

/* The driver's input. A matrix behind a plain pointer is taken to have rows of this length. */
QdBuffer qd_write_shapes(const QdAdapter *adapter, const QdParam *params, int64_t row_length);

#endif
