/* Reads the Q-system's text. Its JSON nests as deep as the determinant, so this streams it. */
#include "core/base/unicode.h"
#include "core/graph/builder.h"
#include "core/text/name_reader.h"
#include "core/text/text.h"

#define LINE_HINT "A Q-system line reads output=guard;value, with a space for no guard."
#define OBJECT_HINT                                                                                \
	"An operation reads {\"op\":\"+\",\"fO\":\"a\",\"sO\":\"b\"} or "                              \
	"{\"op\":\"abs\",\"od\":\"a\"}."

typedef enum Key
{
	KEY_FIRST,
	KEY_SECOND,
	KEY_THIRD,
	KEY_ONLY,
	KEY_TEXT,
	KEY_OPERATOR,
	KEY_OTHER,
	KEY_COUNT
} Key;

/* An object whose closing brace is yet to come. */
typedef struct Object
{
	const char *at;
	uint32_t member[KEY_COUNT]; /* a node, or for the operator a QdOp */
	uint8_t present;            /* a bit for each key */
	uint8_t reading;            /* the key whose value comes next */
} Object;

typedef struct Reader
{
	const QdSource *source;
	const char *next;
	const char *end;
	QdLexer lexer;
	QdBuilder builder;
	QD_VECTOR(Object) objects;

	const char *string; /* the last one read, unescaped */
	size_t length;
	QdBuffer unescaped;

	/* A leaf is spelled many times over, and parsed only once. */
	QdStringSet spellings;
	QD_VECTOR(QdRef) spelled;
} Reader;

/* Reports malformed text at a position of the source. */
static _Noreturn void
fail(const Reader *reader, const char *at, const char *hint, const char *message)
{
	qd_fail_at((QdPlace){.source = reader->source, .at = at}, QD_MALFORMED_TEXT, hint, "%s",
			   message);
}

/* Reports that what comes next is not what was expected. */
static _Noreturn void
fail_expected(Reader *reader, const char *expected, const char *hint)
{
	qd_lex_from(&reader->lexer, reader->next, reader->end);
	qd_fail_expected(&reader->lexer, expected, hint);
}

/* Inside an object a line break is only white space. */
static void
skip_blanks_and_comments(Reader *reader)
{
	for (size_t length = 1; length > 0; reader->next += length)
	{
		qd_tick((size_t) (reader->end - reader->next));
		reader->next = qd_skip_blanks(reader->next, reader->end);
		length =
			*reader->next == '\n' ? reader->objects.count > 0 : qd_comment_length(reader->next);
	}
}

/* The next byte that is not blank or in a comment. */
static inline char
peek(Reader *reader)
{
	if ((signed char) *reader->next <= ' ' || *reader->next == '/')
		skip_blanks_and_comments(reader);
	return *reader->next;
}

/* Consumes this symbol, or fails. */
static inline void
expect(Reader *reader, char symbol, const char *hint)
{
	if (peek(reader) != symbol)
		fail_expected(reader, qd_format("\"%c\"", symbol), hint);
	reader->next++;
}

/* The code unit of the \u escape at text, or 0. */
static uint32_t
code_unit(const char *text)
{
	uint32_t unit = 0;

	if (text[0] != '\\' || text[1] != 'u')
		return 0;
	for (int i = 2; i < 6; i++)
	{
		if (qd_hex_digit(text[i]) < 0)
			return 0;
		unit = unit << 4 | (uint32_t) qd_hex_digit(text[i]);
	}
	return unit;
}

/* Appends the character of the JSON escape at this position, and returns its end. */
static const char *
read_escape(Reader *reader, const char *at)
{
	static const char letters[] = "\"\\/bfnrt";
	const char *letter = at[1] ? strchr(letters, at[1]) : NULL;
	uint32_t code = code_unit(at);

	if (letter)
	{
		qd_push(&reader->unescaped, "\"\\/\b\f\n\r\t"[letter - letters]);
		return at + 2;
	}
	if (code != 0)
		code = qd_join_surrogates(code, code_unit(at + 6));
	if (code == 0)
		fail(reader, at, "Strings follow JSON: write a backslash as \\\\.", "invalid escape");
	qd_append_character(&reader->unescaped, code);
	return at + (code > 0xFFFF ? 12 : 6);
}

/* The slow path of read_string, which makes an unescaped copy. Returns the closing quote. */
static const char *
read_escaped_string(Reader *reader, const char *start)
{
	const char *at = start;

	for (reader->unescaped.count = 0; *at != '"'; qd_tick(reader->unescaped.count))
	{
		if (*at == '\n' || *at == '\0')
			fail(reader, start - 1, "The text may have been cut short.", "unterminated string");
		if (*at == '\\')
			at = read_escape(reader, at);
		else
			qd_push(&reader->unescaped, *at++);
	}
	reader->string = qd_string(&reader->unescaped);
	reader->length = reader->unescaped.count;
	return at;
}

