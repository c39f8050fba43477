/* Which function of the user's C files to analyse. */
#ifndef QD_ENTRY_H
#define QD_ENTRY_H

#include "cli/support/input.h"
#include "core/program/sizes/search.h"

typedef struct QdEntry
{
	const char *name; /* NULL if the program has no functions */
	QdLocation location;
	size_t offset;     /* of its name in the bundle */
	QdCStrings others; /* the likeliest first; none if the user named the entry */
} QdEntry;

/* The mode that the command line names, or the usual one for the input. */
const char *qd_branches_for(const QdInput *input, const QdCommandLine *command_line);

/* What the command line asks to have built, with a source of its own. Builds show as progress. */
QdBuildRequest qd_request_of(const QdInput *input, const QdCommandLine *command_line);

/* The request's own entry if it has one, or else the function that the user most likely means. */
QdEntry qd_choose_entry(const QdInput *input, const QdBuildRequest *request);

#endif
