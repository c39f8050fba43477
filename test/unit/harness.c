#include "unit/harness.h"

#include <stdio.h>
#include <stdlib.h>

#define MAX_TESTS 1000

static struct
{
	const char *name;
	void (*body)(void);
} tests[MAX_TESTS];

static int test_count;
static jmp_buf test_failed;
static char case_description[16384];

void
register_test(const char *name, void (*body)(void))
{
	if (test_count == MAX_TESTS)
		abort();
	tests[test_count].name = name;
	tests[test_count++].body = body;
}

void
fail_test(const char *file, int line, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	printf("    %s:%d: %s\n", file, line, qd_format_list(format, arguments));
	va_end(arguments);
	longjmp(test_failed, 1);
}

void
check_text(const char *file, int line, const char *actual, const char *expected)
{
	if (strcmp(actual, expected) != 0)
		fail_test(file, line, "expected\n%s\n    but got\n%s", expected, actual);
}

void
describe_case(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	snprintf(case_description, sizeof(case_description), "%s", qd_format_list(format, arguments));
	va_end(arguments);
}

static bool
passes(void (*body)(void))
{
	const QdError *error;

	if (setjmp(test_failed) != 0)
		return false;
	CATCH(error, body());
	if (error)
		printf("    uncaught error: %s\n%s\n", error->message, error->detail ? error->detail : "");
	return !error;
}

int
main(int argc, char **argv)
{
	int failed = 0;

	setvbuf(stdout, NULL, _IOLBF, 0);
	for (int i = 0; i < test_count; i++)
	{
		if (argc > 1 && !strstr(tests[i].name, argv[1]))
			continue;
		case_description[0] = '\0';
		seed_random(0);
		if (passes(tests[i].body))
			printf("ok unit: %s\n", tests[i].name);
		else
		{
			printf("    %s\nFAILED unit: %s\n", case_description, tests[i].name);
			failed++;
		}
		free_everything();
	}
	return failed > 0;
}
