/*
 * The symbolic run.
 *
 * The program runs as any interpreter would run it, except that an input is a node of the graph.
 * Whatever follows from the parameters is computed, so loops unroll and indices become numbers.
 * Whatever depends on an input becomes a new node.
 *
 * A decision on data has to go both ways, yet all paths share one memory. As in a Prolog machine,
 * the decision opens a choice, with a serial number, its epoch. Each cell (a register, or a number
 * in memory) holds the epoch of its last write. So the first write under a choice is noticed, and
 * puts the old value on the trail: going back costs only as much as the path has changed. Each arm
 * runs as far as the join, where the two meet again (see flow.c). With x and y inputs,
 *
 *     if (x < 0) { y = -x; k = 1; } else y = y * 2;
 *
 *     step                         x   y                        k  trail           set aside
 *     the choice on x < 0 opens    x   y                        0
 *     the true arm runs            x   -x                       1  y was y, k 0
 *     it is at the join: undo      x   y                        0                  y is -x, k 1
 *     the false arm runs           x   y * 2                    0  y was y         y is -x, k 1
 *     it is there too: merge       x   select(x < 0, -x, y * 2) ?
 *
 * Only the cells in the last two columns can differ. What becomes of k, an integer, depends on the
 * mode and on its use; merge.c has the cases. If the arms cannot merge the run splits: each goes on
 * from the join as a path of its own, and nothing runs twice. A path that ends records its outputs
 * in a tree of paths, from which paths.c makes the lines and their guards.
 *
 * A few things are known only in hindsight, such as whether anything ever uses k. The run guesses,
 * and starts over if it was wrong; see guesses.h.
 *
 * build.c starts a run and interpreter.c drives it. The other files are listed in four headers:
 *
 *     choices.h      decisions, merging and the tree of paths
 *     arithmetic.h   operations on values, and the ranges of integers that depend on data
 *     memory.h       objects, their cells, and pointers
 *     interface.h    parameters, inputs and outputs
 */
#ifndef QD_MACHINE_H
#define QD_MACHINE_H

#include "core/graph/builder.h"
#include "core/program/build.h"
#include "core/program/liveness.h"
#include "core/program/run/guesses.h"
#include "core/program/run/object.h"

#define QD_MAX_CALL_DEPTH 100000

/* Where the current function's registers start, and how many calls are open. */
typedef struct QdFrame
{
	int32_t base;
	int32_t depth;
} QdFrame;

/* The cells of the object QD_PATH_STATE. Each is unset until it is first needed. */
typedef enum QdPathState
{
	QD_STATE_SURVIVAL, /* the condition on which no arm so far was cancelled */
	QD_STATE_PRINTED,  /* how many values have been printed */
	QD_STATE_DRAWN     /* and from here on, how many inputs of each series have been drawn */
} QdPathState;

/* A decision on data with an edge yet to be followed, or with arms yet to be merged. */
typedef struct QdChoice
{
	const QdInstruction *branch;
	QdRef condition;
	QdFrame frame;
	uint32_t epoch;
	uint32_t fork;       /* in the tree of paths, once it is known to split */
	bool true_arm_waits; /* at the join, with its changes set aside */
	size_t trail_start;
	size_t aside_start;
	size_t bounds_start;
} QdChoice;

/* A cell that an arm has written, with both arms at their join. */
typedef struct QdDifference
{
	QdAddress address;
	QdValue if_true;
	QdValue if_false;
	QdScalar type;
	uint32_t guess; /* that integers or pointers may merge here, if it takes one */
} QdDifference;

/* The tree of paths. A node is a fork, or else the end of a path with the outputs' values. */
typedef struct QdPathNode
{
	const QdInstruction *branch; /* NULL at an end */
	QdRef condition;
	uint32_t child[2]; /* 0 where the path was cancelled */
	uint32_t first_value;
	uint32_t value_count; /* C finds more outputs as it goes */
} QdPathNode;

typedef struct QdPaths
{
	QD_VECTOR(QdPathNode) nodes; /* the root is the first child of node 0 */
	QD_VECTOR(QdRef) values;
	uint32_t parent; /* the path at hand hangs from this edge of this node */
	bool edge;
	size_t ended;
} QdPaths;

