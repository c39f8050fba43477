/* One token of lookahead, read straight from the source. Only quoted strings are copied. */
#include "core/text/lexer.h"

#include <stdlib.h>

#include "core/base/unicode.h"

typedef struct Spelling
{
	const char *text;
	QdTokenKind kind;
	QdOp op;
	double number;
} Spelling;

/* The commonest come first, and each before any that it starts with. */
static const Spelling symbols[] = {
	{.text = "(", .kind = QD_TOKEN_OPEN},
	{.text = ")", .kind = QD_TOKEN_CLOSE},
	{.text = ",", .kind = QD_TOKEN_COMMA},
	{.text = "*", .kind = QD_TOKEN_OPERATOR, .op = QD_MULTIPLY},
	{.text = "+", .kind = QD_TOKEN_OPERATOR, .op = QD_ADD},
	{.text = "-", .kind = QD_TOKEN_OPERATOR, .op = QD_SUBTRACT},
	{.text = "/", .kind = QD_TOKEN_OPERATOR, .op = QD_DIVIDE},
	{.text = "\n", .kind = QD_TOKEN_NEWLINE},
	{.text = "==", .kind = QD_TOKEN_OPERATOR, .op = QD_EQUAL},
	{.text = "=", .kind = QD_TOKEN_ASSIGN, .op = QD_EQUAL},
	{.text = "<=", .kind = QD_TOKEN_OPERATOR, .op = QD_LESS_EQUAL},
	{.text = "<>", .kind = QD_TOKEN_OPERATOR, .op = QD_NOT_EQUAL},
	{.text = "<", .kind = QD_TOKEN_OPERATOR, .op = QD_LESS},
	{.text = ">=", .kind = QD_TOKEN_OPERATOR, .op = QD_GREATER_EQUAL},
	{.text = ">", .kind = QD_TOKEN_OPERATOR, .op = QD_GREATER},
	{.text = "!=", .kind = QD_TOKEN_OPERATOR, .op = QD_NOT_EQUAL},
	{.text = "!", .kind = QD_TOKEN_OPERATOR, .op = QD_NOT},
	{.text = "&&", .kind = QD_TOKEN_OPERATOR, .op = QD_AND},
	{.text = "&", .kind = QD_TOKEN_OPERATOR, .op = QD_AND},
	{.text = "||", .kind = QD_TOKEN_OPERATOR, .op = QD_OR},
	{.text = "|", .kind = QD_TOKEN_OPERATOR, .op = QD_OR},
	{.text = "%", .kind = QD_TOKEN_OPERATOR, .op = QD_FMOD},
	{.text = "[", .kind = QD_TOKEN_OPEN},
	{.text = "]", .kind = QD_TOKEN_CLOSE},
	{.text = ";", .kind = QD_TOKEN_SEMICOLON},
	{.text = ".", .kind = QD_TOKEN_DOT},
	{.text = ":=", .kind = QD_TOKEN_ASSIGN},
	{.text = "≤", .kind = QD_TOKEN_OPERATOR, .op = QD_LESS_EQUAL},
	{.text = "≥", .kind = QD_TOKEN_OPERATOR, .op = QD_GREATER_EQUAL},
	{.text = "≠", .kind = QD_TOKEN_OPERATOR, .op = QD_NOT_EQUAL},
	{.text = "×", .kind = QD_TOKEN_OPERATOR, .op = QD_MULTIPLY},
	{.text = "·", .kind = QD_TOKEN_OPERATOR, .op = QD_MULTIPLY},
	{.text = "⋅", .kind = QD_TOKEN_OPERATOR, .op = QD_MULTIPLY},
	{.text = "÷", .kind = QD_TOKEN_OPERATOR, .op = QD_DIVIDE},
	{.text = "∧", .kind = QD_TOKEN_OPERATOR, .op = QD_AND},
	{.text = "∨", .kind = QD_TOKEN_OPERATOR, .op = QD_OR},
	{.text = "¬", .kind = QD_TOKEN_OPERATOR, .op = QD_NOT},
};

static const Spelling keywords[] = {
	{.text = "when", .kind = QD_TOKEN_WHEN},
	{.text = "true", .kind = QD_TOKEN_TRUTH, .number = 1},
	{.text = "false", .kind = QD_TOKEN_TRUTH, .number = 0},
	{.text = "Infinity", .kind = QD_TOKEN_NUMBER, .number = INFINITY},
	{.text = "NaN", .kind = QD_TOKEN_NUMBER, .number = NAN},
};

QdPlace
qd_token_place(const QdLexer *lexer)
{
	return (QdPlace){.source = lexer->source,
					 .at = lexer->error_position ? lexer->error_position : lexer->token.at};
}

/* The keyword that a word is, or NULL. */
static const Spelling *
find_keyword(const char *word, size_t length)
{
	for (size_t i = 0; i < QD_LENGTH(keywords); i++)
		if (keywords[i].text[0] == word[0] && strlen(keywords[i].text) == length &&
			memcmp(keywords[i].text, word, length) == 0)
			return &keywords[i];
	return NULL;
}

