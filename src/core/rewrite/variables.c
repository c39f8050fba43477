/* New variables for a loop: where its iterations shared one place, each gets its own. */
#include "core/rewrite/accesses.h"
#include "core/rewrite/rewriter.h"

static const char *
text_between(const QdCToken *first, const QdCToken *end)
{
	return qd_copy_string(first->at, (size_t) (end[-1].at - first->at) + strlen(end[-1].text));
}

static const QdCToken *
find_outside_brackets(const QdCToken *token, const char *words)
{
	for (int depth = 0; token->kind != QD_C_END && (depth > 0 || !qd_c_is_among(token, words));
		 token++)
		depth += qd_c_opens(token) - qd_c_is_among(token, " ) ] } ");
	return token;
}

/* What a statement assigns to, as it is written; or NULL. */
static const char *
target_of(const QdTree *statement)
{
	if (statement->kind != QD_SIMPLE || statement->is_declaration)
		return NULL;

	QdCTokens tokens = qd_lex_piece(statement->pieces.items[0]);
	const QdCToken *sign = find_outside_brackets(tokens.items, " = += -= *= &= |= ^= ");

	return sign->kind == QD_C_END || sign == tokens.items ? NULL : text_between(tokens.items, sign);
}

static const QdMention *
last_write(const QdTree *statement)
{
	const QdMention *last =
		statement->effects.accesses.count > 0 ? qd_top(&statement->effects.accesses) : NULL;

	return last && last->is_written ? last : NULL;
}

static void
make_variable(QdTree *loop, QdMention element, const char *name)
{
	QdTrees all = qd_flatten(loop);

	for (size_t i = 0; i < all.count; i++)
		for (size_t j = 0; j < all.items[i]->effects.accesses.count; j++)
		{
			QdMention *access = &all.items[i]->effects.accesses.items[j];

			if (qd_is_same_element(access, &element))
			{
				access->name = name;
				access->is_variable = true;
				access->along = NULL;
			}
		}
}

/* "for k: C[i][j] += ..." gets a variable for C[i][j], which a reduction clause can name. */
QdTrees
qd_add_accumulators(QdRewriter *rewriter, const QdSite *site)
{
	QdTree *loop = qd_copy_tree(site->loop);
	QdTrees all = qd_flatten(loop);
	QdWords assigned = qd_assigned_names(loop);
	QdWords names = {0};
	QdTrees before = {0};
	QdTrees after = {0};

	for (size_t i = 0; i < all.count; i++)
	{
		const QdMention *write = last_write(all.items[i]);
		const char *target =
			write && (!write->is_variable || write->along) ? target_of(all.items[i]) : NULL;

		if (!target || qd_sum_mentions_any(qd_read_sum(target), &assigned) ||
			qd_stride(write, loop->range.counter) != QD_STAYS)
			continue;

		const char *name = qd_fresh_name(rewriter, write->name, "_acc");

		if (qd_has_word(&names, name))
			name = qd_fresh_name(rewriter, write->name, qd_format("_acc%zu_", names.count + 1));
		qd_push(&names, name);
		qd_push(&before,
				qd_new_declaration("%s %s = %s;", qd_type_text(site->function, write->name, target),
								   name, target));
		qd_push(&after, qd_new_plain("%s = %s;", target, name));
		qd_substitute_in_tree(loop, target, name);
		make_variable(loop, *write, name);
	}
	if (before.count == 0)
		return before;
	loop->must_be_parallel = true;
	loop->slot.comment = NULL;
	qd_push(&before, loop);
	qd_push_all(&before, after);

	/* A loop that does not run must not touch the element, which may not exist. */
	return qd_only(qd_new_compound(qd_format("if (%s)", qd_has_iterations(&loop->range)), before));
}

/* One that some iterations leave alone, as at size 0, is reported as carried, but passes no value.
 */
static bool
may_be_scratch(const QdLoopVariable *variable)
{
	return variable->role == QD_ROLE_PRIVATE || variable->role == QD_ROLE_LAST_PRIVATE ||
		   (variable->role == QD_ROLE_CARRIED && variable->kind != QD_FLOW);
}

/*
 * OpenMP cannot make private what a pointer points to, so each iteration takes an array on its
 * stack. The last one keeps the caller's, and leaves there what the serial loop would.
 */
