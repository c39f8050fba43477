/*
 * Statements are found among the expanded tokens, so that macros cannot mislead. One becomes a node
 * only if its last token stands in the source; the others stay in their parent's text.
 */
#include "core/rewrite/parse.h"

#include "core/program/c/unit.h"
#include "core/rewrite/accesses.h"

/* Deeper statements, as in a long chain of "else if", stay text. */
#define MAX_DEPTH 64

#define SPECIFIERS                                                                                 \
	" const volatile register auto static extern typedef char short int long signed unsigned "     \
	"float double _Bool bool struct union enum typeof __typeof__ "

typedef struct Parser
{
	const QdFunctionText *function;
	const QdWritten *written;
	const QdCToken *next;
	const QdCToken *end;
	const QdAssignment *definitions;
	const char *obstacle; /* of all loops within the statement at hand */
	int depth;
	int loop_depth;
} Parser;

static void parse_child(Parser *parser, QdTree *parent, bool is_in_braces);

static void
take_effects(Parser *parser, QdTree *statement, const QdCToken *end)
{
	end = QD_MIN(end, parser->end);
	for (const QdCToken *token = parser->next; token < end; token++)
		statement->repeats |=
			qd_c_is(token + 1, "(") && qd_has_word(parser->function->looping, token->text);
	if (parser->loop_depth > 0)
		qd_add_effects(&statement->effects, (QdTokenRange){parser->next, end},
					   statement->is_declaration, &parser->definitions);
	parser->next = end;
}

static void
parse_block(Parser *parser, QdTree *parent)
{
	const QdCToken *outer_end = parser->end;

	parser->end = parser->next + parser->next->span;
	for (parser->next++; parser->next < parser->end;)
		parse_child(parser, parent, true);
	parser->next = parser->end + 1;
	parser->end = outer_end;
}

static bool
starts_declaration(const QdCToken *token)
{
	const QdCToken *second = token + 1;

	while (qd_c_is(second, "*"))
		second++;
	return qd_c_is_among(token, SPECIFIERS) ||
		   (qd_c_is_identifier(token) && second->kind == QD_C_NAME);
}

static void
parse_for(Parser *parser, QdTree *loop)
{
	const QdCToken *keyword = parser->next;
	const QdCToken *close = keyword + 1 + keyword[1].span;
	const QdAssignment *definitions = parser->definitions;

	if (qd_is_written(parser->written, keyword, 0) && qd_is_written(parser->written, close, 0))
	{
		loop->kind = QD_FOR;
		loop->origin = keyword->at;
		loop->head = qd_copy_string(keyword->at, (size_t) (close->at + 1 - keyword->at));
		loop->range = qd_parse_range(parser->function, keyword);
	}
	loop->repeats = loop->kind != QD_FOR;
	parser->loop_depth++;
	if (loop->range.counter)
		parser->next = close + 1;
	else
		take_effects(parser, loop, close + 1);
	parser->definitions = definitions;
	if (qd_c_is(parser->next, "{"))
	{
		loop->is_opaque |= !qd_is_written(parser->written, parser->next, 0);
		parse_block(parser, loop);
	}
	else
		parse_child(parser, loop, false);
	parser->loop_depth--;
	parser->definitions = definitions;
}

static const QdCToken *
past(const Parser *parser, const char *delimiter)
{
	const QdCToken *token = parser->next;

	while (token < parser->end - 1 && !qd_c_is(token, delimiter))
		token = qd_c_step_over(token);
	return token + 1;
}

static void
parse_statement(Parser *parser, QdTree *statement)
{
	const QdCToken *first = parser->next;

	statement->kind = QD_COMPOUND;
	if (parser->depth > MAX_DEPTH)
	{
		statement->is_opaque = statement->effects.is_unique = true;
		parser->next = parser->end;
	}
	else if (qd_c_is(first, "{"))
		parse_block(parser, statement);
	else if (qd_c_is(first, "for") && qd_c_is(first + 1, "("))
		parse_for(parser, statement);
	else if (qd_c_is_among(first, " if while switch "))
	{
		statement->repeats |= qd_c_is(first, "while");
		take_effects(parser, statement, qd_c_step_over(first + 1));
		parse_child(parser, statement, false);
		if (qd_c_is(first, "if") && parser->next < parser->end && qd_c_is(parser->next, "else"))
		{
			parser->next++;
			parse_child(parser, statement, false);
		}
	}
	else if (qd_c_is(first, "do"))
	{
		parser->next++;
		parse_child(parser, statement, false);
		statement->repeats = parser->next + 2 < parser->end && !qd_c_is(parser->next + 2, "0");
		take_effects(parser, statement, past(parser, ";"));
	}
	else if (qd_c_is(first, "case") || (first->kind == QD_C_NAME && qd_c_is(first + 1, ":")))
	{
		statement->effects.is_unique = !qd_c_is_among(first, " case default ");
		parser->next = past(parser, ":");
		parse_child(parser, statement, false);
	}
	else if (qd_c_is(first, QD_C_PRAGMA))
		parser->next = qd_c_step_over(first + 1);
	else
	{
		statement->kind = QD_SIMPLE;
		statement->is_declaration = starts_declaration(first);
		take_effects(parser, statement, past(parser, ";"));
	}
}

