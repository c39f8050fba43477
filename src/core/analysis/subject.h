/* What is to be analysed: one text, and the files that it was made from. */
#ifndef QD_SUBJECT_H
#define QD_SUBJECT_H

#include "core/program/preprocessor/bundle.h"
#include "core/program/sizes/search.h"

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
	QdCStrings files; /* as messages name them; none in SQL */
	QdCCopies copies; /* where the bundle's text comes from */
} QdInput;

/* A new source for the text. Compiling caches a map in a source, so pools must not share one. */
QdSource *qd_source_of_input(const QdInput *input);

/* The mode of this name, or without one the usual mode of an analysis. */
QdBranching qd_branching_for(const QdInput *input, const char *name);

#endif
