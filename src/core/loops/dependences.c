/* What each read and write means for the loops that are running. dependences.h has the idea. */
#include "core/loops/dependences.h"

/* A history, seen from the present. */
typedef struct Past
{
	const QdHistory *history;
	uint32_t loops; /* a bit for each that had such an access in an earlier iteration */
	int begun;      /* how many of them had begun by the last access */
	int carrier;    /* the one that has moved on since the last access, or -1 */
} Past;

static uint32_t
outer_loops(int count)
{
	return (uint32_t) (((uint64_t) 1 << count) - 1);
}

static uint32_t
concerned(const QdDependences *state, QdMemoryAccess access)
{
	return ~outer_loops(qd_first_concerned(state, access.variable));
}

static Past
look_back(const QdDependences *state, const QdHistory *history)
{
	Past past = {.history = history, .begun = state->depth, .carrier = -1};

	while (past.begun > 0 && state->running[past.begun - 1].start > history->time)
		past.begun--;
	past.loops = history->earlier & outer_loops(past.begun);
	if (past.begun > 0 && history->time < state->running[past.begun - 1].iteration_start)
	{
		past.carrier = past.begun - 1;
		past.loops |= 1U << past.carrier;
	}
	return past;
}

static void
add_to_history(const QdDependences *state, QdHistory *history, Past past, uint32_t site)
{
	if (past.carrier >= 0)
		history->older_site = history->site;
	history->time = state->now;
	history->earlier = past.loops;
	history->site = site;
}

/* The distance is known only from the last access, and a known one is worth more. */
void
qd_keep_nearest(QdDependence *kept, bool is_first, QdDependence found)
{
	if (is_first ||
		(found.distance > 0 && (kept->distance == 0 || found.distance < kept->distance)))
		*kept = found;
}

static QdDependence
dependence_on(QdDependences *state, QdMemoryAccess access, Past past, int depth,
			  QdDependenceKind kind)
{
	QdDependence dependence = {
		.kind = kind, .source = past.history->older_site, .sink = access.site};

	if (depth == past.carrier)
	{
		dependence.source = past.history->site;
		qd_measure_distance(state, depth, qd_finding(state, depth, access.variable),
							past.history->time, &dependence);
	}
	return dependence;
}

/* Records a dependence of the access on the past, in those of the loops that have one. */
static void
add_dependences(QdDependences *state, QdMemoryAccess access, Past past, uint32_t loops,
				QdDependenceKind kind)
{
	for (loops &= past.loops & concerned(state, access); loops != 0; loops &= loops - 1)
	{
		int depth = __builtin_ctz(loops);
		QdFinding *finding = qd_finding(state, depth, access.variable);

		qd_keep_nearest(&finding->dependences[kind], !finding->has[kind],
						dependence_on(state, access, past, depth, kind));
		finding->has[kind] = true;
	}
}

/* Between updates by one operation, the order does not matter. */
static void
add_reductions(QdDependences *state, QdMemoryAccess access, Past past, uint32_t loops)
{
	for (loops &= past.loops & concerned(state, access); loops != 0; loops &= loops - 1)
	{
		int depth = __builtin_ctz(loops);
		QdFinding *finding = qd_finding(state, depth, access.variable);

		/* One clause cannot have two operations, though they are for different elements. */
		if (finding->update != QD_NO_UPDATE && finding->update != access.update)
			add_dependences(state, access, past, 1U << depth, QD_FLOW);
		qd_keep_nearest(&finding->between_updates, finding->update == QD_NO_UPDATE,
						dependence_on(state, access, past, depth, QD_FLOW));
		finding->update = access.update;
	}
}

int
qd_first_exposed(const QdDependences *state, const QdShadow *shadow)
{
	int depth = state->depth;

	while (depth > 0 && state->running[depth - 1].iteration_start > shadow->defined)
		depth--;
	return depth;
}

