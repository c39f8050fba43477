/* Usage: random_programs COUNT. Prints a C file of random functions, with a main that runs them. */
#include <stdio.h>
#include <stdlib.h>

#include "oracle.h"

#define PICK(...) pick((const char *[]){__VA_ARGS__, NULL})

static void expand(const char *pattern, int depth);

static int loop_depth;

static const char *
pick(const char **choices)
{
	int count = 0;

	while (choices[count])
		count++;
	return choices[below(count)];
}

/* Integers are known, and their arithmetic is free of undefined behaviour. */
static const char *
integer(int depth)
{
	if (depth <= 0)
		return PICK("n", "k", "u", "w", "i", "i", "1", "2", "-3", "7u", "100L", "'a'",
					"sizeof(x[0])");
	return PICK("(I + I)", "(I - I)", "(I % 100 * (I % 100))", "(I / (1 + (I & 7)))", "(I % 5)",
				"(I & I)", "(I | I)", "(I ^ I)", "((I & 255) << (I & 3))", "(I >> (I & 3))", "(~I)",
				"(!I)", "(I < I)", "(I == I)", "(I && I)", "(I ? I : I)", "((short) I)",
				"((unsigned char) I)", "((unsigned) I)", "(+I)");
}

static const char *
place(void)
{
	return PICK("s", "t", "a", "x[J]", "x[J]", "*(x + J)", "M[J][J]", "local[J]", "*p", "p[1]");
}

static const char *
real(int depth)
{
	if (depth <= 0)
		return PICK("P", "P", "P", "P", "0.25", "3.0", "(double) (I % 9)");
	return PICK("(R + R)", "(R - R)", "(R * sin(R))", "(R / (1 + fabs(R)))", "(- R)", "fabs(R)",
				"fmax(R, R)", "(C ? R : R)", "helper(R, I)", "(R + I % 4)", "(R * C)", "floor(R)",
				"P");
}

static const char *
condition(int depth)
{
	if (depth <= 0)
		return PICK("(R < R)", "(R >= R)", "(P > P)", "(P <= 0)", "(P != P)", "(I % 2 == 0)",
					"flag");
	return PICK("(C && C)", "(C || C)", "(!C)", "(C & C)", "(C | C)", "(C ^ C)", "(C == C)",
				"(R > R)");
}

static const char *
statement(int depth)
{
	if (loop_depth > 0 && below(8) == 0)
		return PICK("if (C) break;", "if (C) continue;");
	if (depth <= 0)
		return PICK("P = R;", "P = R;", "P += R;", "P -= R;", "P *= 0.5;", "(P)++;", "k = I % 50;",
					"u += I;", "w = I % 1000;", "flag = C;", "flag &= C;", "flag = flag || C;",
					"p = x + (I & 1);", "p = local;", "exchange(&x[J], &t);",
					"memmove(local, x + 1, 2 * sizeof(double));");
	return PICK("if (C) { S }", "if (C) { S } else { S }", "if (C) { S S } else if (C) { S }",
				"{ S S }", "{ S S }", "for (int i = 0; i < 2; i++) { L }",
				"{ int i = 2; while (i-- > 0) { L } }", "{ int i = 0; do { L } while (++i < 2); }",
				"if (C && C) return R;", "if (C && ++k % 2) { S } else { S }",
				"if (C || (t += 1) > 1) { S }", "if (C && C && C) abort();",
				"switch (I & 3) { case 0: S case 2: S break; default: S }");
}

/* Each capital letter but M stands for a part of the grammar. */
static void
expand_letter(char letter, int depth)
{
	int less = depth - 1 - below(2);

	if (letter == 'I')
		expand(integer(less), less);
	else if (letter == 'J')
		expand("(unsigned) I % 3", depth > 1 ? 1 : depth);
	else if (letter == 'P')
		expand(place(), depth);
	else if (letter == 'R')
		expand(real(less), less);
	else if (letter == 'C')
		expand(condition(less - 1), less);
	else if (letter == 'S')
		expand(statement(less), less > 0 ? less : 3);
	else
	{
		loop_depth++;
		expand("S S", depth);
		loop_depth--;
	}
}

static void
expand(const char *pattern, int depth)
{
	for (const char *at = pattern; *at; at++)
		if (*at >= 'A' && *at <= 'Z' && *at != 'M' && (at == pattern || at[-1] != '0'))
			expand_letter(*at, depth);
		else
			putchar(*at);
}

int
main(int argc, char **argv)
{
	int count = argc > 1 ? (int) strtol(argv[1], NULL, 10) : 1;

	puts("#include <math.h>\n#include <stdlib.h>\n#include <string.h>\n#include \"oracle.h\"\n"
		 "static double helper(double v, long k) { if (v > 0.5) return v - k % 3; return k & 1 ? "
		 "-v : v; }\n"
		 "static void exchange(double *a, double *b) { double t = *a; *a = *b; *b = t; }");
	for (int i = 0; i < count; i++)
	{
		printf("double f%d(int n, double a, double *x, double M[3][3]) {\n"
			   "int k = 1, i = 0; unsigned u = 3; long w = -5; bool flag = true;\n"
			   "double s = 0, t = a, local[3] = {x[2], 2}, *p = x;\n",
			   i);
		expand("S\nS\nS\nreturn R;\n}\n", 4);
	}
	puts("int main(void) {\nfor (int run = 0; run < 3; run++) {");
	for (int i = 0; i < count; i++)
		printf("RUN_FOR_RESULT(f%d, parameter(\"n\", run), scalar(\"a\", uniform()), vector(\"x\", "
			   "3), data(\"M\", 3, 3));\n",
			   i);
	puts("}\nreturn 0;\n}");
	return 0;
}
