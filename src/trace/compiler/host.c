/* The core's hooks, for a program that ends at its first error. */
#include <stdio.h>
#include <stdlib.h>

#include "core/base/host.h"

void
qd_raise(const QdError *error)
{
	(void) fprintf(stderr, "qdet: error: %s\n", error->message);
	if (error->detail)
		(void) fprintf(stderr, "detail: %s\n", error->detail);
	if (error->hint)
		(void) fprintf(stderr, "hint: %s\n", error->hint);
	exit(EXIT_FAILURE);
}

void *
qd_resize(void *block, size_t size)
{
	void *resized = realloc(block, size > 0 ? size : 1);

	if (!resized)
		qd_fail(QD_LIMIT_EXCEEDED, .message = "out of memory");
	return resized;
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
