/*
 * One variable: what the survey says that it needs, against what it gets.
 *
 *     needs \ gets    shared   private   lastprivate   linear   reduction
 *     private         race     -         -             wrong    wrong
 *     lastprivate     race     wrong     -             wrong    wrong
 *     linear          race     wrong     wrong         step?    wrong
 *     reduction       race     wrong     wrong         wrong    operator?
 *     order           race     wrong     wrong         wrong    wrong
 *
 * A copy that outlives the loop (threadprivate, or private to the region) may be a partial result
 * that later code gathers. What would be wrong is then unchecked.
 */
#include "core/program/openmp/construct.h"

static const char *
without_blanks(const char *text)
{
	QdBuffer rest = {0};

	for (; *text; text++)
		if (*text != ' ')
			qd_push(&rest, *text);
	return qd_string(&rest);
}

static const char *
phrase_accesses(const QdLoopVariable *variable)
{
	return qd_format("one iteration %s it at %s, and another %s it at %s",
					 variable->kind == QD_ANTI ? "reads" : "writes",
					 qd_line_name(qd_location_or_none(variable->source)),
					 variable->kind == QD_FLOW ? "reads" : "writes",
					 qd_line_name(qd_location_or_none(variable->sink)));
}

/* The clause that gives the variable what it needs, or NULL if none can. */
static const char *
needed_clause(const QdLoopVariable *variable)
{
	const char *name = variable->name;

	if (variable->role == QD_ROLE_REDUCED && (variable->has_members || variable->has_plain_access))
		return NULL;
	if (variable->role == QD_ROLE_REDUCED && variable->reach == QD_BY_POINTER && variable->length)
		return qd_format("reduction(%s:%s[0:%s])", qd_update_operator(variable->update), name,
						 variable->length);
	if (variable->reach != QD_BY_NAME || variable->role == QD_ROLE_CARRIED)
		return NULL;
	if (variable->role == QD_ROLE_REDUCED)
		return qd_format("reduction(%s:%s)", qd_update_operator(variable->update), name);
	if (variable->role == QD_ROLE_COUNTER)
		return variable->step ? qd_format("linear(%s:%s)", name, variable->step) : NULL;
	return qd_format("%s(%s)", variable->role == QD_ROLE_PRIVATE ? "private" : "lastprivate", name);
}

/* For a variable that no clause helps. */
static const char *
other_remedy(const QdLoopVariable *variable)
{
	if (variable->role == QD_ROLE_CARRIED || variable->role == QD_ROLE_COUNTER)
		return "No clause removes this dependence: take the pragma off, or change the loop.";
	if (variable->role == QD_ROLE_REDUCED)
		return "Update a local variable under a reduction clause, or make the update atomic.";
	return "Give each thread its own copy.";
}

bool
qd_omp_is_counter(const QdOmpDirective *directive, const char *name)
{
	const QdCToken *loop = directive->statement.start;

	if (!(directive->is_for || directive->is_simd) || !qd_c_is(loop, "for"))
		return false;
	for (int64_t i = 0; i < directive->loop_count && loop; i++, loop = qd_omp_inner_loop(loop))
	{
		const char *counter = qd_omp_counter_of(loop);

		if (counter && strcmp(counter, name) == 0)
			return true;
	}
	return false;
}

/* Whether both accesses are to the copies that a directive inside the loop makes. */
static bool
is_private_further_in(const QdOmpConstruct *construct, const QdLoopVariable *variable)
{
	for (size_t i = 0; i < construct->directives->count; i++, qd_poll())
	{
		const QdOmpDirective *inner = &construct->directives->items[i];
		const QdOmpItem *item = qd_omp_find_item(inner, variable->name);

		if ((item ? item->sharing == QD_OMP_PRIVATE : qd_omp_is_counter(inner, variable->name)) &&
			qd_omp_is_inside(construct, inner) &&
			qd_omp_has_place(inner->statement, variable->source) &&
			qd_omp_has_place(inner->statement, variable->sink))
			return true;
	}
	return false;
}

