#include "core/program/advice/advice.h"

#include <math.h>

#include "core/base/sort.h"
#include "core/graph/balance.h"
#include "core/graph/measure.h"
#include "core/program/advice/larger_sizes.h"
#include "core/program/openmp/openmp.h"

/* Generated code may have hundreds of pragmas. Each loop's reason still has all of its own. */
#define MAX_NOTICES 40

static void
show_dependence(QdLoopRow *row, const QdLoopVariable *variable)
{
	if (variable->source.source && variable->sink.source)
		qd_push(&row->dependences, (QdShownDependence){.variable = variable->name,
													   .kind = variable->kind,
													   .source = qd_location_of(variable->source),
													   .sink = qd_location_of(variable->sink),
													   .distance = variable->distance});
}

static void
show_variable(QdLoopRow *row, const QdLoopVariable *variable)
{
	QdShownVariable shown = {.name = variable->name, .role = variable->role};

	if (variable->role == QD_ROLE_REDUCED)
		shown.by = qd_update_operator(variable->update);
	else if (variable->role == QD_ROLE_COUNTER)
		shown.by = variable->step;
	else if (variable->role == QD_ROLE_CARRIED)
		show_dependence(row, variable);
	qd_push(&row->variables, shown);
}

static QdLoopRow
row_of(const QdLoopReport *report, const QdOmpLoop *openmp)
{
	QdLoopRow row = {.location = qd_location_or_none(report->place),
					 .function = report->function,
					 .depth = report->depth,
					 .iterations = report->iterations,
					 .share = report->share,
					 .gain = report->gain,
					 .verdict = report->verdict,
					 .reason = report->reason,
					 .has_caveat = report->index_array || report->unreached.source,
					 .pragma = report->pragma,
					 .own_pragma = openmp->pragma,
					 .own_pragma_state = openmp->state};

	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
		show_variable(&row, &report->variables.items[i]);
	if (openmp->state == QD_PRAGMA_HOLDS)
		row.reason = qd_format("%s OpenMP: the pragma that it has holds.", row.reason);
	return row;
}

/* The verdict is that of the params that were given. A pragma must hold at the larger ones too. */
static QdLoopReport
as_given(QdLoopReport given, const QdLoopReport *larger, const char *params)
{
	given.reason = qd_format("%s With %s its verdict is %s: %s", given.reason, params,
							 qd_verdict_name(larger->verdict), larger->reason);
	given.pragma = given.pragma ? larger->pragma : NULL;
	return given;
}

static void
add_finding(QdLoopRow *row, const QdOmpFinding *finding)
{
	const char *hint = finding->notice.hint;

	row->reason = qd_format("%s OpenMP: %s.%s%s", row->reason, finding->notice.message,
							hint ? " " : "", hint ? hint : "");
	if (finding->variable && finding->variable->role != QD_ROLE_CARRIED)
		show_dependence(row, finding->variable);
}

static int
compare_by_worst(uint32_t a, uint32_t b, const void *context)
{
	const QdOmpFinding *findings = context;

	return QD_COMPARE(findings[b].state, findings[a].state);
}

static void
tell_of_findings(const QdOmpCheck *check, QdNotices *notices)
{
	size_t count = check->findings.count;
	uint32_t *order = qd_sorted_ids(count, compare_by_worst, check->findings.items);

	for (size_t i = 0; i < QD_MIN(count, MAX_NOTICES); i++)
		qd_push(notices, check->findings.items[order[i]].notice);
	if (count > MAX_NOTICES)
		qd_push(notices, (QdNotice){.message = qd_format("%zu more findings on OpenMP are left out",
														 count - MAX_NOTICES),
									.hint = "Those on a loop are in its reason."});
}

static int
compare_by_deepest(uint32_t a, uint32_t b, const void *context)
{
	const QdLoopReport *reports = context;

	return QD_COMPARE(reports[b].depth, reports[a].depth);
}

