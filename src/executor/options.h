/* The command line. */
#ifndef QD_EXECUTOR_OPTIONS_H
#define QD_EXECUTOR_OPTIONS_H

#include "core/base/host.h"

#define QD_EXIT_USAGE 2

typedef struct QdExecutorOptions
{
	const char *conninfo;
	int threads;     /* 0 if not given */
	size_t memory;   /* in bytes; 0 if not given */
	size_t keep;     /* in bytes; SIZE_MAX if not given */
	int connections; /* -1 if not given */
	double lease_seconds;
	bool once;
	bool quiet;
} QdExecutorOptions;

/* Reads the options. Exits after --help, --version or a mistake. */
QdExecutorOptions qd_read_executor_options(int argc, char **argv);

#endif
