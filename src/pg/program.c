/* The type qdet.program, whose value is the source as text. */
#include "pg/call.h"

#include "libpq/pqformat.h"
#include "utils/builtins.h"

#include "core/program/c/unit.h"

/* Each try reads the whole source again, so the longest gets 16 tries, and a shorter one more. */
#define MAX_TOKENS_TRIED (16 * (size_t) QD_C_MAX_TOKENS)

/* Compiling touches nothing but memory, so its errors can be caught without a subtransaction. */
static bool
compiles(const QdSource *source, const char *entry)
{
	MemoryContext caller = qd_enter();
	MemoryContext call = CurrentMemoryContext;
	volatile bool succeeded = true;

	PG_TRY();
	{
		qd_compile(source, entry, NULL);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(call);
		if (ERRCODE_TO_CATEGORY(geterrcode()) == ERRCODE_OPERATOR_INTERVENTION ||
			ERRCODE_TO_CATEGORY(geterrcode()) == ERRCODE_TRANSACTION_ROLLBACK)
			PG_RE_THROW();
		FlushErrorState();
		succeeded = false;
	}
	PG_END_TRY();
	qd_leave(caller);
	return succeeded;
}

/*
 * The entry is named only later, so a C file is good if any of its functions compiles. If none
 * does, the usual entry gives the error.
 */
static void
check_program(const QdSource *source)
{
	if (qd_language_of(source) == QD_C)
	{
		const QdCUnit *unit = qd_c_read_unit(source);
		QdCEntries entries = qd_c_entries(unit);
		size_t cost = Max(unit->text.token_count, source->length / 2);

		for (size_t i = 0; i < entries.count && i * cost < MAX_TOKENS_TRIED; i++)
			if (compiles(source, entries.items[i].name))
				return;
	}
	qd_compile(source, NULL, NULL);
}

static Datum
checked_program(const char *string, size_t length)
{
	MemoryContext caller = qd_enter_unlimited();

	check_program(qd_source_of(string, length));
	return qd_leave_with_bytes(caller, string, length);
}

QD_FUNCTION(qdet_program_in)
{
	return checked_program(PG_GETARG_CSTRING(0), strlen(PG_GETARG_CSTRING(0)));
}

QD_FUNCTION(qdet_program_from_text)
{
	const text *source = PG_GETARG_TEXT_PP(0);

	return checked_program(VARDATA_ANY(source), VARSIZE_ANY_EXHDR(source));
}

QD_FUNCTION(qdet_program_recv)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;
	const char *source = pq_getmsgtext(message, message->len - message->cursor, &length);

	return checked_program(source, length);
}
