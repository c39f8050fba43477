/*
 * C functions as flowcharts, a block for each statement. Only what has compiled is drawn, so the
 * syntax is known to be right and the nesting to be shallow.
 */
#include "core/program/diagram.h"

#include "core/program/c/unit.h"

#define WRAP_COLUMN 44

/* An edge that will lead to whichever block is drawn next. */
typedef struct LooseEnd
{
	uint32_t from;
	const char *label;
} LooseEnd;

typedef QD_VECTOR(LooseEnd) LooseEnds;

typedef struct Pen
{
	QdDiagram *diagram;
	LooseEnds ends;
	LooseEnds *breaks;
	LooseEnds *continues;
	uint32_t switch_block;
	bool has_default;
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

static const QdCToken *
find(const QdCToken *token, const char *text)
{
	for (size_t i = 1; !qd_c_is(token, text); token = qd_c_step_over(token))
		qd_tick(i++);
	return token;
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
		qd_push(&pen->ends, (LooseEnd){block, type == QD_BLOCK_DECISION ? "yes" : NULL});
	return block;
}

static void
draw_action(Pen *pen, const QdCToken *token, const QdCToken *end)
{
	if (token < end)
		draw(pen, qd_c_is_among(token, " return abort exit ") ? QD_BLOCK_END : QD_BLOCK_PROCESS,
			 spell(token, end));
}

static uint32_t
draw_condition(Pen *pen, const QdCToken *open)
{
	return draw(pen, QD_BLOCK_DECISION, spell(open + 1, open + open->span));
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

		token = statement(pen, qd_c_step_over(token + 1));
		move_ends(&done, &pen->ends);
		qd_push(&pen->ends, (LooseEnd){decision, "no"});
		has_else = qd_c_is(token, "else");
		token += has_else;
	} while (has_else && qd_c_is(token, "if"));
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

	uint32_t top = draw(pen, QD_BLOCK_DECISION, test < test_end ? spell(test, test_end) : "true");

	if (test < test_end)
		qd_push(&exits, (LooseEnd){top, "no"});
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

	token = loop_body(pen, token + 1, &exits);

	uint32_t decision = draw_condition(pen, token + 1);

	lead_to(pen, top);
	qd_push(&exits, (LooseEnd){decision, "no"});
	pen->ends = exits;
	return qd_c_step_over(token + 1) + 1;
}

static const QdCToken *
switch_statement(Pen *pen, const QdCToken *token)
{
	LooseEnds exits = {0};
	Pen outer = *pen;

	pen->switch_block = draw_condition(pen, token + 1);
	pen->ends.count = 0;
	pen->has_default = false;
	pen->breaks = &exits;
	token = statement(pen, qd_c_step_over(token + 1));
	if (!pen->has_default)
		qd_push(&exits, (LooseEnd){pen->switch_block, "default"});
	move_ends(&exits, &pen->ends);
	*pen = outer;
	pen->ends = exits;
	return token;
}

static const QdCToken *
labels(Pen *pen, const QdCToken *token)
{
	while (qd_c_is(token, "case") || (token->kind == QD_C_NAME && qd_c_is(token + 1, ":")))
	{
		const QdCToken *colon = token;

		qd_poll();
		for (int open = 0; !qd_c_is(colon, ":") || open-- > 0; colon = qd_c_step_over(colon))
			open += qd_c_is(colon, "?");
		if (qd_c_is_among(token, " case default "))
			qd_push(&pen->ends, (LooseEnd){pen->switch_block, spell(token, colon)});
		pen->has_default |= qd_c_is(token, "default");
		token = colon + 1;
	}
	return token;
}

/* Returns the token after the statement. */
static const QdCToken *
statement(Pen *pen, const QdCToken *token)
{
	qd_poll();
	token = labels(pen, token);
	if (qd_c_is(token, "}"))
		return token;
	if (qd_c_is(token, "if"))
		return if_statement(pen, token);
	if (qd_c_is_among(token, " for while "))
		return for_statement(pen, token);
	if (qd_c_is(token, "do"))
		return do_statement(pen, token);
	if (qd_c_is(token, "switch"))
		return switch_statement(pen, token);
	if (qd_c_is(token, "{"))
	{
		for (token++; !qd_c_is(token, "}");)
			token = statement(pen, token);
		return token + 1;
	}

	const QdCToken *end = find(token, ";");

	if (qd_c_is_among(token, " break continue "))
		move_ends(qd_c_is(token, "break") ? pen->breaks : pen->continues, &pen->ends);
	else
		draw_action(pen, token, end);
	return end + 1;
}

void
qd_draw_c(QdDiagram *diagram, const QdSource *source, const char *entry)
{
	QdCUnit *unit = qd_c_read_unit(source);

	qd_c_compile(QD_ZEROED(QdProgram, 1), unit, entry);
	for (size_t i = unit->functions.count; i-- > 0;)
	{
		const QdCDeclaration *function = unit->functions.items[i];
		Pen pen = {.diagram = diagram};

		if (!function->is_compiled)
			continue;
		qd_append_format(&diagram->dot, "  subgraph cluster%zu { color=\"#d8dee4\";\n", i);
		draw(&pen, QD_BLOCK_START, spell(function->name, function->body));
		statement(&pen, function->body);
		if (pen.ends.count > 0)
			draw(&pen, QD_BLOCK_END, "return");
		qd_append(&diagram->dot, "  }\n");
	}
}
