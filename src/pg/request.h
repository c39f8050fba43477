/* The arguments of every function that runs a program: program, params, branches, entry. */
#ifndef QD_PG_REQUEST_H
#define QD_PG_REQUEST_H

#include "pg/call.h"

#include "utils/jsonb.h"

#include "core/program/sizes/search.h"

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

/* For a search over sizes. Takes the numbers of the arguments; that of the entry follows branches.
 */
QdBuildRequest qd_read_build_request(FunctionCallInfo fcinfo, int program, Jsonb *params,
									 int branches);

#endif
