/* The arguments of every function that runs a program: program, params, branches, entry. */
#ifndef QD_PG_REQUEST_H
#define QD_PG_REQUEST_H

#include "pg/call.h"

#include "core/program/build.h"

typedef struct QdRequest
{
	const QdSource *source;
	const char *entry; /* NULL for the usual one */
	const QdProgram *program;
	QdBuildOptions options; /* with the session's limits, and room for notices */
} QdRequest;

/* Whether the program or its params are null. */
bool qd_lacks_request(FunctionCallInfo fcinfo);

/* A text argument in UTF-8, or NULL. */
const char *qd_optional_text(FunctionCallInfo fcinfo, int number);

/* Leaves the program NULL. */
QdRequest qd_read_uncompiled_request(FunctionCallInfo fcinfo);

/* Compiles the program. */
QdRequest qd_read_request(FunctionCallInfo fcinfo);

#endif
