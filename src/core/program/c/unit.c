/*
 * Finds the names in declarations without knowing which words are types. A declarator's name is the
 * last identifier before its brackets, its initialiser or its end:
 *
 *     static real (*rows)[3], norm(real *v), scale = 2;
 *                   ----      ----           -----
 */
#include "core/program/c/unit.h"

bool
qd_c_is_keyword(const QdCToken *token)
{
	return qd_c_is_among(token,
						 " auto break case char const continue default do double else enum "
						 "extern float for goto if inline int long register restrict return "
						 "short signed sizeof static struct switch typedef union unsigned void "
						 "volatile while _Alignof _Atomic _Bool _Complex _Generic _Noreturn "
						 "_Thread_local __restrict __restrict__ __inline __inline__ asm __asm "
						 "__asm__ __thread __const __signed__ __volatile__ __typeof __typeof__ "
						 "__alignof__ __complex__ __real__ __imag__ ");
}

const QdCToken *
qd_c_next_of(const QdCToken *token, const char *words)
{
	for (size_t i = 1; token->kind != QD_C_END && !qd_c_is_among(token, words) &&
					   !qd_c_is_among(token, " ) ] } ");
		 qd_tick(i++))
		token = qd_c_step_over(token);
	return token;
}

uint32_t
qd_c_file_of(const QdCUnit *unit, const QdCToken *token)
{
	uintptr_t position = ((uintptr_t) token - (uintptr_t) unit->tokens.items) / sizeof(QdCToken);
	size_t low = 0;

	if (position >= unit->tokens.count)
		return QD_C_LIBRARY;
	for (size_t high = unit->text.unit_starts.count; high > low + 1;)
	{
		size_t middle = (low + high) / 2;

		*(unit->text.unit_starts.items[middle] <= position ? &low : &high) = middle;
	}
	return (uint32_t) low;
}

static QdCSpelling *
spelling_of(QdCUnit *unit, const QdCToken *name)
{
	while (unit->spellings.count <= name->id)
	{
		qd_tick(unit->spellings.count + 1);
		qd_push(&unit->spellings, (QdCSpelling){0});
	}
	return &unit->spellings.items[name->id];
}

static QdCName *
name_in_file(QdCUnit *unit, const QdCToken *token, uint32_t file, bool is_tag)
{
	size_t ticks = 0;

	for (QdCName *name = spelling_of(unit, token)->names; name; name = name->next, qd_tick(++ticks))
		if (name->file == file && (name->kind == QD_C_TAG) == is_tag)
			return name;
	return NULL;
}

static bool
has_linkage(const QdCName *name)
{
	return name->kind <= QD_C_FUNCTION && !name->is_static && name->file != QD_C_LIBRARY;
}

static void
add_name(QdCUnit *unit, QdCName name)
{
	name.file = qd_c_file_of(unit, name.token);

	QdCName *known = name_in_file(unit, name.token, name.file, name.kind == QD_C_TAG);
	QdCSpelling *spelling = spelling_of(unit, name.token);

	if (known && known->declaration && known->declaration->body && name.declaration &&
		name.declaration->body)
		qd_c_fail_at(&unit->text, name.token, QD_MALFORMED_TEXT, "Rename or remove one of the two.",
					 "function \"%s\" is defined twice", name.token->text);
	if (known && known->strength > name.strength)
		return;
	name.is_static |= known && known->is_static;
	name.next = known ? known->next : spelling->names;
	if (!known)
		spelling->names = known = QD_NEW(QdCName, 1);
	*known = name;
	if (has_linkage(known) && (!spelling->external || spelling->external->strength < name.strength))
		spelling->external = known;
}

static void
add_enumerators(QdCUnit *unit, const QdCToken *keyword, const QdCToken *open)
{
	for (const QdCToken *token = open + 1; token < open + open->span; token = qd_c_step_over(token))
	{
		qd_tick((size_t) (token - open));
		if (token->kind == QD_C_NAME && qd_c_is_among(token - 1, " { , "))
			add_name(unit, (QdCName){.token = token,
									 .kind = QD_C_ENUMERATOR,
									 .strength = QD_C_DEFINED,
									 .start = keyword});
	}
}

