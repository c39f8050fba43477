#include "trace/runtime/entries.h"

#include <stdatomic.h>
#include <string.h>
#include <strings.h>

#include "trace/dependences/hooks.h"
#include "trace/runtime/counting.h"
#include "trace/runtime/gaps.h"
#include "trace/runtime/model.h"
#include "trace/runtime/pages.h"
#include "trace/runtime/writer.h"

/* As the psABI lays out a va_list, and the registers that it points to. */
typedef struct VariadicList
{
	uint32_t integer_offset;
	uint32_t floating_offset;
	const char *stack;
	const char *registers;
} VariadicList;

#define INTEGER_REGISTER_BYTES 8
#define FLOATING_REGISTER_BYTES 16

QdTracing qd_tracing;
QdCrossing qd_crossing;
_Thread_local int qd_thread_mode = QD_RUNS_UNDECIDED;

/* The calls of the region that have not returned. */
static atomic_int region_depth;

void
qd_trace_this_thread(void)
{
	qd_thread_mode = qd_tracing.region ? QD_RUNS_BEFORE_REGION : QD_RUNS_TRACED;
}

/* Whether it is the function's symbol, or its name with or without its scopes. */
static bool
is_named(const QdTracedEntry *entry, const char *wanted)
{
	int (*compare)(const char *, const char *) =
		entry->flags & QD_ENTRY_IS_FORTRAN ? strcasecmp : strcmp;

	for (const char *start = entry->name; *start; start++)
		if ((start == entry->name || start[-1] == ':') && compare(start, wanted) == 0)
			return true;
	return strcmp(entry->symbol, wanted) == 0;
}

void
qd_register_entries(QdTracedEntry *const *entries, size_t count, int version)
{
	if (version != QD_ABI_VERSION && qd_tracing.is_on)
	{
		qd_tracing.is_on = false;
		qd_thread_mode = QD_RUNS_NATIVE;
		qd_write_failure(
			"a part of the program was built by another version of qdet; build it again");
	}
	if (!qd_tracing.is_on)
		return;
	for (size_t i = 0; i < count; i++)
	{
		QdTracedEntry *entry = entries[i];

		qd_tracing.has_main |= (entry->flags & QD_ENTRY_IS_MAIN) != 0;
		if (qd_tracing.region && !(entry->flags & QD_ENTRY_IS_VARIADIC) &&
			is_named(entry, qd_tracing.region))
		{
			entry->flags |= QD_ENTRY_IS_REGION;
			qd_tracing.region_exists = true;
		}
	}
}

/* Lets a thread run natively, and says so if the trace then misses something. */
static void
refuse_thread(const QdTracedEntry *entry)
{
	bool is_in_region = !qd_tracing.region || region_depth > 0 || entry->flags & QD_ENTRY_IS_REGION;

	if (!qd_tracing.is_on)
		qd_thread_mode = QD_RUNS_NATIVE;
	else if (is_in_region && entry->flags & QD_ENTRY_COMPUTES)
	{
		qd_note_gap(QD_GAP_THREAD, entry->name, NULL);
		qd_thread_mode = QD_RUNS_NATIVE;
	}
}

/* For a call from code that passes no stamps. */
static void
clear_arguments(const QdTracedEntry *entry)
{
	for (size_t cell = 0; cell < entry->cell_count; cell++)
		memset(qd_crossing.arguments[cell], 0, entry->argument_count * sizeof(QdStamp));
	memset(qd_crossing.originals, 0, entry->argument_count * sizeof(void *));
	if (entry->flags & QD_ENTRY_IS_VARIADIC)
	{
		memset(qd_crossing.variadic, 0, sizeof(qd_crossing.variadic));
		qd_crossing.stack_words = 0;
	}
}

const void *
qd_enter_function(const QdTracedEntry *entry)
{
	if (qd_thread_mode == QD_RUNS_UNDECIDED)
	{
		refuse_thread(entry);
		return NULL;
	}
	if (entry->flags & QD_ENTRY_IS_REGION)
	{
		if (region_depth++ == 0)
		{
			qd_tracing.region_calls++;
			qd_thread_mode = QD_RUNS_TRACED;
			if (qd_tracing.follows_loops)
				qd_set_loops_region(true);
		}
	}
	else if (qd_thread_mode == QD_RUNS_BEFORE_REGION)
		return NULL;

	QdCallSite *site = qd_crossing.site;

	qd_crossing.site = NULL;
	if (site && site->target == entry->native)
		site->answered = entry->native;
	else
		clear_arguments(entry);
	if (!qd_tracing.follows_loops)
		return entry->measuring;
	qd_loops_arrive((uintptr_t) entry->native);
	return entry->following_loops;
}

static void
end_region(void)
{
	region_depth = 0;
	qd_thread_mode = QD_RUNS_BEFORE_REGION;
	qd_raise_floor();
	if (qd_tracing.follows_loops)
		qd_set_loops_region(false);
}

void
qd_leave_function(const QdTracedEntry *entry)
{
	if (entry->flags & QD_ENTRY_IS_REGION && --region_depth == 0)
		end_region();
}

void
qd_land_in_native_code(int has_jumped)
{
	if (has_jumped && qd_thread_mode == QD_RUNS_TRACED && region_depth > 0)
		end_region();
}

void
qd_receive_copy(const void *copy, size_t position, size_t size)
{
	if (position < QD_MAX_ARGUMENTS && qd_crossing.originals[position])
		qd_copy_shadows(copy, qd_crossing.originals[position], size);
	else
		qd_clear_shadows(copy, size);
}

/* Gives both halves of a word the stamps that the caller left for it. */
static void
receive_word(const char *word, size_t position)
{
	qd_store_shadow(word, qd_crossing.variadic[position][0]);
	qd_store_shadow(word + 4, qd_crossing.variadic[position][1]);
}

void
qd_receive_variadic(const void *list)
{
	const VariadicList *arguments = list;
	const char *word = arguments->registers;
	size_t position = 0;

	for (int i = 0; i < QD_INTEGER_REGISTERS; i++, word += INTEGER_REGISTER_BYTES)
		receive_word(word, position++);
	for (int i = 0; i < QD_FLOATING_REGISTERS; i++, word += FLOATING_REGISTER_BYTES)
		receive_word(word, position++);
	for (size_t i = 0; i < qd_crossing.stack_words; i++)
		receive_word(arguments->stack + 8 * i, position++);
}

QdStamp
qd_operate(QdChain chain, QdStamp a, QdStamp b)
{
	static const QdExpressionShape one_step = {.step_count = 1};
	QdCallSite *site = qd_crossing.site;

	if (!site->expression)
	{
		site->expression = qd_permanent_block(sizeof(QdExpression) + sizeof(QdStamp));
		site->expression->shape = &one_step;
		site->expression->origin = site->origin;
	}

	QdStampParts first = qd_operand_parts(a);

	return qd_finish_expression(site->expression,
								qd_count_operation(chain, first, qd_operand_parts(b), first));
}
