#include "web/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "core/base/unicode.h"

QdSecret
qd_random_secret(void)
{
	unsigned char bytes[QD_SECRET_LENGTH / 2];
	QdSecret token;

	if (getentropy(bytes, sizeof(bytes)) != 0)
		qd_fail(QD_UNSUPPORTED, .message = "the system gives no random numbers");
	for (size_t i = 0; i < sizeof(bytes); i++)
		snprintf(token.text + 2 * i, 3, "%02x", bytes[i]);
	return token;
}

double
qd_steady_time(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double) now.tv_sec + 1e-9 * (double) now.tv_nsec;
}

void
qd_log_event(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *text = qd_format_list(format, arguments);
	va_end(arguments);

	char *line = qd_printable(text);

	fprintf(stderr, "qdet: %s\n", line);
	free(line);
	free(text);
}