/* These belong to the file even where they stand inside a struct. */
static void
add_tags_and_enumerators(QdCUnit *unit, const QdCToken *token, const QdCToken *end)
{
	for (; token < end; token++)
	{
		qd_tick((size_t) (end - token));
		if (token->kind != QD_C_NAME || !qd_c_is_among(token, " struct union enum "))
			continue;

		bool has_tag = token[1].kind == QD_C_NAME;
		const QdCToken *open = token + 1 + has_tag;

		if (has_tag && qd_c_is(open, "{"))
			add_name(unit, (QdCName){.token = token + 1,
									 .kind = QD_C_TAG,
									 .strength = QD_C_DEFINED,
									 .start = token});
		if (qd_c_is(token, "enum") && qd_c_is(open, "{"))
			add_enumerators(unit, token, open);
	}
}

typedef struct Scanner
{
	QdCUnit *unit;
	QdCDeclaration *declaration;
	const QdCToken *next_brace; /* at file scope, if it lies ahead */
} Scanner;

/* The body of "f(a, b) int a; double b; {", given the bracket after f. Otherwise NULL. */
static const QdCToken *
old_style_body(Scanner *scanner, const QdCToken *open)
{
	const QdCToken *token = qd_c_step_over(open);

	if (token->kind != QD_C_NAME || !qd_c_is_identifier(open + 1) ||
		!qd_c_is_among(open + 2, " , ) "))
		return NULL;
	if (!scanner->next_brace || scanner->next_brace < token)
	{
		for (size_t i = 1; token->kind != QD_C_END && !qd_c_is(token, "{"); qd_tick(i++))
			token = qd_c_step_over(token);
		scanner->next_brace = token;
	}
	token = scanner->next_brace;
	return token->kind != QD_C_END && qd_c_is(token - 1, ";") ? token : NULL;
}

/* Whether this opening bracket stands around a declarator, and not around parameters. */
static bool
groups(const QdCToken *open, const QdCName *so_far)
{
	if (qd_c_is_among(open - 1, " ) ] asm __asm __asm__ typeof __typeof __typeof__ "))
		return false;
	return open - 1 != so_far->token || qd_c_is(open + 1, "*") ||
		   (open->span == 2 && qd_c_is(open + 3, "("));
}

/* Takes in one token of a declarator, and returns the next one to look at. */
static const QdCToken *
scan_word(Scanner *scanner, const QdCToken *token, QdCName *name)
{
	QdCDeclaration *declaration = scanner->declaration;

	declaration->is_static |= qd_c_is(token, "static");
	declaration->is_typedef |= qd_c_is(token, "typedef");
	declaration->is_extern |= qd_c_is(token, "extern");
	if (qd_c_is_among(token, " struct union enum "))
		return token + 1 + (token[1].kind == QD_C_NAME);

	/* A word after a function's parameters is an unknown macro, or starts K&R's declarations. */
	if (qd_c_is_identifier(token) && (name->kind != QD_C_FUNCTION || qd_c_is(token + 1, "(")))
	{
		name->token = token;
		name->kind = QD_C_VARIABLE;
	}
	if (!qd_c_is(token, "(") || token == declaration->start)
		return qd_c_step_over(token);
	if (groups(token, name))
		return token + 1;

	/* As in f(...) and (f)(...), but not (*f)(...). */
	if (name->token && (token == name->token + 1 ||
						(token == name->token + 2 && name->token > declaration->start &&
						 qd_c_is(name->token - 1, "("))))
	{
		const QdCToken *body = old_style_body(scanner, token);

		name->kind = QD_C_FUNCTION;
		if (body)
			return body;
	}
	return qd_c_step_over(token);
}

