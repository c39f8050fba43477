/* The command line. */
#ifndef QD_OPTIONS_H
#define QD_OPTIONS_H

#include "core/base/host.h"

#define QD_EXIT_USAGE 2

typedef struct QdOptions
{
	const char *conninfo;
	int threads;   /* 0 if not given */
	size_t memory; /* likewise */
	double lease;
	bool once;
	bool quiet;
} QdOptions;

/* Exits after --help, --version or a mistake. */
QdOptions qd_read_options(int argc, char **argv);

#endif
