/* A kernel's arguments. The server checks them at submission, and the executor again. */
#ifndef QD_KERNEL_CALL_H
#define QD_KERNEL_CALL_H

#include <jansson.h>

#include "core/matrix/assemble.h"

#define QD_MAX_KERNEL_OPERANDS 7

typedef enum QdKernelParameterKind
{
	QD_MATRIX_ONLY,
	QD_MATRIX_OR_NUMBER,        /* a matrix, or one number for all its places */
	QD_MATRIX_OR_NUMBER_OR_NONE /* a field that is 0 if left out */
} QdKernelParameterKind;

/* The options that a kernel takes. */
enum
{
	QD_ITERATES = 1, /* eps and iterations */
	QD_PIVOTS = 2
};

typedef struct QdKernelParameter
{
	const char *key;
	const char *extents;
	QdKernelParameterKind kind;
} QdKernelParameter;

typedef struct QdKernelSignature
{
	const char *name;
	int options;
	QdKernelParameter parameters[QD_MAX_KERNEL_OPERANDS + 1]; /* up to one with no key */
} QdKernelSignature;

extern const QdKernelSignature qd_kernel_signatures[];

typedef struct QdKernelOperand
{
	int64_t id; /* of a stored matrix, or 0 for a constant */
	double constant;
	QdShape shape;
	char label[96]; /* for messages: a ("name") */
} QdKernelOperand;

/* Has no pointers, since it travels between ranks. */
typedef struct QdKernelCall
{
	int kernel;
	QdKernelOperand
		operands[QD_MAX_KERNEL_OPERANDS]; /* in the order of the kernel's row in table.h */
	double eps;
	size_t iterations;
	bool first_pivot;
} QdKernelCall;

/* Sets the id and the shape of the matrix that the arguments name for this key. */
typedef void (*QdFindOperand)(const char *key, const char *name, QdKernelOperand *operand,
							  void *context);

QdKernelCall qd_read_kernel_call(const char *kernel, json_t *args, QdFindOperand find,
								 void *context);

#endif
