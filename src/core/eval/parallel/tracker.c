/* Scopes and lines are sorted by the place at which they can be judged, so each is seen once. */
#include "core/eval/parallel/tracker.h"

#include "core/base/memory.h"
#include "core/base/sort.h"

#define NO_LINE UINT32_MAX

typedef struct TrackedLine
{
	uint32_t ready; /* the later of the places of its guard and value */
	uint32_t value; /* a place */
	QdOp op;        /* of the value */
	uint32_t next_of_output;
	uint32_t next_of_scope;
} TrackedLine;

struct QdOutputTracker
{
	const QdGraph *graph;
	const QdDemands *demands;
	const uint32_t *place;
	const double *values;

	TrackedLine *lines; /* one for each line */
	uint32_t *first_of_output;
	uint32_t *first_of_scope;

	/* The wanted lines, and the scopes but the root, in the order in which they can be judged. */
	uint32_t *line_order;
	uint32_t line_count;
	uint32_t *scope_order;

	/* The state of a run. */
	QdResult *results;
	uint32_t known_places;
	uint32_t lines_seen;
	uint32_t scopes_seen;
	bool *closed;
	uint32_t *candidate; /* each output's first line that has not failed */
	uint8_t *unsettled;
	uint32_t unsettled_count;
};

/* The place of the value that decides a scope. */
static uint32_t
condition_place(const QdOutputTracker *tracker, uint32_t scope)
{
	return tracker->place[tracker->demands->scopes[scope].condition];
}

/* Orders scopes by when their conditions are known. */
static int
compare_scopes(uint32_t a, uint32_t b, const void *tracker)
{
	return QD_COMPARE(condition_place(tracker, a), condition_place(tracker, b));
}

/* Orders lines by when their guards and values are known. */
static int
compare_lines(uint32_t a, uint32_t b, const void *context)
{
	const TrackedLine *lines = context;

	return QD_COMPARE(lines[a].ready, lines[b].ready);
}

/* Lists the wanted lines of each output and of each scope, in their written order. */
static void
link_lines(QdOutputTracker *tracker)
{
	const QdGraph *graph = tracker->graph;

	qd_fill(tracker->first_of_output, 0xFF, graph->output_count * sizeof(uint32_t));
	qd_fill(tracker->first_of_scope, 0xFF, tracker->demands->scope_count * sizeof(uint32_t));
	for (uint32_t i = graph->line_count; i-- > 0;)
	{
		const QdLine *line = &graph->lines[i];
		QdDemand demand = tracker->demands->of_line[i];

		qd_tick(i);
		if (demand.end_output == 0)
			continue;

		uint32_t value = tracker->place[line->value];
		uint32_t guard = line->guard == QD_NO_REF ? 0 : tracker->place[line->guard];

		tracker->lines[i] = (TrackedLine){.ready = QD_MAX(guard, value),
										  .value = value,
										  .op = graph->nodes[line->value].op,
										  .next_of_output = tracker->first_of_output[line->output],
										  .next_of_scope = tracker->first_of_scope[demand.scope]};
		tracker->first_of_output[line->output] = tracker->first_of_scope[demand.scope] = i;
		tracker->line_order[tracker->line_count++] = i;
	}
}

QdOutputTracker *
qd_new_tracker(const QdGraph *graph, const QdDemands *demands, const QdSchedule *schedule,
			   const double *values)
{
	QdOutputTracker *tracker = QD_NEW(QdOutputTracker, 1);

	*tracker = (QdOutputTracker){.graph = graph,
								 .demands = demands,
								 .place = schedule->place,
								 .values = values,
								 .lines = QD_NEW(TrackedLine, graph->line_count),
								 .first_of_output = QD_NEW(uint32_t, graph->output_count),
								 .first_of_scope = QD_NEW(uint32_t, demands->scope_count),
								 .line_order = QD_NEW(uint32_t, graph->line_count),
								 .scope_order = QD_NEW(uint32_t, demands->scope_count),
								 .closed = QD_NEW(bool, demands->scope_count),
								 .candidate = QD_NEW(uint32_t, graph->output_count),
								 .unsettled = QD_NEW(uint8_t, graph->output_count)};
	link_lines(tracker);
	qd_sort(tracker->line_order, tracker->line_count, compare_lines, tracker->lines);
	for (uint32_t scope = 1; scope < demands->scope_count; scope++)
		tracker->scope_order[scope - 1] = scope;
	qd_sort(tracker->scope_order, demands->scope_count - 1, compare_scopes, tracker);
	return tracker;
}

