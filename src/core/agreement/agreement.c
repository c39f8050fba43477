/*
 * The search: over the ways of pairing the inputs, for each over domains, and in each over trials.
 *
 * A narrower domain is tried only where a wider one shows nothing, since it can hide a fault: a
 * product with B transposed is right on symmetric matrices. Likewise inputs of the same names are
 * never paired otherwise, or B·A would pass for A·B.
 */
#include "core/agreement/trial.h"

#include "core/base/buffer.h"
#include "core/base/random.h"
#include "core/eval/evaluate.h"

/* Loose enough for a constant that was written as a float. */
#define TOLERANCE 1e-7

/* The trials in one domain go through about so many nodes, within these bounds on their count. */
#define NODES_IN_DOMAIN 20000
#define MIN_TRIALS 3
#define MAX_TRIALS 24

/* The search for a pairing stops after so many pairings, or nodes evaluated. */
#define MAX_PAIRINGS 6000
#define MAX_SEARCHED_NODES 2e7

/* Beyond so many variables, only the likeliest pairing is tried; and beyond these, none. */
#define MAX_PERMUTED 12
#define MAX_VARIABLES 200

typedef struct Search
{
	QdSide sides[2];
	QdInputUse *uses[2];
	QdInputDomain stated;
	bool is_iterative;
	int fewer;          /* the side with fewer inputs, each of which chooses a partner */
	bool has_one_way;   /* of pairing them */
	QdInputPairs pairs; /* the pairing so far */
	bool *is_taken;     /* for each input of the other side */
	size_t pairing_count;
	double searched_nodes;
	bool was_cut_short;
	QdAgreement best;
} Search;

/* What the trials in one domain came to. */
typedef struct Series
{
	int counts[QD_TRIAL_DIFFERENT + 1];
	const char *details[QD_TRIAL_DIFFERENT + 1]; /* of the first outcome of each kind */
} Series;

static double
fetch_value(uint32_t input, void *values)
{
	return ((const double *) values)[input];
}

/* Evaluates a side into an array of numbers, in which a text stands as its hash. */
static void
evaluate_into(const QdSide *side, double *outputs)
{
	QdResult *results = qd_evaluate(side->rival.graph, fetch_value, side->input_values);

	for (uint32_t i = 0; i < side->rival.graph->output_count; i++)
	{
		uint64_t state = 0;

		outputs[i] = results[i].kind == QD_RESULT_NONE ? NAN : results[i].number;
		for (const char *at = results[i].text; at && *at; at++)
		{
			state = qd_random_bits(&state) + (unsigned char) *at;
			outputs[i] = (double) (state % 1000003);
		}
	}
	qd_free(results);
}

/*
 * Estimates each output's error of rounding, by how far it moves when the inputs' last bits do.
 * That takes in both the problem's condition and the algorithm's stability.
 */
static void
estimate_rounding(QdSide *side)
{
	uint64_t state = 0;

	for (uint32_t i = 0; i < side->rival.graph->input_count; i++)
		side->input_values[i] *= 1 + (qd_random_bits(&state) & 1 ? 0x1p-49 : -0x1p-49) *
										 (1 + qd_random_fraction(&state));
	evaluate_into(side, side->rounding);
	for (uint32_t i = 0; i < side->rival.graph->output_count; i++)
		side->rounding[i] -= side->output_values[i];
}

/* Evaluates both sides on one set of inputs, and compares them. */
static QdTrialResult
run_trial(Search *search, QdInputDomain domain, uint32_t trial)
{
	/* A fault in a row's coupling shows at the size of that coupling. */
	double tolerance = search->is_iterative ? fmax(domain.coupling * 1e-4, TOLERANCE) : TOLERANCE;

	qd_draw_inputs(search->sides, search->uses, &search->pairs, domain, trial);
	for (QdSide *side = search->sides; side < search->sides + 2; side++)
	{
		evaluate_into(side, side->output_values);
		qd_fill(side->rounding, 0, side->rival.graph->output_count * sizeof(double));
		search->searched_nodes += side->rival.graph->node_count;
	}

	QdTrialResult outcome = qd_compare_outputs(search->sides, tolerance);

	if (outcome.kind != QD_TRIAL_DIFFERENT || domain.whole)
		return outcome;
	for (int side = 0; side < 2; side++)
		estimate_rounding(&search->sides[side]);
	return qd_compare_outputs(search->sides, tolerance);
}

/* Runs trials in a domain, up to the first difference. */
static Series
run_series(Search *search, QdInputDomain domain)
{
	uint32_t nodes =
		search->sides[0].rival.graph->node_count + search->sides[1].rival.graph->node_count;
	uint32_t trials = QD_MIN(MIN_TRIALS + NODES_IN_DOMAIN / (nodes + 1), MAX_TRIALS);
	Series series = {0};

	for (uint32_t trial = 0; trial < trials && series.counts[QD_TRIAL_DIFFERENT] == 0; trial++)
	{
		QdTrialResult outcome = run_trial(search, domain, trial);

		if (series.counts[outcome.kind]++ == 0)
			series.details[outcome.kind] = outcome.detail;
	}
	return series;
}

