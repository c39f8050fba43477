/*
 * #if and its family. The lines between two of them are a group, and of each #if at most one group
 * is active. Inside an inactive group the family still nests, but no condition is evaluated.
 */
#include "core/program/preprocessor/preprocessor.h"

bool
qd_cpp_is_conditional(const QdCToken *name)
{
	return qd_c_is_among(name, " if ifdef ifndef elif elifdef elifndef else endif ");
}

bool
qd_cpp_is_active(const QdPreprocessor *preprocessor)
{
	return preprocessor->conditionals.count == 0 || qd_top(&preprocessor->conditionals)->is_active;
}

/* Whether the line after the directive is "#define NAME" and no more, as in an include guard. */
static bool
precedes_empty_define(QdCppRange directive, const QdCToken *name)
{
	const QdCToken *next = directive.end + 1;

	return qd_c_is(next, "#") && qd_c_is(next + 1, "define") && next[2].id == name->id &&
		   next[3].kind == QD_C_NEWLINE;
}

/* The truth of the expression of an #if or an #elif. */
static bool
condition_holds(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCText *text = preprocessor->text;
	QdCTokens expanded = {0};

	preprocessor->in_condition = true;
	qd_cpp_expand(preprocessor, qd_cpp_operand_of(directive), &expanded);
	preprocessor->in_condition = false;

	/* A name that is left counts as 0, which may be worth a notice. */
	for (size_t i = 0; i < expanded.count; qd_tick(++i))
		if (expanded.items[i].kind == QD_C_NAME)
			qd_cpp_test_macro(preprocessor, &expanded.items[i]);
	qd_c_push_token(text, &expanded, qd_c_make_token(text, QD_C_END, "", directive.end[-1].at));

	bool holds = qd_cpp_expression_holds(text, expanded.items);

	qd_free(expanded.items);
	return holds;
}

/* Whether the group that this directive opens may be taken. */
static bool
group_is_chosen(QdPreprocessor *preprocessor, QdCppRange directive)
{
	if (qd_c_is(directive.start, "else"))
		return true;
	if (qd_c_is_among(directive.start, " if elif "))
		return condition_holds(preprocessor, directive);

	const QdCToken *name = qd_cpp_require_name(preprocessor->text, directive);

	if (qd_c_is_among(directive.start, " ifdef elifdef "))
		return qd_cpp_test_macro(preprocessor, name);

	/* No skipped header would define another file's guard, so that needs no notice. */
	if (precedes_empty_define(directive, name))
		return !qd_cpp_find_macro(preprocessor, name);
	return !qd_cpp_test_macro(preprocessor, name);
}

/* The #if that an #elif, an #else or an #endif belongs to. */
static QdCppConditional *
require_if(QdPreprocessor *preprocessor, const QdCToken *name)
{
	if (preprocessor->conditionals.count == preprocessor->outer_conditionals ||
		(qd_top(&preprocessor->conditionals)->has_else && !qd_c_is(name, "endif")))
		qd_c_fail_at(preprocessor->text, name, QD_MALFORMED_TEXT,
					 "The order is #if, #elif, #else, #endif.", "#%s has no #if to belong to",
					 name->text);
	return qd_top(&preprocessor->conditionals);
}

/* #elif in its three forms, and #else. */
static void
run_next_group(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCppConditional *conditional = require_if(preprocessor, directive.start);

	conditional->has_else = qd_c_is(directive.start, "else");
	conditional->is_active = !conditional->is_settled && group_is_chosen(preprocessor, directive);
	conditional->is_settled |= conditional->is_active;
}

static void
run_if(QdPreprocessor *preprocessor, QdCppRange directive)
{
	QdCppConditional conditional = {.directive = directive.start,
									.is_settled = !qd_cpp_is_active(preprocessor)};

	qd_push(&preprocessor->conditionals, conditional);
	run_next_group(preprocessor, directive);
}

static void
run_endif(QdPreprocessor *preprocessor, QdCppRange directive)
{
	require_if(preprocessor, directive.start);
	preprocessor->conditionals.count--;
}

void
qd_cpp_run_conditional(QdPreprocessor *preprocessor, QdCppRange directive)
{
	if (qd_c_is_among(directive.start, " if ifdef ifndef "))
		run_if(preprocessor, directive);
	else if (qd_c_is(directive.start, "endif"))
		run_endif(preprocessor, directive);
	else
		run_next_group(preprocessor, directive);
}

void
qd_cpp_require_endifs(const QdPreprocessor *preprocessor)
{
	if (preprocessor->conditionals.count == preprocessor->outer_conditionals)
		return;

	const QdCToken *name = qd_top(&preprocessor->conditionals)->directive;

	qd_c_fail_at(preprocessor->text, name, QD_MALFORMED_TEXT, "End it with #endif.",
				 "#%s is never closed", name->text);
}
