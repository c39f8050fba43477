/* The command line. */
#ifndef QD_EXECUTOR_OPTIONS_H
#define QD_EXECUTOR_OPTIONS_H

#include "core/base/host.h"

#define QD_EXIT_USAGE 2

typedef struct QdExecutorOptions
{
	const char *conninfo;
	int threads;   /* 0 if not given */
	size_t memory; /* likewise */
	double lease;
	bool once;
	bool quiet;
} QdExecutorOptions;

/* Exits after --help, --version or a mistake. */
QdExecutorOptions qd_read_executor_options(int argc, char **argv);

#endif
