/* Errors and notices as a compiler words them, and the exit codes that go with them. */
#ifndef QD_MESSAGES_H
#define QD_MESSAGES_H

#include "core/base/notice.h"

/* The file to name for a place that names none, such as a flowchart's block. */
void qd_name_input_file(const char *file);

/* The subcommand whose help a wrong call points to. */
void qd_name_subcommand(const char *name);

/* "solver.c:3:8", or "chart.json: block 4". */
const char *qd_format_location(QdLocation location);

/* "solver.c:3:8: message", or the message alone if the notice has no place. */
const char *qd_format_notice(const QdNotice *notice);

/* Appends a line or more that start with the label, as in "hint: ...". */
void qd_append_labelled(QdBuffer *lines, const char *label, const char *text, int descriptor);

void qd_write_stderr(const char *text);

/* A remark on standard error, beside the answer. */
void qd_remark(const char *format, ...) QD_PRINTF(1, 2);

/* Prints the error, and then the notices if any are given. */
void qd_report_error(const QdError *error, const QdNotices *notices);

/* The same, and exits with 1. */
_Noreturn void qd_exit_with_error(const QdError *error, const QdNotices *notices);

/* For a mistake on the command line. Exits with 2. */
_Noreturn void qd_reject_call(const char *format, ...) QD_PRINTF(1, 2);

#endif
