#include "core/matrix/block.h"
#include "core/matrix/random.h"
#include "unit/harness.h"
#include "unit/matrices.h"

#define COORDINATES "%%MatrixMarket matrix coordinate real general\n"

static QdMatrix
read_market(const char *text)
{
	QdGrowingMatrix read;

	qd_read_market_text(source_of(text), collecting_into(&read));
	return read.matrix;
}

static const char *
values_in(const char *text)
{
	QdMatrix matrix = read_market(text);
	double *values = QD_NEW(double, matrix.rows *matrix.columns);
	QdBuffer shown = {0};

	qd_expand_matrix(&matrix, values);
	for (size_t i = 0; i < matrix.rows * matrix.columns; i++)
	{
		qd_append(&shown, i == 0 ? "" : i % matrix.columns == 0 ? "; " : " ");
		qd_append_number(&shown, values[i]);
	}
	return qd_string(&shown);
}

TEST(matrix_market_formats_and_symmetries)
{
	static const char *const cases[][2] = {
		{"array real general\n2 3\n1\n2\n3\n4\n5\n6\n", "1 3 5; 2 4 6"},
		{"array integer symmetric\n3 3\n1 2 3\n4 5\n6", "1 2 3; 2 4 5; 3 5 6"},
		{"array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"},
		{"array real skew-symmetric\n1 1\n", "0"},
		{"coordinate real general\n2 2 3\n2 1 5\n1 2 1\n1 2 .5\n", "0 1.5; 5 0"},
		{"coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", "0 1; 1 1"},
		{"coordinate real symmetric\n2 2 1\n1 2 7\n", "0 7; 7 0"},
		{"coordinate integer skew-symmetric\n2 2 1\n2 1 4\n", "0 -4; 4 0"},
		{"coordinate real general\n2 1 0\n", "0; 0"},
	};

	for (size_t i = 0; i < QD_LENGTH(cases); i++)
		CHECK_TEXT(values_in(qd_format("%%%%MatrixMarket matrix %s", cases[i][0])), cases[i][1]);
}

TEST(matrix_market_as_people_save_it)
{
	static const char *const files[] = {
		"\uFEFF" COORDINATES "1 2 2\n1 1 -1\n1 2 1e-6\n",
		"\n %matrixmarket\tMATRIX Coordinate Real General \r\n\r\n1\t2\t2\r\n1 1 -1\r\n1 2 1E-6",
		"%%MatrixMarket matrix coordinate real\r% old Mac\r1 2 2\r1 1 -1\r1 2 0.000001\r",
		COORDINATES
		"% матрица\n1\u00A02 2\n1 1 \u22121.0D+00 % first\n%\n1.0 2 +1d\u20136\n\n% end",
	};

	for (size_t i = 0; i < QD_LENGTH(files); i++)
		CHECK_TEXT(values_in(files[i]), "-1 1e-06");
}

TEST(matrix_market_errors_name_their_cause)
{
	static const char *const cases[][2] = {
		{"", "text is not in the Matrix Market format at line 1, column 1"},
		{"%%MatrixMarket matrix array complex general\n",
		 "complex matrices are not supported at line 1, column 29"},
		{"%%MatrixMarket matrix array real symmetric\n2 3\n",
		 "symmetric matrix is not square at line 2, column 1"},
		{"%%MatrixMarket matrix array real general\n99999 99999\n1\n",
		 "text ends after 1 of 9999800001 entries at line 4, column 1"},
		{"%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n",
		 "symmetric matrix gives an entry on both sides of its diagonal at line 4, column 1"},
		{"%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n1 1 1\n",
		 "skew-symmetric matrix has a value on its diagonal at line 3, column 1"},
		{COORDINATES "2 2\n", "a count of entries is missing at line 2, column 4"},
		{COORDINATES "2 2 1\n0 1 1\n", "row 0 is not between 1 and 2 at line 3, column 1"},
		{COORDINATES "2 2 1\n1 1.5 1\n", "\"1.5\" is not a column number at line 3, column 3"},
		{COORDINATES "2 2 1\n1 1\n2 2\n", "the value is missing at line 3, column 4"},
		{COORDINATES "2 2 1\n1 1 2,5\n",
		 "\"2,5\" has a decimal comma or a comma between numbers at line 3, column 5"},
		{COORDINATES "2 2 1\n1,1,2.5\n", "\"1,1,2.5\" has a comma at line 3, column 1"},
		{COORDINATES "2 2 2\r1 1 1\r\n1 3 1\r",
		 "column 3 is not between 1 and 2 at line 4, column 3"},
		{COORDINATES "2 2 1\n1 1 1 000\n", "unexpected \"000\" at line 3, column 7"},
		{COORDINATES "2 2 1\n1 1 1e999\n",
		 "\"1e999\" is not a number that a double can hold at line 3, column 5"},
		{COORDINATES "2 2 1\n1 1 1\n2 2 1\n",
		 "matrix has more than the 1 entries that its size calls for at line 4, column 1"},
	};

	for (size_t i = 0; i < QD_LENGTH(cases); i++)
	{
		const QdError *error;

		CATCH(error, read_market(cases[i][0]));
		CHECK_TEXT(error ? error->message : "no error", cases[i][1]);
	}
}

