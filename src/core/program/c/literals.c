/* Numbers, characters and strings. */
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "core/program/c/compiler.h"

static _Noreturn void
fail_number(QdCCompiler *compiler, const QdCToken *token)
{
	qd_c_invalid(compiler, token,
				 "Write it as in 12, 0x1F, 10UL, 0.5 or 1e-6f, within its type's range.",
				 "invalid number %s", qd_c_shown(token));
}

/* With i or j in its suffix it is imaginary, as glibc writes I. */
static QdCValue
floating_literal(QdCCompiler *compiler, const QdCToken *token)
{
	char *suffix;
	double real = strtod(token->text, &suffix);
	bool is_float = strpbrk(suffix, "fF") != NULL;
	bool is_imaginary = strpbrk(suffix, "iIjJ") != NULL;

	if (strlen(suffix) > 1U + is_imaginary || suffix[strspn(suffix, "fFlLiIjJ")] != '\0')
		fail_number(compiler, token);

	QdCValue value =
		qd_c_constant(compiler, qd_real_value(is_float ? strtof(token->text, NULL) : real),
					  qd_c_scalar_type(is_float ? QD_FLOAT : QD_DOUBLE), token);

	return is_imaginary ? qd_c_make_imaginary(compiler, value) : value;
}

/* It has the first type that holds it. A decimal one is unsigned only if it says so. */
static QdCValue
integer_literal(QdCCompiler *compiler, const QdCToken *token)
{
	bool is_binary = strncasecmp(token->text, "0b", 2) == 0;
	char *suffix;

	errno = 0;

	uint64_t integer =
		is_binary ? strtoull(token->text + 2, &suffix, 2) : strtoull(token->text, &suffix, 0);

	if (errno != 0 || strlen(suffix) > 3 || suffix[strspn(suffix, "uUlL")] != '\0')
		fail_number(compiler, token);

	bool is_unsigned = strpbrk(suffix, "uU") != NULL;
	bool is_long = strpbrk(suffix, "lL") != NULL;
	QdScalar scalar = is_unsigned || integer > INT64_MAX ? QD_UINT64 : QD_INT64;

	if (!is_long && !is_unsigned && integer <= INT32_MAX)
		scalar = QD_INT32;
	else if (!is_long && (is_unsigned || token->text[0] == '0') && integer <= UINT32_MAX)
		scalar = QD_UINT32;
	return qd_c_integer(compiler, (int64_t) integer, scalar, token);
}

static QdCValue
character_literal(QdCCompiler *compiler, const QdCToken *token)
{
	const char *end = token->text + strlen(token->text) - 1;
	const char *at = token->text + 1;
	bool is_plain = token->text[0] == '\'' && at < end && !(*at & 0x80);
	uint32_t code = is_plain ? qd_c_read_character(&at, end) : 0;

	if (!is_plain || at != end || code > UINT8_MAX)
		qd_c_refuse(compiler, token, "this character constant", "Write its code as a number.");
	return qd_c_integer(compiler, qd_wrap(code, QD_INT8), QD_INT32, token);
}

QdBuffer
qd_c_string_bytes(QdCCompiler *compiler)
{
	QdBuffer bytes = {0};

	for (; compiler->token->kind == QD_C_STRING; compiler->token++)
	{
		const char *text = compiler->token->text;

		if (text[0] != '"' && strncmp(text, "u8", 2) != 0)
			qd_c_refuse(compiler, compiler->token, "a wide string", "Use a plain one.");

		QdBuffer piece = qd_c_unquote(compiler->token);

		qd_poll();
		qd_append_bytes(&bytes, piece.items, piece.count);
		qd_free(piece.items);
	}
	qd_push(&bytes, '\0');
	return bytes;
}

QdCValue
qd_c_string_object(QdCCompiler *compiler, QdBuffer bytes, const QdCToken *at)
{
	const QdType *character = qd_c_scalar_type(QD_INT8);
	QdOperand length = qd_c_integer(compiler, (int64_t) bytes.count, QD_INT64, at).operand;
	QdCValue string = qd_c_static_object(compiler, qd_c_array_of(compiler, character, length, at),
										 (QdObjectInfo){.name = "the string"}, at);

	for (size_t i = 0; i < bytes.count; i++)
		qd_c_set_static_value(
			compiler, qd_c_part(compiler, string, character, (int64_t) i),
			qd_c_integer(compiler, qd_wrap(bytes.items[i], QD_INT8), QD_INT8, at));
	qd_free(bytes.items);
	return string;
}

QdCValue
qd_c_literal(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token;

	if (token->kind == QD_C_STRING)
		return qd_c_string_object(compiler, qd_c_string_bytes(compiler), token);
	compiler->token++;
	if (token->kind == QD_C_CHARACTER)
		return character_literal(compiler, token);
	return strpbrk(token->text, strncasecmp(token->text, "0x", 2) == 0 ? ".pP" : ".eE")
			   ? floating_literal(compiler, token)
			   : integer_literal(compiler, token);
}
