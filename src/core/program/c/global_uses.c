/*
 * Who sets each global that the entry uses. Functions that the entry does not use are never parsed,
 * so this goes by the tokens around each mention. It errs towards "may be set", which makes the
 * variable an input. With
 *
 *     int n;  double field[64];
 *     int main(void) { n = 64; read_field(field); ... }
 *
 * n is set elsewhere, always to 64, and field may be.
 */
#include <stdlib.h>

#include "core/program/c/compiler.h"

#define ASSIGNMENTS " = += -= *= /= %= &= |= ^= <<= >>= "

typedef struct Tracked
{
	const QdCGlobal *global;
	const QdCToken *hidden_until; /* by a local of the same name */
	bool is_used_otherwise;       /* by the entry, than in a test */
	bool is_set_otherwise;        /* elsewhere, than to one constant */
	struct Tracked *next;         /* with the same spelling */
} Tracked;

/* An open bracket, and what the tokens right inside it are. */
typedef struct Level
{
	const QdCToken *open;
	size_t commas;
	bool in_declaration;
	bool in_initialiser;
} Level;

typedef struct Scan
{
	QdCCompiler *compiler;
	Tracked **by_id;
	const QdCDeclaration *function;
	bool is_entrys; /* the function is the entry, or is used by it */
	QD_VECTOR(Level) levels;
} Scan;

/* Whether a function promises, by const or by being printf, not to write through an argument. */
static bool
only_reads(Scan *scan, const QdCToken *callee, size_t position)
{
	const QdCName *name = qd_c_look_up_own(scan->compiler->unit, callee, false);

	if (qd_c_is_among(callee, " printf fprintf fwrite free sizeof if while ") ||
		(position > 0 && qd_c_is_among(callee, " memcpy memmove ")))
		return true;
	if (!name || name->kind != QD_C_FUNCTION || !qd_c_is(name->token + 1, "("))
		return false;

	const QdCToken *token = name->token + 2;

	for (; position > 0 && qd_c_is(token = qd_c_next_of(token, " , "), ","); position--, qd_poll())
		token++;
	return qd_c_is(qd_c_next_of(token, " , * const "), "const");
}

/* Whether code that has this pointer into the global may write through it. */
static bool
lets_out(Scan *scan, const QdCToken *after)
{
	size_t depth = scan->levels.count;

	/* Brackets that only group, as a macro leaves them, do not count. */
	while (depth > 1 && qd_c_is(scan->levels.items[depth - 1].open, "(") &&
		   scan->levels.items[depth - 1].open[-1].kind != QD_C_NAME)
		depth--;

	const Level *level = &scan->levels.items[depth - 1];

	return !qd_c_is_among(after, " == != ") &&
		   !(qd_c_is(level->open, "(") && only_reads(scan, level->open - 1, level->commas));
}

static void
note_set_elsewhere(Scan *scan, Tracked *tracked, const QdCToken *name)
{
	QdGlobalUse *use = &scan->compiler->program->objects.items[tracked->global->object].use;
	bool is_negative = qd_c_is(name + 1, "=") && qd_c_is(name + 2, "-");
	const QdCToken *number = name + 2 + is_negative;
	bool is_constant = qd_c_is(name + 1, "=") && number->kind == QD_C_NUMBER &&
					   qd_c_is(number + 1, ";") && qd_is_integer_type(tracked->global->type);
	char *suffix = NULL;
	int64_t constant = is_constant ? strtoll(number->text, &suffix, 0) * (is_negative ? -1 : 1) : 0;

	tracked->is_set_otherwise |= !is_constant || suffix[strspn(suffix, "uUlL")] != '\0' ||
								 (use->constant_at.source && use->constant != constant);
	use->is_set_elsewhere = true;
	use->constant = constant;
	use->constant_at = qd_c_place(scan->compiler, name);
}

/* Goes over the indices and members that stay within the global, and finds the type that they
 * reach. */
static const QdCToken *
skip_selectors(const QdCToken *before, const QdCToken *token, const QdType **type)
{
	for (size_t i = 1;; qd_tick(i++))
	{
		bool is_member =
			qd_c_is(token, ".") && (*type)->kind == QD_TYPE_STRUCT && token[1].kind == QD_C_NAME;
		const QdMember *member =
			is_member ? qd_find_member(*type, token[1].text, &(int32_t){0}) : NULL;

		if (qd_c_is(token, "[") && (*type)->kind == QD_TYPE_ARRAY)
			*type = (*type)->of;
		else if (member)
			*type = member->type, token++;
		else if (qd_c_is(token, ")") && qd_c_is(before, "(") && before[-1].kind != QD_C_NAME)
			before--;
		else
			return token;
		token = qd_c_step_over(token);
	}
}

static bool
is_test(const QdCToken *name)
{
	return qd_c_is_among(name + 1, " && || ? == != ") || qd_c_is(name - 1, "!") ||
		   (qd_c_is(name + 1, ")") &&
			(qd_c_is_among(name - 1, " && || ") || qd_c_is(name - 2, "if")));
}

