/*
 * The hooks of core/base/host.h, on the C library's memory. Requests use the core only for its
 * buffers, and free what they take. So an error is either a fault at the start, or the machine's.
 */
#include <stdio.h>
#include <stdlib.h>

#include "core/base/host.h"

void
qd_raise(const QdError *error)
{
	fprintf(stderr, "qdet: %s\n", error->message);
	if (error->detail)
		fprintf(stderr, "    %s\n", error->detail);
	if (error->hint)
		fprintf(stderr, "hint: %s\n", error->hint);
	exit(EXIT_FAILURE);
}

void *
qd_resize(void *block, size_t size)
{
	block = realloc(block, size ? size : 1);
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