QdTrees
qd_add_scratch(QdRewriter *rewriter, const QdSite *site)
{
	const QdLoopReport *report = site->loop->report;
	const QdLoopRange *range = &site->loop->range;
	QdTree *loop = qd_loop_like(site->loop, qd_copy_tree(site->loop)->children);
	QdTrees body = {0};

	for (size_t i = 0; !range->step && i < report->variables.count; i++)
	{
		const QdLoopVariable *scratch = &report->variables.items[i];

		if (scratch->reach != QD_BY_POINTER || !scratch->length || !may_be_scratch(scratch) ||
			!qd_stays_within(site->loop, scratch->name, scratch->length))
			continue;

		const char *name = scratch->name;
		const char *type = qd_type_text(site->function, name, qd_format("%s[0]", name));
		const char *own = qd_fresh_name(rewriter, name, "_own");
		const char *here = qd_fresh_name(rewriter, name, "_here");
		const char *length = scratch->length;
		const char *fits = qd_fits_stack(name, length);
		QdSum last = range->descends ? range->low : qd_sum_plus(range->high, -1);

		qd_substitute_in_tree(loop, name, here);
		qd_push(&body, qd_new_declaration("%s %s[%s > 0 && %s ? %s : 1];", type, own, length, fits,
										  length));
		qd_push(&body, qd_new_declaration("%s *%s = %s != %s && %s ? %s : %s;", type, here,
										  range->counter, qd_sum_text(last), fits, own, name));
		loop->condition = qd_join(loop->condition, " && ", fits);
	}
	if (body.count == 0)
		return body;
	qd_push_all(&body, loop->children);
	loop->children = body;
	loop->must_be_parallel = true;
	return qd_only(loop);
}

/*
 * "double s = 0, t;" becomes "s = 0;" and "double t;" if s is to be an array, and its type is
 * noted. False for a declarator that is more than a name.
 */
static bool
undeclare(QdTree *declaration, const QdWords *names, const char **types, QdTrees *result)
{
	QdCTokens tokens = qd_lex_piece(declaration->pieces.items[0]);
	const QdCToken *name = find_outside_brackets(tokens.items, " = , ; ") - 1;
	size_t first = result->count;

	if (name <= tokens.items || name[-1].kind != QD_C_NAME)
		return false;

	const char *type = qd_substitute(text_between(tokens.items, name), "const", "");

	type = qd_substitute(type, "register", "");
	type += strspn(type, " \t");
	for (const QdCToken *end = name; !qd_c_is(end, ";"); name = end + 1)
	{
		end = find_outside_brackets(name, " , ; ");
		if (name->kind != QD_C_NAME || end->kind == QD_C_END || !qd_c_is_among(name + 1, " = , ; "))
			return false;
		for (size_t i = 0; i < names->count; i++)
			if (qd_c_is(name, names->items[i]))
				types[i] = type;
		if (!qd_has_word(names, name->text))
			qd_push(result, qd_new_declaration("%s %s;", type, text_between(name, end)));
		else if (end > name + 1)
			qd_push(result, qd_new_plain("%s;", text_between(name, end)));
	}
	if (result->count > first)
	{
		const char *remark = qd_comments_in(name[-1].at, strchr(name[-1].at, '\0'));
		QdTree *statement = result->items[first];

		statement->effects = declaration->effects;
		statement->slot.comment = declaration->slot.comment;
		if (remark)
			statement->pieces.items[0] = qd_format("%s %s", statement->pieces.items[0], remark);
	}
	return true;
}

static bool
declares_any(const QdTree *statement, const QdWords *names)
{
	for (size_t i = 0; i < statement->effects.accesses.count; i++)
		if (statement->effects.accesses.items[i].is_declared &&
			qd_has_word(names, statement->effects.accesses.items[i].name))
			return true;
	return false;
}

static bool
undeclare_within(QdTree *parent, const QdWords *names, const char **types)
{
	QdTrees children = {0};

	for (size_t i = 0; i < parent->children.count; i++)
	{
		QdTree *child = parent->children.items[i];

		if (!child->is_declaration || !declares_any(child, names))
			qd_push(&children, child);
		else if (parent->kind == QD_FOR && undeclare(child, names, types, &children))
			parent->pieces.count = 0;
		else
			return false;
		if (!undeclare_within(child, names, types))
			return false;
	}
	parent->children = children;
	return true;
}

bool
qd_expand_variables(QdRewriter *rewriter, QdTree *loop, const QdWords *names, const char *index,
					QdTileKind tile, QdTrees *declarations)
{
	const char **types = QD_ZEROED(const char *, names->count);

	if (!undeclare_within(loop, names, types))
		return false;

	QdTrees all = qd_flatten(loop);

	for (size_t i = 0; i < names->count; i++)
	{
		const char *name = names->items[i];

		/* A variable from outside stays declared, and its use here spares a warning. */
		const char *type = types[i] ? types[i] : qd_format("__typeof__(%s)", name);
		const char *array = types[i] ? name : qd_fresh_name(rewriter, name, "_tile");

		qd_push(declarations,
				qd_new_declaration("%s %s[%s];", type, array, rewriter->tile_names[tile]));
		qd_substitute_in_tree(loop, name, qd_format("%s[%s]", array, index));
		for (size_t j = 0; j < all.count; j++)
			for (size_t k = 0; k < all.items[j]->effects.accesses.count; k++)
				if (strcmp(all.items[j]->effects.accesses.items[k].name, name) == 0)
					all.items[j]->effects.accesses.items[k].along = loop->range.counter;
	}
	return true;
}
