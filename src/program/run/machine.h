/*
 * The state of a symbolic run.
 *
 * There is one memory for all paths. A decision on data opens a choice, with an epoch of its own.
 * The first write to a cell in an epoch puts the old value on the trail, so going back to try the
 * other edge costs only as much as the path has changed.
 */
#ifndef QD_MACHINE_H
#define QD_MACHINE_H

#include "graph/builder.h"
#include "program/build.h"
#include "program/flow.h"

/* The array that holds the registers. */
#define QD_REGISTERS 0

typedef struct QdArray
{
	QD_VECTOR(QdValue) cells; /* as far as they have been touched */
	const QdArrayInfo *info;
	uint32_t epoch; /* in which it was made */
	int rank;
	int32_t extents[QD_MAX_RANK];
	QdKeySet subscripts;       /* of a sparse array: cell i has key i */
	QD_VECTOR(bool) published; /* whether each cell is an output */
} QdArray;

typedef struct QdChange
{
	QdAddress address;
	QdValue value;
} QdChange;

typedef QD_VECTOR(QdChange) QdChanges;

/* A decision on data with an edge yet to be followed, or with arms yet to be merged. */
typedef struct QdChoice
{
	const QdInstruction *branch;
	QdRef condition;
	uint32_t epoch;
	uint32_t fork;       /* once it is known to split */
	bool true_arm_waits; /* at the join, with its changes set aside */
	size_t trail_start;
	size_t aside_start;
} QdChoice;

/* The tree of paths. A node is a fork, or else the end of a path with the outputs' values. */
typedef struct QdPathNode
{
	const QdInstruction *branch; /* NULL at an end */
	QdRef condition;
	uint32_t child[2]; /* 0 where the path was cancelled */
	size_t first_value;
} QdPathNode;

typedef struct QdPaths
{
	QD_VECTOR(QdPathNode) nodes; /* the root is the first child of node 0 */
	QD_VECTOR(QdRef) values;
	uint32_t parent; /* the path at hand hangs from this edge of this node */
	bool edge;
	size_t ended;
} QdPaths;

typedef struct QdMachine
{
	const QdProgram *program;
	const QdBuildOptions *options;
	const QdArgument **arguments; /* for each parameter */

	const QdInstruction *current;
	const QdInstruction *next; /* NULL when all paths have ended */
	const QdInstruction *join; /* of the innermost merge in progress, or NULL */
	QdValue *frame;
	QD_VECTOR(QdArray *) arrays;
	QD_VECTOR(QdAddress) outputs;

	bool merges;
	uint32_t epoch;
	uint32_t last_epoch;
	QdChanges trail;
	QdChanges aside;
	QD_VECTOR(QdChoice) choices;
	size_t split_count; /* choices past these may still merge */
	QD_VECTOR(struct QdDifference) differences;
	QdNeeds needs;
	bool *loop_is_bounded; /* by "iterations", as far as the run has seen */

	QdPaths paths;
	QdBuilder builder;
} QdMachine;

#define qd_fail_here(machine, ...) qd_fail_at((machine)->current->place, __VA_ARGS__)

static inline QdValue *
qd_cell(const QdMachine *machine, QdAddress address)
{
	return &machine->arrays.items[address.array]->cells.items[address.offset];
}

void qd_remember(QdMachine *machine, QdAddress address);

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
	QdValue *cell = &machine->frame[reg];

	if (cell->epoch != machine->epoch)
		qd_remember(machine, (QdAddress){QD_REGISTERS, reg});
	value.epoch = machine->epoch;
	*cell = value;
}

_Noreturn void qd_fail_unset(const QdMachine *machine, QdOperand reg);

static inline QdValue
qd_read(const QdMachine *machine, QdOperand operand)
{
	if (operand <= 0)
		return machine->program->constants.items[-operand];
	if (machine->frame[operand].kind == QD_UNSET)
		qd_fail_unset(machine, operand);
	return machine->frame[operand];
}

static inline QdValue
qd_read_listed(const QdMachine *machine, uint32_t i)
{
	return qd_read(machine, machine->program->lists.items[machine->current->list + i]);
}

/* arguments.c */
void qd_match_arguments(QdMachine *machine);
QdValue qd_parameter_value(QdMachine *machine, uint32_t parameter);

/* arrays.c: these take their extents and indices from the current instruction's list. */
uint32_t qd_add_array(QdMachine *machine, const QdArrayInfo *info);
void qd_touch(QdArray *array, size_t offset);
QdValue qd_declare(QdMachine *machine);
void qd_publish(QdMachine *machine, uint32_t id);
QdValue qd_element(QdMachine *machine, uint32_t id);
QdValue qd_load(QdMachine *machine, QdAddress address);
uint32_t qd_element_name_id(QdMachine *machine, QdAddress address);

/* What a cell that was never written stands for; QD_UNSET if for nothing. */
QdValue qd_initial_value(QdMachine *machine, QdAddress address);

/* arithmetic.c */
QdRef qd_node_of(QdMachine *machine, QdValue value);
QdRef qd_make(QdMachine *machine, QdOp op, QdRef a, QdRef b, QdRef c);
QdRef qd_opposite(QdMachine *machine, QdRef condition);
QdValue qd_compute(QdMachine *machine, QdOp op, QdValue a, QdValue b, QdValue c);

/* One value for two arms. If logical, only their truth matters. */
QdValue qd_choose(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
				  bool logical);

/* choices.c */
void qd_branch(QdMachine *machine);
void qd_reach_join(QdMachine *machine);
void qd_end_path(QdMachine *machine, bool cancelled);

/* merge.c: with the false arm at the join too, lists what the two arms leave different. */
typedef struct QdDifference
{
	QdAddress address;
	QdValue if_true;
	QdValue if_false;
} QdDifference;

bool qd_can_merge(QdMachine *machine, const QdChoice *choice);
void qd_write_merged(QdMachine *machine, const QdChoice *choice);

/* paths.c */
uint32_t qd_add_fork(QdMachine *machine, const QdInstruction *branch, QdRef condition, bool edge);
void qd_record_outputs(QdMachine *machine);
void qd_write_lines(QdMachine *machine);

#endif
