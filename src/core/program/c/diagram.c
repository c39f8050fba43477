/*
 * C functions as flowcharts, a block for each statement. The compiler leaves some errors until the
 * run reaches them, so all that is sure of a body is that its brackets match. What is not a
 * well-formed statement is drawn as its text.
 */
#include "core/program/diagram.h"

#include "core/program/c/unit.h"

#define WRAP_COLUMN 44
#define MAX_DEPTH (4 * QD_C_MAX_NESTING)

/* An edge that will lead to whichever block is drawn next. */
typedef struct LooseEnd
{
	uint32_t from;
	const char *label;
} LooseEnd;

typedef QD_VECTOR(LooseEnd) LooseEnds;

/* A label that some goto names. Its edges are drawn last, when it is sure to have its block. */
typedef struct Label
{
	LooseEnds jumps;
	uint32_t block; /* QD_NOWHERE until it is drawn */
} Label;

typedef struct Switch
{
	uint32_t block;
	bool has_default;
} Switch;

typedef struct Pen
{
	QdDiagram *diagram;
	const QdCText *text;
	LooseEnds ends;
	int depth;

	/* Of the innermost statement that takes them; NULL outside any. */
	LooseEnds *breaks;
	LooseEnds *continues;
	Switch *cases;

	QdKeySet label_ids; /* numbers the labels */
	QD_VECTOR(Label) labels;
} Pen;

static const QdCToken *statement(Pen *pen, const QdCToken *token);

static const char *
spell(const QdCToken *token, const QdCToken *end)
{
	QdBuffer text = {0};

	for (size_t line_start = 0; token < end; token++)
	{
		bool wraps = text.count - line_start > WRAP_COLUMN;

		qd_tick((size_t) (end - token));
		if (text.count > 0 && (token->follows_blank || token->starts_line))
		{
			qd_append(&text, wraps ? "\n    " : " ");
			line_start = wraps ? text.count : line_start;
		}
		qd_append(&text, token->text);
	}
	return qd_string(&text);
}

/* The next token with this text outside brackets, or else the bracket that closes around here. */
static const QdCToken *
find(const QdCToken *token, const char *text)
{
	for (size_t i = 1; !qd_c_is(token, text) && !qd_c_is_among(token, " ) ] } "); i++)
	{
		qd_tick(i);
		token = qd_c_step_over(token);
	}
	return token;
}

/* Skips what the preprocessor has left of directives. */
static const QdCToken *
skip_directives(const QdCToken *token)
{
	for (;; qd_poll())
		if (qd_c_is(token, "__qdet_pragma") && qd_c_is(token + 1, "("))
			token = qd_c_step_over(token + 1);
		else if (qd_c_is(token, "__qdet_include"))
			token++;
		else
			return token;
}

/* Whether the token is this keyword, with its bracket after it. */
static bool
is_head(const QdCToken *token, const char *keyword)
{
	return qd_c_is(token, keyword) && qd_c_is(token + 1, "(");
}

static bool
is_for_head(const QdCToken *token)
{
	const QdCToken *first = is_head(token, "for") ? find(token + 2, ";") : NULL;

	return first && qd_c_is(first, ";") && qd_c_is(find(first + 1, ";"), ";");
}

static bool
is_goto(const QdCToken *token)
{
	return qd_c_is(token, "goto") && token[1].kind == QD_C_NAME;
}

/* Adds the label if it is new. */
static Label *
label_named(Pen *pen, const QdCToken *name)
{
	uint32_t number = qd_intern_key(&pen->label_ids, &name->id, sizeof(name->id));

	if (number == pen->labels.count)
		qd_push(&pen->labels, (Label){.block = QD_NOWHERE});
	return &pen->labels.items[number];
}

static void
move_ends(LooseEnds *to, LooseEnds *from)
{
	for (size_t i = 0; i < from->count; i++)
	{
		qd_tick(i);
		qd_push(to, from->items[i]);
	}
	from->count = 0;
}

static void
lead_to(Pen *pen, uint32_t block)
{
	for (size_t i = 0; i < pen->ends.count; i++)
	{
		qd_tick(i);
		qd_draw_edge(pen->diagram, pen->ends.items[i].from, block, pen->ends.items[i].label);
	}
	pen->ends.count = 0;
}

static uint32_t
draw(Pen *pen, QdBlockType type, const char *text)
{
	uint32_t block = qd_draw_block(pen->diagram, type, text, strlen(text));

	lead_to(pen, block);
	if (type != QD_BLOCK_END)
		qd_push(&pen->ends,
				(LooseEnd){.from = block, .label = type == QD_BLOCK_DECISION ? "yes" : NULL});
	return block;
}

