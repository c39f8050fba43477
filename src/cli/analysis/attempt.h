/* The analysis that a command line asks for, and what the command says if it fails. */
#ifndef QD_ANALYSIS_ATTEMPT_H
#define QD_ANALYSIS_ATTEMPT_H

#include "cli/support/input.h"
#include "core/analysis/analysis.h"

/* An error ends the command, and tells which entry and sizes it came from. */
QdAnalysis qd_analyse_or_exit(const QdInput *input, const QdCommandLine *command_line);

#endif
