/* The values of the operations, against the C library and against 128-bit integers. */
#include <fenv.h>

#include "core/graph/stored.h"
#include "core/program/mathlib.h"
#include "core/text/c_spelling.h"
#include "unit/determinants.h"

static const double samples[] = {0,   -0.0,  1,    -1,   2,     -2,     0.5,      -0.5,
								 2.5, 1e-17, 1000, -3.7, 1e200, 5e-324, INFINITY, -INFINITY};

static bool
same_value(double a, double b)
{
	return isnan(a) ? isnan(b) : qd_double_bits(a) == qd_double_bits(b);
}

/* The C library flags a pole by raising "division by zero". */
static double
library_value(const QdMathFunction *function, const double operands[3])
{
	QdValue arguments[3];

	for (int i = 0; i < 3; i++)
		arguments[i] = qd_real_value(operands[i]);
	feclearexcept(FE_DIVBYZERO);

	double value = qd_known_number(qd_known_math(function, arguments));

	return fetestexcept(FE_DIVBYZERO) ? NAN : value;
}

TEST(functions_have_the_bits_of_the_c_library_but_no_poles)
{
	const size_t n = QD_LENGTH(samples);

	for (uint32_t f = 0; f < qd_math_function_count; f++)
	{
		const QdMathFunction *function = &qd_math_functions[f];
		bool seen_undefined = false;

		if (function->op < QD_FIRST_FORMAT2_OPERATION)
			continue;
		for (size_t i = 0; i < n * n * n; i++)
		{
			double x[3] = {samples[i % n], function->arity > 1 ? samples[i / n % n] : 0,
						   function->arity > 2 ? samples[i / n / n] : 0};
			double value = qd_apply(function->op, x[0], x[1], x[2]);

			describe_case("%s of %g, %g, %g", function->name, x[0], x[1], x[2]);
			CHECK(same_value(value, library_value(function, x)));
			seen_undefined |= isnan(value) && isfinite(x[0]) && isfinite(x[1]) && isfinite(x[2]);
		}
		CHECK(qd_ops[function->op].partial == seen_undefined);
	}
}

TEST(an_undefined_operand_leaves_every_function_undefined)
{
	for (QdOp op = QD_FIRST_FORMAT2_OPERATION; op < QD_OP_COUNT; op++)
		for (int undefined = 0; undefined < qd_ops[op].arity; undefined++)
			for (size_t i = 0; i < QD_LENGTH(samples); i++)
			{
				double x[3] = {0};

				for (int k = 0; k < qd_ops[op].arity; k++)
					x[k] = k == undefined ? NAN : samples[i];
				describe_case("%s of %g, %g, %g", qd_ops[op].name, x[0], x[1], x[2]);
				CHECK(isnan(qd_apply(op, x[0], x[1], x[2])));
			}
}

static double
if_below_2_53(__int128 exact)
{
	return exact > -(1LL << 53) && exact < 1LL << 53 ? (double) exact : NAN;
}

static double
modulo_2_32(__int128 exact)
{
	return (double) ((exact % (1LL << 32) + (1LL << 32)) % (1LL << 32));
}

TEST(integer_operations_are_exact_or_undefined)
{
	static const int64_t integers[] = {0,
									   1,
									   -1,
									   -2,
									   3,
									   65599,
									   94906265,
									   94906266,
									   -94906267,
									   UINT32_MAX,
									   INT32_MIN,
									   1LL << 32,
									   1LL << 52,
									   -(1LL << 52),
									   (1LL << 53) - 1,
									   1 - (1LL << 53)};
	static const double unfit[] = {0.5, -1e-300, 0x1p53, -0x1p53, 1e300, INFINITY};

	for (size_t i = 0; i < QD_LENGTH(integers) * QD_LENGTH(integers); i++)
	{
		__int128 a = integers[i / QD_LENGTH(integers)];
		__int128 b = integers[i % QD_LENGTH(integers)];
		double expected[QD_OP_COUNT] = {
			[QD_ADD53] = if_below_2_53(a + b),      [QD_SUBTRACT53] = if_below_2_53(a - b),
			[QD_MULTIPLY53] = if_below_2_53(a * b), [QD_ADD32] = modulo_2_32(a + b),
			[QD_SUBTRACT32] = modulo_2_32(a - b),   [QD_MULTIPLY32] = modulo_2_32(a * b),
			[QD_BIT_AND] = if_below_2_53(a & b),    [QD_BIT_OR] = if_below_2_53(a | b),
			[QD_BIT_XOR] = if_below_2_53(a ^ b)};

		for (QdOp op = QD_ADD53; op <= QD_BIT_XOR; op++)
		{
			describe_case("%s of %.0f, %.0f", qd_ops[op].name, (double) a, (double) b);
			CHECK(same_value(qd_apply(op, (double) a, (double) b, 0), expected[op]));
			CHECK(same_value(qd_apply(op, -0.0, -0.0, 0), 0));
			CHECK(isnan(qd_apply(op, (double) a, unfit[i % QD_LENGTH(unfit)], 0)));
			CHECK(isnan(qd_apply(op, unfit[i % QD_LENGTH(unfit)], (double) b, 0)));
		}
	}
}