/* A comment on the rest of its last line goes with a statement. */
static const char *
past_remark(const char *end)
{
	const char *at = end + strspn(end, " \t");
	const char *after = at + qd_comment_length(at);

	if (after == at || !strchr("\r\n", after[strspn(after, " \t")]))
		return end;
	return after - (after[-1] == '\r');
}

/* Cuts the text around the children. False if they do not follow each other within it. */
static bool
cut_pieces(QdTree *statement)
{
	const char *at = statement->slot.start;
	size_t count = statement->children.count;

	for (size_t i = 0; i <= count; i++)
	{
		const char *end =
			i < count ? statement->children.items[i]->slot.start : statement->slot.end;

		if (end < at)
			return false;
		qd_push(&statement->pieces, qd_copy_string(at, (size_t) (end - at)));
		if (count > 0 && statement->kind == QD_FOR)
		{
			QdSlotInSource *slot = &statement->children.items[QD_MIN(i, count - 1)]->slot;
			const char *gap = i == 0 ? at + strlen(statement->head) : at;

			slot->comment = qd_join(slot->comment, "\n", qd_comments_in(gap, end));
		}
		if (i < count)
			at = statement->children.items[i]->slot.end;
	}
	return true;
}

/* Finds the statement's text, if it has one of its own. */
static bool
locate(const Parser *parser, QdTree *statement, const QdCToken *first)
{
	const QdCToken *last = parser->next - 1;
	QdSlotInSource *slot = &statement->slot;

	if (!qd_c_is_among(last, " ; } ") || !qd_is_written(parser->written, last, 0))
		return false;
	slot->start = qd_start_of(parser->written, first, 0);
	slot->end = statement->kind == QD_SIMPLE ? past_remark(last->at + 1) : last->at + 1;
	if (statement->children.count > 0)
		slot->end = QD_MAX(slot->end, (*qd_top(&statement->children))->slot.end);
	if (statement->kind == QD_FOR || parser->loop_depth > 0)
		statement->indent = qd_indent_at(parser->written->source->text, slot->start);
	return slot->start < slot->end && cut_pieces(statement);
}

/* The parent takes over what a statement without a text of its own does. */
static void
absorb(QdTree *parent, const QdTree *hidden)
{
	QdTrees all = qd_flatten(hidden);

	/* A whole statement in one macro, as with "do { ... } while (0)", can still be moved. */
	parent->is_opaque |= parent->kind == QD_FOR;
	for (size_t i = 0; i < all.count; i++)
	{
		const QdEffects *effects = &all.items[i]->effects;

		for (size_t j = 0; j < effects->accesses.count; j++)
			qd_push(&parent->effects.accesses, effects->accesses.items[j]);
		parent->effects.operations += effects->operations;
		parent->effects.calls |= effects->calls;
		parent->effects.decides |= effects->decides;
		parent->effects.is_unique |= effects->is_unique;
		parent->effects.jumps |= effects->jumps;
		parent->effects.is_indirect |= effects->is_indirect;
		parent->repeats |= all.items[i]->repeats || all.items[i]->kind == QD_FOR;
	}
	qd_free(all.items);
}

static void
parse_child(Parser *parser, QdTree *parent, bool is_in_braces)
{
	if (parser->next >= parser->end)
		return;

	const QdCToken *first = parser->next;
	const char *outer_obstacle = parser->obstacle;
	QdPrefix prefix = qd_prefix_of(parser->written, first);
	QdTree *child = QD_NEW(QdTree, 1);

	qd_poll();
	*child = (QdTree){.slot.is_in_braces = is_in_braces, .indent = ""};
	if (prefix == QD_OPENMP_PREFIX)
		parser->obstacle = "it is inside an OpenMP construct";
	parser->depth++;
	parse_statement(parser, child);
	parser->depth--;
	parser->obstacle = outer_obstacle;
	if (!locate(parser, child, first))
	{
		absorb(parent, child);
		return;
	}
	if (child->kind == QD_FOR)
		child->obstacle = prefix == QD_OPENMP_PREFIX  ? "it has an OpenMP pragma of its own"
						  : outer_obstacle            ? outer_obstacle
						  : prefix == QD_OTHER_PREFIX ? "a pragma or a macro stands in front of it"
						  : qd_has_directive(parser->written, child->slot.start, child->slot.end)
							  ? "it has preprocessor lines in it"
							  : NULL;
	child->has_openmp = prefix == QD_OPENMP_PREFIX || outer_obstacle;
	qd_push(&parent->children, child);
}

/* From the first statement that stands deeper than the loop around it. */
static const char *
find_indentation(const QdTree *body)
{
	QdTrees all = qd_flatten(body);

	for (size_t i = 0; i < all.count; i++)
	{
		const QdTree *loop = all.items[i];
		size_t length = strlen(loop->indent);

		if (loop->kind != QD_FOR || loop->children.count == 0)
			continue;

		const char *inner = loop->children.items[0]->indent;

		if (strlen(inner) > length && strncmp(inner, loop->indent, length) == 0)
			return inner + length;
	}
	return "    ";
}

void
qd_parse_function(QdFunctionText *function, const QdCToken *brace)
{
	Parser parser = {.function = function,
					 .written = function->written,
					 .next = brace,
					 .end = qd_c_step_over(brace)};
	QdTree *body = QD_NEW(QdTree, 1);

	*body = (QdTree){.indent = ""};
	parse_statement(&parser, body);
	if (qd_is_written(function->written, brace, 0) && locate(&parser, body, brace))
		function->body = body;
	function->indentation = find_indentation(body);
}
