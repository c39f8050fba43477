/*
 * Updates in C: statements that fold something into a variable or an element, and use its old value
 * for nothing else. They are recognised by their tokens, after macros. For the target s:
 *
 *     s += x;   s++;   s = x + (s - y);          a chain of one operation, with s once in it
 *     s = fmax(s, x);   s = larger(x, s);        also through a function that returns such a chain
 *     s = x > s ? x : s;   if (x > s) s = x;     the choices that are max and min
 *     if (bad) s = 0;                            for a flag, which is then an &
 *
 * The instructions that read and write the target there get a mark. Whether anything else touches
 * the same place is for the run to find out.
 */
#include "core/program/survey/records.h"

#define MOST_TOKENS 2000
#define MOST_DEPTH 16
#define MOST_USES 3

typedef struct Range
{
	const QdCToken *start;
	const QdCToken *end;
} Range;

typedef struct Match
{
	const QdProgram *program;
	Range target;
	Range uses[MOST_USES]; /* of the target, as part of the update */
	int use_count;
	bool is_integer;
	bool goes_through_function; /* of the program's own */
	int depth;
} Match;

/* The binary operators, from the loosest. */
static const char *const precedences[] = {" , = += -= *= /= %= &= |= ^= <<= >>= ",
										  " ? ",
										  " || ",
										  " && ",
										  " | ",
										  " ^ ",
										  " & ",
										  " == != ",
										  " < <= > >= ",
										  " << >> ",
										  " + - ",
										  " * / % "};

static Range
between(const QdCToken *start, const QdCToken *end)
{
	return (Range){.start = start, .end = end};
}

static Range
without_brackets(Range range)
{
	while (range.end > range.start && qd_c_is(range.start, "(") &&
		   qd_c_step_over(range.start) == range.end)
		range = between(range.start + 1, range.end - 1);
	return range;
}

static bool
are_same(Range a, Range b)
{
	a = without_brackets(a);
	b = without_brackets(b);
	if (a.end - a.start != b.end - b.start)
		return false;
	for (; a.start < a.end; a.start++, b.start++)
		if (a.start->id != b.start->id)
			return false;
	return true;
}

/* By a local variable. */
static bool
is_hidden(const Match *match, const QdCToken *name)
{
	for (size_t i = 0; i < match->program->variables.count; qd_tick(++i))
	{
		const QdCVariable *variable = &match->program->variables.items[i];

		if (variable->name->id == name->id && variable->name < name && name < variable->scope_end)
			return true;
	}
	return false;
}

/* Whether the tokens before this one, from "previous" on, can be a left operand. A cast cannot. */
static bool
ends_operand(const Match *match, const QdCToken *previous)
{
	if (!previous || previous->kind != QD_C_SYMBOL)
		return previous && !qd_c_is_keyword(previous);
	if (!qd_c_is(previous, "("))
		return qd_c_is_among(previous, " [ ++ -- ");

	const QdCName *name = previous[1].kind == QD_C_NAME
							  ? qd_c_look_up(match->program->unit, previous + 1, false)
							  : NULL;

	return qd_c_is(previous - 1, "sizeof") ||
		   !((qd_c_is_keyword(previous + 1) && !qd_c_is(previous + 1, "sizeof")) ||
			 (name && name->kind == QD_C_TYPEDEF && !is_hidden(match, previous + 1)));
}

/* The operator that is applied last, or NULL. */
static const QdCToken *
top_operator(const Match *match, Range range)
{
	const QdCToken *found = NULL;
	const QdCToken *previous = NULL;
	size_t loosest = QD_LENGTH(precedences);

	qd_poll();
	for (const QdCToken *token = range.start; token < range.end;
		 previous = token, token = qd_c_step_over(token))
		for (size_t level = 0;
			 token->kind == QD_C_SYMBOL && level <= loosest && level < QD_LENGTH(precedences);
			 level++)
			if (qd_c_is_among(token, precedences[level]) && ends_operand(match, previous) &&
				(level < loosest || level > 1))
			{
				found = token;
				loosest = level;
			}
	return found;
}

