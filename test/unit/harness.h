/* Unit tests: TEST(name) { ... } in any file of this folder. "build/unit/run WORD" runs a few. */
#ifndef HARNESS_H
#define HARNESS_H

#include <setjmp.h>

#include "core/base/source.h"

void register_test(const char *name, void (*body)(void));

#define TEST(name)                                                                                 \
	static void name(void);                                                                        \
	__attribute__((constructor)) static void register_##name(void)                                 \
	{                                                                                              \
		register_test(#name, name);                                                                \
	}                                                                                              \
	static void name(void)

/* Ends the test at hand. An error from the core does so too, unless it is caught. */
_Noreturn void fail_test(const char *file, int line, const char *format, ...) QD_PRINTF(3, 4);

#define CHECK(condition) ((condition) ? (void) 0 : fail_test(__FILE__, __LINE__, "%s", #condition))
#define CHECK_TEXT(actual, expected) check_text(__FILE__, __LINE__, actual, expected)

void check_text(const char *file, int line, const char *actual, const char *expected);

/* Shown if the test fails: the seed and the input of a property test, say. */
void describe_case(const char *format, ...) QD_PRINTF(1, 2);

/* Runs the statement, and sets error to what it raised, or to NULL. */
#define CATCH(error, statement)                                                                    \
	do                                                                                             \
	{                                                                                              \
		jmp_buf here;                                                                              \
		jmp_buf *outer = error_handler;                                                            \
                                                                                                   \
		error_handler = &here;                                                                     \
		if (setjmp(here) == 0)                                                                     \
		{                                                                                          \
			statement;                                                                             \
			(error) = NULL;                                                                        \
		}                                                                                          \
		else                                                                                       \
			(error) = &last_error;                                                                 \
		error_handler = outer;                                                                     \
	} while (0)

extern size_t memory_limit;
extern size_t poll_count;
extern jmp_buf *error_handler;
extern QdError last_error;

/* Frees all that the core has allocated, as the end of a call does in the server. */
void free_everything(void);
size_t peak_memory(void);

/* Random numbers that are the same on every machine. */
void seed_random(uint64_t seed);
int random_below(int bound);

const QdSource *source_of(const char *text);

#endif
