/*
 * Loops and join points, read from the graph of instructions and not from the source's syntax: a
 * flowchart has none, and a C loop can be left in many ways.
 *
 * A branch's join is its immediate post-dominator: the first instruction on every way from it to
 * the function's end. Ways that cancel do not count.
 *
 *     while (i < n) {           joins at the return
 *         if (a[i] < 0)         joins at the next "if"
 *             a[i] = 0;
 *         if (a[i] > top)       joins at the return, so its false arm is all the rest of the loop
 *             break;
 *         i++;
 *     }
 *     return i;
 */
#include "core/program/flow.h"

typedef QD_VECTOR(uint32_t) Positions;

/* A depth-first walk. Positions are numbered from 1; those it does not reach have 0. */
typedef struct Walk
{
	uint32_t *entered;
	uint32_t *left;
	uint32_t *edges_tried;
	Positions preorder;
	Positions postorder;
} Walk;

/* The neighbours of position i are neighbours[first[i]] up to neighbours[first[i + 1]]. */
typedef struct Edges
{
	uint32_t *first;
	uint32_t *neighbours;
} Edges;

typedef struct Analysis
{
	QdProgram *program;
	Edges successors;
	Edges predecessors;
	Walk forward;  /* from each function's start */
	Walk backward; /* from each function's end */
	uint32_t *post_dominator;
	uint32_t *loop_of;
	uint32_t *header_of; /* leads to the header of the outermost loop found so far */
	size_t ticks;
} Analysis;

static Edges
list_edges(const QdProgram *program, bool reversed)
{
	uint32_t count = qd_next_position(program);
	Edges edges = {.first = QD_ZEROED(uint32_t, count + 1),
				   .neighbours = QD_NEW(uint32_t, (size_t) count * 2)};
	uint32_t to[2];

	for (uint32_t from = 0; from < count; from++)
		for (int i = qd_successors(program, from, to); i-- > 0;)
			edges.first[reversed ? to[i] : from]++;
	for (uint32_t i = 0; i < count; i++)
		edges.first[i + 1] += edges.first[i];
	for (uint32_t from = 0; from < count; from++)
	{
		qd_tick(from);
		for (int i = qd_successors(program, from, to); i-- > 0;)
			edges.neighbours[--edges.first[reversed ? to[i] : from]] = reversed ? from : to[i];
	}
	return edges;
}

static Walk
new_walk(const QdProgram *program)
{
	return (Walk){.entered = QD_ZEROED(uint32_t, program->code.count),
				  .left = QD_ZEROED(uint32_t, program->code.count),
				  .edges_tried = QD_ZEROED(uint32_t, program->code.count)};
}

static void
walk_from(Walk *walk, const Edges *edges, uint32_t root)
{
	Positions stack = {0};

	walk->preorder.count = walk->postorder.count = 0;
	qd_push(&stack, root);
	while (stack.count > 0)
	{
		uint32_t position = *qd_top(&stack);
		uint32_t edge = edges->first[position] + walk->edges_tried[position]++;

		qd_tick(edge);
		if (walk->entered[position] == 0)
		{
			qd_push(&walk->preorder, position);
			walk->entered[position] = (uint32_t) walk->preorder.count;
		}
		if (edge == edges->first[position + 1])
		{
			qd_push(&walk->postorder, qd_pop(&stack));
			walk->left[position] = (uint32_t) walk->postorder.count;
		}
		else if (walk->entered[edges->neighbours[edge]] == 0)
			qd_push(&stack, edges->neighbours[edge]);
	}
	qd_free(stack.items);
}

static uint32_t
common_post_dominator(Analysis *analysis, uint32_t a, uint32_t b)
{
	if (a == QD_NOWHERE)
		return b;
	while (a != b)
	{
		qd_tick(analysis->ticks++);
		if (analysis->backward.left[a] < analysis->backward.left[b])
			a = analysis->post_dominator[a];
		else
			b = analysis->post_dominator[b];
	}
	return a;
}

/* Cooper, Harvey and Kennedy's iteration. A position that can only cancel takes no part. */
static void
find_post_dominators(Analysis *analysis, uint32_t end)
{
	const Positions *order = &analysis->backward.postorder;
	const Edges *successors = &analysis->successors;

	analysis->post_dominator[end] = end;
	for (bool changed = true; changed;)
	{
		changed = false;
		for (size_t i = order->count - 1; i-- > 0;)
		{
			uint32_t position = order->items[i];
			uint32_t found = QD_NOWHERE;

			qd_tick(analysis->ticks++);
			for (uint32_t e = successors->first[position]; e < successors->first[position + 1]; e++)
				if (analysis->post_dominator[successors->neighbours[e]] != QD_NOWHERE)
					found = common_post_dominator(analysis, found, successors->neighbours[e]);
			changed |= analysis->post_dominator[position] != found;
			analysis->post_dominator[position] = found;
		}
	}
}

static uint32_t
outermost_header(Analysis *analysis, uint32_t position)
{
	uint32_t *header_of = analysis->header_of;

	while (header_of[position] != position)
		position = header_of[position] = header_of[header_of[position]];
	return position;
}

