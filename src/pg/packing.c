/*
 * Compresses the bulk of the report's data. It takes the server's own pglz, which needs no library,
 * and src/core/report/page/unpack.js undoes it.
 */
#include "pg/call.h"

#include "common/base64.h"
#include "common/pg_lzcompress.h"

/* pglz hears no cancel, so it gets a piece at a time. unpack.js has the same size. */
#define PIECE_SIZE (1 << 20)

/* Each eight items follow a byte of flags, and a clear flag means a byte as it stands. */
#define PACKED_SIZE (PIECE_SIZE + PIECE_SIZE / 8 + 4)

/* Returns the packed length. What pglz gives up on is written in its format, with no matches. */
static int
pack_piece(const char *piece, int length, char *packed)
{
	int count = pglz_compress(piece, length, packed, PGLZ_strategy_always);

	if (count >= 0)
		return count;
	count = 0;
	for (int i = 0; i < length; i++)
	{
		if (i % 8 == 0)
			packed[count++] = 0;
		packed[count++] = piece[i];
	}
	return count;
}

/* A JSON array of the pieces of the text's UTF-8, each packed and in base 64. */
QD_FUNCTION(qdet_report_packed)
{
	MemoryContext caller = qd_enter();
	const QdSource *data = qd_source_of_text(PG_GETARG_TEXT_PP(0));
	int room = pg_b64_enc_len(PACKED_SIZE);
	void *packed = QD_NEW(char, PACKED_SIZE);
	char *digits = QD_NEW(char, room);
	QdBuffer json = {0};

	qd_append(&json, "[");
	for (size_t at = 0; at < data->length; at += PIECE_SIZE)
	{
		int length =
			pack_piece(data->text + at, (int) QD_MIN(data->length - at, PIECE_SIZE), packed);

		qd_poll();
		qd_append(&json, at > 0 ? ",\"" : "\"");
		qd_append_bytes(&json, digits, (size_t) pg_b64_encode(packed, length, digits, room));
		qd_append(&json, "\"");
	}
	qd_append(&json, "]");
	return qd_leave_with_text(caller, &json);
}
