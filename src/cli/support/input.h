/* From the files on the command line to the one text that is analysed. */
#ifndef QD_INPUT_H
#define QD_INPUT_H

#include "cli/support/arguments.h"

typedef enum QdInputKind
{
	QD_INPUT_C,
	QD_INPUT_FLOWCHART,
	QD_INPUT_DETERMINANT
} QdInputKind;

typedef struct QdInput
{
	QdInputKind kind;
	char *text;       /* for C, the bundle */
	QdCStrings files; /* as messages name them */
	QdCCopies copies; /* where the bundle's text comes from */
} QdInput;

/* Tells the kind of the first file, and reads it; C is bundled with its headers and other files. */
QdInput qd_read_input(const QdCommandLine *command_line);

/* A new source for the text. Compiling caches a map in a source, so pools must not share one. */
QdSource *qd_source_of_input(const QdInput *input);

#endif
