/*
 * Splits C into tokens. It refuses almost nothing, since code that never runs may hold anything.
 *
 * A splice, a backslash at the end of a line, may stand even inside a name. So a text that has any
 * is read from a copy without them, and each token's place is mapped back to the original.
 */
#include "core/base/unicode.h"
#include "core/program/preprocessor/token.h"

/* From this offset of the copy on, the original is ahead by so many bytes. */
typedef struct Splice
{
	size_t offset;
	size_t lead;
} Splice;

typedef struct Lexer
{
	QdCText *text;
	const char *original;
	const char *stand_in;
	const char *start; /* of the text without splices */
	const char *end;
	QD_VECTOR(Splice) splices;
	size_t splices_passed;
	QdCTokens tokens;
} Lexer;

static const char long_symbols[][4] = {"<<=", ">>=", "...", "->", "++", "--", "<<", ">>",
									   "<=",  ">=",  "==",  "!=", "&&", "||", "+=", "-=",
									   "*=",  "/=",  "%=",  "&=", "|=", "^=", "##"};

static const struct
{
	char spelling[5];
	char meaning[3];
} digraphs[] = {{.spelling = "%:%:", .meaning = "##"}, {.spelling = "%:", .meaning = "#"},
				{.spelling = "<:", .meaning = "["},    {.spelling = ":>", .meaning = "]"},
				{.spelling = "<%", .meaning = "{"},    {.spelling = "%>", .meaning = "}"}};

/* Finds the splices, and makes the copy if there are any. Like gcc, allows blanks inside one. */
static void
remove_splices(Lexer *lexer)
{
	const char *uncopied = lexer->original;
	QdBuffer copy = {0};
	size_t ticks = 1;

	for (const char *at = strchr(uncopied, '\\'); at; at = strchr(at + 1, '\\'), qd_tick(ticks++))
	{
		const char *line_break = at + 1 + strspn(at + 1, " \t\r");

		if (*line_break != '\n')
			continue;
		qd_append_bytes(&copy, uncopied, (size_t) (at - uncopied));
		uncopied = line_break + 1;
		qd_push(&lexer->splices,
				(Splice){.offset = copy.count,
						 .lead = (size_t) (uncopied - lexer->original) - copy.count});
	}
	if (lexer->splices.count > 0)
		qd_append(&copy, uncopied);
	lexer->start = lexer->splices.count > 0 ? qd_string(&copy) : lexer->original;
	lexer->end = lexer->start + strlen(lexer->start);
}

/* The place in the original. Calls come in the order of the text. */
static const char *
original_place(Lexer *lexer, const char *at)
{
	size_t offset = (size_t) (at - lexer->start);
	const Splice *splices = lexer->splices.items;

	if (lexer->stand_in)
		return lexer->stand_in;
	while (lexer->splices_passed < lexer->splices.count &&
		   splices[lexer->splices_passed].offset <= offset)
		qd_tick(++lexer->splices_passed);
	return lexer->original + offset +
		   (lexer->splices_passed > 0 ? splices[lexer->splices_passed - 1].lead : 0);
}

/* Past the block comment that starts here. Not by strstr, which the sanitizers make quadratic. */
static const char *
skip_comment(Lexer *lexer, const char *start)
{
	for (const char *at = start + 2; *at; qd_tick((size_t) (++at - start)))
		if (at[0] == '*' && at[1] == '/')
			return at + 2;
	qd_fail_at((QdPlace){.source = lexer->text->source, .at = original_place(lexer, start)},
			   QD_MALFORMED_TEXT, "End it with */.", "unterminated comment");
}

/* Past blanks and comments, but not past the end of a line. */
static const char *
skip_filler(Lexer *lexer, const char *at)
{
	for (size_t ticks = 1;; qd_tick(ticks++))
	{
		at = qd_skip_blanks(at, lexer->end);
		if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
			return at;
		if (at[1] == '/')
			return at + strcspn(at, "\n");
		at = skip_comment(lexer, at);
	}
}

/* A preprocessing number is anything like one, such as 1.2.3e+x. The compiler judges it. */
static const char *
skip_number(const char *at, const char *end)
{
	for (size_t ticks = 1;; qd_tick(ticks++))
	{
		at = qd_skip_word(at, end);
		if (*at != '.' && !((*at == '+' || *at == '-') && strchr("eEpP", at[-1])))
			return at;
		at++;
	}
}

/* A quote that its line does not close takes the rest of the line, as one stray symbol. */
static const char *
skip_quoted(const char *at, QdCTokenKind *kind)
{
	char quote = *at++;

	for (size_t ticks = 1; *at && *at != '\n' && *at != quote; qd_tick(ticks++))
		at += at[0] == '\\' && at[1] && at[1] != '\n' ? 2 : 1;
	*kind = *at != quote ? QD_C_SYMBOL : quote == '"' ? QD_C_STRING : QD_C_CHARACTER;
	return at + (*at == quote);
}

