/*
 * Errors and notices. Real programs hold much that cannot be analysed and is never reached, such as
 * the reporting of errors. So what is unsupported, as opposed to wrong, can be caught, and replaced
 * by an instruction that raises the same error if the run does get there.
 */
#include <setjmp.h>

#include "core/program/c/compiler.h"

typedef struct QdCHandler
{
	jmp_buf jump;
	bool any_error;
	const QdFailure *volatile failure;
	struct QdCHandler *outer;
} Handler;

void
qd_c_raise(QdCCompiler *compiler, const QdFailure *failure)
{
	for (Handler *handler = compiler->handler; handler; handler = handler->outer)
		if (failure->kind == QD_UNSUPPORTED ||
			(handler->any_error && failure->kind != QD_LIMIT_EXCEEDED))
		{
			handler->failure = failure;
			longjmp(handler->jump, 1);
		}
	qd_fail_at(failure->place, failure->kind, failure->hint, "%s", failure->message);
}

void
qd_c_fail(QdCCompiler *compiler, const QdCToken *token, QdErrorKind kind, const char *hint,
		  const char *format, ...)
{
	QdFailure *failure = QD_NEW(QdFailure, 1);
	va_list arguments;

	va_start(arguments, format);
	*failure = (QdFailure){.kind = kind,
						   .message = qd_format_list(format, arguments),
						   .hint = hint,
						   .place = qd_c_place(compiler, token)};
	va_end(arguments);
	qd_c_raise(compiler, failure);
}

void
qd_c_refuse(QdCCompiler *compiler, const QdCToken *token, const char *what, const char *hint)
{
	qd_c_fail(compiler, token, QD_UNSUPPORTED, hint, "%s is not supported", what);
}

const QdFailure *
qd_c_try(QdCCompiler *compiler, QdCTask task, void *context, bool any_error)
{
	const QdCCompiler before = *compiler;
	const uint32_t start = qd_next_position(compiler->program);
	Handler handler = {.any_error = any_error, .outer = compiler->handler};

	compiler->handler = &handler;
	if (setjmp(handler.jump) == 0)
		task(compiler, context);
	compiler->handler = before.handler;
	if (!handler.failure)
		return NULL;

	while (compiler->unfinished.count > before.unfinished.count)
		qd_pop(&compiler->unfinished)->failure = handler.failure;
	qd_c_drop_code(compiler, start);
	qd_c_unbind(compiler, before.locals.count);
	compiler->token = before.token;
	compiler->nesting = before.nesting;
	compiler->at_file_scope = before.at_file_scope;
	compiler->in_prototype = before.in_prototype;
	compiler->body.nest = before.body.nest;
	compiler->body.open_objects.count = before.body.open_objects.count;
	return handler.failure;
}

void
qd_c_defer(QdCCompiler *compiler, const QdFailure *failure)
{
	QdProgram *program = compiler->program;

	qd_emit(program, (QdInstruction){.action = QD_DO_FAIL,
									 .number = (uint32_t) program->failures.count,
									 .place = failure->place});
	qd_push(&program->failures, *failure);
}

const char *
qd_c_unknown_name_hint(const QdCCompiler *compiler, const char *usual)
{
	const char *hint = qd_c_missing_header_hint(&compiler->unit->text);

	return hint ? hint : usual;
}

void
qd_c_notice(QdCCompiler *compiler, const QdCToken *token, const char *hint, const char *message)
{
	size_t count = compiler->said.strings.count;

	if (qd_intern_string(&compiler->said, message, strlen(message)) == count)
		qd_push(&compiler->program->notices,
				(QdNotice){.message = message, .hint = hint, .place = qd_c_place(compiler, token)});
}
