/* Whether something that the check does not follow may order two accesses. If in doubt, it may. */
#include "core/program/openmp/construct.h"

#define GUARDS " critical atomic ordered single master masked "
#define LOCKS " omp_set_lock omp_set_nest_lock omp_test_lock omp_test_nest_lock pthread_mutex_lock "
#define THREAD_NUMBERS " omp_get_thread_num omp_get_ancestor_thread_num omp_get_team_num "
#define THREAD_STORAGE " _Thread_local thread_local __thread _Atomic "

bool
qd_omp_is_inside(const QdOmpConstruct *construct, const QdOmpDirective *other)
{
	const QdCToken *next = other->statement.start;

	for (size_t i = 0; i < construct->callees.count; qd_tick(++i))
		if (qd_omp_has_token(construct->callees.items[i], next))
			return true;
	return other > construct->directive && qd_omp_has_token(construct->directive->statement, next);
}

static bool
reaches(const QdOmpConstruct *construct, QdOmpRange statement, QdPlace access)
{
	if (qd_omp_has_place(statement, access))
		return true;

	QdOmpRanges callees = qd_omp_callees(construct->unit, statement);

	for (size_t i = 0; i < callees.count; i++)
		if (qd_omp_has_place(callees.items[i], access))
			return true;

	/* An access in the C library, as by memcpy, may have no place of its own. */
	return !access.source;
}

const char *
qd_omp_guard_of(const QdOmpConstruct *construct, QdPlace access)
{
	for (size_t i = 0; i < construct->directives->count; i++, qd_poll())
	{
		const QdOmpDirective *other = &construct->directives->items[i];

		/* With depend(sink: ...), "ordered" has no statement, and may order anything. */
		if (qd_omp_is_named(other, GUARDS) && qd_omp_is_inside(construct, other) &&
			(other->statement.start == other->statement.end ||
			 reaches(construct, other->statement, access)))
			return qd_format("omp %s", other->name);
	}
	return NULL;
}

/* The first use of one of these names in the construct, its region or what it calls; or NULL. */
static const QdCToken *
find_use(const QdOmpConstruct *construct, const char *names)
{
	const QdOmpDirective *outer = construct->region ? construct->region : construct->directive;
	const QdCToken *use = qd_omp_find_name(outer->statement, names);

	for (size_t i = 0; i < construct->callees.count && !use; i++)
		use = qd_omp_find_name(construct->callees.items[i], names);
	return use;
}

/* The keyword that makes a variable of this name atomic, or each thread's own; or NULL. */
static const QdCToken *
find_storage_keyword(const QdCUnit *unit, const char *name)
{
	QdOmpRange rest = {.start = unit->tokens.items, .end = qd_top(&unit->tokens)};
	const QdCToken *keyword;

	while ((keyword = qd_omp_find_name(rest, THREAD_STORAGE)) &&
		   !qd_omp_find_variable(qd_omp_statement_at(keyword + 1), name))
		rest.start = keyword + 1;
	return keyword;
}

const char *
qd_omp_protection(const QdOmpConstruct *construct, const QdLoopVariable *variable)
{
	const char *guard = qd_omp_guard_of(construct, variable->source);
	const char *other_guard = qd_omp_guard_of(construct, variable->sink);
	const QdCToken *use = find_use(construct, LOCKS);

	if (guard && other_guard)
		return guard;

	/* It orders what comes before and after it too. */
	if (strcmp(guard ? guard : other_guard ? other_guard : "", "omp ordered") == 0)
		return "omp ordered";

	/* The run was that of thread 0, and another may take other places or branches. */
	if (!use)
		use = find_use(construct, THREAD_NUMBERS);
	if (!use)
		use = find_storage_keyword(construct->unit, variable->name);
	return use ? use->text : NULL;
}
