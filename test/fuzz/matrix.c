/* Matrix Market text and stored blocks. The two have a corpus each. */
#include "fuzz/fuzz.h"

#include "core/matrix/block.h"
#include "unit/matrices.h"

static QdMatrix
read_market(const QdSource *source)
{
	QdGrowingMatrix whole;

	qd_read_market_text(source, collecting_into(&whole));
	return whole.matrix;
}

static void
read_back(QdMatrix matrix)
{
	const char *text = market_text(matrix);
	QdGrowingMatrix block = {0};
	QdBuffer bytes = {0};

	assert(strcmp(market_text(read_market(source_of(text))), text) == 0);

	QdMatrix packed = qd_rows_of(&matrix, 0, qd_pack_block(&bytes, &matrix, 0));

	qd_unpack_block(&block, bytes.items, bytes.count);
	assert(strcmp(market_text(block.matrix), market_text(packed)) == 0);
}

void
fuzz_one(const char *bytes, size_t length)
{
	QdGrowingMatrix block = {0};
	const QdError *error;

	if (length > 0 && bytes[0] == 'Q')
		qd_unpack_block(&block, bytes, length);
	else
		block.matrix = read_market(text_of(bytes, length));
	CATCH(error, read_back(block.matrix));
	assert(!error || error->kind == QD_LIMIT_EXCEEDED);
}