/* Consumes a JSON string into reader->string, without a copy if it has no escapes. */
static QD_INLINE void
read_string(Reader *reader)
{
	static const bool is_special[256] = {['"'] = true, ['\\'] = true, ['\n'] = true, ['\0'] = true};

	expect(reader, '"', OBJECT_HINT);

	const char *start = reader->next;
	const char *at = start;

	while (!is_special[(unsigned char) *at])
		at++;
	reader->string = start;
	reader->length = (size_t) (at - start);
	reader->next = (*at == '"' ? at : read_escaped_string(reader, start)) + 1;
}

/* leaf: name | [ "-" ] NUMBER | "true" | "false", in the lexer's hands */
static QdRef
read_leaf(Reader *reader)
{
	QdLexer *lexer = &reader->lexer;
	char base[QD_MAX_NAME_LENGTH + 1];

	if (lexer->token.kind == QD_TOKEN_NAME)
	{
		QdName name = qd_read_name(lexer, base);

		return qd_input(&reader->builder, qd_name_id(&reader->builder, &name));
	}

	bool negative = lexer->token.op == QD_SUBTRACT && qd_accept(lexer, QD_TOKEN_OPERATOR);
	double number = lexer->token.number;

	if (qd_accept(lexer, QD_TOKEN_NUMBER))
		return qd_number(&reader->builder, negative ? -number : number);
	if (!negative && qd_accept(lexer, QD_TOKEN_TRUTH))
		return qd_truth(&reader->builder, number != 0);
	qd_fail_expected(lexer, "an input, a number or an operation",
					 reader->objects.count > 0 ? OBJECT_HINT : LINE_HINT);
}

/* Consumes a leaf that is not inside a JSON string. */
static QdRef
read_bare_leaf(Reader *reader)
{
	qd_lex_from(&reader->lexer, reader->next, reader->end);

	QdRef leaf = read_leaf(reader);

	reader->next = reader->lexer.token.at;
	return leaf;
}

/* Puts the lexer on the first token of the last string read, which stood at the place given. */
static void
lex_string(Reader *reader, const char *at)
{
	reader->lexer.error_position = at;
	qd_lex_from(&reader->lexer, reader->string, reader->string + reader->length);
}

/* Consumes a JSON string that holds a leaf. */
static QdRef
read_quoted_leaf(Reader *reader)
{
	const char *at = reader->next;

	read_string(reader);

	uint32_t id = qd_intern_string(&reader->spellings, reader->string, reader->length);

	if (id == reader->spelled.count)
	{
		lex_string(reader, at);
		qd_push(&reader->spelled, read_leaf(reader));
		if (reader->lexer.token.kind != QD_TOKEN_END)
			qd_fail_expected(&reader->lexer, "the end of the operand", OBJECT_HINT);
		reader->lexer.error_position = NULL;
	}
	return reader->spelled.items[id];
}

/* Consumes the value of "op", in any spelling that expressions allow. */
static QdOp
read_operator(Reader *reader)
{
	const char *at = reader->next;

	read_string(reader);

	QdOp op = qd_find_op(reader->string, reader->length, 0);

	if (op != QD_NO_OP)
		return op;
	lex_string(reader, at);
	reader->lexer.error_position = NULL;
	if (reader->lexer.token.op == QD_NO_OP || reader->lexer.next != reader->lexer.end)
		fail(reader, at, "docs/formats.md lists the operations.",
			 qd_format("unknown operation \"%s\"", qd_excerpt(reader->string, reader->length)));
	return reader->lexer.token.op;
}

/* The key with this name, in either case. */
static Key
key_named(const char *name, size_t length)
{
	static const char names[KEY_OTHER][2] = {"fo", "so", "to", "od", "v", "op"};
	Key key = 0;

	if (length < 1 || length > 2)
		return KEY_OTHER;

	int first = name[0] | 0x20;
	int second = length > 1 ? name[1] | 0x20 : 0;

	while (key < KEY_OTHER && (names[key][0] != first || names[key][1] != second))
		key++;
	return key;
}

/* Consumes a key and its colon, and notes that the object has it. */
static Key
read_key(Reader *reader, Object *object)
{
	const char *at = reader->next;

	read_string(reader);

	Key key = key_named(reader->string, reader->length);

	if (object->present & 1 << key)
		fail(reader, at, OBJECT_HINT,
			 qd_format("repeated key \"%s\"", qd_excerpt(reader->string, reader->length)));
	object->present |= key == KEY_OTHER ? 0 : 1 << key;
	expect(reader, ':', OBJECT_HINT);
	return key;
}

/* Passes over the value of a key that means nothing here. */
static void
skip_value(Reader *reader)
{
	size_t depth = 0;

	for (char next = peek(reader); depth > 0 || (next != ',' && next != '}'); next = peek(reader))
	{
		qd_tick((size_t) (reader->end - reader->next));
		if (next == '\0' || (next == ']' && depth == 0))
			fail_expected(reader, "the rest of the object", OBJECT_HINT);
		depth += next == '{' || next == '[';
		depth -= next == '}' || next == ']';
		if (next == '"')
			read_string(reader);
		else
			reader->next += qd_character(reader->next, reader->end).length;
	}
}