/* Whether some trials were the same, and none different. */
static bool
shows_agreement(const Series *series)
{
	return series->counts[QD_TRIAL_SAME] > series->counts[QD_TRIAL_INCOMPLETE] &&
		   series->counts[QD_TRIAL_DIFFERENT] == 0;
}

/* As in ", taking m as A, rhs as b", for the inputs whose names differ. */
static const char *
describe_pairing(const Search *search)
{
	QdBuffer text = {0};

	for (size_t i = 0; i < search->pairs.count; i++)
	{
		const QdArgument *const *of = search->pairs.items[i].of;

		if (of[0] && of[1] && strcmp(of[0]->label, of[1]->label) != 0)
			qd_append_format(&text, ", %s%s as %s", text.count > 0 ? "" : "taking ", of[1]->label,
							 of[0]->label);
	}
	return qd_string(&text);
}

/* The agreement that a series shows, with all that it leaves open. */
static QdAgreement
agreement_in(const Search *search, QdInputDomain domain, const Series *series)
{
	QdBuffer reason = {0};

	qd_append_format(&reason, "the same outputs on %d random %sinput%s%s",
					 series->counts[QD_TRIAL_SAME], qd_describe_domain(domain),
					 series->counts[QD_TRIAL_SAME] == 1 ? "" : "s", describe_pairing(search));
	if (series->details[QD_TRIAL_SAME])
		qd_append_format(&reason, "; %s", series->details[QD_TRIAL_SAME]);
	if (series->counts[QD_TRIAL_ONE_FAILED] > 0)
		qd_append_format(&reason, "; on %d more, only one gives a value",
						 series->counts[QD_TRIAL_ONE_FAILED]);
	return (QdAgreement){QD_AGREE, qd_string(&reason)};
}

/* The domains to try in turn, each within the preconditions. Returns their count. */
static int
list_domains(const Search *search, QdInputDomain domains[5])
{
	QdInputDomain required = qd_required_domain(search->sides, &search->pairs, search->stated);

	for (int i = 0; i < 5; i++)
		domains[i] = required;
	if (search->is_iterative)
	{
		domains[0].coupling = domains[2].coupling = QD_MILD_COUPLING;
		domains[1].coupling = domains[3].coupling = 0.01;
		domains[2].symmetric = domains[3].symmetric = true;
		return 4;
	}
	domains[1].coupling = domains[2].coupling = QD_MILD_COUPLING;
	domains[2].symmetric = true;
	domains[3].positive = true;
	domains[4].whole = true;
	return 5;
}

/* The verdict on the pairing at hand. */
static QdAgreement
judge_pairing(Search *search)
{
	QdInputDomain domains[5];
	int count = list_domains(search, domains);
	QdAgreement verdict = {QD_CANNOT_TELL, search->is_iterative
											   ? "they do not converge in so few iterations"
											   : "neither gives a value on random inputs"};
	const char *failure = NULL;
	bool was_drowned = false;

	/* Whole numbers have no last bits to move, so there rounding would pass for a fault. */
	for (int i = 0; i < count && !(was_drowned && domains[i].whole); i++)
	{
		Series series = run_series(search, domains[i]);
		const char *difference = series.details[QD_TRIAL_DIFFERENT];

		if (shows_agreement(&series))
			return agreement_in(search, domains[i], &series);
		was_drowned |= series.counts[QD_TRIAL_DROWNED] > 0;
		if (!failure)
			failure = series.details[QD_TRIAL_ONE_FAILED];
		if (series.counts[QD_TRIAL_INCOMPLETE] > 0 && !difference)
			return (QdAgreement){QD_DISAGREE, series.details[QD_TRIAL_INCOMPLETE]};
		if (difference && verdict.kind != QD_DISAGREE)
			verdict = (QdAgreement){QD_DISAGREE, qd_format("on a random %sinput%s, %s",
														   qd_describe_domain(domains[i]),
														   describe_pairing(search), difference)};

		/* An iteration may yet converge where the coupling is weaker. */
		if (difference && !search->is_iterative)
			break;
	}
	if (verdict.kind == QD_CANNOT_TELL && was_drowned)
		verdict.reason = "errors of rounding drown the outputs at this size";
	else if (verdict.kind == QD_CANNOT_TELL && failure)
		return (QdAgreement){
			search->is_iterative ? QD_CANNOT_TELL : QD_DISAGREE,
			qd_format("on a random input%s, %s", describe_pairing(search), failure)};
	return verdict;
}

/* Whether each side reads much that the other does not, as an augmented matrix beside A and b. */
static bool
reads_other_data(const Search *search)
{
	const QdInputPairs *pairs = &search->pairs;
	bool has_own[2] = {false};
	bool has_single = false;

	for (const QdInputPair *pair = pairs->items; pair < pairs->items + pairs->count; pair++)
		for (int side = 0; side < 2; side++)
			if (pair->of[side] && pair->of[side]->rank > 0 && !pair->of[!side] &&
				!qd_variable_named(&search->sides[side].outputs, pair->of[side]->label))
				has_own[side] = has_single = true;
			else if (pair->of[side] && pair->of[!side])
				has_own[side] |= qd_full_size(pair->of[side]) > qd_full_size(pair->of[!side]);
	return has_single && has_own[0] && has_own[1];
}

