/*
 * Reads preconditions, which are prose, clause by clause for the few words that narrow the inputs.
 * A narrower domain can hide a fault, so a word counts only where the clause asserts it of data:
 *
 *     A is symmetric; no edge is negative         symmetric, positive
 *     B need not be symmetric; a is unsorted      nothing
 *     n is a positive integer                     nothing, since n is no input
 */
#include "core/agreement/trial.h"

#include <strings.h>

#include "core/base/buffer.h"

/* Where the text first has these letters, in any case; or NULL. */
static const char *
find(const char *text, const char *letters)
{
	for (; *text; text++)
		if (strncasecmp(text, letters, strlen(letters)) == 0)
			return text;
	return NULL;
}

/* Whether a prefix, or an earlier word of the clause, denies the word at this place. */
static bool
is_denied(const char *clause, const char *word)
{
	static const char *const prefixes[] = {"un",   "in",    "a",     "non",  "non-",
										   "anti", "anti-", "skew-", "skew "};
	static const char *const denials[] = {" no ", "not ", "n't ", " never ", " without "};
	const char *before = qd_copy_string(clause, (size_t) (word - clause));

	for (size_t i = 0; i < QD_LENGTH(prefixes); i++)
		if (strlen(before) >= strlen(prefixes[i]) &&
			find(before + strlen(before) - strlen(prefixes[i]), prefixes[i]))
			return true;
	for (size_t i = 0; i < QD_LENGTH(denials); i++)
		if (find(before, denials[i]))
			return true;
	return false;
}

/* Whether the clause has the word, and does not deny it. */
static bool
asserts(const char *clause, const char *word)
{
	return find(clause, word) && !is_denied(clause, find(clause, word));
}

/* Whether the clause starts with a letter that names no input, and is not the article. */
static bool
is_about_size(const char *clause, const QdSide sides[2])
{
	const char *first = clause + strspn(clause, " \t");
	char name[] = {*first, '\0'};

	return *first && first[1] == ' ' && !strchr("aA", *first) &&
		   !qd_variable_named(&sides[0].inputs, name) && !qd_variable_named(&sides[1].inputs, name);
}

/* Narrows the domain to what one clause asks for. The clause starts with a blank. */
static void
read_clause(const char *clause, const QdSide sides[2], QdInputDomain *domain)
{
	bool is_definite = asserts(clause, "definite") || asserts(clause, "SPD");
	const char *negative = find(clause, "negative");

	if (find(clause, " may be ") || find(clause, " can be ") || find(clause, " need not "))
		return;
	domain->symmetric |= is_definite || asserts(clause, "symmetric");
	domain->sorted |= asserts(clause, "sorted");
	if (is_definite || asserts(clause, "dominant"))
		domain->coupling = QD_MILD_COUPLING;
	if (is_about_size(clause, sides))
		return;
	domain->whole |= asserts(clause, "whole") || asserts(clause, "integer");
	domain->positive |= (asserts(clause, "positive") && !find(clause, "definite")) ||
						(negative && is_denied(clause, negative));
}

QdInputDomain
qd_stated_domain(const char *preconditions, const QdSide sides[2])
{
	QdInputDomain domain = {0};
	QdBuffer clause = {0};

	qd_push(&clause, ' ');
	for (const char *at = preconditions;; at++)
	{
		qd_tick((size_t) (at - preconditions));
		if (*at && !strchr(".,;:()", *at) && strncasecmp(at, " and ", 5) != 0 &&
			strncasecmp(at, " but ", 5) != 0)
		{
			qd_push(&clause, (char) (*at == '\n' ? ' ' : *at));
			continue;
		}
		read_clause(qd_string(&clause), sides, &domain);
		if (!*at)
			return domain;
		at += *at == ' ' ? 3 : 0;
		clause.count = 1;
	}
}