/* Past the comma after a member, if another member follows it; else past the closing brace. */
static bool
has_more_members(Reader *reader)
{
	bool has_comma = peek(reader) == ',';

	reader->next += has_comma;
	if (peek(reader) == '}')
	{
		reader->next++;
		return false;
	}
	if (!has_comma)
		fail_expected(reader, "\",\" or \"}\"", OBJECT_HINT);
	return true;
}

/* Checks the innermost object's keys, and returns its node. */
static QdRef
close_object(Reader *reader)
{
	static const int keys_by_arity[] = {0, 1 << KEY_ONLY, 1 << KEY_FIRST | 1 << KEY_SECOND,
										1 << KEY_FIRST | 1 << KEY_SECOND | 1 << KEY_THIRD};
	Object *object = &qd_pop(&reader->objects);
	QdRef *operands = object->member;
	QdOp op = object->member[KEY_OPERATOR];

	if (object->present == 1 << KEY_TEXT)
		return object->member[KEY_TEXT];
	if (op == QD_NO_OP)
		fail(reader, object->at, OBJECT_HINT, "object has no key \"op\"");
	if (object->present & 1 << KEY_ONLY)
	{
		op = op == QD_SUBTRACT ? QD_NEGATE : op;
		operands[0] = object->member[KEY_ONLY];
	}
	if (object->present != (keys_by_arity[qd_ops[op].arity] | 1 << KEY_OPERATOR))
		fail(reader, object->at, OBJECT_HINT,
			 qd_format("operation \"%s\" has the wrong operands", qd_ops[op].name));
	if (qd_computes_with_text(&reader->builder, op, operands))
		fail(reader, object->at, QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
	return qd_operation(&reader->builder, op, operands[0], operands[1], operands[2]);
}

/* Consumes an opening brace. */
static void
open_object(Reader *reader)
{
	qd_push(&reader->objects, (Object){.at = reader->next++});
	qd_tick(reader->objects.count);
}

/* tree: leaf | "{" STRING ":" ( tree | STRING ) { "," STRING ":" ( tree | STRING ) } "}" */
static QdRef
read_tree(Reader *reader)
{
	if (peek(reader) != '{')
		return read_bare_leaf(reader);
	open_object(reader);

	for (size_t members = 0;; members++)
	{
		Object *object = qd_top(&reader->objects);
		Key key = object->reading = read_key(reader, object);
		char first = peek(reader);
		uint32_t value = 0;

		qd_tick(members);
		if (key == KEY_OTHER)
			skip_value(reader);
		else if (key == KEY_OPERATOR)
			value = read_operator(reader);
		else if (key == KEY_TEXT)
		{
			read_string(reader);
			value = qd_text(&reader->builder, reader->string, reader->length);
		}
		else if (first == '{')
		{
			open_object(reader);
			continue;
		}
		else
			value = first == '"' ? read_quoted_leaf(reader) : read_bare_leaf(reader);

		for (;;)
		{
			object = qd_top(&reader->objects);
			object->member[object->reading] = value;
			if (has_more_members(reader))
				break;
			value = close_object(reader);
			if (reader->objects.count == 0)
				return value;
		}
	}
}

/* line: name "=" [ tree ] ";" tree [ ";" ] */
static void
read_line(Reader *reader)
{
	QdLexer *lexer = &reader->lexer;
	char base[QD_MAX_NAME_LENGTH + 1];
	QdRef guard = QD_NO_REF;

	if (lexer->token.kind != QD_TOKEN_NAME)
		qd_fail_expected(lexer, "the name of an output", LINE_HINT);

	QdName name = qd_read_name(lexer, base);
	uint32_t output = qd_name_id(&reader->builder, &name);
	const char *assign = lexer->token.at;

	if (lexer->token.kind != QD_TOKEN_ASSIGN)
		qd_fail_expected(lexer, "\"=\"", LINE_HINT);
	reader->next = lexer->next;
	if (peek(reader) != ';')
		guard = read_tree(reader);
	if (guard != QD_NO_REF && qd_may_be_text(&reader->builder, guard))
		fail(reader, assign, QD_TEXT_MISUSE_HINT, QD_TEXT_MISUSE);
	expect(reader, ';', LINE_HINT);
	qd_add_line(&reader->builder, output, guard, read_tree(reader));

	reader->next += peek(reader) == ';';
	peek(reader);
	qd_lex_from(lexer, reader->next, reader->end);
	if (lexer->token.kind > QD_TOKEN_NEWLINE)
		qd_fail_expected(lexer, "the end of the line", LINE_HINT);
}

QdGraph
qd_read_qsystem(const QdSource *source)
{
	Reader reader = {
		.source = source, .end = source->text + source->length, .lexer = {.source = source}};

	qd_lex_from(&reader.lexer, source->text, reader.end);
	for (qd_skip_newlines(&reader.lexer); reader.lexer.token.kind != QD_TOKEN_END;
		 qd_skip_newlines(&reader.lexer))
		read_line(&reader);
	return qd_finish(&reader.builder, NULL);
}
