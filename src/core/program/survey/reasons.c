/* What the source adds to a verdict's reason, which core/loops/reasons.h words. */
#include "core/loops/reasons.h"
#include "core/program/survey/records.h"

#define MOST_SPELT 32 /* tokens */

static QdEffect
effect_of(const QdInstruction *at)
{
	if (at->action == QD_DO_OUTPUT && (at->token->text[0] == 's' || qd_c_is(at->token, "fclose")))
		return QD_IS_NOT_FOLLOWED;
	if (at->action == QD_DO_DRAW)
		return QD_DRAWS;
	return at->action == QD_DO_SCAN ? QD_READS_INPUT : QD_PRINTS;
}

/* A struct is too much to name, so this is its member as the source writes it there. */
static const char *
accessed_part(const QdSurvey *survey, const QdLoopVariable *variable, const QdInstruction *access)
{
	const QdCToken *start = access->token;
	const QdCToken *end = start;

	if (!variable->has_members || !start || !qd_c_is_identifier(start))
		return variable->name;
	for (const QdCToken *token = start + 1;
		 qd_c_is_among(token, " [ . -> ") && token - start < MOST_SPELT;)
		if (qd_c_is(token, "["))
			token = qd_c_step_over(token);
		else
			end = token += 2;
	return end > start ? qd_c_spell(&survey->program->unit->text, start, end) : variable->name;
}

/* Whether the value that is loaded goes through nothing but additions into the store. */
static bool
is_running_sum(const QdInstruction *load, const QdInstruction *store)
{
	QdOperand value = load->target;

	if (load->action != QD_DO_LOAD || store->action != QD_DO_STORE || store < load ||
		store - load > 64)
		return false;
	for (const QdInstruction *at = load + 1; at < store; at++)
	{
		if (at->a != value && at->b != value)
			continue;
		if (at->op != QD_ADD && (at->op != QD_SUBTRACT || at->a != value))
			return false;
		value = at->target;
	}
	return store->c == value && value != load->target;
}

/* Whether a scalar is changed only by one addition in the body, with no guard. */
static bool
is_running_total(const QdSurvey *survey, const QdLoopReport *report, const QdFact *fact)
{
	const QdUpdateMark *mark = &survey->marks[fact->usage.dependence.source];

	return mark->update == QD_UPDATE_ADD && !fact->has_many_writes &&
		   (!mark->start || !report->keyword ||
			(mark->start > qd_c_step_over(report->keyword + 1) &&
			 qd_c_is_among(mark->start - 1, " ; { } ")));
}

static QdClues
clues_on(const QdSurvey *survey, const QdLoopReport *report, const QdFact *worst)
{
	const QdLoopVariable *variable = &report->variables.items[0];
	const QdInstruction *source = qd_instruction_at(survey, worst->usage.dependence.source);
	const QdInstruction *sink = qd_instruction_at(survey, worst->usage.dependence.sink);

	return (QdClues){.usage = &worst->usage,
					 .is_array = variable->is_array,
					 .is_unnamed_static = variable->is_static && variable->reach == QD_OUT_OF_REACH,
					 .is_freed = sink->action == QD_DO_FREE,
					 .is_running_sum = variable->is_array ? is_running_sum(sink, source)
														  : is_running_total(survey, report, worst),
					 .is_forward = source < sink && source->function == sink->function &&
								   source->flow.loop == sink->flow.loop};
}

/* Every variable but the loop's own counter. */
static void
add_mentions(QdGrounds *grounds, const QdLoopReport *report)
{
	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
	{
		const QdLoopVariable *variable = &report->variables.items[i];

		if (variable->role == QD_ROLE_CARRIED || !qd_is_own_counter(report, variable))
			qd_push(
				&grounds->mentions,
				(QdCitedVariable){.dependence = {.variable = variable->element ? variable->element
																			   : variable->name,
												 .kind = variable->kind,
												 .source = qd_location_or_none(variable->source),
												 .sink = qd_location_or_none(variable->sink),
												 .distance = variable->distance},
								  .role = variable->role,
								  .update = variable->update});
	}
}

static QdGrounds
grounds_of(const QdSurvey *survey, const QdLoopReport *report, const QdFact *worst,
		   const QdInstruction *obstacle)
{
	QdGrounds grounds = {.location = qd_location_of(report->place),
						 .verdict = report->verdict,
						 .obstacle = report->obstacle,
						 .obstacle_at = qd_location_or_none(report->obstacle_at)};

	if (report->obstacle == QD_HAS_EFFECTS)
	{
		grounds.effect = effect_of(obstacle);
		grounds.callee = grounds.effect == QD_IS_NOT_FOLLOWED ? obstacle->token->text : NULL;
	}
	add_mentions(&grounds, report);
	if (worst)
	{
		grounds.clues = clues_on(survey, report, worst);
		grounds.mentions.items[0].dependence.variable =
			accessed_part(survey, report->variables.items,
						  qd_instruction_at(survey, worst->usage.dependence.sink));
	}
	return grounds;
}

static void
append_limits(QdBuffer *text, const QdLoopReport *report)
{
	if (report->index_array)
		qd_append_sentence(
			text, qd_format("This rests on the values given for \"%s\".", report->index_array));
	if (report->unreached.source)
		qd_append_sentence(
			text,
			qd_format(
				"The decision at %s went only one way at these sizes, so the other is not checked.",
				qd_line_from(qd_location_of(report->place), qd_location_of(report->unreached))));
}

const char *
qd_write_reason(const QdSurvey *survey, const QdLoopReport *report, const QdFact *worst,
				uint32_t obstacle_at, const char *no_pragma)
{
	if (report->verdict == QD_LOOP_UNKNOWN)
		return report->executions > 0 ? "It never ran two iterations at these sizes."
									  : "It never ran with these params.";

	QdGrounds grounds = grounds_of(survey, report, worst, qd_instruction_at(survey, obstacle_at));
	QdBuffer text = {0};

	qd_append_reason(&text, &grounds);
	qd_append_sentence(&text, no_pragma);
	if (report->verdict != QD_LOOP_SEQUENTIAL)
		append_limits(&text, report);
	return qd_string(&text);
}
