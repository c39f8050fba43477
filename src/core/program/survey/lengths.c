/*
 * A clause for memory behind a pointer needs its length as C, as in reduction(+: y[0:m]). The first
 * execution gives all the simple expressions that have the right value, and later ones weed them
 * out.
 */
#include <ctype.h>
#include <stdlib.h>

#include "core/program/survey/records.h"

#define MOST_VARIABLES 32
#define MOST_NUMBERS 8

/* The value of an integer variable as the innermost loop ends, or -1 if it is no known size. */
static int64_t
value_of(const QdWatcher *watcher, const QdCVariable *variable)
{
	const QdMachine *machine = watcher->machine;
	const QdObject *object = qd_object(machine, QD_REGISTERS);
	size_t cell = (size_t) watcher->levels[watcher->dependences.depth - 1].frame.base +
				  (size_t) variable->operand;

	if (variable->is_in_memory)
	{
		object = qd_object(machine,
						   machine->program->constants.items[-variable->operand].address.object);
		cell = 0;
	}
	if (cell >= object->cells.count || object->cells.items[cell].kind < QD_INTEGER ||
		object->cells.items[cell].integer > INT32_MAX)
		return -1;
	return QD_MAX(object->cells.items[cell].integer, -1);
}

static bool
gives(const QdWatcher *watcher, QdLength guess, int64_t length)
{
	int64_t a = guess.a ? value_of(watcher, guess.a) : 0;
	int64_t b = guess.b ? value_of(watcher, guess.b) : 1;

	return a >= 0 && b >= 0 && a * b + guess.extra == length;
}

static bool
is_in_scope(const QdProgram *program, const QdCVariable *variable, const QdCToken *keyword)
{
	return variable->name < keyword &&
		   (variable->scope_end ? keyword < variable->scope_end
								: qd_c_file_of(program->unit, variable->name) ==
									  qd_c_file_of(program->unit, keyword));
}

/* Whether its name means it at the loop, and the loop leaves it alone. */
static bool
can_be_named(const QdWatcher *watcher, const QdCVariable *variable, const QdCToken *keyword)
{
	const QdProgram *program = watcher->survey->program;
	const QdExecution *execution = &watcher->dependences.running[watcher->dependences.depth - 1];

	if (!qd_is_integer_type(variable->type) || !is_in_scope(program, variable, keyword) ||
		variable->is_in_memory == qd_is_register(variable->operand))
		return false;
	for (size_t i = 0; i < execution->findings.count; qd_tick(++i))
		if (execution->findings.items[i]->is_written &&
			((const QdSubject *) execution->findings.items[i]->variable)->declaration == variable)
			return false;
	for (size_t i = 0; i < program->variables.count; qd_tick(++i))
	{
		const QdCVariable *other = &program->variables.items[i];

		if (other->name->id == variable->name->id && other->name > variable->name &&
			is_in_scope(program, other, keyword))
			return false;
	}
	return true;
}

/* A number that stands alone in the source, or is all that a macro gives, so that it can be copied.
 */
static bool
guess_number(QdFact *fact, const QdCToken *token, int64_t length)
{
	if (token->kind != QD_C_NUMBER || token[-1].at == token->at || token[1].at == token->at ||
		strtoll(token->text, NULL, 0) != length)
		return false;
	qd_push(&fact->lengths, (QdLength){.number = token, .extra = length});
	return true;
}

/* The extent that the pointer was declared with, or else a bound from the loop's start on. */
static void
guess_numbers(QdFact *fact, const QdCToken *keyword, int64_t length)
{
	const QdCToken *pointer = ((const QdCVariable *) fact->key)->name;
	const QdCToken *end = qd_c_next_of(qd_c_step_over(keyword + 1), " } ");
	int found = qd_c_is(pointer + 1, "[") && pointer[1].span == 2 &&
				guess_number(fact, pointer + 2, length);

	for (const QdCToken *token = keyword + 1; token < end && found < MOST_NUMBERS; token++)
	{
		qd_tick((size_t) (end - token));
		found += qd_c_is_among(token - 1, " < % ") && guess_number(fact, token, length);
	}
}

/* From the simplest on. */
static void
make_guesses(const QdWatcher *watcher, QdFact *fact, const QdCToken *keyword, int64_t length)
{
	const QdProgram *program = watcher->survey->program;
	const QdCVariable *variables[MOST_VARIABLES];
	int count = 0;

	for (size_t i = 0; i < program->variables.count && count < MOST_VARIABLES; qd_tick(++i))
		if (can_be_named(watcher, &program->variables.items[i], keyword))
			variables[count++] = &program->variables.items[i];
	for (int i = 0; i < count; i++)
		qd_push(&fact->lengths, (QdLength){.a = variables[i]});
	guess_numbers(fact, keyword, length);
	for (int i = 0; i < count; i++)
		qd_push(&fact->lengths, (QdLength){.a = variables[i], .extra = 1});
	for (int i = 0; i < count; i++)
		for (int k = i; k < count; k++)
			qd_push(&fact->lengths, (QdLength){.a = variables[i], .b = variables[k]});
}

void
qd_check_lengths(QdWatcher *watcher, QdFact *fact, int64_t length)
{
	const QdDependences *state = &watcher->dependences;
	const QdCToken *keyword =
		watcher->survey->syntax[state->running[state->depth - 1].loop].keyword;
	size_t kept = 0;

	if (!fact->has_lengths && keyword && qd_c_is(keyword, "for"))
	{
		qd_push(&fact->lengths, (QdLength){.extra = 1});
		make_guesses(watcher, fact, keyword, length);
	}
	fact->has_lengths = true;
	for (size_t i = 0; i < fact->lengths.count; i++)
		if (length >= 0 && gives(watcher, fact->lengths.items[i], length))
			fact->lengths.items[kept++] = fact->lengths.items[i];
	fact->lengths.count = kept;
}

const char *
qd_length_text(const QdFact *fact)
{
	if (fact->lengths.count == 0)
		return NULL;

	QdLength length = fact->lengths.items[0];
	int size = 0;

	if (length.b)
		return qd_format("%s * %s", length.a->name->text, length.b->name->text);
	if (length.a && length.extra != 0)
		return qd_format("%s + 1", length.a->name->text);
	if (length.a)
		return length.a->name->text;
	if (!length.number)
		return "1";
	while (isalnum((unsigned char) length.number->at[size]) || length.number->at[size] == '_')
		size++;
	return length.number->at[size] == '(' ? NULL : qd_format("%.*s", size, length.number->at);
}