/* What the run has seen of a loop and "iterations". */
typedef struct QdLoopFindings
{
	bool tests_bound;
	bool ended_at_bound;
} QdLoopFindings;

/* What the run has seen of a branch on integers from data, to tell when its loop will not end. */
typedef struct QdBranchHistory
{
	uint32_t open_choices;
	uint32_t repeats; /* in a row, of the same bound or with no smaller gap */
	QdRef sides[2];   /* of the last comparison */
	double gaps[2]; /* by how much either side could exceed the other; or a counter and its step */
} QdBranchHistory;

/* What the run has left out or assumed, for notices.c to tell. */
typedef struct QdTally
{
	uint64_t folded; /* floating operations on known numbers */
	const QdInstruction *folded_at;
	uint64_t deferred; /* operations on deferred values */
	uint64_t overhead; /* nodes that are not the program's own arithmetic, such as selects */
	const QdInstruction *rounded_at; /* the first to make a float of data */
	const QdInstruction *cancelled_at;
	const QdInstruction *ran_out_at;
	const QdInstruction *skipped_print;
	const char *constant_array; /* the first to be given a known floating number other than 0 */
	const char *given_array;    /* the last whose elements params gave */
	uint64_t given_count;       /* of such elements that were read */
	bool reads_unset_array;     /* at file scope, as zeros */
	QdBuffer left_out;          /* the names of what depends on data, and is no output */
	bool leaves_out_writes;     /* among those, to what the caller can see */
	QdKeySet said;              /* the topics and subjects of the notices so far */
	int notice_count;
} QdTally;

typedef struct QdMachine
{
	const QdProgram *program;
	const QdBuildOptions *options;
	QdBranching branching;
	const QdParam **arguments; /* for each parameter, or NULL */
	QdGuesses *guesses;

	/* Control. */
	const QdInstruction *current;
	const QdInstruction *next; /* NULL when all paths have ended */
	const QdInstruction *join; /* of the innermost merge in progress, or NULL */
	QdFrame frame;
	QdValue *registers;       /* of that frame */
	const QdValue *constants; /* the end of a reversed copy, so that an operand indexes either */
	int64_t steps_left;

	/* Memory. */
	QD_VECTOR(QdObject *) objects;
	QD_VECTOR(QdOutput) outputs;
	QD_VECTOR(QdAddress) escapes; /* the caller's pointers that have been written */
	bool stores_by_data;          /* at present, to each of the places that an index can pick */
	bool takes_all_writes;        /* as outputs, since the usual ones were none */
	QdStringSet bases;            /* of names with fields */
	QdBuffer scratch;

	/* Choices. */
	uint32_t epoch;
	uint32_t last_epoch;
	QdChanges trail;
	QdChanges aside;
	QD_VECTOR(QdChoice) choices;
	size_t split_count; /* choices past these may still merge */
	QD_VECTOR(QdDifference) differences;
	QdLiveness liveness;
	QdPaths paths;
	bool is_iterative;
	QdLoopFindings *loops;
	QdBranchHistory *history; /* for each position, once needed */

	/* Integers and pointers that depend on data. */
	struct QdRanges *ranges;
	struct QdIndirections *indirections;

	/* The graph. */
	QdBuilder builder;
	size_t fast_operation_limit; /* the fast path makes nodes until there are this many */
	QdKeySet truth_selects;      /* those that give 0 or 1 */
	QdKeySet converted_integers; /* the nodes that are integers from data, used as reals */
	bool has_mixed_selects;      /* between a truth value and a number */
	QD_VECTOR(uint32_t) origins;
	QdGraph *formulas; /* of the math functions, once used */

	QdTally tally;
} QdMachine;

#define qd_fail_here(machine, ...) qd_fail_at((machine)->current->place, __VA_ARGS__)

static inline QdObject *
qd_object(const QdMachine *machine, uint32_t id)
{
	return machine->objects.items[id];
}

/* The cell must have been touched. */
static inline QdValue *
qd_cell(const QdMachine *machine, QdAddress address)
{
	const QdObject *object = qd_object(machine, address.object);

	return &object->cells.items[address.offset >> object->shift];
}

static inline const QdNode *
qd_node(const QdMachine *machine, QdRef ref)
{
	return &machine->builder.nodes.items[ref];
}

