/* The names of inputs and outputs: what they are, and how to check, compare and take them apart. */
#ifndef QD_NAME_H
#define QD_NAME_H

#include <math.h>
#include <string.h>

#include "core/base/host.h"

/* As many dimensions as an SQL array has. */
#define QD_MAX_RANK 6
#define QD_MAX_INDEX INT32_MAX
#define QD_MAX_NAME_LENGTH 255

/* In the base of a name: the dot before a field, and the place of an index before such a dot. */
#define QD_FIELD_MARK "\x1F"
#define QD_INDEX_MARK "\x1E"

/*
 * An input or an output, such as A(1,2) or p(2).x. Indices start at 1; the unused ones are 0. Each
 * index mark in the base takes the next index, and those that are left over stand at the end. With
 * "." and "#" for the two marks:
 *
 *     A(1,2)           base "A"         index {1, 2}
 *     p(2).x           base "p#.x"      index {2}
 *     s.a(2).b(1,2)    base "s.a#.b"    index {2, 1, 2}
 *
 * The marks are control characters, which no user's name has. Show a name with qd_append_name.
 */
typedef struct QdName
{
	const char *base;
	uint32_t index[QD_MAX_RANK];
} QdName;

/* How many indices it has, in all its parts. */
static inline int
qd_rank(const QdName *name)
{
	int rank = 0;

	while (rank < QD_MAX_RANK && name->index[rank] != 0)
		rank++;
	return rank;
}

/* A word of a name with the indices after it. The parts of s.a(2).b(1,2) are s, a(2) and b(1,2). */
typedef struct QdNamePart
{
	const char *word; /* in the name's base, so it has no terminator of its own */
	size_t length;
	const uint32_t *index; /* in the name's indices */
	int rank;
	bool is_last;
} QdNamePart;

/* Where a part starts. Names that agree up to a part have it at the same position. */
typedef struct QdPartPosition
{
	size_t in_base;
	int in_index;
} QdPartPosition;

#define QD_FIRST_PART ((QdPartPosition){0})

/* The part that starts at this position of a valid name. It points into the name. */
QdNamePart qd_name_part(const QdName *name, QdPartPosition position);

/* The position after a part that is not the last. */
static inline QdPartPosition
qd_next_part(QdPartPosition position, const QdNamePart *part)
{
	return (QdPartPosition){.in_base = position.in_base + part->length + part->rank + 1,
							.in_index = position.in_index + part->rank};
}

/* Whether names with this base have more than one part. */
static inline bool
qd_has_fields(const char *base)
{
	return strchr(base, QD_FIELD_MARK[0]) != NULL;
}

/* Whether a number can be an index of a name. */
static inline bool
qd_is_index(double number)
{
	return number >= 1 && number <= QD_MAX_INDEX && number == floor(number);
}

/* By base, and then by indices as numbers. This is the order of a graph's inputs. */
int qd_compare_names(const QdName *a, const QdName *b);

/* Whether a variable or field can be called so: the length is lawful, and no byte is a control. */
bool qd_is_valid_word(const char *word, size_t length);

/* Whether it is valid words joined by field marks, with index marks only just before those. */
bool qd_is_valid_base(const char *base, size_t length);

/* A name with this base needs at least so many indices. */
int qd_count_index_marks(const char *base);

#endif