TEST(matrix_survives_blocks_and_text)
{
	seed_random(1);
	for (int seed = 0; seed < 12; seed++)
	{
		QdGrowingMatrix made;
		QdGrowingMatrix block = {0};

		describe_case("seed %d", seed);
		qd_random_matrix(1 + random_below(300), 1 + random_below(300),
						 seed % 3 == 0 ? 1 : random_below(100) / 100.0, seed, seed % 2,
						 collecting_into(&made));

		QdGrowingMatrix joined = {
			.matrix = {.columns = made.matrix.columns, .sparse = made.matrix.sparse}};
		const char *text = market_text(made.matrix);

		for (size_t first = 0; first < made.matrix.rows;)
		{
			QdBuffer bytes = {0};

			first = qd_pack_block(&bytes, &made.matrix, first);
			qd_unpack_block(&block, bytes.items, bytes.count);
			qd_append_rows(&joined, &block.matrix);
		}

		QdMatrix reread = read_market(text);

		CHECK_TEXT(market_text(joined.matrix), text);
		CHECK(qd_entry_count(&reread) == qd_entry_count(&made.matrix));
		CHECK(memcmp((char *) reread.values, (char *) made.matrix.values,
					 qd_entry_count(&reread) * sizeof(double)) == 0);
		free_everything();
	}
}

/* Format 1, which every later version must read. */
static const char sparse_block[] = "QDM\1"
								   "\1\0\0\0\2\0\0\0\3\0\0\0\2\0\0\0\0\0\0\0"
								   "\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\x04\xC0"
								   "\0\0\0\0\2\0\0\0"
								   "\0\0\0\0\2\0\0\0";

TEST(matrix_block_of_format_1)
{
	const char *text = COORDINATES "2 3 2\n2 1 1\n2 3 -2.5\n";
	QdMatrix matrix = read_market(text);
	QdGrowingMatrix block = {0};
	QdBuffer bytes = {0};

	qd_unpack_block(&block, sparse_block, sizeof(sparse_block) - 1);
	CHECK_TEXT(market_text(block.matrix), text);
	qd_pack_block(&bytes, &matrix, 0);
	CHECK(bytes.count == sizeof(sparse_block) - 1);
	CHECK(memcmp(bytes.items, sparse_block, bytes.count) == 0);
}

TEST(matrix_block_refuses_damage)
{
	const size_t length = sizeof(sparse_block) - 1;
	const QdError *error;

	for (size_t at = 0; at < length; at++)
	{
		char *bytes = qd_copy_string(sparse_block, length);
		bool harmless = (at >= 12 && at < 15) || (at >= 24 && at < 40); /* columns and values */

		describe_case("byte %zu", at);
		CATCH(error, qd_unpack_block(&(QdGrowingMatrix){0}, qd_copy_string(bytes, at), at));
		CHECK(error != NULL);
		bytes[at] ^= (char) 0x80;
		CATCH(error, qd_unpack_block(&(QdGrowingMatrix){0}, bytes, length));
		CHECK((error == NULL) == harmless);
	}
}
