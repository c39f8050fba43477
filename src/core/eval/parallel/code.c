/*
 * Steps follow the graph's own order: depth first, line by line. That keeps few values alive, and
 * puts a guard before its value and the condition of a select before its arms.
 */
#include "core/eval/parallel/code.h"

#include "core/base/memory.h"
#include "core/eval/parallel/kernels.h"

/* A skip over fewer steps saves nothing. */
#define MIN_SKIP 4

typedef struct Draft
{
	QdStep step;
	QdNeed need;
} Draft;

typedef struct Compiler
{
	const QdGraph *graph;
	QdNeeds needs;
	Draft *drafts;
	uint32_t count;
	uint8_t *uses; /* of each node, counted up to two */
	bool *tested;  /* each scope */
	QD_VECTOR(uint32_t) untested;
} Compiler;

static void
count_use(Compiler *compiler, QdRef ref)
{
	if (ref != QD_NO_REF)
		compiler->uses[ref] += compiler->uses[ref] < 2;
}

static void
count_uses(Compiler *compiler)
{
	const QdGraph *graph = compiler->graph;

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		for (int k = 0; k < qd_arity(&graph->nodes[ref]); k++)
			count_use(compiler, graph->nodes[ref].operand[k]);
	}
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		count_use(compiler, graph->lines[i].guard);
		count_use(compiler, graph->lines[i].value);
	}
}

/* The node in the accumulator after so many steps. */
static QdRef
held_after(const Compiler *compiler, uint32_t count)
{
	if (count == 0)
		return QD_NO_REF;

	const QdStep *step = &compiler->drafts[count - 1].step;

	if (step->operations > 0)
		return step->d;

	/* A test or an offer can be skipped though the node that it loads is needed. */
	return step->loads ? QD_NO_REF : step->a;
}

static void
emit(Compiler *compiler, QdStep step, QdNeed need)
{
	step.loads = step.a != held_after(compiler, compiler->count);
	compiler->drafts[compiler->count++] = (Draft){step, need};
	qd_tick(compiler->count);
}

/* A scope is tested where it is first entered, by which time its condition is known. */
static void
enter_scope(Compiler *compiler, uint32_t id)
{
	for (; !compiler->tested[id]; id = compiler->needs.scopes[id].parent)
	{
		compiler->tested[id] = true;
		qd_push(&compiler->untested, id);
	}
	while (compiler->untested.count > 0)
	{
		id = qd_pop(&compiler->untested);

		const QdScope *scope = &compiler->needs.scopes[id];
		QdNeed need = compiler->needs.of_node[scope->condition];

		/* Nothing is known of who needs a leaf. */
		if (scope->condition < compiler->graph->leaf_count)
			need = (QdNeed){.end_output = QD_ALWAYS};
		need.scope = scope->parent;
		emit(compiler,
			 (QdStep){scope->outcome ? QD_OPEN_IF_TRUE : QD_OPEN_IF_FALSE, .a = scope->condition,
					  .b = id, .c = scope->parent},
			 need);
	}
}

/* The code that gives the same value with the operands exchanged, or QD_NO_OP. */
static uint8_t
mirrored(uint8_t code)
{
	static const uint8_t mirror[QD_OP_COUNT] = {
		[QD_ADD] = QD_ADD,           [QD_SUBTRACT] = QD_SUBTRACT_FROM,
		[QD_MULTIPLY] = QD_MULTIPLY, [QD_DIVIDE] = QD_DIVIDE_INTO,
		[QD_LESS] = QD_GREATER,      [QD_LESS_EQUAL] = QD_GREATER_EQUAL,
		[QD_GREATER] = QD_LESS,      [QD_GREATER_EQUAL] = QD_LESS_EQUAL,
		[QD_EQUAL] = QD_EQUAL,       [QD_NOT_EQUAL] = QD_NOT_EQUAL,
		[QD_AND] = QD_AND,           [QD_OR] = QD_OR,
	};

	return mirror[code];
}

/*
 * Takes the last step back into this one, if it is a product that only this one adds or subtracts.
 */
static void
absorb_product(Compiler *compiler, QdStep *step)
{
	if (compiler->count == 0)
		return;

	QdStep product = compiler->drafts[compiler->count - 1].step;

	if (product.code != QD_MULTIPLY || product.d != step->a || compiler->uses[product.d] > 1)
		return;
	if (step->code == QD_ADD && !product.loads)
		*step = (QdStep){QD_MULTIPLY_ADD, 2, .a = product.a, product.b, step->b, step->d};
	else if (step->code == QD_ADD)
		*step = (QdStep){QD_ADD_PRODUCT, 2, .a = step->b, product.a, product.b, step->d};
	else if (step->code == QD_SUBTRACT_FROM && product.loads)
		*step = (QdStep){QD_SUBTRACT_PRODUCT, 2, .a = step->b, product.a, product.b, step->d};
	else
		return;
	compiler->count--;
}

static void
emit_operation(Compiler *compiler, QdRef ref)
{
	const QdNode *node = &compiler->graph->nodes[ref];
	QdStep step = {(uint8_t) node->op, 1,  .a = node->operand[0], node->operand[1],
				   node->operand[2],   ref};

	enter_scope(compiler, compiler->needs.of_node[ref].scope);
	if (mirrored(step.code) != QD_NO_OP && step.b == held_after(compiler, compiler->count))
		step = (QdStep){mirrored(step.code), 1, .a = step.b, step.a, .d = ref};
	absorb_product(compiler, &step);
	emit(compiler, step, compiler->needs.of_node[ref]);
}

