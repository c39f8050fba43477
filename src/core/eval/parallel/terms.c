#include "core/eval/parallel/terms.h"

#include "core/base/memory.h"
#include "core/base/sort.h"

#define NO_LINE UINT32_MAX

typedef struct Pair
{
	uint32_t ready; /* the later of the places of its guard and value */
	uint32_t value; /* a place */
	QdOp op;        /* of the value */
	uint32_t next_of_output;
	uint32_t next_of_scope;
} Pair;

struct QdTerms
{
	const QdGraph *graph;
	const QdNeeds *needs;
	const uint32_t *place;
	const double *values;

	Pair *pairs; /* one for each line */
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

static uint32_t
condition_place(const QdTerms *terms, uint32_t scope)
{
	return terms->place[terms->needs->scopes[scope].condition];
}

static int
compare_scopes(uint32_t a, uint32_t b, const void *terms)
{
	return QD_COMPARE(condition_place(terms, a), condition_place(terms, b));
}

static int
compare_pairs(uint32_t a, uint32_t b, const void *context)
{
	const Pair *pairs = context;

	return QD_COMPARE(pairs[a].ready, pairs[b].ready);
}

static void
link_pairs(QdTerms *terms)
{
	const QdGraph *graph = terms->graph;

	qd_fill(terms->first_of_output, 0xFF, graph->output_count * sizeof(uint32_t));
	qd_fill(terms->first_of_scope, 0xFF, terms->needs->scope_count * sizeof(uint32_t));
	for (uint32_t i = graph->line_count; i-- > 0;)
	{
		const QdLine *line = &graph->lines[i];
		QdNeed need = terms->needs->of_line[i];

		qd_tick(i);
		if (need.end_output == 0)
			continue;

		uint32_t value = terms->place[line->value];
		uint32_t guard = line->guard == QD_NO_REF ? 0 : terms->place[line->guard];

		terms->pairs[i] =
			(Pair){QD_MAX(guard, value), value, graph->nodes[line->value].op,
				   terms->first_of_output[line->output], terms->first_of_scope[need.scope]};
		terms->first_of_output[line->output] = terms->first_of_scope[need.scope] = i;
		terms->line_order[terms->line_count++] = i;
	}
}

QdTerms *
qd_follow_terms(const QdGraph *graph, const QdNeeds *needs, const QdSchedule *schedule,
				const double *values)
{
	QdTerms *terms = QD_NEW(QdTerms, 1);

	*terms = (QdTerms){graph,
					   needs,
					   schedule->place,
					   values,
					   .pairs = QD_NEW(Pair, graph->line_count),
					   .first_of_output = QD_NEW(uint32_t, graph->output_count),
					   .first_of_scope = QD_NEW(uint32_t, needs->scope_count),
					   .line_order = QD_NEW(uint32_t, graph->line_count),
					   .scope_order = QD_NEW(uint32_t, needs->scope_count),
					   .closed = QD_NEW(bool, needs->scope_count),
					   .candidate = QD_NEW(uint32_t, graph->output_count),
					   .unsettled = QD_NEW(uint8_t, graph->output_count)};
	link_pairs(terms);
	qd_sort(terms->line_order, terms->line_count, compare_pairs, terms->pairs);
	for (uint32_t scope = 1; scope < needs->scope_count; scope++)
		terms->scope_order[scope - 1] = scope;
	qd_sort(terms->scope_order, needs->scope_count - 1, compare_scopes, terms);
	return terms;
}

void
qd_free_terms(QdTerms *terms)
{
	qd_free(terms->pairs);
	qd_free(terms->first_of_output);
	qd_free(terms->first_of_scope);
	qd_free(terms->line_order);
	qd_free(terms->scope_order);
	qd_free(terms->closed);
	qd_free(terms->candidate);
	qd_free(terms->unsettled);
	qd_free(terms);
}

void
qd_start_terms(QdTerms *terms, QdResult *results)
{
	terms->results = results;
	terms->lines_seen = terms->scopes_seen = terms->unsettled_count = 0;
	memset(terms->closed, 0, terms->needs->scope_count * sizeof(bool));
	for (uint32_t i = 0; i < terms->graph->output_count; i++)
	{
		results[i] = (QdResult){.kind = QD_RESULT_NONE};
		terms->candidate[i] = terms->first_of_output[i];
		terms->unsettled[i] = terms->candidate[i] != NO_LINE;
		terms->unsettled_count += terms->unsettled[i];
	}
}

/* A select has the type of the arm that it chose. */
static QdResult
result_of(const QdTerms *terms, uint32_t line)
{
	const QdNode *nodes = terms->graph->nodes;
	QdRef ref = terms->graph->lines[line].value;
	QdOp op = terms->pairs[line].op;

	for (; op == QD_SELECT; op = nodes[ref].op)
		ref = nodes[ref].operand[terms->values[terms->place[nodes[ref].operand[0]]] != 0 ? 1 : 2];
	if (op == QD_TEXT)
		return (QdResult){QD_RESULT_TEXT, .text = terms->graph->texts[nodes[ref].operand[0]]};
	return (QdResult){qd_ops[op].gives_truth ? QD_RESULT_TRUTH : QD_RESULT_NUMBER,
					  .number = terms->values[terms->pairs[line].value]};
}

/* Moves past the output's pairs that have failed, until one wins or has to be waited for. */
static void
advance(QdTerms *terms, uint32_t output)
{
	uint32_t *line = &terms->candidate[output];

	if (!terms->unsettled[output])
		return;
	for (; *line != NO_LINE; *line = terms->pairs[*line].next_of_output)
	{
		const Pair *pair = &terms->pairs[*line];

		if (terms->closed[terms->needs->of_line[*line].scope])
			continue;
		if (pair->ready >= terms->known_places)
			return;
		if (!isnan(terms->values[pair->value]))
		{
			terms->results[output] = result_of(terms, *line);
			break;
		}
	}
	terms->unsettled[output] = 0;
	terms->unsettled_count--;
}

static void
close_scope(QdTerms *terms, uint32_t outer)
{
	const QdScope *scopes = terms->needs->scopes;

	for (uint32_t scope = outer; scope < scopes[outer].end;)
	{
		if (terms->closed[scope])
		{
			scope = scopes[scope].end;
			continue;
		}
		terms->closed[scope] = true;
		for (uint32_t line = terms->first_of_scope[scope]; line != NO_LINE;
			 line = terms->pairs[line].next_of_scope)
			advance(terms, terms->graph->lines[line].output);
		scope++;
	}
}

bool
qd_settle_terms(QdTerms *terms, uint32_t known_places)
{
	for (; terms->scopes_seen < terms->needs->scope_count - 1; terms->scopes_seen++)
	{
		uint32_t scope = terms->scope_order[terms->scopes_seen];
		uint32_t place = condition_place(terms, scope);

		if (place >= known_places)
			break;
		if (!(terms->needs->scopes[scope].outcome ? qd_is_true(terms->values[place])
												  : terms->values[place] == 0))
		{
			/* A pair whose guard stands further on must not win before that is looked at. */
			terms->known_places = place;
			close_scope(terms, scope);
		}
	}
	terms->known_places = known_places;
	for (; terms->lines_seen < terms->line_count; terms->lines_seen++)
	{
		uint32_t line = terms->line_order[terms->lines_seen];

		if (terms->pairs[line].ready >= known_places)
			break;
		advance(terms, terms->graph->lines[line].output);
	}
	return terms->unsettled_count > 0;
}

bool
qd_is_needed(const QdTerms *terms, QdNeed need)
{
	return !terms->closed[need.scope] &&
		   !qd_range_is_settled(terms->unsettled, need.first_output, need.end_output);
}
