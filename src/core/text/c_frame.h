/* The parts of the C source that are the same for every determinant. */
#ifndef QD_C_FRAME_H
#define QD_C_FRAME_H

static const char introduction[] =
	"/*\n"
	" * A Q-determinant, computed level by level. Written by qdet.to_c.\n"
	" *\n"
	" *     int determinant(const double *in, double *out, const char **text);\n"
	" *     int determinant_batch(size_t rows, const double *in, double *out);\n"
	" *\n"
	" * An output is NaN where it has no value or is a text. Unless text is NULL, it gets each\n"
	" * output's text in UTF-8, or NULL. A batch has a row of in and of out for each instance.\n"
	" * Both return 0, or -1 if memory ran out. Compile with -fopenmp and link with -lm.\n";

static const char preamble[] =
	" */\n"
	"\n"
	"/* Fused or reordered operations would give other bits than qdet.evaluate does. */\n"
	"#if defined(__FAST_MATH__)\n"
	"#error \"compile without -ffast-math\"\n"
	"#elif defined(__GNUC__) && !defined(__clang__)\n"
	"#pragma GCC optimize(\"fp-contract=off\", \"no-tree-slp-vectorize\")\n"
	"#else\n"
	"#pragma STDC FP_CONTRACT OFF\n"
	"#endif\n"
	"\n"
	"#include <math.h>\n"
	"#include <stdlib.h>\n"
	"\n";

static const char state[] =
	"struct run\n"
	"{\n"
	"\tdouble v[VALUES]; /* the inputs, the constants, and then each operation's result */\n"
	"\tconst char *t[TEXTS]; /* the text that a value stands for, if any does */\n"
	"\tchar settled[OUTPUTS + 1];\n"
	"\tint unsettled;\n"
	"\tdouble *out;\n"
	"\tconst char **text;\n"
	"};\n"
	"\n";

static const char output_functions[] =
	"/* NaN is \"undefined\", which is neither true nor false. */\n"
	"static inline int\n"
	"is_true(double a)\n"
	"{\n"
	"\treturn a < 0 || a > 0;\n"
	"}\n"
	"\n"
	"/* An output takes the first value that is defined and whose guard is true. */\n"
	"static void\n"
	"offer(struct run *run, int output, double guard, double value, const char *text)\n"
	"{\n"
	"\tif (run->settled[output] || !is_true(guard) || isnan(value))\n"
	"\t\treturn;\n"
	"\trun->settled[output] = 1;\n"
	"\trun->unsettled--;\n"
	"\trun->out[output] = text ? NAN : value;\n"
	"\tif (run->text)\n"
	"\t\trun->text[output] = text;\n"
	"}\n"
	"\n";

static const char entry_start[] = "int\n"
								  "determinant(const double *in, double *out, const char **text)\n"
								  "{\n"
								  "\tstruct run *run = calloc(1, sizeof(*run));\n"
								  "\n"
								  "\tif (!run)\n"
								  "\t\treturn -1;\n"
								  "\trun->unsettled = OUTPUTS;\n"
								  "\trun->out = out;\n"
								  "\trun->text = text;\n"
								  "\tfor (int i = 0; i < OUTPUTS; i++)\n"
								  "\t{\n"
								  "\t\tout[i] = NAN;\n"
								  "\t\tif (text)\n"
								  "\t\t\ttext[i] = NULL;\n"
								  "\t}\n"
								  "\tfor (int i = 0; i < INPUTS; i++)\n"
								  "\t\trun->v[i] = in[i];\n"
								  "\tfor (int i = 0; i < CONSTANTS; i++)\n"
								  "\t\trun->v[INPUTS + i] = constants[i];\n";

static const char entry_end[] =
	"\tfree(run);\n"
	"\treturn 0;\n"
	"}\n"
	"\n"
	"int\n"
	"determinant_batch(size_t rows, const double *in, double *out)\n"
	"{\n"
	"\tint status = 0;\n"
	"\n"
	"#ifdef _OPENMP\n"
	"#pragma omp parallel for reduction(min : status)\n"
	"#endif\n"
	"\tfor (size_t row = 0; row < rows; row++)\n"
	"\t\tif (determinant(in + row * INPUTS, out + row * OUTPUTS, NULL) != 0)\n"
	"\t\t\tstatus = -1;\n"
	"\treturn status;\n"
	"}\n";

#endif
