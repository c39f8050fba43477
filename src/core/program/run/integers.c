/*
 * C's integers where they depend on data. Such an integer is a node like any other, and so a
 * double, which is exact below 2^53. Its range decides which operation keeps it right:
 *
 *     count + 1           in 0..n                  count + 1
 *     hash * 65599u       may wrap                 mul32(hash, 65599)
 *     total + a[i]        a long may pass 2^53     add53(total, a(i)), undefined if it does
 *
 * An int cannot overflow in a program that C gives a meaning, so it takes the plain operations.
 */
#include "core/program/run/arithmetic.h"

#define EXACT_LIMIT 0x1p53

/* An operation with its operands as numbers of the graph. */
typedef struct Operands
{
	QdMachine *machine;
	QdScalar type;
	QdValue a, b;
	QdRange range_a, range_b;
} Operands;

static double
magnitude(QdRange range)
{
	return QD_MAX(fabs(range.low), fabs(range.high));
}

static bool
lies_within(QdRange range, QdRange outer)
{
	return range.low >= outer.low && range.high <= outer.high;
}

static long double
exact_value(QdValue value, QdScalar type)
{
	if (value.kind == QD_REAL)
		return value.real;
	return type == QD_UINT64 ? (long double) (uint64_t) value.integer : (long double) value.integer;
}

QdValue
qd_integer_as_real(QdValue value, QdScalar type)
{
	if (value.kind != QD_INTEGER || (value.integer >= 0 && value.integer < 1LL << 53))
		return value;

	long double exact = exact_value(value, type);

	return qd_real_value((double) exact == exact ? (double) exact : NAN);
}

/* Undefined from 2^53 on, where the caller's number may have been rounded on its way in. */
static QdValue
checked(QdMachine *machine, QdValue value)
{
	machine->tally.overhead++;
	return qd_data_value(qd_make(machine, QD_ADD53, value.ref, qd_number(&machine->builder, 0), 0));
}

/* Takes that check off again, for an operation that makes it anyway or does not need it. */
static QdValue
unchecked(QdMachine *machine, QdValue value)
{
	if (value.kind != QD_DATA)
		return value;

	const QdNode *node = qd_node(machine, value.ref);

	if (node->op == QD_ADD53 && qd_node(machine, node->operand[0])->op == QD_INPUT &&
		qd_node(machine, node->operand[1])->op == QD_NUMBER &&
		qd_node_number(qd_node(machine, node->operand[1])) == 0)
		return qd_data_value(node->operand[0]);
	return value;
}

QdValue
qd_integer_input(QdMachine *machine, QdRef input, QdRange range)
{
	QdValue value = qd_data_value(input);

	return qd_with_range(machine, magnitude(range) >= EXACT_LIMIT ? checked(machine, value) : value,
						 range);
}

/* A size_t that would be negative is in truth close to 2^64, which no double holds. */
static QdValue
undefined_if_negative(QdMachine *machine, QdValue value)
{
	return qd_compute(machine, QD_SELECT,
					  qd_compute_binary(machine, QD_LESS, value, qd_real_value(0)),
					  qd_real_value(NAN), value);
}

static QdValue
result(const Operands *operands, QdValue value, double low, double high)
{
	QdRange range = qd_derived_range(operands->range_a, operands->range_b, low, high);
	QdRange all = qd_range_of_type(operands->type);

	if (operands->type == QD_UINT64 && low < 0)
		value = undefined_if_negative(operands->machine, value);
	if (qd_is_unsigned(operands->type) && !lies_within(range, all))
		range = qd_derived_range(range, range, all.low, all.high);
	range.low = QD_MAX(range.low, all.low);
	range.high = QD_MIN(range.high, all.high);
	return qd_with_range(operands->machine, value, range);
}

/* An operation that checks its own operands. */
static QdValue
compute_checking(const Operands *operands, QdOp op)
{
	QdMachine *machine = operands->machine;

	return qd_compute_binary(machine, op, unchecked(machine, operands->a),
							 unchecked(machine, operands->b));
}

static void
notice_overflow(QdMachine *machine)
{
	if (qd_is_first_mention(machine, __func__, NULL))
		qd_notice(machine, machine->current->place,
				  "C gives no meaning to a signed overflow. Arithmetic that is meant to wrap "
				  "around needs an unsigned type.",
				  "products of ints from data are taken not to overflow");
}

