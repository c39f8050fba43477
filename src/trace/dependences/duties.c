/*
 * What a transition cannot tell once and for all, since it depends on exact times: how far apart
 * the ends of a dependence are, and whether what a loop has left is from its last iteration.
 */
#include "trace/dependences/search.h"

/* After this many of a variable's dependences, only a likely wavefront is measured further. */
#define MOST_MEASUREMENTS 65536

/* The distances that two sites have had in an execution. */
typedef struct Vector
{
	QdTime execution;
	int64_t outer, inner;
} Vector;

struct QdDuty
{
	QdDuty *next;
	int level;
	QdRunLoop *loop;
	QdRunFact *fact;

	/* For measuring. */
	QdDependence *kept; /* NULL in a check of leftovers */
	QdDependence found;
	bool is_last_access;
	uint32_t vector;

	/* The last measurement that was regular: how long ago its source was, and in which row. */
	QdTime age;
	QdTime row;
};

static QdKeySet vector_keys;
static QD_VECTOR(Vector) vectors;

static void
add_duty(QdDuty **duties, QdDuty duty)
{
	duty.next = *duties;
	*duties = QD_NEW(QdDuty, 1);
	**duties = duty;
}

void
qd_add_measuring(QdDuty **duties, int level, QdRunFact *fact, QdDependence *kept,
				 QdDependence found, bool is_last_access)
{
	uint32_t key[] = {qd_loop_at(level)->number, found.source, found.sink};
	uint32_t vector = qd_intern_key(&vector_keys, key, sizeof(key));

	if (vector == vectors.count)
		qd_push(&vectors, (Vector){0});
	add_duty(duties, (QdDuty){.level = level,
							  .loop = qd_loop_at(level),
							  .fact = fact,
							  .kept = kept,
							  .found = found,
							  .is_last_access = is_last_access,
							  .vector = vector});
}

void
qd_add_leftover_check(QdDuty **duties, int level, QdRunLoop *loop, QdRunFact *fact)
{
	fact->marks |= QD_FOUND_USED_AFTER;
	add_duty(duties, (QdDuty){.level = level, .loop = loop, .fact = fact});
}

/* Whether both ends lie in the same inner loop, as far apart as these two sites always were. */
static bool
is_regular(const QdDuty *duty, QdTime source, int64_t distance)
{
	QdFinding *finding = &duty->fact->finding;

	if (distance == 0 || duty->level + 1 == qd_running_loops)
		return false;

	QdIteration then = qd_iteration_at(duty->level + 1, source);
	QdIteration now = qd_iteration_now(duty->level + 1);
	Vector found = {.execution = qd_zones[2 * duty->level + 1],
					.outer = distance,
					.inner = now.number - then.number};
	Vector *first = &vectors.items[duty->vector];

	if (then.loop != now.loop || (finding->inner_loop && finding->inner_loop != now.loop))
		return false;
	finding->inner_loop = now.loop;
	if (first->execution != found.execution)
		*first = found;
	return first->outer == found.outer && first->inner == found.inner;
}

/* When the inner loop began, if it is the innermost, or else when its iteration did. */
static QdTime
row_of(const QdDuty *duty)
{
	return qd_zones[2 * duty->level + (duty->level + 2 < qd_running_loops ? 4 : 3)];
}

/* This and the next tell whether the duty is still needed. */
static bool
measure(QdDuty *duty, QdTime source)
{
	QdTime age = qd_loops_present.now - (source & ~(QdTime) QD_STATE_MASK);

	/* Along a row, the same age means the same distances. */
	if (duty->row && age == duty->age && row_of(duty) == duty->row)
	{
		duty->fact->measurements++;
		return true;
	}

	QdFinding *finding = &duty->fact->finding;
	QdIteration then = source ? qd_iteration_at(duty->level, source) : (QdIteration){0};
	QdDependence found = duty->found;
	bool has_enough = ++duty->fact->measurements > MOST_MEASUREMENTS;

	found.distance = then.loop ? qd_iteration_now(duty->level).number - then.number : 0;
	qd_keep_nearest(duty->kept, false, found);
	finding->is_irregular =
		finding->is_irregular || duty->loop->is_sequential ||
		!is_regular(duty, source, found.distance) ||
		(has_enough && !(duty->loop->carries && qd_run_loop(finding->inner_loop)->carries));
	duty->age = finding->is_irregular ? 0 : age;
	duty->row = finding->is_irregular ? 0 : row_of(duty);
	duty->loop->is_sequential |= finding->is_irregular && finding->has[QD_FLOW];
	return !finding->is_irregular || (duty->kept->distance != 1 && !has_enough);
}

static bool
check_leftover(const QdDuty *duty, QdTime accessed)
{
	bool is_from_last =
		(accessed >= duty->loop->last_iteration_start && accessed < duty->loop->end) ||
		qd_was_last_iteration(duty->level, accessed);

	if (!is_from_last)
		duty->fact->marks |= QD_FOUND_LEFT_IN_PARTS;

	/* It matters only to a variable that may be private. */
	return !(duty->fact->marks & QD_FOUND_LEFT_IN_PARTS) && !duty->fact->finding.has_exposed_read;
}

void
qd_do_duties(QdDuty **duties, QdTime accessed, QdTime written)
{
	while (*duties)
	{
		QdDuty *duty = *duties;

		if (duty->kept ? measure(duty, duty->is_last_access ? accessed : written)
					   : check_leftover(duty, accessed))
			duties = &duty->next;
		else
		{
			*duties = duty->next;
			qd_free(duty);
		}
	}
}

void
qd_drop_duties(QdDuty *duties)
{
	for (QdDuty *next; duties; duties = next)
	{
		next = duties->next;
		qd_free(duties);
	}
}
