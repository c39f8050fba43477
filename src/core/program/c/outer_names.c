/*
 * Names as the caller sees them: of inputs, outputs and parameters. C lets an argument, a global
 * and a local share a name, and a determinant does not, so the later ones get a prefix.
 */
#include "core/program/c/compiler.h"

static QdCOuterName *
outer_name(QdCCompiler *compiler, const char *name)
{
	uint32_t number = qd_intern_string(&compiler->outer_spellings, name, strlen(name));

	if (number == compiler->outer_names.count)
		qd_push(&compiler->outer_names,
				(QdCOuterName){.text = compiler->outer_spellings.strings.items[number]});
	return &compiler->outer_names.items[number];
}

/* The first of name, prefix name, prefix name 2 and so on that is free, or may be shared. */
static const char *
claim(QdCCompiler *compiler, const char *name, const char *prefix, bool shares)
{
	QdCOuterName *claimed = outer_name(compiler, name);

	for (int i = 1; claimed->is_taken && !(shares && claimed->is_shared); i++)
	{
		char *other = i == 1 ? qd_format("%s%.200s", prefix, name)
							 : qd_format("%s%.200s_%d", prefix, name, i);

		qd_poll();
		claimed = outer_name(compiler, other);
		qd_free(other);
	}
	claimed->is_taken = true;
	claimed->is_shared = shares;
	return claimed->text;
}

const char *
qd_c_claim_name(QdCCompiler *compiler, const char *name, const char *prefix)
{
	return claim(compiler, name, prefix, false);
}

const char *
qd_c_local_input_name(QdCCompiler *compiler, const char *name)
{
	return claim(compiler, name, "local_", true);
}

uint32_t
qd_c_parameter_named(QdCCompiler *compiler, const char *name, const QdType *type)
{
	QdCOuterName *outer = outer_name(compiler, name);

	if (outer->parameter == 0)
	{
		qd_push(&compiler->program->parameters, (QdParameter){.name = outer->text, .type = type});
		outer->parameter = (uint32_t) compiler->program->parameters.count;
	}
	return outer->parameter - 1;
}
