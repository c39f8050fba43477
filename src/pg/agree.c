/*
 * The test of two determinants against each other. Every ranking asks for it, so what the core
 * raises becomes a verdict of "cannot tell", and a connection remembers its latest verdicts under a
 * hash of the arguments and the limits.
 */
#include "pg/determinant.h"

#include "access/htup_details.h"
#include "common/hashfn.h"
#include "funcapi.h"
#include "utils/memutils.h"

#include "core/agreement/agreement.h"
#include "pg/request.h"
#include "pg/settings.h"

#define REMEMBERED 1024

/* What a build may spend beside each operation that it is allowed. */
#define STEPS_PER_OPERATION 30
#define OPERATIONS_PER_PATH 10

typedef struct Verdict
{
	uint64 key;
	QdAgreementKind kind;
	char *reason; /* NULL in an empty slot */
} Verdict;

/* The context of a try. */
typedef struct Test
{
	FunctionCallInfo fcinfo;
	QdAgreement agreement;
} Test;

static Verdict verdicts[REMEMBERED];

/* Hashes the limits and the arguments, of which all but the last are varlenas. */
static uint64
hash_call(FunctionCallInfo fcinfo)
{
	int limits[] = {qd_limits.operations, qd_limits.paths, qd_limits.steps, qd_max_memory,
					qd_session_max_memory};
	uint64 key = hash_bytes_extended((const unsigned char *) limits, sizeof(limits),
									 PG_GETARG_DATUM(PG_NARGS() - 1));

	for (int i = 0; i < PG_NARGS() - 1; i++)
	{
		struct varlena *value = PG_ARGISNULL(i) ? NULL : PG_GETARG_VARLENA_PP(i);

		key = hash_bytes_extended((const unsigned char *) (value ? VARDATA_ANY(value) : ""),
								  value ? (int) VARSIZE_ANY_EXHDR(value) : 0, key + !value);
		if (value)
			PG_FREE_IF_COPY(value, i);
	}
	return key;
}

/* The verdict on the call's arguments, which the work finds unless it is remembered. */
static const Verdict *
find_verdict(FunctionCallInfo fcinfo, void (*work)(void *test))
{
	uint64 key = hash_call(fcinfo);
	Verdict *verdict = &verdicts[key % REMEMBERED];
	Test test = {.fcinfo = fcinfo};

	if (verdict->reason && verdict->key == key)
		return verdict;

	QdTryResult result = qd_try(work, &test);

	if (result.failed)
		test.agreement = (QdAgreement){QD_CANNOT_TELL, result.error.message};

	char *lasting = MemoryContextStrdup(TopMemoryContext, test.agreement.reason);

	qd_free_pool(result.pool);
	if (verdict->reason)
		pfree(verdict->reason);
	*verdict = (Verdict){.key = key, .kind = test.agreement.kind, .reason = lasting};
	return verdict;
}

/* The whole of a call that returns (agree, reason). */
static Datum
answer(FunctionCallInfo fcinfo, void (*work)(void *test))
{
	MemoryContext caller = qd_enter();
	const Verdict *verdict = find_verdict(fcinfo, work);
	QdBuffer reason = {0};
	TupleDesc columns;

	qd_append(&reason, verdict->reason);

	Datum values[] = {BoolGetDatum(verdict->kind == QD_AGREE), qd_leave_with_text(caller, &reason)};

	get_call_result_type(fcinfo, NULL, &columns);
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values,
											 (bool[2]){verdict->kind == QD_CANNOT_TELL}));
}

/* Tests two graphs. The three arguments before the last are their names and preconditions. */
static QdAgreement
test_graphs(FunctionCallInfo fcinfo, QdGraph a, QdGraph b, bool is_iterative)
{
	int names = PG_NARGS() - 4;

	return qd_test_agreement((QdRival){.name = qd_optional_text(fcinfo, names), .graph = &a},
							 (QdRival){.name = qd_optional_text(fcinfo, names + 1), .graph = &b},
							 qd_optional_text(fcinfo, names + 2), is_iterative);
}

/* The work of test_agreement. */
static void
test_determinants(void *context)
{
	Test *test = context;
	FunctionCallInfo fcinfo = test->fcinfo;

	test->agreement = test_graphs(fcinfo, qd_graph_of(PG_GETARG_DATUM(0)),
								  qd_graph_of(PG_GETARG_DATUM(1)), PG_GETARG_BOOL(5));
}

/* test_agreement(a, b, a_name, b_name, preconditions, iterative) */
QD_FUNCTION(qdet_test_agreement)
{
	return answer(fcinfo, test_determinants);
}

/* Builds from the program, params, branches and entry that start at this argument. */
static QdGraph
build_within(FunctionCallInfo fcinfo, int first, int64 operations)
{
	if (PG_ARGISNULL(first))
		qd_fail(QD_BAD_ARGUMENT, .message = "one of them has no program");

	QdBuildRequest request =
		qd_read_build_request(fcinfo, first, PG_GETARG_JSONB_P(first + 1), first + 2);
	QdBuildOptions options = {
		.params = request.params,
		.branching = request.branching,
		.limits = {.operations = (int) Min(qd_limits.operations, operations),
				   .paths = (int) Min(qd_limits.paths, operations / OPERATIONS_PER_PATH),
				   .steps = (int) Min(qd_limits.steps, operations * STEPS_PER_OPERATION)}};
	const QdProgram *program = qd_compile(request.source, request.entry, &options.params);

	return qd_build(program, &options);
}

/* The work of test_convergence. */
static void
test_programs(void *context)
{
	Test *test = context;
	FunctionCallInfo fcinfo = test->fcinfo;
	int64 operations = Min(Max(PG_GETARG_INT64(11), OPERATIONS_PER_PATH), PG_INT32_MAX);
	QdGraph a = build_within(fcinfo, 0, operations);

	test->agreement = test_graphs(fcinfo, a, build_within(fcinfo, 4, operations), true);
}

/* test_convergence(four arguments of build() twice, a_name, b_name, preconditions, operations) */
QD_FUNCTION(qdet_test_convergence)
{
	if (PG_ARGISNULL(1) || PG_ARGISNULL(5))
		PG_RETURN_NULL();
	for (int i = 8; i < PG_NARGS(); i++)
		if (PG_ARGISNULL(i))
			PG_RETURN_NULL();
	return answer(fcinfo, test_programs);
}
