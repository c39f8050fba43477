/* From edits of a bundle to the user's own files, with every other byte as it was. */
#ifndef QD_EDITED_H
#define QD_EDITED_H

#include "cli/support/input.h"
#include "core/rewrite/rewrite.h"

typedef struct QdEditedFile
{
	const char *path;
	QdBuffer before;
	QdBuffer after;
} QdEditedFile;

typedef QD_VECTOR(QdEditedFile) QdEditedFiles;

/* Those that have edits. What an edit brings takes the file's encoding and its line's ending. */
QdEditedFiles qd_edit_files(const QdInput *input, const QdEdits *edits);

/* The file that holds this byte of the bundle, with no change. */
QdEditedFile qd_file_at(const QdInput *input, size_t offset);

#endif
