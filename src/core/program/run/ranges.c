/*
 * Interval analysis of the integers that depend on data. Each such value carries a range, which
 * says where wrapping cannot happen and which elements an index can reach. After
 *
 *     int count = 0;  if (a > 0) count++;  if (b > 0) count++;
 *
 * count lies in 0..2. Within an arm of "if (count < 2)", under branches => 'select', a bound on its
 * node narrows that to 0..1. The range belongs to the value and not to the node, since one node can
 * serve as an int on one path and as a long on another.
 */
#include "core/program/run/arithmetic.h"
#include "core/program/run/interface.h"

/* Looking at fewer only leaves a range wider than it could be. */
#define MOST_BOUNDS_SEARCHED 64
#define MOST_CONJUNCTS 8
#define MOST_AFFINE_OPERATIONS 16

typedef struct Bound
{
	QdRef ref;
	double low, high;
} Bound;

typedef struct QdRanges
{
	QdKeySet ranges;   /* a value's range is its number here, plus 1 */
	QdKeySet compared; /* numbers the entries of comparisons */
	QD_VECTOR(QdComparison) comparisons;
	QD_VECTOR(Bound) bounds;
} Ranges;

static Ranges *
state_of(QdMachine *machine)
{
	if (!machine->ranges)
		machine->ranges = QD_ZEROED(Ranges, 1);
	return machine->ranges;
}

QdRange
qd_range_of_type(QdScalar type)
{
	double span = ldexp(1, 8 * qd_scalar_size(type));

	if (!qd_is_integral(type))
		return (QdRange){.low = -INFINITY, .high = INFINITY};
	if (type == QD_BOOL)
		return (QdRange){.high = 1};
	return qd_is_unsigned(type) ? (QdRange){.high = span - 1}
								: (QdRange){.low = -span / 2, .high = span / 2 - 1};
}

QdRange
qd_derived_range(QdRange a, QdRange b, double low, double high)
{
	/* Adding 0 makes -0 the same bytes as 0. */
	return (QdRange){.low = low + 0.0,
					 .high = high + 0.0,
					 .input = a.input.object ? a.input : b.input,
					 .guess = a.guess ? a.guess : b.guess};
}

QdRange
qd_hull(QdRange a, QdRange b)
{
	return qd_derived_range(a, b, QD_MIN(a.low, b.low), QD_MAX(a.high, b.high));
}

QdValue
qd_with_range(QdMachine *machine, QdValue value, QdRange range)
{
	if (value.kind == QD_DATA)
		value.range = qd_intern_key(&state_of(machine)->ranges, &range, sizeof(range)) + 1;
	return value;
}

QdRange
qd_range_of(QdMachine *machine, QdValue value, QdScalar type)
{
	if (qd_is_known(value))
	{
		double number = type == QD_UINT64 && value.kind != QD_REAL
							? (double) (uint64_t) value.integer
							: qd_known_number(value);

		return (QdRange){.low = number, .high = number};
	}
	if (value.kind != QD_DATA)
		return (QdRange){.low = INFINITY, .high = -INFINITY};
	if (value.range == 0)
		return qd_range_of_type(qd_holds_truth(machine, value) ? QD_BOOL : type);

	const Ranges *state = machine->ranges;
	QdRange range = ((const QdRange *) state->ranges.bytes.items)[value.range - 1];

	for (size_t i = 0; i < QD_MIN(state->bounds.count, MOST_BOUNDS_SEARCHED); i++)
	{
		const Bound *bound = &state->bounds.items[state->bounds.count - 1 - i];

		/* In an arm that no data can take, the bounds may contradict each other. */
		if (bound->ref == value.ref && bound->low <= range.high && bound->high >= range.low)
			range = qd_derived_range(range, range, QD_MAX(range.low, bound->low),
									 QD_MIN(range.high, bound->high));
	}
	return range;
}

QdRange
qd_range_in_arm(QdMachine *machine, QdValue value, QdScalar type, QdRef condition, bool edge)
{
	size_t count = qd_bound_count(machine);

	if (value.kind == QD_DATA)
		qd_assume(machine, condition, edge);

	QdRange range = qd_range_of(machine, value, type);

	qd_drop_bounds(machine, count);
	return range;
}

/* Takes one operation with a number off the root, if there is one. */
static bool
strip_operation(const QdMachine *machine, QdAffine *form)
{
	const QdNode *node = qd_node(machine, form->root);

	if (node->op != QD_ADD && node->op != QD_SUBTRACT && node->op != QD_MULTIPLY)
		return false;

	int side = qd_node(machine, node->operand[1])->op == QD_NUMBER;
	const QdNode *other = qd_node(machine, node->operand[side]);
	double number = other->op == QD_NUMBER ? qd_node_number(other) : NAN;

	if (number != floor(number) || number == 0)
		return false;

	/* An integer is made from a real as x - fmod(x, 1), so the root stays a whole number. */
	if (node->op == QD_MULTIPLY)
		form->scale *= number;
	else
		form->shift += form->scale * (node->op == QD_SUBTRACT && side == 1 ? -number : number);
	if (node->op == QD_SUBTRACT && side == 0)
		form->scale = -form->scale;
	form->root = node->operand[!side];
	form->operations++;
	return true;
}

