/* The trials of a family, and what they cost. */
#include "core/study/family.h"

#include <math.h>
#include <time.h>

#include "core/graph/balance.h"

/* The exchange rates of the budget. */
#define STEPS_PER_UNIT 30
#define CELLS_PER_UNIT 4
#define UNITS_PER_REGROUPED 3 /* each operation that balancing adds */
#define UNITS_PER_PATH 10
#define UNITS_PER_BUILD 100

/* The backstop, for work that the budget does not see. A unit takes some twentieth of this. */
#define MAX_SECONDS_PER_UNIT 8e-6
#define MIN_SECONDS 2

typedef struct TrialCall
{
	const QdFamily *family;
	QdLimits limits;
	QdObserver *observer;
	QdTrial *trial;
} TrialCall;

/* Processor time, which other work on the machine does not add to. */
static double
seconds_used(void)
{
	return (double) clock() / CLOCKS_PER_SEC;
}

void
qd_start_budget(QdFamily *family)
{
	family->budget_left = family->request.budget;
	family->deadline = seconds_used() + MIN_SECONDS + family->budget_left * MAX_SECONDS_PER_UNIT;
}

QdLimits
qd_limits_for(const QdFamily *family, double allowance)
{
	const QdLimits *allowed = &family->request.build.limits;

	allowance = fmax(allowance, UNITS_PER_BUILD);
	return (QdLimits){.operations = (int) fmin(allowed->operations, allowance),
					  .paths = (int) fmin(allowed->paths, allowance / UNITS_PER_PATH),
					  .steps = (int) fmin(allowed->steps, allowance * STEPS_PER_UNIT)};
}

/* The part of a trial that runs inside a try. */
static void
build_and_measure(void *context)
{
	const TrialCall *call = context;
	const QdFamilyRequest *request = &call->family->request;
	QdTrial *trial = call->trial;
	QdBuildCost cost;
	QdGraph graph = qd_build(call->family->program,
							 &(QdBuildOptions){.params = trial->measured.params,
											   .branching = request->build.branching,
											   .limits = call->limits,
											   .takes_all_writes = request->build.takes_all_writes,
											   .observer = call->observer,
											   .cost = &cost});
	QdMeasures written = qd_measure(&graph);
	QdMeasures balanced = {0};

	if (request->balances)
	{
		QdGraph regrouped = qd_balance(&graph);

		balanced = qd_measure(&regrouped);
		trial->cost += UNITS_PER_REGROUPED * fmax((double) balanced.work - written.work, 0);
	}
	trial->measured = qd_measured(trial->measured.params, &written, &balanced);
	trial->outcome = written.work > 0 ? QD_BUILT : QD_IDLE;
	trial->cost +=
		(double) (QD_MAX(cost.operations, written.work) + graph.leaf_count + written.pairs) +
		(double) cost.steps / STEPS_PER_UNIT + (double) cost.cells / CELLS_PER_UNIT;
}

/* One build, paid for from the budget. The observer may be NULL. */
static QdTrial
make_trial(QdFamily *family, QdParam params, double allowance, QdObserver *observer)
{
	const QdBuildRequest *request = &family->request.build;
	QdTrial trial = {.outcome = QD_TOO_LARGE, .cost = UNITS_PER_BUILD, .measured.params = params};

	qd_poll();
	family->is_overdue |= seconds_used() > family->deadline;
	if (family->is_overdue)
		return trial;
	if (request->announce)
		request->announce(request, &params);

	QdTryResult result =
		qd_try(build_and_measure, &(TrialCall){.family = family,
											   .limits = qd_limits_for(family, allowance),
											   .observer = observer,
											   .trial = &trial});

	if (result.failed && result.error.kind == QD_LIMIT_EXCEEDED)
		trial.cost = fmax(allowance, trial.cost);
	else if (result.failed)
		trial.outcome = QD_REJECTED;
	qd_free_pool(result.pool);
	family->budget_left -= trial.cost;
	return trial;
}