/* To an update by another operation, those so far are plain writes. */
static void
change_update(const QdDependences *state, QdShadow *shadow, QdUpdate update)
{
	uint32_t loops =
		look_back(state, &shadow->writes).loops | look_back(state, &shadow->updates).loops;

	if (shadow->updates.time > shadow->writes.time)
		shadow->writes = shadow->updates;
	if (shadow->updates.time > 0)
		shadow->writes.earlier = loops;
	shadow->updates = (QdHistory){0};
	shadow->update = update;
}

static void
check_watches(QdMemoryAccess access)
{
	const QdShadow *shadow = access.shadow;

	for (size_t i = 0; i < access.variable->watches.count; i++)
	{
		QdWatch *watch = access.variable->watches.items[i];

		qd_tick(i + 1);
		watch->is_read |= shadow->defined <= watch->end &&
						  QD_MAX(shadow->writes.time, shadow->updates.time) >= watch->start;
	}
}

void
qd_note_read(QdDependences *state, QdMemoryAccess access)
{
	QdShadow *shadow = access.shadow;
	int first_exposed = qd_first_exposed(state, shadow);
	uint32_t exposed = ~outer_loops(first_exposed);

	check_watches(access);
	for (int depth = qd_first_concerned(state, access.variable); depth < state->depth; depth++)
	{
		QdFinding *finding = qd_finding(state, depth, access.variable);

		finding->is_read = true;
		finding->has_exposed_read |= depth >= first_exposed;
		finding->updates |= 1U << access.update;
	}
	if (access.update != QD_NO_UPDATE && access.update != shadow->update)
		change_update(state, shadow, access.update);
	add_dependences(state, access, look_back(state, &shadow->writes), exposed, QD_FLOW);
	if (access.update != QD_NO_UPDATE)
	{
		/* With another old value, "if (x > m) m = x" would have written. */
		qd_note_store(state, access);
		return;
	}
	add_dependences(state, access, look_back(state, &shadow->updates), exposed, QD_FLOW);
	add_to_history(state, &shadow->reads, look_back(state, &shadow->reads), access.site);
}

void
qd_note_store(QdDependences *state, QdMemoryAccess access)
{
	QdShadow *shadow = access.shadow;

	if (access.update != QD_NO_UPDATE && access.update != shadow->update)
		change_update(state, shadow, access.update);

	Past writes = look_back(state, &shadow->writes);
	Past updates = look_back(state, &shadow->updates);
	uint32_t reducing =
		access.update == QD_NO_UPDATE ? 0 : ~outer_loops(qd_first_exposed(state, shadow));

	for (int depth = qd_first_concerned(state, access.variable); depth < state->depth; depth++)
	{
		QdFinding *finding = qd_finding(state, depth, access.variable);

		finding->is_written = true;
		finding->updates |= 1U << access.update;
		finding->places_written += depth >= QD_MAX(writes.begun, updates.begun);
	}
	add_dependences(state, access, look_back(state, &shadow->reads), UINT32_MAX, QD_ANTI);
	add_dependences(state, access, writes, UINT32_MAX, QD_OUTPUT_DEPENDENCE);
	add_dependences(state, access, updates, ~reducing, QD_OUTPUT_DEPENDENCE);
	add_reductions(state, access, updates, reducing);

	if (access.update == QD_NO_UPDATE)
		add_to_history(state, &shadow->writes, writes, access.site);
	else
		add_to_history(state, &shadow->updates, updates, access.site);
	if (access.defines)
		qd_define(state, shadow, access.variable);
}

bool
qd_role_of(const QdFinding *finding, QdRole *role, QdDependence *dependence)
{
	for (QdDependenceKind kind = QD_FLOW; kind <= QD_OUTPUT_DEPENDENCE; kind++)
		if (finding->has[kind])
		{
			*role = finding->has_exposed_read ? QD_ROLE_CARRIED : QD_ROLE_PRIVATE;
			*dependence = finding->dependences[kind];
			return true;
		}
	*role = QD_ROLE_REDUCED;
	*dependence = finding->between_updates;
	return finding->update != QD_NO_UPDATE;
}
