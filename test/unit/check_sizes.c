/* The sizes at which loops and rewrites are checked, and the constants that they fall short of. */
#include "core/program/sizes/check_sizes.h"
#include "unit/harness.h"

static QdParam
integer(int64_t value)
{
	return (QdParam){.kind = QD_PARAM_INTEGER, .integer = value};
}

static QdCheckSizes
check_with(const char *text, QdParam params)
{
	QdCheckSizes check = qd_check_sizes(&(QdBuildRequest){.source = source_of(text),
														  .params = params,
														  .branching = QD_BRANCHES_SELECT,
														  .limits = QD_DEFAULT_LIMITS});

	describe_case("%s", qd_describe_check_sizes(&check));
	return check;
}

static QdCheckSizes
check_of(const char *text)
{
	return check_with(text, (QdParam){0});
}

static int64_t
value_at(const QdCheckSize *size, const char *path)
{
	const QdParam *param = qd_param_at(&size->params, path);

	return param ? param->integer : INT64_MIN;
}

static bool
has_value(const QdCheckSizes *check, const char *path, int64_t low, int64_t high)
{
	for (size_t i = 0; i < check->sizes.count; i++)
		if (value_at(&check->sizes.items[i], path) >= low &&
			value_at(&check->sizes.items[i], path) <= high)
			return true;
	return false;
}

static bool
has_order(const QdCheckSizes *check, const char *less, const char *greater)
{
	for (size_t i = 0; i < check->sizes.count; i++)
		if (value_at(&check->sizes.items[i], less) > 2 &&
			value_at(&check->sizes.items[i], less) < value_at(&check->sizes.items[i], greater))
			return true;
	return false;
}

#define CUBE(statement)                                                                            \
	"void f(int n, double *a, const int *pixel) {\n"                                               \
	"  for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) for (int k = 0; k < n; k++)\n"      \
	"    " statement "\n}"

TEST(check_sizes_have_both_orders_and_the_edges)
{
	QdCheckSizes check = check_of("void f(int n, int m, double *a, int lda, double *x, int incx) {"
								  "  for (int i = 0; i < n; i++) for (int j = 0; j < m; j++)"
								  "    x[(incx < 0 ? n : 0) + i * incx] += a[i * lda + j]; }");

	CHECK(has_order(&check, "n", "m") && has_order(&check, "m", "n"));
	CHECK(has_value(&check, "n", 1, 1) && has_value(&check, "m", 2, 2));
	CHECK(has_value(&check, "incx", -1, -1) && has_value(&check, "incx", 0, 0));
	CHECK(has_value(&check, "n", 0, 0) && check.unpassed.count == 0);
	for (size_t i = 0; i < check.sizes.count; i++)
		CHECK(value_at(&check.sizes.items[i], "lda") >= value_at(&check.sizes.items[i], "m"));
}

TEST(check_sizes_pass_the_constants_of_the_code)
{
	const struct
	{
		const char *index;
		int least;
	} cases[] = {{"i % 100", 101},
				 {"i & 1023", 1025},
				 {"i >> 9", 513},
				 {"i + 3000", 3001},
				 {"(unsigned char) i", 257},
				 {"i < 777 ? i : 0", 778},
				 {"i + far", 5001},
				 {"(short) i < 0 ? 0 : i", 32769},
				 {"i + ahead", 601}};

	for (size_t i = 0; i < QD_LENGTH(cases); i++)
	{
		QdCheckSizes check = check_of(
			qd_format("static const int ahead = 600;"
					  "void f(int n, double *a) { %s"
					  "  for (int i = 0; i < n; i++) a[%s] += a[i]; }",
					  strstr(cases[i].index, "far") ? "int far = 5000;" : "", cases[i].index));

		CHECK(has_value(&check, "n", cases[i].least, 2 * (int64_t) cases[i].least));
		CHECK(check.unpassed.count == 0);
	}
}

TEST(check_sizes_name_a_constant_beyond_the_budget)
{
	QdCheckSizes check = check_of(CUBE("a[i % 1000] += a[j] * a[k];"));

	CHECK(check.unpassed.count == 1 && check.unpassed.items[0].value == 1000);
	CHECK(qd_location_of(check.unpassed.items[0].place).line == 3);
	CHECK(check.unpassed.items[0].is_in_loop);
	CHECK_TEXT(check.unpassed.items[0].function, "f");
	CHECK(check_of(CUBE("a[i] += pixel[j] > 1000 ? a[j] : a[k];")).unpassed.count == 0);
}

static size_t
unpassed_in(const char *text)
{
	return check_of(text).unpassed.count;
}

TEST(check_sizes_tell_a_bound_on_sizes_from_a_change_of_behaviour)
{
	QdCheckSizes check =
		check_of("void f(int n, double a[100]) { for (int i = 0; i < n; i++) a[i % 98] += a[i]; }");

	CHECK(has_value(&check, "n", 99, 100));
	CHECK(unpassed_in(CUBE("{ if (n > 1000) return; a[i] += a[j] * a[k]; }")) == 0);
	CHECK(unpassed_in(CUBE("{ assert(n <= 1000); a[i] += a[j] * a[k]; }")) == 0);
	CHECK(unpassed_in(CUBE("{ if (n == 1000) a[0] = 0; a[i] += a[j] * a[k]; }")) == 1);
	CHECK(unpassed_in(CUBE("{ if (n > 1e3) a[0] = 0; a[i] += a[j] * a[k]; }")) == 1);
	CHECK(unpassed_in("void f(int n, double *a) { if (n > 50) absent(a); a[n] *= 2; }") == 1);
}

TEST(check_sizes_take_a_given_size_as_one_of_many)
{
	const char *text = CUBE("a[i] += a[j] * a[k];");
	QdCheckSizes check = check_with(text, qd_param_with((QdParam){0}, "n", integer(14)));

	CHECK(has_value(&check, "n", 14, 14) && has_value(&check, "n", 3, 9));
	CHECK(check.notices.count == 0);
	check = check_with(text, qd_param_with((QdParam){0}, "n", integer(4000)));
	CHECK(check.notices.count == 1 &&
		  strstr(check.notices.items[0].message, "n=4000 is too large"));
}

#define FIXED(statement)                                                                           \
	"#define N 2000\n static double a[N][N];\n"                                                    \
	"void f(void) { for (int t = 0; t < 500; t++) for (int i = 0; i < 1999; i++)"                  \
	"  for (int j = 0; j < N; j++) " statement " }"

TEST(check_sizes_shrink_fixed_sizes)
{
	const QdError *error;
	QdCheckSizes check = check_of(FIXED("a[i][j] += a[i + 1][j];"));

	CHECK_TEXT(qd_describe_check_sizes(&check), "500 taken as 9, 1999 as 11 and 2000 as 12");
	CHECK(check.sizes.items[0].work == 9 * 11 * 12 && check.unpassed.count == 0);

	check = check_of(FIXED("a[i][j % 700] += a[i + 1][j];"));
	CHECK(check.unpassed.count == 1 && check.unpassed.items[0].value == 700);
	check = check_of(FIXED("a[i][j % 20] += a[i + 1][j];"));
	CHECK(check.unpassed.count == 0 && check.shrinking.items[0].taken > 20);

	/* With a small N, these would be other programs. */
	CATCH(error, check_of(FIXED("a[i][j] += a[i + (N > 100)][j];")));
	CHECK(error && error->kind == QD_LIMIT_EXCEEDED);
	CATCH(error, check_of(FIXED("a[i][j] += a[i + N / 1500][j];")));
	CHECK(error && strstr(error->hint, "Make its sizes arguments"));
}