static void
emit_lines(Compiler *compiler)
{
	const QdGraph *graph = compiler->graph;
	QdRef next = graph->leaf_count;

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];
		QdNeed need = compiler->needs.of_line[i];

		qd_tick(i);
		while (next <= line->value || (line->guard != QD_NO_REF && next <= line->guard))
			emit_operation(compiler, next++);
		if (need.end_output == QD_ALWAYS)
			continue;
		enter_scope(compiler, need.scope);
		emit(compiler, (QdStep){QD_OFFER, .a = line->value, line->guard, line->output, need.scope},
			 need);
	}
}

/* Whether a step with the second need can be skipped whenever one with the first can. */
static bool
covers(const Compiler *compiler, uint8_t skip, QdNeed outer, QdNeed inner)
{
	if (skip == QD_SKIP_IF_CLOSED)
		return qd_scope_holds(compiler->needs.scopes, outer.scope, inner.scope);
	return outer.first_output <= inner.first_output && inner.end_output <= outer.end_output;
}

/* For each step, the first one after it that a skip of this kind cannot pass. */
static uint32_t *
find_targets(const Compiler *compiler, uint8_t skip)
{
	uint32_t *target = QD_NEW(uint32_t, compiler->count);

	for (uint32_t i = compiler->count; i-- > 0;)
	{
		qd_tick(i);
		target[i] = i + 1;
		while (target[i] < compiler->count &&
			   covers(compiler, skip, compiler->drafts[i].need, compiler->drafts[target[i]].need))
			target[i] = target[target[i]];
	}
	return target;
}

/*
 * Skips only save time: a step that runs in vain changes no output. Nor do they disturb the
 * accumulator, for whatever a skipped step would have left there is not needed either.
 */
static void
insert_skips(const Compiler *compiler, QdCode *code)
{
	uint32_t *past_scope = find_targets(compiler, QD_SKIP_IF_CLOSED);
	uint32_t *past_range = find_targets(compiler, QD_SKIP_IF_SETTLED);
	uint32_t *position = QD_NEW(uint32_t, compiler->count + 1);
	uint32_t *known_open_until = QD_ZEROED(uint32_t, code->scope_count);
	QD_VECTOR(QdStep) steps = {0};
	uint32_t offered = 0; /* no output from this one on has had an offer */
	Draft previous = {0};

	qd_reserve(&steps, compiler->count);
	for (uint32_t i = 0; i < compiler->count; previous = compiler->drafts[i++])
	{
		const Draft *draft = &compiler->drafts[i];
		QdNeed need = draft->need;
		bool is_news = previous.step.code == QD_OFFER ||
					   need.first_output != previous.need.first_output ||
					   need.end_output != previous.need.end_output;

		qd_tick(i);
		position[i] = (uint32_t) steps.count;
		if (is_news && need.end_output <= offered && past_range[i] - i >= MIN_SKIP)
			qd_push(&steps, (QdStep){QD_SKIP_IF_SETTLED, .b = need.first_output, need.end_output,
									 past_range[i]});
		if (need.scope != QD_ROOT_SCOPE && need.scope != previous.need.scope &&
			i >= known_open_until[need.scope] &&
			(past_scope[i] - i >= MIN_SKIP || qd_cost(draft->step.code) >= MIN_SKIP))
		{
			qd_push(&steps, (QdStep){QD_SKIP_IF_CLOSED, .b = need.scope, .d = past_scope[i]});
			known_open_until[need.scope] = past_scope[i];
		}
		qd_push(&steps, draft->step);
		if (draft->step.code == QD_OFFER)
			offered = QD_MAX(offered, need.end_output);
	}
	position[compiler->count] = (uint32_t) steps.count;

	for (size_t i = 0; i < steps.count; i++)
	{
		qd_tick(i);
		code->cost += qd_cost(steps.items[i].code);
		if (steps.items[i].code >= QD_SKIP_IF_CLOSED)
			steps.items[i].d = position[steps.items[i].d];
	}
	code->steps = steps.items;
	code->step_count = (uint32_t) steps.count;
	qd_free(past_scope);
	qd_free(past_range);
	qd_free(position);
	qd_free(known_open_until);
}

QdCode
qd_compile_batch(const QdGraph *graph)
{
	Compiler compiler = {graph, qd_needs(graph, NULL),
						 .uses = QD_ZEROED(uint8_t, graph->node_count)};
	QdCode code = {.scope_count = compiler.needs.scope_count,
				   .cost = (size_t) graph->input_count + graph->output_count + 1,
				   .has_texts = graph->text_count > 0,
				   .input_count = graph->input_count,
				   .output_count = graph->output_count};

	compiler.drafts = QD_NEW(Draft, (size_t) graph->node_count - graph->leaf_count +
										graph->line_count + code.scope_count);
	compiler.tested = QD_ZEROED(bool, code.scope_count);
	compiler.tested[QD_ROOT_SCOPE] = true;
	count_uses(&compiler);
	emit_lines(&compiler);
	qd_free(compiler.uses);
	qd_free(compiler.tested);
	qd_free(compiler.untested.items);

	insert_skips(&compiler, &code);
	qd_free(compiler.drafts);
	qd_assign_registers(graph, &compiler.needs, &code);
	qd_free_needs(&compiler.needs);
	return code;
}

void
qd_free_code(QdCode *code)
{
	qd_free(code->steps);
	qd_free(code->constants);
	qd_free(code->input_registers);
	qd_free(code->output_registers);
	qd_free(code->is_conditional);
}
