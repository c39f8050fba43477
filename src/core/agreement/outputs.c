/*
 * Compares two sides' outputs after a trial. An output's counterpart is its namesake if both sides
 * use the same names, and otherwise whichever has its values. Some may be left without one:
 *
 *     a status that is always the same    counts for nothing
 *     the factors of a solver in place    count for nothing, being steps towards a matched output
 *     Im, where Re is matched             is a "peer", of the same size: the result is not whole
 *     a residual beside the solution      is not compared, and the reason says so
 */
#include "core/agreement/trial.h"

#include "core/base/buffer.h"
#include "core/text/spelling.h"

/* How much larger than its estimate an error of rounding may be. */
#define ROUNDING_MARGIN 100

/* A trial shows nothing if rounding could explain a difference of this share of the values. */
#define MAX_USEFUL_SLACK 1e-3

/* What the front ends call the value that a function returns. */
#define RETURNED "result"

/* From the best to the worst. */
typedef enum Likeness
{
	EQUAL,
	BOTH_UNDEFINED,
	DROWNED,
	ONE_UNDEFINED,
	UNEQUAL
} Likeness;

/* Two variables, at the element where they are least alike. */
typedef struct Comparison
{
	Likeness likeness;
	const QdName *names[2]; /* NULL where that side has no such element */
	double values[2];
} Comparison;

/* A side's output variables, by what became of them. */
typedef struct Tally
{
	bool *is_matched;
	bool *varies;    /* its values are not all one constant */
	bool *is_result; /* it varies, and is no step towards a matched one */
} Tally;

/* The largest finite magnitude among a variable's elements. */
static double
largest(const QdArgument *variable, const double *values)
{
	double most = 0;

	for (uint32_t i = 0; i < variable->count; i++)
		if (isfinite(values[variable->ids[i]]))
			most = fmax(most, fabs(values[variable->ids[i]]));
	return most;
}

/* Whether the value is that of an input with the indices of this output. */
static bool
is_copied_input(const QdSide *side, const QdName *output, double value, double slack)
{
	for (size_t i = 0; i < side->inputs.count; i++)
	{
		uint32_t id = qd_id_at_indices(&side->inputs.items[i], output);

		if (id != QD_NO_REF && fabs(side->input_values[id] - value) <= slack)
			return true;
	}
	return false;
}

/*
 * Compares element by element. One that a side lacks counts as 0, as in a sparse product. But an
 * array that is worked on in place keeps its old value there, so the other may also copy its input.
 */
static Comparison
compare_variables(const QdSide sides[2], const QdArgument *const pair[2], double tolerance)
{
	QdOverlay overlay = qd_overlay_of(pair[0], pair[1]);
	Comparison worst = {.likeness = EQUAL};
	uint32_t next[2] = {0};
	bool is_in_place[2];
	bool has_evidence = false;
	double scale = 0;
	double rounding = 0;

	for (int side = 0; side < 2; side++)
	{
		is_in_place[side] = qd_variable_named(&sides[side].inputs, pair[side]->label) != NULL;
		scale = fmax(scale, largest(pair[side], sides[side].output_values));
		rounding += ROUNDING_MARGIN * largest(pair[side], sides[side].rounding);
	}

	double slack = tolerance * scale + rounding;

	for (size_t step = 0; worst.likeness != UNEQUAL; step++)
	{
		Comparison here = {.likeness = EQUAL};
		uint64_t positions[2];

		qd_tick(step);
		if (next[0] == pair[0]->count && next[1] == pair[1]->count)
			break;
		for (int side = 0; side < 2; side++)
			positions[side] = next[side] < pair[side]->count
								  ? qd_overlay_position(&overlay, side, pair[side], next[side])
								  : UINT64_MAX;
		for (int side = 0; side < 2; side++)
			if (next[side] < pair[side]->count && positions[side] <= positions[1 - side])
			{
				uint32_t id = pair[side]->ids[next[side]++];

				here.names[side] = &pair[side]->names[id];
				here.values[side] = sides[side].output_values[id];
			}

		int giver = here.names[0] ? 0 : 1;

		if (!here.names[!giver] && is_in_place[!giver] &&
			is_copied_input(&sides[giver], here.names[giver], here.values[giver], slack))
			continue;
		if (isnan(here.values[0]) != isnan(here.values[1]))
			here.likeness = ONE_UNDEFINED;
		else if (fabs(here.values[0] - here.values[1]) > slack)
			here.likeness = UNEQUAL;
		has_evidence |= isfinite(here.values[0]) && here.names[0] && here.names[1];
		if (here.likeness > worst.likeness)
			worst = here;
	}
	if (worst.likeness == EQUAL && !has_evidence)
		worst.likeness = BOTH_UNDEFINED;
	else if (worst.likeness == EQUAL && rounding > MAX_USEFUL_SLACK * scale)
		worst.likeness = DROWNED;
	return worst;
}

