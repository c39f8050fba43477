/* A project's files as one source that needs no others. */
#ifndef QD_C_BUNDLE_H
#define QD_C_BUNDLE_H

#include "core/base/source.h"

/* A file as it is on disk, in any encoding. Its memory must last until bundling ends. */
typedef struct QdCFile
{
	const char *bytes;
	size_t length;
	const char *real_path; /* the same by whichever path the file is reached; NULL for that path */
} QdCFile;

/* Returns false if no file has this path. It raises an error if one does but cannot be read. */
typedef bool QdCFileReader(void *context, const char *path, QdCFile *file);

typedef QD_VECTOR(const char *) QdCStrings;

/* A piece of a file that a bundle has as it stands. */
typedef struct QdCCopy
{
	size_t in_bundle;
	size_t in_file; /* as UTF-8, with no byte-order mark and a line feed for each CRLF */
	size_t length;
	const char *path;
	QdCFile file; /* with no bytes for the definitions */
} QdCCopy;

typedef QD_VECTOR(QdCCopy) QdCCopies;

typedef struct QdCProject
{
	QdCStrings files;           /* each is a translation unit */
	QdCStrings include_folders; /* as after -I */
	QdCStrings definitions;     /* as after -D: NAME, NAME=VALUE or NAME(a,b)=VALUE */
	QdCFileReader *read_file;
	void *context;
	QdCCopies *copies; /* gets them in the order of the bundle; may be NULL */
} QdCProject;

/*
 * The files in UTF-8, with their headers in place under #line markers. Macros stay unexpanded. A
 * header that is not found stays an #include, and compiling the bundle says so where it matters.
 */
char *qd_c_bundle(const QdCProject *project);

#endif
