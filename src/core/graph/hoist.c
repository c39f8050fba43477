/*
 * "if (c) s += t" builds select(c, s + t, s). In a loop each such select waits for the one before,
 * and no chain runs through them. But both arms hold the accumulator s, so it can be hoisted:
 *
 *     select(c, s + t, s)                      s + select(c, t, 0)
 *     select(c, t * s, s * u)                  s * select(c, t, u)
 *     select(c, s + t, s - u)                  s + select(c, t, -u)
 *
 * The graph is copied in order, so an inner select is already a sum when the outer one looks at it.
 * That covers nested guards and else-if ladders with no more rules:
 *
 *     select(c, select(d, s + t, s), s)    =   select(c, s + select(d, t, 0), s)
 *                                          =   s + select(c, select(d, t, 0), 0)
 *
 * A select is rewritten only if that balances no higher, which the weights of weight.h tell.
 *
 * One catch remains. Adding the identity changes a value that the chain could not have given:
 * add32(-1, 0) is 2^32 - 1, add53(0.5, 0) is undefined, and true + 0 is a number. An accumulator
 * that may start as such a value must come out untouched if no guard holds, so it gets a flag:
 *
 *     s1 = select(c1, add32(s, t1), s)         total = s + select(c1, t1, 0) + select(c2, t2, 0)
 *     s2 = select(c2, add32(s1, t2), s1)       s2 = select(c1 | c2, total, s)
 *
 * Chains of & and | are left alone: false & undefined is false, so hoisting would give a value
 * where an undefined condition gave none.
 */
#include "core/graph/hoist.h"

#include "core/graph/builder.h"
#include "core/graph/weight.h"

/* So many searches may pass through one node, which keeps their total time linear. */
#define MAX_VISITS 16

#define NODES_BETWEEN_POLLS 16384

/* What a node's value can be when it is defined. Each of these holds the next. */
typedef enum Domain
{
	ANY_VALUE, /* a truth value or a text too */
	ANY_NUMBER,
	EXACT_INTEGER,
	UNSIGNED_32
} Domain;

/* What is known of a node of the copy. */
typedef struct Facts
{
	QdWeight weight; /* as a part of its own chain */
	Domain domain;
	uint32_t visits;
} Facts;

/* A value as select(updated, total, start). As an operand of the chain it is simply total. */
typedef struct Accumulator
{
	QdOp chain;
	QdRef start; /* QD_NO_REF if updated is the constant true */
	QdRef updated;
	QdRef total;
} Accumulator;

/* An operand of a chain, with its sign. */
typedef struct Term
{
	QdRef ref; /* QD_NO_REF for no term at all */
	bool subtracted;
} Term;

typedef QD_VECTOR(Term) Terms;

/* References are to the copy, unless they are called original. */
typedef struct Hoister
{
	const QdGraph *graph;
	QdBuilder builder;
	QD_VECTOR(Facts) facts;
	QdRef *copy_of; /* each original node */
	bool any_hoisted;

	QdKeySet flagged; /* the original selects that need a flag; numbers the accumulators */
	QD_VECTOR(Accumulator) accumulators;

	Terms others[2]; /* what each arm of the select at hand holds besides the accumulator */
} Hoister;

/* The chain that a node of the copy belongs to, or QD_NO_OP. */
static QdOp
chain_of(const Hoister *hoister, QdRef ref)
{
	return qd_ops[hoister->builder.nodes.items[ref].op].chain;
}

/* The level that a node will have once it is balanced. */
static uint32_t
level_of(const Hoister *hoister, QdRef ref)
{
	return hoister->facts.items[ref].weight.level;
}

/* What a node weighs as an operand of this chain. */
static QdWeight
weight_in(const Hoister *hoister, QdOp chain, QdRef ref)
{
	QdWeight weight = hoister->facts.items[ref].weight;

	return chain_of(hoister, ref) == chain ? weight : qd_weight_of_level(weight.level);
}

/* The domain of the results of an operation other than select. */
static Domain
result_domain(QdOp op)
{
	if (qd_ops[op].gives_truth || op == QD_TEXT)
		return ANY_VALUE;
	if (qd_ops[op].chain == QD_ADD32 || op == QD_MULTIPLY32)
		return UNSIGNED_32;
	return op >= QD_ADD53 && op <= QD_BIT_XOR ? EXACT_INTEGER : ANY_NUMBER;
}

