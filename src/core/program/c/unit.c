#include "core/program/c/unit.h"

typedef QD_VECTOR(const QdCToken *) Names;

bool
qd_c_is_keyword(const QdCToken *token)
{
	return qd_c_is_among(token,
						 " auto break case char const continue default do double else enum "
						 "extern float for goto if inline int long register restrict return "
						 "short signed sizeof static struct switch typedef union unsigned void "
						 "volatile while _Alignof _Atomic _Bool _Complex _Generic _Noreturn "
						 "_Thread_local __restrict __restrict__ __inline __inline__ asm __asm__ ");
}

static bool
is_declared_name(const QdCToken *token)
{
	if (token->kind != QD_C_NAME || qd_c_is_keyword(token))
		return false;

	/* In "real (*rows)[3]", real is the type. */
	return qd_c_is_among(token + 1, " [ = , ; ) ") ||
		   (qd_c_is(token + 1, "(") && !qd_c_is(token + 2, "*"));
}

static void
list_enumerators(const QdCToken *open, Names *names)
{
	for (const QdCToken *token = open + 1; token < open + open->span; token = qd_c_step_over(token))
		if (token->kind == QD_C_NAME && qd_c_is_among(token - 1, " { , "))
			qd_push(names, token);
}

/* Finds the end of a declaration, and the names that it gives to anything but functions. */
static const QdCToken *
scan_declaration(QdCDeclaration *declaration, Names *names)
{
	const QdCToken *token = declaration->start;
	const QdCToken *function = NULL;
	bool in_initialiser = false;
	bool in_enum = false;

	while (token->kind != QD_C_END && !qd_c_is(token, ";"))
	{
		const QdCToken *next = qd_c_step_over(token);

		qd_tick((size_t) (token - declaration->start) + 1);
		in_initialiser = qd_c_is(token, "=") || (in_initialiser && !qd_c_is(token, ","));
		declaration->has_initialiser |= in_initialiser;
		declaration->is_static |= qd_c_is(token, "static");
		declaration->is_typedef |= qd_c_is(token, "typedef");
		declaration->is_extern |= qd_c_is(token, "extern");

		if (in_initialiser)
		{
			token = next;
			continue;
		}
		if (qd_c_is(token, "{") && in_enum)
			list_enumerators(token, names);
		else if (qd_c_is(token, "{") && function && qd_c_is_among(token - 1, " ) ] "))
		{
			declaration->name = function;
			declaration->body = token;
			return next;
		}
		else if (is_declared_name(token) && qd_c_is(next, "(") && !declaration->is_typedef)
			function = token;
		else if (is_declared_name(token))
			qd_push(names, token);
		else if (qd_c_is(token, "(") && qd_c_is(token + 1, "*"))
			next = token + 1;

		in_enum =
			qd_c_is(token, "enum") || (in_enum && qd_c_is(token - 1, "enum") && token->span == 0);
		token = next;
	}
	return token + (token->kind != QD_C_END);
}

static void
index_name(QdCUnit *unit, const QdCToken *name, QdCDeclaration *declaration)
{
	QdCDeclaration **known = &unit->by_name[name->id];

	if (*known && (*known)->body && declaration->body)
		qd_c_fail_at(&unit->text, name, QD_MALFORMED_TEXT, "Rename or remove one of the two.",
					 "function \"%s\" is defined twice", name->text);
	if (!*known || declaration->body || declaration->has_initialiser ||
		!((*known)->body || (*known)->has_initialiser || declaration->is_extern))
		*known = declaration;
}

QdCUnit *
qd_c_read_unit(const QdSource *source)
{
	QdCUnit *unit = QD_ZEROED(QdCUnit, 1);
	Names names = {0};

	unit->text.source = source;

	const QdCToken *token = qd_c_preprocess(&unit->text).items;

	unit->by_name = QD_ZEROED(QdCDeclaration *, unit->text.spellings.strings.count);
	while (token->kind != QD_C_END)
	{
		QdCDeclaration *declaration = QD_ZEROED(QdCDeclaration, 1);

		qd_poll();
		names.count = 0;
		declaration->start = token;
		token = scan_declaration(declaration, &names);
		if (qd_c_is(declaration->start, "{") && !unit->stray_body)
			unit->stray_body = declaration->start;
		if (declaration->body)
		{
			index_name(unit, declaration->name, declaration);
			qd_push(&unit->functions, declaration);
		}
		else
			for (size_t i = 0; i < names.count; i++)
				index_name(unit, names.items[i], declaration);
	}
	return unit;
}

const char **
qd_c_entries(const QdCUnit *unit, size_t *count)
{
	const char **names = QD_NEW(const char *, unit->functions.count);

	*count = 0;
	for (int is_static = 0; is_static < 2 && *count == 0; is_static++)
		for (size_t i = unit->functions.count; i-- > 0;)
		{
			const QdCDeclaration *function = unit->functions.items[i];

			if (function->is_static == is_static && !qd_c_is(function->name, "main"))
				names[(*count)++] = function->name->text;
		}
	return names;
}