/* As in: "lu" gives x(2) = 0.25. */
static const char *
describe_value(const QdSide *side, const QdName *name, double value)
{
	if (!name)
		return qd_format("\"%s\" has no such output", side->rival.name);
	if (isnan(value))
		return qd_format("\"%s\" gives no value for %s", side->rival.name, qd_format_name(name));
	return qd_format("\"%s\" gives %s = %.9g", side->rival.name, qd_format_name(name), value);
}

/* The outcome of a trial that these two variables decide. */
static QdTrialResult
outcome_of(const QdSide sides[2], const Comparison *comparison)
{
	int first = comparison->names[0] ? 0 : 1;

	if (comparison->likeness <= BOTH_UNDEFINED)
		return (QdTrialResult){.kind = QD_TRIAL_NO_VALUES};
	if (comparison->likeness == DROWNED)
		return (QdTrialResult){.kind = QD_TRIAL_DROWNED};
	return (QdTrialResult){
		.kind = comparison->likeness == UNEQUAL ? QD_TRIAL_DIFFERENT : QD_TRIAL_ONE_FAILED,
		.detail = qd_format(
			"%s and %s",
			describe_value(&sides[first], comparison->names[first], comparison->values[first]),
			describe_value(&sides[!first], comparison->names[!first], comparison->values[!first]))};
}

/* For each output, the number of its variable. */
static uint32_t *
variables_of_outputs(const QdSide *side)
{
	uint32_t *variable_of = QD_NEW(uint32_t, side->rival.graph->output_count);

	for (uint32_t v = 0; v < side->outputs.count; v++)
		for (uint32_t i = 0; i < side->outputs.items[v].count; i++)
			variable_of[side->outputs.items[v].ids[i]] = v;
	return variable_of;
}

/* Fills in varies and is_result, once is_matched is known. */
static void
find_results(const QdSide *side, Tally *tally)
{
	const QdGraph *graph = side->rival.graph;
	uint32_t *variable_of = variables_of_outputs(side);
	QdRef *first_value = QD_NEW(QdRef, side->outputs.count);
	bool *is_step = QD_ZEROED(bool, graph->node_count);

	qd_fill(first_value, 0xFF, side->outputs.count * sizeof(QdRef));
	for (const QdLine *line = graph->lines; line < graph->lines + graph->line_count; line++)
	{
		uint32_t v = variable_of[line->output];

		if (first_value[v] == QD_NO_REF)
			first_value[v] = line->value;
		tally->varies[v] |= line->value < graph->input_count || line->value >= graph->leaf_count ||
							line->value != first_value[v];
		is_step[line->value] |= tally->is_matched[v];
	}
	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		qd_tick(ref);
		for (int i = 0; is_step[ref] && i < qd_arity(&graph->nodes[ref]); i++)
			is_step[graph->nodes[ref].operand[i]] = true;
	}
	for (const QdLine *line = graph->lines; line < graph->lines + graph->line_count; line++)
		tally->is_result[variable_of[line->output]] |=
			tally->varies[variable_of[line->output]] && !is_step[line->value] &&
			(line->value < graph->input_count || line->value >= graph->leaf_count ||
			 side->outputs.items[variable_of[line->output]].count == 1);
	qd_free(variable_of);
	qd_free(first_value);
	qd_free(is_step);
}

/* Marks the variables that have a counterpart, and lists those whose names differ. */
static void
match_variables(const QdSide sides[2], Tally tallies[2], double tolerance, QdBuffer *renamed)
{
	const QdArguments *first = &sides[0].outputs;
	const QdArguments *second = &sides[1].outputs;
	bool by_name_only = qd_names_within(first, second) && qd_names_within(second, first);

	for (int pass = 0; pass < (by_name_only ? 1 : 2); pass++)
		for (size_t i = 0; i < first->count; i++)
			for (size_t k = 0; k < second->count && !tallies[0].is_matched[i]; k++)
			{
				const QdArgument *pair[2] = {&first->items[i], &second->items[k]};
				bool is_namesake = strcmp(pair[0]->label, pair[1]->label) == 0;

				if (tallies[1].is_matched[k] || is_namesake != (pass == 0) ||
					!qd_can_line_up(pair[0], pair[1]) ||
					compare_variables(sides, pair, tolerance).likeness != EQUAL)
					continue;
				tallies[0].is_matched[i] = tallies[1].is_matched[k] = true;
				if (!is_namesake)
					qd_append_format(renamed, "%s%s as %s", renamed->count > 0 ? ", " : "",
									 pair[1]->label, pair[0]->label);
			}
}

/*
 * Whether it is as large as a matched variable that varies. With none of those, each is a peer. A
 * function's value has no peer: what the function stores beside it is a by-product.
 */