/* A pragma with no fault that was found. */
static bool
is_shared_out(const QdOmpLoop *loop)
{
	return loop->state == QD_PRAGMA_HOLDS || loop->state == QD_PRAGMA_UNCHECKED;
}

/* Shares of the work: what lies in loops that are shared out, and what that saves. */
typedef struct Use
{
	double covered;
	double saved;
} Use;

/*
 * With a processor for each iteration. A loop that takes 1/10 of its time when shared out, around
 * one that takes 1/4, takes 1/40.
 */
static Use
use_of_pragmas(const QdLoopReports *reports, const QdOmpCheck *check)
{
	uint32_t *order = qd_sorted_ids(reports->count, compare_by_deepest, reports->items);
	Use *inside = QD_ZEROED(Use, reports->count);
	Use whole = {0};

	for (size_t i = 0; i < reports->count; qd_tick(++i))
	{
		const QdLoopReport *report = &reports->items[order[i]];
		Use *outer = report->parent >= 0 ? &inside[report->parent] : &whole;
		Use use = inside[order[i]];

		if (is_shared_out(&check->loops[order[i]]) && report->share > 0)
		{
			use.covered = report->share;
			use.saved += fmax(report->share - use.saved, 0) * report->gain / report->share;
		}
		outer->covered += use.covered;
		outer->saved += use.saved;
	}
	return whole;
}

/* Against the balanced determinant, since a reduction clause regroups too. */
static void
tell_of_use(const QdLoopReports *reports, const QdOmpCheck *check, const QdGraph *graph,
			QdNotices *notices)
{
	Use use = use_of_pragmas(reports, check);

	if (use.covered == 0)
		return;

	QdGraph balanced = qd_balance(graph);
	QdMeasures measures = qd_measure(&balanced);
	const char *message = qd_format("the pragmas with no known fault cover %.0f%% of the work",
									100 * fmin(use.covered, 1));

	if (measures.height > 0)
	{
		double possible = (double) qd_measure(graph).work / measures.height;
		double allowed = 1 / fmax(1 - use.saved, 1 / possible);

		message = qd_format("%s, and allow a speedup of %.1f where the algorithm allows %.1f: they "
							"use %.3g%% of its parallelism",
							message, allowed, possible, round(1000 * allowed / possible) / 10);
	}
	qd_push(notices, (QdNotice){.message = message});
	qd_free(balanced.nodes);
}

QdLoopTable
qd_advise_on_loops(const QdProgram *program, const char *entry, const QdBuildOptions *options,
				   QdNotices *notices)
{
	QdSurvey *survey = qd_begin_survey(program);
	QdGraph graph = qd_survey(survey, options);
	QdLoopReports given = qd_loop_reports(survey);
	QdLargerSizes larger = qd_survey_larger_sizes(survey, program, entry, options, notices);
	QdLoopReports reports = larger.reports;
	QdOmpCheck check = qd_check_openmp(program, &reports);
	QdLoopRow *rows = QD_NEW(QdLoopRow, reports.count);
	uint32_t *ranking = qd_rank_loops(&reports);
	QdLoopTable table = {.basis = qd_format("Verdicts hold for all data at these params%s.",
											program->unit ? ", if arguments do not overlap" : "")};

	for (size_t i = 0; i < reports.count; qd_tick(++i))
	{
		QdLoopReport report = reports.items[i];

		if (larger.changed_at[i])
			report = as_given(given.items[i], &reports.items[i], larger.changed_at[i]);
		rows[i] = row_of(&report, &check.loops[i]);
		rows[i].has_caveat |= larger.changed_at[i] != NULL;
	}
	for (size_t i = 0; i < check.findings.count; i++, qd_poll())
		if (check.findings.items[i].loop >= 0)
			add_finding(&rows[check.findings.items[i].loop], &check.findings.items[i]);
	for (size_t i = 0; i < reports.count; qd_tick(++i))
		qd_push(&table.rows, rows[ranking[i]]);
	tell_of_findings(&check, notices);
	tell_of_use(&reports, &check, &graph, notices);
	qd_free(graph.nodes);
	return table;
}