/* + - and *. */
static QdValue
ring_operation(const Operands *operands, QdOp op)
{
	QdRange a = operands->range_a;
	QdRange b = operands->range_b;
	QdRange range = {.low = INFINITY, .high = -INFINITY};

	for (int corner = 0; corner < 4; corner++)
	{
		double value = qd_apply(op, corner & 1 ? a.low : a.high, corner & 2 ? b.low : b.high, 0);

		range.low = QD_MIN(range.low, value);
		range.high = QD_MAX(range.high, value);
	}

	bool fits = lies_within(range, qd_range_of_type(operands->type));
	bool is_identity = (b.low == b.high && b.low == (op == QD_MULTIPLY)) ||
					   (a.low == a.high && a.low == (op == QD_MULTIPLY) && op != QD_SUBTRACT);
	QdValue value;

	if (operands->type == QD_UINT32 && !fits)
		value = compute_checking(operands, op == QD_ADD        ? QD_ADD32
										   : op == QD_SUBTRACT ? QD_SUBTRACT32
															   : QD_MULTIPLY32);
	else if (qd_scalar_size(operands->type) == 8 && magnitude(range) >= EXACT_LIMIT && !is_identity)
		value = compute_checking(operands, op == QD_ADD        ? QD_ADD53
										   : op == QD_SUBTRACT ? QD_SUBTRACT53
															   : QD_MULTIPLY53);
	else
		value = qd_compute_binary(operands->machine, op, operands->a, operands->b);
	if (operands->type == QD_INT32 && op == QD_MULTIPLY && !fits &&
		(a.input.object || b.input.object))
		notice_overflow(operands->machine);
	return result(operands, value, range.low, range.high);
}

/* / and %, which round toward zero as fmod does. */
static QdValue
divide(const Operands *operands, int op)
{
	QdMachine *machine = operands->machine;
	QdRange a = operands->range_a;
	QdRange b = operands->range_b;
	QdValue rest = qd_compute_binary(machine, QD_FMOD, operands->a, operands->b);

	if (op == QD_FMOD)
		return result(operands, rest, QD_MAX(QD_MIN(a.low, 0), 1 - magnitude(b)),
					  QD_MIN(QD_MAX(a.high, 0), magnitude(b) - 1));

	QdValue whole = qd_compute_binary(
		machine, magnitude(a) >= EXACT_LIMIT ? QD_SUBTRACT53 : QD_SUBTRACT, operands->a, rest);
	QdValue quotient = qd_compute_binary(machine, QD_DIVIDE, whole, operands->b);

	if (b.low < 0)
		return result(operands, quotient, -magnitude(a), magnitude(a));
	return result(operands, quotient, trunc(a.low / QD_MAX(a.low < 0 ? b.low : b.high, 1)),
				  trunc(a.high / QD_MAX(a.high > 0 ? b.low : b.high, 1)));
}

/* A shift multiplies or divides by a power of two. */
static QdValue
shift(Operands operands, int op)
{
	QdMachine *machine = operands.machine;
	double most = 8 * qd_scalar_size(operands.type) - 1;
	QdRange count = operands.range_b;
	QdRange a = operands.range_a;

	qd_fail_if_undefined(machine, qd_is_known(operands.b) && (count.low < 0 || count.low > most)
									  ? "shift count is out of range"
									  : NULL);
	operands.b = qd_compute_binary(machine, QD_LDEXP, qd_real_value(1), operands.b);
	operands.range_b = qd_derived_range(count, count, exp2(QD_MIN(QD_MAX(count.low, 0), most)),
										exp2(QD_MIN(QD_MAX(count.high, 0), most)));
	if (op == QD_SHIFT_LEFT)
		return ring_operation(&operands, QD_MULTIPLY);

	QdValue quotient = qd_compute_binary(machine, QD_DIVIDE, operands.a, operands.b);
	QdRange b = operands.range_b;

	return result(&operands, qd_compute_binary(machine, QD_FLOOR, quotient, qd_real_value(0)),
				  floor(a.low / (a.low < 0 ? b.low : b.high)),
				  floor(a.high / (a.high > 0 ? b.low : b.high)));
}