/* A statement expression, ({ ... }), stays in its block, and a goto in it leads out of that. */
static uint32_t
draw_tokens(Pen *pen, QdBlockType type, const QdCToken *token, const QdCToken *end)
{
	uint32_t block = draw(pen, type, spell(token, end));

	for (; token < end; token++)
		if (is_goto(token))
		{
			Label *label = label_named(pen, token + 1);

			qd_poll();
			qd_push(&label->jumps, (LooseEnd){.from = block, .label = "goto"});
		}
	return block;
}

static void
draw_action(Pen *pen, const QdCToken *token, const QdCToken *end)
{
	if (token < end)
		draw_tokens(pen,
					qd_c_is_among(token, " return abort exit ") ? QD_BLOCK_END : QD_BLOCK_PROCESS,
					token, end);
}

static uint32_t
draw_condition(Pen *pen, const QdCToken *open)
{
	return draw_tokens(pen, QD_BLOCK_DECISION, open + 1, open + open->span);
}

/* A chain of "else if" may be of any length, and so is a loop. */
static const QdCToken *
if_statement(Pen *pen, const QdCToken *token)
{
	LooseEnds done = {0};
	bool has_else;

	do
	{
		uint32_t decision = draw_condition(pen, token + 1);

		token = skip_directives(statement(pen, qd_c_step_over(token + 1)));
		move_ends(&done, &pen->ends);
		qd_push(&pen->ends, (LooseEnd){.from = decision, .label = "no"});
		has_else = qd_c_is(token, "else");
		token += has_else;
	} while (has_else && is_head(token, "if"));
	if (has_else)
		token = statement(pen, token);
	move_ends(&pen->ends, &done);
	return token;
}

static const QdCToken *
loop_body(Pen *pen, const QdCToken *token, LooseEnds *exits)
{
	LooseEnds continues = {0};
	Pen outer = *pen;

	pen->breaks = exits;
	pen->continues = &continues;
	token = statement(pen, token);
	pen->breaks = outer.breaks;
	pen->continues = outer.continues;
	move_ends(&pen->ends, &continues);
	return token;
}

/* A "while" is a "for" with its test alone. */
static const QdCToken *
for_statement(Pen *pen, const QdCToken *token)
{
	const QdCToken *close = token + 1 + token[1].span;
	bool is_for = qd_c_is(token, "for");
	const QdCToken *test = is_for ? find(token + 2, ";") + 1 : token + 2;
	const QdCToken *test_end = is_for ? find(test, ";") : close;
	LooseEnds exits = {0};

	draw_action(pen, token + 2, test - 1);

	uint32_t top = test < test_end ? draw_tokens(pen, QD_BLOCK_DECISION, test, test_end)
								   : draw(pen, QD_BLOCK_DECISION, "true");

	if (test < test_end)
		qd_push(&exits, (LooseEnd){.from = top, .label = "no"});
	token = loop_body(pen, close + 1, &exits);
	draw_action(pen, test_end + 1, close);
	lead_to(pen, top);
	pen->ends = exits;
	return token;
}

static const QdCToken *
do_statement(Pen *pen, const QdCToken *token)
{
	uint32_t top = pen->diagram->block_count;
	LooseEnds exits = {0};

	token = skip_directives(loop_body(pen, token + 1, &exits));
	if (is_head(token, "while"))
	{
		uint32_t decision = draw_condition(pen, token + 1);

		lead_to(pen, top);
		qd_push(&exits, (LooseEnd){.from = decision, .label = "no"});
		token = qd_c_step_over(token + 1);
		token += qd_c_is(token, ";");
	}
	move_ends(&pen->ends, &exits);
	return token;
}

static const QdCToken *
switch_statement(Pen *pen, const QdCToken *token)
{
	Switch cases = {.block = draw_condition(pen, token + 1)};
	LooseEnds exits = {0};
	Pen outer = *pen;

	pen->ends.count = 0;
	pen->cases = &cases;
	pen->breaks = &exits;
	token = statement(pen, qd_c_step_over(token + 1));
	pen->cases = outer.cases;
	pen->breaks = outer.breaks;
	if (!cases.has_default)
		qd_push(&exits, (LooseEnd){.from = cases.block, .label = "default"});
	move_ends(&exits, &pen->ends);
	pen->ends = exits;
	return token;
}

/* The colon that ends the label that starts here, or NULL if none does. */
static const QdCToken *
end_of_label(const QdCToken *token)
{
	if (!qd_c_is(token, "case"))
		return token->kind == QD_C_NAME && qd_c_is(token + 1, ":") ? token + 1 : NULL;
	for (int open = 0; !qd_c_is_among(token, " ; } "); token = qd_c_step_over(token))
	{
		qd_poll();
		if (qd_c_is(token, ":") && open-- == 0)
			return token;
		open += qd_c_is(token, "?");
	}
	return NULL;
}