bool
qd_is_plain_word(const char *word, size_t length)
{
	return !qd_is_digit(word[0]) && qd_skip_word(word, word + length) == word + length &&
		   !find_keyword(word, length);
}

/* The byte at a position, or 0 past the end of what is being read. */
static char
peek(const QdLexer *lexer, const char *at)
{
	return (char) (at < lexer->end ? *at : '\0');
}

static const char *
skip_digits(const QdLexer *lexer, const char *at)
{
	while (qd_is_digit(peek(lexer, at)))
		at++;
	return at;
}

/* Reads a decimal number without a sign. */
static void
lex_number(QdLexer *lexer)
{
	const char *start = lexer->next;
	const char *point = skip_digits(lexer, start);
	const char *end = peek(lexer, point) == '.' ? skip_digits(lexer, point + 1) : point;
	QdToken *token = &lexer->token;

	if ((peek(lexer, end) | 0x20) == 'e')
	{
		const char *exponent = end + 1;

		exponent += peek(lexer, exponent) == '+' || peek(lexer, exponent) == '-';
		if (qd_is_digit(peek(lexer, exponent)))
			end = skip_digits(lexer, exponent);
	}
	token->kind = QD_TOKEN_NUMBER;
	lexer->next = end;

	/* Indices are most of the numbers in a large text, and too short to need strtod. */
	if (end == point && end - start <= 15)
	{
		for (const char *digit = start; digit < end; digit++)
			token->number = token->number * 10 + (*digit - '0');
		return;
	}
	lexer->unquoted.count = 0;
	qd_append_bytes(&lexer->unquoted, start, (size_t) (end - start));
	token->number = strtod(qd_string(&lexer->unquoted), NULL);
	if (isinf(token->number))
		qd_fail_at(qd_token_place(lexer), QD_MALFORMED_TEXT,
				   "Numbers are doubles, up to about 1.8e308. Write Infinity if that is meant.",
				   "number %s is out of range", qd_excerpt(start, (size_t) (end - start)));
}

/* As in SQL: a doubled quote is a quote, and after E' a backslash escapes the next character. */
static void
lex_quoted(QdLexer *lexer, QdTokenKind kind, bool escapes)
{
	const char *at = lexer->next + escapes;
	char quote = *at++;

	lexer->unquoted.count = 0;
	for (;; at++)
	{
		char byte = peek(lexer, at);

		if (byte == '\0' || byte == '\n')
			qd_fail_at(qd_token_place(lexer), QD_MALFORMED_TEXT,
					   "Close it on the same line, and double any such quote inside it.",
					   "unterminated quoted %s", kind == QD_TOKEN_TEXT ? "text" : "name");
		if (byte == quote && peek(lexer, ++at) != quote)
			break;
		if (escapes && byte == '\\' && peek(lexer, at + 1) != '\0')
		{
			byte = *++at;
			byte = (char) (byte == 'n' ? '\n' : byte == 'r' ? '\r' : byte == 't' ? '\t' : byte);
		}
		qd_push(&lexer->unquoted, byte);
		qd_tick(lexer->unquoted.count);
	}
	lexer->next = at;
	lexer->token.kind = kind;
	lexer->token.string = qd_string(&lexer->unquoted);
	lexer->token.length = lexer->unquoted.count;
	lexer->token.quoted = true;
}

/* Reads a name, a keyword, or a label after its @. */
static void
lex_word(QdLexer *lexer, QdTokenKind kind, const char *start)
{
	QdToken *token = &lexer->token;

	lexer->next = qd_skip_word(start, lexer->end);
	token->kind = kind;
	token->string = start;
	token->length = (size_t) (lexer->next - start);

	const Spelling *keyword = kind == QD_TOKEN_NAME ? find_keyword(start, token->length) : NULL;

	if (keyword)
	{
		token->kind = keyword->kind;
		token->number = keyword->number;
	}
}

/* Reads an operator or a punctuation mark. Any other character is QD_TOKEN_OTHER. */
static void
lex_symbol(QdLexer *lexer)
{
	for (size_t i = 0; i < QD_LENGTH(symbols); i++)
	{
		const char *text = symbols[i].text;
		size_t length = 0;

		while (text[length] && text[length] == peek(lexer, lexer->next + length))
			length++;
		if (text[length] == '\0')
		{
			lexer->token.kind = symbols[i].kind;
			lexer->token.op = symbols[i].op;
			lexer->next += length;
			return;
		}
	}

	QdCharacter character = qd_character(lexer->next, lexer->end);

	lexer->token.kind = qd_is_minus(character.code) ? QD_TOKEN_OPERATOR : QD_TOKEN_OTHER;
	lexer->token.op = qd_is_minus(character.code) ? QD_SUBTRACT : QD_NO_OP;
	lexer->next += character.length;
}

