/*
 * What the parts of the survey share. observer.c follows a run, and tells dependences.h of its
 * loops and accesses. Whenever a loop ends, facts.c adds what that execution has shown to the
 * loop's record. When all runs are over, reports.c turns each record into a verdict. A variable's
 * role is reached in steps. For t in "for (i ...) { t = x[i]; a[i] = t; } return t;":
 *
 *     QdSubject   t in one run
 *     QdFinding   t in one execution of the loop      qd_role_of: private
 *     QdNotes     what the survey adds to that        add_finding: and no counter
 *     QdFact      t in all executions, of all runs    qd_final_role: read later, so last private
 */
#ifndef QD_SURVEY_RECORDS_H
#define QD_SURVEY_RECORDS_H

#include "core/loops/judgement.h"
#include "core/program/c/unit.h"
#include "core/program/run/machine.h"
#include "core/program/survey/survey.h"

/* The update that an instruction takes part in, if it accesses that register or, for 0, memory. */
typedef struct QdUpdateMark
{
	QdUpdate update;
	QdOperand reg;
	bool sets_flag;        /* to a constant, without reading it */
	const QdCToken *start; /* of what is updated, in C */
	const QdCToken *end;
} QdUpdateMark;

/* A guess at the length of an array: a * b + extra, where a and b may be left out. */
typedef struct QdLength
{
	const QdCVariable *a;
	const QdCVariable *b;
	const QdCToken *number; /* that gives the extra, if there is no variable */
	int64_t extra;
} QdLength;

/* What all executions of a loop have done with one variable. */
typedef struct QdFact
{
	QdLoopVariable shown; /* but for what the usage has */
	const void *key;      /* the pointer's QdCVariable, if it is reached by one */
	QdUsage usage;
	uint64_t completions;  /* executions whose last iteration overwrote all that the others wrote */
	uint64_t steppings;    /* executions that have written it, if it is a scalar */
	uint64_t completed_in; /* the last execution to have been counted there */

	const QdCVariable *declaration; /* or NULL */
	unsigned updates;               /* as in QdFinding */
	bool is_read_after;             /* in some run, or may be by the caller */
	bool is_declared_inside;
	bool is_written;
	bool is_hidden; /* from a pragma, as a static variable that is declared inside the loop is */
	bool has_no_step;
	bool has_many_writes; /* in an iteration */

	bool has_lengths;
	QD_VECTOR(QdLength) lengths; /* that have held so far */
	const QdUpdateMark *element;
	bool has_many_elements;
} QdFact;

typedef struct QdLoopRecord
{
	QD_VECTOR(QdFact) facts;
	QdObstacle obstacle;
	uint32_t obstacle_at;
	const char *index_array;
	uint64_t entered; /* executions with an iteration, in all runs */
	int64_t most_iterations;
	bool was_empty;

	/* Of the first run. */
	int depth;
	uint32_t outer; /* the loop around its first execution, or 0 */
	uint64_t executions;
	uint64_t iterations;
	uint64_t effort[2]; /* as QdWorkMeasure */
	uint64_t saving[2];
	uint64_t uneven_steps;
} QdLoopRecord;

/* Work is arithmetic. A program that has none is measured in steps instead. */
typedef enum QdWorkMeasure
{
	QD_BY_ARITHMETIC,
	QD_BY_STEPS
} QdWorkMeasure;

/* In "edges_taken". */
#define QD_WAS_RUN 4

typedef struct QdRecords
{
	QdLoopRecord *loops;
	uint8_t *edges_taken; /* for each position, a bit for each edge */
	uint64_t effort[2];
	int runs;
} QdRecords;

/* What is known of a loop before any run. */
typedef struct QdLoopSyntax
{
	const QdCToken *keyword;
	uint32_t end;       /* the position of its jump back, if it has a keyword */
	uint32_t exits;     /* that do not cancel */
	uint32_t last_exit; /* by position */
	uint32_t first_exit;
} QdLoopSyntax;

