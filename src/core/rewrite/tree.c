#include "core/rewrite/tree.h"

/* A row of the wide one fills a quarter of a first-level cache; a narrow one is two cache lines. */
const QdTileSize qd_tile_sizes[QD_TILE_COUNT] = {
	[QD_WIDE_TILE] = {"WIDE_TILE", 1024},   [QD_TILE] = {"TILE", 128},
	[QD_NARROW_TILE] = {"NARROW_TILE", 16}, [QD_TILE_ROWS] = {"TILE_ROWS", 64},
	[QD_SWEEP_ROWS] = {"SWEEP_ROWS", 8},    [QD_TILE_COLUMNS] = {"TILE_COLUMNS", 256}};

static QdTree *
new_statement(QdStatementKind kind, QdTrees children)
{
	QdTree *statement = QD_NEW(QdTree, 1);

	*statement = (QdTree){.kind = kind, .children = children, .indent = "", .is_new = true};
	return statement;
}

static QdTree *
new_text(const char *text, bool is_declaration)
{
	QdTree *statement = new_statement(QD_SIMPLE, (QdTrees){0});

	qd_push(&statement->pieces, text);
	statement->is_declaration = is_declaration;
	if (!is_declaration)
		return statement;

	QdCTokens tokens = qd_lex_piece(text);

	for (const QdCToken *token = tokens.items + 1; token->kind != QD_C_END; token++)
		if (qd_c_is_among(token + 1, " = [ ; ") && token->kind == QD_C_NAME &&
			(token[-1].kind == QD_C_NAME || qd_c_is_among(token - 1, " ) * , ")))
		{
			qd_push(&statement->effects.accesses,
					((QdMention){.name = token->text, .is_variable = true, .is_declared = true}));
			break;
		}
	qd_free(tokens.items);
	return statement;
}

QdTree *
qd_new_plain(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	const char *text = qd_format_list(format, arguments);

	va_end(arguments);
	return new_text(text, false);
}

QdTree *
qd_new_declaration(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	const char *text = qd_format_list(format, arguments);

	va_end(arguments);
	return new_text(text, true);
}

QdTree *
qd_new_compound(const char *head, QdTrees children)
{
	QdTree *statement = new_statement(QD_COMPOUND, children);

	statement->head = head;
	return statement;
}

QdTree *
qd_new_loop(QdLoopRange range, QdTrees children)
{
	QdTree *loop = new_statement(QD_FOR, children);

	loop->range = range;
	return loop;
}

QdTree *
qd_loop_like(const QdTree *loop, QdTrees children)
{
	QdTree *like = qd_new_loop(loop->range, children);

	like->head = loop->range.is_rephrased ? NULL : loop->head;
	like->effects = loop->effects;
	like->origin = loop->origin;
	like->tile = loop->tile;
	like->is_over_tiles = loop->is_over_tiles;
	return like;
}

QdLoopRange
qd_long_range(const char *counter, const char *low, const char *high, double trips)
{
	return (QdLoopRange){.counter = counter,
						 .type = "long",
						 .declares = true,
						 .low = qd_read_sum(low),
						 .high = qd_read_sum(high),
						 .trips = trips};
}

const char *
qd_has_iterations(const QdLoopRange *range)
{
	/* "n > 0" for "i = 1; i <= n". */
	int64_t moved = range->low.constant > 0 && range->high.constant > 0;

	return qd_format("%s > %s", qd_sum_text(qd_sum_plus(range->high, -moved)),
					 qd_sum_text(qd_sum_plus(range->low, -moved)));
}

QdTrees
qd_only(QdTree *statement)
{
	QdTrees statements = {0};

	qd_push(&statements, statement);
	return statements;
}

QdTrees
qd_slice(QdTrees statements, size_t start, size_t end)
{
	QdTrees slice = {0};

	for (size_t i = start; i < end; i++)
		qd_push(&slice, statements.items[i]);
	return slice;
}