static bool
is_threadprivate(const QdOmpConstruct *construct, const char *name)
{
	for (size_t i = 0; i < construct->directives->count; i++, qd_poll())
	{
		const QdOmpItem *item = qd_omp_find_item(&construct->directives->items[i], name);

		if (item && item->sharing == QD_OMP_THREADPRIVATE)
			return true;
	}
	return false;
}

/* Whether each thread of the region has a variable of this name, or of a "for" with no region. */
static bool
is_private_to_region(const QdOmpConstruct *construct, const char *name)
{
	const QdOmpDirective *region = construct->region;

	if (!region)
		return construct->directive->is_for && !construct->directive->is_parallel;
	if (qd_omp_declares(region->statement, construct->directive->statement.start, name))
		return true;

	const QdOmpItem *item = qd_omp_find_item(region, name);

	return (item ? item->sharing : region->by_default) != QD_OMP_SHARED;
}

/* Vector lanes keep the order of the text, in which a statement reads before it writes. */
static bool
goes_forward(const QdOmpConstruct *construct, const QdLoopVariable *variable)
{
	QdOmpRange loop = construct->directive->statement;
	const char *source = variable->source.at;
	const char *sink = variable->sink.at;

	if (variable->role != QD_ROLE_CARRIED || !variable->is_array ||
		!qd_omp_has_place(loop, variable->source) || !qd_omp_has_place(loop, variable->sink))
		return false;

	const char *first = QD_MIN(source, sink);
	bool in_one_statement = !memchr(first, ';', (size_t) (QD_MAX(source, sink) - first));

	return in_one_statement ? variable->kind == QD_ANTI : source < sink;
}

static void
check_shared(const QdOmpConstruct *construct, const QdLoopVariable *variable, const char *hint)
{
	const QdOmpDirective *directive = construct->directive;
	const char *accesses = phrase_accesses(variable);
	const char *protection = qd_omp_protection(construct, variable);
	const char *guard = qd_omp_guard_of(construct, variable->source);
	const char *clause = hint ? NULL : needed_clause(variable);

	if (!directive->is_for && directive->safelen > 0 && directive->loop_count == 1 &&
		variable->distance >= directive->safelen)
		return;
	if (!directive->is_for && !protection && goes_forward(construct, variable))
		protection = "the order of the statements, which simd keeps,";
	if (!protection && directive->unread_clause)
		protection = directive->unread_clause;
	if (protection)
	{
		qd_omp_add_finding(construct, QD_PRAGMA_UNCHECKED, variable, NULL,
						   "whether %s protects \"%s\" is unchecked (%s)", protection,
						   variable->name, accesses);
		return;
	}
	if (!guard)
		guard = qd_omp_guard_of(construct, variable->sink);
	if (!hint)
		hint = clause ? qd_format("Add %s.", clause) : other_remedy(variable);
	qd_omp_add_finding(construct, QD_PRAGMA_RACES, variable, hint, "race on \"%s\"%s (%s%s)",
					   variable->name, clause ? qd_format(", for lack of %s", clause) : "",
					   accesses, guard ? qd_format(", and %s holds only one of them", guard) : "");
}

/* The pointer may be each thread's own, and lead to memory that is too. */
static void
check_pointed_to(const QdOmpConstruct *construct, const QdLoopVariable *variable)
{
	const QdOmpDirective *region = construct->region;
	QdOmpRange before = {.start = region ? region->statement.start : NULL,
						 .end = region ? construct->directive->statement.start : NULL};
	const QdCToken *setting = qd_omp_find_assignment(before, variable->name);

	if (!is_threadprivate(construct, variable->name) &&
		!(is_private_to_region(construct, variable->name) && (setting || !region)))
		check_shared(construct, variable, NULL);
	else if (!setting ||
			 (variable->role != QD_ROLE_PRIVATE && variable->role != QD_ROLE_LAST_PRIVATE) ||
			 !qd_omp_find_name(qd_omp_statement_at(setting), " malloc calloc aligned_alloc "))
		qd_omp_add_finding(construct, QD_PRAGMA_UNCHECKED, variable, NULL,
						   "whether each thread's \"%s\" points to memory of its own is "
						   "unchecked (%s)",
						   variable->name, phrase_accesses(variable));
}

