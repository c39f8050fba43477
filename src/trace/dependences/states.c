/*
 * Works out a transition that is new. The core is given a model of the present: as many loops as
 * are running, each in its second iteration. Its times are then just the zones.
 */
#include "trace/dependences/search.h"

#define MOST_STATES (1U << 20)

/* It is compared as bytes, so it is always copied whole, from one that was zeroed. */
typedef struct State
{
	QdShadow shadow;
	uint32_t context;  /* of the last access */
	uint32_t variable; /* the last name that it was accessed by */
	uint32_t writer;   /* and written by */
	uint32_t type;     /* of the last write, if that was an update */
	bool was_written_last;

	/* A bit for each level, if the execution there has: */
	uint32_t exposed;     /* read it before the iteration wrote it */
	uint32_t stepped;     /* written it as a counter */
	uint32_t overwritten; /* written it otherwise */
} State;

/* The access at hand. */
typedef struct Access
{
	const QdRunSite *at;
	uint32_t shown; /* the site with its line */
	bool is_on_stack;
	bool follows_write;
	State state; /* which it changes */
	QdDuty **duties;
} Access;

static QdKeySet states;

/* A stand-in for a loop's number. */
#define MODEL_LOOP 1

static void
load_state(State *state, uint32_t number)
{
	memset(state, 0, sizeof(*state));
	if (number > QD_FRESH)
		memcpy(state, states.bytes.items + (number - QD_FRESH - 1) * sizeof(*state),
			   sizeof(*state));
}

static uint32_t
number_state(const State *state)
{
	qd_is_abandoned |= states.index.count >= MOST_STATES;
	return qd_intern_key(&states, state, sizeof(*state)) + QD_FRESH + 1;
}

/* The levels whose loops had begun by a time in this zone. */
static uint32_t
begun_by(QdTime zone)
{
	return (uint32_t) (((uint64_t) 1 << (zone + 1) / 2) - 1);
}

/* It also drops what can no longer matter, so that fewer states differ. */
static void
age_history(QdHistory *history, QdTime zone)
{
	history->time = QD_MIN(history->time, zone);
	history->earlier &= begun_by(history->time);
	if (history->time == 0)
		history->site = 0;
	if (history->earlier == 0)
		history->older_site = 0;
}

/* Nothing happened after the last access, which is in this zone by now. */
static void
age(State *state, QdTime zone)
{
	age_history(&state->shadow.reads, zone);
	age_history(&state->shadow.writes, zone);
	age_history(&state->shadow.updates, zone);
	state->shadow.defined = QD_MIN(state->shadow.defined, zone);
	state->exposed &= begun_by(zone);
	state->stepped &= begun_by(zone);
	state->overwritten &= begun_by(zone);
	if (state->shadow.writes.time == 0 && state->shadow.updates.time == 0)
		state->writer = state->type = 0;
}

/*
 * A name in the loop's own function stands for one variable, which is private as a whole or not at
 * all. In a function that it calls, a name may stand for many, so each place speaks for itself.
 */
static bool
is_own(const QdRunLoop *loop, uint32_t variable)
{
	return qd_named_places(variable)->owner == loop->owner;
}

/* A read may use what a loop that has ended since the last access has left. */
static void
check_leftovers(const State *state, QdTime zone, QdDuty **duties)
{
	const QdShadow *shadow = &state->shadow;
	uint32_t written = begun_by(QD_MAX(shadow->writes.time, shadow->updates.time));
	uint32_t conflicts = shadow->writes.earlier | shadow->updates.earlier;
	int level = 0;

	for (uint32_t context = state->context; context; context = qd_loop_context(context).outer)
		level++;
	for (uint32_t context = state->context; level > 0; context = qd_loop_context(context).outer)
	{
		QdRunLoop *loop = qd_run_loop(qd_loop_context(context).loop);
		uint32_t bit = 1U << --level;

		if ((written & ~begun_by(zone) & bit) && (is_own(loop, state->writer) || (conflicts & bit)))
			qd_add_leftover_check(duties, level, loop, qd_run_fact(loop, state->writer));
	}
}

