/*
 * Balancing is binary addition.
 *
 * An operand at level h weighs 2^h, and a chain cannot end below the logarithm of its weight. Two
 * trees of one level join into a tree of the next, as two bits make a carry. What is left is a
 * forest with one tree for each bit of the weight, and joining those from the lowest up meets the
 * bound.
 *
 * A chain that other chains run through keeps its forest, and they add that instead of its
 * operands: a few trees stand for any number of them. Joining a forest afresh costs work, so a
 * chain takes the finished results of its shared parts whenever that makes it no higher.
 */
#include "graph/balance.h"

#include "base/sort.h"
#include "graph/builder.h"

/*
 * A kept forest has its lowest trees joined until this many remain, or work could grow with the
 * square of the chain. That rounds the weight up in its 64th significant bit or later.
 */
#define MAX_KEPT_TREES 64

typedef struct Tree
{
	QdRef ref;
	uint32_t level;
	uint32_t position; /* of its first operand in the chain, to keep the written order */
	bool subtracted;
} Tree;

typedef QD_VECTOR(Tree) Forest;

typedef struct Operand
{
	QdRef ref; /* in the original graph */
	bool subtracted;
} Operand;

typedef struct KeptForest
{
	Tree *trees;
	uint32_t count;
	uint32_t uses_left;
} KeptForest;

/* How an original node is used. */
enum
{
	IN_A_CHAIN = 1, /* by an operation of its own chain */
	ON_ITS_OWN = 2, /* by anything else, or more than once */
	SHARED_PART = IN_A_CHAIN | ON_ITS_OWN
};

typedef struct Balancer
{
	const QdGraph *graph;
	QdBuilder builder;

	/* For each original node. */
	uint8_t *use;
	QdRef *result;
	uint32_t *level;

	QdKeySet shared_parts; /* numbers the entries of kept */
	QD_VECTOR(KeptForest) kept;

	/* The chain at hand. */
	QdOp op;
	QD_VECTOR(Operand) unexplored;
	QD_VECTOR(Operand) operands;
	Forest by_level; /* a tree waiting for its pair, or one whose ref is QD_NO_REF */
	QD_VECTOR(uint32_t) touched_levels;
	Forest opened; /* from the trees of the shared parts */
	Forest closed; /* from their results */
} Balancer;

static QdOp
chain_of(const Balancer *balancer, QdRef ref)
{
	return qd_ops[balancer->graph->nodes[ref].op].chain;
}

static KeptForest *
kept_forest(Balancer *balancer, QdRef ref)
{
	uint32_t id = qd_intern_key(&balancer->shared_parts, &ref, sizeof(ref));

	if (id == balancer->kept.count)
		qd_push(&balancer->kept, (KeptForest){0});
	return &balancer->kept.items[id];
}

static void
find_uses(Balancer *balancer)
{
	const QdGraph *graph = balancer->graph;
	uint8_t *use = balancer->use;
	bool any_shared = false;

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		use[graph->lines[i].value] = ON_ITS_OWN;
		if (graph->lines[i].guard != QD_NO_REF)
			use[graph->lines[i].guard] = ON_ITS_OWN;
	}
	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		QdOp chain = chain_of(balancer, ref);

		qd_tick(ref);
		for (int i = 0; i < qd_arity(&graph->nodes[ref]); i++)
		{
			QdRef operand = graph->nodes[ref].operand[i];

			if (chain != QD_NO_OP && chain == chain_of(balancer, operand))
				use[operand] = use[operand] ? SHARED_PART : IN_A_CHAIN;
			else
				use[operand] |= ON_ITS_OWN;
			any_shared |= use[operand] == SHARED_PART;
		}
	}
	for (QdRef ref = graph->leaf_count; any_shared && ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		for (int i = 0; i < 2 && chain_of(balancer, ref) != QD_NO_OP; i++)
		{
			QdRef operand = graph->nodes[ref].operand[i];

			if (use[operand] == SHARED_PART &&
				chain_of(balancer, operand) == chain_of(balancer, ref))
				kept_forest(balancer, operand)->uses_left++;
		}
	}
}