static void
note_mention(Scan *scan, Tracked *tracked, const QdCToken *name)
{
	QdGlobalUse *use = &scan->compiler->program->objects.items[tracked->global->object].use;
	const QdType *type = tracked->global->type;
	const QdCToken *after = skip_selectors(name - 1, name + 1, &type);
	const QdCToken *before = name - 1;

	while (qd_c_is(before, "(") && before + before->span < after)
		before--;

	bool goes_on =
		qd_c_is_among(after, " [ -> ") || (qd_c_is(before, "*") && type->kind == QD_TYPE_POINTER);
	bool is_assigned =
		qd_c_is_among(after, " ++ -- ") ||
		(!goes_on && (qd_c_is_among(after, ASSIGNMENTS) || qd_c_is_among(before, " ++ -- ")));
	bool is_addressed = qd_c_is(before, "&") && before[-1].kind == QD_C_SYMBOL && !goes_on &&
						!qd_c_is(before - 1, "]");

	if (scan->is_entrys)
	{
		use->is_set_by_entry |= is_assigned;
		tracked->is_used_otherwise |= !is_test(name);
	}
	else if (is_assigned || ((is_addressed || type->kind == QD_TYPE_ARRAY) &&
							 !qd_c_is(before, "sizeof") && lets_out(scan, after)))
		note_set_elsewhere(scan, tracked, name);
}

/* The level that a declared name at the present token belongs to, or NULL if it would be a use. */
static const Level *
declaring_level(const Scan *scan)
{
	const Level *level = qd_top(&scan->levels);

	if (scan->levels.count > 1 && qd_c_is(level->open, "(") && qd_c_is(level->open + 1, "*"))
		level--;
	return level->in_declaration && !level->in_initialiser ? level : NULL;
}

static void
note_name(Scan *scan, const QdCToken *name)
{
	const QdCName *indexed = qd_c_look_up_own(scan->compiler->unit, name, false);
	const QdCToken *body = scan->function->body;
	Tracked *tracked = scan->by_id[name->id];

	while (tracked && tracked->global->name != indexed)
		tracked = tracked->next;
	if (!tracked || name < tracked->hidden_until ||
		qd_c_is_among(name - 1, " . -> struct union enum "))
		return;

	const Level *level = name < body ? NULL : declaring_level(scan);

	/* What a "for" declares is taken to last as long as the block around it. */
	if (level && qd_c_is(level->open, "("))
		level--;
	if (name < body)
		tracked->hidden_until = qd_c_is_among(name + 1, " , ) [ ; ") ? body + body->span : NULL;
	else if (level)
		tracked->hidden_until = level->open + level->open->span;
	else
		note_mention(scan, tracked, name);
}

static bool
starts_declaration(Scan *scan, const QdCToken *token)
{
	bool starts_statement = qd_c_is_among(token - 1, " ; { } ") ||
							(qd_c_is(token - 1, "(") && qd_c_is(token - 2, "for"));

	return starts_statement && !qd_c_is(token, "extern") &&
		   (qd_c_starts_type(scan->compiler, token) ||
			(qd_c_is_identifier(token) && token[1].kind == QD_C_NAME));
}

static void
follow_brackets(Scan *scan, const QdCToken *token)
{
	Level *level = qd_top(&scan->levels);

	if (token->kind == QD_C_NAME)
		level->in_declaration |= starts_declaration(scan, token);
	else if (token->span > 0)
		qd_push(&scan->levels, (Level){.open = token});
	else if (token == level->open + level->open->span)
		scan->levels.count--;
	else if (qd_c_is(token, ";"))
		*level = (Level){.open = level->open};
	else if (qd_c_is_among(token, " = , "))
	{
		level->in_initialiser = qd_c_is(token, "=");
		level->commas += qd_c_is(token, ",");
	}
}

static void
scan_function(Scan *scan)
{
	const QdCToken *body = scan->function->body;

	scan->levels.count = 0;
	qd_push(&scan->levels, (Level){.open = body});
	for (const QdCToken *token = scan->function->name + 1; token < body + body->span; token++)
	{
		qd_tick((size_t) (token - scan->function->name));
		if (token > body)
			follow_brackets(scan, token);
		if (scan->by_id[token->id])
			note_name(scan, token);
	}
}

void
qd_c_find_global_uses(QdCCompiler *compiler)
{
	const QdCUnit *unit = compiler->unit;
	size_t count = compiler->globals.count;

	if (count == 0)
		return;

	Tracked *all = QD_ZEROED(Tracked, count);
	Scan scan = {.compiler = compiler,
				 .by_id = QD_ZEROED(Tracked *, unit->text.spellings.strings.count)};
	QdKeySet entrys = {0};

	qd_c_unbind(compiler, 0);
	for (size_t i = 0; i < count; qd_tick(++i))
	{
		const QdCName *name = compiler->globals.items[i].name;

		all[i].global = &compiler->globals.items[i];
		all[i].is_used_otherwise = !name;
		if (name)
		{
			all[i].next = scan.by_id[name->token->id];
			scan.by_id[name->token->id] = &all[i];
		}
	}
	for (size_t i = 0; i < compiler->functions.count; qd_tick(++i))
		qd_intern_key(&entrys, &compiler->functions.items[i]->declaration, sizeof(void *));
	for (size_t i = 0; i < unit->functions.count; i++, qd_poll())
	{
		scan.function = unit->functions.items[i];
		scan.is_entrys = qd_has_key(&entrys, &scan.function, sizeof(void *));

		/* Nothing runs before main. */
		if (scan.is_entrys || !compiler->program->starts_at_main)
			scan_function(&scan);
	}

	for (size_t i = 0; i < count; qd_tick(++i))
	{
		QdGlobalUse *use = &compiler->program->objects.items[all[i].global->object].use;

		use->is_only_tested = !all[i].is_used_otherwise && qd_is_integer_type(all[i].global->type);
		if (all[i].is_set_otherwise || (use->is_only_tested && use->has_initialiser))
			use->constant_at = (QdPlace){0};
	}
}