/* The narrowest domain that holds a constant. No integer operation gives -0. */
static Domain
number_domain(double number)
{
	if (!qd_is_exact_integer(number) || (number == 0 && signbit(number)))
		return ANY_NUMBER;
	return number >= 0 && number <= UINT32_MAX ? UNSIGNED_32 : EXACT_INTEGER;
}

/* Takes what the builder has just returned, and works out its facts if it is new. */
static QdRef
with_facts(Hoister *hoister, QdRef ref)
{
	if (ref < hoister->facts.count)
		return ref;

	const QdNode *node = &hoister->builder.nodes.items[ref];
	const QdRef *operand = node->operand;
	QdOp chain = chain_of(hoister, ref);
	Facts facts = {.weight = qd_weight_of_level(0), .domain = result_domain(node->op)};

	if (chain != QD_NO_OP)
		facts.weight = qd_add_weights(weight_in(hoister, chain, operand[0]),
									  weight_in(hoister, chain, operand[1]));
	else
		for (int i = 0; i < qd_arity(node); i++)
			facts.weight.level = QD_MAX(facts.weight.level, level_of(hoister, operand[i]) + 1);

	if (node->op == QD_NUMBER)
		facts.domain = number_domain(qd_node_number(node));
	else if (node->op == QD_SELECT)
		facts.domain = QD_MIN(hoister->facts.items[operand[1]].domain,
							  hoister->facts.items[operand[2]].domain);
	qd_push(&hoister->facts, facts);
	return ref;
}

/* Adds an operation to the copy. */
static QdRef
make(Hoister *hoister, QdOp op, QdRef a, QdRef b, QdRef c)
{
	return with_facts(hoister, qd_operation(&hoister->builder, op, a, b, c));
}

static QdRef
make_number(Hoister *hoister, double number)
{
	return with_facts(hoister, qd_number(&hoister->builder, number));
}

static QdRef
make_truth(Hoister *hoister, bool truth)
{
	return with_facts(hoister, qd_truth(&hoister->builder, truth));
}

/*
 * The operand of a chain's node under which to look for the accumulator, which is never subtracted.
 * It is the higher one, since hoisting the other gains nothing, unless the other arm shows better.
 */
static int
accumulator_side(const Hoister *hoister, QdOp chain, const QdNode *node, QdRef other_arm)
{
	const QdRef *operand = node->operand;
	const QdNode *other = &hoister->builder.nodes.items[other_arm];

	if (node->op != chain || operand[0] == other_arm)
		return 0;
	if (operand[1] == other_arm)
		return 1;
	if (level_of(hoister, operand[0]) != level_of(hoister, operand[1]))
		return level_of(hoister, operand[1]) > level_of(hoister, operand[0]);
	return chain_of(hoister, other_arm) == chain &&
		   (operand[1] == other->operand[0] || operand[1] == other->operand[1]);
}

/*
 * Walks down the chain from both arms, always on from the newer node, until the two walks meet.
 * Returns where, or QD_NO_REF, and leaves the operands that each has passed in hoister->others.
 */
static QdRef
find_accumulator(Hoister *hoister, QdOp chain, QdRef if_true, QdRef if_false)
{
	QdRef at[2] = {if_true, if_false};

	hoister->others[0].count = hoister->others[1].count = 0;
	while (at[0] != at[1])
	{
		int arm = at[1] > at[0];
		const QdNode *node = &hoister->builder.nodes.items[at[arm]];

		if (qd_ops[node->op].chain != chain || hoister->facts.items[at[arm]].visits == MAX_VISITS)
			return QD_NO_REF;
		hoister->facts.items[at[arm]].visits++;

		int side = accumulator_side(hoister, chain, node, at[!arm]);

		qd_push(&hoister->others[arm],
				(Term){.ref = node->operand[!side], .subtracted = node->op != chain});
		qd_tick(hoister->others[arm].count);
		at[arm] = node->operand[side];
	}
	return at[0];
}

/* Joins terms into one, in their written order, which is the reverse of the list's. */
static Term
join_terms(Hoister *hoister, QdOp chain, const Terms *terms)
{
	Term sum = terms->count > 0 ? *qd_top(terms) : (Term){.ref = QD_NO_REF};

	for (size_t i = terms->count; i-- > 1;)
	{
		Term term = terms->items[i - 1];
		QdOp op = term.subtracted == sum.subtracted ? chain : qd_ops[chain].inverse;

		qd_tick(i);
		sum.ref = make(hoister, op, sum.ref, term.ref, 0);
	}
	return sum;
}

