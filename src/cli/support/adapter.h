/* The interface to the compiler that the command is written against, over the core's present one.
 */
#ifndef QD_ADAPTER_H
#define QD_ADAPTER_H

#include "core/base/notice.h"
#include "core/program/explain.h"

#define QD_MAX_PARAM_DEPTH 100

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

/* A copy of the object in which the member at a path such as "A.n" has this value. */
QdParam qd_param_with(QdParam object, const char *path, QdParam value);

/* Reads 8, "8" and "8.0" alike. Returns false for anything that is not a whole number. */
bool qd_param_integer(const QdParam *param, int64_t *integer);

void qd_append_param_json(QdBuffer *json, const QdParam *param);

typedef enum QdMissingKind
{
	QD_NOTHING_MISSING,
	QD_MISSING_INTEGER,  /* one number; or "count" of them, as for int extents[3] */
	QD_MISSING_INDICES,  /* an integer array that gives indices or the bounds of loops */
	QD_MISSING_FUNCTION, /* the name of a function */
	QD_MISSING_LINK      /* {} or null, for the next node of a list or a tree */
} QdMissingKind;

/* The parameter that a build failed for lack of, for a caller that would choose one itself. */
typedef struct QdMissingParam
{
	QdMissingKind kind;
	const char *path; /* as qd_param_with takes it */
	int count;        /* 0 unless it is an array */
	QdScalar type;
	bool is_enum;
	int64_t first_enumerator;
} QdMissingParam;

typedef struct QdCEntry
{
	const char *name;
	QdPlace place;
	bool is_static;
} QdCEntry;

typedef QD_VECTOR(QdCEntry) QdCEntries;

QdCEntries qd_adapted_entries(const QdSource *source);
QdBuildOptions qd_adapted_options(const QdParam *params, const char *branches, QdLimits limits);
QdMissingParam qd_adapted_missing(const QdProgram *program, const QdError *error);

#endif
