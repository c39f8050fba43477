/* Room for more bytes than memory should hold. */
#ifndef QD_SHELF_H
#define QD_SHELF_H

#include "core/base/buffer.h"

/* A host's temporary files. They raise an error if they fail, and go when they are closed. */
typedef struct QdTemporaryFiles
{
	void *(*open)(void);
	void (*append)(void *file, const void *bytes, size_t length);
	void (*read)(void *file, uint64_t position, void *bytes, size_t length);
	void (*close)(void *file);
} QdTemporaryFiles;

typedef struct QdFileWorkspace
{
	size_t budget; /* about the most bytes to keep in memory */
	const QdTemporaryFiles *files;
} QdFileWorkspace;

#define QD_IN_MEMORY ((QdFileWorkspace){.budget = SIZE_MAX / 4})

/* Bytes that are added at the end, and then read in any order. It starts out zeroed, but for its
 * workspace. */
typedef struct QdShelf
{
	QdFileWorkspace workspace;
	uint64_t size;
	void *file;    /* has all but the last bytes, once they have passed the budget */
	QdBuffer tail; /* those last bytes */
} QdShelf;

void qd_shelve(QdShelf *shelf, const void *bytes, size_t length);
void qd_read_shelf(const QdShelf *shelf, uint64_t position, void *bytes, size_t length);
void qd_free_shelf(QdShelf *shelf);

#endif
