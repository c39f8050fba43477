/* Runs a program as a shell would, and collects the files that its processes write. */
#ifndef QD_LAUNCH_H
#define QD_LAUNCH_H

#include "cli/support/arguments.h"

#define QD_MAX_TRACE_FILE ((size_t) 1 << 30)

typedef struct QdLaunch
{
	int wait_status;
	QdBuffer traces; /* end to end, in the order that their processes ended */
} QdLaunch;

/* A program that cannot be started ends the command, with a shell's status for that. */
QdLaunch qd_launch_traced(const QdCommandLine *command_line);

/* As a shell gives it. */
int qd_exit_status_of(int wait_status);

/* Ends the command as the program ended: with its status, or by its signal. */
_Noreturn void qd_end_as_program(int wait_status);

#endif