struct QdSurvey
{
	const QdProgram *program;
	QdUpdateMark *marks; /* for each position */
	QdLoopSyntax *syntax;
	QdKeySet homes; /* numbers the entries of declarations */
	QD_VECTOR(const QdCVariable *) declarations;
	QdRecords records;
};

/* A register, an object, or all the rows behind one array of pointers. */
typedef struct QdSubject
{
	QdTrackedVariable variable;
	const char *name;
	const void *key;                /* the same in every run */
	const QdCVariable *declaration; /* or NULL */
	int frame;                      /* of a register; -1 for memory */
	int unit;                       /* bytes to a shadow */
	bool is_scalar;
	bool is_floating;
	bool is_static;
	bool has_members;
	bool outlasts_run; /* so the caller may read it */
	bool has_assumed_size;
	bool is_accessed;
	QD_VECTOR(struct QdFactWatch *) watches;
} QdSubject;

typedef struct QdFactWatch
{
	QdWatch watch;
	QdSubject *subject;
	uint32_t loop;
	size_t fact;
} QdFactWatch;

/* The values that a scalar has had at the start of iterations, to tell whether it is a counter. */
typedef struct QdProgression
{
	int64_t reads;  /* iterations that have begun by reading it */
	uint64_t start; /* of the last of those */
	uint64_t step;
	uint64_t last_written;
	int64_t written_in; /* that iteration */
	int64_t writes;
	uint32_t site;
	bool has_many_sites;
	bool only_adds; /* known whole numbers */
	bool is_broken;
} QdProgression;

/* What the survey adds to a QdFinding. */
typedef struct QdNotes
{
	/* The one variable through which the loop gets to an object: its own, or a pointer. */
	const QdCVariable *handle;
	bool is_own_handle;
	bool has_other_handle;
	int32_t handle_offset;

	bool is_touched;
	uint32_t object;
	int64_t low, high; /* in bytes */
	const QdUpdateMark *element;
	bool has_many_elements;
	bool is_indexed_by_array; /* one that params give */
	QdProgression progression;
} QdNotes;

/* What the survey adds to a QdExecution. */
typedef struct QdLevel
{
	QdFrame frame;
	uint64_t at_entry[2]; /* the effort so far */
	uint64_t at_iteration[2];
	uint64_t longest[2]; /* iteration */
	bool is_resumed;     /* in the middle, for the other arm of a decision that could leave it */
	bool has_written;    /* in this iteration */
} QdLevel;

/* One attempt at a run. */
typedef struct QdWatcher
{
	QdObserver observer;
	QdSurvey *survey;
	QdMachine *machine;
	QdRecords records; /* the survey's, with this run added */
	QdDependences dependences;
	QdLevel levels[QD_MAX_LOOP_DEPTH];
	uint64_t effort[2];
	uint32_t last_position;
	bool is_doomed;                /* the arm at hand will cancel */
	QD_VECTOR(bool) doomed_before; /* each decision that is open */
	const char *preset;            /* the static variable that was last read with its first value */
	bool operand_from_array;       /* of the step at hand */
	bool decides_on_known;
	bool address_from_array;

	QdKeySet subject_keys;
	QD_VECTOR(QdSubject *) subjects;
	QdKeySet page_keys;
	QD_VECTOR(QdShadow *) pages;
	QD_VECTOR(QdTime) frame_births;   /* by depth */
	QD_VECTOR(struct QdBirth) births; /* by object */
	QdKeySet fact_keys;
	QD_VECTOR(size_t) fact_numbers;
	QD_VECTOR(QdFactWatch *) watches;
} QdWatcher;

typedef struct QdBirth
{
	QdTime time;
	const QdCVariable *declaration;
} QdBirth;

static inline const QdInstruction *
qd_instruction_at(const QdSurvey *survey, uint32_t position)
{
	return &survey->program->code.items[position];
}

/* Whether the branch can leave a loop other than for an abort. */
static inline bool
qd_can_leave(const QdSurvey *survey, const QdInstruction *branch)
{
	return !qd_instruction_at(survey, branch->to[branch->flow.exit_edge])->flow.is_doomed;
}

