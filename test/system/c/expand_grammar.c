/*
 * Usage: expand_grammar COUNT < GRAMMAR. Prints a C file of random functions, with their trials.
 *
 * A grammar is C with rules among its lines. The rule F makes a function, and T its trial.
 *
 *     R: ($R + $R)    a way to write R, with parts that are one level less deep
 *     R. x[$0J]       a way that is also open at depth 0; here J has the depth 0 in any case
 *
 * $@ is the function's number, $# is a number for the labels of one use of a rule, and $/ ends a
 * line. A line that starts with // is a comment.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "oracle.h"

#define MAX_WAYS 100

typedef struct Rule
{
	const char *ways[2][MAX_WAYS]; /* the inner ones, and those open at depth 0 */
	int count[2];
} Rule;

static Rule rules['Z' + 1];
static int function_number;
static int uses;

static void
expand(int letter, int depth)
{
	const Rule *rule = &rules[letter];
	bool is_leaf = depth <= 0 || rule->count[0] == 0 || (rule->count[1] > 0 && below(4) == 0);
	int use = uses++;

	for (const char *at = rule->ways[is_leaf][below(rule->count[is_leaf])]; *at; at++)
		if (*at != '$')
			putchar(*at);
		else if (*++at == '@' || *at == '#')
			printf("%d", *at == '@' ? function_number : use);
		else if (*at == '/')
			putchar('\n');
		else if (isdigit((unsigned char) *at))
		{
			expand(at[1], at[0] - '0');
			at++;
		}
		else
			expand(*at, depth - 1);
}

static void
expand_for_each_function(int letter, int count)
{
	for (function_number = 0; function_number < count; function_number++)
	{
		expand(letter, 0);
		puts("\n");
	}
}

int
main(int argc, char **argv)
{
	int count = argc > 1 ? (int) strtol(argv[1], NULL, 10) : 1;
	char line[1000];

	while (fgets(line, sizeof(line), stdin))
	{
		line[strcspn(line, "\n")] = '\0';
		if (isupper((unsigned char) line[0]) && (line[1] == ':' || line[1] == '.'))
		{
			Rule *rule = &rules[(int) line[0]];
			bool is_leaf = line[1] == '.';

			rule->ways[is_leaf][rule->count[is_leaf]++] = strdup(line + 3);
		}
		else if (line[0] && strncmp(line, "//", 2) != 0)
			puts(line);
	}
	expand_for_each_function('F', count);
	puts("#ifdef ORACLE\n#include \"trial.h\"\nint main(void) {");
	expand_for_each_function('T', count);
	puts("}\n#endif");
	return 0;
}
