/*
 * Literals are replaced after preprocessing, so that #if still sees the written ones. Which are
 * sizes shows when one is changed and the program is compiled again:
 *
 *     static double a[2000];              2000 gives an extent and a bound, and is taken as 10
 *     for (int i = 0; i < 1999; i++)      1999 is a bound, and stays one below it
 *         a[i] = a[i + 1] + i % 100;      100 is only computed with, and stays
 *
 * Nothing is shrunk if that would decide a constant condition otherwise, as in "N > 100", or make a
 * constant vanish or change its sign, as in "N / 64".
 */
#include "core/program/sizes/shrink.h"

#include <stdlib.h>

#include "core/program/c/unit.h"
#include "core/program/flow.h"
#include "core/program/sizes/constants.h"

#define LEAST_SHRUNK 24
#define MAX_LITERALS 48

/* Sizes that are this near to each other keep their distance. */
#define NEAR 4

typedef struct Comparison
{
	const QdSource *source;
	const char *entry;
	const QdParam *params;
	const QdProgram *original;
	const bool *is_loop_test;

	const QdShrinking *shrinking;
	bool is_faithful;   /* the same code, and constants of the same signs */
	bool changes_size;  /* an extent or the bound of a loop */
	bool changes_value; /* of a variable or an argument */
	bool changes_arithmetic;
} Comparison;

/* The value of an integer literal, or 0 for any other token. */
static int64_t
literal_value(const QdCToken *token, char **suffix)
{
	if (token->kind != QD_C_NUMBER)
		return 0;

	int64_t value = strtoll(token->text, suffix, 0);

	return (*suffix)[strspn(*suffix, "uUlL")] == '\0' ? value : 0;
}

static void
shrink_token(QdCText *text, QdCToken *token, const QdShrinking *shrinking)
{
	char *suffix = NULL;
	int64_t value = literal_value(token, &suffix);

	for (size_t i = 0; i < shrinking->count; i++)
	{
		if (shrinking->items[i].written != value)
			continue;

		const char *spelling = qd_format("%lld%s", (long long) shrinking->items[i].taken, suffix);
		QdCToken small = qd_c_make_token(text, QD_C_NUMBER, spelling, token->at);

		token->text = small.text;
		token->id = small.id;
	}
}

QdProgram *
qd_compile_shrunk(const QdSource *source, const char *entry, const QdParam *params,
				  const QdShrinking *shrinking)
{
	if (shrinking->count == 0)
		return qd_compile(source, entry, params);

	QdProgram *program = QD_ZEROED(QdProgram, 1);
	QdCUnit *unit = qd_c_read_unit(source);

	for (size_t i = 0; i < unit->tokens.count; i++)
	{
		qd_tick(i);
		shrink_token(&unit->text, &unit->tokens.items[i], shrinking);
	}
	qd_c_compile(program, unit, entry, params);
	qd_analyse_flow(program);
	return program;
}

static bool
has_same_code(const QdProgram *a, const QdProgram *b)
{
	if (a->code.count != b->code.count || a->constants.count != b->constants.count ||
		a->statics.count != b->statics.count || a->static_values.count != b->static_values.count)
		return false;
	for (size_t i = 0; i < a->code.count; i++)
	{
		const QdInstruction *x = &a->code.items[i];
		const QdInstruction *y = &b->code.items[i];

		if (x->action != y->action || x->op != y->op || x->a != y->a || x->b != y->b ||
			x->to[0] != y->to[0] || x->to[1] != y->to[1])
			return false;
	}
	return true;
}

static bool
differs(const Comparison *comparison, const QdProgram *small, QdOperand operand)
{
	int64_t written;
	int64_t taken;

	return qd_constant_integer(comparison->original, operand, &written) &&
		   qd_constant_integer(small, operand, &taken) && written != taken;
}

static void
compare_instruction(Comparison *comparison, const QdProgram *small, uint32_t position)
{
	const QdInstruction *instruction = &small->code.items[position];
	bool has_changed = differs(comparison, small, instruction->a) ||
					   differs(comparison, small, instruction->b) ||
					   differs(comparison, small, instruction->c);

	for (uint32_t i = 0; i < instruction->list_length; i++)
		has_changed |= differs(comparison, small, small->lists.items[instruction->list + i]);
	comparison->changes_size |= differs(comparison, small, instruction->extent);
	if (comparison->is_loop_test[position] || instruction->action == QD_DO_DECLARE ||
		instruction->action == QD_DO_ALLOCATE)
		comparison->changes_size |= has_changed;
	else if (instruction->action == QD_DO_INTEGER)
		comparison->changes_arithmetic |= has_changed;
	else
		comparison->changes_value |= has_changed;
}