void
qd_push_all(QdTrees *statements, QdTrees more)
{
	for (size_t i = 0; i < more.count; i++)
		qd_push(statements, more.items[i]);
}

static void
flatten_into(QdTrees *all, const QdTree *statement)
{
	qd_push(all, (QdTree *) statement);
	qd_tick(all->count);
	for (size_t i = 0; i < statement->children.count; i++)
		flatten_into(all, statement->children.items[i]);
}

QdTrees
qd_flatten(const QdTree *statement)
{
	QdTrees all = {0};

	flatten_into(&all, statement);
	return all;
}

QdTree *
qd_copy_tree(const QdTree *statement)
{
	QdTree *copy = QD_NEW(QdTree, 1);

	*copy = *statement;
	copy->pieces = (QdWords){0};
	copy->children = (QdTrees){0};
	copy->effects.accesses = (typeof(copy->effects.accesses)){0};
	for (size_t i = 0; i < statement->pieces.count; i++)
		qd_push(&copy->pieces, statement->pieces.items[i]);
	for (size_t i = 0; i < statement->effects.accesses.count; i++)
		qd_push(&copy->effects.accesses, statement->effects.accesses.items[i]);
	for (size_t i = 0; i < statement->children.count; i++)
		qd_push(&copy->children, qd_copy_tree(statement->children.items[i]));
	return copy;
}

void
qd_substitute_in_tree(QdTree *statement, const char *pattern, const char *replacement)
{
	QdLoopRange *range = &statement->range;

	statement->is_new = true;
	for (size_t i = 0; i < statement->pieces.count; i++)
		statement->pieces.items[i] =
			qd_substitute(statement->pieces.items[i], pattern, replacement);
	if (statement->head)
		statement->head = qd_substitute(statement->head, pattern, replacement);
	if (range->counter)
	{
		range->low = qd_sum_with(range->low, pattern, qd_read_sum(replacement));
		range->high = qd_sum_with(range->high, pattern, qd_read_sum(replacement));
	}
	for (size_t i = 0; i < statement->children.count; i++)
		qd_substitute_in_tree(statement->children.items[i], pattern, replacement);
}

QdWords
qd_assigned_names(const QdTree *statement)
{
	QdTrees all = qd_flatten(statement);
	QdWords names = {0};

	for (size_t i = 0; i < all.count; i++)
	{
		const QdTree *part = all.items[i];

		qd_poll();
		if (part->range.counter && !qd_has_word(&names, part->range.counter))
			qd_push(&names, part->range.counter);
		for (size_t j = 0; j < part->effects.accesses.count; j++)
		{
			const QdMention *access = &part->effects.accesses.items[j];

			if ((access->is_declared || (access->is_variable && access->is_written)) &&
				!qd_has_word(&names, access->name))
				qd_push(&names, access->name);
		}
	}
	qd_free(all.items);
	return names;
}

bool
qd_sum_mentions_any(QdSum sum, const QdWords *names)
{
	for (size_t i = 0; i < names->count; i++)
		if (qd_sum_mentions(sum, names->items[i]))
			return true;
	return false;
}

bool
qd_is_changed(const QdTree *statement)
{
	bool is_changed = statement->is_new || statement->pragma;

	for (size_t i = 0; !is_changed && i < statement->children.count; i++)
		is_changed = qd_is_changed(statement->children.items[i]);
	return is_changed;
}

bool
qd_has_inner_loop(const QdTree *statement)
{
	for (size_t i = 0; i < statement->children.count; i++)
	{
		const QdTree *child = statement->children.items[i];

		if ((child->kind == QD_FOR && !qd_is_unrolled(child)) || child->repeats ||
			qd_has_inner_loop(child))
			return true;
	}
	return false;
}

QdTree *
qd_nested_loop(const QdTree *loop)
{
	return loop->children.count == 1 && qd_is_counted(loop->children.items[0])
			   ? loop->children.items[0]
			   : NULL;
}