/* The node to add, or else to subtract, for the effect of a term. */
static QdRef
with_sign(Hoister *hoister, QdOp chain, Term term, bool subtracted)
{
	if (term.ref == QD_NO_REF)
		return make_number(hoister, qd_ops[chain].identity);
	if (term.subtracted == subtracted)
		return term.ref;

	const QdNode *node = &hoister->builder.nodes.items[term.ref];

	if (node->op == QD_NUMBER)
		return make_number(hoister, -qd_node_number(node));
	if (chain == QD_ADD)
		return make(hoister, QD_NEGATE, term.ref, 0, 0);
	return make(hoister, qd_ops[chain].inverse, make_number(hoister, 0), term.ref, 0);
}

/* The select with its accumulator hoisted, or QD_NO_REF if it has none or is better as it is. */
static QdRef
hoist(Hoister *hoister, QdOp chain, QdRef condition, QdRef if_true, QdRef if_false)
{
	QdRef accumulator = find_accumulator(hoister, chain, if_true, if_false);

	if (accumulator == QD_NO_REF || if_true == if_false)
		return QD_NO_REF;

	Term first = join_terms(hoister, chain, &hoister->others[0]);
	Term second = join_terms(hoister, chain, &hoister->others[1]);
	bool subtracted = (first.subtracted || first.ref == QD_NO_REF) &&
					  (second.subtracted || second.ref == QD_NO_REF);
	QdRef first_arm = with_sign(hoister, chain, first, subtracted);
	QdRef second_arm = with_sign(hoister, chain, second, subtracted);
	QdRef term = make(hoister, QD_SELECT, condition, first_arm, second_arm);
	QdRef hoisted = make(hoister, subtracted ? qd_ops[chain].inverse : chain, accumulator, term, 0);

	/* A tie goes to the old form if the condition may depend on the accumulator. */
	uint32_t arms_level = QD_MAX(level_of(hoister, if_true), level_of(hoister, if_false));
	uint32_t old_level = QD_MAX(arms_level, level_of(hoister, condition)) + 1;
	bool may_depend = level_of(hoister, condition) > level_of(hoister, accumulator);

	return level_of(hoister, hoisted) + may_depend <= old_level ? hoisted : QD_NO_REF;
}

/* The accumulator that an original select has become, if it has one with a flag. */
static const Accumulator *
flagged_accumulator(Hoister *hoister, QdRef original)
{
	if (hoister->accumulators.count == 0 || hoister->graph->nodes[original].op != QD_SELECT ||
		!qd_has_key(&hoister->flagged, &original, sizeof(original)))
		return NULL;
	return &hoister->accumulators
				.items[qd_intern_key(&hoister->flagged, &original, sizeof(original))];
}

/* What stands for an original node as an operand of this chain. */
static QdRef
total_of(Hoister *hoister, QdOp chain, QdRef original)
{
	const Accumulator *flagged = flagged_accumulator(hoister, original);

	return flagged && flagged->chain == chain ? flagged->total : hoister->copy_of[original];
}

/* Any original node, seen as an accumulator of this chain. */
static Accumulator
as_accumulator(Hoister *hoister, QdOp chain, QdRef original)
{
	const Accumulator *flagged = flagged_accumulator(hoister, original);
	QdRef copy = hoister->copy_of[original];
	bool in_domain = hoister->facts.items[copy].domain >= result_domain(chain);

	if (flagged && flagged->chain == chain)
		return *flagged;
	return (Accumulator){.chain = chain,
						 .start = in_domain ? QD_NO_REF : copy,
						 .updated = make_truth(hoister, in_domain),
						 .total = copy};
}

/*
 * The flag after a select, as a chain of | if it can be. It may be true where the condition is
 * undefined, which does no harm, because the total is then undefined too.
 */
static QdRef
merge_flags(Hoister *hoister, QdRef condition, Accumulator if_true, Accumulator if_false)
{
	if (if_true.start != QD_NO_REF && if_false.start != QD_NO_REF)
	{
		QdRef hoisted = hoist(hoister, QD_OR, condition, if_true.updated, if_false.updated);

		return hoisted != QD_NO_REF
				   ? hoisted
				   : make(hoister, QD_SELECT, condition, if_true.updated, if_false.updated);
	}

	QdRef earlier = if_true.start == QD_NO_REF ? if_false.updated : if_true.updated;
	QdRef now = if_true.start == QD_NO_REF ? condition : make(hoister, QD_NOT, condition, 0, 0);

	return earlier == make_truth(hoister, false) ? now : make(hoister, QD_OR, earlier, now, 0);
}