QdDuty *
qd_leftover_duties(uint32_t number, int zone)
{
	QdDuty *duties = NULL;
	State state;

	load_state(&state, number);
	check_leftovers(&state, zone, &duties);
	return duties;
}

/* What the reason and the role need to know of a variable that has a conflict. */
static uint32_t
marks_of(const Access *access, const QdRunLoop *loop)
{
	uint32_t flags = qd_named_places(access->state.variable)->flags;
	bool is_array = access->at->site.flags & QD_SITE_IS_ARRAY;
	bool is_named = is_own(loop, access->state.variable);
	bool is_static = flags & QD_SITE_IS_STATIC;
	bool is_by_name = is_named ? (flags & QD_SITE_IS_LOCAL) || (is_static && !is_array)
							   : access->is_on_stack && !is_array;

	return (is_array ? QD_FOUND_ARRAY : 0) |
		   (is_static && !is_named ? QD_FOUND_UNNAMED_STATIC : 0) |
		   (is_by_name || (access->is_on_stack && !access->state.variable)
				? 0
				: QD_FOUND_MAY_BE_RESULT) |
		   (access->at->site.kind == QD_SITE_FREE ? QD_FOUND_FREED : 0);
}

/* What would remove a flow dependence. */
static uint32_t
marks_of_flow(QdDependence flow, int level)
{
	const QdLoopSite *source = &qd_run_site(flow.source)->site;
	const QdLoopSite *sink = &qd_run_site(flow.sink)->site;
	bool is_in_body = level == qd_running_loops - 1 && source->owner == sink->owner;
	bool only_adds = (source->flags & QD_SITE_ADDS) &&
					 (sink->update == QD_NO_UPDATE || sink->update == QD_UPDATE_ADD);

	return (is_in_body && only_adds &&
					(source->line == sink->line || !(source->flags & QD_SITE_IS_ARRAY))
				? QD_FOUND_RUNNING_SUM
				: 0) |
		   (is_in_body && source->line < sink->line ? QD_FOUND_FORWARD : 0);
}

/* In the model, a distance only tells that the source is the last access of its kind. */
static void
measure_later(const Access *access, int level, QdRunFact *fact, QdDependence *kept,
			  QdDependence found)
{
	bool is_after_read = found.kind == QD_ANTI;

	if (found.distance > 0 && !(is_after_read && access->follows_write))
		qd_add_measuring(access->duties, level, fact, kept, found,
						 is_after_read || access->follows_write);
}

static void
add_conflicts(const Access *access, int level, QdRunFact *fact, const QdFinding *found)
{
	for (QdDependenceKind kind = QD_FLOW; kind <= QD_OUTPUT_DEPENDENCE; kind++)
	{
		QdDependence dependence = found->dependences[kind];

		if (!found->has[kind])
			continue;
		if (kind == QD_FLOW && !fact->finding.has[kind])
			fact->marks |= marks_of_flow(dependence, level);
		measure_later(access, level, fact, &fact->finding.dependences[kind], dependence);
		dependence.distance = 0;
		qd_add_dependence(fact, dependence);
		qd_loop_at(level)->carries |= fact->finding.has_exposed_read;
	}
	if (found->update != QD_NO_UPDATE)
	{
		QdDependence dependence = found->between_updates;

		measure_later(access, level, fact, &fact->finding.between_updates, dependence);
		dependence.distance = 0;
		qd_add_reduction(fact, found->update, dependence);
	}
}

