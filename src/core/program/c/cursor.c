/* Reading tokens, and complaining of them. */
#include "core/program/c/compiler.h"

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

const QdCToken *
qd_c_expect_name(QdCCompiler *compiler, const char *what)
{
	if (!qd_c_is_identifier(compiler->token))
		qd_c_fail_expected(compiler, what);
	return compiler->token++;
}

void
qd_c_fail_expected(QdCCompiler *compiler, const char *what)
{
	const QdCToken *token = compiler->token;
	const char *hint = "Look for a missing operator, bracket or semicolon at or before this place.";

	if (qd_c_is_among(token, " _Generic asm __asm __asm__ "))
		qd_c_refuse(compiler, token, token->text, "Write it in plain C.");
	if (token > compiler->unit->tokens.items &&
		qd_c_file_of(compiler->unit, token) != QD_C_LIBRARY &&
		(qd_c_is_among(token - 1, " __int128 _Atomic ") ||
		 (qd_c_is(token - 1, "?") && qd_c_is(token, ":"))))
		qd_c_refuse(compiler, token - 1,
					qd_c_is(token - 1, "?") ? "?: without a middle" : token[-1].text,
					"Write it in plain C.");
	if (qd_c_is(token, "__qdet_include"))
		qd_c_fail(compiler, token, QD_UNSUPPORTED,
				  qd_c_unknown_name_hint(compiler, "Put its text in place of the directive."),
				  "#include names a file that was not read");
	if (token->kind == QD_C_END)
		qd_c_invalid(compiler, token, hint, "expected %s but found the end", what);
	if (qd_c_is(token, QD_C_PRAGMA))
		qd_c_invalid(compiler, token, "Put it between statements, or at file scope.",
					 "#pragma qdet cannot stand here");
	if (token->kind == QD_C_SYMBOL && (token->text[0] & 0x80))
		hint = "C spells its operators and quotes in ASCII.";
	else if (compiler->unit->text.skipped_header)
		qd_c_fail(compiler, token, QD_UNSUPPORTED,
				  qd_format("%s Or a macro is unknown. %s", hint,
							qd_c_missing_header_hint(&compiler->unit->text)),
				  "expected %s but found \"%s\"", what, qd_c_shown(token));
	qd_c_invalid(compiler, token, hint, "expected %s but found \"%s\"", what, qd_c_shown(token));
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
