/* The core's hooks for a benchmark, which an error simply ends. */
#include <stdio.h>
#include <stdlib.h>

#include "executor/runtime/host.h"

void
qd_raise(const QdError *error)
{
	fprintf(stderr, "%s\n", error->message);
	exit(1);
}

void
qd_abort_job(QdOutcome outcome, const char *message)
{
	(void) outcome;
	qd_raise(&(QdError){.message = message});
}

void *
qd_try_alloc(size_t size)
{
	return malloc(size);
}

void *
qd_resize(void *block, size_t size)
{
	block = realloc(block, size);
	if (!block)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	return block;
}

void
qd_free(void *block)
{
	free(block);
}

void
qd_poll(void)
{
}