static bool
take_use(Match *match, Range range)
{
	if (!are_same(range, match->target) || match->use_count == MOST_USES)
		return false;
	match->uses[match->use_count++] = without_brackets(range);
	return true;
}

/* For "a > b", where "chosen" is taken if that holds and "other" if not. */
static QdUpdate
extreme(Match *match, Range condition, Range chosen, Range other)
{
	condition = without_brackets(condition);

	const QdCToken *op = top_operator(match, condition);

	if (!op || !qd_c_is_among(op, " < <= > >= "))
		return QD_NO_UPDATE;

	Range a = between(condition.start, op);
	Range b = between(op + 1, condition.end);
	bool takes_left = are_same(a, chosen) && are_same(b, other);

	if (!(takes_left || (are_same(b, chosen) && are_same(a, other))) ||
		!(take_use(match, a) || take_use(match, b)) ||
		!(take_use(match, chosen) || take_use(match, other)))
		return QD_NO_UPDATE;
	return takes_left == (op->text[0] == '>') ? QD_UPDATE_MAX : QD_UPDATE_MIN;
}

static QdUpdate
update_of_operator(const Match *match, const QdCToken *op, bool is_left)
{
	char symbol = op->text[0];
	bool is_doubled = op->text[1] == symbol;

	if (symbol == '+' || (symbol == '-' && is_left))
		return QD_UPDATE_ADD;
	if (symbol == '*' || (symbol == '/' && is_left && !match->is_integer))
		return QD_UPDATE_MULTIPLY;
	if (symbol == '&')
		return is_doubled ? QD_UPDATE_AND : QD_UPDATE_BIT_AND;
	if (symbol == '|')
		return is_doubled ? QD_UPDATE_OR : QD_UPDATE_BIT_OR;
	return symbol == '^' ? QD_UPDATE_BIT_XOR : QD_NO_UPDATE;
}

static QdUpdate chain(Match *match, Range range);

/* Whether an operand of this update is the target, or the same update of it. */
static bool
continues(Match *match, Range operand, QdUpdate update)
{
	int use_count = match->use_count;

	if (update != QD_NO_UPDATE && (take_use(match, operand) || chain(match, operand) == update))
		return true;
	match->use_count = use_count;
	return false;
}

static int
count_mentions(Range range, const QdCToken *name)
{
	int count = 0;

	for (const QdCToken *token = range.start; token < range.end; token++)
		count += token->id == name->id && !qd_c_is_among(token - 1, " . -> ");
	return count;
}

static bool
has_side_effects(Range range)
{
	for (const QdCToken *token = range.start; token < range.end; token++)
		if (qd_c_is_among(token, QD_C_SIDE_EFFECTS "{ "))
			return true;
	return false;
}

/* "return e;" with or without braces: sets e, and returns the token after it all, or NULL. */
static const QdCToken *
read_return(const QdCToken *token, Range *value)
{
	const QdCToken *keyword = token + qd_c_is(token, "{");

	*value = between(keyword + 1,
					 keyword->kind == QD_C_END ? keyword : qd_c_next_of(keyword + 1, " ; "));
	if (!qd_c_is(keyword, "return") || !qd_c_is(value->end, ";") || has_side_effects(*value))
		return NULL;
	if (keyword == token)
		return value->end + 1;
	return qd_c_is(value->end + 1, "}") ? value->end + 2 : NULL;
}

/* A body that is "return e;", or "if (c) return a; else return b;" with or without the else. */
static QdUpdate
update_of_body(Match *match, const QdCToken *body)
{
	const QdCToken *close = body + body->span;
	Range values[2];

	if (read_return(body + 1, &values[0]) == close)
		return chain(match, values[0]);
	if (!qd_c_is(body + 1, "if"))
		return QD_NO_UPDATE;

	const QdCToken *rest = read_return(qd_c_step_over(body + 2), &values[0]);

	if (!rest || read_return(rest + qd_c_is(rest, "else"), &values[1]) != close)
		return QD_NO_UPDATE;
	return extreme(match, between(body + 2, qd_c_step_over(body + 2)), values[0], values[1]);
}

