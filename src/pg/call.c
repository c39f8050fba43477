#include "pg/call.h"

#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/memutils.h"

char *
qd_to_utf8(const char *string, size_t length)
{
	char *converted = pg_server_to_any(string, (int) length, PG_UTF8);

	return converted == string ? qd_copy_string(string, length) : converted;
}

char *
qd_from_utf8(const char *utf8)
{
	if (GetDatabaseEncoding() == PG_UTF8)
		return unconstify(char *, utf8);
	return pg_any_to_server(utf8, (int) strlen(utf8), PG_UTF8);
}

/* By the setting, since pg_get_client_encoding() in a parallel worker gives the database's. */
bool
qd_speaks_unicode(void)
{
	int client = pg_char_to_encoding(GetConfigOption("client_encoding", false, false));

	return GetDatabaseEncoding() == PG_UTF8 && (client == PG_UTF8 || client == PG_SQL_ASCII);
}

QdSource *
qd_source_of(const char *string, size_t length)
{
	return qd_new_source(qd_to_utf8(string, length));
}

QdSource *
qd_source_of_text(const text *value)
{
	return qd_source_of(VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value));
}

Datum
qd_text_datum(const char *utf8)
{
	return CStringGetTextDatum(qd_from_utf8(utf8));
}

void
qd_leave(MemoryContext caller)
{
	MemoryContextDelete(MemoryContextSwitchTo(caller));
}

Datum
qd_leave_with_bytes(MemoryContext caller, const void *bytes, size_t length)
{
	if (length > MaxAllocSize - VARHDRSZ)
		qd_fail(QD_LIMIT_EXCEEDED, "result is larger than the 1 GB that a value can hold",
				.hint = "Use smaller parameters.");

	bytea *value = MemoryContextAlloc(caller, length + VARHDRSZ);

	SET_VARSIZE(value, length + VARHDRSZ);
	memcpy(VARDATA(value), bytes, length);
	qd_leave(caller);
	return PointerGetDatum(value);
}

Datum
qd_leave_with_text(MemoryContext caller, QdBuffer *utf8)
{
	const char *converted = qd_from_utf8(qd_string(utf8));

	return qd_leave_with_bytes(caller, converted, strlen(converted));
}
