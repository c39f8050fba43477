/* Puts a matrix's entries in order, by row and then by column, however many they are. */
#ifndef QD_SORTER_H
#define QD_SORTER_H

#include "core/exchange/shelf.h"

typedef struct QdFileEntry
{
	uint32_t row;
	uint32_t column;
	double value;
	uint64_t line : 63;    /* of the file */
	uint64_t mirrored : 1; /* implied by a symmetry, and not in the file */
} QdFileEntry;

/* It starts out zeroed, but for runs.workspace. */
typedef struct QdSorter
{
	QD_VECTOR(QdFileEntry) run;
	QdFileEntry *spare; /* as long as a run */
	QdShelf runs;
	uint64_t count;
} QdSorter;

void qd_sort_entry(QdSorter *sorter, QdFileEntry entry);

/* Gives the entries to "take" in order, those of one place as they came; and frees all. */
void qd_finish_sorting(QdSorter *sorter, void (*take)(const QdFileEntry *entry, void *context),
					   void *context);

#endif