/* What a function does with its argument at this position. */
static QdUpdate
update_of_function(Match *match, const QdCToken *name, int position)
{
	const QdCName *own = qd_c_look_up_own(match->program->unit, name, false);
	const QdCDeclaration *function = own && own->kind == QD_C_FUNCTION ? own->declaration : NULL;

	if (!function || !function->body)
	{
		if (qd_c_is_among(name, " fmax fmaxf fmaxl "))
			return QD_UPDATE_MAX;
		if (qd_c_is_among(name, " fmin fminf fminl "))
			return QD_UPDATE_MIN;
		return position == 2 && qd_c_is_among(name, " fma fmaf fmal ") ? QD_UPDATE_ADD
																	   : QD_NO_UPDATE;
	}

	const QdCToken *end = function->name + 1;

	for (int i = 0; i <= position && qd_c_is(end, i == 0 ? "(" : ","); i++)
		end = qd_c_next_of(end + 1, " , ");
	if (function->body->span > MOST_TOKENS || !qd_c_is_among(end, " , ) ") ||
		!qd_c_is_identifier(end - 1))
		return QD_NO_UPDATE;

	Match inner = {.program = match->program,
				   .target = between(end - 1, end),
				   .is_integer = match->is_integer,
				   .depth = match->depth};
	QdUpdate update = update_of_body(&inner, function->body);

	match->goes_through_function = true;
	return count_mentions(between(function->body, qd_c_step_over(function->body)), end - 1) ==
				   inner.use_count
			   ? update
			   : QD_NO_UPDATE;
}

static QdUpdate
chain_through_call(Match *match, Range call)
{
	int position = 0;

	if (!qd_c_is_identifier(call.start) || !qd_c_is(call.start + 1, "(") ||
		qd_c_step_over(call.start + 1) != call.end)
		return QD_NO_UPDATE;
	for (const QdCToken *start = call.start + 2; start < call.end; position++)
	{
		Range argument = between(start, qd_c_next_of(start, " , "));
		QdUpdate update =
			count_mentions(argument, match->target.start) > 0 && !is_hidden(match, call.start)
				? update_of_function(match, call.start, position)
				: QD_NO_UPDATE;

		if (continues(match, argument, update))
			return update;
		start = argument.end + 1;
	}
	return QD_NO_UPDATE;
}

/* The update that an expression makes of the target's old value. */
static QdUpdate
chain(Match *match, Range range)
{
	range = without_brackets(range);
	if (range.end <= range.start || match->depth == MOST_DEPTH)
		return QD_NO_UPDATE;

	const QdCToken *op = top_operator(match, range);
	QdUpdate update = QD_NO_UPDATE;

	match->depth++;
	if (!op)
		update = chain_through_call(match, range);
	else if (qd_c_is(op, "?"))
	{
		const QdCToken *colon = qd_c_next_of(op, " : ");

		if (colon < range.end)
			update = extreme(match, between(range.start, op), between(op + 1, colon),
							 between(colon + 1, range.end));
	}
	else if (continues(match, between(range.start, op), update_of_operator(match, op, true)))
		update = update_of_operator(match, op, true);
	else if (continues(match, between(op + 1, range.end), update_of_operator(match, op, false)))
		update = update_of_operator(match, op, false);
	match->depth--;
	return update;
}

