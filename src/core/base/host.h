/*
 * What the core asks of the program that it is linked into.
 *
 * An error is a longjmp, so the core frees only what is large and never cleans up on failure: the
 * host releases everything that a call allocated when the call ends, one way or the other.
 */
#ifndef QD_HOST_H
#define QD_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum QdErrorKind
{
	QD_MALFORMED_TEXT,
	QD_MALFORMED_BINARY,
	QD_BAD_ARGUMENT,
	QD_UNSET_VARIABLE,
	QD_BAD_INDEX,
	QD_WRONG_TYPE,
	QD_UNDEFINED_RESULT,
	QD_UNSUPPORTED,
	QD_LIMIT_EXCEEDED
} QdErrorKind;

/* A place in the user's text, as people name it. Lines and columns count from 1. */
typedef struct QdLocation
{
	const char *file;  /* NULL if none is named */
	const char *block; /* the Id of a flowchart's block, within which the rest counts; or NULL */
	size_t line;
	size_t column; /* in characters */
} QdLocation;

/* The strings are UTF-8, in PostgreSQL's message style; detail and hint may be NULL. */
typedef struct QdError
{
	QdErrorKind kind;
	const char *message;
	const char *detail;
	const char *hint;

	/* For an error at a place, the parts of the message and the detail. Otherwise zeroed. */
	const char *bare_message; /* without the place */
	QdLocation location;
	const char *caret_lines; /* from qd_caret_lines */
} QdError;

_Noreturn void qd_raise(const QdError *error);

/* Like realloc, but raises an error where that returns NULL. */
void *qd_resize(void *block, size_t size);

/* Like malloc, for libraries that must not be left by a longjmp. It fails at a cancel too. */
void *qd_try_alloc(size_t size);

void qd_free(void *block);

/* Raises an error if the user has cancelled. */
void qd_poll(void);

/* All that one piece of work allocated, with the pools of the tries within it. */
typedef struct QdPool QdPool;

typedef struct QdTryResult
{
	QdPool *pool; /* holds the work's results, or the texts of its error */
	bool failed;
	QdError error;
} QdTryResult;

/*
 * Runs the work in a new pool, and catches what it raises by qd_raise; a cancel passes through. A
 * block that grows stays in its pool, but a vector's first block goes to the pool of the moment.
 * Only hosts that choose sizes or rewrite programs define these two.
 */
QdTryResult qd_try(void (*work)(void *context), void *context);
void qd_free_pool(QdPool *pool);

/* Takes the kind, the message, and then other fields by name, as in .hint = "...". */
#define qd_fail(...) qd_raise(&(QdError){.kind = __VA_ARGS__})

/* Every loop whose length the user decides calls this with its counter. */
static inline void
qd_tick(size_t counter)
{
	if ((counter & 0x3FFF) == 0)
		qd_poll();
}

#endif
