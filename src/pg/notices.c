/*
 * One statement may build a program at fifty sizes, as study() does. Its notices then differ only
 * in their numbers, so each is sent for the first size alone.
 */
#include "pg/notices.h"

#include "access/xact.h"
#include "common/hashfn.h"

#include "core/base/unicode.h"

/* A statement that has more to say than this may repeat itself. */
#define MAX_REMEMBERED 256

/* Hashes of what has been sent since the client's statement started. */
static struct
{
	TimestampTz statement_start;
	uint64 hashes[MAX_REMEMBERED];
	int count;
} sent;

static uint64
hash_text(const char *text, size_t length, uint64 seed)
{
	return hash_bytes_extended((const unsigned char *) text, (int) length, seed);
}

/* Of the place, and of the message without its numbers. Those in quoted names count. */
static uint64
hash_notice(const QdNotice *notice, uint64 source_hash)
{
	QdBuffer words = {0};
	bool is_quoted = false;

	if (notice->place.source)
		qd_append(&words, qd_describe_place(notice->place));
	for (const char *at = notice->message; *at; at++)
	{
		is_quoted ^= *at == '"';
		if (is_quoted || !qd_is_digit(*at))
			qd_push(&words, *at);
	}
	return hash_text(words.items, words.count, source_hash);
}

/* Tells whether this statement meets the hash for the first time, and remembers it. */
static bool
is_unsent(uint64 hash)
{
	if (sent.statement_start != GetCurrentStatementStartTimestamp())
	{
		sent.statement_start = GetCurrentStatementStartTimestamp();
		sent.count = 0;
	}
	for (int i = 0; i < sent.count; i++)
		if (sent.hashes[i] == hash)
			return false;
	if (sent.count < MAX_REMEMBERED)
		sent.hashes[sent.count++] = hash;
	return true;
}

static void
send_notice(const QdNotice *notice)
{
	const char *message =
		qd_from_utf8(notice->place.source
						 ? qd_format("%s, %s", notice->message, qd_describe_place(notice->place))
						 : notice->message);
	const char *hint = notice->hint ? qd_from_utf8(notice->hint) : NULL;

	ereport(NOTICE, errmsg_internal("%s", message), hint ? errhint("%s", hint) : 0);
}

void
qd_send_notices(const QdSource *source, const QdNotices *notices)
{
	if (notices->count == 0)
		return;

	uint64 source_hash = hash_text(source->text, source->length, 0);

	for (size_t i = 0; i < notices->count; i++)
	{
		qd_poll();
		if (is_unsent(hash_notice(&notices->items[i], source_hash)))
			send_notice(&notices->items[i]);
	}
}
