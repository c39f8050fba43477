/* A verdict's reason, in sentences. */
#include "core/program/survey/records.h"

/* More variables than this are not named. */
#define MOST_NAMED 6
#define MOST_SPELT 32 /* tokens */

/* "line 7" or "block 4", and with the file if that is not the loop's. */
static const char *
where(const QdLoopReport *report, QdPlace place)
{
	QdLocation location = qd_location_of(place);
	const char *loop_file = qd_location_of(report->place).file;

	if (location.block)
		return qd_format("block %s", location.block);
	if (location.file && (!loop_file || strcmp(location.file, loop_file) != 0))
		return qd_format("line %zu of %s", location.line, location.file);
	return qd_format("line %zu", location.line);
}

static void
append_sentence(QdBuffer *text, const char *sentence)
{
	if (sentence)
		qd_append_format(text, "%s%s", text->count > 0 ? " " : "", sentence);
}

static const char *
describe_obstacle(const QdLoopReport *report, const QdInstruction *at)
{
	const char *line = where(report, report->obstacle_at);

	switch (report->obstacle)
	{
		case QD_LEAVES_EARLY:
			return qd_format(
				"It can be left early, at %s, so no iteration knows whether it is to run.", line);
		case QD_ENDS_ON_DATA:
			return qd_format("When it ends depends on the data, at %s.", line);
		case QD_USES_THREAD_LOCAL:
			return qd_format(
				"It uses a thread-local variable, at %s, which other threads would not share.",
				line);
		case QD_HAS_EFFECTS:
			if (at->action == QD_DO_OUTPUT &&
				(at->token->text[0] == 's' || qd_c_is(at->token, "fclose")))
				return qd_format("It calls %s, at %s, whose effect is not followed.",
								 at->token->text, line);
			if (at->action == QD_DO_DRAW)
				return qd_format("It draws random numbers, at %s, from one generator. One for each "
								 "iteration would remove that.",
								 line);
			return qd_format("It %s, at %s, and the order would show. Doing that in a loop of its "
							 "own would remove it.",
							 at->action == QD_DO_SCAN ? "reads input" : "prints", line);
		case QD_IS_JUMPED_INTO:
			return qd_format("It can be entered in the middle, at %s.", line);
		case QD_SPLITS_THE_RUN:
			return qd_format("The run splits in it, at %s, so its iterations could not be checked.",
							 line);
		default:
			return qd_format("It is nested in more than %d loops, and was not checked.",
							 QD_MAX_LOOP_DEPTH);
	}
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

static const char *
describe_dependence(const QdLoopReport *report, const QdLoopVariable *variable, const char *name)
{
	static const struct
	{
		const char *name, *first, *second;
	} kinds[] = {[QD_FLOW] = {.name = "a flow", .first = "written", .second = "read"},
				 [QD_ANTI] = {.name = "an anti", .first = "read", .second = "overwritten"},
				 [QD_OUTPUT_DEPENDENCE] = {
					 .name = "an output", .first = "written", .second = "written again"}};
	const char *when = variable->distance > 0
						   ? qd_format("at distance %lld", (long long) variable->distance)
						   : "in a later iteration";

	return qd_format("\"%s\" carries %s dependence %s: it is %s at %s, and %s at %s.", name,
					 kinds[variable->kind].name, when, kinds[variable->kind].first,
					 where(report, variable->source), kinds[variable->kind].second,
					 where(report, variable->sink));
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
	const QdUpdateMark *mark = &survey->marks[fact->source];

	return mark->update == QD_UPDATE_ADD && !fact->has_many_writes &&
		   (!mark->start || !report->keyword ||
			(mark->start > qd_c_step_over(report->keyword + 1) &&
			 qd_c_is_among(mark->start - 1, " ; { } ")));
}

/* What would remove the dependence, or NULL. */
static const char *
remedy(const QdSurvey *survey, const QdLoopReport *report, const QdFact *fact)
{
	const QdLoopVariable *variable = &report->variables.items[0];
	const QdInstruction *source = qd_instruction_at(survey, fact->source);
	const QdInstruction *sink = qd_instruction_at(survey, fact->sink);
	bool is_scratch = fact->roles == 1U << QD_ROLE_PRIVATE && !fact->has_exposed_read;

	if (is_scratch && variable->is_static && variable->reach == QD_OUT_OF_REACH)
		return "Each iteration only uses it as scratch, so making it a local variable would remove "
			   "that.";
	if (is_scratch)
		return fact->is_read ? "It could be private, but what some earlier iteration leaves in it "
							   "may be used after the loop."
							 : NULL;
	if (variable->kind == QD_ANTI && variable->is_array && sink->action != QD_DO_FREE)
		return "Writing to a second buffer would remove it.";
	if (variable->kind != QD_FLOW)
		return NULL;
	if (variable->is_array ? variable->distance == 1 && is_running_sum(sink, source)
						   : is_running_total(survey, report, fact))
		return "It is a running sum, so a prefix sum would remove it.";
	if (variable->is_array && !fact->reuses_places && source < sink &&
		source->function == sink->function && source->flow.loop == sink->flow.loop &&
		(report->variables.count == 1 || variable[1].role != QD_ROLE_CARRIED))
		return "Splitting the loop between the two would remove it.";
	return NULL;
}

/* Such as "private: t, u". */
static void
append_role(QdBuffer *text, const QdLoopReport *report, QdRole role, const char *one,
			const char *many)
{
	QdBuffer names = {0};
	int count = 0;

	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
	{
		const QdLoopVariable *variable = &report->variables.items[i];

		if (variable->role != role || qd_is_own_counter(report, variable) || count++ >= MOST_NAMED)
			continue;
		qd_append_format(&names, "%s\"%s\"", count > 1 ? ", " : "",
						 variable->element ? variable->element : variable->name);
		if (role == QD_ROLE_REDUCED)
			qd_append_format(&names, " (by %s, at %s)", qd_update_operator(variable->update),
							 where(report, variable->sink));
	}
	if (count > 0)
		append_sentence(text,
						qd_format("%s%s %s.", qd_string(&names),
								  count > MOST_NAMED ? " and more" : "", count > 1 ? many : one));
}

static void
append_needs(QdBuffer *text, const QdLoopReport *report)
{
	append_role(text, report, QD_ROLE_REDUCED, "is only accumulated", "are only accumulated");
	append_role(text, report, QD_ROLE_PRIVATE, "is private, since each iteration writes it first",
				"are private, since each iteration writes them first");
	append_role(text, report, QD_ROLE_LAST_PRIVATE, "is private, and its last value is kept",
				"are private, and their last values are kept");
	append_role(text, report, QD_ROLE_COUNTER, "steps by a constant", "step by constants");
	append_sentence(text, text->count > 0 ? "Otherwise the iterations are independent."
										  : "The iterations are independent.");
}

static void
append_limits(QdBuffer *text, const QdLoopReport *report)
{
	if (report->index_array)
		append_sentence(
			text, qd_format("This rests on the values given for \"%s\".", report->index_array));
	if (report->unreached.source)
		append_sentence(
			text,
			qd_format(
				"The decision at %s went only one way at these sizes, so the other is not checked.",
				where(report, report->unreached)));
}

const char *
qd_write_reason(const QdSurvey *survey, const QdLoopReport *report, const QdFact *worst,
				uint32_t obstacle_at, const char *no_pragma)
{
	QdBuffer text = {0};

	if (report->verdict == QD_LOOP_UNKNOWN)
		return report->executions > 0 ? "It never ran two iterations at these sizes."
									  : "It never ran with these params.";
	if (report->obstacle != QD_NO_OBSTACLE)
		append_sentence(&text, describe_obstacle(report, qd_instruction_at(survey, obstacle_at)));
	if (worst && report->obstacle != QD_SPLITS_THE_RUN)
		append_sentence(&text,
						describe_dependence(report, report->variables.items,
											accessed_part(survey, report->variables.items,
														  qd_instruction_at(survey, worst->sink))));
	if (report->verdict == QD_LOOP_WAVEFRONT)
		append_sentence(
			&text,
			"With the loop inside it all distances are constant, so diagonals can run at once.");
	else if (worst && report->obstacle == QD_NO_OBSTACLE)
		append_sentence(&text, remedy(survey, report, worst));
	if (report->verdict <= QD_LOOP_REDUCTION)
		append_needs(&text, report);
	append_sentence(&text, no_pragma);
	if (report->verdict != QD_LOOP_SEQUENTIAL)
		append_limits(&text, report);
	return qd_string(&text);
}
