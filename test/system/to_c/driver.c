/*
 * Usage: driver INPUTS OUTPUTS < rows of numbers
 * Calls what to_c wrote, and prints each output as its bits, as its text in hexadecimal, or as
 * null.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_COLUMNS 100000

int determinant(const double *in, double *out, const char **text);
int determinant_batch(size_t rows, const double *in, double *out);

static void
print_output(double number, const char *text)
{
	uint64_t bits;

	/* jsonb has no negative zero to compare with. */
	number += 0.0;
	memcpy(&bits, &number, sizeof(bits));
	if (text && isnan(number))
	{
		printf("text ");
		for (; *text; text++)
			printf("%02x", (unsigned char) *text);
		printf("\n");
	}
	else if (isnan(number))
		printf("null\n");
	else
		printf("%016" PRIx64 "\n", bits);
}

int
main(int argc, char **argv)
{
	static double in[2 * MAX_COLUMNS];
	static double out[MAX_COLUMNS];
	static double two_rows[2 * MAX_COLUMNS];
	static const char *text[MAX_COLUMNS];

	if (argc != 3)
		return 2;

	size_t inputs = strtoul(argv[1], NULL, 10);
	size_t outputs = strtoul(argv[2], NULL, 10);
	int row;

	/* A row starts with its number, so that it shows even with no inputs. */
	while (scanf("%d", &row) == 1)
	{
		for (size_t i = 0; i < inputs; i++)
			if (scanf("%lf", &in[i]) != 1)
				return 1;
		memcpy(in + inputs, in, inputs * sizeof(double));
		if (determinant(in, out, text) != 0 || determinant_batch(2, in, two_rows) != 0)
			return 1;
		for (size_t i = 0; i < outputs; i++)
			print_output(out[i], text[i]);
		/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison) */
		if (memcmp(out, two_rows + outputs, outputs * sizeof(double)) != 0)
			printf("the batch differs in row %d\n", row);
	}
	return 0;
}