/* Whether a reduction's array section is known to hold all that the loop updates. */
static bool
covers(const QdOmpItem *item, const QdLoopVariable *variable)
{
	if (!item->section)
		return true;

	const char *length = without_blanks(variable->length ? variable->length : "");

	return strcmp(item->section, qd_format("[0:%s]", length)) == 0 ||
		   strcmp(item->section, qd_format("[:%s]", length)) == 0 ||
		   (variable->element && strcmp(qd_format("%s%s", variable->name, item->section),
										without_blanks(variable->element)) == 0);
}

static QdPragmaState
judge_reduction(const QdOmpItem *item, const QdLoopVariable *variable)
{
	const char *given = strcmp(item->modifier, "-") == 0 ? "+" : item->modifier;

	/* The user has declared it, or it gathers a flag that iterations only set. */
	if (!strstr(" + * min max & | ^ && || ", qd_format(" %s ", given)) ||
		(variable->role == QD_ROLE_CARRIED && variable->kind == QD_OUTPUT_DEPENDENCE))
		return QD_PRAGMA_UNCHECKED;

	/* It may be folded in by statements that are not recognised, as in "t = s + x; s = t;". */
	if (variable->role != QD_ROLE_REDUCED)
		return variable->role == QD_ROLE_CARRIED && !variable->is_array && !variable->is_updated
				   ? QD_PRAGMA_UNCHECKED
				   : QD_PRAGMA_WRONG;

	const char *needed = qd_update_operator(variable->update);

	if (strcmp(given, needed) == 0)
		return covers(item, variable) && !variable->has_plain_access ? QD_PRAGMA_HOLDS
																	 : QD_PRAGMA_UNCHECKED;

	/* On truths, & is && and | is ||. */
	return given[0] == needed[0] && given[0] != 'm' ? QD_PRAGMA_UNCHECKED : QD_PRAGMA_WRONG;
}

static QdPragmaState
judge_linear(const QdOmpItem *item, const QdLoopVariable *variable)
{
	const char *digits = "-0123456789";

	if (variable->role == QD_ROLE_REDUCED && variable->update == QD_UPDATE_ADD)
		return QD_PRAGMA_UNCHECKED;
	if (variable->role != QD_ROLE_COUNTER)
		return QD_PRAGMA_WRONG;
	if (!variable->step)
		return QD_PRAGMA_UNCHECKED;
	if (strcmp(without_blanks(variable->step), item->modifier) == 0)
		return QD_PRAGMA_HOLDS;
	return variable->step[strspn(variable->step, digits)] ||
				   item->modifier[strspn(item->modifier, digits)]
			   ? QD_PRAGMA_UNCHECKED
			   : QD_PRAGMA_WRONG;
}

/* Of a variable that a clause gives each thread a copy of. */
static QdPragmaState
judge_clause(const QdOmpItem *item, const QdLoopVariable *variable)
{
	if (item->sharing == QD_OMP_REDUCTION)
		return judge_reduction(item, variable);
	if (item->sharing == QD_OMP_LINEAR)
		return judge_linear(item, variable);

	/* The elements that the loop does not write come back too. */
	if (variable->role == QD_ROLE_LAST_PRIVATE && item->sharing == QD_OMP_LASTPRIVATE &&
		variable->is_array)
		return QD_PRAGMA_UNCHECKED;
	if (variable->role == QD_ROLE_PRIVATE ||
		(variable->role == QD_ROLE_LAST_PRIVATE && item->sharing == QD_OMP_LASTPRIVATE))
		return QD_PRAGMA_HOLDS;

	/* A global counts as used afterwards, since the caller may read it. */
	if (variable->role == QD_ROLE_LAST_PRIVATE && variable->is_static)
		return QD_PRAGMA_UNCHECKED;
	return item->modifier && variable->kind == QD_OUTPUT_DEPENDENCE ? QD_PRAGMA_UNCHECKED
																	: QD_PRAGMA_WRONG;
}