/* Returns the token after them. */
static const QdCToken *
labels(Pen *pen, const QdCToken *token)
{
	for (const QdCToken *colon; (colon = end_of_label(token = skip_directives(token)));
		 token = colon + 1)
	{
		qd_poll();
		if (pen->cases && qd_c_is_among(token, " case default "))
		{
			qd_push(&pen->ends,
					(LooseEnd){.from = pen->cases->block, .label = spell(token, colon)});
			pen->cases->has_default |= qd_c_is(token, "default");
		}
		else if (qd_has_key(&pen->label_ids, &token->id, sizeof(token->id)))
			label_named(pen, token)->block = draw(pen, QD_BLOCK_PROCESS, spell(token, colon + 1));
	}
	return token;
}

static const QdCToken *
compound_statement(Pen *pen, const QdCToken *open)
{
	for (const QdCToken *token = open + 1; token < open + open->span;)
		token = statement(pen, token);
	return qd_c_step_over(open);
}

/* An expression, a declaration or a jump. */
static const QdCToken *
simple_statement(Pen *pen, const QdCToken *token)
{
	const QdCToken *end = find(token, ";");

	if (qd_c_is(token, "break") && pen->breaks)
		move_ends(pen->breaks, &pen->ends);
	else if (qd_c_is(token, "continue") && pen->continues)
		move_ends(pen->continues, &pen->ends);
	else if (is_goto(token))
		move_ends(&label_named(pen, token + 1)->jumps, &pen->ends);
	else if (qd_c_is(token, "(") && qd_c_is(token + 1, "{") && qd_c_step_over(token + 1) + 1 == end)
		compound_statement(pen, token + 1);
	else
		draw_action(pen, token, end);
	return end + qd_c_is(end, ";");
}

static const QdCToken *
unlabelled_statement(Pen *pen, const QdCToken *token)
{
	if (is_head(token, "if"))
		return if_statement(pen, token);
	if (is_for_head(token) || is_head(token, "while"))
		return for_statement(pen, token);
	if (qd_c_is(token, "do"))
		return do_statement(pen, token);
	if (is_head(token, "switch"))
		return switch_statement(pen, token);
	return qd_c_is(token, "{") ? compound_statement(pen, token) : simple_statement(pen, token);
}

/* Returns the token after the statement, which is empty before a closing brace. */
static const QdCToken *
statement(Pen *pen, const QdCToken *token)
{
	qd_poll();
	if (++pen->depth > MAX_DEPTH)
		qd_c_fail_at(pen->text, token, QD_LIMIT_EXCEEDED, "Move the inner ones into a function.",
					 "statements are nested more than %d deep", MAX_DEPTH);
	token = unlabelled_statement(pen, labels(pen, token));
	pen->depth--;
	return token;
}

/* Its name and its arguments, without the declarations that K&R put between those and the body. */
static const char *
spell_heading(const QdCDeclaration *function)
{
	const QdCToken *name = function->name;

	return spell(name, qd_c_is(name + 1, "(") ? qd_c_step_over(name + 1) : name + 1);
}

static void
draw_function(Pen *pen, const QdCDeclaration *function)
{
	const QdCToken *body = function->body;

	for (uint32_t i = 0; i < body->span; i++)
	{
		qd_tick(i);
		if (is_goto(body + i))
			label_named(pen, body + i + 1);
	}
	draw(pen, QD_BLOCK_START, spell_heading(function));
	compound_statement(pen, body);
	if (pen->ends.count > 0)
		draw(pen, QD_BLOCK_END, "return");
	for (size_t i = 0; i < pen->labels.count; i++)
	{
		qd_tick(i);
		pen->ends = pen->labels.items[i].jumps;
		if (pen->labels.items[i].block != QD_NOWHERE)
			lead_to(pen, pen->labels.items[i].block);
	}
}

void
qd_draw_c(QdDiagram *diagram, const QdSource *source, const char *entry)
{
	QdCUnit *unit = qd_c_read_unit(source);
	QdProgram *program = QD_ZEROED(QdProgram, 1);
	QdKeySet used = {0};

	/* A function's name is its token's text, and equal texts have one address. */
	qd_c_compile(program, unit, entry, NULL);
	for (size_t i = 0; i < program->functions.count; qd_tick(++i))
		qd_intern_key(&used, &program->functions.items[i].name, sizeof(char *));
	for (size_t i = unit->functions.count; i-- > 0;)
	{
		const QdCDeclaration *function = unit->functions.items[i];

		if (!qd_has_key(&used, &function->name->text, sizeof(char *)))
			continue;
		qd_append_format(&diagram->dot, "  subgraph cluster%zu { color=\"#d8dee4\";\n", i);
		draw_function(&(Pen){.diagram = diagram, .text = &unit->text}, function);
		qd_append(&diagram->dot, "  }\n");
	}
}