void
qd_free_tracker(QdOutputTracker *tracker)
{
	qd_free(tracker->lines);
	qd_free(tracker->first_of_output);
	qd_free(tracker->first_of_scope);
	qd_free(tracker->line_order);
	qd_free(tracker->scope_order);
	qd_free(tracker->closed);
	qd_free(tracker->candidate);
	qd_free(tracker->unsettled);
	qd_free(tracker);
}

void
qd_reset_tracker(QdOutputTracker *tracker, QdResult *results)
{
	tracker->results = results;
	tracker->lines_seen = tracker->scopes_seen = tracker->unsettled_count = 0;
	memset(tracker->closed, 0, tracker->demands->scope_count * sizeof(bool));
	for (uint32_t i = 0; i < tracker->graph->output_count; i++)
	{
		results[i] = (QdResult){.kind = QD_RESULT_NONE};
		tracker->candidate[i] = tracker->first_of_output[i];
		tracker->unsettled[i] = tracker->candidate[i] != NO_LINE;
		tracker->unsettled_count += tracker->unsettled[i];
	}
}

/* The result of a line that has won. A select has the type of the arm that it chose. */
static QdResult
result_of(const QdOutputTracker *tracker, uint32_t line)
{
	const QdNode *nodes = tracker->graph->nodes;
	QdRef ref = tracker->graph->lines[line].value;
	QdOp op = tracker->lines[line].op;

	for (; op == QD_SELECT; op = nodes[ref].op)
		ref =
			nodes[ref].operand[tracker->values[tracker->place[nodes[ref].operand[0]]] != 0 ? 1 : 2];
	if (op == QD_TEXT)
		return (QdResult){.kind = QD_RESULT_TEXT,
						  .text = tracker->graph->texts[nodes[ref].operand[0]]};
	return (QdResult){.kind = qd_ops[op].gives_truth ? QD_RESULT_TRUTH : QD_RESULT_NUMBER,
					  .number = tracker->values[tracker->lines[line].value]};
}

/* Moves past the output's lines that have failed, until one wins or has to be waited for. */
static void
try_to_settle(QdOutputTracker *tracker, uint32_t output)
{
	uint32_t *line = &tracker->candidate[output];

	if (!tracker->unsettled[output])
		return;
	for (; *line != NO_LINE; *line = tracker->lines[*line].next_of_output)
	{
		const TrackedLine *tracked = &tracker->lines[*line];

		if (tracker->closed[tracker->demands->of_line[*line].scope])
			continue;
		if (tracked->ready >= tracker->known_places)
			return;
		if (!isnan(tracker->values[tracked->value]))
		{
			tracker->results[output] = result_of(tracker, *line);
			break;
		}
	}
	tracker->unsettled[output] = 0;
	tracker->unsettled_count--;
}

/* Closes a scope and its descendants, which fails all their lines. */
static void
close_scope(QdOutputTracker *tracker, uint32_t outer)
{
	const QdScope *scopes = tracker->demands->scopes;

	for (uint32_t scope = outer; scope < scopes[outer].end;)
	{
		if (tracker->closed[scope])
		{
			scope = scopes[scope].end;
			continue;
		}
		tracker->closed[scope] = true;
		for (uint32_t line = tracker->first_of_scope[scope]; line != NO_LINE;
			 line = tracker->lines[line].next_of_scope)
			try_to_settle(tracker, tracker->graph->lines[line].output);
		scope++;
	}
}

bool
qd_settle_outputs(QdOutputTracker *tracker, uint32_t known_places)
{
	for (; tracker->scopes_seen < tracker->demands->scope_count - 1; tracker->scopes_seen++)
	{
		uint32_t scope = tracker->scope_order[tracker->scopes_seen];
		uint32_t place = condition_place(tracker, scope);

		if (place >= known_places)
			break;
		if (!(tracker->demands->scopes[scope].outcome ? qd_is_true(tracker->values[place])
													  : tracker->values[place] == 0))
		{
			/* A line whose guard stands further on must not win before that is looked at. */
			tracker->known_places = place;
			close_scope(tracker, scope);
		}
	}
	tracker->known_places = known_places;
	for (; tracker->lines_seen < tracker->line_count; tracker->lines_seen++)
	{
		uint32_t line = tracker->line_order[tracker->lines_seen];

		if (tracker->lines[line].ready >= known_places)
			break;
		try_to_settle(tracker, tracker->graph->lines[line].output);
	}
	return tracker->unsettled_count > 0;
}

bool
qd_is_in_demand(const QdOutputTracker *tracker, QdDemand demand)
{
	return !tracker->closed[demand.scope] &&
		   !qd_range_is_settled(tracker->unsettled, demand.first_output, demand.end_output);
}
