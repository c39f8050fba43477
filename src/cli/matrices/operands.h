/* What import and export have in common on the command line, and in what they report. */
#ifndef QD_OPERANDS_H
#define QD_OPERANDS_H

#include "cli/support/arguments.h"
#include "core/matrix/matrix.h"

typedef struct QdMatrixOperands
{
	const char *name;
	const char *path;
} QdMatrixOperands;

/* Anything but a lawful name and a file is a wrong call. */
QdMatrixOperands qd_matrix_operands(const QdCommandLine *command_line);

/* As in "67 by 67, sparse with 294 entries". */
const char *qd_describe_shape(QdShape shape);

#endif
