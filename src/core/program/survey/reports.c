/* From the record of each loop to its verdict. */
#include "core/base/sort.h"
#include "core/program/survey/records.h"

/* The one role that does for all executions. */
static QdRole
final_role(const QdLoopRecord *record, const QdFact *fact)
{
	const QdLoopVariable *shown = &fact->shown;
	bool is_by_name = shown->reach == QD_BY_NAME && !fact->is_hidden;

	return qd_final_role(&fact->usage,
						 (QdSurroundings){.is_declared_inside = fact->is_declared_inside,
										  .is_unnamed_static = !is_by_name && shown->is_static &&
															   shown->reach != QD_BY_POINTER,
										  .may_be_result = !is_by_name,
										  .is_used_after = shown->is_used_after,
										  .is_left_whole = fact->completions == record->entered});
}

static QdLoopVariable
describe_variable(const QdSurvey *survey, const QdLoopRecord *record, const QdFact *fact)
{
	QdLoopVariable variable = fact->shown;

	variable.role = final_role(record, fact);
	variable.update = fact->usage.update;
	variable.kind = fact->usage.dependence.kind;
	variable.distance = fact->usage.dependence.distance;
	variable.is_updated = fact->updates > 1U << QD_NO_UPDATE;
	variable.bytes = fact->declaration ? fact->declaration->type->size : 0;
	variable.has_plain_access =
		fact->updates != 1U << variable.update || variable.update == QD_NO_UPDATE;
	variable.source = qd_instruction_at(survey, fact->usage.dependence.source)->place;
	variable.sink = qd_instruction_at(survey, fact->usage.dependence.sink)->place;
	variable.length = qd_length_text(fact);
	variable.element = qd_element_text(survey, record, fact);
	if (fact->is_hidden || qd_has_moving_pointer(record, fact))
		variable.reach = QD_OUT_OF_REACH;
	if (fact->has_no_step || fact->steppings != record->entered || variable.role != QD_ROLE_COUNTER)
		variable.step = NULL;
	return variable;
}

/* Lists those that are carried, or those that are not. Returns the first that is. */
static const QdFact *
list_variables(const QdSurvey *survey, const QdLoopRecord *record, QdLoopReport *report,
			   bool carried)
{
	const QdFact *worst = NULL;

	for (QdDependenceKind kind = QD_FLOW; kind <= QD_OUTPUT_DEPENDENCE; kind++)
		for (size_t i = 0; i < record->facts.count; qd_tick(++i))
		{
			const QdFact *fact = &record->facts.items[i];
			QdRole role = final_role(record, fact);

			if (fact->usage.roles == 0 || (role == QD_ROLE_CARRIED) != carried ||
				(carried ? fact->usage.dependence.kind : QD_FLOW) != kind)
				continue;

			/* The loop's own counter needs no clause, and neither does a variable of its body. */
			if (fact->is_declared_inside &&
				(role == QD_ROLE_PRIVATE || qd_is_own_counter(report, &fact->shown)))
				continue;
			qd_push(&report->variables, describe_variable(survey, record, fact));
			worst = worst ? worst : fact;
		}
	return worst;
}

static QdObstacle
obstacle_of(const QdSurvey *survey, uint32_t loop, uint32_t *position)
{
	const QdLoopSyntax *syntax = &survey->syntax[loop];

	*position = syntax->exits > 1 ? syntax->last_exit : survey->records.loops[loop].obstacle_at;
	return syntax->exits > 1 ? QD_LEAVES_EARLY : survey->records.loops[loop].obstacle;
}

static bool
has_private_array(const QdLoopRecord *record)
{
	for (size_t i = 0; i < record->facts.count; qd_tick(++i))
		if (record->facts.items[i].shown.is_array &&
			record->facts.items[i].usage.roles == 1U << QD_ROLE_PRIVATE)
			return true;
	return false;
}

static QdEvidence
evidence_on(const QdSurvey *survey, uint32_t loop)
{
	const QdLoopRecord *record = &survey->records.loops[loop];
	QdEvidence evidence = {.most_iterations = record->most_iterations,
						   .obstacle = record->obstacle,
						   .has_other_exit = survey->syntax[loop].exits > 1};

	for (size_t i = 0; i < record->facts.count; qd_tick(++i))
	{
		const QdFact *fact = &record->facts.items[i];

		if (fact->usage.roles)
			qd_weigh(&evidence, &fact->usage, final_role(record, fact), fact->shown.is_array);
	}
	return evidence;
}

static QdVerdict
verdict_on(const QdSurvey *survey, uint32_t loop)
{
	QdEvidence evidence = evidence_on(survey, loop);

	if (!evidence.inner_loop)
		return qd_verdict_on(&evidence, NULL);

	QdEvidence inner = evidence_on(survey, evidence.inner_loop);

	return qd_verdict_on(&evidence, &inner);
}

static void
add_figures(const QdRecords *records, const QdLoopRecord *record, QdLoopReport *report)
{
	QdWorkMeasure kind = records->effort[QD_BY_ARITHMETIC] > 0 ? QD_BY_ARITHMETIC : QD_BY_STEPS;
	double all = (double) QD_MAX(records->effort[kind], 1);

	report->executions = record->executions;
	report->iterations = record->iterations;
	report->share = QD_MIN((double) record->effort[kind] / all, 1);
	report->is_uneven = 2 * record->uneven_steps > record->effort[QD_BY_STEPS];
	report->gain = qd_gain(report->verdict, (double) record->saving[kind] / all);
}

