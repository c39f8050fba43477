/* The hooks of core/base/host.h, on the server's memory contexts, errors and interrupts. */
#include "pg/call.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "pg/settings.h"

static const int sqlstates[] = {
	[QD_MALFORMED_TEXT] = ERRCODE_INVALID_TEXT_REPRESENTATION,
	[QD_MALFORMED_BINARY] = ERRCODE_INVALID_BINARY_REPRESENTATION,
	[QD_BAD_ARGUMENT] = ERRCODE_INVALID_PARAMETER_VALUE,
	[QD_UNSET_VARIABLE] = ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
	[QD_BAD_INDEX] = ERRCODE_ARRAY_SUBSCRIPT_ERROR,
	[QD_WRONG_TYPE] = ERRCODE_DATATYPE_MISMATCH,
	[QD_UNDEFINED_RESULT] = ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
	[QD_UNSUPPORTED] = ERRCODE_FEATURE_NOT_SUPPORTED,
	[QD_LIMIT_EXCEEDED] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
};

/*
 * A call's context is recognised by the address of its name, and an unlimited one by the address of
 * its identifier. A global "current call" would have to be reset after every error.
 */
static const char call_name[] = "qdet call";
static const char unlimited_mark[] = "not held to qdet.max_memory";

/* A try in progress. Its pool is a memory context. */
typedef struct Handler
{
	jmp_buf on_error;
	QdTryResult *result;
} Handler;

static Handler *handler;

void
qd_raise(const QdError *error)
{
	if (handler)
	{
		handler->result->failed = true;
		handler->result->error = *error;
		longjmp(handler->on_error, 1);
	}

	const char *message = qd_from_utf8(error->message);
	const char *detail = error->detail ? qd_from_utf8(error->detail) : NULL;
	const char *hint = error->hint ? qd_from_utf8(error->hint) : NULL;

	ereport(ERROR, errcode(sqlstates[error->kind]), errmsg_internal("%s", message),
			detail ? errdetail_internal("%s", detail) : 0, hint ? errhint("%s", hint) : 0);
}

static MemoryContext
new_call_context(void)
{
	/* NOLINTNEXTLINE(bugprone-implicit-widening-of-multiplication-result) */
	return AllocSetContextCreateInternal(CurrentMemoryContext, call_name, ALLOCSET_DEFAULT_SIZES);
}

static void
run_with_handler(void (*work)(void *context), void *context, QdTryResult *result)
{
	Handler *outer = handler;
	Handler own = {.result = result};

	PG_TRY();
	{
		handler = &own;
		if (setjmp(own.on_error) == 0)
			work(context);
	}
	PG_FINALLY();
	{
		handler = outer;
	}
	PG_END_TRY();
}

/*
 * The core's errors are caught before they reach ereport, and the core holds nothing but memory, so
 * no subtransaction is needed. The server's own errors, such as a cancel, are never caught.
 */
QdTryResult
qd_try(void (*work)(void *context), void *context)
{
	MemoryContext caller = MemoryContextSwitchTo(new_call_context());
	QdTryResult result = {.pool = (QdPool *) CurrentMemoryContext};

	run_with_handler(work, context, &result);
	MemoryContextSwitchTo(caller);
	return result;
}

void
qd_free_pool(QdPool *pool)
{
	MemoryContextDelete((MemoryContext) pool);
}

MemoryContext
qd_enter(void)
{
	qd_load_settings();
	return MemoryContextSwitchTo(new_call_context());
}

MemoryContext
qd_enter_unlimited(void)
{
	MemoryContext caller = qd_enter();

	MemoryContextSetIdentifier(CurrentMemoryContext, unlimited_mark);
	return caller;
}

/* In kilobytes. */
static int
memory_limit(void)
{
	return Min(qd_max_memory, qd_session_max_memory);
}

/* Whether the block may take this size. Nested calls and tries share the outermost call's limit. */
static bool
within_limit(void *block, size_t size)
{
	MemoryContext call = CurrentMemoryContext;

	while (call->parent && call->parent->name == call_name)
		call = call->parent;
	if (call->ident == unlimited_mark)
		return true;

	size_t in_use = MemoryContextMemAllocated(call, true);

	return in_use + size <=
		   ((size_t) memory_limit() << 10) + (block ? GetMemoryChunkSpace(block) : 0);
}

void
qd_check_memory_limit(void *block, size_t size)
{
	if (!within_limit(block, size))
		qd_fail(QD_LIMIT_EXCEEDED, psprintf("call needs more than %d kB of memory", memory_limit()),
				.hint =
					memory_limit() < qd_max_memory
						? "Use smaller parameters. This is the limit of qdet.session_max_memory."
						: "Use smaller parameters, or have a superuser raise qdet.max_memory.");
}

void *
qd_resize(void *block, size_t size)
{
	qd_check_memory_limit(block, size);
	block = block ? repalloc_huge(block, size) : MemoryContextAllocHuge(CurrentMemoryContext, size);
	qd_ask_for_huge_pages(block, size);
	return block;
}

void *
qd_try_alloc(size_t size)
{
	if (!within_limit(NULL, size) || QueryCancelPending || ProcDiePending)
		return NULL;
	return palloc_extended(size, MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
}

void
qd_free(void *block)
{
	if (block)
		pfree(block);
}

void
qd_poll(void)
{
	CHECK_FOR_INTERRUPTS();
}
