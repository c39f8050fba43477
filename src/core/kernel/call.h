/* A kernel's arguments. The server checks them at submission, and the executor again. */
#ifndef QD_KERNEL_CALL_H
#define QD_KERNEL_CALL_H

#include <jansson.h>

#include "core/matrix/assemble.h"

#define QD_MAX_OPERANDS 7

typedef enum QdOperandKind
{
	QD_MATRIX,
	QD_FIELD,   /* a matrix, or one number for all its places */
	QD_OPTIONAL /* a field that is 0 if left out */
} QdOperandKind;

/* The options that a kernel takes. */
enum
{
	QD_ITERATES = 1, /* eps and iterations */
	QD_PIVOTS = 2
};

typedef struct QdParameter
{
	const char *key;
	const char *extents;
	QdOperandKind kind;
} QdParameter;

typedef struct QdSignature
{
	const char *name;
	int options;
	QdParameter parameters[QD_MAX_OPERANDS + 1]; /* up to one with no key */
} QdSignature;

extern const QdSignature qd_signatures[];

typedef struct QdOperand
{
	int64_t id; /* of a stored matrix, or 0 for a constant */
	double constant;
	QdShape shape;
	char label[96]; /* for messages: a ("name") */
} QdOperand;

/* Has no pointers, since it travels between ranks. */
typedef struct QdKernelCall
{
	int kernel;
	QdOperand operands[QD_MAX_OPERANDS]; /* in the order of the kernel's row in table.h */
	double eps;
	size_t iterations;
	bool first_pivot;
} QdKernelCall;

/* Sets the id and the shape of the matrix that the arguments name for this key. */
typedef void (*QdFindOperand)(const char *key, const char *name, QdOperand *operand, void *context);

QdKernelCall qd_read_kernel_call(const char *kernel, json_t *args, QdFindOperand find,
								 void *context);

#endif
