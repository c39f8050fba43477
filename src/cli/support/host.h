/* The core's hooks in the command: memory with a limit, and errors that can be caught. */
#ifndef QD_CLI_HOST_H
#define QD_CLI_HOST_H

#include "core/base/host.h"

/* For all pools together, in bytes. */
void qd_limit_memory(size_t limit);
size_t qd_memory_in_use(void);

#endif