static const char *
phrase_item(const QdOmpItem *item, const char *name)
{
	const char *clause = qd_omp_sharing_name(item->sharing);

	if (item->sharing == QD_OMP_LINEAR)
		return qd_format("linear(%s:%s)", name, item->modifier);
	return qd_format("%s(%s%s%s%s)", clause, item->modifier ? item->modifier : "",
					 item->modifier ? ":" : "", name, item->section ? item->section : "");
}

static void
check_clause(const QdOmpConstruct *construct, const QdOmpItem *item, const QdLoopVariable *variable)
{
	QdPragmaState state = judge_clause(item, variable);
	const char *given = phrase_item(item, variable->name);
	const char *needed = needed_clause(variable);

	if (state == QD_PRAGMA_UNCHECKED)
		qd_omp_add_finding(construct, state, variable, NULL,
						   "whether %s is right for \"%s\" is unchecked (%s)", given,
						   variable->name, phrase_accesses(variable));
	else if (state == QD_PRAGMA_WRONG)
		qd_omp_add_finding(
			construct, state, variable,
			needed ? qd_format("Write %s.", needed) : other_remedy(variable),
			"%s is wrong for \"%s\" (%s%s)", given, variable->name, phrase_accesses(variable),
			variable->role == QD_ROLE_LAST_PRIVATE ? ", and the last value is used after the loop"
												   : "");
}

/* The clause on the loop that makes copies of it, or a reduction on its region; or NULL. */
static const QdOmpItem *
find_clause(const QdOmpConstruct *construct, const char *name)
{
	const QdOmpItem *item = qd_omp_find_item(construct->directive, name);

	if (item)
		return item->sharing == QD_OMP_SHARED ? NULL : item;
	if (construct->directive->by_default != QD_OMP_SHARED)
	{
		QdOmpItem *implied = QD_ZEROED(QdOmpItem, 1);

		implied->sharing = construct->directive->by_default;
		return implied;
	}
	item = construct->region ? qd_omp_find_item(construct->region, name) : NULL;
	return item && item->sharing == QD_OMP_REDUCTION ? item : NULL;
}

/* Whether each thread has its own, which lasts beyond the loop. */
static bool
has_lasting_copies(const QdOmpConstruct *construct, const QdLoopVariable *variable)
{
	const QdOmpItem *item =
		construct->region ? qd_omp_find_item(construct->region, variable->name) : NULL;

	if (!variable->is_static)
		return variable->reach == QD_BY_NAME && is_private_to_region(construct, variable->name);
	return is_threadprivate(construct, variable->name) ||
		   (item && item->sharing != QD_OMP_SHARED && variable->reach == QD_BY_NAME);
}

/* A loop's own counter is private without a clause, and under simd its last value is kept. */
static void
check_counter(const QdOmpConstruct *construct, const QdOmpItem *item,
			  const QdLoopVariable *variable)
{
	bool is_kept = item ? item->sharing != QD_OMP_PRIVATE : construct->directive->is_simd;

	if (variable->role == QD_ROLE_CARRIED)
		qd_omp_add_finding(construct, QD_PRAGMA_WRONG, variable, "Take the pragma off.",
						   "the pragma is wrong for a loop whose counter \"%s\" has no constant "
						   "step (%s)",
						   variable->name, phrase_accesses(variable));
	else if (variable->is_used_after && !is_kept && !variable->is_static)
		qd_omp_add_finding(
			construct, QD_PRAGMA_WRONG, variable,
			qd_format("Write lastprivate(%s).", variable->name),
			"the counter \"%s\" is private, and its last value is used after the loop",
			variable->name);
}

