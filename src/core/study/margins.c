/*
 * A program may change its ways at a size that stands nowhere in its text, but only where some
 * comparison of known numbers comes out otherwise than before. The margin of a comparison in a
 * build is the least distance between its sides. For three that were never true:
 *
 *     n                   10    100   1000
 *     n < 0               10    100   1000     recedes
 *     index >= n           1      1      1     stays: an invariant
 *     n / 32 > 40         40     37      9     shrinks, so larger sizes may turn it
 */
#include "core/study/margins.h"

#include <math.h>

#include "core/program/run/machine.h"
#include "core/program/sizes/constants.h"

/* Above this size, the last two octaves must show no change, so that a logarithm's steps show. */
#define SIZE_FOR_TWO_OCTAVES 32

/* Less than this is a real number on its way to a limit, as 1.0 / n is. */
#define LEAST_SHRINKING 0.5

/* Fewer builds show no trend. That is a doubt if only large ones came to the comparison at all. */
#define MIN_BUILDS 6

typedef struct Margin
{
	double point[QD_MAX_VARIABLES];
	double distance;
} Margin;

typedef struct Comparison
{
	unsigned outcomes; /* a bit each for false and true */
	unsigned new_outcomes;
	double new_distance; /* these two are of the build at hand */
	QD_VECTOR(Margin) margins;
} Comparison;

struct QdMargins
{
	QdObserver observer;
	const QdProgram *program;
	Comparison **at; /* by position in the code; NULL unless it is watched */
	QD_VECTOR(uint32_t) watched;
};

/* The value of an operand if it is a known number, and otherwise NaN. */
static double
known_number(const QdMachine *machine, QdOperand operand)
{
	QdValue value = (qd_is_register(operand) ? machine->registers : machine->constants)[operand];

	return value.kind >= QD_REAL ? qd_known_number(value) : NAN;
}

/* Notes the sides of a watched comparison, before its result can take the place of one. */
static void
observe(QdObserver *observer, QdMachine *machine, const QdEvent *event)
{
	if (event->kind != QD_STEP_STARTS)
		return;

	const QdInstruction *instruction = machine->current;
	Comparison *comparison = ((QdMargins *) observer)->at[qd_position(machine, instruction)];

	if (!comparison)
		return;

	double a = known_number(machine, instruction->a);
	double b = known_number(machine, instruction->b);

	if (isnan(a - b))
		return;
	comparison->new_outcomes |= 1U << (qd_apply(instruction->op, a, b, 0) != 0);
	comparison->new_distance = fmin(comparison->new_distance, fabs(a - b));
}

QdMargins *
qd_new_margins(const QdProgram *program)
{
	QdMargins *margins = QD_NEW(QdMargins, 1);

	*margins = (QdMargins){.observer.notify = observe,
						   .program = program,
						   .at = QD_ZEROED(Comparison *, program->code.count)};
	for (uint32_t i = 0; i < program->code.count; qd_tick(++i))
	{
		const QdInstruction *instruction = &program->code.items[i];

		if ((instruction->action == QD_DO_INTEGER || instruction->action == QD_DO_FLOATING ||
			 instruction->action == QD_DO_COMPUTE) &&
			qd_compares(instruction->op))
		{
			margins->at[i] = QD_ZEROED(Comparison, 1);
			qd_push(&margins->watched, i);
		}
	}
	return margins;
}

QdObserver *
qd_watch_margins(QdMargins *margins)
{
	for (size_t i = 0; i < margins->watched.count; qd_tick(++i))
	{
		Comparison *comparison = margins->at[margins->watched.items[i]];

		comparison->new_outcomes = 0;
		comparison->new_distance = INFINITY;
	}
	return margins->watched.count > 0 ? &margins->observer : NULL;
}

void
qd_keep_margins(QdMargins *margins, const double *point)
{
	size_t kept = 0;

	for (size_t i = 0; i < margins->watched.count; qd_tick(++i))
	{
		uint32_t position = margins->watched.items[i];
		Comparison *comparison = margins->at[position];
		Margin margin = {.distance = comparison->new_distance};

		comparison->outcomes |= comparison->new_outcomes;
		if (__builtin_popcount(comparison->outcomes) == 2)
		{
			qd_free(comparison->margins.items);
			margins->at[position] = NULL;
			continue;
		}
		memcpy(margin.point, point, sizeof(margin.point));
		if (margin.distance < QD_BEYOND_SIZES)
			qd_push(&comparison->margins, margin);
		margins->watched.items[kept++] = position;
	}
	margins->watched.count = kept;
}

/* Whether the variable's greatest values gave the narrowest margin, or it is too early to tell. */
static bool
may_be_shrinking(const Comparison *comparison, int variable)
{
	const Margin *margins = comparison->margins.items;
	double least = INFINITY;
	double greatest = 0;
	double early = INFINITY;
	double late = INFINITY;

	for (size_t i = 0; i < comparison->margins.count; qd_tick(++i))
	{
		least = fmin(least, margins[i].point[variable]);
		greatest = fmax(greatest, margins[i].point[variable]);
	}
	if (comparison->margins.count < MIN_BUILDS && isfinite(least) &&
		least > SIZE_FOR_TWO_OCTAVES / 2.0)
		return true;

	double last_early = fmax(least, greatest / (greatest > SIZE_FOR_TWO_OCTAVES ? 4 : 2));

	for (size_t i = 0; i < comparison->margins.count; qd_tick(++i))
	{
		double *narrowest = margins[i].point[variable] <= last_early ? &early : &late;

		*narrowest = fmin(*narrowest, margins[i].distance);
	}
	return early - late >= LEAST_SHRINKING;
}

const QdInstruction *
qd_comparison_yet_to_turn(const QdMargins *margins, int variable)
{
	for (size_t i = 0; i < margins->watched.count; qd_tick(++i))
		if (may_be_shrinking(margins->at[margins->watched.items[i]], variable))
			return &margins->program->code.items[margins->watched.items[i]];
	return NULL;
}