/* The chain that a select may be a part of. Its newer arm cannot be the accumulator itself. */
static QdOp
chain_of_arms(Hoister *hoister, const QdNode *select)
{
	QdRef newer = QD_MAX(select->operand[1], select->operand[2]);
	const Accumulator *flagged = flagged_accumulator(hoister, newer);
	QdOp chain = flagged ? flagged->chain : chain_of(hoister, hoister->copy_of[newer]);

	return qd_ops[chain].gives_truth ? QD_NO_OP : chain;
}

/* Returns what should stand for an original select, given its plain copy. */
static QdRef
rewrite_select(Hoister *hoister, QdRef original, QdRef plain)
{
	const QdNode *select = &hoister->graph->nodes[original];
	QdOp chain = chain_of_arms(hoister, select);

	if (chain == QD_NO_OP)
		return plain;

	QdRef condition = hoister->copy_of[select->operand[0]];
	Accumulator if_true = as_accumulator(hoister, chain, select->operand[1]);
	Accumulator if_false = as_accumulator(hoister, chain, select->operand[2]);
	Accumulator merged = {.chain = chain, .start = QD_MIN(if_true.start, if_false.start)};

	if (if_true.start != if_false.start && QD_MAX(if_true.start, if_false.start) != QD_NO_REF)
		return plain;
	merged.total = hoist(hoister, chain, condition, if_true.total, if_false.total);
	if (merged.total == QD_NO_REF)
		return plain;
	hoister->any_hoisted = true;
	if (merged.start == QD_NO_REF)
		return merged.total;

	merged.updated = merge_flags(hoister, condition, if_true, if_false);
	qd_intern_key(&hoister->flagged, &original, sizeof(original));
	qd_push(&hoister->accumulators, merged);

	QdRef by_flag = make(hoister, QD_SELECT, merged.updated, merged.total, merged.start);

	return level_of(hoister, by_flag) < level_of(hoister, plain) ? by_flag : plain;
}

/* What stands for an original node in the copy, whose operands are there already. */
static QdRef
copy_node(Hoister *hoister, QdRef original)
{
	const QdNode *node = &hoister->graph->nodes[original];
	QdRef operands[3] = {0};

	if (original < hoister->graph->leaf_count)
		return with_facts(hoister, qd_copy_leaf(&hoister->builder, hoister->graph, original));
	for (int i = 0; i < qd_arity(node); i++)
		operands[i] = total_of(hoister, qd_ops[node->op].chain, node->operand[i]);

	QdRef plain = make(hoister, node->op, operands[0], operands[1], operands[2]);

	return node->op == QD_SELECT ? rewrite_select(hoister, original, plain) : plain;
}

/* Spares most graphs the copy: the first select to be rewritten has a chain in its newer arm. */
static bool
has_chain_in_select(const QdGraph *graph)
{
	for (QdRef first = graph->leaf_count; first < graph->node_count; first += NODES_BETWEEN_POLLS)
	{
		const QdNode *end = graph->nodes + QD_MIN(first + NODES_BETWEEN_POLLS, graph->node_count);

		qd_poll();
		for (const QdNode *node = graph->nodes + first; node < end; node++)
			if (node->op == QD_SELECT &&
				qd_ops[graph->nodes[QD_MAX(node->operand[1], node->operand[2])].op].chain !=
					QD_NO_OP)
				return true;
	}
	return false;
}

bool
qd_hoist_accumulators(const QdGraph *graph, QdGraph *hoisted, QdFollowed *followed)
{
	if (!has_chain_in_select(graph))
		return false;

	Hoister hoister = {.graph = graph, .copy_of = QD_NEW(QdRef, graph->node_count)};

	qd_expect_nodes(&hoister.builder, graph->node_count);
	for (QdRef original = 0; original < graph->node_count; original++)
	{
		qd_tick(original);
		hoister.copy_of[original] = copy_node(&hoister, original);
	}
	qd_free(hoister.facts.items);

	/* With no lines, finishing only frees the copy. */
	if (hoister.any_hoisted)
		qd_copy_lines(&hoister.builder, graph, hoister.copy_of);
	else
		followed = NULL;
	qd_follow(followed, hoister.copy_of);
	qd_free(hoister.copy_of);

	QdGraph copy = qd_finish_following(&hoister.builder, followed);

	if (hoister.any_hoisted)
		*hoisted = copy;
	return hoister.any_hoisted;
}
