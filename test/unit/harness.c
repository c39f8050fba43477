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
static uint64_t random_state;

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

void
seed_random(uint64_t seed)
{
	random_state = (seed + 1) * 0x9E3779B97F4A7C15U;
}

int
random_below(int bound)
{
	random_state = random_state * 6364136223846793005U + 1442695040888963407U;
	return (int) (((random_state >> 32) * (uint64_t) bound) >> 32);
}

const QdSource *
source_of(const char *text)
{
	return qd_new_source(qd_copy_string(text, strlen(text)));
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
