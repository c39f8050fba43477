/*
 * Balancing works like binary addition.
 *
 * An operand at level h weighs 2^h, and a chain cannot end below the logarithm of its weight. Two
 * trees of one level join into a tree of the next, as two bits make a carry. What is left is a
 * forest with one tree for each bit of the weight, and joining those from the lowest up meets the
 * bound. For a + b * c + d + e + f, which is 5 high as written:
 *
 *     term     weight so far    level 2          level 1    level 0
 *     a        001                                          a
 *     b * c    011                               b * c      a
 *     d        100              a + d + b * c
 *     e        101              a + d + b * c               e
 *     f        110              a + d + b * c    e + f
 *
 * The result is a + d + b * c + (e + f), at level 3. A tree of subtracted terms is kept as their
 * sum with a minus sign, so a - b - c - d becomes a - b - (c + d).
 *
 * A shared part is a node that a chain runs through and that is also used elsewhere, as a prefix
 * sum is. It keeps its forest, and the longer chain adds those trees instead of all their terms
 * again:
 *
 *     s3 = a + b + c    keeps the trees a + b and c
 *     s4 = s3 + d       is (a + b) + (c + d)
 *
 * Joining a forest afresh costs work, so a chain takes the finished results of its shared parts
 * whenever that makes it no higher.
 *
 * Before all this, hoist.c turns guarded sums into chains.
 */
#include "core/graph/balance.h"

#include "core/base/sort.h"
#include "core/graph/hoist.h"

/*
 * A kept forest has its lowest trees joined until this many remain, or work could grow with the
 * square of the chain. That rounds the weight up in its 64th significant bit or later.
 */
#define MAX_KEPT_TREES 64

/* Some terms of the chain at hand, already joined. */
typedef struct Tree
{
	QdRef ref;
	uint32_t level;
	uint32_t position; /* of its first operand in the chain, to keep the written order */
	bool subtracted;
} Tree;

typedef QD_VECTOR(Tree) Forest;

/* An operand of a chain, with its sign. */
typedef struct Term
{
	QdRef ref; /* in the original graph */
	bool subtracted;
} Term;

typedef QD_VECTOR(Term) Terms;

/* The trees of a shared part, until the last chain through it has used them. */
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
	uint8_t *chain; /* a QdOp */
	uint8_t *use;
	QdRef *result;
	uint32_t *level;

	QdKeySet shared_parts; /* numbers the entries of kept */
	QD_VECTOR(KeptForest) kept;

	/* The chain at hand. */
	QdOp op;
	Terms unexplored;
	Terms terms;
	Forest by_level; /* a tree waiting for its pair, or one whose ref is QD_NO_REF */
	QD_VECTOR(uint32_t) touched_levels;
	Forest from_trees;   /* from the trees of the shared parts */
	Forest from_results; /* from their results */
} Balancer;

/* The chain that an original node belongs to, or QD_NO_OP. */
static QdOp
chain_of(const Balancer *balancer, QdRef ref)
{
	return balancer->chain[ref];
}

/* The record of a shared part, which the first call makes. */
static KeptForest *
kept_forest(Balancer *balancer, QdRef ref)
{
	uint32_t id = qd_intern_key(&balancer->shared_parts, &ref, sizeof(ref));

	if (id == balancer->kept.count)
		qd_push(&balancer->kept, (KeptForest){0});
	return &balancer->kept.items[id];
}

