/* Decisions, merging, and the paths that result. */
#ifndef QD_RUN_CHOICES_H
#define QD_RUN_CHOICES_H

#include "core/program/run/machine.h"

/* choices.c */

/* Carries out the current instruction, a branch. */
void qd_branch(QdMachine *machine);

/* An arm of the innermost choice has come to its join. */
void qd_reach_join(QdMachine *machine);

/* These end the path or arm at hand, and turn to the next that waits. */
void qd_finish_path(QdMachine *machine);
void qd_cancel_path(QdMachine *machine);

/* termination.c: fails, or starts over, if this choice is one of a series that will not end. */
void qd_check_progress(QdMachine *machine, const QdInstruction *branch, QdRef condition);

/* Before an index is blamed: fails if a loop has got this far only since its bound is an input. */
void qd_fail_if_bound_is_input(QdMachine *machine);

/* merge.c */

/* Most of what an arm writes is scratch that nothing reads after the join. */
static inline bool
qd_is_scratch(const QdMachine *machine, const QdChoice *choice, QdAddress address)
{
	const QdFunction *function = &machine->program->functions.items[choice->branch->function];
	QdOperand reg = address.offset - choice->frame.base;

	return address.object == QD_REGISTERS &&
		   ((size_t) reg >= function->registers.count ||
			(function->registers.items[reg].is_temporary && reg != choice->branch->target));
}

/* With the false arm at the join too, lists what the arms leave different, if they can merge. */
bool qd_can_merge(QdMachine *machine, const QdChoice *choice);

/* After the choice is closed, writes those cells. */
void qd_write_merged(QdMachine *machine, const QdChoice *choice);

/*
 * One value of the type for two arms. An arm that is unset is undefined. The guess, if not 0, is
 * the one to revise should the result be wanted as a known value.
 */
QdValue qd_merge_values(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
						QdScalar type, uint32_t guess);

/* definedness.c */
typedef struct QdDefinedness QdDefinedness;

QdDefinedness *qd_analyse_definedness(const QdMachine *machine);

/* Whether all the outputs of the path that ends at this node are sure to be defined on it. */
bool qd_outputs_are_defined(QdDefinedness *analysis, uint32_t end);

/* paths.c */

/* Hangs a fork from the path at hand, which goes on along this edge. Returns the fork. */
uint32_t qd_add_fork(QdMachine *machine, const QdInstruction *branch, QdRef condition, bool edge);

/* Ends the path at hand with the values that the outputs have now. */
void qd_record_outputs(QdMachine *machine);

/* Once the run is over: whether the branch has turned out to be a stop test. */
bool qd_is_stop_test(const QdMachine *machine, const QdBranchFlow *flow);

/* Once the run is over: gives the builder a guarded line for each output on each path. */
void qd_write_lines(QdMachine *machine);

#endif
