/* The headers of counted loops, and the types that new variables need. */
#include "core/program/c/unit.h"
#include "core/rewrite/accesses.h"
#include "core/rewrite/parse.h"

/* Of a loop whose bounds come from an array, as over a row of a sparse matrix. */
#define INDIRECT_TRIPS 16

#define ARITHMETIC " char short int long signed unsigned float double "

/* The type of the variable that the name means at this place, or QD_UNTYPED. */
static QdScalar
variable_type(const QdProgram *program, const QdCToken *name)
{
	const QdCVariable *nearest = NULL;

	for (size_t i = 0; i < program->variables.count; qd_tick(++i))
	{
		const QdCVariable *variable = &program->variables.items[i];

		if (qd_c_is(variable->name, name->text) && variable->name->at <= name->at &&
			(!variable->scope_end || name->at <= variable->scope_end->at) &&
			(!nearest || variable->name->at > nearest->name->at))
			nearest = variable;
	}
	if (!nearest)
		return QD_UNTYPED;

	const QdType *type = nearest->type;

	return qd_is_integer_type(type) || qd_is_floating(type->scalar) ? type->scalar : QD_UNTYPED;
}

const char *
qd_type_text(const QdFunctionText *function, const char *array, const char *element)
{
	const QdCToken *type = NULL;
	int declarations = 0;

	for (const QdCToken *token = function->name; token->at < function->body->slot.end; token++)
	{
		const QdCToken *before = token - 1;

		if (token->kind == QD_C_END)
			break;
		if (!qd_c_is(token, array))
			continue;
		while (qd_c_is_among(before, " * ( restrict __restrict const "))
			before--;
		if (qd_c_is_among(before, ARITHMETIC))
		{
			type = before;
			declarations++;
		}
	}

	/* One word, which may be a macro. */
	if (declarations == 1 && !qd_c_is_among(type - 1, ARITHMETIC " _Complex volatile ") &&
		type[1].at != type->at && !strchr(element, '.') && !strstr(element, "->"))
	{
		const char *word = qd_lex_piece(qd_excerpt(type->at, strcspn(type->at, "\n"))).items->text;

		if (type->at[strlen(word)] != '(')
			return word;
	}
	return qd_format("__typeof__(%s)", element);
}

static const QdCToken *
find_among(const QdCToken *token, const QdCToken *end, const char *words)
{
	while (token < end && !qd_c_is_among(token, words))
		token = qd_c_step_over(token);
	return token;
}

/* Whether the rest of a test such as "i + k < n" is signed, so that k can change sides. */
static bool
is_signed_offset(const QdFunctionText *function, const QdCToken *token, const QdCToken *end)
{
	bool is_signed = qd_c_is_among(token, " + - ");

	for (; token < end; token++)
	{
		QdScalar type =
			token->kind == QD_C_NAME ? variable_type(function->program, token) : QD_INT32;

		is_signed &= token->kind == QD_C_SYMBOL   ? qd_c_is_among(token, " + - * ( ) < <= > >= ")
					 : token->kind == QD_C_NUMBER ? !token->text[strspn(token->text, "0123456789")]
												  : type == QD_INT32 || type == QD_INT64;
	}
	return is_signed;
}

bool
qd_has_floating_test(const QdProgram *program, const QdCToken *keyword)
{
	const QdCToken *close = keyword + 1 + keyword[1].span;
	const QdCToken *token = find_among(keyword + 2, close, " ; ") + 1;

	for (; token < close && !qd_c_is(token, ";"); token++)
	{
		/* What a cast to an integer or a subscript holds does not matter. */
		if (qd_c_is_among(token, " int long unsigned ") && qd_c_is(token + 1, ")"))
			token += 2 + (token[2].kind == QD_C_NAME && qd_c_is(token + 3, "("));
		else if (qd_is_floating_word(token) ||
				 qd_c_is_among(token, " sqrt pow log log2 ceil floor fmin fmax ") ||
				 (token->kind == QD_C_NAME && qd_is_floating(variable_type(program, token))))
			return true;
		else if (!qd_c_is(token, "["))
			continue;
		token += token->span;
	}
	return false;
}

/* "i++", "--i" or "i += step" */
static bool
parse_step(const QdWritten *written, QdLoopRange *range, QdTokenRange tokens)
{
	const QdCToken *first = tokens.start;

	if (tokens.end - first == 2 && qd_c_is(first + 1, range->counter))
	{
		range->descends = qd_c_is(first, "--");
		return qd_c_is_among(first, " ++ -- ");
	}
	if (tokens.end - first < 2 || !qd_c_is(first, range->counter) ||
		find_among(first, tokens.end, " , ") < tokens.end)
		return false;
	range->descends = qd_c_is_among(first + 1, " -- -= ");
	if (tokens.end - first == 2)
		return qd_c_is_among(first + 1, " ++ -- ");
	if (!qd_c_is_among(first + 1, " += -= ") || !qd_is_written(written, first + 1, 1))
		return false;
	range->step = qd_text_between(written, first + 1, tokens.end);
	if (strcmp(range->step, "1") == 0)
		range->step = NULL;
	return true;
}

