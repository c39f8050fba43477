/*
 * Finds the dependences that loops carry, from the accesses of a run.
 *
 * Time is a number that goes up whenever an iteration begins or a loop ends. Each place of memory
 * has a shadow, with the times of its last read, write and update. The loop that carries a
 * dependence on such an earlier access is the innermost one that had begun by then, unless that
 * loop is still in the same iteration. In
 *
 *     for (i = 1; i < 3; i++)                  times: i=1 is 1, and its j=0, j=1 are 2 and 3;
 *         for (j = 0; j < 2; j++)                     4 ends that loop; i=2 is 5, with 6 and 7
 *             a[i][j] = a[i - 1][j];
 *
 * the read of a[1][0] at time 6 finds a write at time 2. The j loop began at 6, which is too late.
 * The i loop began at 1, and its iteration at 5, so it carries a flow dependence.
 *
 * One time is not enough, since older accesses may matter to outer loops. So a history also has a
 * bit for each loop that has had such an access in an earlier iteration.
 *
 * A read is exposed in a loop unless the same iteration is sure to have written the place. A
 * variable without exposed reads can be private.
 */
#ifndef QD_DEPENDENCES_H
#define QD_DEPENDENCES_H

#include "core/base/intern.h"
#include "core/loops/verdict.h"

/* The bits of a history. The caller does not enter loops that are nested deeper. */
#define QD_MAX_LOOP_DEPTH 32

typedef uint64_t QdTime;

typedef struct QdHistory
{
	QdTime time; /* of the last access, or 0 */
	uint32_t earlier;
	uint32_t site;
	uint32_t older_site; /* of the access that set a bit last */
} QdHistory;

/* Of a place. It starts out zeroed, and must not move. */
typedef struct QdShadow
{
	QdHistory reads;
	QdHistory writes;
	QdHistory updates;
	QdTime defined; /* by the last write that is sure to have happened */
	uint8_t update;
	bool is_in_both_arms; /* a mark for the length of one join */
} QdShadow;

/* Finds out whether anything reads what some executions of a loop have left in a variable. */
typedef struct QdWatch
{
	QdTime start;
	QdTime end;
	bool is_read;
} QdWatch;

/* A scalar or a whole array, as a pragma would name it. It starts out zeroed. */
typedef struct QdTrackedVariable
{
	QD_VECTOR(struct QdFinding *) findings; /* for each loop that is running, or NULL */
	QD_VECTOR(QdWatch *) watches;
	QdTime born; /* each iteration of a loop that had begun by then has one of its own */
} QdTrackedVariable;

/* What one execution of a loop has done with a variable. */
typedef struct QdFinding
{
	QdTrackedVariable *variable;
	void *notes; /* the caller's, which are freed with it */

	bool has[3]; /* for each QdDependenceKind */
	QdDependence dependences[3];
	QdDependence between_updates; /* if there is an update */
	QdUpdate update;

	bool is_read;
	bool is_written;
	bool has_exposed_read;
	unsigned updates; /* a bit for each QdUpdate that it has had, QD_NO_UPDATE too */

	/* Whether its dependences all have constant distances, in this loop and one loop inside it. */
	bool is_irregular;
	uint32_t inner_loop;

	/* To tell whether the last iteration overwrites all that the others wrote. */
	uint64_t places_written;
	int64_t defining_iteration[2];
	uint64_t places_defined[2];
} QdFinding;

typedef struct QdExecution
{
	uint32_t loop; /* the caller's number for it, from 1 */
	QdTime start;
	QdTime iteration_start;
	int64_t iteration; /* from 0 */
	QD_VECTOR(QdFinding *) findings;

	QdKeySet site_pairs; /* numbers the entries of distances */
	QD_VECTOR(struct QdDistance) distances;
} QdExecution;

/* Starts out zeroed. */
typedef struct QdDependences
{
	QdTime now;
	int depth;
	QdExecution running[QD_MAX_LOOP_DEPTH];
	QD_VECTOR(struct QdMoment) moments; /* the latest times, in a ring */

	QD_VECTOR(struct QdArm) arms;
	QD_VECTOR(struct QdArmDefinition) definitions; /* in those arms */
} QdDependences;

typedef struct QdMemoryAccess
{
	QdShadow *shadow;
	QdTrackedVariable *variable;
	uint32_t site;
	QdUpdate update; /* if it is the read or the write of one */
	bool defines;    /* it is a write that is sure to happen, and owes nothing to the old value */
} QdMemoryAccess;

/* executions.c. Entering a loop begins its first iteration. */
void qd_enter_loop(QdDependences *state, uint32_t loop);
void qd_next_iteration(QdDependences *state);

/* Frees the innermost execution's findings, so the caller looks at them first. */
void qd_leave_loop(QdDependences *state);

/* The outermost loop that has begun since the variable was born; "depth" if there is none. */
int qd_first_concerned(const QdDependences *state, const QdTrackedVariable *variable);

/* Adds it if it is new. */
QdFinding *qd_finding(QdDependences *state, int depth, QdTrackedVariable *variable);

/* Fills in the distance of a dependence on an access at that time, and notes whether it is regular.
 */
void qd_measure_distance(QdDependences *state, int depth, QdFinding *finding, QdTime source,
						 QdDependence *dependence);

/* dependences.c */
void qd_note_read(QdDependences *state, QdMemoryAccess access);
void qd_note_store(QdDependences *state, QdMemoryAccess access);

/* Keeps the dependence with the least known distance. */
void qd_keep_nearest(QdDependence *kept, bool is_first, QdDependence found);

/* The outermost loop in which a read of the place would be exposed; "depth" if there is none. */
int qd_first_exposed(const QdDependences *state, const QdShadow *shadow);

/* False if the variable needs nothing. It is never QD_ROLE_COUNTER or QD_ROLE_LAST_PRIVATE. */
bool qd_role_of(const QdFinding *finding, QdRole *role, QdDependence *dependence);

/*
 * definitions.c. Where both arms of a decision run, one after the other, all their accesses count,
 * but a place is defined afterwards only if both define it.
 */
void qd_define(QdDependences *state, QdShadow *shadow, QdTrackedVariable *variable);
void qd_open_arms(QdDependences *state);
void qd_switch_arms(QdDependences *state);
void qd_join_arms(QdDependences *state);

/* The arm at hand is given up, and the other goes on alone. */
void qd_abandon_arm(QdDependences *state);

/* Whether a decision is open that the loop at this depth contains. */
bool qd_is_conditional(const QdDependences *state, int depth);

/* Whether this iteration has defined every place of the variable that any iteration wrote. */
bool qd_defines_all(const QdFinding *finding, int64_t iteration);

#endif