static bool
keeps_character(QdValue written, QdValue taken)
{
	if (written.kind < QD_INTEGER || written.integer == taken.integer)
		return true;
	return (written.integer > 1 && taken.integer > 1) ||
		   (written.integer < -1 && taken.integer < -1);
}

/* The part of a comparison that runs inside a try. */
static void
run_comparison(void *context)
{
	Comparison *comparison = context;
	const QdProgram *original = comparison->original;
	const QdProgram *small =
		qd_compile_shrunk(qd_copy_source(comparison->source), comparison->entry, comparison->params,
						  comparison->shrinking);

	if (!has_same_code(original, small))
		return;
	for (uint32_t i = 0; i < original->code.count; i++)
		compare_instruction(comparison, small, i);
	for (size_t i = 0; i < original->static_values.count; i++)
	{
		QdValue written = original->static_values.items[i].value;

		comparison->changes_value |= written.kind == QD_INTEGER &&
									 written.integer != small->static_values.items[i].value.integer;
	}
	comparison->is_faithful = true;
	for (size_t i = 0; i < original->constants.count; i++)
		comparison->is_faithful &=
			keeps_character(original->constants.items[i], small->constants.items[i]);
}

static Comparison
compare(Comparison comparison, const QdShrinking *shrinking)
{
	comparison.shrinking = shrinking;
	qd_free_pool(qd_try(run_comparison, &comparison).pool);
	return comparison;
}

/* The least literal above the bound that a constant of the program has, or 0. */
static int64_t
next_literal(const QdProgram *program, int64_t bound)
{
	int64_t least = 0;

	for (size_t i = 0; i < program->constants.count; i++)
	{
		QdValue value = program->constants.items[i];

		qd_tick(i);
		if (value.kind == QD_INTEGER && value.integer > bound && value.integer < QD_BEYOND_SIZES &&
			(least == 0 || value.integer < least))
			least = value.integer;
	}
	return least;
}

static bool
is_written(const QdProgram *program, int64_t value)
{
	char *suffix;

	for (size_t i = 0; i < program->unit->tokens.count; i++)
	{
		qd_tick(i);
		if (literal_value(&program->unit->tokens.items[i], &suffix) == value)
			return true;
	}
	return false;
}

/* The literals that are sizes, with nothing taken for them yet. */
static QdShrinking
find_sizes(const Comparison *blank)
{
	QdShrinking sizes = {0};
	int64_t value = LEAST_SHRUNK - 1;
	int literals = 0;

	for (int i = 0; i < MAX_LITERALS * MAX_LITERALS && literals < MAX_LITERALS; i++)
	{
		value = next_literal(blank->original, value);
		if (value == 0)
			break;
		if (!is_written(blank->original, value))
			continue;

		QdShrunkSize halved = {.written = value, .taken = value / 2};
		Comparison effect = compare(*blank, &(QdShrinking){.items = &halved, .count = 1});

		literals++;
		if (effect.changes_size || (effect.changes_value && !effect.changes_arithmetic))
			qd_push(&sizes, halved);
	}
	return sizes;
}

/* Odd numbers from the least on. */
static QdShrinking
take_small_numbers(const QdShrinking *sizes, int64_t least)
{
	QdShrinking shrinking = {0};

	for (size_t i = 0; i < sizes->count; i++)
	{
		QdShrunkSize size = {.written = sizes->items[i].written, .taken = least};

		if (shrinking.count > 0)
		{
			QdShrunkSize below = *qd_top(&shrinking);
			int64_t distance = size.written - below.written;

			size.taken = distance <= NEAR ? below.taken + distance : (below.taken + 2) | 1;
		}
		if (size.taken < size.written)
			qd_push(&shrinking, size);
	}
	return shrinking;
}

QdShrinking
qd_find_shrinking(const QdProgram *program, const char *entry, const QdParam *params, int64_t least)
{
	if (program->language != QD_C)
		return (QdShrinking){0};

	Comparison blank = {.source = program->unit->text.source,
						.entry = entry,
						.params = params,
						.original = program,
						.is_loop_test = qd_find_loop_tests(program)};
	QdShrinking sizes = find_sizes(&blank);
	QdShrinking shrinking = take_small_numbers(&sizes, least);

	return compare(blank, &shrinking).is_faithful ? shrinking : (QdShrinking){0};
}

const char *
qd_describe_shrinking(const QdShrinking *shrinking)
{
	QdBuffer text = {0};

	for (size_t i = 0; i < shrinking->count; i++)
	{
		if (i > 0)
			qd_append(&text, i + 1 < shrinking->count ? ", " : " and ");
		qd_append_format(&text, "%lld %sas %lld", (long long) shrinking->items[i].written,
						 i == 0 ? "taken " : "", (long long) shrinking->items[i].taken);
	}
	return qd_string(&text);
}
