/*
 * The tree of paths, and the lines that it makes.
 *
 * A path's guard joins the conditions from the root down. Stop tests are the exception. In
 *
 *     for (i = 0; i < iterations; i++) { x /= 2; if (x < eps) break; }
 *
 * the second line would be "x/2/2 when x/2 >= eps & x/2/2 < eps". But the first true line wins, and
 * the line "x/2 when x/2 < eps" stands before it, so the first half can be left out. That keeps
 * each guard's height from growing with the iterations.
 *
 * A decision is a stop test if it can leave a loop that has been seen to end at "iterations". That
 * is known only when the run is over, so the guards wait until then.
 */
#include "core/base/sort.h"
#include "core/program/run/arithmetic.h"
#include "core/program/run/choices.h"
#include "core/program/run/interface.h"

typedef struct Subtree
{
	bool has_lines;
	bool always_answers; /* every path gives every output a value that is defined */
} Subtree;

typedef struct Visit
{
	uint32_t node;
	QdRef guard;
} Visit;

typedef struct Writer
{
	QdMachine *machine;
	Subtree *subtrees;
	uint32_t *name_ids;
	uint32_t *order; /* of the outputs */
	QD_VECTOR(Visit) stack;
} Writer;

static uint32_t
add_node(QdPaths *paths, QdPathNode node)
{
	uint32_t id = (uint32_t) paths->nodes.count;

	qd_push(&paths->nodes, node);
	paths->nodes.items[paths->parent].child[paths->edge] = id;
	return id;
}

uint32_t
qd_add_fork(QdMachine *machine, const QdInstruction *branch, QdRef condition, bool edge)
{
	QdPaths *paths = &machine->paths;

	paths->parent = add_node(paths, (QdPathNode){.branch = branch, .condition = condition});
	paths->edge = edge;
	return paths->parent;
}

void
qd_record_outputs(QdMachine *machine)
{
	QdPaths *paths = &machine->paths;
	int limit = machine->options->limits.operations;

	qd_copy_escaped(machine);
	if (paths->values.count + machine->outputs.count > (size_t) limit)
		qd_fail(QD_LIMIT_EXCEEDED, qd_format("determinant has grown past %d lines", limit),
				.hint = qd_format("%s, or raise qdet.max_operations.",
								  paths->ended > 0 ? qd_fewer_paths_hint(machine)
												   : "Use smaller parameters"));
	add_node(paths, (QdPathNode){.first_value = (uint32_t) paths->values.count,
								 .value_count = (uint32_t) machine->outputs.count});
	for (size_t i = 0; i < machine->outputs.count; i++)
	{
		qd_tick(paths->values.count);
		QdRef value = qd_output_node(machine, machine->outputs.items[i]);

		qd_push(&paths->values, value);
	}
}

/* What each node of the tree has below it. */
static Subtree *
survey_subtrees(const QdMachine *machine)
{
	const QdPaths *paths = &machine->paths;
	Subtree *subtrees = QD_ZEROED(Subtree, paths->nodes.count);
	QdDefinedness *definedness = machine->is_iterative ? qd_analyse_definedness(machine) : NULL;

	for (size_t id = paths->nodes.count; id-- > 1;)
	{
		const QdPathNode *node = &paths->nodes.items[id];
		Subtree left = subtrees[node->child[0]];
		Subtree right = subtrees[node->child[1]];

		qd_tick(id);
		subtrees[id].has_lines = !node->branch || left.has_lines || right.has_lines;
		subtrees[id].always_answers =
			node->branch ? left.always_answers && right.always_answers
						 : definedness && qd_outputs_are_defined(definedness, (uint32_t) id);
	}
	return subtrees;
}

bool
qd_is_stop_test(const QdMachine *machine, const QdBranchFlow *flow)
{
	for (uint32_t loop = flow->loop; loop != flow->outer && !flow->exit_cancels;
		 loop = machine->program->loops.items[loop].parent)
		if (machine->loops[loop].ended_at_bound)
			return true;
	return false;
}

