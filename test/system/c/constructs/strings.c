/* Strings as data: literals, params and inputs. */
#include <string.h>

static const char *const names[] = {"zero", "one",
									"t"
									"wo"};

double
literal(double a)
{
	for (const char *digit = "31415"; *digit; digit++)
		a = a / 2 + (*digit - '0');
	return a;
}

double
escapes(double a)
{
	char text[8] = "\t\x41\101\377\\";
	for (unsigned i = 0; i < sizeof text; i++)
		a = a / 2 + text[i];
	return a + sizeof "a\0b" + "xyz"[1];
}

double
table_of_strings(double a)
{
	for (int i = 0; i < 3; i++)
		a = a * strlen(names[i]) + names[i][1] + (strcmp(names[i], "one") == 0);
	return a;
}

double
rewritten(double a)
{
	char word[] = "abc";
	word[1] = word[2]++;
	return a * word[1] + word[2] + word[3];
}

/* As BLAS takes its options. */
void
option(const char *transpose, double A[4][4], const double *x, double *y)
{
	for (int i = 0; i < 4; i++)
		y[i] = (*transpose == 'T' || *transpose == 't' ? A[1][i] : A[i][1]) * x[i];
}

double
stack_machine(const char *code, const double *x)
{
	double stack[8], *top = stack;

	for (; *code; code++)
		switch (*code)
		{
			case '+':
				top--;
				top[-1] += *top;
				break;
			case '*':
				top--;
				top[-1] *= *top;
				break;
			default:
				*top++ = x[*code - 'a'];
		}
	return stack[0];
}

int
edit_distance(int n, const unsigned char *c)
{
	const char *word = "\1\2\3";
	int row[4] = {0, 1, 2, 3};

	for (int i = 0; i < n; i++)
	{
		int diagonal = row[0]++;

		for (int j = 1; j <= 3; j++)
		{
			int changed = diagonal + (c[i] != word[j - 1]);
			int moved = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;

			diagonal = row[j];
			row[j] = changed < moved ? changed : moved;
		}
	}
	return row[3];
}

void
hexadecimal(unsigned char *c)
{
	c[1] = "0123456789abcdef"[c[0] >> 4];
	c[2] = "0123456789abcdef"[c[0] & 15];
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	RESULT(literal, NONE, a);
	RESULT(escapes, NONE, a);
	RESULT(table_of_strings, NONE, a);
	RESULT(rewritten, NONE, a);
	CALL(option, "{'transpose': 'T'}", "T", A, x, y);
	CALL(option, "{'transpose': 'No'}", "No", A, x, y);
	RESULT(stack_machine, "{'code': 'ab+cd*+a*'}", "ab+cd*+a*", x);
	RESULT(edit_distance, SIZE(4), 4, c);
	CALL(hexadecimal, NONE, c);
}
#endif
