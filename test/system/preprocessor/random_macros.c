/* Prints random macros and uses of them, from a seed. Every one is valid C for a preprocessor. */
#include <stdio.h>
#include <stdlib.h>

#define CASES 100
#define MACROS_PER_CASE 4

/* Macro i has i parameters. Macro 1 takes any arguments, so its bare name is safe anywhere. */
static const char *const signatures[MACROS_PER_CASE] = {"", "(a...)", "(a, b)", "(a, b, ...)"};
static const char *const parameters[] = {"a", "b", "__VA_ARGS__"};
static unsigned long state;

static int
below(int bound)
{
	state = state * 6364136223846793005U + 1442695040888963407U;
	return (int) ((state >> 33) % (unsigned long) bound);
}

/* Up to three pieces of text, in the body of a macro with so many parameters. */
static void
print_text(int parameter_count, int depth, int in_va_opt)
{
	static const char *const atoms[] = {" x ", "+",    " - ", "\"s\\n\"",
										" 1 ", "'\"'", ";",   " EMPTY "};

	for (int pieces = below(4); pieces > 0; pieces--)
	{
		int choice = below(depth > 0 ? 8 : 5);
		int macro = below(MACROS_PER_CASE);
		const char *parameter = parameter_count > 0 ? parameters[below(parameter_count)] : NULL;

		if (choice < 2 && parameter)
			printf(below(2) ? " %s " : "[%s]", parameter);
		else if (choice == 2 && parameter)
			printf(" #%s ", parameter);
		else if (choice == 3)
			printf(" M%d%s", macro, macro < 2 ? " " : ";");
		else if (choice == 5 && parameter_count == 3 && !in_va_opt)
		{
			printf(" __VA_OPT__(");
			print_text(parameter_count, depth - 1, 1);
			printf(")");
		}
		else if (choice >= 5)
		{
			printf(below(2) ? " M%d(" : " M ## %d(", macro);
			for (int argument = 0; argument < macro + (macro == 3 ? below(3) - 1 : 0); argument++)
			{
				printf(argument > 0 ? ",(" : "(");
				print_text(parameter_count, depth - 1, in_va_opt);
				printf(")");
			}
			printf(")");
		}
		else
			printf("%s", atoms[below(sizeof(atoms) / sizeof(atoms[0]))]);
	}
}

int
main(int argc, char **argv)
{
	state = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
	puts("/* Random macros. */\n#define EMPTY\n#define STR(...) #__VA_ARGS__");
	puts("#define SHOW(...) STR(__VA_ARGS__)");
	for (long i = 0; i < CASES; i++)
	{
		for (int macro = 0; macro < MACROS_PER_CASE; macro++)
		{
			printf("#undef M%d\n#define M%d%s ", macro, macro, signatures[macro]);
			print_text(macro, 2, 0);
			puts("");
		}
		printf("#undef USE\n#define USE ");
		print_text(0, 3, 0);
		printf("\ncase %ld: USE; SHOW(USE) M2(, M0) SHOW(M3(, x,) M3(M0 , , M1()))\n", i);
	}
	return 0;
}
