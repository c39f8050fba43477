#include "core/program/openmp/text.h"

#define TYPE_WORDS                                                                                 \
	" void char short int long float double signed unsigned _Bool bool _Complex const volatile "   \
	"register auto static extern struct union enum typeof __typeof__ "

bool
qd_omp_has_place(QdOmpRange range, QdPlace place)
{
	bool has_earlier = false;
	bool has_later = false;

	/* A macro's tokens stand at its use, so their places are not in order. */
	for (const QdCToken *token = range.start; token < range.end && place.source; token++)
	{
		qd_tick((size_t) (token - range.start));
		has_earlier |= token->at <= place.at;
		has_later |= token->at >= place.at;
	}
	return has_earlier && has_later;
}

/* The token after a block, or after the next semicolon. */
static const QdCToken *
skip_simple_statement(const QdCToken *token)
{
	if (qd_c_is(token, "{"))
		return qd_c_step_over(token);
	for (; token->kind != QD_C_END && !qd_c_is_among(token, " ; ) ] } "); qd_poll())
		token = qd_c_step_over(token);
	return token + qd_c_is(token, ";");
}

QdOmpRange
qd_omp_statement_at(const QdCToken *start)
{
	QD_VECTOR(const QdCToken *) open = {0}; /* each "if" and "do" whose second half may follow */
	const QdCToken *token = start;

	for (bool has_else = true; has_else;)
	{
		for (; qd_c_is_among(token, " if do for while switch "); qd_poll())
		{
			if (qd_c_is_among(token, " if do "))
				qd_push(&open, token);
			token = qd_c_is(token, "do") || !qd_c_is(token + 1, "(") ? token + 1
																	 : qd_c_step_over(token + 1);
		}
		token = skip_simple_statement(token);
		for (has_else = false; open.count > 0 && !has_else; qd_poll())
			if (qd_c_is(qd_pop(&open), "do"))
				token = skip_simple_statement(token);
			else
				has_else = qd_c_is(token, "else");
		token += has_else;
	}
	qd_free(open.items);
	return (QdOmpRange){.start = start, .end = token};
}

const QdCToken *
qd_omp_inner_loop(const QdCToken *keyword)
{
	const QdCToken *token = qd_c_step_over(keyword + 1);

	for (; qd_c_is(token, "{"); qd_poll())
		token++;
	return qd_c_is(token, "for") ? token : NULL;
}

const char *
qd_omp_counter_of(const QdCToken *keyword)
{
	const QdCToken *end = qd_c_step_over(keyword + 1);

	for (const QdCToken *token = keyword + 2; token < end && !qd_c_is(token, ";");
		 token++, qd_poll())
		if (qd_c_is(token + 1, "="))
			return token->text;
	return NULL;
}

QdOmpRanges
qd_omp_callees(QdCUnit *unit, QdOmpRange range)
{
	QdOmpRanges bodies = {0};
	QdKeySet seen = {0};

	for (size_t done = 0;; range = bodies.items[done++])
	{
		for (const QdCToken *token = range.start; token < range.end; token++, qd_poll())
		{
			const QdCName *name =
				token->kind == QD_C_NAME ? qd_c_look_up_own(unit, token, false) : NULL;
			const QdCToken *body =
				name && name->kind == QD_C_FUNCTION ? name->declaration->body : NULL;
			uintptr_t key = (uintptr_t) body;

			if (body && qd_c_file_of(unit, body) != QD_C_LIBRARY &&
				qd_first_visit(&seen, &key, sizeof(key)))
				qd_push(&bodies, (QdOmpRange){.start = body, .end = qd_c_step_over(body)});
		}
		if (done == bodies.count)
			return bodies;
	}
}

const QdCToken *
qd_omp_find_name(QdOmpRange range, const char *names)
{
	for (const QdCToken *token = range.start; token < range.end; token++, qd_poll())
		if (qd_c_is_among(token, names))
			return token;
	return NULL;
}

const QdCToken *
qd_omp_find_variable(QdOmpRange range, const char *name)
{
	for (const QdCToken *token = range.start; token < range.end; token++, qd_poll())
		if (qd_c_is(token, name) && !qd_c_is_among(token - 1, " . -> "))
			return token;
	return NULL;
}

const QdCToken *
qd_omp_find_assignment(QdOmpRange range, const char *name)
{
	const QdCToken *token;

	while ((token = qd_omp_find_variable(range, name)) && !qd_c_is(token + 1, "="))
		range.start = token + 1;
	return token;
}

bool
qd_omp_is_declaration(const QdCToken *start)
{
	if (!qd_c_is_identifier(start))
		return qd_c_is_among(start, TYPE_WORDS);

	/* No one writes "a * b;" for its value. */
	return start[1].kind == QD_C_NAME || qd_c_is(start + 1, "*");
}

/* Whether the declaration that starts here declares the name. */
static bool
has_declarator(const QdCToken *token, const char *name)
{
	bool in_initialiser = false;

	for (; token->kind != QD_C_END && !qd_c_is_among(token, " ; } "); qd_poll())
	{
		if (!in_initialiser && qd_c_is(token, name))
			return true;
		if (qd_c_is_among(token, " = , "))
			in_initialiser = qd_c_is(token, "=");

		/* As in (*rows)[n]. */
		bool groups = !in_initialiser && qd_c_is(token, "(");

		token = groups ? token + 1 : qd_c_step_over(token);
	}
	return false;
}

bool
qd_omp_declares(QdOmpRange range, const QdCToken *at, const char *name)
{
	for (const QdCToken *token = range.start; token < at; qd_poll())
	{
		if (qd_c_is(token, "for") && qd_omp_is_declaration(token + 2) &&
			has_declarator(token + 2, name) && qd_omp_statement_at(token).end > at)
			return true;
		if (token > range.start && qd_c_is_among(token - 1, " { ; } ") &&
			qd_omp_is_declaration(token) && has_declarator(token, name))
			return true;
		token = qd_c_step_over(token) > at ? token + 1 : qd_c_step_over(token);
	}
	return false;
}