/* Splits "target op value", "target++" or "++target". Returns the operator, or NULL. */
static const QdCToken *
split_assignment(Match *match, Range statement, Range *value)
{
	statement = without_brackets(statement);
	if (statement.end <= statement.start)
		return NULL;

	const QdCToken *op = top_operator(match, statement);

	*value = between(op ? op + 1 : statement.end, statement.end);
	if (!op && qd_c_is_among(statement.start, " ++ -- "))
		match->target = between((op = statement.start) + 1, statement.end);
	else if (!op && qd_c_is_among(statement.end - 1, " ++ -- ") && !qd_c_is(statement.start, "*"))
		match->target = between(statement.start, op = statement.end - 1);
	else if (op && qd_c_is_among(op, " = += -= *= /= &= |= ^= "))
		match->target = between(statement.start, op);
	else
		return NULL;
	match->target = without_brackets(match->target);
	return qd_c_is(op, "=") && (has_side_effects(*value) || has_side_effects(match->target)) ? NULL
																							 : op;
}

/* "if (x > s) s = x;", also as the last part of a chain of &&. */
static QdUpdate
conditional_update(Match *match, Range statement)
{
	const QdCToken *body = qd_c_step_over(statement.start + 1);
	Range condition = without_brackets(between(statement.start + 1, body));
	Range assignment = between(body + qd_c_is(body, "{"), statement.end - 1 - qd_c_is(body, "{"));
	Range value;

	if (assignment.end <= assignment.start ||
		qd_c_next_of(assignment.start, " ; ") != assignment.end || has_side_effects(condition))
		return QD_NO_UPDATE;

	const QdCToken *op = split_assignment(match, assignment, &value);
	const QdCToken *last = top_operator(match, condition);

	if (!op || !qd_c_is(op, "="))
		return QD_NO_UPDATE;
	if (last && qd_c_is(last, "&&"))
		condition.start = last + 1;
	return extreme(match, condition, value, match->target);
}

static QdUpdate
plain_update(Match *match, Range statement)
{
	Range value;
	const QdCToken *op = split_assignment(match, statement, &value);

	if (!op || !take_use(match, match->target))
		return QD_NO_UPDATE;
	if (qd_c_is(op, "="))
		return chain(match, value);
	return qd_c_is_among(op, " ++ -- ") ? QD_UPDATE_ADD : update_of_operator(match, op, true);
}

/* Whether a load is of one of the uses. It stands at the first token, or at one after ( or *. */
static bool
loads_target(const Match *match, const QdInstruction *load, const QdInstruction *store)
{
	if (load->type != store->type || load->type == QD_ADDRESS)
		return false;
	for (int i = 0; i < match->use_count; i++)
		for (const QdCToken *token = match->uses[i].start; token < match->uses[i].end; token++)
		{
			if (token == load->token)
				return true;
			if (!qd_c_is(token, "("))
				break;
		}
	return false;
}

/* How deep calls are followed to see what they do. */
#define MOST_CALL_DEPTH 3

/* What some code does that an update must not. */
enum
{
	WRITES = 1,
	CHANGES_TYPE = 2, /* other than between float and double */
	MAKES_INTEGER = 4,
	BRANCHES = 8,
	ANYTHING = 15
};

/* Of the functions that the code calls, and with "own" of the code itself. */
static int
effects_of(const QdProgram *program, uint32_t first, uint32_t end, bool own, int depth)
{
	int effects = 0;

	if (depth > MOST_CALL_DEPTH || end - first > MOST_TOKENS)
		return ANYTHING;
	for (const QdInstruction *at = &program->code.items[first]; at < &program->code.items[end];
		 at++)
	{
		const QdFunction *callee =
			at->action == QD_DO_CALL ? &program->functions.items[at->number] : NULL;

		qd_poll();
		if (callee || at->action == QD_DO_CALL_INDIRECT)
			effects |= callee ? effects_of(program, callee->start, callee->end, true, depth + 1)
							  : ANYTHING;
		else if (own && at->action == QD_DO_CONVERT)
			effects |=
				(qd_is_floating(at->type) && qd_is_floating((int) at->number) ? 0 : CHANGES_TYPE) |
				(qd_is_integral(at->type) && depth == 0 ? MAKES_INTEGER : 0);
		else if (own && at->action == QD_DO_BRANCH)
			effects |= depth == 0 ? BRANCHES : 0;
		else if (own && (at->action == QD_DO_STORE ||
						 (at->action >= QD_DO_COPY && at->action <= QD_DO_FREE) ||
						 (at->action >= QD_DO_DRAW && at->action <= QD_DO_OUTPUT)))
			effects |= WRITES;
	}
	return effects;
}

