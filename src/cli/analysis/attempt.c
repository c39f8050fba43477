#include "cli/analysis/attempt.h"

#include "cli/analysis/phrases.h"
#include "cli/support/host.h"
#include "cli/support/messages.h"
#include "cli/support/progress.h"
#include "core/analysis/formulas.h"

/* How to give what a build missed and no one can choose, in the command's own spelling; or NULL. */
static const char *
hint_for_missing(const QdMissingParam *missing)
{
	if (missing->kind == QD_MISSING_INDICES)
		return qd_format("It decides indices or loops, so give its elements, as in %s=0,2,3. For "
						 "long arrays, --params @FILE reads a JSON object. If it is data, add "
						 "--data %s.",
						 missing->path, missing->path);
	if (missing->kind == QD_MISSING_FUNCTION)
		return qd_format("Name a function that the files define, as in %s=square.", missing->path);
	return NULL;
}

/* After a limit: tells that sizes which the source sets at file scope can be given too. */
static void
tell_of_own_sizes(QdAttempt *attempt)
{
	QdCStrings names = {0};

	for (size_t i = 0; i < attempt->program->parameters.count; i++)
	{
		const QdParameter *parameter = &attempt->program->parameters.items[i];

		if (parameter->type && qd_is_integer_type(parameter->type) &&
			!qd_param_member(&attempt->params, parameter->name))
			qd_push(&names, parameter->name);
	}
	if (names.count > 0)
		qd_push(&attempt->notices, (QdNotice){.message = qd_phrase_own_sizes(&names)});
}

/* Measures at sizes that the source does not have would mislead, so shrinking is only offered. */
static void
tell_of_fixed_sizes(const QdAnalysis *analysis, QdAttempt *attempt)
{
	QdShrinking shrinking = qd_find_shrinking(attempt->program, analysis->entry.name,
											  &attempt->params, QD_LEAST_SHRUNK_SIZE);

	if (shrinking.count > 0)
		qd_push(&attempt->notices,
				(QdNotice){.message = qd_format("the source fixes sizes. Try it with %s",
												qd_describe_shrinking(&shrinking)),
						   .hint = "Change them there or with -D. \"qdet parallelize\" does so "
								   "for its checks, and keeps your sizes in its result."});
}

/* Reports a failed attempt, with the choices that the user may not know were made. */
static _Noreturn void
exit_with_failure(const QdAnalysis *analysis)
{
	QdAttempt attempt = *analysis->failure;
	QdError error = attempt.outcome.error;

	/* The attempt may have used up all that is allowed. */
	qd_limit_memory(SIZE_MAX);

	const char *hint = hint_for_missing(&attempt.missing);

	error.hint = hint ? hint : error.hint;
	if (attempt.program && error.kind == QD_LIMIT_EXCEEDED)
	{
		tell_of_own_sizes(&attempt);
		tell_of_fixed_sizes(analysis, &attempt);
	}
	if (attempt.chosen.count > 0)
		qd_push(
			&attempt.notices,
			(QdNotice){.message = qd_format("with %s. %s", qd_format_assignments(&attempt.params),
											qd_phrase_chosen(&analysis->chosen))});
	if (analysis->entry.others.count > 0)
		qd_push(&attempt.notices,
				(QdNotice){.message = qd_format("the entry is %s. %s", analysis->entry.name,
												qd_phrase_other_entries(&analysis->entry))});
	qd_exit_with_error(&error, &attempt.notices);
}

QdAnalysis
qd_analyse_or_exit(const QdInput *input, const QdCommandLine *command_line)
{
	QdAnalysis analysis = qd_analyse(input, qd_request_of(input, command_line), qd_set_activity);

	if (analysis.failure)
		exit_with_failure(&analysis);
	if (input->kind == QD_INPUT_DETERMINANT && analysis.params.count > 0 && !command_line->save)
		qd_push(&analysis.notices,
				(QdNotice){.message = "a determinant has its sizes already, so the parameters only "
									  "label it for --save"});
	qd_set_activity("searching for formulas");
	qd_add_formulas(&analysis, qd_request_of(input, command_line), command_line->effort);
	return analysis;
}
