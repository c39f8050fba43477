/*
 * The library's C in a loop over instances. The sizes are constants and the sources are in sight,
 * so the compiler may unroll, inline and vectorise across rows. Columns are as in qdet.inputs().
 */
/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "library/fft.c"
#include "library/gauss_jordan.c"
#include "library/horner.c"
#include "library/jacobi.c"
#include "library/quadratic.c"
/* NOLINTEND(bugprone-suspicious-include) */

void
quadratic_rows(size_t rows, const double in[restrict][3], double out[restrict][2])
{
	for (size_t i = 0; i < rows; i++)
		quadratic(in[i][0], in[i][1], in[i][2], out[i]);
}

void
gauss_jordan_rows(size_t rows, const double in[restrict][20], double out[restrict][4])
{
	for (size_t i = 0; i < rows; i++)
		gauss_jordan(4, (const double(*)[4]) in[i], &in[i][16], out[i]);
}

void
jacobi_rows(size_t rows, const double in[restrict][81], double out[restrict][8])
{
	for (size_t i = 0; i < rows; i++)
	{
		memcpy(out[i], &in[i][73], sizeof(out[i]));
		if (!jacobi(8, 20, (const double(*)[8]) in[i], &in[i][64], out[i], in[i][72]))
			for (int k = 0; k < 8; k++)
				out[i][k] = NAN;
	}
}

void
fft_rows(size_t rows, const double in[restrict][128], double out[restrict][128])
{
	for (size_t i = 0; i < rows; i++)
		fft(64, &in[i][64], in[i], out[i], &out[i][64]);
}

void
horner_rows(size_t rows, const double in[restrict][33], double out[restrict])
{
	for (size_t i = 0; i < rows; i++)
		out[i] = horner(32, in[i], in[i][32]);
}