/* Follows whether the place is a counter of the loop, and whether its test may read it. */
static void
follow_counter(Access *access, int level, const QdFinding *found)
{
	State *state = &access->state;
	uint32_t bit = 1U << level;
	uint32_t flags = level == qd_running_loops - 1 && access->at->loop == qd_loop_at(level)
						 ? access->at->site.flags
						 : 0;

	if (found->is_written)
		*(flags & QD_SITE_STEPS ? &state->stepped : &state->overwritten) |= bit;
	if (((flags & QD_SITE_BOUNDS) && (state->overwritten & bit)) ||
		((flags & QD_SITE_ANCHORS) && ((state->overwritten | state->stepped) & bit)))
		qd_obstruct_loop(qd_loop_at(level), QD_ENDS_ON_DATA, access->shown);
}

/* Adds what the core has found at one level to the facts of the real loop. */
static void
add_finding(Access *access, int level, const QdFinding *found)
{
	QdRunLoop *loop = qd_loop_at(level);
	State *state = &access->state;
	uint32_t bit = 1U << level;
	bool has_conflict = qd_role_of(found, &(QdRole){0}, &(QdDependence){0});

	follow_counter(access, level, found);
	state->exposed |= found->has_exposed_read ? bit : 0;
	if (!has_conflict && !is_own(loop, state->variable))
		return;

	QdRunFact *fact = qd_run_fact(loop, state->variable);

	fact->finding.is_read |= found->is_read || (begun_by(state->shadow.reads.time) & bit);
	fact->finding.has_exposed_read |= (state->exposed & bit) != 0;
	if (!has_conflict)
		return;
	fact->marks |= marks_of(access, loop);

	/* Where std::fill sets a scratch array, only the elements that are read get a name. */
	if (!access->at->variable && fact->finding.is_read)
		qd_run_fact(loop, 0)->finding.is_read = true;
	if (state->overwritten & bit)
		add_conflicts(access, level, fact, found);
	else
		fact->marks |= QD_FOUND_COUNTER;
}

static void
ask_core(Access *access)
{
	static QdDependences model;
	static QdTrackedVariable variable;
	const QdLoopSite *site = &access->at->site;
	QdMemoryAccess modelled = {.shadow = &access->state.shadow,
							   .variable = &variable,
							   .site = access->shown,
							   .update = site->update,
							   .defines = site->kind != QD_SITE_UPDATE};

	model.now = 0;
	while (model.depth < qd_running_loops)
	{
		qd_enter_loop(&model, MODEL_LOOP);
		qd_next_iteration(&model);
	}

	/* Through a union, sums of different types do not commute. */
	if (access->state.type && access->state.type != site->type)
		modelled.update = QD_NO_UPDATE;
	if (site->kind == QD_SITE_READ || site->kind == QD_SITE_UPDATE)
		qd_note_read(&model, modelled);
	if (site->kind != QD_SITE_READ && modelled.update == QD_NO_UPDATE)
		qd_note_store(&model, modelled);
	for (; model.depth > 0; qd_leave_loop(&model))
		add_finding(access, model.depth - 1, qd_finding(&model, model.depth - 1, &variable));
}

uint32_t
qd_work_out(uint32_t site, uint32_t number, int zone, uintptr_t address, QdDuty **duties)
{
	Access access = {.at = qd_run_site(site),
					 .shown = qd_shown_site(site),
					 .is_on_stack = qd_is_on_stack(address),
					 .duties = duties};
	State *state = &access.state;
	QdLoopSiteKind kind = access.at->site.kind;

	load_state(state, number);
	if (kind == QD_SITE_READ || kind == QD_SITE_UPDATE)
		check_leftovers(state, zone, duties);
	age(state, zone);
	access.follows_write = state->was_written_last;
	state->was_written_last = kind != QD_SITE_READ;
	state->context = qd_present_context();
	if (access.at->variable)
		state->variable = access.at->variable;
	if (state->was_written_last)
		state->writer = state->variable;
	ask_core(&access);
	if (state->was_written_last)
		state->type = access.at->site.type;
	age(state, 2 * (QdTime) qd_running_loops);
	return number_state(state);
}
