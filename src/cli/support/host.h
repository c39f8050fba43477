/* The core's hooks in the command: memory with a limit, and errors that can be caught. */
#ifndef QD_CLI_HOST_H
#define QD_CLI_HOST_H

#include "core/base/host.h"

/* All that one piece of work allocated. */
typedef struct QdPool QdPool;

typedef struct QdTryResult
{
	QdPool *pool; /* holds the work's results, or the texts of its error */
	bool failed;
	QdError error;
} QdTryResult;

/* Runs the work in a new pool, and catches its error. Outside any try, an error ends the command.
 */
QdTryResult qd_try(void (*work)(void *context), void *context);

/* Pools of tries within the work are not freed with it. */
void qd_free_pool(QdPool *pool);

/* For all pools together, in bytes. */
void qd_limit_memory(size_t limit);
size_t qd_memory_in_use(void);

#endif
