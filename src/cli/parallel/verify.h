/* Compiles the serial and the parallel version, runs both on the same random data, and compares. */
#ifndef QD_VERIFY_H
#define QD_VERIFY_H

#include "cli/support/input.h"
#include "core/rewrite/rewrite.h"

typedef enum QdVerifyFinding
{
	QD_VERSIONS_AGREE,
	QD_VERSIONS_DIFFER,
	QD_VERSIONS_UNTRIED /* or tried in a way that shows nothing */
} QdVerifyFinding;

typedef struct QdVerification
{
	QdVerifyFinding finding;
	QdCStrings lines;            /* sentences for the user */
	const char *compiler_output; /* the start of it, if compiling failed; or NULL */
} QdVerification;

QdVerification qd_verify(const QdInput *input, const QdCommandLine *command_line,
						 const QdParallelProgram *result);

#endif
