/*
 * Each case is traced as a region. Its comment gives the height, the work and the balanced height,
 * worked out by hand. Most pass a value of level 3 through something, and multiply it once more.
 */
#include <complex.h>
#include <emmintrin.h>
#include <fcntl.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "elsewhere.h"

static volatile double input = 1.5;
static volatile double output;
static volatile int four = 4;

/* Three operations in a row, which no balancing shortens. */
static double
high(void)
{
	return input / input / input / input;
}

static void
use(double value)
{
	output = value / input;
}

#define CASE(name)                                                                                 \
	void name(void);                                                                               \
	__attribute__((section("cases"), used)) static void (*const run_##name)(void) = name;          \
	void name(void)

CASE(nothing_is_shared) /* 2 3 2 */
{
	double x = input;

	output = x / 3 + x / 3;
}

CASE(nothing_is_folded) /* 2 2 2 */
{
	double one = 1;

	output = input * one + 0.0;
}

CASE(nothing_is_dropped) /* 3 3 3 */
{
	high();
}

CASE(multiply_and_add) /* 2 2 2 */
{
	output = input * input - input;
}

CASE(contraction_by_pragma) /* 2 2 2 */
{
#pragma STDC FP_CONTRACT ON
	output = input * input + input;
}

CASE(functions) /* 6 6 6 */
{
	output = fma(pow(erf(sqrt(fabs(input))), 2), 2, 3);
	output = tanhf((float) output);
}

CASE(functions_through_pointers) /* 7 7 6 */
{
	double (*volatile unary)(double) = sin;
	float (*volatile greater)(float, float) = fmaxf;

	use(greater(greater((float) unary(high()), 1), 2));
}

CASE(remainder_and_quotient) /* 5 5 5 */
{
	int quotient;

	output = nan("");
	remquo(high(), 2, &quotient);
	use(quotient);
}

CASE(results_by_address) /* 5 5 5 */
{
	double whole;

	modf(high(), &whole);
	use(whole);
}

CASE(sum) /* 1000 1000 10 */
{
	double total = input;

	for (int i = 0; i < 250 * four; i++)
		total += input;
	output = total;
}

CASE(sum_that_fills_a_level) /* 1023 1023 10 */
{
	output = input;
	for (int i = 1; i < 256 * four; i++)
		output -= input;
}

CASE(sum_past_a_level) /* 1024 1024 11 */
{
	output = input;
	for (int i = 0; i < 256 * four; i++)
		output *= input;
}

CASE(sum_on_a_tall_value) /* 1100100 1100100 1100001 */
{
	double value = input;

	for (int i = 0; i < 1100000; i++)
		value = -value;
	for (int i = 0; i < 100; i++)
		value += input;
	output = value;
}

CASE(sum_that_just_fills) /* 513 1024 11 */
{
	double total = input * input;

	for (int i = 1; i < 128 * four; i++)
		total += input * input;
	output = total * input;
}

CASE(sum_past_the_exact_levels) /* 131072 131072 18 */
{
	double total = input;

	for (int i = 0; i < 32768 * four; i++)
		total -= input;
	output = total;
}

CASE(maximum) /* 7 7 3 */
{
	double most = input;

	for (int i = 0; i < 7; i++)
		most = fmax(most, input);
	output = most;
}

CASE(decision) /* 4 5 4 */
{
	use(high() > 0 ? input : 2);
}

CASE(index_from_data) /* 4 4 4 */
{
	static double table[] = {1, 2, 3};

	use(table[(int) high()]);
}

CASE(index_through_memory) /* 4 4 4 */
{
	static double table[] = {1, 2, 3};
	volatile long index = (long) high();

	use(fetch(&table[index + 1]));
}

CASE(index_of_a_large_struct) /* 4 4 4 */
{
	static Large table[3];
	Large copy = table[(int) high()];

	use(fetch(&copy.values[7]));
}

CASE(conversions) /* 4 4 4 */
{
	volatile float single = (float) high();
	volatile long double extended = single;
	volatile int whole = (int) extended;

	use(whole);
}

CASE(bits) /* 4 4 4 */
{
	double value = high();
	volatile uint64_t word;

	memcpy((void *) &word, &value, sizeof(value));
	word = word & ~(UINT64_C(1) << 63);
	memcpy(&value, (void *) &word, sizeof(value));
	use(value);
}

CASE(copy) /* 4 4 4 */
{
	double values[40] = {[2] = high()};

	memmove(values + 1, values, four * sizeof(values) / 5);
	use(fetch(&values[3]));
}

CASE(copy_overwrites) /* 3 4 3 */
{
	double values[40] = {[2] = high()};

	memmove(values + 1, values, four * sizeof(values) / 5);
	use(fetch(&values[2]));
}

CASE(copy_between_planes) /* 4 4 4 */
{
	float values[40] = {[2] = (float) high()};

	memmove(values, values + 1, four * sizeof(values) / 5);
	use(values[four - 3]);
}

CASE(copy_by_bytes) /* 4 4 4 */
{
	double from = high();
	double to = 0;

	for (int i = 0; i < 2 * four; i++)
		((volatile char *) &to)[i] = ((char *) &from)[i];
	use(to);
}

CASE(growing_block) /* 4 4 4 */
{
	double *block = malloc(sizeof(double));

	*block = high();
	for (size_t size = 1000; size < 10000000; size *= 10)
		block = realloc(block, size); /* NOLINT(bugprone-suspicious-realloc-usage) */
	use(fetch(block));
	free(block);
}

static int
compare_keys(const void *a, const void *b)
{
	return ((const Keyed *) a)->key - ((const Keyed *) b)->key;
}

CASE(sorting) /* 4 4 4 */
{
	Keyed items[] = {{3, high()}, {1, 0}, {2, 0}};

	qsort(items, 3, sizeof(Keyed), compare_keys);
	use(items[2].value);
}

CASE(struct_in_an_integer) /* 4 4 4 */
{
	use(same_mixed((Mixed){1, (float) high()}).value);
}

CASE(other_half_of_an_integer) /* 3 4 3 */
{
	use(same_mixed((Mixed){1, (float) high()}).key);
}

CASE(struct_in_a_vector) /* 4 4 4 */
{
	use(swapped((Floats){1, (float) high()}).x);
}

CASE(other_lane_of_a_vector) /* 3 4 3 */
{
	use(swapped((Floats){1, (float) high()}).y);
}

CASE(struct_by_copy) /* 4 4 4 */
{
	use(same_large((Large){{[7] = high()}}).values[7]);
}

CASE(call_through_a_pointer) /* 4 4 4 */
{
	double (*volatile function)(const double *) = fetch;
	double value = high();

	use(function(&value));
}

CASE(variadic_in_a_register) /* 4 4 4 */
{
	use(nth(1, 1.0, high()));
}

CASE(variadic_on_the_stack) /* 4 4 4 */
{
	use(nth(9, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, high()));
}

CASE(variadic_neighbour) /* 3 4 3 */
{
	use(nth(8, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, high()));
}

CASE(long_jump) /* 4 4 4 */
{
	static jmp_buf place;
	volatile double value = high();

	if (!setjmp(place))
		longjmp(place, 1);
	use(value);
}

CASE(vector_lanes) /* 5 8 5 */
{
	__m128d pair = _mm_div_pd(_mm_set_pd(high(), input), _mm_set1_pd(input));

	pair = _mm_max_pd(_mm_shuffle_pd(pair, pair, 1), _mm_set1_pd(input));
	use(pair[1]);
}

CASE(complex_product) /* 6 10 6 */
{
	double complex z = high();

	__imag__ z = input;
	use(cimag(same_complex(z * z)));
}

CASE(complex_quotient) /* 8 16 8 */
{
	double complex z = high();

	__imag__ z = 0;
	use(creal(z / same_complex(z)));
}

CASE(complex_function) /* 5 5 5 */
{
	use(cimagf(cexpf((float) high())));
}

CASE(long_complex_functions) /* 6 6 6 */
{
	use((double) cabsl(csqrtl(high())));
}

CASE(fresh_block) /* 3 4 3 */
{
	volatile double *block = malloc(2000);

	block[50] = high();
	free((void *) block);
	block = calloc(1, 2000);
	use(block[50]);
	free((void *) block);
}

CASE(filled_block) /* 3 4 3 */
{
	double values[40] = {[2] = high()};

	memset(values, 0, four * sizeof(values) / 5);
	use(fetch(&values[2]));
}

CASE(read_from_a_file) /* 3 4 3 */
{
	double value = high();
	int zeros = open("/dev/zero", O_RDONLY);

	if (read(zeros, &value, sizeof(value)) > 0)
		use(value);
	close(zeros);
}

CASE(scanned) /* 3 4 3 */
{
	double value = high();

	/* NOLINTNEXTLINE(cert-err34-c) */
	if (sscanf("ab 7 2.5", "%*[a-z] %d %lf", &(int){0}, &value) == 2)
		use(value);
}

CASE(not_scanned) /* 4 4 4 */
{
	double value = high();

	if (sscanf("x", "%lf", &value) == 0) /* NOLINT(cert-err34-c) */
		use(value);
}

int
main(void)
{
	/* The linker gives the section these bounds. */
	extern void (*const __start_cases[])(void), (*const __stop_cases[])(void); /* NOLINT */

	for (void (*const *each)(void) = __start_cases; each < __stop_cases; each++)
	{
		(*each)();
		printf("%a\n", output);
	}
	return 0;
}
