/* Tells where a determinant may be less than its user meant, and what would change that. */
#include "core/program/run/arithmetic.h"
#include "core/program/run/choices.h"
#include "core/program/run/interface.h"

#define MOST_NOTICES 20

/* Fewer paths, or fewer folded operations, are nothing to speak of. */
#define MANY_PATHS 64
#define MANY_FOLDED 4

bool
qd_is_first_mention(QdMachine *machine, const void *topic, const void *subject)
{
	const void *key[2] = {topic, subject};

	return qd_first_visit(&machine->tally.said, key, sizeof(key));
}

static void
add_notice(QdMachine *machine, QdPlace place, const char *hint, const char *message)
{
	machine->tally.notice_count++;
	if (machine->options->notices)
		qd_push(machine->options->notices,
				(QdNotice){.message = message, .hint = hint, .place = place});
}

void
qd_notice(QdMachine *machine, QdPlace place, const char *hint, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	if (machine->tally.notice_count < MOST_NOTICES)
		add_notice(machine, place, hint, qd_format_list(format, arguments));
	else if (machine->tally.notice_count == MOST_NOTICES)
		add_notice(machine, (QdPlace){0}, NULL, "more assumptions of these kinds are not listed");
	va_end(arguments);
}

const char *
qd_fewer_paths_hint(const QdMachine *machine)
{
	if (machine->branching == QD_BRANCHES_SPLIT)
		return "Try branches => 'merge' or smaller parameters";
	if (machine->branching == QD_BRANCHES_MERGE)
		return "Arms that leave a loop, or different integers, do not merge. Try branches => "
			   "'select' or "
			   "smaller parameters";
	return "Arms stay apart where an integer from data decides a size, or when a loop ends. Try "
		   "smaller parameters";
}

/* Stop tests make a path for each iteration, which is what the user has asked for. */
static void
notice_splits(QdMachine *machine)
{
	const QdPaths *paths = &machine->paths;
	const QdInstruction *last = NULL;
	size_t forks = 0;

	for (size_t i = 1; i < paths->nodes.count; i++)
	{
		const QdPathNode *node = &paths->nodes.items[i];

		qd_tick(i);
		if (node->branch && node->child[0] && node->child[1] &&
			!qd_is_stop_test(machine, &node->branch->flow))
		{
			forks++;
			last = node->branch;
		}
	}
	if (forks >= MANY_PATHS)
		add_notice(machine, last->place, qd_format("%s.", qd_fewer_paths_hint(machine)),
				   qd_format("the run splits into %zu paths, and work and width count them all",
							 paths->ended));
}

void
qd_notice_paths(QdMachine *machine)
{
	const QdTally *tally = &machine->tally;
	bool notes_lost = machine->program->rules->notes_lost_outputs;

	if (!machine->options->notices)
		return;
	notice_splits(machine);
	if (machine->builder.lines.count == 0 && tally->cancelled_at && notes_lost)
		add_notice(machine, tally->cancelled_at->place,
				   "Give parameters that pass the program's own checks.",
				   "every path is cancelled, so the determinant is empty");

	/* No surprise where the entry returns whether it has converged. */
	if (tally->ran_out_at && notes_lost && !machine->program->returns_truth)
		add_notice(machine, tally->ran_out_at->place,
				   "For the last iterate instead, give the argument another name.",
				   "\"" QD_ITERATIONS "\" bounds an iterative method, so the outputs have no value "
				   "where it runs out before a stop test holds");
	if (tally->rounded_at)
		add_notice(machine, tally->rounded_at->place,
				   "The measures do not depend on this, unless the program relies on rounding.",
				   "float data is computed as double, so values may differ from the compiled "
				   "program's");
	if (notes_lost)
		qd_list_left_out(machine, &machine->tally.left_out);
}

/* What would keep the folded operations in the determinant. */
static const char *
folding_hint(const QdMachine *machine, const QdGraph *graph)
{
	const QdTally *tally = &machine->tally;

	if (tally->given_array)
		return qd_format("If \"%s\" is data, leave it out of params.", tally->given_array);
	if (tally->constant_array && !strchr(tally->constant_array, ' '))
		return qd_format("To make it an input, put #pragma qdet data(%s) after \"%s\" is set.",
						 tally->constant_array, tally->constant_array);
	if (tally->folded == 0)
		return "If the function has returned early, give parameters that pass its own checks. If "
			   "an "
			   "integer is data, name it in #pragma qdet data(name).";
	return qd_format("%sTo make a variable an input, put #pragma qdet data(name) after it is set.",
					 graph->input_count > 0 ? "That is right for coefficients. " : "");
}

static void
notice_folding(QdMachine *machine, const QdGraph *graph)
{
	const QdTally *tally = &machine->tally;
	uint64_t work = graph->node_count - graph->leaf_count;
	QdPlace place = tally->folded_at ? tally->folded_at->place : (QdPlace){0};
	const char *hint = folding_hint(machine, graph);

	if (graph->input_count == 0 && graph->line_count > 0)
		add_notice(machine, place, hint,
				   "nothing depends on an input, so all the arithmetic is folded into numbers");
	else if (tally->folded >= MANY_FOLDED && 2 * tally->folded >= work)
		add_notice(machine, place, hint,
				   qd_format("%llu of %llu operations depend on no input, and are folded into "
							 "numbers",
							 (unsigned long long) tally->folded,
							 (unsigned long long) tally->folded + work));
	else if (tally->given_count >= MANY_FOLDED && tally->given_count > 3 * work)
		add_notice(machine, (QdPlace){0}, hint,
				   qd_format("\"%s\" is given in params, so the arithmetic on it is folded into "
							 "numbers",
							 tally->given_array));
}

static uint64_t
count_arithmetic(const QdGraph *graph)
{
	uint64_t count = 0;

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		count += qd_is_arithmetic(graph->nodes[ref].op);
	}
	return count;
}

/* Tells if a quarter of the work reaches no output; or a twentieth, if it has a name to give. */
static bool
notice_dropping(QdMachine *machine, const QdGraph *graph, uint64_t operations_made)
{
	QdTally *tally = &machine->tally;
	uint64_t all = operations_made + tally->deferred;
	uint64_t made = all - QD_MIN(tally->overhead, all);
	uint64_t divisor = tally->left_out.count > 0 ? 20 : 4;

	if (graph->line_count == 0 ||
		(all - (graph->node_count - graph->leaf_count)) * divisor < made ||
		(tally->left_out.count == 0 && (tally->ran_out_at || tally->cancelled_at)))
		return false;

	uint64_t kept = count_arithmetic(graph);
	uint64_t dropped = made - QD_MIN(kept, made);

	if (dropped == 0 || dropped * divisor < made)
		return false;
	add_notice(machine, (QdPlace){0},
			   qd_format("To count them, add #pragma qdet output(%s).",
						 tally->left_out.count > 0 ? qd_string(&tally->left_out) : "name"),
			   qd_format("%llu of %llu operations lead to no output, and are left out",
						 (unsigned long long) dropped, (unsigned long long) made));
	return true;
}

void
qd_notice_omissions(QdMachine *machine, const QdGraph *graph, size_t operations_made)
{
	QdTally *tally = &machine->tally;

	if (machine->program->rules->declares_outputs)
		return;
	notice_folding(machine, graph);
	if (!notice_dropping(machine, graph, operations_made) && tally->leaves_out_writes)
		add_notice(machine, (QdPlace){0},
				   qd_format("To have them too, add #pragma qdet output(%s).",
							 qd_string(&tally->left_out)),
				   "some integers or globals are set from data, and are no outputs");
}
