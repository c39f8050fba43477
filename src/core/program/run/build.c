/* A build: one run, or a few if its guesses prove wrong; and then the graph. */
#include <strings.h>

#include "core/program/run/choices.h"
#include "core/program/run/interface.h"
#include "core/program/run/memory.h"

/* Every attempt revises a guess, and a long program has many. */
#define MAX_ATTEMPTS 1000

const char *const qd_branching_names[] = {
	[QD_BRANCHES_SPLIT] = "split", [QD_BRANCHES_MERGE] = "merge", [QD_BRANCHES_SELECT] = "select"};

QdBranching
qd_find_branching(const char *name)
{
	for (size_t i = QD_BRANCHES_SPLIT; i < QD_LENGTH(qd_branching_names); i++)
		if (strcasecmp(name, qd_branching_names[i]) == 0)
			return (QdBranching) i;
	return QD_BRANCHES_DEFAULT;
}

QdBranching
qd_branching_named(const char *name)
{
	QdBranching branching = qd_find_branching(name);

	if (branching != QD_BRANCHES_DEFAULT)
		return branching;
	qd_fail(QD_BAD_ARGUMENT,
			qd_format("invalid value for branches: \"%s\"", qd_excerpt(name, strlen(name))),
			.hint = "Use 'split', 'merge' or 'select'.");
}

static QdValue *
reversed_constants(const QdProgram *program)
{
	size_t count = program->constants.count;
	QdValue *reversed = QD_NEW(QdValue, count);

	for (size_t i = 0; i < count; qd_tick(++i))
		reversed[count - 1 - i] = program->constants.items[i];
	return reversed;
}

static void
start(QdMachine *machine, const QdProgram *program, const QdBuildOptions *options,
	  QdGuesses *guesses)
{
	*machine = (QdMachine){.program = program,
						   .options = options,
						   .branching = options->branching,
						   .guesses = guesses,
						   .current = program->code.items,
						   .next = program->code.items,
						   .steps_left = options->limits.steps,
						   .loops = QD_ZEROED(QdLoopFindings, program->loops.count)};
	if (machine->branching == QD_BRANCHES_DEFAULT)
		machine->branching =
			program->rules->merges_by_default ? QD_BRANCHES_MERGE : QD_BRANCHES_SPLIT;

	/* The fast path neither checks for texts nor records origins. */
	if (!program->has_text_results && !options->origins)
		machine->fast_operation_limit = (size_t) options->limits.operations;
	machine->takes_all_writes = options->takes_all_writes ||
								qd_level(guesses, qd_guess(guesses, QD_GUESS_USUAL_OUTPUTS, 0, 0));
	machine->liveness.prints = qd_prints(machine);
	qd_match_arguments(machine);
	machine->constants = reversed_constants(program) + program->constants.count - 1;
	qd_set_up_memory(machine);
	qd_push(&machine->paths.nodes, (QdPathNode){0});
	qd_tell(machine, (QdEvent){.kind = QD_RUN_STARTS});
}

static bool
has_path_end(const QdPaths *paths)
{
	for (size_t i = 1; i < paths->nodes.count; i++)
	{
		qd_tick(i);
		if (!paths->nodes.items[i].branch)
			return true;
	}
	return false;
}

/* Starts over if the whole run shows a guess to be wrong. */
static void
review_guesses(QdMachine *machine)
{
	const QdProgram *program = machine->program;
	QdGuesses *guesses = machine->guesses;
	uint32_t zeros = qd_guess(guesses, QD_GUESS_ZEROS_MEANT, 0, 0);

	qd_check_assumed_sizes(machine);
	if (machine->tally.reads_unset_array && machine->builder.operation_count == 0 &&
		qd_level(guesses, zeros) == 0)
		qd_revise(guesses, zeros, 1);
	if (machine->outputs.count > 0 || machine->options->takes_all_writes ||
		!has_path_end(&machine->paths))
		return;
	if (!machine->takes_all_writes)
		qd_revise(guesses, qd_guess(guesses, QD_GUESS_USUAL_OUTPUTS, 0, 0), 1);
	qd_fail_at(program->code.items[program->functions.items[0].end].place, QD_BAD_ARGUMENT,
			   "Outputs are what it returns, writes through its arguments, writes at file scope or "
			   "prints from data. Name variables with #pragma qdet data(name) and output(name), or "
			   "analyse another "
			   "function with entry => 'name'.",
			   QD_NO_OUTPUT_MESSAGE);
}

