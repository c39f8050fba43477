/*
 * What the parts of the search for dependences share.
 *
 * core/loops/dependences.h decides what each access means. But its shadow of a place is large, and
 * it is too slow to ask billions of times. So we ask it each different question only once.
 *
 * What an access finds does not depend on the exact times in the shadow, only on where they lie
 * among the loops that are running. That is a time's zone. In two loops:
 *
 *     0 before both | 1 earlier i | 2 this i, before the j loop | 3 earlier j | 4 this j
 *
 * A state is a shadow with zones for times, as they were at the place's last access. A program has
 * few different states, so they are numbered, and a place needs only a cell of 8 bytes: its state,
 * and the time of that access. A transition takes a site, a state and the zone that this time is in
 * by now, and gives the next state. In
 *
 *     for (i = 1; i < n; i++)
 *         for (j = 0; j < n; j++)
 *             a[i][j] = a[i - 1][j];
 *
 * the read of a[1][0] finds the state "written in zone 4", at a time that is now in zone 1. That
 * is new, so states.c puts it to the core, which finds a flow dependence in the i loop. Every later
 * read finds the same transition in the table of transitions.c, and only stores its result.
 *
 * The few things that do need exact times, such as distances, are a transition's duties, which are
 * done at each use until they can tell nothing more.
 */
#ifndef QD_LOOP_SEARCH_H
#define QD_LOOP_SEARCH_H

#include "core/loops/dependences.h"
#include "core/loops/traced.h"
#include "trace/dependences/quick.h"

/* So that the fast paths reach these without the dynamic linker. */
#pragma GCC visibility push(hidden)

/* A transition's key is a site, a context and a state. */
#define QD_CONTEXT_BITS 18
#define QD_SITE_BITS 24

/* The states below QD_FRESH are cells.c's. */
#define QD_FRESH 2

/* A name as some function uses it. One without a name stands for all that have none. */
typedef struct QdNamedPlaces
{
	uint32_t name;
	uint32_t owner;
	uint32_t flags; /* QD_SITE_IS_STATIC and QD_SITE_IS_LOCAL */
} QdNamedPlaces;

/* What all executions of a loop have done with a variable. */
typedef struct QdRunFact
{
	struct QdRunFact *next; /* of the same loop */
	QdFinding finding;      /* with sites for the ends, and a loop's number for inner_loop */
	uint32_t variable;
	uint32_t marks; /* QdTracedMarks, beyond what the finding has */
	int32_t step;
	uint64_t measurements;
} QdRunFact;

typedef struct QdRunLoop
{
	QdTracedLoop traced;
	uint32_t number; /* from 1 */
	uint32_t owner;
	uint32_t counter;      /* the name of its own */
	uint32_t running;      /* more than once in a recursion */
	uint32_t test_of_data; /* a site, or 0 */
	uint32_t position;     /* in the trace, from 1 */
	QdRunFact *facts;
	bool carries;
	bool is_sequential; /* for sure, and no wavefront */

	/* The last context that it was entered from, and the one that this gave. */
	uint32_t outer_context;
	uint32_t context;

	/* Of its latest execution that has ended. */
	QdTime last_iteration_start;
	QdTime end;
} QdRunLoop;

/* A site with the runtime's own texts. */
typedef struct QdRunSite
{
	QdLoopSite site;
	QdRunLoop *loop;
	uint32_t variable;
	bool has_obstructed;
} QdRunSite;

/* A path of loops, each inside the one before. Context 0 is outside all. */
typedef struct QdLoopContext
{
	uint32_t outer;
	uint32_t loop;
} QdLoopContext;

/* An iteration, and the loop that it belongs to. */
typedef struct QdIteration
{
	uint32_t loop; /* 0 if the time is in none, or too long ago */
	int64_t number;
} QdIteration;

typedef struct QdDuty QdDuty;

/* Of the loops that are followed. */
extern int qd_running_loops;

/* Where each zone starts, and then the end of time. */
extern QdTime qd_zones[2 * QD_MAX_LOOP_DEPTH + 2];

extern bool qd_is_abandoned;

/* host.c: zeroed pages that take up no memory until they are written. */
void *qd_map_pages(size_t size);

/* modules.c */
void qd_start_modules(void);
QdRunSite *qd_run_site(uint32_t site);
QdRunLoop *qd_run_loop(uint32_t number); /* NULL after the last */
const QdNamedPlaces *qd_named_places(uint32_t variable);
const char *qd_run_texts(uint32_t *size);

/* The site that has the user's line for this one. */
uint32_t qd_shown_site(uint32_t site);
QdTracedLine qd_line_of_site(uint32_t site);

/* nest.c. A level counts the loops around one that is running. */
void qd_start_nest(void);
QdRunLoop *qd_loop_at(int level);
QdIteration qd_iteration_now(int level);
QdLoopContext qd_loop_context(uint32_t context);
uint32_t qd_present_context(void);
int qd_zone_of(QdTime time);
uint64_t qd_iterations_so_far(void);
void qd_obstruct_loop(QdRunLoop *loop, QdObstacle obstacle, uint32_t site);

/* Ends the loops that are running, as the trace ends. */
void qd_cut_loops_short(void);

/* history.c: the executions at each level, as far back as a ring holds them. */
void qd_log_iteration(int level, uint32_t loop, int64_t number);
void qd_log_end(int level, int64_t begun, int64_t iterations);
QdIteration qd_iteration_at(int level, QdTime time);
bool qd_was_last_iteration(int level, QdTime time);

/* transitions.c: gives the cell after the access. The shortcut may be NULL. */
QdPlaceCell qd_take_transition(QdPlaceCell cell, const QdTime *written, uint32_t site,
							   uintptr_t address, QdShortcut *shortcut);
void qd_start_transitions(void);

/* cells.c */
void qd_clear_cells(uintptr_t address, uint64_t size);
bool qd_is_on_stack(uintptr_t address);

/* Touches those words of a range that have a past. */
void qd_touch_used(uintptr_t address, uint64_t size, uint32_t site);

/* Takes memory to be read, for the loops that have ended. With size 0, as far as it has a past. */
void qd_read_lent(uintptr_t address, uint64_t size);

/* Takes all memory to be read, but for the stack below this address. */
void qd_read_leftovers(uintptr_t live_stack);

/* states.c: from a state's number to the next's. It adds what the access shows to the facts. */
uint32_t qd_work_out(uint32_t site, uint32_t number, int zone, uintptr_t address, QdDuty **duties);

/* The duties of a read to the loops that have ended since the last access, which is in this zone.
 */
QdDuty *qd_leftover_duties(uint32_t number, int zone);

/* facts.c. It is added if it is new. */
QdRunFact *qd_run_fact(QdRunLoop *loop, uint32_t variable);
void qd_add_dependence(QdRunFact *fact, QdDependence dependence);
void qd_add_reduction(QdRunFact *fact, QdUpdate update, QdDependence dependence);

/* duties.c. The source is the place's last access, or else its last write. */
void qd_add_measuring(QdDuty **duties, int level, QdRunFact *fact, QdDependence *kept,
					  QdDependence found, bool is_last_access);
void qd_add_leftover_check(QdDuty **duties, int level, QdRunLoop *loop, QdRunFact *fact);

/* Drops those that are done with. The time of the write is 0 if it is not known. */
void qd_do_duties(QdDuty **duties, QdTime accessed, QdTime written);
void qd_drop_duties(QdDuty *duties);

#pragma GCC visibility pop

#endif
