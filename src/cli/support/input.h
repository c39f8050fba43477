/* From the files on the command line to the one text that is analysed. */
#ifndef QD_INPUT_H
#define QD_INPUT_H

#include "cli/support/arguments.h"
#include "core/analysis/subject.h"

/* Tells the kind of the first file, and reads it; C is bundled with its headers and other files. */
QdInput qd_read_input(const QdCommandLine *command_line);

/* What the command line asks to have built, with a source of its own. Builds show as progress. */
QdBuildRequest qd_request_of(const QdInput *input, const QdCommandLine *command_line);

#endif
