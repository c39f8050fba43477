/* Text and bytes that grow at the end. A buffer starts out zeroed. */
#ifndef QD_BUFFER_H
#define QD_BUFFER_H

#include <stdarg.h>
#include <string.h>

#include "core/base/memory.h"

#define QD_PRINTF(format_position, first_argument)                                                 \
	__attribute__((format(printf, format_position, first_argument)))

typedef QD_VECTOR(char) QdBuffer;

/* Leaves room for a terminator, but does not write one. */
static inline void
qd_append_bytes(QdBuffer *buffer, const void *bytes, size_t length)
{
	qd_reserve(buffer, buffer->count + length + 1);
	memcpy(buffer->items + buffer->count, bytes, length);
	buffer->count += length;
}

static inline void
qd_append(QdBuffer *buffer, const char *text)
{
	qd_append_bytes(buffer, text, strlen(text));
}

/* In decimal, and much faster than a format. */
void qd_append_unsigned(QdBuffer *buffer, uint64_t number);

/* The fewest digits that read back as the same double; Infinity and NaN as SQL spells them. */
void qd_append_number(QdBuffer *buffer, double number);

/* In double quotes, with the escapes that JSON needs. */
void qd_append_json_string(QdBuffer *buffer, const char *text, size_t length);
void qd_append_format(QdBuffer *buffer, const char *format, ...) QD_PRINTF(2, 3);

/* The contents so far, with a terminator that does not count as one of them. */
char *qd_string(QdBuffer *buffer);

/* Like sprintf and vsprintf, into a new string. */
char *qd_format(const char *format, ...) QD_PRINTF(1, 2);
char *qd_format_list(const char *format, va_list arguments) QD_PRINTF(1, 0);

/* What qd_append_number writes, as a new string. */
char *qd_format_number(double number);

#endif