static void
estimate_trips(QdLoopRange *range, QdTokenRange from, QdTokenRange to, bool is_inclusive)
{
	int64_t first;
	int64_t last;

	range->has_fixed_trips = qd_fixed_value(from, &first) && qd_fixed_value(to, &last);
	if (range->has_fixed_trips)
	{
		double distance = (double) last - (double) first;

		range->trips = QD_MAX((range->descends ? -distance : distance) + is_inclusive, 1);
		return;
	}

	QdSum length = qd_add_sums(range->high, -1, range->low);

	range->has_fixed_trips = length.terms.count == 0;
	range->trips = range->has_fixed_trips                 ? (double) QD_MAX(length.constant, 1)
				   : strchr(qd_sum_text(range->low), '[') ? INDIRECT_TRIPS
														  : QD_USUAL_SIZE;
}

QdLoopRange
qd_parse_range(const QdFunctionText *function, const QdCToken *keyword)
{
	static const char *const type_names[QD_ADDRESS + 1] = {[QD_INT32] = "int",
														   [QD_UINT32] = "unsigned",
														   [QD_INT64] = "long",
														   [QD_UINT64] = "unsigned long"};
	const QdWritten *written = function->written;
	const QdCToken *open = keyword + 1;
	const QdCToken *close = open + open->span;
	const QdCToken *first_end = find_among(open + 1, close, " ; ");
	const QdCToken *second_end = find_among(first_end + 1, close, " ; ");
	const QdCToken *equals = find_among(open + 1, first_end, " = ");
	const QdCToken *counter = equals - 1;
	const QdCToken *comparison = find_among(first_end + 1, second_end, " < <= > >= ");
	const QdLoopRange none = {.trips = QD_USUAL_SIZE};

	if (second_end >= close || equals + 1 >= first_end || comparison + 1 >= second_end ||
		!qd_c_is_identifier(counter) || !qd_c_is(first_end + 1, counter->text) ||
		(comparison > first_end + 2 && !is_signed_offset(function, first_end + 2, second_end)) ||
		find_among(open + 1, first_end, " , ") < first_end ||
		find_among(comparison + 1, second_end, " , < > <= >= == != & ^ | && || ? = ") < second_end)
		return none;

	const QdCToken *delimiters[] = {counter, equals, first_end, comparison, second_end};

	for (size_t i = 0; i < QD_LENGTH(delimiters); i++)
		if (!qd_is_written(written, delimiters[i], 1))
			return none;

	QdScalar type = variable_type(function->program, counter);
	QdLoopRange range = {.counter = counter->text,
						 .type = type_names[type],
						 .declares = counter > open + 1,
						 .is_unsigned = qd_is_unsigned(type)};

	if (!range.type || !parse_step(written, &range, (QdTokenRange){second_end + 1, close}) ||
		range.descends != qd_c_is_among(comparison, " > >= "))
		return none;
	if (range.declares)
		range.type = qd_text_between(written, open, counter);

	QdSum from = qd_read_sum(qd_text_between(written, equals, first_end));
	QdSum to = qd_read_sum(qd_text_between(written, comparison, second_end));
	bool is_inclusive = qd_c_is_among(comparison, " <= >= ");

	for (const QdCToken *token = equals; token < close; token++)
		if (!qd_is_spelled_at(written, token))
			qd_push(&range.hidden, token->text);
	range.comment = qd_comments_in(open->at, close->at);
	range.is_rephrased = comparison > first_end + 2;
	if (range.is_rephrased)
	{
		QdSum tested = qd_read_sum(qd_text_between(written, first_end, comparison));

		to = qd_add_sums(to, -1, qd_add_sums(tested, -1, qd_read_sum(range.counter)));
		if (range.is_unsigned || qd_sum_mentions(to, range.counter))
			return none;
	}

	range.low = range.descends ? qd_sum_plus(to, !is_inclusive) : from;
	range.high = range.descends ? qd_sum_plus(from, 1) : qd_sum_plus(to, is_inclusive);
	if (!range.is_rephrased)
	{
		range.ends[0] = (QdTokenRange){equals + 1, first_end};
		range.ends[1] = (QdTokenRange){comparison + 1, second_end};
	}
	estimate_trips(&range, (QdTokenRange){equals + 1, first_end},
				   (QdTokenRange){comparison + 1, second_end}, is_inclusive);
	return range;
}
