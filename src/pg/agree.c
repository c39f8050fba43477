/*
 * The test of two determinants against each other. Every ranking asks for it anew, so a connection
 * remembers its latest verdicts, under a hash of all the arguments.
 */
#include "pg/determinant.h"

#include "access/htup_details.h"
#include "common/hashfn.h"
#include "funcapi.h"
#include "utils/memutils.h"

#include "core/agreement/agreement.h"

#define REMEMBERED 1024

typedef struct Verdict
{
	uint64 key;
	QdAgreementKind kind;
	char *reason; /* NULL in an empty slot */
} Verdict;

static Verdict verdicts[REMEMBERED];

/* Hashes the two determinants and the three texts, which all are varlenas, and the flag. */
static uint64
hash_arguments(FunctionCallInfo fcinfo)
{
	uint64 key = PG_GETARG_BOOL(5);

	for (int i = 0; i < 5; i++)
	{
		struct varlena *value = PG_GETARG_VARLENA_PP(i);

		key = hash_bytes_extended((const unsigned char *) VARDATA_ANY(value),
								  (int) VARSIZE_ANY_EXHDR(value), key);
		PG_FREE_IF_COPY(value, i);
	}
	return key;
}

/* A text argument, as the core takes it. */
static const char *
text_at(FunctionCallInfo fcinfo, int position)
{
	return qd_source_of_text(PG_GETARG_TEXT_PP(position))->text;
}

/* Runs the test on the call's arguments. */
static QdAgreement
test_arguments(FunctionCallInfo fcinfo)
{
	QdGraph a = qd_graph_of(PG_GETARG_DATUM(0));
	QdGraph b = qd_graph_of(PG_GETARG_DATUM(1));

	return qd_test_agreement((QdRival){.name = text_at(fcinfo, 2), .graph = &a},
							 (QdRival){.name = text_at(fcinfo, 3), .graph = &b}, text_at(fcinfo, 4),
							 PG_GETARG_BOOL(5));
}

/* test_agreement(a, b, a_name, b_name, preconditions, iterative) */
QD_FUNCTION(qdet_test_agreement)
{
	MemoryContext caller = qd_enter();
	uint64 key = hash_arguments(fcinfo);
	Verdict *verdict = &verdicts[key % REMEMBERED];
	QdBuffer reason = {0};
	TupleDesc columns;

	if (!verdict->reason || verdict->key != key)
	{
		QdAgreement agreement = test_arguments(fcinfo);
		char *lasting = MemoryContextStrdup(TopMemoryContext, agreement.reason);

		if (verdict->reason)
			pfree(verdict->reason);
		*verdict = (Verdict){.key = key, .kind = agreement.kind, .reason = lasting};
	}
	qd_append(&reason, verdict->reason);

	Datum values[] = {BoolGetDatum(verdict->kind == QD_AGREE), qd_leave_with_text(caller, &reason)};

	get_call_result_type(fcinfo, NULL, &columns);
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values,
											 (bool[2]){verdict->kind == QD_CANNOT_TELL}));
}
