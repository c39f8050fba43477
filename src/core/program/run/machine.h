/*
 * The state of a symbolic run.
 *
 * There is one memory for all paths. A decision on data opens a choice, with an epoch of its own.
 * The first write to a cell in an epoch puts the old value on the trail, so going back to try the
 * other edge costs only as much as the path has changed.
 */
#ifndef QD_MACHINE_H
#define QD_MACHINE_H

#include "core/graph/builder.h"
#include "core/program/build.h"
#include "core/program/flow.h"

#define QD_MAX_CALL_DEPTH 100000

typedef struct QdArray
{
	QD_VECTOR(QdValue) cells; /* as far as they have been touched */
	const QdArrayInfo *info;
	uint32_t epoch; /* in which it was made */
	int type;
	int64_t size; /* in cells, or in bytes while it has no type */
	int rank;
	int32_t extents[QD_MAX_RANK];
	QdKeySet subscripts;       /* of a sparse array: cell i has key i */
	QD_VECTOR(bool) published; /* whether each cell is an output */

	/* An argument such as double **A has its rows made as they are asked for. */
	QD_VECTOR(uint32_t) rows;
	bool is_reordered;
	int depth;
	int32_t row_index[QD_MAX_RANK]; /* which row this is, at each level above it */
} QdArray;

/* Where the current function's registers start, and how many calls are open. */
typedef struct QdFrame
{
	int32_t base;
	int32_t depth;
} QdFrame;

/* A decision on data with an edge yet to be followed, or with arms yet to be merged. */
typedef struct QdChoice
{
	const QdInstruction *branch;
	QdRef condition;
	QdFrame frame;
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

typedef struct QdMachine
{
	const QdProgram *program;
	const QdBuildOptions *options;
	const QdArgument **arguments; /* for each parameter */

	const QdInstruction *current;
	const QdInstruction *next; /* NULL when all paths have ended */
	const QdInstruction *join; /* of the innermost merge in progress, or NULL */
	QdFrame frame;
	QdValue *registers; /* of that frame */
	int64_t steps_left;
	QD_VECTOR(QdArray *) arrays;
	QD_VECTOR(QdAddress) outputs;
	QD_VECTOR(uint32_t) reordered; /* arguments whose pointers to rows have been written */

	bool merges;
	uint32_t epoch;
	uint32_t last_epoch;
	QdChanges trail;
	QdChanges aside;
	QD_VECTOR(QdChoice) choices;
	size_t split_count; /* choices past these may still merge */
	QD_VECTOR(struct QdDifference) differences;
	QdNeeds needs;
	bool is_iterative;
	QdLoopFindings *loops;

	QdPaths paths;
	QdBuilder builder;
	size_t unwatched_operations; /* that may be made with no check on each */
	QdKeySet truth_selects;      /* those that give 0 or 1 */
	QD_VECTOR(uint32_t) origins;
	QdGraph *formulas; /* of the math functions, once used */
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
	QdValue *cell = &machine->registers[reg];

	if (cell->epoch != machine->epoch)
		qd_remember(machine, (QdAddress){QD_REGISTERS, machine->frame.base + reg});
	value.epoch = machine->epoch;
	*cell = value;
}

_Noreturn void qd_fail_unset_name(const QdMachine *machine, const char *what);
_Noreturn void qd_fail_unset(const QdMachine *machine, QdOperand reg);

static inline QdValue
qd_read(const QdMachine *machine, QdOperand operand)
{
	if (operand <= 0)
		return machine->program->constants.items[-operand];
	if (machine->registers[operand].kind == QD_UNSET)
		qd_fail_unset(machine, operand);
	return machine->registers[operand];
}

static inline QdValue
qd_read_listed(const QdMachine *machine, uint32_t i)
{
	return qd_read(machine, machine->program->lists.items[machine->current->list + i]);
}

static inline void
qd_enter_frame(QdMachine *machine, QdFrame frame)
{
	machine->frame = frame;
	machine->registers = machine->arrays.items[QD_REGISTERS]->cells.items + frame.base;
}

/* shortcuts.c: returns how many instructions it has run. */
int qd_take_shortcuts(QdMachine *machine, int most);

/* arguments.c */
void qd_match_arguments(QdMachine *machine);
QdValue qd_parameter_value(QdMachine *machine, uint32_t parameter);
void qd_check_argument_shape(QdMachine *machine, const QdArray *array);
QdValue qd_parameter_element(QdMachine *machine, const QdArray *array, int32_t offset);
_Noreturn void qd_fail_parameter_element(QdMachine *machine, QdAddress address);

/* arrays.c: these take their extents and indices from the current instruction's list. */
uint32_t qd_add_array(QdMachine *machine, const QdArrayInfo *info);
void qd_touch(QdArray *array, size_t offset);
QdValue qd_declare(QdMachine *machine);
void qd_publish(QdMachine *machine, uint32_t id);
QdAddress qd_element(QdMachine *machine, uint32_t id);
QdName qd_element_name(const QdMachine *machine, QdAddress address);

/* The element as the program's own language writes it. */
const char *qd_format_element(const QdMachine *machine, QdAddress address);

/* cells.c: these take a cell that has been touched. */
QdValue qd_load(QdMachine *machine, QdAddress address);
void qd_store(QdMachine *machine, QdAddress address, QdValue value);
void qd_add_output(QdMachine *machine, QdAddress address);

/* Moves the contents of rows whose pointers were exchanged to where the caller will find them. */
void qd_settle_rows(QdMachine *machine);

/* What a cell that was never written stands for; QD_UNSET if for nothing. */
QdValue qd_initial_value(QdMachine *machine, QdAddress address);

/* pointers.c: these carry out the current instruction. */
QdAddress qd_locate(QdMachine *machine);
QdValue qd_offset(QdMachine *machine);
QdValue qd_allocate(QdMachine *machine);
QdValue qd_retype(QdMachine *machine);
void qd_copy_cells(QdMachine *machine);
void qd_fill_cells(QdMachine *machine);
void qd_free_array(QdMachine *machine);
void qd_release(QdMachine *machine, QdValue pointer);

/* c_arithmetic.c: so do these. */
QdValue qd_compute_integer(QdMachine *machine);
QdValue qd_compute_floating(QdMachine *machine);
QdValue qd_convert(QdMachine *machine);
QdValue qd_compute_math(QdMachine *machine);

/* arithmetic.c */
bool qd_holds_truth(QdMachine *machine, QdValue value);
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

/* doubts.c: "end" is a path's last node. */
typedef struct QdDoubts QdDoubts;

QdDoubts *qd_new_doubts(const QdMachine *machine);
bool qd_surely_answers(QdDoubts *doubts, uint32_t end);

/* paths.c */
uint32_t qd_add_fork(QdMachine *machine, const QdInstruction *branch, QdRef condition, bool edge);
void qd_record_outputs(QdMachine *machine);
void qd_write_lines(QdMachine *machine);

#endif