/* What is easy to forget when adding an operation. */
TEST(every_operation_has_a_name_of_its_own_and_a_spelling_in_c)
{
	for (QdOp op = QD_FIRST_OPERATION; op < QD_OP_COUNT; op++)
	{
		const QdOpInfo *info = &qd_ops[op];
		QdBuffer operands[3] = {0};
		QdBuffer c = {0};

		describe_case("operation %d", op);
		CHECK(info->name && strlen(info->name) <= QD_MAX_OP_NAME_LENGTH);
		CHECK(qd_find_op(info->name, strlen(info->name), info->arity) == op);
		for (int i = 0; i < 3; i++)
			qd_append(&operands[i], "x");
		qd_append_c_operation(&c, op, operands);
		CHECK(info->precedence != QD_BINDS_CALL || strstr(qd_string(&c), "(x"));
	}
}

static int
format_of(const char *text)
{
	QdGraph graph = read_text(text);

	CHECK_TEXT(native_text(&graph), text);
	return stored_bytes(&graph).items[2];
}

TEST(arrays_named_like_newer_functions_stay_arrays)
{
	QdGraph graph = read_text("y = round(1) + hypot[2, 3.0] + fma(1e0) + erf");

	CHECK(graph.input_count == 4);
	CHECK(format_of("tanh(2) = round(1) + hypot(2,3) + \"abs\"(1) + \"z.re\"") == 1);
	CHECK(format_of("y = round((1)) + hypot((2), 3) + abs(1)") == 2);
	CHECK(format_of("y = round(1.5) + round(0) + round(-1) + hypot(2, x) + round(1 + 2)") == 2);
}

TEST(fields_are_marked_in_the_base_and_need_format_2)
{
	QdGraph graph = read_text("y = s.a(2).b(1,2)");
	QdName expected = {.base = "s" QD_FIELD_MARK "a" QD_INDEX_MARK QD_FIELD_MARK "b",
					   .index = {2, 1, 2}};

	CHECK(qd_compare_names(&graph.inputs[0], &expected) == 0);
	CHECK(format_of("y = z.re") == 2);
	CHECK(format_of("\"abs\"(1).abs(2).\"when\" = x") == 2);
}

TEST(stored_names_with_stray_marks_are_refused)
{
	static const char *const bases[] = {QD_FIELD_MARK "a",
										"a" QD_FIELD_MARK,
										"a" QD_INDEX_MARK,
										"a" QD_INDEX_MARK "b",
										"a" QD_FIELD_MARK QD_FIELD_MARK "b",
										"a" QD_FIELD_MARK QD_INDEX_MARK QD_FIELD_MARK "b",
										"a" QD_INDEX_MARK QD_INDEX_MARK QD_FIELD_MARK "b",
										"a\tb"};
	const QdError *error;

	for (size_t i = 0; i < QD_LENGTH(bases); i++)
	{
		QdBuilder builder = {0};

		add_output(&builder, "y", 0, named_input(&builder, bases[i], 1));

		QdGraph graph = qd_finish(&builder, NULL);
		QdBuffer bytes = stored_bytes(&graph);

		CATCH(error, qd_unpack(bytes.items, bytes.count));
		CHECK(error && strstr(error->detail, "A name"));
	}
	CATCH(error, read_text("y = \"a" QD_FIELD_MARK "b\""));
	CHECK(error && strstr(error->message, "invalid name"));
}
