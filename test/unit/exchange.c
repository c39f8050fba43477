/* Files of matrices: decimal text against the C library, and each way through a temporary file. */
#include <math.h>
#include <stdlib.h>

#include "core/base/random.h"
#include "core/exchange/decimal.h"
#include "core/graph/graph.h"
#include "core/matrix/random.h"
#include "unit/harness.h"
#include "unit/matrices.h"

/* Checks the text against strtod, if the quick way takes it; and tells whether it did. */
static bool
scans_right(const char *text)
{
	double number;
	const char *end = qd_scan_decimal(text, '.', &number);

	describe_case("%s", text);
	CHECK(!end || (!*end && qd_double_bits(number) == qd_double_bits(strtod(text, NULL))));
	return end != NULL;
}

TEST(decimal_text_is_the_c_librarys)
{
	static const char *const hard[] = {"9007199254740993",
									   "9007199254740992.5",
									   "4503599627370496.5",
									   "4503599627370497.5",
									   "9007199254740993.001",
									   "-0.0",
									   "1e23",
									   "9999999999999999999e-27",
									   "9999999999999999999e27",
									   ".5",
									   "5.",
									   "0.00000000001234567890123456"};
	uint64_t state = 1;
	int quick = 0;

	for (size_t i = 0; i < QD_LENGTH(hard); i++)
		CHECK(scans_right(hard[i]));
	CHECK(!scans_right("18446744073709551617") && !scans_right("-.") && !scans_right("1e"));
	for (int i = 0; i < 30000; i++)
	{
		double power = pow(10, (double) (qd_random_bits(&state) % 32) - 14);
		double any = (2 * qd_random_fraction(&state) - 1) * power;
		const char *rounded = qd_format("%.*e", i % 19, any);
		double numbers[] = {any, strtod(rounded, NULL), nextafter(power, i % 2 ? 0 : INFINITY),
							power, ldexp((double) (qd_random_bits(&state) >> i % 64), -(i % 59))};

		quick += scans_right(rounded) + scans_right(qd_format("%.*f", i % 21, any));
		for (size_t k = 0; k < QD_LENGTH(numbers); k++)
		{
			QdBuffer text = {0};

			qd_append_decimal(&text, numbers[k]);
			CHECK_TEXT(qd_string(&text), qd_format_number(numbers[k]));
		}
		free_everything();
	}
	CHECK(quick > 40000);
}

/* Shuffles the lines after a Matrix Market file's first two. */
static QdBuffer
shuffled(QdBuffer file)
{
	const char *body = strchr(strchr(qd_string(&file), '\n') + 1, '\n') + 1;
	QD_VECTOR(const char *) lines = {0};
	QdBuffer result = {0};

	qd_append_bytes(&result, file.items, (size_t) (body - file.items));
	for (const char *at = body; *at; at = strchr(at, '\n') + 1)
		qd_push(&lines, at);
	while (lines.count > 0)
	{
		const char **drawn = &lines.items[random_below((int) lines.count)];

		qd_append_bytes(&result, *drawn, strcspn(*drawn, "\n") + 1);
		*drawn = qd_pop(&lines);
	}
	return result;
}

TEST(every_format_comes_back_within_any_budget)
{
	seed_random(1);
	for (int seed = 0; seed < 240; seed++)
	{
		QdFileFormat format = seed % 2 ? QD_MARKET : (QdFileFormat) (seed / 2 % 4);
		size_t budget = (size_t) 1 << random_below(17);
		QdGrowingMatrix made;

		describe_case("seed %d", seed);
		qd_random_matrix(1 + random_below(40), 1 + random_below(40), seed % 4 == 1 ? 0.4 : 1, seed,
						 false, collecting_into(&made));

		QdBuffer file = file_of(made.matrix, format, budget);

		if (made.matrix.sparse)
			file = shuffled(file);
		CHECK_TEXT(market_text(read_file(file.items, file.count, (size_t) 1 << random_below(17))),
				   market_text(made.matrix));
		free_everything();
	}
}

/* The text is several chunks long, and the padding moves each line end across their borders. */
TEST(lines_end_anywhere_in_a_chunk)
{
	static const char *const endings[] = {"\r\n", "\r", "\r\r\n"};

	for (int padding = 0; padding < 12; padding++)
	{
		QdBuffer text = {0};
		const QdError *error;

		qd_append_format(&text, "%*s", padding / 3, "");
		for (int i = 0; i < 140000; i++)
		{
			qd_push(&text, '7');
			qd_append(&text, endings[padding % 3]);
		}
		qd_append(&text, "x");
		CATCH(error, read_file(text.items, text.count, 1 << 20));
		CHECK_TEXT(error ? error->message : "no error",
				   "\"x\" is not a number that a double can hold at file:140001:1");
		free_everything();
	}
}
