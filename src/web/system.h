/* What the server asks of the operating system: the time, chance, and a log. */
#ifndef QD_WEB_SYSTEM_H
#define QD_WEB_SYSTEM_H

#include "core/base/buffer.h"

#define QD_SECRET_LENGTH 48

/* 192 random bits, as hexadecimal text. */
typedef struct QdSecret
{
	char text[QD_SECRET_LENGTH + 1];
} QdSecret;

QdSecret qd_random_secret(void);

/* Seconds on a clock that is never set back. */
double qd_steady_time(void);

/* One line on standard error. Control characters in it are made harmless. */
void qd_log_event(const char *format, ...) QD_PRINTF(1, 2);

#endif