/* Has the subtree at this edge visited next, if it has any lines. */
static void
push_edge(Writer *writer, const QdPathNode *fork, bool edge, QdRef guard, bool adds_condition)
{
	QdMachine *machine = writer->machine;

	if (!writer->subtrees[fork->child[edge]].has_lines)
		return;
	if (adds_condition)
	{
		QdRef condition = edge ? fork->condition : qd_opposite(machine, fork->condition);

		guard = guard == QD_NO_REF ? condition : qd_make(machine, QD_AND, guard, condition, 0);
	}
	qd_push(&writer->stack, (Visit){.node = fork->child[edge], .guard = guard});
}

/*
 * The lines of "stop" come first and win, so "go on" need not be said. That holds only if one of
 * them is sure to give a value: otherwise evaluation would fall through to the later iterations.
 */
static void
push_edges(Writer *writer, const QdPathNode *fork, QdRef guard)
{
	bool stops = qd_is_stop_test(writer->machine, &fork->branch->flow);
	bool first = stops ? fork->branch->flow.exit_edge : true;
	bool implied = stops && writer->subtrees[fork->child[first]].always_answers;

	writer->machine->current = fork->branch;
	push_edge(writer, fork, !first, guard, !implied);
	push_edge(writer, fork, first, guard, true);
}

/* An output that only later paths wrote is, on this one, what it was to begin with. */
static void
write_path(Writer *writer, const QdPathNode *end, QdRef guard)
{
	QdMachine *machine = writer->machine;

	for (size_t i = 0; i < machine->outputs.count; i++)
	{
		uint32_t output = writer->order[i];
		QdRef value = output < end->value_count
						  ? machine->paths.values.items[end->first_value + output]
						  : qd_initial_output_node(machine, machine->outputs.items[output]);

		qd_add_line(&machine->builder, writer->name_ids[output], guard, value);
	}
}

/* C's outputs are listed as they are written, and go by argument and then by index. */
static int
compare_outputs(uint32_t a, uint32_t b, const void *context)
{
	const Writer *writer = context;
	const QdMachine *machine = writer->machine;
	const QdObjectInfo *left = qd_object(machine, machine->outputs.items[a].address.object)->info;
	const QdObjectInfo *right = qd_object(machine, machine->outputs.items[b].address.object)->info;

	if (left != right)
		return QD_COMPARE(left, right);
	return qd_compare_names(qd_builder_name(&machine->builder, writer->name_ids[a]),
							qd_builder_name(&machine->builder, writer->name_ids[b]));
}

/* Finds the outputs' names, and their order. */
static void
name_outputs(Writer *writer)
{
	QdMachine *machine = writer->machine;

	writer->name_ids = QD_NEW(uint32_t, machine->outputs.count);
	writer->order = QD_NEW(uint32_t, machine->outputs.count);
	for (uint32_t i = 0; i < machine->outputs.count; i++)
	{
		QdComponent component;

		qd_tick(i);
		qd_find_component(machine, machine->outputs.items[i].address,
						  machine->outputs.items[i].type, &component);
		writer->name_ids[i] = qd_name_id(&machine->builder, &component.name);
		writer->order[i] = i;
	}
	if (!machine->program->rules->declares_outputs)
		qd_sort(writer->order, machine->outputs.count, compare_outputs, writer);
}

void
qd_write_lines(QdMachine *machine)
{
	const QdPaths *paths = &machine->paths;
	Writer writer = {.machine = machine, .subtrees = survey_subtrees(machine)};

	name_outputs(&writer);
	push_edge(&writer, &paths->nodes.items[0], false, QD_NO_REF, false);
	while (writer.stack.count > 0)
	{
		Visit visit = qd_pop(&writer.stack);
		const QdPathNode *node = &paths->nodes.items[visit.node];

		qd_tick(visit.node);
		if (node->branch)
			push_edges(&writer, node, visit.guard);
		else
			write_path(&writer, node, visit.guard);
	}
	qd_free(writer.name_ids);
	qd_free(writer.order);
	qd_free(writer.subtrees);
}
