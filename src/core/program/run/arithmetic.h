/* Operations on values: computed where the operands are known, and made into nodes where not. */
#ifndef QD_RUN_ARITHMETIC_H
#define QD_RUN_ARITHMETIC_H

#include "core/program/run/machine.h"

/* arithmetic.c: the determinant's own operations. */

/* As opposed to the comparisons and choices, many of which the run makes and then does not need. */
static inline bool
qd_is_arithmetic(QdOp op)
{
	return !qd_ops[op].gives_truth && op != QD_SELECT && op != QD_MINIMUM && op != QD_MAXIMUM;
}

/* The node that data is, or else a leaf for the known number. */
QdRef qd_node_of(QdMachine *machine, QdValue value);

/* A node as it is asked for, within the limit on operations. */
QdRef qd_make(QdMachine *machine, QdOp op, QdRef a, QdRef b, QdRef c);

/* Folds known operands and drops identities. Operands past the arity must be known. */
QdValue qd_compute(QdMachine *machine, QdOp op, QdValue a, QdValue b, QdValue c);
QdValue qd_compute_binary(QdMachine *machine, QdOp op, QdValue a, QdValue b);

/* a >= b for a < b, and so on; or else the negation. */
QdRef qd_opposite(QdMachine *machine, QdRef condition);

/* Whether it is sure to be 0 or 1, by how it was made. */
bool qd_holds_truth(QdMachine *machine, QdValue value);

/* A truth value as the number 1 or 0, so that an output shows it as one. Others are unchanged. */
QdValue qd_as_number(QdMachine *machine, QdValue value);

typedef enum QdChoiceStyle
{
	QD_AS_WRITTEN, /* arms that are both 0 or 1 are taken for truth values */
	QD_AS_TRUTHS,  /* only their truth matters */
	QD_AS_NUMBERS
} QdChoiceStyle;

/* One value for two arms: a select, or the min, max, & or | that does the same. */
QdValue qd_choose(QdMachine *machine, QdRef condition, QdValue if_true, QdValue if_false,
				  QdChoiceStyle style);

/* Carries out the current instruction, a flowchart's QD_DO_COMPUTE. */
QdValue qd_compute_untyped(QdMachine *machine);

/* c_arithmetic.c: these carry out the current instruction. */
QdValue qd_compute_integer(QdMachine *machine);
QdValue qd_compute_floating(QdMachine *machine);
QdValue qd_convert(QdMachine *machine);
QdValue qd_compute_math(QdMachine *machine);

/* Fails with the complaint of a function of scalar.h, unless that is NULL. */
void qd_fail_if_undefined(QdMachine *machine, const char *complaint);

/* ranges.c: what is known of an integer that depends on data. */

typedef struct QdRange
{
	double low, high; /* it is undefined, or lies within these */
	QdAddress input;  /* an integer input that it is computed from, or 0 */
	uint64_t guess;   /* the guess behind a merged integer that it is computed from, or 0 */
} QdRange;

/* The value root * scale + shift. */
typedef struct QdAffine
{
	QdRef root;
	double scale;
	double shift;
	int operations; /* that lie between the root and the value */
} QdAffine;

/* A comparison of integers, with ranges that hold wherever it has been made. */
typedef struct QdComparison
{
	QdRange sides[2];
} QdComparison;

QdRange qd_range_of_type(QdScalar type);

/* On the path at hand. The value is of this type, and may be known. */
QdRange qd_range_of(QdMachine *machine, QdValue value, QdScalar type);

/* The same within one arm of a condition. */
QdRange qd_range_in_arm(QdMachine *machine, QdValue value, QdScalar type, QdRef condition,
						bool edge);

/* A known value needs no range, and stays as it is. */
QdValue qd_with_range(QdMachine *machine, QdValue value, QdRange range);

/* The range from low to high, of something that is computed from a and b. */
QdRange qd_derived_range(QdRange a, QdRange b, double low, double high);

/* The least range that holds both. */
QdRange qd_hull(QdRange a, QdRange b);

/* Takes the additions and multiplications by numbers off a node. */
QdAffine qd_affine_form(const QdMachine *machine, QdRef ref);

/* Tells qd_assume and termination.c that the node compares integers with these ranges. */
void qd_note_comparison(QdMachine *machine, QdRef condition, QdRange a, QdRange b);

/* NULL unless the node compares integers. */
const QdComparison *qd_comparison_at(QdMachine *machine, QdRef condition);

/* An edge narrows the ranges of what its condition compares, until the bounds are dropped. */
void qd_assume(QdMachine *machine, QdRef condition, bool edge);
size_t qd_bound_count(const QdMachine *machine);
void qd_drop_bounds(QdMachine *machine, size_t count_to_keep);

/*
 * For an integer from data where the run needs a number: starts over with the arms apart that it
 * was merged from, or else fails. "what" is its part, such as "index of "x"".
 */
_Noreturn void qd_fail_not_known(QdMachine *machine, QdRange range, const char *what);

/* integers.c: C's integers, where at least one operand depends on data. */

/* The input as a value with this range. It is undefined from 2^53 on. */
QdValue qd_integer_input(QdMachine *machine, QdRef input, QdRange range);

/* C's "a op b" in the type, with its wrapping. The result carries its range. */
QdValue qd_integer_on_data(QdMachine *machine, int op, QdScalar type, QdValue a, QdValue b);

/* A flowchart's operation, where an operand is a whole number that was merged. */
QdValue qd_whole_on_data(QdMachine *machine, QdOp op, QdValue a, QdValue b, QdValue c);

QdValue qd_convert_data(QdMachine *machine, QdValue value, QdScalar from, QdScalar to);

/* A known integer as a number of the graph; undefined if no double holds it. */
QdValue qd_integer_as_real(QdValue value, QdScalar type);

#endif