/* Where the values come from that are marked "is_from_array". */
static inline const char *
qd_given_source(const QdWatcher *watcher)
{
	return watcher->machine->tally.given_array ? watcher->machine->tally.given_array
											   : watcher->preset;
}

/* survey.c: the variable that has this register, or is this static object; or NULL. */
const QdCVariable *qd_declaration_of(QdSurvey *survey, uint32_t function, QdOperand reg);
const QdCVariable *qd_static_declaration(QdSurvey *survey, uint32_t object);

/* update_syntax.c and update_blocks.c: fill in the marks of a C program, and of a flowchart. */
void qd_mark_c_updates(QdSurvey *survey);
void qd_mark_flowchart_updates(QdSurvey *survey);

/* observer.c */
void qd_watch_event(QdObserver *observer, QdMachine *machine, const QdEvent *event);

/* Keeps the first obstacle of each of the loops that are running, from this depth on. */
void qd_obstruct(QdWatcher *watcher, int depth, QdObstacle obstacle);

/* accesses.c: these pass on what the current instruction does. */
void qd_watch_operands(QdWatcher *watcher);
void qd_watch_target(QdWatcher *watcher);
void qd_watch_memory(QdWatcher *watcher, const QdEvent *event);

/* subjects.c: these return NULL for what no loop that is running could care about. */
QdSubject *qd_register_subject(QdWatcher *watcher, QdOperand reg);
QdSubject *qd_object_subject(QdWatcher *watcher, uint32_t id);
QdShadow *qd_shadow_at(QdWatcher *watcher, uint32_t object, int64_t position);
void qd_note_birth(QdWatcher *watcher, uint32_t id, const QdCVariable *declaration);

/* counters.c: the value is one that the scalar is found with, or given. */
void qd_track_read(QdWatcher *watcher, QdProgression *progression, int depth, QdValue value);
void qd_track_write(QdWatcher *watcher, QdProgression *progression, int depth, QdValue value);
bool qd_is_counter(const QdProgression *progression, int64_t iterations);

/* As C, if it is a small number that the source shows; else NULL. */
const char *qd_step_text(const QdSurvey *survey, const QdProgression *progression,
						 int64_t iterations);

/* facts.c */
void qd_record_execution(QdWatcher *watcher, int64_t iterations);
void qd_record_uses_after(QdWatcher *watcher);
QdRecords qd_copy_records(const QdProgram *program, const QdRecords *records);

/* lengths.c: keeps the guesses that give this length in the innermost execution, as it ends. */
void qd_check_lengths(QdWatcher *watcher, QdFact *fact, int64_t length);
const char *qd_length_text(const QdFact *fact);

/*
 * coverage.c: for each loop, a branch with an edge that no run has taken, or 0. That a store to an
 * element may be skipped matters only to a loop with a private array.
 */
uint32_t *qd_find_unreached(const QdSurvey *survey, bool counts_skips);

/* Whether code that no run has reached may read what the loop leaves in a local variable. */
bool qd_may_be_used_later(const QdSurvey *survey, uint32_t loop, const QdCVariable *variable);

/* pragmas.c */
const char *qd_canonical_counter(const QdSurvey *survey, uint32_t loop);
bool qd_is_own_counter(const QdLoopReport *report, const QdLoopVariable *variable);

/* Whether the loop changes the pointer through which it gets to this. */
bool qd_has_moving_pointer(const QdLoopRecord *record, const QdFact *fact);
const char *qd_element_text(const QdSurvey *survey, const QdLoopRecord *record, const QdFact *fact);

/* Sets the pragma and the clauses. Returns a sentence on why there are none, or on their limits; or
 * NULL. */
const char *qd_write_pragma(QdLoopReport *report, bool can_be_empty);

/* reasons.c */
const char *qd_write_reason(const QdSurvey *survey, const QdLoopReport *report, const QdFact *worst,
							uint32_t obstacle_at, const char *no_pragma);

#endif