static QdValue
bitwise(const Operands *operands, int op)
{
	QdRange a = operands->range_a;
	QdRange b = operands->range_b;
	QdValue value = compute_checking(operands, op == QD_AND  ? QD_BIT_AND
											   : op == QD_OR ? QD_BIT_OR
															 : QD_BIT_XOR);
	int bits;

	if (op == QD_AND && (a.low >= 0 || b.low >= 0))
		return result(operands, value, 0,
					  QD_MIN(a.low >= 0 ? a.high : INFINITY, b.low >= 0 ? b.high : INFINITY));
	frexp(QD_MAX(magnitude(a), magnitude(b)), &bits);
	return result(operands, value, a.low < 0 || b.low < 0 ? -ldexp(1, bits) : 0,
				  ldexp(1, bits) - 1);
}

/* & | ^ == and != on truth values are the determinant's own logic. */
static QdValue
compute_on_truths(QdMachine *machine, int op, QdValue a, QdValue b)
{
	if (qd_is_known(a) || qd_is_known(b))
	{
		QdValue data = qd_is_known(a) ? b : a;
		bool known = (qd_is_known(a) ? a : b).integer != 0;

		if (op == QD_AND || op == QD_OR)
			return known == (op == QD_AND) ? data : qd_truth_value(known);
		return known == (op == QD_EQUAL)
				   ? data
				   : qd_compute_binary(machine, QD_NOT, data, qd_real_value(0));
	}
	return qd_compute_binary(machine, op == QD_XOR ? QD_NOT_EQUAL : (QdOp) op, a, b);
}

/* 1 or 0 if the ranges alone decide a comparison, else -1. Large bounds are not exact. */
static int
outcome_by_ranges(QdOp op, QdRange a, QdRange b)
{
	if (magnitude(a) >= EXACT_LIMIT && magnitude(b) >= EXACT_LIMIT)
		return -1;
	if (op == QD_EQUAL || op == QD_NOT_EQUAL)
		return a.high < b.low || b.high < a.low ? op == QD_NOT_EQUAL : -1;

	double lowest = qd_apply(op, a.low, b.high, 0);

	return lowest == qd_apply(op, a.high, b.low, 0) ? (int) lowest : -1;
}

/*
 * Data is a double, so it never equals a constant such as SIZE_MAX that is none. Rounding that
 * constant can then only make the two look equal, and the comparison is adjusted for that case.
 */
static QdValue
compare_with_inexact(QdMachine *machine, QdOp op, QdValue a, QdValue b, QdScalar type)
{
	bool a_is_known = qd_is_known(a);
	long double exact = exact_value(a_is_known ? a : b, type);
	QdValue rounded = qd_real_value((double) exact);
	bool a_is_less_on_tie = (exact < rounded.real) == a_is_known;

	if (op == QD_EQUAL || op == QD_NOT_EQUAL)
		return qd_compute_binary(machine, op, a_is_known ? b : a, qd_real_value(INFINITY));
	if (op == QD_LESS || op == QD_LESS_EQUAL)
		op = a_is_less_on_tie ? QD_LESS_EQUAL : QD_LESS;
	else
		op = a_is_less_on_tie ? QD_GREATER : QD_GREATER_EQUAL;
	return qd_compute_binary(machine, op, a_is_known ? rounded : a, a_is_known ? b : rounded);
}

static QdValue
compare(const Operands *operands, QdOp op)
{
	QdMachine *machine = operands->machine;
	int outcome = outcome_by_ranges(op, operands->range_a, operands->range_b);

	if (outcome >= 0 && machine->branching == QD_BRANCHES_SELECT)
		return qd_truth_value(outcome);

	QdValue condition = qd_compute_binary(machine, op, operands->a, operands->b);

	qd_note_comparison(machine, condition.ref, operands->range_a, operands->range_b);
	return condition;
}

static bool
is_inexact(QdValue value)
{
	return value.kind == QD_REAL && isnan(value.real);
}