void
qd_omp_check_variable(const QdOmpConstruct *construct, const QdLoopVariable *variable)
{
	const QdOmpItem *item = find_clause(construct, variable->name);
	bool is_by_name = variable->reach == QD_BY_NAME;

	/* Memory with no name here may have been made by the region, for each thread. */
	bool is_in_doubt = !is_by_name && !variable->is_static && construct->directive->is_for &&
					   !construct->directive->is_parallel;

	if (is_by_name && is_private_further_in(construct, variable))
		return;
	if (is_by_name && qd_omp_is_counter(construct->directive, variable->name))
		check_counter(construct, item, variable);
	else if (item && (is_by_name || (variable->reach == QD_BY_POINTER && item->section)))
		check_clause(construct, item, variable);
	else if (variable->reach == QD_BY_POINTER)
		check_pointed_to(construct, variable);
	else if (item)
		check_shared(construct, variable,
					 qd_format("A pointer or a called function reaches the variable itself, and "
							   "not the copy that %s makes.",
							   phrase_item(item, variable->name)));
	else if (is_in_doubt)
		qd_omp_add_finding(construct, QD_PRAGMA_UNCHECKED, variable, NULL,
						   "whether each thread has its own \"%s\" is unchecked (%s)",
						   variable->name, phrase_accesses(variable));
	else if (!has_lasting_copies(construct, variable))
		check_shared(construct, variable, NULL);
	else if (variable->role != QD_ROLE_PRIVATE)
		qd_omp_add_finding(construct, QD_PRAGMA_UNCHECKED, variable, NULL,
						   "what becomes of each thread's own \"%s\" is unchecked (%s)",
						   variable->name, phrase_accesses(variable));
}

/* Whether the range has the variable, and can only read it. */
static bool
only_reads(QdOmpRange range, const char *name)
{
	const QdCToken *use = qd_omp_find_variable(range, name);

	for (const QdCToken *next = use; next; next = qd_omp_find_variable(range, name))
	{
		/* An argument may be an array, which the function fills. */
		if (qd_c_is_among(next + 1, " = [ . ") || qd_c_is(next - 1, "&") ||
			(qd_c_is_among(next - 1, " ( , ") && qd_c_is_among(next + 1, " , ) ")))
			return false;
		range.start = next + 1;
	}
	return use != NULL;
}

void
qd_omp_check_needless_item(const QdOmpConstruct *construct, const QdOmpDirective *owner,
						   const QdOmpItem *item)
{
	const char *name = item->name->text;
	const QdCToken *use = qd_omp_find_variable(construct->directive->statement, name);
	const char *given = phrase_item(item, name);

	/* The loop may have another variable of that name, or the region may have set this one. */
	if (!use || item->sharing == QD_OMP_SHARED || qd_omp_is_counter(construct->directive, name) ||
		qd_omp_declares(construct->directive->statement, use + 1, name) ||
		(owner == construct->region && qd_omp_find_assignment(owner->statement, name)))
		return;
	if (item->sharing == QD_OMP_PRIVATE && only_reads(owner->statement, name))
		qd_omp_add_finding(
			construct, QD_PRAGMA_WRONG, NULL, "Take it out of the clause, or write firstprivate.",
			"%s is wrong for \"%s\": its copies are never set, and %s reads it", given, name,
			qd_line_name(
				qd_location_of((QdPlace){.source = construct->unit->text.source, .at = use->at})));
	else if (item->sharing != QD_OMP_FIRSTPRIVATE || qd_omp_find_assignment(owner->statement, name))
		qd_omp_add_finding(construct, QD_PRAGMA_UNCHECKED, NULL,
						   "If it holds inputs or results, take it out of the clause.",
						   "whether %s is right is unchecked: no two iterations conflict on \"%s\"",
						   given, name);
}
