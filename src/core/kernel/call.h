/* A kernel's arguments. The server checks them at submission, and the executor again. */
#ifndef QD_KERNEL_CALL_H
#define QD_KERNEL_CALL_H

#include <jansson.h>

#include "core/matrix/matrix.h"

#define QD_MAX_KERNEL_OPERANDS 7
#define QD_DEFAULT_EPS 1e-9

/* A matrix that a kernel reads: a stored one, or one that has the same number everywhere. */
typedef struct QdKernelOperand
{
	int64_t matrix_id; /* or 0 for a constant */
	double constant;
	QdShape shape;  /* a constant has rows and columns, and no entries */
	char label[96]; /* for messages: a ("name") */
} QdKernelOperand;

/* A kernel with its checked arguments. It has no pointers, since it travels between ranks. */
typedef struct QdKernelCall
{
	int kernel;                                       /* its row in table.h, from 0 */
	QdKernelOperand operands[QD_MAX_KERNEL_OPERANDS]; /* in the order of that row, then zeros */
	double eps;                                       /* with QD_ITERATES */
	size_t max_iterations;                            /* with QD_ITERATES */
	bool first_pivot;                                 /* with QD_PIVOTS: "first", and not "max" */
} QdKernelCall;

/* Sets matrix_id and shape for the matrix that the arguments name under this key, or fails. */
typedef void (*QdFindOperand)(const char *key, const char *name, QdKernelOperand *operand,
							  void *context);

/* Checks the keys, the options and the shapes against the kernel's row, and fills in defaults. */
QdKernelCall qd_read_kernel_call(const char *kernel, json_t *args, QdFindOperand find,
								 void *context);

/* The kernel's name, as table.h spells it. */
const char *qd_kernel_name(const QdKernelCall *call);

/* The operand that has this key in the kernel's row. Fails if the row has none. */
const QdKernelOperand *qd_kernel_operand(const QdKernelCall *call, const char *key);

#endif