/* The longest symbol that starts here. */
static const char *
skip_symbol(const char *at, const char *end)
{
	bool may_be_long = at[1] && strchr("<>=.+-&|#", at[1]);

	for (size_t i = 0; may_be_long && i < QD_LENGTH(long_symbols); i++)
		if (*at == long_symbols[i][0] && strncmp(at, long_symbols[i], strlen(long_symbols[i])) == 0)
			return at + strlen(long_symbols[i]);
	return at + qd_character(at, end).length;
}

/* Past the token that starts here, which is no digraph. */
static const char *
skip_token(const char *at, const char *end, QdCTokenKind *kind)
{
	size_t prefix = at[0] == 'u' && at[1] == '8' ? 2 : *at == 'L' || *at == 'u' || *at == 'U';

	if (at[prefix] == '"' || at[prefix] == '\'')
		return skip_quoted(at + prefix, kind);

	*kind = QD_C_NUMBER;
	if (qd_is_digit(at[0]) || (at[0] == '.' && qd_is_digit(at[1])))
		return skip_number(at, end);

	*kind = QD_C_NAME;
	if (qd_is_letter(qd_character(at, end).code))
		return qd_skip_word(at, end);

	*kind = QD_C_SYMBOL;
	return skip_symbol(at, end);
}

/* Makes the token that starts here, and moves past it. */
static QdCToken
read_token(Lexer *lexer, const char **next)
{
	const char *at = *next;
	const char *place = original_place(lexer, at);
	QdStringSet *spellings = &lexer->text->spellings;
	QdCTokenKind kind;

	for (size_t i = 0; (*at == '%' || *at == '<' || *at == ':') && i < QD_LENGTH(digraphs); i++)
		if (strncmp(at, digraphs[i].spelling, strlen(digraphs[i].spelling)) == 0)
		{
			QdCToken token = qd_c_make_token(lexer->text, QD_C_SYMBOL, digraphs[i].meaning, place);

			token.is_digraph = true;
			*next += strlen(digraphs[i].spelling);
			return token;
		}
	*next = skip_token(at, lexer->end, &kind);

	uint32_t id = qd_intern_string(spellings, at, (size_t) (*next - at));

	return (QdCToken){.text = spellings->strings.items[id], .at = place, .id = id, .kind = kind};
}

/* Appends a token that has no text. */
static void
push_ending(Lexer *lexer, QdCTokenKind kind, const char *at)
{
	QdCToken token = qd_c_make_token(lexer->text, kind, "", original_place(lexer, at));

	token.starts_line = kind == QD_C_END;
	qd_c_push_token(lexer->text, &lexer->tokens, token);
}

/* Reads the tokens of the line that starts here, and returns its end. */
static const char *
read_line(Lexer *lexer, const char *next)
{
	size_t first = lexer->tokens.count;
	const char *at;

	while (*(at = skip_filler(lexer, next)) && *at != '\n')
	{
		bool starts_line = lexer->tokens.count == first;
		bool follows_blank = at > next || (starts_line && at > lexer->start);
		QdCToken token = read_token(lexer, &at);

		token.starts_line = starts_line;
		token.follows_blank = follows_blank;
		qd_c_push_token(lexer->text, &lexer->tokens, token);
		next = at;
	}
	if (lexer->tokens.count > first && qd_c_is(&lexer->tokens.items[first], "#"))
		push_ending(lexer, QD_C_NEWLINE, at);
	return at;
}

QdCTokens
qd_c_lex(QdCText *text, const char *start, const char *stand_in)
{
	Lexer lexer = {.text = text, .original = start, .stand_in = stand_in};

	remove_splices(&lexer);

	const char *at = read_line(&lexer, lexer.start);

	for (size_t lines = 1; *at; qd_tick(lines++))
		at = read_line(&lexer, at + 1);
	push_ending(&lexer, QD_C_END, at);
	if (lexer.start != start)
		qd_free((char *) lexer.start);
	qd_free(lexer.splices.items);
	return lexer.tokens;
}

/* How the token was written. */
static const char *
spelling_of(const QdCToken *token)
{
	for (size_t i = 0; token->is_digraph && i < QD_LENGTH(digraphs); i++)
		if (qd_c_is(token, digraphs[i].meaning))
			return digraphs[i].spelling;
	return token->text;
}

char *
qd_c_spell(QdCText *text, const QdCToken *token, const QdCToken *end)
{
	QdBuffer spelling = {0};

	for (; token < end; token++)
	{
		qd_c_count_bytes(text, token, strlen(token->text));
		if (token->follows_blank && spelling.count > 0)
			qd_push(&spelling, ' ');
		qd_append(&spelling, spelling_of(token));
	}
	return qd_string(&spelling);
}