static void
push_predecessors_under(Analysis *analysis, Positions *stack, uint32_t position, uint32_t header)
{
	const Edges *predecessors = &analysis->predecessors;
	const Walk *walk = &analysis->forward;

	for (uint32_t e = predecessors->first[position]; e < predecessors->first[position + 1]; e++)
	{
		uint32_t from = predecessors->neighbours[e];

		if (walk->entered[from] >= walk->entered[header] && walk->left[from] <= walk->left[header])
			qd_push(stack, from);
	}
}

/*
 * A loop is a header with those of its descendants in the walk that lead back to it. Inner loops
 * are found first, so a loop's number is less than its parent's.
 */
static void
find_loops(Analysis *analysis, QdFunction *function)
{
	QdProgram *program = analysis->program;
	Positions stack = {0};

	for (size_t i = analysis->forward.preorder.count; i-- > 0;)
	{
		uint32_t header = analysis->forward.preorder.items[i];
		uint32_t loop = (uint32_t) program->loops.count;

		qd_tick(i);
		push_predecessors_under(analysis, &stack, header, header);
		if (stack.count == 0)
			continue;
		qd_push(&program->loops,
				(QdLoop){.header = header, .went_on = (QdOperand) function->registers.count});
		qd_push(&function->registers, (QdRegister){0});
		analysis->loop_of[header] = loop;

		while (stack.count > 0)
		{
			uint32_t member = outermost_header(analysis, qd_pop(&stack));

			qd_tick(analysis->ticks++);
			if (member == header)
				continue;
			analysis->header_of[member] = header;
			if (analysis->loop_of[member] != 0)
				program->loops.items[analysis->loop_of[member]].parent = loop;
			else
				analysis->loop_of[member] = loop;
			push_predecessors_under(analysis, &stack, member, header);
		}
	}
	qd_free(stack.items);
}

static uint32_t
common_loop(Analysis *analysis, uint32_t a, uint32_t b)
{
	while (a != b && a != 0 && b != 0)
	{
		qd_tick(analysis->ticks++);
		if (a < b)
			a = analysis->program->loops.items[a].parent;
		else
			b = analysis->program->loops.items[b].parent;
	}
	return a == b ? a : 0;
}

static void
describe_branch(Analysis *analysis, uint32_t position)
{
	QdInstruction *branch = &analysis->program->code.items[position];
	QdBranchFlow *flow = &branch->flow;

	flow->join = analysis->post_dominator[position];
	flow->loop = flow->outer = analysis->loop_of[position];
	for (int edge = 0; edge < 2; edge++)
	{
		uint32_t outer = common_loop(analysis, flow->loop, analysis->loop_of[branch->to[edge]]);

		if (outer != flow->loop)
		{
			flow->outer = outer;
			flow->exit_edge = edge;
			flow->exit_cancels = analysis->post_dominator[branch->to[edge]] == QD_NOWHERE;
		}
	}
}

/* Goes backwards from each good end of a path. What it does not reach is doomed. */
static void
find_doomed(Analysis *analysis)
{
	QdInstruction *code = analysis->program->code.items;
	const Edges *predecessors = &analysis->predecessors;
	Positions stack = {0};

	for (uint32_t i = 0; i < analysis->program->code.count; qd_tick(i++))
	{
		code[i].flow.is_doomed = true;
		if (code[i].action == QD_DO_RETURN || (code[i].action == QD_DO_CANCEL && code[i].number))
			qd_push(&stack, i);
	}
	while (stack.count > 0)
	{
		uint32_t position = qd_pop(&stack);

		qd_tick(analysis->ticks++);
		if (!code[position].flow.is_doomed)
			continue;
		code[position].flow.is_doomed = false;
		for (uint32_t e = predecessors->first[position]; e < predecessors->first[position + 1]; e++)
			qd_push(&stack, predecessors->neighbours[e]);
	}
	qd_free(stack.items);
}

void
qd_analyse_flow(QdProgram *program)
{
	uint32_t count = qd_next_position(program);
	Analysis analysis = {.program = program,
						 .successors = list_edges(program, false),
						 .predecessors = list_edges(program, true),
						 .forward = new_walk(program),
						 .backward = new_walk(program),
						 .post_dominator = QD_NEW(uint32_t, count),
						 .loop_of = QD_ZEROED(uint32_t, count),
						 .header_of = QD_NEW(uint32_t, count)};

	qd_push(&program->loops, (QdLoop){0});
	for (uint32_t i = 0; i < count; i++)
	{
		analysis.post_dominator[i] = QD_NOWHERE;
		analysis.header_of[i] = i;
	}
	for (size_t i = 0; i < program->functions.count; i++)
	{
		QdFunction *function = &program->functions.items[i];

		walk_from(&analysis.backward, &analysis.predecessors, function->end);
		find_post_dominators(&analysis, function->end);
		walk_from(&analysis.forward, &analysis.successors, function->start);
		find_loops(&analysis, function);
	}
	for (uint32_t i = 0; i < count; i++)
	{
		program->code.items[i].flow.loop = analysis.loop_of[i];
		if (program->code.items[i].action == QD_DO_BRANCH)
			describe_branch(&analysis, i);
	}
	find_doomed(&analysis);
}
