/*
 * The values that a caller gives to a program's parameters. They have the shape of JSON, and follow
 * the program's data: for "struct csr { int n; int *start; } *A", {"A": {"n": 2, "start": [0, 1,
 * 3]}}. Each host converts its own JSON; what a value means, and whether it fits, is decided here.
 */
#ifndef QD_PARAMS_H
#define QD_PARAMS_H

#include "core/base/buffer.h"

#define QD_MAX_PARAM_DEPTH 100

#define QD_SIZES_HINT "Give the sizes as in '{\"n\": 8, \"iterations\": 3}'."

typedef enum QdParamKind
{
	QD_PARAM_OBJECT, /* so that a zeroed QdParam is {} */
	QD_PARAM_ARRAY,
	QD_PARAM_INTEGER, /* true and false too, as 1 and 0 */
	QD_PARAM_STRING,
	QD_PARAM_NULL,
	QD_PARAM_OTHER /* a number that is not whole or does not fit 64 bits; "text" spells it */
} QdParamKind;

typedef struct QdParam
{
	QdParamKind kind;
	uint32_t count;  /* of the items */
	const char *key; /* of an object's member */
	union
	{
		int64_t integer;
		const char *text;
		struct QdParam *items; /* of an object or an array */
	};
} QdParam;

/* The member with this key. NULL if there is none, or if "object" is NULL or no object. */
const QdParam *qd_param_member(const QdParam *object, const char *key);

/* The member at a path such as "A.n", or NULL. */
const QdParam *qd_param_at(const QdParam *object, const char *path);

/* Whether it is an array, or has one at any depth. */
bool qd_holds_array(const QdParam *param);

/* A copy of the object in which the member at a path such as "A.n" has this value. */
QdParam qd_param_with(QdParam object, const char *path, QdParam value);

/* Reads 8, "8" and "8.0" alike. Returns false for anything that is not a whole number. */
bool qd_param_integer(const QdParam *param, int64_t *integer);

/* The same, but anything else is an error, which names the parameter by this path. */
int64_t qd_require_integer(const QdParam *param, const char *path);

void qd_append_param_json(QdBuffer *json, const QdParam *param);

/* As in "n=8 A.start=0,2,3", with long arrays cut short. */
const char *qd_format_assignments(const QdParam *params);

#endif
