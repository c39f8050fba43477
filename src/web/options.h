/* The command line of "qdet serve". */
#ifndef QD_WEB_OPTIONS_H
#define QD_WEB_OPTIONS_H

#include "core/base/memory.h"

typedef struct QdServeOptions
{
	const char *address;
	int port;                        /* 0 for any that is free */
	QD_VECTOR(const char *) origins; /* as in https://qdet.example.edu */
	const char *conninfo;            /* or NULL */

	int connections;  /* to the database, at once */
	int time_limit;   /* of a statement, in seconds */
	int memory_limit; /* of a call, in megabytes */
} QdServeOptions;

/* Answers --help and --version. These and a mistake end the program. */
QdServeOptions qd_read_serve_options(int count, char **arguments);

#endif
