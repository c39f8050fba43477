/* Finding and reading a project's files, for the bundler. */
#ifndef QD_C_FILES_H
#define QD_C_FILES_H

#include "core/program/preprocessor/bundle.h"
#include "core/program/preprocessor/preprocessor.h"

/* A file's text and tokens, which are read once however often it is included. */
typedef struct QdCppFile
{
	const QdSource *source;
	QdCFile bytes;
	QdCTokens tokens;
	const QdCToken *guard; /* the macro that makes the whole file inactive, or NULL */
	size_t once_in_unit;   /* the number, from 1, of the last unit that ran its #pragma once */
} QdCppFile;

/* A path that has been tried. */
typedef struct QdCppPath
{
	const char *path;
	const char *name;  /* the same as UTF-8, for messages and line markers */
	QdCppFile *file;   /* NULL if there is none */
	char *latest_copy; /* the text in the bundle that a repeat would stand for, or NULL */
} QdCppPath;

typedef struct QdCppFoundFile
{
	QdCppPath *path;
	size_t next_folder; /* where its #include_next starts among the include folders */
} QdCppFoundFile;

/* It starts out zeroed but for the first two. */
typedef struct QdCppFiles
{
	const QdCProject *project;
	QdCText *text;
	QdStringSet paths;
	QD_VECTOR(QdCppPath *) by_path;
	QdStringSet real_paths;
	QD_VECTOR(QdCppFile *) by_real_path;
} QdCppFiles;

/* The host is asked once for each path. */
QdCppPath *qd_cpp_try_path(QdCppFiles *files, const char *path);

/* Looks beside the including file if the name is quoted, and then in the include folders. */
bool qd_cpp_search(QdCppFiles *files, QdCppFoundFile includer, QdCppHeaderName header,
				   QdCppFoundFile *found);

/* The -D options as a file of #defines. */
QdCppPath *qd_cpp_command_line(QdCppFiles *files);

#endif
