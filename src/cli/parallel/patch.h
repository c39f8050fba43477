/* A unified diff, as "patch -p1" and "git apply" take it. */
#ifndef QD_PATCH_H
#define QD_PATCH_H

#include "cli/parallel/edited.h"

/* The file is named from the current folder. Raises an error for one in UTF-16. */
void qd_append_patch(QdBuffer *patch, const QdEditedFile *file);

#endif