/* Frees what is large, apart from the graph. */
static void
free_state(QdMachine *machine)
{
	qd_free_memory(machine);
	qd_free((QdValue *) machine->constants + 1 - machine->program->constants.count);
	qd_free(machine->trail.items);
	qd_free(machine->aside.items);
	qd_free(machine->choices.items);
	qd_free(machine->outputs.items);
	qd_free(machine->paths.nodes.items);
	qd_free(machine->paths.values.items);
	qd_free(machine->liveness.last_search);
	qd_free(machine->history);
	qd_free(machine->loops);
}

static void
abandon(QdMachine *machine)
{
	free_state(machine);
	qd_end_lookups(&machine->builder);
	qd_free(machine->builder.nodes.items);
	qd_free(machine->builder.first_user.items);
	qd_free(machine->builder.names.bytes.items);
	qd_free(machine->builder.names.index.slots);
	qd_free(machine->origins.items);
}

/* Returns false if a guess was revised. */
static bool
attempt(QdMachine *machine, const QdProgram *program, const QdBuildOptions *options,
		QdGuesses *guesses)
{
	if (setjmp(guesses->start_over) != 0)
		return false;
	start(machine, program, options, guesses);
	qd_interpret(machine);
	review_guesses(machine);
	qd_write_lines(machine);
	qd_notice_paths(machine);
	return true;
}

static QdGraph
finish_with_origins(QdMachine *machine, uint32_t **origins)
{
	QdRef *renumbered;
	QdGraph graph = qd_finish(&machine->builder, &renumbered);

	*origins = QD_ZEROED(uint32_t, graph.node_count);
	for (size_t ref = 0; ref < machine->origins.count; ref++)
	{
		qd_tick(ref);
		if (renumbered[ref] != QD_NO_REF)
			(*origins)[renumbered[ref]] = machine->origins.items[ref];
	}
	return graph;
}

/* What a run that has ended took. */
static QdBuildCost
cost_of_run(const QdMachine *machine)
{
	QdBuildCost cost = {.operations = machine->builder.operation_count,
						.steps = (size_t) (machine->options->limits.steps - machine->steps_left)};

	for (size_t i = 0; i < machine->objects.count; qd_tick(++i))
		cost.cells += machine->objects.items[i] ? machine->objects.items[i]->cells.count : 0;
	return cost;
}

QdGraph
qd_build(const QdProgram *program, const QdBuildOptions *options)
{
	QdGuesses guesses = {0};
	QdMachine machine;
	QdNotices *notices = options->notices;

	for (size_t i = 0; notices && i < program->notices.count; i++)
		qd_push(notices, program->notices.items[i]);

	size_t lasting_notices = notices ? notices->count : 0;

	for (int attempts = 1; !attempt(&machine, program, options, &guesses); attempts++)
	{
		if (attempts == MAX_ATTEMPTS)
			qd_fail_here(&machine, QD_LIMIT_EXCEEDED, "Analyse a part of the program.",
						 "the run has had to start over %d times", MAX_ATTEMPTS);
		abandon(&machine);
		if (notices)
			notices->count = lasting_notices;
	}
	if (options->cost)
		*options->cost = cost_of_run(&machine);
	free_state(&machine);

	size_t operations_made = machine.builder.operation_count;
	QdGraph graph = options->origins ? finish_with_origins(&machine, options->origins)
									 : qd_finish(&machine.builder, NULL);

	if (notices)
		qd_notice_omissions(&machine, &graph, operations_made);
	return graph;
}
