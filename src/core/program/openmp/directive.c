#include "core/program/openmp/directive.h"

#include <stdlib.h>

/* The words that may follow the first in a directive's name. */
#define NAME_WORDS                                                                                 \
	" parallel for simd sections teams distribute taskloop loop master masked data enter exit "    \
	"target point "

#define STANDALONE                                                                                 \
	" barrier taskwait taskyield flush threadprivate declare end cancel cancellation scan enter "  \
	"exit requires depobj "

/* These change who runs an iteration, or when. Every check holds for any schedule. */
#define HARMLESS_CLAUSES                                                                           \
	" schedule num_threads if proc_bind simdlen aligned nontemporal order copyin allocate map "    \
	"device num_teams thread_limit dist_schedule "

static const char *const sharing_names[] = {"shared", "private",   "firstprivate", "lastprivate",
											"linear", "reduction", "threadprivate"};

const char *
qd_omp_sharing_name(QdOmpSharing sharing)
{
	return sharing_names[sharing];
}

static bool
read_sharing(const QdCToken *word, QdOmpSharing *sharing)
{
	for (size_t i = 0; i < QD_LENGTH(sharing_names); i++)
		if (qd_c_is(word, sharing_names[i]))
		{
			*sharing = (QdOmpSharing) i;
			return true;
		}
	return false;
}

/* The first such token outside brackets, or else the bracket or the end that stops the search. */
static const QdCToken *
find_outside_brackets(const QdCToken *token, const char *text)
{
	for (size_t depth = 0, ticks = 1; token->kind != QD_C_END; token++, qd_tick(ticks++))
	{
		bool closes = qd_c_is_among(token, " ) ] } ");

		if (depth == 0 && (closes || qd_c_is(token, text)))
			break;
		depth = depth + qd_c_opens(token) - closes;
	}
	return token;
}

static const char *
spell(const QdCToken *start, const QdCToken *end, bool with_blanks)
{
	QdBuffer text = {0};

	for (const QdCToken *token = start; token < end; token++, qd_poll())
	{
		if (with_blanks && token > start && token->follows_blank)
			qd_append(&text, " ");
		qd_append(&text, token->text);
	}
	return qd_string(&text);
}

/* item: NAME { "[" ... "]" }. Tells whether all up to the end were such. */
static bool
read_items(QdOmpDirective *directive, QdOmpItem item, const QdCToken *token, const QdCToken *end)
{
	for (const QdCToken *next; token < end; token = next + 1, qd_poll())
	{
		next = QD_MIN(find_outside_brackets(token, ","), end);
		if (token->kind != QD_C_NAME || (token + 1 < next && !qd_c_is(token + 1, "[")))
			return false;
		item.name = token;
		item.section = token + 1 < next ? spell(token + 1, next, false) : NULL;
		qd_push(&directive->items, item);
	}
	return true;
}

/* list: [ modifier ":" ] items, or for linear, items [ ":" step ] */
static bool
read_list(QdOmpDirective *directive, QdOmpSharing sharing, const QdCToken *start,
		  const QdCToken *end)
{
	const QdCToken *colon = find_outside_brackets(start, ":");
	QdOmpItem item = {.sharing = sharing};

	if (sharing == QD_OMP_LINEAR)
	{
		item.modifier = colon < end ? spell(colon + 1, end, false) : "1";
		return read_items(directive, item, start, colon);
	}
	if (colon == end)
		return sharing != QD_OMP_REDUCTION && read_items(directive, item, start, end);
	item.modifier = spell(start, colon, false);
	return read_items(directive, item, colon + 1, end) && colon == start + 1;
}

/* A positive number in any brackets, as a macro may give it; or else 0. */
static int64_t
read_count(const QdCToken *start, const QdCToken *end)
{
	for (; end - start > 2 && qd_c_is(start, "("); qd_poll())
		start++, end--;
	return end - start == 1 && start->kind == QD_C_NUMBER ? strtoll(start->text, NULL, 0) : 0;
}