/* A loop that never ran is around the one that holds it in its function. */
static uint32_t
outer_loop(const QdSurvey *survey, uint32_t loop)
{
	const QdLoopRecord *record = &survey->records.loops[loop];

	return record->executions > 0 ? record->outer : survey->program->loops.items[loop].parent;
}

static QdPlace
place_of(const QdSurvey *survey, uint32_t loop)
{
	const QdCToken *keyword = survey->syntax[loop].keyword;
	QdPlace place = qd_instruction_at(survey, survey->program->loops.items[loop].header)->place;

	place.at = keyword ? keyword->at : place.at;
	return place;
}

static QdLoopReport
report_on(const QdSurvey *survey, uint32_t loop, uint32_t unreached)
{
	const QdProgram *program = survey->program;
	const QdLoopRecord *record = &survey->records.loops[loop];
	const QdInstruction *header = qd_instruction_at(survey, program->loops.items[loop].header);
	QdLoopReport report = {.place = place_of(survey, loop),
						   .keyword = survey->syntax[loop].keyword,
						   .function = program->functions.items[header->function].name,
						   .counter = qd_canonical_counter(survey, loop),
						   .index_array = record->index_array};
	uint32_t obstacle_at;

	report.obstacle = obstacle_of(survey, loop, &obstacle_at);
	if (report.obstacle != QD_NO_OBSTACLE)
		report.obstacle_at = qd_instruction_at(survey, obstacle_at)->place;
	if (unreached)
		report.unreached = qd_instruction_at(survey, unreached)->place;
	report.verdict = verdict_on(survey, loop);
	add_figures(&survey->records, record, &report);

	const QdFact *worst = list_variables(survey, record, &report, true);

	list_variables(survey, record, &report, false);
	report.reason = qd_write_reason(
		survey, &report, worst, obstacle_at,
		report.verdict <= QD_LOOP_REDUCTION ? qd_write_pragma(&report, record->was_empty) : NULL);
	return report;
}

static int
compare_places(uint32_t a, uint32_t b, const void *context)
{
	const QdSurvey *survey = context;
	const QdLoop *loops = survey->program->loops.items;

	if (survey->program->unit && place_of(survey, a).at != place_of(survey, b).at)
		return QD_COMPARE(place_of(survey, a).at, place_of(survey, b).at);
	return QD_COMPARE(loops[a].header, loops[b].header);
}

/* The loops of the library's functions are nothing that the user could change. */
static bool
is_shown(const QdSurvey *survey, uint32_t loop)
{
	const QdCToken *keyword = survey->syntax[loop].keyword;

	return !keyword || qd_c_file_of(survey->program->unit, keyword) != QD_C_LIBRARY;
}

static void
settle_uses_after(QdSurvey *survey, uint32_t loop)
{
	QdLoopRecord *record = &survey->records.loops[loop];

	for (size_t i = 0; i < record->facts.count; qd_tick(++i))
	{
		QdFact *fact = &record->facts.items[i];

		fact->shown.is_used_after =
			fact->is_read_after ||
			(fact->usage.roles && fact->declaration && !fact->is_declared_inside &&
			 qd_may_be_used_later(survey, loop, fact->declaration));
	}
}

QdLoopReports
qd_loop_reports(QdSurvey *survey)
{
	size_t count = survey->program->loops.count;
	uint32_t *unreached[2] = {qd_find_unreached(survey, false), qd_find_unreached(survey, true)};
	QD_VECTOR(uint32_t) order = {0};
	int *positions = QD_NEW(int, count);
	QdLoopReports reports = {0};

	for (uint32_t loop = 0; loop < count; qd_tick(++loop))
	{
		positions[loop] = -1;
		settle_uses_after(survey, loop);
		if (loop > 0 && is_shown(survey, loop))
			qd_push(&order, loop);
	}
	qd_sort(order.items, order.count, compare_places, survey);
	for (size_t i = 0; i < order.count; i++, qd_poll())
	{
		uint32_t loop = order.items[i];

		qd_push(&reports,
				report_on(survey, loop,
						  unreached[has_private_array(&survey->records.loops[loop])][loop]));
		positions[order.items[i]] = (int) i;
	}
	for (size_t i = 0; i < order.count; i++, qd_poll())
	{
		uint32_t loop = order.items[i];
		uint32_t outer = outer_loop(survey, loop);

		reports.items[i].parent = outer == loop ? -1 : positions[outer];
		for (; loop && survey->records.loops[loop].executions == 0; loop = outer_loop(survey, loop))
			reports.items[i].depth++;
		reports.items[i].depth += survey->records.loops[loop].depth;
	}
	return reports;
}

uint32_t *
qd_rank_loops(const QdLoopReports *reports)
{
	QdStanding *standings = QD_NEW(QdStanding, reports->count);

	for (size_t i = 0; i < reports->count; qd_tick(++i))
		standings[i] = (QdStanding){.gain = reports->items[i].gain,
									.share = reports->items[i].share,
									.depth = reports->items[i].depth};
	return qd_rank_by_gain(standings, reports->count);
}