QdValue
qd_integer_on_data(QdMachine *machine, int op, QdScalar type, QdValue a, QdValue b)
{
	bool is_logic = op == QD_AND || op == QD_OR || op == QD_XOR;
	bool shifts = op == QD_SHIFT_LEFT || op == QD_SHIFT_RIGHT;
	bool is_ring = op == QD_ADD || op == QD_SUBTRACT || op == QD_MULTIPLY;

	if ((is_logic || op == QD_EQUAL || op == QD_NOT_EQUAL) && qd_holds_truth(machine, a) &&
		qd_holds_truth(machine, b))
		return compute_on_truths(machine, op, a, b);

	/* Modulo 2^64, a size_t close to that is a small negative number. */
	QdScalar known_type = type == QD_UINT64 && (is_ring || is_logic) ? QD_INT64 : type;
	Operands operands = {.machine = machine,
						 .type = type,
						 .a = qd_integer_as_real(a, known_type),
						 .b = qd_integer_as_real(b, known_type),
						 .range_a = qd_range_of(machine, a, qd_is_known(a) ? known_type : type),
						 .range_b = qd_range_of(machine, b, qd_is_known(b) ? known_type : type)};

	/* As numbers: an output is to show 1, and not true. */
	operands.a = qd_is_known(a) ? qd_as_number(machine, operands.a) : a;
	operands.b = qd_is_known(b) ? qd_as_number(machine, operands.b) : b;
	if (is_inexact(operands.a) || is_inexact(operands.b))
	{
		if (qd_compares(op))
			return compare_with_inexact(machine, op, a, b, type);
		qd_fail_here(machine, QD_UNSUPPORTED,
					 "Integers from data are exact below 2^53. A 32-bit hash works as it is.",
					 "arithmetic on data with a constant that no double holds is not supported");
	}

	if (qd_compares(op))
		return compare(&operands, op);
	if (is_ring)
		return ring_operation(&operands, op);
	if (is_logic)
		return bitwise(&operands, op);
	if (shifts)
		return shift(operands, op);
	if (op == QD_DIVIDE || op == QD_FMOD)
		return divide(&operands, op);
	if (op == QD_ABS)
		return result(&operands, qd_compute_binary(machine, op, a, b), 0,
					  magnitude(operands.range_a));
	if (qd_is_unsigned(type))
		return qd_integer_on_data(machine, QD_SUBTRACT, type, qd_integer_value(0), a);
	return result(&operands, qd_compute_binary(machine, QD_NEGATE, a, b), -operands.range_a.high,
				  -operands.range_a.low);
}

QdValue
qd_whole_on_data(QdMachine *machine, QdOp op, QdValue a, QdValue b, QdValue c)
{
	Operands operands = {.machine = machine,
						 .type = QD_UNTYPED,
						 .a = a,
						 .b = b,
						 .range_a = qd_range_of(machine, a, QD_UNTYPED),
						 .range_b = qd_range_of(machine, b, QD_UNTYPED)};
	bool are_whole = magnitude(operands.range_a) < INT32_MAX &&
					 magnitude(operands.range_b) < INT32_MAX &&
					 operands.range_a.low == floor(operands.range_a.low) &&
					 operands.range_b.low == floor(operands.range_b.low);

	if (are_whole && qd_compares(op))
		return compare(&operands, op);
	if (are_whole && (op == QD_ADD || op == QD_SUBTRACT || op == QD_MULTIPLY))
		return ring_operation(&operands, op);
	return result(&operands, qd_compute(machine, op, a, b, c), -INFINITY, INFINITY);
}

/* An integer modulo the range of a type that may not hold it. */
static QdValue
wrap(QdMachine *machine, QdValue value, QdScalar to, QdRange range)
{
	QdRange all = qd_range_of_type(to);
	QdValue offset = qd_real_value(-all.low);

	if (to == QD_UINT64)
		return undefined_if_negative(machine, value);
	if (to == QD_INT64)
		return checked(machine, unchecked(machine, value));
	value = unchecked(machine, value);
	if (all.low < 0)
		value = qd_compute_binary(machine, magnitude(range) < 0x1p52 ? QD_ADD : QD_ADD53, value,
								  offset);
	value = qd_compute_binary(machine, QD_BIT_AND, value, qd_real_value(all.high - all.low));
	return qd_compute_binary(machine, QD_SUBTRACT, value, offset);
}

QdValue
qd_convert_data(QdMachine *machine, QdValue value, QdScalar from, QdScalar to)
{
	QdRange all = qd_range_of_type(to);

	if (qd_is_floating(to))
		return qd_data_value(qd_is_floating(from)
								 ? value.ref
								 : qd_as_number(machine, unchecked(machine, value)).ref);
	if (qd_is_floating(from))
		return qd_with_range(
			machine,
			qd_compute_binary(machine, QD_SUBTRACT, value,
							  qd_compute_binary(machine, QD_FMOD, value, qd_real_value(1))),
			all);

	QdRange range = qd_range_of(machine, value, from);

	/* As a double, the greatest long is one too many. */
	if (lies_within(range, all) && !(from == QD_UINT64 && range.high >= 0x1p63))
		return qd_with_range(machine, value, range);
	return qd_with_range(machine, wrap(machine, value, to, range),
						 qd_derived_range(range, range, all.low, all.high));
}
