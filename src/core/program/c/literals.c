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
				 "invalid number %s", qd_excerpt(token->text, strlen(token->text)));
}

static QdCValue
floating_literal(QdCCompiler *compiler, const QdCToken *token)
{
	char *suffix;
	double real = strtod(token->text, &suffix);
	bool is_float = strcasecmp(suffix, "f") == 0;

	if (!is_float && *suffix && strcasecmp(suffix, "l") != 0)
		fail_number(compiler, token);
	return qd_c_constant(compiler, qd_real_value(is_float ? strtof(token->text, NULL) : real),
						 qd_c_scalar_type(is_float ? QD_FLOAT : QD_DOUBLE), token);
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
	bool is_long = strpbrk(suffix, "lL") != NULL || !compiler->unit;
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
	static const char escapes[] = "n\nt\tr\r0\0\\\\''\"\"";
	const char *text = token->text;

	if (strlen(text) == 3 && !(text[1] & 0x80))
		return qd_c_integer(compiler, text[1], QD_INT32, token);
	for (size_t i = 0; strlen(text) == 4 && text[1] == '\\' && i + 1 < sizeof(escapes); i += 2)
		if (text[2] == escapes[i])
			return qd_c_integer(compiler, escapes[i + 1], QD_INT32, token);
	qd_c_refuse(compiler, token, "this character constant", "Write its code as a number.");
}

QdCValue
qd_c_literal(QdCCompiler *compiler)
{
	const QdCToken *token = compiler->token++;

	if (token->kind == QD_C_CHARACTER)
		return character_literal(compiler, token);
	if (token->kind == QD_C_NUMBER)
		return strpbrk(token->text, strncasecmp(token->text, "0x", 2) == 0 ? ".pP" : ".eE")
				   ? floating_literal(compiler, token)
				   : integer_literal(compiler, token);

	/* A string can be passed around on its way to printf, but not read. */
	while (compiler->token->kind == QD_C_STRING)
		compiler->token++;
	return qd_c_constant(compiler, qd_pointer_value(QD_GONE_ARRAY, 0),
						 qd_c_pointer_to(qd_c_scalar_type(QD_INT8)), token);
}