/* Finds how each node is used, and how many chains run through each shared part. */
static void
find_uses(Balancer *balancer)
{
	const QdGraph *graph = balancer->graph;
	const QdNode *nodes = graph->nodes;
	const uint32_t leaf_count = graph->leaf_count;
	uint8_t *chains = balancer->chain;
	uint8_t *use = balancer->use;
	bool any_shared = false;

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		use[graph->lines[i].value] = ON_ITS_OWN;
		if (graph->lines[i].guard != QD_NO_REF)
			use[graph->lines[i].guard] = ON_ITS_OWN;
	}
	for (QdRef ref = leaf_count, end = graph->node_count; ref < end; ref++)
	{
		QdNode node = nodes[ref];
		QdOp chain = chains[ref] = qd_ops[node.op].chain;

		qd_tick(ref);
#pragma GCC unroll 3
		for (int i = 0; i < 3; i++)
		{
			QdRef operand = node.operand[i];

			if (operand < leaf_count)
				continue;
			if (chain != QD_NO_OP && chain == chains[operand])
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

/* Whether the node is a shared part of the kind of chain at hand. */
static bool
is_shared_part(const Balancer *balancer, QdRef ref)
{
	return balancer->use[ref] == SHARED_PART && chain_of(balancer, ref) == balancer->op;
}

/* Like qd_push, but takes no address within the vector, which can then stay in registers. */
static inline void
push_term(Terms *terms, Term operand)
{
	if (terms->count == terms->capacity)
	{
		size_t capacity = terms->capacity;

		terms->items = qd_grow(terms->items, &capacity, capacity + 1, sizeof(Term));
		terms->capacity = capacity;
	}
	terms->items[terms->count++] = operand;
	qd_tick(terms->count);
}

/* Lists the chain's operands from left to right, and tells whether any is a shared part. */
static bool
gather_terms(Balancer *balancer, QdRef root)
{
	const QdNode *nodes = balancer->graph->nodes;
	const uint8_t *use = balancer->use;
	const QdOp chain = balancer->op;
	Terms unexplored = balancer->unexplored; /* copies, which can stay in registers */
	Terms terms = balancer->terms;
	bool any_shared = false;

	terms.count = 0;
	for (Term next = {.ref = root, .subtracted = false};; next = qd_pop(&unexplored))
	{
		for (; next.ref == root || use[next.ref] == IN_A_CHAIN;
			 next.ref = nodes[next.ref].operand[0])
		{
			const QdNode *node = &nodes[next.ref];

			push_term(&unexplored, (Term){.ref = node->operand[1],
										  .subtracted = next.subtracted != (node->op != chain)});
		}
		push_term(&terms, next);
		any_shared |= use[next.ref] == SHARED_PART && is_shared_part(balancer, next.ref);
		if (unexplored.count == 0)
			break;
	}
	balancer->unexplored = unexplored;
	balancer->terms = terms;
	return any_shared;
}

/*
 * Joins two trees in their written order, but for a subtracted one, which goes last. A chain's
 * first term is never subtracted, so neither is its result.
 */
static QD_INLINE Tree
join(Balancer *balancer, Tree a, Tree b)
{
	bool mixed = a.subtracted != b.subtracted;
	bool swap = mixed ? a.subtracted : b.position < a.position;

	return (Tree){.ref = qd_operation(&balancer->builder,
									  mixed ? qd_ops[balancer->op].inverse : balancer->op,
									  swap ? b.ref : a.ref, swap ? a.ref : b.ref, 0),
				  .level = QD_MAX(a.level, b.level) + 1,
				  .position = QD_MIN(a.position, b.position),
				  .subtracted = a.subtracted && b.subtracted};
}

/* Adds a tree as one adds a bit: joins it with any that waits at its level, and carries. */
static QD_INLINE void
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

/* The highest first. */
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

/* Adds the trees of a shared part, and frees them after their last use. */
static void
add_kept_forest(Balancer *balancer, Term part, uint32_t position)
{
	KeptForest *kept = kept_forest(balancer, part.ref);

	for (uint32_t i = 0; i < kept->count; i++)
	{
		Tree tree = kept->trees[i];

		add_tree(balancer, (Tree){.ref = tree.ref,
								  .level = tree.level,
								  .position = position,
								  .subtracted = tree.subtracted != part.subtracted});
	}
	if (--kept->uses_left == 0)
		qd_free(kept->trees);
}

/* Makes the forest of the chain's terms, with shared parts as their trees or their results. */
static void
grow_forest(Balancer *balancer, bool use_kept_trees, Forest *forest)
{
	for (uint32_t i = 0; i < balancer->terms.count; i++)
	{
		Term operand = balancer->terms.items[i];

		qd_tick(i);
		if (use_kept_trees && is_shared_part(balancer, operand.ref))
			add_kept_forest(balancer, operand, i);
		else
			add_tree(balancer, (Tree){.ref = balancer->result[operand.ref],
									  .level = balancer->level[operand.ref],
									  .position = i,
									  .subtracted = operand.subtracted});
	}
	collect_trees(balancer, forest);
}

/* The level at which joining all of a forest would end. */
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

/* Saves a shared part's forest for the chains that run through it. */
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

/* Rebuilds the chain that ends at this node, at the least level. */
static void
balance_chain(Balancer *balancer, QdRef root)
{
	const Forest *best = &balancer->from_trees;

	balancer->op = chain_of(balancer, root);
	bool any_shared = gather_terms(balancer, root);

	grow_forest(balancer, true, &balancer->from_trees);
	if (any_shared)
	{
		grow_forest(balancer, false, &balancer->from_results);
		if (joined_level(&balancer->from_results) <= joined_level(best))
			best = &balancer->from_results;
	}

	Tree whole = join_from(balancer, best, 0);

	balancer->result[root] = whole.ref;
	balancer->level[root] = whole.level;
	if (balancer->use[root] == SHARED_PART)
		keep_forest(balancer, root, &balancer->from_trees);
}

/* Rebuilds an operation as it is, on the results of its operands. */
static void
copy_operation(Balancer *balancer, QdRef ref)
{
	const QdNode *node = &balancer->graph->nodes[ref];
	const QdRef *operand = node->operand;
	const QdRef *result = balancer->result;
	uint32_t *level = balancer->level;
	int arity = qd_arity(node);

	/* An unused operand points at node 0, a leaf, and so raises no level. */
	level[ref] = QD_MAX(QD_MAX(level[operand[0]], level[operand[1]]), level[operand[2]]) + 1;
	balancer->result[ref] =
		qd_operation(&balancer->builder, node->op, result[operand[0]],
					 arity > 1 ? result[operand[1]] : 0, arity > 2 ? result[operand[2]] : 0);
}

/* Whether there is a chain to balance at this node. One operation alone has nothing to regroup. */
static bool
starts_chain(const Balancer *balancer, QdRef ref)
{
	const QdRef *operand = balancer->graph->nodes[ref].operand;
	QdOp chain = chain_of(balancer, ref);

	return chain != QD_NO_OP &&
		   (balancer->use[ref] == SHARED_PART || chain_of(balancer, operand[0]) == chain ||
			chain_of(balancer, operand[1]) == chain);
}

/* A node inside a chain has no counterpart once the chain is regrouped. */
static void
follow_results(Balancer *balancer, QdFollowed *followed)
{
	for (QdRef ref = balancer->graph->leaf_count; ref < balancer->graph->node_count; ref++)
	{
		qd_tick(ref);
		if (balancer->use[ref] == IN_A_CHAIN)
			balancer->result[ref] = QD_NO_REF;
	}
	qd_follow(followed, balancer->result);
}

/* Copies the graph in order. A node inside a chain is skipped, and handled at the chain's end. */
static QdBuilder
regroup_chains(const QdGraph *graph, QdFollowed *followed)
{
	Balancer balancer = {.graph = graph,
						 .chain = QD_ZEROED(uint8_t, graph->node_count),
						 .use = QD_ZEROED(uint8_t, graph->node_count),
						 .result = QD_NEW(QdRef, graph->node_count),
						 .level = QD_NEW(uint32_t, graph->node_count)};

	qd_fill(balancer.level, 0, graph->leaf_count * sizeof(uint32_t));
	qd_expect_nodes(&balancer.builder, graph->node_count);
	find_uses(&balancer);
	for (QdRef ref = 0; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		if (ref < graph->leaf_count)
			balancer.result[ref] = qd_copy_leaf(&balancer.builder, graph, ref);
		else if (balancer.use[ref] == IN_A_CHAIN)
			continue;
		else if (starts_chain(&balancer, ref))
			balance_chain(&balancer, ref);
		else
			copy_operation(&balancer, ref);
	}
	qd_copy_lines(&balancer.builder, graph, balancer.result);
	if (followed)
		follow_results(&balancer, followed);

	qd_free(balancer.chain);
	qd_free(balancer.use);
	qd_free(balancer.result);
	qd_free(balancer.level);
	return balancer.builder;
}

/* Hoists, and then regroups. */
static QdBuilder
regroup(const QdGraph *graph, QdFollowed *followed)
{
	QdGraph hoisted;

	if (!qd_hoist_accumulators(graph, &hoisted, followed))
		return regroup_chains(graph, followed);

	QdBuilder builder = regroup_chains(&hoisted, followed);

	qd_free(hoisted.nodes);
	return builder;
}

QdBuilder
qd_regroup(const QdGraph *graph)
{
	return regroup(graph, NULL);
}

QdGraph
qd_balance_following(const QdGraph *graph, QdFollowed *followed)
{
	QdBuilder builder = regroup(graph, followed);

	return qd_finish_following(&builder, followed);
}

QdGraph
qd_balance(const QdGraph *graph)
{
	return qd_balance_following(graph, NULL);
}
