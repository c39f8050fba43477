/* Which function of the user's C files to analyse. */
#ifndef QD_ENTRY_H
#define QD_ENTRY_H

#include "core/analysis/subject.h"

typedef struct QdEntry
{
	const char *name; /* NULL if the program has no functions */
	QdLocation location;
	size_t offset;     /* of its name in the bundle */
	QdCStrings others; /* the likeliest first; none if the user named the entry */
} QdEntry;

/* The request's own entry if it has one, or else the function that the user most likely means. */
QdEntry qd_choose_entry(const QdInput *input, const QdBuildRequest *request);

#endif
