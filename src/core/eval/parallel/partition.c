/* Ranks exchange no values, so each repeats the operations that its outputs share with others. */
#include "core/eval/parallel/partition.h"

#include "core/base/memory.h"

/* Sharing must bring the busiest rank's work down to this part of the whole. */
#define WORTHWHILE_PART 0.75

typedef struct Walk
{
	const QdGraph *graph;
	uint32_t *first_line; /* of each output; this and the next hold a line plus one, or 0 */
	uint32_t *next_line;
	uint32_t *mark_of;
	uint32_t mark;
	QD_VECTOR(QdRef) stack;
} Walk;

/* Marks an operation and queues it, unless it bears the current mark. */
static void
reach(Walk *walk, QdRef ref)
{
	if (ref == QD_NO_REF || ref < walk->graph->leaf_count || walk->mark_of[ref] == walk->mark)
		return;
	walk->mark_of[ref] = walk->mark;
	qd_push(&walk->stack, ref);
}

/* Marks the operations of the output's term, and counts those that did not bear the mark. */
static size_t
added_work(Walk *walk, uint32_t output)
{
	size_t work = 0;

	for (uint32_t i = walk->first_line[output]; i > 0; i = walk->next_line[i - 1])
	{
		qd_tick(i);
		reach(walk, walk->graph->lines[i - 1].guard);
		reach(walk, walk->graph->lines[i - 1].value);
	}
	while (walk->stack.count > 0)
	{
		const QdNode *node = &walk->graph->nodes[qd_pop(&walk->stack)];

		qd_tick(++work);
		for (int k = 0; k < qd_arity(node); k++)
			reach(walk, node->operand[k]);
	}
	return work;
}

/*
 * Neighbouring outputs have the most in common, so each rank takes a run of them. Returns the
 * number of runs, which add about the same number of operations each.
 */
static int
cut_into_runs(Walk *walk, int ranks, size_t total, int *rank_of_output)
{
	size_t done = 0;
	size_t last_part = 0;
	int rank = 0;

	walk->mark++;
	for (uint32_t output = 0; output < walk->graph->output_count; output++)
	{
		size_t work = added_work(walk, output);
		size_t part = (2 * done + work) * ranks / (2 * total);

		if (work > 0)
		{
			rank += done > 0 && part > last_part;
			last_part = part;
		}
		rank_of_output[output] = rank;
		done += work;
	}
	return rank + 1;
}

/* Whether every rank's work, repeated operations included, is well below the whole. */
static bool
is_worthwhile(Walk *walk, size_t total, const int *rank_of_output)
{
	size_t work = 0;

	for (uint32_t output = 0; output < walk->graph->output_count; output++)
	{
		if (output == 0 || rank_of_output[output] != rank_of_output[output - 1])
		{
			walk->mark++;
			work = 0;
		}
		work += added_work(walk, output);
		if ((double) work > WORTHWHILE_PART * (double) total)
			return false;
	}
	return true;
}

int
qd_partition_outputs(const QdGraph *graph, int ranks, int *rank_of_output)
{
	size_t total = graph->node_count - graph->leaf_count;
	int used = 1;

	if (ranks > 1 && total > 0)
	{
		Walk walk = {.graph = graph,
					 .first_line = QD_ZEROED(uint32_t, graph->output_count),
					 .next_line = QD_NEW(uint32_t, graph->line_count),
					 .mark_of = QD_ZEROED(uint32_t, graph->node_count)};

		for (uint32_t i = 0; i < graph->line_count; i++)
		{
			qd_tick(i);
			walk.next_line[i] = walk.first_line[graph->lines[i].output];
			walk.first_line[graph->lines[i].output] = i + 1;
		}
		used = cut_into_runs(&walk, ranks, total, rank_of_output);
		if (!is_worthwhile(&walk, total, rank_of_output))
			used = 1;
		qd_free(walk.first_line);
		qd_free(walk.next_line);
		qd_free(walk.mark_of);
		qd_free(walk.stack.items);
	}
	if (used == 1)
		qd_fill(rank_of_output, 0, graph->output_count * sizeof(int));
	return used;
}
