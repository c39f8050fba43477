/* A compiler's command line, sorted by the stage that each word is for. */
#ifndef QD_COMPILER_COMMAND_H
#define QD_COMPILER_COMMAND_H

#include "core/base/buffer.h"

typedef QD_VECTOR(const char *) QdCommandWords;

typedef enum QdCompilerGoal
{
	QD_GOAL_PROGRAM, /* or a shared library */
	QD_GOAL_OBJECTS,
	QD_GOAL_ASSEMBLY,
	QD_GOAL_NO_CODE /* preprocessing, or a question to the compiler */
} QdCompilerGoal;

typedef enum QdSourceKind
{
	QD_SOURCE_C, /* or C++ */
	QD_SOURCE_FORTRAN,
	QD_SOURCE_OTHER, /* assembly or a header, which the compiler takes as it is */
	QD_SOURCE_NONE   /* a file for the linker */
} QdSourceKind;

typedef struct QdCompilerInput
{
	const char *path;
	const char *language; /* from -x, or NULL */
	QdSourceKind kind;
	size_t link_position; /* of its place among the linker's words */
} QdCompilerInput;

typedef struct QdCompilerCommand
{
	QdCompilerGoal goal;
	const char *output; /* or NULL */
	QD_VECTOR(QdCompilerInput) inputs;

	QdCommandWords clang; /* for the front ends */
	QdCommandWords flang;
	QdCommandWords back_end;
	QdCommandWords linker; /* with the inputs in their places */

	bool wants_debug_information;
	bool wants_openmp;
	bool is_optimised;
	bool is_partial_link;
	bool is_shared_library;

	bool writes_dependencies;
	bool names_dependency_file;
	bool names_dependency_target;
} QdCompilerCommand;

/* Expands response files too. */
QdCompilerCommand qd_read_compiler_command(int count, char **arguments);

#endif