void
qd_lex(QdLexer *lexer)
{
	const char *at = qd_skip_blanks(lexer->next, lexer->end);

	if (peek(lexer, at) == '#')
	{
		const char *newline = memchr(at, '\n', (size_t) (lexer->end - at));

		at = newline ? newline : lexer->end;
	}

	/* Polls once in a stretch of text, however many tokens it holds. */
	if (((uintptr_t) at ^ (uintptr_t) lexer->token.at) >> 16)
		qd_poll();
	lexer->next = at;
	lexer->token = (QdToken){.kind = QD_TOKEN_END, .at = at};

	char first = peek(lexer, at);
	char second = peek(lexer, at + (at < lexer->end));

	if (at == lexer->end)
		return;
	if (qd_is_digit(first) || (first == '.' && qd_is_digit(second)))
		lex_number(lexer);
	else if (first == '\'' || (first == 'E' && second == '\''))
		lex_quoted(lexer, QD_TOKEN_TEXT, first == 'E');
	else if (first == '"')
		lex_quoted(lexer, QD_TOKEN_NAME, false);
	else if (first == '@' && qd_skip_word(at + 1, lexer->end) > at + 1)
		lex_word(lexer, QD_TOKEN_LABEL, at + 1);
	else if (qd_is_letter(qd_character(at, lexer->end).code))
		lex_word(lexer, QD_TOKEN_NAME, at);
	else
		lex_symbol(lexer);

	if (lexer->token.kind == QD_TOKEN_NAME &&
		!qd_is_valid_word(lexer->token.string, lexer->token.length))
		qd_fail_at(
			qd_token_place(lexer), QD_MALFORMED_TEXT,
			qd_format("A name has 1 to %d bytes, and no control characters.", QD_MAX_NAME_LENGTH),
			"invalid name");
}

void
qd_lex_from(QdLexer *lexer, const char *start, const char *end)
{
	lexer->next = start;
	lexer->end = end;
	qd_lex(lexer);
}

bool
qd_accept(QdLexer *lexer, QdTokenKind kind)
{
	if (lexer->token.kind != kind)
		return false;
	qd_lex(lexer);
	return true;
}

void
qd_skip_newlines(QdLexer *lexer)
{
	/* Later in a line, "//" could be meant as a division. */
	while (lexer->token.kind == QD_TOKEN_NEWLINE || qd_comment_length(lexer->token.at) > 0)
	{
		if (lexer->token.kind != QD_TOKEN_NEWLINE)
			lexer->next = lexer->token.at + qd_comment_length(lexer->token.at);
		qd_lex(lexer);
	}
}

bool
qd_bracket_follows(const QdLexer *lexer)
{
	char next = peek(lexer, qd_skip_blanks(lexer->next, lexer->end));

	return next == '(' || next == '[';
}

void
qd_expect_close(QdLexer *lexer, const char *open)
{
	if (lexer->token.kind != QD_TOKEN_CLOSE || *lexer->token.at != (*open == '(' ? ')' : ']'))
		qd_fail_expected(lexer, *open == '(' ? "\")\"" : "\"]\"",
						 "Look for a missing operator or an unclosed bracket.");
	qd_lex(lexer);
}

/* Whether the token is a name in a list of words, each with a space on both sides. */
static bool
is_among(const QdLexer *lexer, const char *words)
{
	const QdToken *token = &lexer->token;

	return token->kind == QD_TOKEN_NAME &&
		   strstr(words, qd_format(" %.*s ", (int) token->length, token->string));
}

/* A better hint than the caller's, where the token is one of the usual slips. */
static const char *
hint_for_common_mistake(const QdLexer *lexer)
{
	const char *at = lexer->token.at;
	bool follows = lexer->error_position || at > lexer->source->text;

	if (lexer->token.kind == QD_TOKEN_END)
		return NULL;
	if (*at == ',' && qd_is_digit(peek(lexer, at + 1)) && follows && qd_is_digit(at[-1]))
		return "If this is a decimal comma, write a point: 0.5 for 0,5.";
	if (*at == '^' || (*at == '*' && follows && at[-1] == '*'))
		return "Write a power as pow(x, y), or a square as sqr(x).";
	if (*at == '?')
		return "Write a choice as select(condition, a, b).";
	if (is_among(lexer, " and or not AND OR NOT "))
		return "The logical operators are &, | and !.";
	if (*at == '+' && (peek(lexer, at + 1) == '=' || peek(lexer, at + 1) == '+'))
		return "Write it out, as in i = i + 1.";
	if (*at == '[' && follows && at[-1] == ']')
		return "Put all the indices in one pair of brackets: A[i,j].";
	if (lexer->token.kind == QD_TOKEN_OTHER && qd_character(at, lexer->end).code >= 0x2018 &&
		qd_character(at, lexer->end).code <= 0x201F)
		return "Use plain quotes, not typographic ones: 'some text'.";
	return NULL;
}

void
qd_fail_expected(const QdLexer *lexer, const char *expected, const char *hint)
{
	const QdToken *token = &lexer->token;
	const char *better_hint = hint_for_common_mistake(lexer);
	const char *found = "the end of the line";

	if (token->kind != QD_TOKEN_END && token->kind != QD_TOKEN_NEWLINE)
		found = qd_format("\"%s\"", qd_excerpt(token->at, (size_t) (lexer->next - token->at)));
	qd_fail_at(qd_token_place(lexer), QD_MALFORMED_TEXT, better_hint ? better_hint : hint,
			   "expected %s but found %s", expected, found);
}
