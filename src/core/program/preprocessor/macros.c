/* The table of macros, and the reading of their definitions. */
#include "core/program/preprocessor/preprocessor.h"

#define MAX_PARAMETERS 127

QdCppBinding *
qd_cpp_bind(QdPreprocessor *preprocessor, const QdCToken *name)
{
	while (preprocessor->bindings.count <= name->id)
	{
		qd_push(&preprocessor->bindings, (QdCppBinding){0});
		qd_tick(preprocessor->bindings.count);
	}
	qd_push(&preprocessor->bound_names, name->id);
	return &preprocessor->bindings.items[name->id];
}

void
qd_cpp_forget_macros(QdPreprocessor *preprocessor)
{
	while (preprocessor->bound_names.count > 0)
	{
		qd_tick(preprocessor->bound_names.count);
		preprocessor->bindings.items[qd_pop(&preprocessor->bound_names)] = (QdCppBinding){0};
	}
}

void
qd_cpp_set_macro(QdPreprocessor *preprocessor, const QdCToken *name, QdCppMacro *macro)
{
	QdCppBinding *binding = qd_cpp_bind(preprocessor, name);

	binding->macro = macro;
	binding->standard_text = NULL;
}

/* parameters: "(" [ NAME { "," NAME } ] [ [ "," ] "..." ] ")". Returns the token after them. */
static const QdCToken *
read_parameters(QdCText *text, QdCppMacro *macro, const QdCToken *open)
{
	const QdCToken *token = open + 1;

	for (; macro->parameters.count < MAX_PARAMETERS; token++)
	{
		if (token->kind == QD_C_NAME)
			qd_push(&macro->parameters, token++->id);
		else if (qd_c_is(token, "..."))
			qd_push(&macro->parameters, qd_c_make_token(text, QD_C_NAME, "__VA_ARGS__", NULL).id);
		else
			break;
		macro->is_variadic = qd_c_is(token, "...");
		token += macro->is_variadic;
		if (macro->is_variadic || !qd_c_is(token, ","))
			break;
	}
	if (!qd_c_is(token, ")"))
		qd_c_fail_at(text, open, QD_MALFORMED_TEXT,
					 "Write up to 127 names with commas between them, as in #define MAX(a, b).",
					 "malformed macro parameters");
	return token + 1;
}

QdCppMacro *
qd_cpp_define(QdPreprocessor *preprocessor, QdCppRange definition)
{
	const QdCToken *name = definition.start;
	QdCppMacro *macro = QD_ZEROED(QdCppMacro, 1);

	macro->takes_arguments = qd_c_is(name + 1, "(") && !name[1].follows_blank;
	macro->body.start =
		macro->takes_arguments ? read_parameters(preprocessor->text, macro, name + 1) : name + 1;
	macro->body.end = definition.end;
	qd_cpp_set_macro(preprocessor, name, macro);
	return macro;
}

QdCppMacro *
qd_cpp_find_macro(QdPreprocessor *preprocessor, const QdCToken *name)
{
	if (name->id >= preprocessor->bindings.count)
		return NULL;

	const char *standard_text = preprocessor->bindings.items[name->id].standard_text;

	if (standard_text)
	{
		char *definition = qd_copy_string(standard_text, strcspn(standard_text, ";"));
		QdCTokens tokens = qd_c_lex(preprocessor->text, definition, name->at);

		qd_cpp_define(preprocessor, (QdCppRange){.start = tokens.items, .end = qd_top(&tokens)});
		qd_free(definition);
	}
	return preprocessor->bindings.items[name->id].macro;
}