QdTrial
qd_try_params(QdFamily *family, QdParam params, double allowance)
{
	return make_trial(family, params, allowance, NULL);
}

/* The value of a member that is a size or stays. */
static int64_t
value_at(const QdFamily *family, const QdFamilyMember *member, const double *point)
{
	if (member->role != QD_FOLLOWS_VARIABLE)
		return member->home;
	return member->home +
		   (int64_t) (point[member->variable] - family->home_point[member->variable]);
}

QdParam
qd_params_at(const QdFamily *family, const double *point)
{
	QdParam params = family->home;
	int64_t greatest = 1;

	for (size_t i = 0; i < family->members.count; i++)
		if (family->members.items[i].is_size)
			greatest = QD_MAX(greatest, value_at(family, &family->members.items[i], point));
	greatest = QD_MIN(greatest, INT32_MAX);
	for (size_t i = 0; i < family->members.count; i++)
	{
		const QdFamilyMember *member = &family->members.items[i];
		int64_t value = member->role == QD_HOLDS_A_ROW      ? greatest
						: member->role == QD_HOLDS_A_MATRIX ? greatest * greatest
															: value_at(family, member, point);

		if (member->role != QD_STAYS_AT_HOME)
			params = qd_param_with(params, member->path,
								   (QdParam){.kind = QD_PARAM_INTEGER, .integer = value});
	}
	return params;
}

bool
qd_has_trial(QdFamily *family, const double *point)
{
	return qd_has_key(&family->points, point, QD_MAX_VARIABLES * sizeof(double));
}

/* The place of a point's trial. A new one has cost nothing, and is too large for that. */
static QdTrial *
place_of_trial(QdFamily *family, const double *point)
{
	uint32_t number = qd_intern_key(&family->points, point, QD_MAX_VARIABLES * sizeof(double));

	if (number == family->trials.count)
		qd_push(&family->trials, (QdTrial){.outcome = QD_TOO_LARGE});
	return &family->trials.items[number];
}

QdTrial
qd_trial_at(QdFamily *family, const double *point, double allowance)
{
	QdTrial *trial = place_of_trial(family, point);

	if (trial->outcome == QD_TOO_LARGE && (trial->cost == 0 || 2 * trial->cost < allowance))
	{
		*trial = make_trial(family, qd_params_at(family, point), allowance,
							qd_watch_margins(family->margins));
		memcpy(trial->point, point, sizeof(trial->point));
		if (trial->outcome != QD_TOO_LARGE)
			qd_keep_margins(family->margins, point);
	}
	return *trial;
}

/* The params as JSON, with the members that only give room as they are at home. */
static const char *
essentials_of(const QdFamily *family, QdParam params)
{
	QdBuffer json = {0};

	for (size_t i = 0; i < family->members.count; i++)
		if (family->members.items[i].role >= QD_HOLDS_A_ROW)
			params = qd_param_with(params, family->members.items[i].path, (QdParam){0});
	qd_append_param_json(&json, &params);
	return qd_string(&json);
}

void
qd_adopt_measured(QdFamily *family, const QdMeasured *measured)
{
	QdTrial trial = {.outcome = measured->values[QD_WORK] > 0 ? QD_BUILT : QD_IDLE,
					 .cost = measured->values[QD_WORK] + UNITS_PER_BUILD,
					 .measured = *measured};

	for (int v = 0; v < family->variables.variable_count; v++)
	{
		const QdParam *size = qd_param_at(&measured->params, family->variables.names[v]);
		int64_t value;

		if (!size || !qd_param_integer(size, &value) || value < 1 || value > INT32_MAX)
			return;
		trial.point[v] = (double) value;
	}
	if (strcmp(essentials_of(family, measured->params),
			   essentials_of(family, qd_params_at(family, trial.point))) == 0)
		*place_of_trial(family, trial.point) = trial;
}