static bool
is_shared_part(const Balancer *balancer, QdRef ref)
{
	return balancer->use[ref] == SHARED_PART && chain_of(balancer, ref) == balancer->op;
}

/* Lists the chain's operands from left to right, and tells whether any is a shared part. */
static bool
gather_operands(Balancer *balancer, QdRef root)
{
	bool any_shared = false;

	balancer->operands.count = 0;
	qd_push(&balancer->unexplored, (Operand){root, false});
	for (size_t seen = 1; balancer->unexplored.count > 0; seen++)
	{
		Operand next = qd_pop(&balancer->unexplored);
		const QdNode *node = &balancer->graph->nodes[next.ref];

		qd_tick(seen);
		if (next.ref == root || balancer->use[next.ref] == IN_A_CHAIN)
		{
			qd_push(&balancer->unexplored,
					(Operand){node->operand[1], next.subtracted != (node->op == QD_SUBTRACT)});
			qd_push(&balancer->unexplored, (Operand){node->operand[0], next.subtracted});
		}
		else
		{
			qd_push(&balancer->operands, next);
			any_shared |= is_shared_part(balancer, next.ref);
		}
	}
	return any_shared;
}

/* A chain's first operand is never subtracted, so neither is any tree that holds it. */
static Tree
join(Balancer *balancer, Tree a, Tree b)
{
	bool mixed = a.subtracted != b.subtracted;
	bool swap = mixed ? a.subtracted : b.position < a.position;

	return (Tree){.ref = qd_operation(&balancer->builder, mixed ? QD_SUBTRACT : balancer->op,
									  swap ? b.ref : a.ref, swap ? a.ref : b.ref, 0),
				  .level = QD_MAX(a.level, b.level) + 1,
				  .position = QD_MIN(a.position, b.position),
				  .subtracted = a.subtracted && b.subtracted};
}

static void
add_tree(Balancer *balancer, Tree tree)
{
	Forest *by_level = &balancer->by_level;

	for (;;)
	{
		while (by_level->count <= tree.level)
			qd_push(by_level, (Tree){.ref = QD_NO_REF});

		Tree *waiting = &by_level->items[tree.level];

		if (waiting->ref == QD_NO_REF)
		{
			*waiting = tree;
			qd_push(&balancer->touched_levels, tree.level);
			return;
		}
		tree = join(balancer, *waiting, tree);
		waiting->ref = QD_NO_REF;
	}
}

static int
compare_levels(uint32_t a, uint32_t b, const void *context)
{
	(void) context;
	return QD_COMPARE(b, a);
}

/* Moves the trees that found no pair into the forest, the highest first. */
static void
collect_trees(Balancer *balancer, Forest *forest)
{
	uint32_t *levels = balancer->touched_levels.items;
	size_t count = 0;

	/* The tree stays in its slot, with a level that marks the slot as listed. */
	for (size_t i = 0; i < balancer->touched_levels.count; i++)
	{
		Tree *tree = &balancer->by_level.items[levels[i]];

		if (tree->ref != QD_NO_REF && tree->level != UINT32_MAX)
		{
			tree->level = UINT32_MAX;
			levels[count++] = levels[i];
		}
	}
	qd_sort(levels, count, compare_levels, NULL);

	forest->count = 0;
	for (size_t i = 0; i < count; i++)
	{
		Tree *tree = &balancer->by_level.items[levels[i]];

		tree->level = levels[i];
		qd_push(forest, *tree);
		tree->ref = QD_NO_REF;
	}
	balancer->touched_levels.count = 0;
}

static void
add_kept_forest(Balancer *balancer, Operand part, uint32_t position)
{
	KeptForest *kept = kept_forest(balancer, part.ref);

	for (uint32_t i = 0; i < kept->count; i++)
	{
		Tree tree = kept->trees[i];

		add_tree(balancer,
				 (Tree){tree.ref, tree.level, position, tree.subtracted != part.subtracted});
	}
	if (--kept->uses_left == 0)
		qd_free(kept->trees);
}