/* The clause's arguments lie from start up to end. Tells whether it is understood. */
static bool
read_clause(QdOmpDirective *directive, const QdCToken *word, const QdCToken *start,
			const QdCToken *end)
{
	QdOmpSharing sharing;
	int64_t count = read_count(start, end);

	if (read_sharing(word, &sharing))
		return start < end && read_list(directive, sharing, start, end);
	if (qd_c_is(word, "default"))
		return qd_c_is(start, "none") || read_sharing(start, &directive->by_default);
	if (qd_c_is_among(word, " collapse ordered "))
	{
		directive->loop_count = QD_MAX(directive->loop_count, count);
		return count > 0 || start == end;
	}
	if (qd_c_is(word, "safelen"))
	{
		directive->safelen = count;
		return count > 0;
	}
	directive->has_nowait |= qd_c_is(word, "nowait");
	return qd_c_is_among(word, HARMLESS_CLAUSES "nowait , ");
}

/* clauses: { NAME [ "(" ... ")" ] | "," } */
static void
read_clauses(QdOmpDirective *directive, const QdCToken *word)
{
	for (const QdCToken *next; word->kind != QD_C_END; word = next, qd_poll())
	{
		const QdCToken *start = word + 1;
		const QdCToken *end = start;
		bool is_closed = true;

		next = start;
		if (qd_c_is(start, "("))
		{
			end = find_outside_brackets(++start, ")");
			is_closed = qd_c_is(end, ")");
			next = end + (end->kind != QD_C_END);
		}
		if (!(is_closed && read_clause(directive, word, start, end)) && !directive->unread_clause)
			directive->unread_clause = spell(word, next, true);
	}
}

/* The first word after its name. */
static const QdCToken *
end_of_name(const QdCToken *omp)
{
	const QdCToken *word = omp + 1 + (omp[1].kind != QD_C_END);

	/* No name is longer than "target teams distribute parallel for simd". */
	while (word < omp + 7 && qd_c_is_among(word, NAME_WORDS))
		word++;
	return word;
}

bool
qd_omp_is_named(const QdOmpDirective *directive, const char *words)
{
	const QdCToken *end = end_of_name(directive->words);

	for (const QdCToken *word = directive->words + 1; word < end; word++)
		if (qd_c_is_among(word, words))
			return true;
	return false;
}

static bool
stands_alone(const QdOmpDirective *directive)
{
	const QdCToken *first = directive->words + 1;

	return qd_omp_is_named(directive, STANDALONE) ||
		   (qd_c_is(first, "target") && qd_c_is(first + 1, "update")) ||
		   (qd_c_is(first, "ordered") && qd_c_is_among(first + 1, " depend doacross "));
}

static QdOmpDirective
read_directive(const QdCUnit *unit, const QdCOpenMpPragma *pragma)
{
	const QdCToken *omp = pragma->words.items;
	const QdCToken *next = &unit->tokens.items[pragma->position];
	QdOmpDirective directive = {
		.words = omp,
		.text = qd_format("#pragma %s", spell(omp, qd_top(&pragma->words), true)),
		.name = spell(omp + 1, end_of_name(omp), true),
		.statement = {.start = next, .end = next},
		.loop_count = 1};

	if (!stands_alone(&directive))
	{
		directive.statement = qd_omp_statement_at(next);
		directive.is_parallel = qd_omp_is_named(&directive, " parallel ");
		directive.is_for = qd_omp_is_named(&directive, " for ");
		directive.is_simd = qd_omp_is_named(&directive, " simd ");
	}

	/* The list after "threadprivate" reads as a clause of that name. */
	read_clauses(&directive, qd_c_is(omp + 1, "threadprivate") ? omp + 1 : end_of_name(omp));
	return directive;
}

QdOmpDirectives
qd_omp_read_directives(const QdCUnit *unit)
{
	QdOmpDirectives directives = {0};

	for (size_t i = 0; i < unit->text.openmp.count; i++, qd_poll())
		qd_push(&directives, read_directive(unit, &unit->text.openmp.items[i]));
	return directives;
}

const QdOmpItem *
qd_omp_find_item(const QdOmpDirective *directive, const char *name)
{
	const QdOmpItem *found = NULL;

	for (size_t i = 0; i < directive->items.count; qd_tick(++i))
		if (qd_c_is(directive->items.items[i].name, name) &&
			(!found || found->sharing == QD_OMP_FIRSTPRIVATE))
			found = &directive->items.items[i];
	return found;
}
