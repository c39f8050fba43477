#include "core/base/buffer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void
qd_append_unsigned(QdBuffer *buffer, uint64_t number)
{
	char digits[20];
	size_t first = sizeof(digits);

	do
	{
		digits[--first] = (char) ('0' + number % 10);
		number /= 10;
	} while (number > 0);
	qd_append_bytes(buffer, digits + first, sizeof(digits) - first);
}

void
qd_append_number(QdBuffer *buffer, double number)
{
	char digits[48];

	if (isnan(number))
	{
		qd_append(buffer, "NaN");
		return;
	}
	if (signbit(number))
		qd_push(buffer, '-');
	number = fabs(number);

	if (isinf(number))
		qd_append(buffer, "Infinity");
	else if (number < 1e15 && number == floor(number))
		qd_append_unsigned(buffer, (uint64_t) number);
	else
	{
		for (int precision = isnormal(number) ? 15 : 1; precision <= 17; precision++)
		{
			snprintf(digits, sizeof(digits), "%.*g", precision, number);
			if (strtod(digits, NULL) == number)
				break;
		}
		qd_append(buffer, digits);
	}
}

void
qd_append_json_string(QdBuffer *buffer, const char *text, size_t length)
{
	qd_push(buffer, '"');
	for (size_t i = 0; i < length; i++)
	{
		qd_tick(i + 1);
		if (text[i] == '"' || text[i] == '\\')
			qd_push(buffer, '\\');
		if (text[i] == '\n')
			qd_append(buffer, "\\n");
		else if ((unsigned char) text[i] < ' ')
			qd_append_format(buffer, "\\u%04x", (unsigned) text[i]);
		else
			qd_push(buffer, text[i]);
	}
	qd_push(buffer, '"');
}

char *
qd_format_list(const char *format, va_list arguments)
{
	va_list again;

	va_copy(again, arguments);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the caller's va_start */
	int length = vsnprintf(NULL, 0, format, again);
	va_end(again);

	size_t size = (size_t) QD_MAX(length, 0) + 1;
	char *text = QD_ZEROED(char, size);

	vsnprintf(text, size, format, arguments);
	return text;
}

char *
qd_format(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *text = qd_format_list(format, arguments);
	va_end(arguments);
	return text;
}

void
qd_append_format(QdBuffer *buffer, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	char *text = qd_format_list(format, arguments);
	va_end(arguments);
	qd_append(buffer, text);
	qd_free(text);
}

char *
qd_format_number(double number)
{
	QdBuffer text = {0};

	qd_append_number(&text, number);
	return qd_string(&text);
}

char *
qd_string(QdBuffer *buffer)
{
	qd_reserve(buffer, buffer->count + 1);
	buffer->items[buffer->count] = '\0';
	return buffer->items;
}