/* Adds the declarator's name. Returns the comma, the semicolon or the body that follows. */
static const QdCToken *
scan_declarator(Scanner *scanner, const QdCToken *token)
{
	QdCDeclaration *declaration = scanner->declaration;
	QdCName name = {.declaration = declaration,
					.start = token == declaration->start ? NULL : token};
	bool is_initialised = false;

	for (size_t i = 1; token->kind != QD_C_END && !qd_c_is_among(token, " , ; "); qd_tick(i++))
	{
		is_initialised |= qd_c_is(token, "=");
		if (!is_initialised && name.kind == QD_C_FUNCTION && qd_c_is(token, "{") &&
			qd_c_is_among(token - 1, " ) ] ; "))
		{
			declaration->name = name.token;
			declaration->body = token;
			break;
		}
		token = is_initialised ? qd_c_step_over(token) : scan_word(scanner, token, &name);
	}

	if (declaration->is_typedef && !declaration->body)
		name.kind = QD_C_TYPEDEF;
	if (is_initialised || declaration->body || declaration->is_typedef)
		name.strength = QD_C_DEFINED;
	else if (name.kind == QD_C_VARIABLE && !declaration->is_extern)
		name.strength = QD_C_TENTATIVE;
	name.is_static = declaration->is_static;
	if (name.token)
		add_name(scanner->unit, name);
	return token;
}

/* Returns the token after the declaration. */
static const QdCToken *
scan_declaration(Scanner *scanner, const QdCToken *start)
{
	QdCDeclaration *declaration = scanner->declaration = QD_ZEROED(QdCDeclaration, 1);
	const QdCToken *token = declaration->start = start;

	for (token = scan_declarator(scanner, token); qd_c_is(token, ","); qd_poll())
		token = scan_declarator(scanner, token + 1);
	add_tags_and_enumerators(scanner->unit, start, token);
	if (declaration->body && qd_c_file_of(scanner->unit, start) != QD_C_LIBRARY)
		qd_push(&scanner->unit->functions, declaration);
	return token->kind == QD_C_END ? token : qd_c_step_over(token);
}

void
qd_c_index(QdCUnit *unit, const QdCToken *token)
{
	Scanner scanner = {.unit = unit};

	for (; token->kind != QD_C_END; qd_poll())
	{
		if (qd_c_is(token, QD_C_PRAGMA) && qd_c_is(token + 1, "("))
		{
			qd_push(&unit->pragmas, token);
			token = qd_c_step_over(token + 1);
		}
		else if (qd_c_is_among(token, " { ; "))
			token = qd_c_step_over(token);
		else
			token = scan_declaration(&scanner, token);
	}
}

QdCUnit *
qd_c_read_unit(const QdSource *source)
{
	QdCUnit *unit = QD_ZEROED(QdCUnit, 1);

	unit->text.source = source;
	unit->tokens = qd_c_preprocess(&unit->text);
	qd_c_index(unit, unit->tokens.items);
	return unit;
}

const QdCName *
qd_c_look_up_own(QdCUnit *unit, const QdCToken *token, bool is_tag)
{
	uint32_t file = qd_c_file_of(unit, token);

	if (file == QD_C_LIBRARY)
		return NULL;

	const QdCName *name = name_in_file(unit, token, file, is_tag);

	if (is_tag || (name && (!has_linkage(name) || name->strength == QD_C_DEFINED)))
		return name;

	/* A function may be called without a declaration, as in C89. */
	const QdCName *external = spelling_of(unit, token)->external;

	return name || (external && external->kind == QD_C_FUNCTION) ? external : NULL;
}

const QdCName *
qd_c_look_up(QdCUnit *unit, const QdCToken *token, bool is_tag)
{
	const QdCName *own = qd_c_look_up_own(unit, token, is_tag);

	if (own && own->strength != QD_C_DECLARED)
		return own;
	if (!spelling_of(unit, token)->was_sought)
	{
		spelling_of(unit, token)->was_sought = true;
		qd_c_load_from_library(unit, token);
	}

	const QdCName *standard = name_in_file(unit, token, QD_C_LIBRARY, is_tag);

	return standard && (!own || own->kind == standard->kind) ? standard : own;
}