static void
grow_forest(Balancer *balancer, bool open_shared_parts, Forest *forest)
{
	for (uint32_t i = 0; i < balancer->operands.count; i++)
	{
		Operand operand = balancer->operands.items[i];

		qd_tick(i);
		if (open_shared_parts && is_shared_part(balancer, operand.ref))
			add_kept_forest(balancer, operand, i);
		else
			add_tree(balancer, (Tree){balancer->result[operand.ref], balancer->level[operand.ref],
									  i, operand.subtracted});
	}
	collect_trees(balancer, forest);
}

static uint32_t
joined_level(const Forest *forest)
{
	return forest->items[0].level + (forest->count > 1);
}

/* Joins the trees from the first given to the last, the lowest ones first. */
static Tree
join_from(Balancer *balancer, const Forest *forest, size_t first)
{
	Tree joined = *qd_top(forest);

	for (size_t i = forest->count - 1; i-- > first;)
		joined = join(balancer, forest->items[i], joined);
	return joined;
}

static void
keep_forest(Balancer *balancer, QdRef root, Forest *forest)
{
	KeptForest *kept = kept_forest(balancer, root);

	if (forest->count > MAX_KEPT_TREES)
	{
		forest->items[MAX_KEPT_TREES - 1] = join_from(balancer, forest, MAX_KEPT_TREES - 1);
		forest->count = MAX_KEPT_TREES;
	}
	kept->count = (uint32_t) forest->count;
	kept->trees = memcpy(QD_NEW(Tree, forest->count), forest->items, forest->count * sizeof(Tree));
}

static void
balance_chain(Balancer *balancer, QdRef root)
{
	const Forest *best = &balancer->opened;

	balancer->op = chain_of(balancer, root);
	bool any_shared = gather_operands(balancer, root);

	grow_forest(balancer, true, &balancer->opened);
	if (any_shared)
	{
		grow_forest(balancer, false, &balancer->closed);
		if (joined_level(&balancer->closed) <= joined_level(best))
			best = &balancer->closed;
	}

	Tree whole = join_from(balancer, best, 0);

	balancer->result[root] = whole.ref;
	balancer->level[root] = whole.level;
	if (balancer->use[root] == SHARED_PART)
		keep_forest(balancer, root, &balancer->opened);
}

static void
copy_operation(Balancer *balancer, QdRef ref)
{
	const QdNode *node = &balancer->graph->nodes[ref];
	QdRef operands[3] = {0};
	uint32_t highest = 0;

	for (int i = 0; i < qd_arity(node); i++)
	{
		operands[i] = balancer->result[node->operand[i]];
		highest = QD_MAX(highest, balancer->level[node->operand[i]]);
	}
	balancer->result[ref] =
		qd_operation(&balancer->builder, node->op, operands[0], operands[1], operands[2]);
	balancer->level[ref] = highest + 1;
}

QdGraph
qd_balance(const QdGraph *graph)
{
	Balancer balancer = {.graph = graph,
						 .use = QD_ZEROED(uint8_t, graph->node_count),
						 .result = QD_NEW(QdRef, graph->node_count),
						 .level = QD_ZEROED(uint32_t, graph->node_count)};

	find_uses(&balancer);
	for (QdRef ref = 0; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		if (ref < graph->leaf_count)
			balancer.result[ref] = qd_copy_leaf(&balancer.builder, graph, ref);
		else if (chain_of(&balancer, ref) == QD_NO_OP)
			copy_operation(&balancer, ref);
		else if (balancer.use[ref] != IN_A_CHAIN)
			balance_chain(&balancer, ref);
	}
	qd_copy_lines(&balancer.builder, graph, balancer.result);

	qd_free(balancer.use);
	qd_free(balancer.result);
	qd_free(balancer.level);
	return qd_finish(&balancer.builder, NULL);
}
