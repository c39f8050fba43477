/* The matrix in a user's file, which may be compressed, and may be an archive of several. */
#ifndef QD_ARCHIVE_H
#define QD_ARCHIVE_H

#include "core/exchange/reader.h"

/*
 * Reads the file to its very end, where the checksums are. Of an archive it takes the member that
 * is named, which may be NULL; or else NAME/NAME.mtx, as in the SuiteSparse collection; or the only
 * matrix.
 */
void qd_read_matrix_file(const char *path, const char *member, QdReading *reading);

#endif
