#include "core/loops/reasons.h"

/* More variables than this are not named. */
#define MOST_NAMED 6

const char *
qd_line_from(QdLocation loop, QdLocation location)
{
	if (location.block)
		return qd_format("block %s", location.block);
	if (location.file && (!loop.file || strcmp(location.file, loop.file) != 0))
		return qd_format("line %zu of %s", location.line, location.file);
	return qd_format("line %zu", location.line);
}

void
qd_append_sentence(QdBuffer *text, const char *sentence)
{
	if (sentence)
		qd_append_format(text, "%s%s", text->count > 0 ? " " : "", sentence);
}

static const char *
describe_effect(const QdGrounds *grounds, const char *line)
{
	if (grounds->effect == QD_IS_NOT_FOLLOWED)
		return qd_format("It calls %s, at %s, whose effect is not followed.", grounds->callee,
						 line);
	if (grounds->effect == QD_DRAWS)
		return qd_format("It draws random numbers, at %s, from one generator. One for each "
						 "iteration would remove that.",
						 line);
	return qd_format("It %s, at %s, and the order would show. Doing that in a loop of its own "
					 "would remove it.",
					 grounds->effect == QD_READS_INPUT ? "reads input" : "prints", line);
}

static const char *
describe_obstacle(const QdGrounds *grounds)
{
	const char *line = qd_line_from(grounds->location, grounds->obstacle_at);

	switch (grounds->obstacle)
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
			return describe_effect(grounds, line);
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

static const char *
describe_dependence(QdLocation loop, const QdShownDependence *dependence)
{
	static const struct
	{
		const char *name, *first, *second;
	} kinds[] = {[QD_FLOW] = {.name = "a flow", .first = "written", .second = "read"},
				 [QD_ANTI] = {.name = "an anti", .first = "read", .second = "overwritten"},
				 [QD_OUTPUT_DEPENDENCE] = {
					 .name = "an output", .first = "written", .second = "written again"}};
	const char *when = dependence->distance > 0
						   ? qd_format("at distance %lld", (long long) dependence->distance)
						   : "in a later iteration";

	return qd_format("\"%s\" carries %s dependence %s: it is %s at %s, and %s at %s.",
					 dependence->variable, kinds[dependence->kind].name, when,
					 kinds[dependence->kind].first, qd_line_from(loop, dependence->source),
					 kinds[dependence->kind].second, qd_line_from(loop, dependence->sink));
}

/* What would remove the worst dependence, or NULL. */
static const char *
remedy(const QdGrounds *grounds)
{
	const QdClues *clues = &grounds->clues;
	const QdShownDependence *worst = &grounds->mentions.items[0].dependence;

	if (qd_is_only_scratch(clues->usage) && clues->is_unnamed_static)
		return "Each iteration only uses it as scratch, so making it a local variable would remove "
			   "that.";
	if (qd_is_only_scratch(clues->usage))
		return clues->usage->is_read ? "It could be private, but what some earlier iteration "
									   "leaves in it may be used after the loop."
									 : NULL;
	if (worst->kind == QD_ANTI && clues->is_array && !clues->is_freed)
		return "Writing to a second buffer would remove it.";
	if (worst->kind != QD_FLOW)
		return NULL;
	if (clues->is_running_sum && (!clues->is_array || worst->distance == 1))
		return "It is a running sum, so a prefix sum would remove it.";
	if (clues->is_array && !clues->usage->reuses_places && clues->is_forward &&
		(grounds->mentions.count == 1 || grounds->mentions.items[1].role != QD_ROLE_CARRIED))
		return "Splitting the loop between the two would remove it.";
	return NULL;
}

/* Such as "t", "u" are private. */
static void
append_role(QdBuffer *text, const QdGrounds *grounds, QdRole role, const char *one,
			const char *many)
{
	QdBuffer names = {0};
	int count = 0;

	for (size_t i = 0; i < grounds->mentions.count; qd_tick(++i))
	{
		const QdCitedVariable *mention = &grounds->mentions.items[i];

		if (mention->role != role || count++ >= MOST_NAMED)
			continue;
		qd_append_format(&names, "%s\"%s\"", count > 1 ? ", " : "", mention->dependence.variable);
		if (role == QD_ROLE_REDUCED)
			qd_append_format(&names, " (by %s, at %s)", qd_update_operator(mention->update),
							 qd_line_from(grounds->location, mention->dependence.sink));
	}
	if (count > 0)
		qd_append_sentence(text, qd_format("%s%s %s.", qd_string(&names),
										   count > MOST_NAMED ? " and more" : "",
										   count > 1 ? many : one));
}

static void
append_needs(QdBuffer *text, const QdGrounds *grounds)
{
	append_role(text, grounds, QD_ROLE_REDUCED, "is only accumulated", "are only accumulated");
	append_role(text, grounds, QD_ROLE_PRIVATE, "is private, since each iteration writes it first",
				"are private, since each iteration writes them first");
	append_role(text, grounds, QD_ROLE_LAST_PRIVATE, "is private, and its last value is kept",
				"are private, and their last values are kept");
	append_role(text, grounds, QD_ROLE_COUNTER, "steps by a constant", "step by constants");
	qd_append_sentence(text, text->count > 0 ? "Otherwise the iterations are independent."
											 : "The iterations are independent.");
}

void
qd_append_reason(QdBuffer *text, const QdGrounds *grounds)
{
	const QdCitedVariable *first = grounds->mentions.items;
	bool is_carried = grounds->mentions.count > 0 && first->role == QD_ROLE_CARRIED;

	if (grounds->obstacle != QD_NO_OBSTACLE)
		qd_append_sentence(text, describe_obstacle(grounds));
	if (is_carried && grounds->obstacle != QD_SPLITS_THE_RUN)
		qd_append_sentence(text, describe_dependence(grounds->location, &first->dependence));
	if (grounds->verdict == QD_LOOP_WAVEFRONT)
		qd_append_sentence(
			text,
			"With the loop inside it all distances are constant, so diagonals can run at once.");
	else if (is_carried && grounds->obstacle == QD_NO_OBSTACLE)
		qd_append_sentence(text, remedy(grounds));
	if (grounds->verdict <= QD_LOOP_REDUCTION)
		append_needs(text, grounds);
}