/* Adds the inputs with no partner, judges the pairing, and keeps the verdict if it is better. */
static void
finish_pairing(Search *search)
{
	int more = !search->fewer;
	size_t count = search->pairs.count;

	for (size_t i = 0; i < search->sides[more].inputs.count; i++)
		if (!search->is_taken[i])
		{
			qd_push(&search->pairs, (QdInputPair){0});
			qd_top(&search->pairs)->of[more] = &search->sides[more].inputs.items[i];
		}

	QdAgreement verdict = judge_pairing(search);

	if (verdict.kind == QD_DISAGREE && reads_other_data(search))
		verdict = (QdAgreement){QD_CANNOT_TELL, "their inputs are laid out differently"};
	if (search->pairing_count++ == 0 || verdict.kind == QD_AGREE)
		search->best = verdict;
	search->pairs.count = count;
}

/* How well two inputs go together: 0 not at all, and then by rank, size and name. */
static int
affinity(const QdArgument *a, const QdArgument *b)
{
	if (!qd_can_line_up(a, b))
		return 0;
	if (a->rank == b->rank && strcmp(a->label, b->label) == 0)
		return 4;
	return qd_full_size(a) == qd_full_size(b) ? 3 : a->rank == b->rank ? 2 : 1;
}

/* Whether no further pairing is to be tried. */
static bool
is_over(Search *search)
{
	if (search->pairing_count == 0)
		return false;
	if (search->best.kind == QD_AGREE || search->has_one_way)
		return true;
	search->was_cut_short = search->pairing_count >= MAX_PAIRINGS ||
							search->searched_nodes > MAX_SEARCHED_NODES ||
							search->sides[search->fewer].inputs.count > MAX_PERMUTED;
	return search->was_cut_short;
}

/* Gives the next input each partner that is free, the likeliest first, and goes on from there. */
static void
pair_inputs(Search *search)
{
	const QdArguments *choosers = &search->sides[search->fewer].inputs;
	const QdArguments *partners = &search->sides[!search->fewer].inputs;
	size_t place = search->pairs.count;
	bool has_partner = false;

	if (place == choosers->count)
	{
		finish_pairing(search);
		return;
	}

	const QdArgument *chooser = &choosers->items[place];

	qd_push(&search->pairs, (QdInputPair){0});
	search->pairs.items[place].of[search->fewer] = chooser;
	for (int wanted = 4; wanted > 0; wanted--)
		for (size_t i = 0; i < partners->count; i++)
		{
			const QdArgument *partner = &partners->items[i];

			if (search->is_taken[i] || affinity(chooser, partner) != wanted ||
				(search->has_one_way && strcmp(chooser->label, partner->label) != 0) ||
				is_over(search))
				continue;
			has_partner = search->is_taken[i] = true;
			search->pairs.items[place].of[!search->fewer] = partner;
			pair_inputs(search);
			search->is_taken[i] = false;
		}
	if (!has_partner && !is_over(search))
		pair_inputs(search);
	search->pairs.count = place;
}

/* A rival's variables, and room for its values. */
static QdSide
side_of(QdRival rival)
{
	return (QdSide){.rival = rival,
					.inputs = qd_group_variables(rival.graph->inputs, rival.graph->input_count),
					.outputs = qd_group_variables(rival.graph->outputs, rival.graph->output_count),
					.input_values = QD_NEW(double, rival.graph->input_count),
					.output_values = QD_NEW(double, rival.graph->output_count),
					.rounding = QD_NEW(double, rival.graph->output_count)};
}

QdAgreement
qd_test_agreement(QdRival a, QdRival b, const char *preconditions, bool is_iterative)
{
	Search search = {.sides = {side_of(a), side_of(b)},
					 .uses = {qd_input_uses(a.graph), qd_input_uses(b.graph)},
					 .is_iterative = is_iterative};
	QdSide *sides = search.sides;

	for (int side = 0; side < 2; side++)
		if (sides[side].inputs.count + sides[side].outputs.count > MAX_VARIABLES)
			return (QdAgreement){QD_CANNOT_TELL, qd_format("\"%s\" has more than %d variables",
														   sides[side].rival.name, MAX_VARIABLES)};
	search.stated = qd_stated_domain(preconditions, sides);
	qd_split_short_arrays(&sides[0].inputs, &sides[1].inputs);
	qd_split_short_arrays(&sides[0].outputs, &sides[1].outputs);
	search.fewer = sides[1].inputs.count <= sides[0].inputs.count;
	search.has_one_way = qd_names_within(&sides[search.fewer].inputs, &sides[!search.fewer].inputs);
	search.is_taken = QD_ZEROED(bool, sides[!search.fewer].inputs.count);
	pair_inputs(&search);

	if (search.was_cut_short && search.best.kind == QD_DISAGREE)
		return (QdAgreement){
			QD_CANNOT_TELL,
			qd_format("their inputs have other names, and too many ways to pair them; %s",
					  search.best.reason)};
	return search.best;
}