static bool
is_peer(const QdSide *side, const Tally *tally, const QdArgument *variable)
{
	bool has_match = false;

	for (size_t i = 0; i < side->outputs.count; i++)
		if (tally->is_matched[i] && tally->varies[i])
		{
			if (side->outputs.items[i].count == variable->count &&
				strcmp(side->outputs.items[i].label, RETURNED) != 0)
				return true;
			has_match = true;
		}
	return !has_match;
}

/* How likely two unmatched variables are to be meant as one: by name, size and being results. */
static int
kinship(const QdArgument *const pair[2], bool are_results)
{
	return 4 * are_results + 2 * (pair[0]->count == pair[1]->count) +
		   (strcmp(pair[0]->label, pair[1]->label) == 0);
}

/* Finds two unmatched variables that should have been equal, and tells whether there are any. */
static bool
find_conflict(const QdSide sides[2], const Tally tallies[2], const QdArgument *conflict[2])
{
	int best = -1;

	for (size_t i = 0; i < sides[0].outputs.count; i++)
		for (size_t k = 0; k < sides[1].outputs.count && !tallies[0].is_matched[i]; k++)
		{
			const QdArgument *pair[2] = {&sides[0].outputs.items[i], &sides[1].outputs.items[k]};
			bool are_results = tallies[0].is_result[i] && tallies[1].is_result[k];

			if (tallies[1].is_matched[k] || !qd_can_line_up(pair[0], pair[1]) ||
				kinship(pair, are_results) <= best)
				continue;

			/* What two solvers leave in the matrix that they overwrite is no conflict. */
			bool are_namesakes = strcmp(pair[0]->label, pair[1]->label) == 0 &&
								 !qd_variable_named(&sides[0].inputs, pair[0]->label);
			bool are_peers = is_peer(&sides[0], &tallies[0], pair[0]) &&
							 is_peer(&sides[1], &tallies[1], pair[1]);
			bool is_only_output = sides[0].outputs.count == 1 || sides[1].outputs.count == 1;
			bool has_result = tallies[0].is_result[i] || tallies[1].is_result[k];

			if (is_only_output || (are_peers && has_result && (are_results || are_namesakes)) ||
				(are_namesakes && are_results))
			{
				best = kinship(pair, are_results);
				conflict[0] = pair[0];
				conflict[1] = pair[1];
			}
		}
	return best >= 0;
}

/* The outcome where nothing conflicts: the same, unless a peer has no counterpart. */
static QdTrialResult
judge_leftovers(const QdSide sides[2], const Tally tallies[2], QdBuffer *renamed)
{
	QdBuffer detail = {0};
	bool has_match = sides[0].outputs.count + sides[1].outputs.count == 0;

	if (renamed->count > 0)
		qd_append_format(&detail, "comparing %s", qd_string(renamed));
	for (int side = 0; side < 2; side++)
		for (size_t i = 0; i < sides[side].outputs.count; i++)
		{
			const QdArgument *variable = &sides[side].outputs.items[i];

			has_match |= tallies[side].is_matched[i];
			if (tallies[side].is_matched[i] || !tallies[side].is_result[i])
				continue;
			if (is_peer(&sides[side], &tallies[side], variable))
				return (QdTrialResult){QD_TRIAL_INCOMPLETE,
									   qd_format("\"%s\" has no output like %s of \"%s\"",
												 sides[!side].rival.name, variable->label,
												 sides[side].rival.name)};
			qd_append_format(&detail, "%s%s of \"%s\" is not compared",
							 detail.count > 0 ? "; " : "", variable->label, sides[side].rival.name);
		}
	if (!has_match)
		return (QdTrialResult){QD_TRIAL_INCOMPLETE, "they have no output in common"};
	return (QdTrialResult){QD_TRIAL_SAME, detail.count > 0 ? qd_string(&detail) : NULL};
}

QdTrialResult
qd_compare_outputs(const QdSide sides[2], double tolerance)
{
	const QdArgument *conflict[2];
	QdBuffer renamed = {0};
	Tally tallies[2];

	for (int side = 0; side < 2; side++)
		tallies[side] = (Tally){.is_matched = QD_ZEROED(bool, sides[side].outputs.count),
								.varies = QD_ZEROED(bool, sides[side].outputs.count),
								.is_result = QD_ZEROED(bool, sides[side].outputs.count)};
	match_variables(sides, tallies, tolerance, &renamed);
	for (int side = 0; side < 2; side++)
		find_results(&sides[side], &tallies[side]);
	if (!find_conflict(sides, tallies, conflict))
		return judge_leftovers(sides, tallies, &renamed);

	Comparison comparison = compare_variables(sides, conflict, tolerance);

	return outcome_of(sides, &comparison);
}
