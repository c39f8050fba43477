/* Reading tokens, and complaining of them. */
#include "core/program/c/compiler.h"

static const struct
{
	const char *words;
	const char *what;
	const char *hint;
} outside_subset[] = {
	{" struct . -> ", "struct", "Keep each member in a variable or an array of its own."},
	{" union ", "union", "Give each variable one type."},
	{" goto ", "goto", "Use break, continue or return."},
	{" _Complex complex ", "complex arithmetic", "Keep real and imaginary parts apart."},
	{" ... ", "a variable argument list", "Pass an array."},
	{" clock_t time_t omp_get_wtime MPI_Wtime ", "timing",
	 "Move it to main, which is not analysed."},
	{" _Atomic _Thread_local _Generic _Alignof asm __asm__ __typeof__ typeof ", NULL, "Remove it."},
};

bool
qd_c_accept(QdCCompiler *compiler, const char *text)
{
	if (!qd_c_is(compiler->token, text))
		return false;
	compiler->token++;
	return true;
}

const QdCToken *
qd_c_expect(QdCCompiler *compiler, const char *text)
{
	if (!qd_c_is(compiler->token, text))
		qd_c_fail_expected(compiler, qd_format("\"%s\"", text));
	return compiler->token++;
}

void
qd_c_refuse(QdCCompiler *compiler, const QdCToken *token, const char *what, const char *hint)
{
	qd_c_fail(compiler, token, QD_UNSUPPORTED, hint, "%s is not supported", what);
}

void
qd_c_refuse_if_unsupported(QdCCompiler *compiler, const QdCToken *token)
{
	for (size_t i = 0; i < QD_LENGTH(outside_subset); i++)
		if (qd_c_is_among(token, outside_subset[i].words))
			qd_c_refuse(compiler, token,
						outside_subset[i].what ? outside_subset[i].what : token->text,
						outside_subset[i].hint);
}

void
qd_c_fail_expected(QdCCompiler *compiler, const char *what)
{
	const QdCToken *token = compiler->token;
	const char *hint = "Look for a missing operator, bracket or semicolon at or before this place.";

	qd_c_refuse_if_unsupported(compiler, token);
	if (token->kind == QD_C_END)
		qd_c_invalid(compiler, token, hint, "expected %s but found the end", what);
	if (token->kind == QD_C_SYMBOL && (token->text[0] & 0x80))
		hint = "C spells its operators and quotes in ASCII.";
	qd_c_invalid(compiler, token, hint, "expected %s but found \"%s\"", what,
				 qd_excerpt(token->text, strlen(token->text)));
}

void
qd_c_descend(QdCCompiler *compiler)
{
	qd_poll();
	if (compiler->nesting++ == QD_C_MAX_NESTING)
		qd_c_fail(compiler, compiler->token, QD_LIMIT_EXCEEDED,
				  "Move the inner part to a variable or a function of its own.",
				  "program is nested more than %d deep", QD_C_MAX_NESTING);
}

void
qd_c_ascend(QdCCompiler *compiler)
{
	compiler->nesting--;
}