static inline uint32_t
qd_position(const QdMachine *machine, const QdInstruction *instruction)
{
	return (uint32_t) (instruction - machine->program->code.items);
}

_Noreturn void qd_fail_out_of_steps(const QdMachine *machine, const QdInstruction *at);

/* Counts work that one instruction does besides, such as a long copy, and notices a cancel. */
static inline void
qd_spend_step(QdMachine *machine)
{
	qd_tick((size_t) machine->steps_left);
	if (--machine->steps_left < 0)
		qd_fail_out_of_steps(machine, machine->current);
}

/* Counts a floating operation on known numbers. One of the later ones stands for them all. */
static inline void
qd_tally_fold(QdMachine *machine, const QdInstruction *instruction)
{
	uint64_t count = machine->tally.folded++;

	if ((count & (count - 1)) == 0)
		machine->tally.folded_at = instruction;
}

static inline void
qd_tell(QdMachine *machine, QdEvent event)
{
	if (machine->options->observer)
		machine->options->observer->notify(machine->options->observer, machine, &event);
}

/* Puts the cell's present value on the trail. */
void qd_remember(QdMachine *machine, QdAddress address);

/* Writes a cell as it is given, so that going back can undo it. */
static inline void
qd_write(QdMachine *machine, QdAddress address, QdValue value)
{
	QdValue *cell = qd_cell(machine, address);

	if (cell->epoch != machine->epoch)
		qd_remember(machine, address);
	value.epoch = machine->epoch;
	*cell = value;
}

static inline void
qd_set_register(QdMachine *machine, QdOperand reg, QdValue value)
{
	QdValue *cell = &machine->registers[reg];

	if (cell->epoch != machine->epoch)
		qd_remember(machine,
					(QdAddress){.object = QD_REGISTERS, .offset = machine->frame.base + reg});
	value.epoch = machine->epoch;
	*cell = value;
}

_Noreturn void qd_fail_unset_name(const QdMachine *machine, const char *what);
_Noreturn void qd_fail_unset(const QdMachine *machine, QdOperand reg);

/* An operand that is only to be passed on, and so may be deferred. */
static inline QdValue
qd_fetch(const QdMachine *machine, QdOperand operand)
{
	if (operand <= 0)
		return machine->program->constants.items[-operand];
	if (machine->registers[operand].kind == QD_UNSET)
		qd_fail_unset(machine, operand);
	return machine->registers[operand];
}

/* An operand whose value is needed now. */
static inline QdValue
qd_read(const QdMachine *machine, QdOperand operand)
{
	QdValue value = qd_fetch(machine, operand);

	if (value.kind == QD_DEFERRED)
		qd_revise(machine->guesses, value.guess, QD_KEEP_APART);
	return value;
}

/* Operand i of the current instruction's list. */
static inline QdOperand
qd_listed(const QdMachine *machine, uint32_t i)
{
	return machine->program->lists.items[machine->current->list + i];
}

static inline void
qd_enter_frame(QdMachine *machine, QdFrame frame)
{
	machine->frame = frame;
	machine->registers = qd_object(machine, QD_REGISTERS)->cells.items + frame.base;
}

/* interpreter.c: runs until every path has ended. */
void qd_interpret(QdMachine *machine);

/* fast_path.c: runs up to this many common instructions, and returns how many it has. */
int qd_run_fast_path(QdMachine *machine, int most);

/* notices.c */

/*
 * Whether this is the first time that the topic comes up for the subject. Both count as addresses
 * alone: a topic is usually __func__, and a subject an object or an interned path.
 */
bool qd_is_first_mention(QdMachine *machine, const void *topic, const void *subject);

/* Adds a notice, unless there are too many already. The hint may be NULL. */
void qd_notice(QdMachine *machine, QdPlace place, const char *hint, const char *format, ...)
	QD_PRINTF(4, 5);

/* The hint for a program with too many paths, which names no mode that is on already. */
const char *qd_fewer_paths_hint(const QdMachine *machine);

/* These add the notices on the whole run: before its graph is finished, and after. */
void qd_notice_paths(QdMachine *machine);
void qd_notice_omissions(QdMachine *machine, const QdGraph *graph, size_t operations_made);

#endif