QdAffine
qd_affine_form(const QdMachine *machine, QdRef ref)
{
	QdAffine form = {.root = ref, .scale = 1};

	while (form.operations < MOST_AFFINE_OPERATIONS && strip_operation(machine, &form))
		continue;
	return form;
}

/*
 * One node may be made in several arms, each with narrower ranges than the one around it. In
 * "if (i < j) { if (i < j) ... } else ...", the else must not take the inner test's for granted.
 */
void
qd_note_comparison(QdMachine *machine, QdRef condition, QdRange a, QdRange b)
{
	Ranges *state = state_of(machine);
	uint32_t id = qd_intern_key(&state->compared, &condition, sizeof(condition));

	if (id == state->comparisons.count)
		qd_push(&state->comparisons, (QdComparison){.sides = {a, b}});

	QdRange *sides = state->comparisons.items[id].sides;

	sides[0] = qd_hull(a, sides[0]);
	sides[1] = qd_hull(b, sides[1]);
}

const QdComparison *
qd_comparison_at(QdMachine *machine, QdRef condition)
{
	Ranges *state = machine->ranges;

	if (!state || !qd_has_key(&state->compared, &condition, sizeof(condition)))
		return NULL;
	return &state->comparisons
				.items[qd_intern_key(&state->compared, &condition, sizeof(condition))];
}

/* Bounds a node, and the next few under it that it is an affine function of. */
static void
add_bound(QdMachine *machine, QdRef ref, double low, double high)
{
	QdAffine form = {.root = ref, .scale = 1};

	if (qd_node(machine, ref)->op == QD_NUMBER)
		return;
	do
	{
		double one = (low - form.shift) / form.scale;
		double other = (high - form.shift) / form.scale;

		qd_push(&machine->ranges->bounds, (Bound){.ref = form.root,
												  .low = ceil(QD_MIN(one, other)),
												  .high = floor(QD_MAX(one, other))});
	} while (form.operations < 2 && strip_operation(machine, &form));
}

/* What "a op b" says of a, given the range of b. */
static void
bound_side(QdMachine *machine, QdRef a, QdOp op, QdRange own, QdRange b)
{
	if (op == QD_LESS || op == QD_LESS_EQUAL)
		add_bound(machine, a, -INFINITY, b.high - (op == QD_LESS));
	else if (op == QD_GREATER || op == QD_GREATER_EQUAL)
		add_bound(machine, a, b.low + (op == QD_GREATER), INFINITY);
	else if (op == QD_EQUAL)
		add_bound(machine, a, b.low, b.high);
	else if (b.low == b.high)
		add_bound(machine, a, own.low + (own.low == b.low), own.high - (own.high == b.low));
}

static QdOp
mirrored(QdOp op)
{
	if (op == QD_EQUAL || op == QD_NOT_EQUAL)
		return op;
	return op <= QD_LESS_EQUAL ? op + (QD_GREATER - QD_LESS) : op - (QD_GREATER - QD_LESS);
}

static void
assume(QdMachine *machine, QdRef condition, bool edge, int *conjuncts_left)
{
	QdNode node = *qd_node(machine, condition);
	const QdComparison *comparison = qd_comparison_at(machine, condition);

	if (node.op == (edge ? QD_AND : QD_OR))
		for (int i = 0; i < 2 && (*conjuncts_left)-- > 0; i++)
			assume(machine, node.operand[!i], edge, conjuncts_left);
	if (!comparison || !qd_compares((int) node.op))
		return;

	QdOp op = edge ? node.op : qd_ops[node.op].opposite;

	bound_side(machine, node.operand[0], op, comparison->sides[0], comparison->sides[1]);
	bound_side(machine, node.operand[1], mirrored(op), comparison->sides[1], comparison->sides[0]);
}

void
qd_assume(QdMachine *machine, QdRef condition, bool edge)
{
	if (machine->ranges && machine->branching == QD_BRANCHES_SELECT)
		assume(machine, condition, edge, &(int){MOST_CONJUNCTS});
}

size_t
qd_bound_count(const QdMachine *machine)
{
	return machine->ranges ? machine->ranges->bounds.count : 0;
}

void
qd_drop_bounds(QdMachine *machine, size_t count_to_keep)
{
	if (machine->ranges)
		machine->ranges->bounds.count = count_to_keep;
}

void
qd_fail_not_known(QdMachine *machine, QdRange range, const char *what)
{
	bool selects = machine->branching == QD_BRANCHES_SELECT;

	if (range.input.object)
		qd_fail_missing_at(machine, range.input,
						   selects ? "It decides a size or an index."
								   : "It decides a size or an index. As data it can be an index "
									 "only with branches => 'select'.");
	if (range.guess && qd_level(machine->guesses, (uint32_t) range.guess) < QD_KEEP_APART)
		qd_revise(machine->guesses, (uint32_t) range.guess, QD_KEEP_APART);

	const char *hint = "An index must follow from the parameters. To pick an element by its data, "
					   "use a decision that sets the index.";

	if (strncmp(what, "index", strlen("index")) != 0)
		hint = "It must follow from the parameters, or be set in the arms of an if.";
	else if (machine->program->rules->has_integer_types)
		hint = selects ? "Declare the array's extent, or test the index against its bounds first."
					   : "Try branches => 'select', which picks among the elements.";
	qd_fail_here(machine, QD_BAD_INDEX, hint, "%s depends on input data", what);
}
