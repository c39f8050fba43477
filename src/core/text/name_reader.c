#include "core/text/name_reader.h"

#include "core/text/spelling.h"

static bool
is_index(const QdToken *token)
{
	return token->kind == QD_TOKEN_NUMBER && qd_is_index(token->number);
}

bool
qd_indices_follow(const QdLexer *lexer)
{
	QdLexer ahead = *lexer;
	bool only_indices;
	int count = 0;

	if (!qd_bracket_follows(lexer))
		return false;
	ahead.unquoted = (QdBuffer){0};
	qd_lex(&ahead);
	do
	{
		qd_lex(&ahead);
		only_indices = is_index(&ahead.token) && ++count <= QD_MAX_RANK;
		if (only_indices)
			qd_lex(&ahead);
	} while (only_indices && ahead.token.kind == QD_TOKEN_COMMA);
	qd_free(ahead.unquoted.items);
	return only_indices && ahead.token.kind == QD_TOKEN_CLOSE;
}

/* For messages: the name as far as its last word, whose indices start at the position given. */
static const char *
name_so_far(QdName name, int first_index)
{
	if (!qd_has_fields(name.base))
		return name.base;
	for (int i = first_index; i < QD_MAX_RANK; i++)
		name.index[i] = 0;
	return qd_format_name(&name);
}

/*
 * indices: [ "(" NUMBER { "," NUMBER } ")" ]
 *
 * Adds them to those that the name has, and returns how many it has then.
 */
static int
read_indices(QdLexer *lexer, QdName *name, int first_index)
{
	const QdToken *token = &lexer->token;
	const char *open = token->at;
	int rank = first_index;

	if (token->kind != QD_TOKEN_OPEN)
		return rank;
	do
	{
		qd_lex(lexer);
		if (!is_index(token))
			qd_fail_expected(lexer,
							 qd_format("an index of \"%s\"", name_so_far(*name, first_index)),
							 "An index is a whole number from 1. If a function was meant, there "
							 "is none of that name.");
		if (rank == QD_MAX_RANK)
			qd_fail_at(qd_token_place(lexer), QD_LIMIT_EXCEEDED, "Fold some indices into one.",
					   "\"%s\" has more than %d indices", name_so_far(*name, first_index),
					   QD_MAX_RANK);
		name->index[rank++] = (uint32_t) token->number;
		qd_lex(lexer);
	} while (token->kind == QD_TOKEN_COMMA);
	qd_expect_close(lexer, open);
	return rank;
}

/* name: NAME indices { "." NAME indices } */
QdName
qd_read_name(QdLexer *lexer, char base[QD_MAX_NAME_LENGTH + 1])
{
	const QdToken *token = &lexer->token;
	QdName name = {.base = base};
	size_t length = 0;

	for (int rank = 0;;)
	{
		int marked = rank;

		memcpy(base + length, token->string, token->length);
		length += token->length;
		base[length] = '\0';
		qd_lex(lexer);
		rank = read_indices(lexer, &name, marked);
		if (!qd_accept(lexer, QD_TOKEN_DOT))
			return name;

		if (token->kind != QD_TOKEN_NAME)
			qd_fail_expected(lexer, "the name of a field",
							 "A field that is not a plain word goes in double quotes: s.\"when\".");
		if (length + (rank - marked) + 1 + token->length > QD_MAX_NAME_LENGTH)
			qd_fail_at(qd_token_place(lexer), QD_LIMIT_EXCEEDED, "Shorten some of its fields.",
					   "name is longer than %d bytes", QD_MAX_NAME_LENGTH);
		for (; marked < rank; marked++)
			base[length++] = QD_INDEX_MARK[0];
		base[length++] = QD_FIELD_MARK[0];
	}
}