/*
 * Whether the order of such updates matters after all. "count += 0.5" rounds each time, a maximum
 * may be compared in one type and kept in another, and in "ok = ok && step(i)" the old value
 * decides whether the step is made.
 */
static bool
depends_on_order(const Match *match, const QdCStatement *statement, QdUpdate update, QdScalar type)
{
	const QdProgram *program = match->program;
	const QdInstruction *last = &program->code.items[statement->last - 1];
	int own = effects_of(program, statement->first, statement->last, true, 0);

	last -= last->action == QD_DO_STORE && statement->last - statement->first > 1;
	if (match->goes_through_function && (own & CHANGES_TYPE))
		return true;
	if (update >= QD_UPDATE_MIN && (own & BRANCHES) &&
		(effects_of(program, statement->first, statement->last, false, 0) & WRITES))
		return true;
	if (update == QD_UPDATE_MIN || update == QD_UPDATE_MAX)
		return qd_is_integral(type) && (own & MAKES_INTEGER);
	if (type == QD_BOOL)
		return update < QD_UPDATE_BIT_AND || update == QD_UPDATE_BIT_XOR;
	return qd_is_integral(type) && last->action == QD_DO_CONVERT &&
		   qd_is_floating((int) last->number);
}

static void
mark_statement(QdSurvey *survey, const QdCStatement *statement)
{
	const QdProgram *program = survey->program;
	const QdInstruction *write = &program->code.items[statement->last - 1];
	const QdRegister *reg =
		&program->functions.items[write->function].registers.items[write->target];
	QdScalar type = write->action == QD_DO_STORE ? write->type : reg->type;
	Range range = between(statement->start, statement->end);
	Match match = {.program = program, .is_integer = !qd_is_floating(type)};

	if (write->action != QD_DO_STORE && !reg->name)
		return;

	QdUpdateMark mark = {.update = qd_c_is(range.start, "if") ? conditional_update(&match, range)
															  : plain_update(&match, range),
						 .reg = write->action == QD_DO_STORE ? QD_ZERO : write->target,
						 .start = match.target.start,
						 .end = match.target.end};

	if (reg->is_flag && write->action == QD_DO_MOVE && !qd_is_register(write->a) &&
		statement->first + 1 == statement->last)
	{
		mark.update =
			program->constants.items[-write->a].integer ? QD_UPDATE_BIT_OR : QD_UPDATE_BIT_AND;
		mark.sets_flag = true;
	}
	if (mark.update == QD_NO_UPDATE || type == QD_ADDRESS ||
		depends_on_order(&match, statement, mark.update, type) ||
		(mark.reg && count_mentions(range, mark.start) != match.use_count))
		return;
	for (uint32_t position = statement->first; position < statement->last; position++)
	{
		const QdInstruction *at = &program->code.items[position];

		if (mark.reg || (at->action == QD_DO_STORE && at->token == write->token) ||
			(at->action == QD_DO_LOAD && loads_target(&match, at, write)))
			survey->marks[position] = mark;
	}
}

void
qd_mark_c_updates(QdSurvey *survey)
{
	const QdProgram *program = survey->program;

	for (size_t i = 0; i < program->statements.count; i++, qd_poll())
	{
		const QdCStatement *statement = &program->statements.items[i];

		if (statement->last > statement->first && statement->end - statement->start <= MOST_TOKENS)
			mark_statement(survey, statement);
	}
}
